"""Opening a workbook, and the values of its cells. Notices and tables of bills are both read through here."""

import io
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from openpyxl import load_workbook
from openpyxl.cell import MergedCell
from openpyxl.utils.datetime import from_excel

from parsers.readers.office.mending import in_usual_form
from parsers.readers.office.number_formats import JAPANESE_DATES, date_fields, in_japanese, number_text
from parsers.readers.office.package import part

_LAST_DAY = 100_000
_FORMULA = re.compile(rb"[<:]\x00?f\x00?[\s/>]")
"""Its tag, in UTF-8 or UTF-16."""
_SAYS_MORE = re.compile(r'[0#]["\\ ]*[年月]|[千万銭]|(?i:MWh)|[0#],+(?![#0,])')
"""A number format that makes a month of the number, or gives it another unit."""
_ABRIDGED = re.compile(r"(?i)[0#](?:,[ (]?(?:千(?=円|kWh)|M(?=Wh))|,,[ (]?百万)(?P<yen>円)?")
"""One that divides it by as much as its unit says, so that the stored number is in plain yen or kWh."""
_MINUS = re.compile("[▲△▼]|マイナス|^[−－-]")

Place = tuple[int, int]
"""A row and a column, from 1."""


class Opened(NamedTuple):
    book: Any
    unworked: dict[str, dict[Place, str]]
    """For each sheet's name, the formulas that have no stored result. Their cells are empty in `book`."""


def open_workbook(data: bytes, rich_text: bool = False) -> Opened:
    data = in_usual_form(data)
    package = zipfile.ZipFile(io.BytesIO(data))
    book = load_workbook(io.BytesIO(data), data_only=True, rich_text=rich_text, keep_links=False)
    opened = Opened(book, {sheet.title: {} for sheet in book.worksheets})
    if any(_FORMULA.search(package.read(name)) for name in package.namelist() if name.lower().endswith(".xml")):
        _find_unworked(data, package, opened)
    return opened


def _find_unworked(data: bytes, package: zipfile.ZipFile, opened: Opened) -> None:
    """A program that writes workbooks may leave the results for Excel to work out, and store nothing or a 0."""
    is_left_to_excel = part(package, "xl/workbook.xml").find("calcPr[@fullCalcOnLoad]") is not None
    for sheet in load_workbook(io.BytesIO(data), read_only=True, keep_links=False).worksheets:
        sheet.reset_dimensions()  # some writers state them wrongly
        for formula in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            stored = opened.book[sheet.title].cell(formula.row, formula.column)
            is_empty = stored.value is None or (is_left_to_excel and stored.value == 0)
            if is_empty and stored.data_type == "n" and not isinstance(stored, MergedCell):  # which is not shown
                stored.value = None
                opened.unworked[sheet.title][formula.row, formula.column] = str(formula.value)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def date_in(cell: Any) -> date | None:
    """openpyxl leaves a date as a number if its format is one of Japanese Excel's own."""
    value = cell.value if cell else None
    if value and is_number(value) and 1 <= value < _LAST_DAY and cell.has_style:
        is_date = cell._style.numFmtId in JAPANESE_DATES or "ggge" in cell.number_format
        value = from_excel(value, cell.parent.parent.epoch) if is_date else None
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else None


def date_format(cell: Any) -> str:
    return JAPANESE_DATES.get(cell._style.numFmtId) or in_japanese(cell.number_format)


def stored_text(cell: Any) -> str:
    """A number keeps all its places, whatever is displayed, and takes a ▲ from its format."""
    value = cell.value
    if day := date_in(cell):
        return f"{day.year}年{day.month}月" if date_fields(date_format(cell)) <= {"y", "m"} else day.isoformat()
    if not is_number(value):
        return "" if value is None else str(value).replace("_x000D_", "").strip()
    unit = ""
    if cell.has_style and (code := cell.number_format) != "General":
        shown, _ = number_text(value, code)
        if abridged := _ABRIDGED.search(code.replace('"', "").replace("\\", "")):
            unit = abridged["yen"] or "kWh"
        elif _SAYS_MORE.search(code):
            return shown
        if _MINUS.search(shown):
            value = -abs(value)
    return format(Decimal(f"{value:.6f}").normalize(), "f") + unit
