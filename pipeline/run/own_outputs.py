"""Telling nencho's own outputs, which quote notices, from notices. They may be an earlier release's."""

import io
import re
import zipfile
from contextlib import suppress

_BEGINNING = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:status,file,page,notice,|file,page,notice,layout,|issuer,area,month,item,contract,terms,|id,decision\b|date,series,issuer,|row,site,issuer,|issuer,text,first_month,)"
    rb"|(?:\xef\xbb\xbf)?(?:verdict,file,issuer,|series,issuer,area,|area,month,item,contract,terms,|%b)"
    rb'|\{\s*"name": "nencho"|<!doctype html>.{,600}<title>nencho |\x89PNG.{,200}Software\x00nencho'
    % b"|".join("判定,ファイル,発行元,".encode(encoding) for encoding in ("utf-8", "cp932")),
    re.DOTALL,
)
_HEADERS = re.compile(rb">follows_from<|>billed<.*>sources<")


def is_own_output(data: bytes) -> bool:
    if data.startswith(b"PK"):
        # Whatever is wrong with the file is for its reader to report.
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as book:
            names = ("xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml", "xl/sharedStrings.xml")
            return any(_HEADERS.search(book.open(name).read(8000)) for name in names if name in book.namelist())
    return bool(_BEGINNING.match(data))
