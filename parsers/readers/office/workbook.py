"""Excel workbooks: what each visible cell displays."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.functions import fromstring

from parsers import limits
from parsers.document import Document
from parsers.model import Problem, Reason, Spot, UnreadableError
from parsers.readers.colours import is_red_code, is_white_code
from parsers.readers.office.number_formats import JAPANESE_DATES, date_text, number_text
from parsers.readers.office.sheet import Patch, Sheet, blocks_of

_MOST_NAMED = 8
_LAST_DAY = 100_000
_FORMULA = re.compile(rb"[<:]\x00?f\x00?[\s/>]")
"""Its tag, in UTF-8 or UTF-16."""


def read_workbook(data: bytes, package: zipfile.ZipFile) -> Document:
    """A sheet counts as a page."""
    values = load_workbook(io.BytesIO(data), data_only=True, rich_text=True, keep_links=False)
    document = Document([])
    for number, source in enumerate(values.worksheets, 1):
        if source.sheet_state != "visible":
            continue
        if number > limits.PAGES:
            raise UnreadableError("too_many_pages", pages=len(values.worksheets), limit=limits.PAGES)
        reader = _SheetReader(source, number, document)
        document.blocks += blocks_of(reader.sheet(package))
        document.margins += [
            part.text
            for side in (source.oddHeader, source.oddFooter)
            for part in (side.left, side.center, side.right)
            if part.text
        ]
    if any(_FORMULA.search(package.read(name)) for name in package.namelist() if name.lower().endswith(".xml")):
        _report_empty_formulas(data, values, document)
    return document


def _report_empty_formulas(data: bytes, values: Any, document: Document) -> None:
    """A program that writes workbooks may leave the results for Excel to work out."""
    formulas = load_workbook(io.BytesIO(data), keep_links=False)
    for number, (ours, theirs) in enumerate(zip(formulas.worksheets, values.worksheets, strict=True), 1):
        hidden = _SheetReader(theirs, number, document).is_hidden
        empty = [
            cell.coordinate
            for place, cell in ours._cells.items()
            if cell.data_type == "f"
            and not hidden(*place)
            and (stored := theirs.cell(*place)).value is None
            and stored.data_type == "n"
        ]
        if empty and ours.sheet_state == "visible":
            cells = f"{ours.title}!{', '.join(empty[:_MOST_NAMED])}" + " …" * (len(empty) > _MOST_NAMED)
            document.problems.append(Problem("error", "no_stored_value", {"cells": cells}, number))


def _colour(colour: Any) -> int | None:
    if colour is None:
        return None
    if colour.type == "theme":
        return 0xFFFFFF if colour.theme == 0 and not colour.tint else None
    code = (
        colour.rgb
        if colour.type == "rgb"
        else COLOR_INDEX[colour.indexed]
        if colour.type == "indexed" and colour.indexed < 64
        else ""
    )
    return int(code[-6:], 16) if code else None


class _SheetReader:
    def __init__(self, source: Any, number: int, document: Document) -> None:
        self._source, self._number, self._document = source, number, document
        self._rows = {row for row, size in source.row_dimensions.items() if size.hidden or size.height == 0}
        self._columns = {
            column
            for size in source.column_dimensions.values()
            if size.hidden
            for column in range(size.min or 1, min(size.max or 0, 16384) + 1)
        }

    def is_hidden(self, row: int, column: int) -> bool:
        return row in self._rows or column in self._columns

    def sheet(self, package: zipfile.ZipFile) -> Sheet:
        source = self._source
        cells = source._cells  # the public iterators would create every cell of the bounding range
        if len(cells) > 5 * limits.TABLE_CELLS:
            raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
        merged = {(area.min_row, area.min_col): area for area in source.merged_cells.ranges}
        sheet = Sheet(hidden_rows=self._rows)
        for (row, column), cell in sorted(cells.items()):
            if cell.has_style and not self.is_hidden(row, column):
                sheet.add_borders(
                    row,
                    column,
                    [
                        side
                        for side in ("left", "right", "top", "bottom")
                        if getattr(getattr(cell.border, side), "style", None)
                    ],
                )
            area = merged.get((row, column))
            if cell.value is None and not area:
                continue
            rows, columns = (
                range(row, (area.max_row if area else row) + 1),
                range(column, (area.max_col if area else column) + 1),
            )
            spot = Spot(self._number, cell=f"{source.title}!{cell.coordinate}")
            text, red = self._shown(cell, spot)
            if self._rows.issuperset(rows) or self._columns.issuperset(columns):
                self._document.leave_out(text, spot, Reason.HIDDEN)
                continue
            sheet.patches.append(Patch(text, spot, rows, columns, red=red, size=cell.font.sz or 0))
        for cell in cells.values():
            if cell.comment and not self.is_hidden(cell.row, cell.column):
                self._document.comment(cell.comment.text, Spot(self._number, cell=f"{source.title}!{cell.coordinate}"))
        sheet.floating = list(self._text_boxes(package))
        return sheet

    def _shown(self, cell: Any, spot: Spot) -> tuple[str, str]:
        """The cell's text, and the part of it that is red."""
        value, is_red = cell.value, False
        if isinstance(value, CellRichText):
            runs = [(getattr(run, "text", run), getattr(run, "font", cell.font)) for run in value]
        else:
            text, is_red = self._formatted(cell)
            runs = [(text, cell.font)]
        shown = "".join(text for text, font in runs if not font.strike).strip()
        if struck := "".join(text for text, font in runs if font.strike):
            self._document.strike_out(struck, spot, shown)
        if is_white_code(_colour(cell.font.color) or 0) and not is_red and not getattr(cell.fill, "fill_type", None):
            self._document.leave_out(shown, spot, Reason.HIDDEN)
            return "", ""
        return shown, " ".join(text for text, font in runs if is_red or is_red_code(_colour(font.color) or 0))

    def _formatted(self, cell: Any) -> tuple[str, bool]:
        value = cell.value
        code = JAPANESE_DATES.get(cell._style.numFmtId if cell.has_style else 0)
        if isinstance(value, int | float) and not isinstance(value, bool):
            is_date = code or "ggge" in cell.number_format
            if not (is_date and 1 <= value < _LAST_DAY):
                return number_text(value, cell.number_format)
            value = from_excel(value, self._source.parent.epoch)
        if isinstance(value, date):
            return date_text(value.date() if isinstance(value, datetime) else value, code or cell.number_format), False
        return "" if value is None or cell.number_format == ";;;" else str(value).replace("_x000D_", ""), False

    def _text_boxes(self, package: zipfile.ZipFile) -> Iterator[Patch]:
        """openpyxl drops shapes, and a title or a note is often in one."""
        for relation in (each for each in self._source._rels if each.Type.endswith("/drawing")):
            for anchor in fromstring(package.read(relation.Target.lstrip("/"))):
                row = int(anchor.findtext("{*}from/{*}row") or 0) + 1
                for paragraph in anchor.iterfind(".//{*}txBody/{*}p"):
                    text = "".join(run.text or "" for run in paragraph.iterfind(".//{*}t"))
                    if text.strip() and row not in self._rows:
                        yield Patch(text, Spot(self._number), range(row, row + 1), range(1))
