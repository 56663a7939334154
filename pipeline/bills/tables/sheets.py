"""The cells of a table of bills, from a CSV file or a workbook. It may be far longer than any notice."""

import csv
import io
import re
import warnings
from pathlib import Path
from sys import intern

from parsers.model import UnreadableError
from parsers.readers.text.encoding import decode
from pipeline.bills.tables.workbook import BillSheet, worksheets
from pipeline.errors import RunError

_SEPARATOR_LINE = re.compile(r"sep=(.)\r?\n")
"""Excel's own way to declare it."""
_DECIMAL_COMMA = re.compile(r"\D?\d+(?:\.\d{3})*,\d\d?")
_DECIMAL_POINT = re.compile(r"\D?[\d,]+\.\d\d?")
_CONTINENTAL = re.compile(r"\D?(?:\d+|\d{1,3}(?:\.\d{3})+)(?:,\d+)?")


def sheets_of(path: Path) -> list[BillSheet]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RunError("terms_unreadable", file=path, reason=error.strerror) from error
    if b"%PDF-" in data[:1024]:
        raise RunError("bills_pdf", file=path)
    if not data.startswith(b"PK"):
        return [BillSheet("", _text_rows(path, data))]
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(worksheets(data))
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
            rows.append([intern(cell.strip()) for cell in row])  # names and months come again and again
    except csv.Error as error:
        raise RunError("review_syntax", file=path, line=len(rows) + 1) from error
    return _with_decimal_points(rows)


def _with_decimal_points(rows: list[list[str]]) -> list[list[str]]:
    """Where amounts are written as -8,65, a point parts the thousands: 1.300 is 1300."""
    sample = [cell for row in rows[:200] for cell in row]
    commas, points = (sum(1 for cell in sample if form.fullmatch(cell)) for form in (_DECIMAL_COMMA, _DECIMAL_POINT))
    if commas <= points or not any(re.fullmatch(r"\D\d.*,\d\d?|.*\d,\d\d", cell) for cell in sample):
        return rows
    swap = str.maketrans(",", ".", ".")
    return [[cell.translate(swap) if _CONTINENTAL.fullmatch(cell) else cell for cell in row] for row in rows]
