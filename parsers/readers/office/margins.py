"""What a sheet shows outside its cells: its name, and the header and footer that it prints."""

import re
import zipfile
from collections.abc import Iterator
from html import unescape

from parsers.readers.office.package import part, relations

_BOOK = "xl/workbook.xml"
_MARGIN = re.compile(r"<(?:\w+:)?(odd|even|first)(?:Header|Footer)(?: [^>/]*)?>([^<]*)")
_SWITCHES = {"odd": "", "even": r'differentOddEven="(?:1|true)"', "first": r'differentFirst="(?:1|true)"'}
_CODE = re.compile(r'&(?:(?P<ampersand>&)|(?P<side>[LCR])|(?P<number>[PN])|"[^"]*"|K[\dA-Fa-f+-]{6}|\d{1,3} ?|[A-Z])')


def printed_margins(package: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each line, with the name of its sheet. openpyxl loses those that do not say on which side they stand."""
    related, names = relations(package, _BOOK), set(package.namelist())
    for sheet in part(package, _BOOK).iter("sheet"):
        name = related.get(sheet.get("id", ""), ("", ""))[1]
        if name in names and sheet.get("state", "visible") == "visible":
            markup = package.read(name).rpartition(b"sheetData")[2].decode(errors="replace")
            for kind, codes in _MARGIN.findall(markup):
                if re.search(_SWITCHES[kind], markup):
                    yield sheet.get("name", ""), _CODE.sub(_as_printed, unescape(codes).replace("_x000a_", "\n"))


def _as_printed(code: re.Match[str]) -> str:
    return "&" if code["ampersand"] else "\n" if code["side"] else "1" if code["number"] else ""
