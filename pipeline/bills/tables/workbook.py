"""A workbook's cells as rows of text, with what its merges and styles add to them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

_Place = tuple[int, int]
"""A row and a column, from 0."""


@dataclass
class BillSheet:
    name: str
    rows: list[list[str]] = field(default_factory=list)
    """A merged cell is repeated."""
    is_hidden: bool = False
    merged_down: set[_Place] = field(default_factory=set)
    """The cells that belong to the one above them."""
    struck: set[_Place] = field(default_factory=set)
    red: set[_Place] = field(default_factory=set)
    comments: dict[_Place, str] = field(default_factory=dict)

    def part(self, columns: range) -> "BillSheet":
        """The same sheet, with its other columns empty."""
        rows = [[cell if place in columns else "" for place, cell in enumerate(row)] for row in self.rows]
        return replace(self, rows=rows)

    def write(self, row: int, column: int, text: str) -> None:
        self.rows.extend([] for _ in range(row + 1 - len(self.rows)))
        cells = self.rows[row]
        cells.extend([""] * (column + 1 - len(cells)))
        cells[column] = text


def worksheets(data: bytes) -> Iterator[BillSheet]:
    from parsers.readers.office.cells import open_workbook

    book, unworked = open_workbook(data)
    for source in book.worksheets:
        sheet = BillSheet(source.title, is_hidden=source.sheet_state != "visible")
        if not sheet.is_hidden:
            _copy(source, unworked[source.title], sheet)
        yield sheet


def _copy(source: Any, unworked: dict[_Place, str], sheet: BillSheet) -> None:
    from parsers.readers.office.cells import stored_text

    merged = {(area.min_row, area.min_col): area for area in source.merged_cells.ranges}
    struck = {index for index, font in enumerate(source.parent._fonts) if font.strike}
    red = {index for index, font in enumerate(source.parent._fonts) if _is_red(font.color)}
    while source._cells:  # each is let go as it is read, since there may be a million
        place, cell = source._cells.popitem()
        if not (text := unworked.get(place) or stored_text(cell)):
            continue
        for row, column in merged[place].cells if place in merged else [place]:
            sheet.write(row - 1, column - 1, text)
            if row > place[0]:
                sheet.merged_down.add((row - 1, column - 1))
        here, font = (place[0] - 1, place[1] - 1), cell._style.fontId if cell.has_style else None
        if font in struck:
            sheet.struck.add(here)
        if font in red:
            sheet.red.add(here)
        if cell.comment:
            sheet.comments[here] = " ".join(cell.comment.text.split())


def _is_red(colour: Any) -> bool:
    if colour is None or colour.type != "rgb":
        return colour is not None and colour.type == "indexed" and colour.indexed in (2, 10)
    red, green, blue = bytes.fromhex(colour.rgb[-6:])
    return bool(red > 2 * max(green, blue, 64))
