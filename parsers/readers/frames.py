"""Undoing the typesetter's work in any format: tables that only frame text, and sentences cut into lines."""

import re

from msgspec.structs import replace

from parsers.document import Block, Cell, Line, Table
from parsers.lexicon.facets import ADJUSTMENTS
from parsers.readers.geometry.runs import enclose

_MOST_ROWS = 4
_MOST_LINES = 8
_ENDS_EARLY = re.compile(r"(?:、|[^\Wあ-ん][のをに])$")
"""No heading or label ends so."""


def unframed(blocks: list[Block]) -> list[Block]:
    """The blocks, with each such table as its lines, and the lines of a sentence as one."""
    found: list[Block] = []
    for block in blocks:
        found += _lines(block) if isinstance(block, Table) and (_is_frame(block) or _is_formula(block)) else [block]
    joined: list[Block] = []
    for index, block in enumerate(found):
        last = joined[-1] if joined else None
        if isinstance(last, Line) and isinstance(block, Line) and _goes_on(last, found[index : index + _MOST_LINES]):
            box = enclose([last.spot.box, block.spot.box]) if last.spot.box and block.spot.box else None
            joined[-1] = Line(
                f"{last.text}\n{block.text}", replace(last.spot, box=box), last.size, red=last.red + block.red
            )
        else:
            joined.append(block)
    return joined


def _goes_on(line: Line, following: list[Block]) -> bool:
    """The line is cut after a particle or a comma, and those after it finish its sentence."""
    for after in following if _ENDS_EARLY.search(line.text[-3:]) else ():
        if isinstance(after, Table) or after.said.opens_paragraph:
            return False
        if (after.size, after.spot.page, after.spot.cell) != (line.size, line.spot.page, line.spot.cell):
            return False
        if after.said.is_sentence or not _ENDS_EARLY.search(after.text[-3:]):
            return after.said.is_sentence
    return False


def _is_frame(table: Table) -> bool:
    filled = [cell.said for cell in table.cells[:40] if cell.text]
    if table.height > _MOST_ROWS or any(text.has_money or text.is_value or text.facets.window for text in filled):
        return False
    headers = sum(bool(text.facets.months or ADJUSTMENTS.intersection(text.facets.measures)) for text in filled)
    return headers < 2 or (
        table.height == 1 and len(filled) == 2 and any(text.marker or text.is_unit_note for text in filled)
    )


def _is_formula(table: Table) -> bool:
    """One equation with a cell for each term: after its first row, each row begins with its `=`."""
    if len(table.cells) > 40 or table.height > _MOST_ROWS:
        return False
    rows = [
        [cell.said.folded for cell in table.cells if cell.text and cell.rows.start == row]
        for row in range(table.height)
    ]
    steps = [row for row in rows if "=" in row]
    has_divisor = any("×" in row and any("1,000" in text for text in row) for row in steps)
    return has_divisor and all(row[0] == "=" for row in steps[1:])


def _lines(table: Table) -> list[Block]:
    rows: dict[int, list[Cell]] = {}
    for cell in table.cells:
        rows.setdefault(cell.rows.start, []).extend([cell] if cell.text else [])
    return [Line("\t".join(cell.text for cell in row), row[0].spot) for row in rows.values() if row]
