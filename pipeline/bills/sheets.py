"""The cells of a table of bills, from a CSV file or a workbook. It may be far longer than any notice."""

import csv
import io
import warnings
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from parsers.model import UnreadableError
from parsers.readers.text.encoding import decode
from pipeline.errors import RunError

Sheet = tuple[str, list[list[str]]]
"""Its name, and its rows from the first."""

_SMALL = 500_000
"""A workbook of up to this many bytes is opened whole, which shows its merged cells."""


def sheets_of(path: Path) -> list[Sheet]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RunError("terms_unreadable", file=path, reason=error.strerror) from error
    if not data.startswith(b"PK"):
        return [("", _text_rows(path, data))]
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_workbook(data))
    except Exception as error:  # the library raises anything on a broken part
        raise RunError("bills_format", file=path) from error


def _text_rows(path: Path, data: bytes) -> list[list[str]]:
    try:
        text = decode(data)
    except UnreadableError as error:
        code = "terms_encoding" if error.problem.code == "damaged_text" else "bills_format"
        raise RunError(code, file=path, line=error.problem.details["line"]) from error
    rows: list[list[str]] = []
    try:  # strictly, since an open quote would swallow the bills after it
        for row in csv.reader(io.StringIO(text), delimiter=max("\t,;", key=text[:4000].count), strict=True):
            rows.append(row)
    except csv.Error as error:
        raise RunError("review_syntax", file=path, line=len(rows) + 1) from error
    return rows


def _workbook(data: bytes) -> Iterator[Sheet]:
    import openpyxl

    is_small = len(data) <= _SMALL
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=not is_small, data_only=True).worksheets:
        if sheet.sheet_state != "visible":
            continue
        if not is_small:
            sheet.reset_dimensions()  # some writers state them wrongly
        rows = [list(map(_text, row)) for row in sheet.iter_rows(values_only=True)]
        for merged in sheet.merged_cells.ranges if is_small else ():
            for row, column in merged.cells:
                rows[row - 1][column - 1] = rows[merged.min_row - 1][merged.min_col - 1]
        yield sheet.title, rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").removesuffix(".")
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else "" if value is None else str(value)
