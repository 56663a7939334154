"""Excel workbooks: what each visible cell displays."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.utils.cell import range_boundaries

from parsers import limits
from parsers.document import Document
from parsers.model import Problem, Reason, Spot, UnreadableError
from parsers.readers.colours import is_red_code, is_white_code
from parsers.readers.office.cells import Place, date_format, date_in, is_number, open_workbook
from parsers.readers.office.margins import printed_margins
from parsers.readers.office.mending import without_idle_sheets
from parsers.readers.office.number_formats import date_fields, date_text, number_text, string_text
from parsers.readers.office.package import add_pictures, area_of, part, shows_large_picture
from parsers.readers.office.sheet import Sheet, SheetCell, blocks_of
from parsers.sentences.understood import says_more

_MOST_NAMED = 8
_USUAL_CELL = 54 * 18
_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))


def read_workbook(data: bytes, package: zipfile.ZipFile) -> Document:
    """A sheet counts as a page."""
    data, is_partly_read = without_idle_sheets(data, package)
    book, unworked = open_workbook(data, rich_text=True)
    document = Document([], has_unread_pages=is_partly_read)
    for number, source in enumerate(book.worksheets, 1):
        if source.sheet_state != "visible":
            continue
        if number > limits.PAGES:
            raise UnreadableError("too_many_sheets", sheets=len(book.worksheets), limit=limits.PAGES)
        reader = _SheetReader(source, number, document)
        reader.report_unworked(unworked[source.title])
        document.blocks += blocks_of(reader.sheet(package))
        if not source.title.isascii() and says_more(source.title):
            document.set_aside(source.title, Spot(number))
    for name, text in printed_margins(package):
        document.margins += text.splitlines()
        document.set_aside(text, Spot(book.sheetnames.index(name) + 1 if name in book.sheetnames else 1))
    return document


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

    def report_unworked(self, formulas: Iterable[Place]) -> None:
        names = [self._source.cell(*place).coordinate for place in formulas if not self.is_hidden(*place)]
        if names:
            listed = ", ".join(names[:_MOST_NAMED]) + (" …" if len(names) > _MOST_NAMED else "")
            details = {"cells": f"{self._source.title}!{listed}"}
            self._document.problems.append(Problem("error", "no_stored_value", details, self._number))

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
            sheet.patches.append(SheetCell(text, spot, rows, columns, red=red, size=cell.font.sz or 0))
        for cell in cells.values():
            if cell.comment and not self.is_hidden(cell.row, cell.column):
                self._document.comment(cell.comment.text, Spot(self._number, cell=f"{source.title}!{cell.coordinate}"))
        for rule in (rule for rule in source.data_validations.dataValidation if rule.showInputMessage):
            self._document.set_aside(f"{rule.promptTitle or ''}\n{rule.prompt or ''}", Spot(self._number))
        sheet.floating = list(self._drawings(package))
        return sheet

    def _drawings(self, package: zipfile.ZipFile) -> Iterator[SheetCell]:
        """The text of its shapes. A large picture is reported."""
        for name in (each.Target.lstrip("/") for each in self._source._rels if each.Type.endswith("/drawing")):
            anchors = part(package, name)
            if any(shows_large_picture(package, name, anchor, self._area(anchor)) for anchor in anchors):
                self._document.doubt_picture(self._number)
            add_pictures(package, name, anchors, Spot(self._number), self._document)
            yield from self._text_boxes(anchors)

    def _shown(self, cell: Any, spot: Spot) -> tuple[str, str]:
        """The cell's text, and the part of it that is red."""
        text, is_red = self._formatted(cell)
        runs = [(text, cell.font)]
        if isinstance(cell.value, CellRichText) and text:
            before, _, after = text.partition(str(cell.value))
            own = [(getattr(run, "text", run), getattr(run, "font", cell.font)) for run in cell.value]
            runs = [(before, cell.font), *own, (after, cell.font)]
        unseen = [run for run in runs if not is_red and self._is_unseen(cell, _colour(run[1].color))]
        self._document.leave_out("".join(text for text, _ in unseen), spot, Reason.HIDDEN)
        runs = [run for run in runs if run not in unseen]
        shown = "".join(text for text, font in runs if not font.strike).replace("_x000D_", "").strip()
        if struck := "".join(text for text, font in runs if font.strike):
            self._document.strike_out(struck, spot, shown)
        return shown, " ".join(
            text for text, font in runs if text and (is_red or is_red_code(_colour(font.color) or 0))
        )

    def _is_unseen(self, cell: Any, ink: int | None) -> bool:
        """It has the colour of its ground. A table's style or a condition may fill a cell that has no fill."""
        if not ink:
            return False
        if kind := getattr(cell.fill, "fill_type", None):
            return bool(kind == "solid" and _colour(cell.fill.fgColor) == ink)
        is_filled = any(a <= cell.column <= c and b <= cell.row <= d for a, b, c, d in self._filled_areas)
        return is_white_code(ink) and not is_filled

    @cached_property
    def _filled_areas(self) -> list[tuple[int, int, int, int]]:
        areas = [area.bounds for rules in self._source.conditional_formatting for area in rules.sqref.ranges]
        for table in self._source.tables.values():
            if style := table.tableStyleInfo and table.tableStyleInfo.name:
                left, top, right, bottom = range_boundaries(table.ref)
                areas.append((left, top, right, bottom if "Dark" in style else top))
        return areas

    def _formatted(self, cell: Any) -> tuple[str, bool]:
        value = cell.value
        if day := date_in(cell):
            code = date_format(cell)
            fields = date_fields(code)
            is_month = fields == {"y", "m"} or ("d" in fields and self._heads_figures(cell, day))
            return f"{day.year}年{day.month}月" if is_month else date_text(day, code), False
        if is_number(value):
            return number_text(value, cell.number_format)
        return ("", False) if value is None else string_text(str(value), cell.number_format)

    def _heads_figures(self, cell: Any, day: date) -> bool:
        """Excel stores a typed month as its first day. It is a month if figures or the next month stand beside it."""
        beside = {step: self._source._cells.get((cell.row + step[0], cell.column + step[1])) for step in _STEPS}
        months = [
            (other.year - day.year) * 12 + other.month - day.month
            for c in beside.values()
            if (other := date_in(c)) and other.day == 1
        ]
        figures = (c.value for step, c in beside.items() if c and sum(step) > 0 and not date_in(c))
        has_figure = any(isinstance(each, float) or re.fullmatch(r"[▲△-]?\d+\.\d+円?", str(each)) for each in figures)
        return day.day == 1 and (has_figure or not {-1, 1}.isdisjoint(months))

    def _area(self, anchor: Element) -> float:
        """In square points. A drawing that states no size is measured in cells of the usual size."""
        if stated := max(map(area_of, anchor.iter("ext")), default=0):
            return stated
        rows, columns = (
            int(anchor.findtext(f"to/{axis}") or 0) - int(anchor.findtext(f"from/{axis}") or 0)
            for axis in ("row", "col")
        )
        return rows * columns * _USUAL_CELL

    def _text_boxes(self, anchors: Element) -> Iterator[SheetCell]:
        """openpyxl drops shapes, and a title or a note is often in one."""
        for anchor in anchors:
            row = int(anchor.findtext(".//from/row") or 0) + 1
            for paragraph in _paragraphs(anchor) if row not in self._rows else ():
                runs = [(run.findtext("t") or ("\n" if run.tag == "br" else ""), _is_struck(run)) for run in paragraph]
                text, spot = "".join(text for text, is_struck in runs if not is_struck), Spot(self._number)
                self._document.strike_out("".join(text for text, is_struck in runs if is_struck), spot, text)
                codes = ((run.findtext("t"), run.find("rPr/solidFill/srgbClr")) for run in paragraph)
                red = (t or "" for t, code in codes if code is not None and is_red_code(int(code.get("val", "0"), 16)))
                if text.strip():
                    yield SheetCell(text, spot, range(row, row + 1), range(1), red=" ".join(red))


def _paragraphs(shape: Element) -> Iterator[Element]:
    """Those of the shapes that are shown. A fallback repeats what stands before it."""
    if shape.tag == "p":
        yield shape
    elif shape.tag != "Fallback" and all(
        each.get("hidden") not in ("1", "true") for each in shape.iterfind("*/cNvPr") if shape.tag in ("sp", "grpSp")
    ):
        for child in shape:
            yield from _paragraphs(child)


def _is_struck(run: Element) -> bool:
    return any(each.get("strike", "noStrike") != "noStrike" for each in run.iterfind("rPr"))
