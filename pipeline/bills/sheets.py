"""The cells of a table of bills, from a CSV file or a workbook. It may be far longer than any notice."""

import csv
import io
import re
import warnings
from pathlib import Path
from typing import NamedTuple

from parsers.model import UnreadableError
from parsers.readers.text.encoding import decode
from pipeline.errors import RunError

_SEPARATOR_LINE = re.compile(r"sep=(.)\r?\n")
"""Excel's own way to declare it."""


class BillSheet(NamedTuple):
    name: str
    rows: list[list[str]] | None
    """None if it is hidden."""


def sheets_of(path: Path) -> list[BillSheet]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RunError("terms_unreadable", file=path, reason=error.strerror) from error
    if b"%PDF-" in data[:1024]:
        raise RunError("bills_pdf", file=path)
    if not data.startswith(b"PK"):
        return [BillSheet("", _text_rows(path, data))]
    from parsers.readers.office.cells import grids_of

    try:
        with warnings.catch_warnings(action="ignore"):
            return [BillSheet(*each) for each in grids_of(data)]
    except Exception as error:  # the library raises anything on a broken part
        raise RunError("bills_format", file=path) from error


def _text_rows(path: Path, data: bytes) -> list[list[str]]:
    try:
        text = decode(data)
    except UnreadableError as error:
        code = "terms_encoding" if error.problem.code == "damaged_text" else "bills_format"
        raise RunError(code, file=path, line=error.problem.details["line"]) from error
    separator = max("\t,;", key=re.sub(r"(?<=\d),(?=\d{3}\b)", "", text[:4000]).count)
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    rows: list[list[str]] = []
    try:  # strictly, since an open quote would swallow the bills after it
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True):
            rows.append([cell.strip() for cell in row])
    except csv.Error as error:
        raise RunError("review_syntax", file=path, line=len(rows) + 1) from error
    return rows
