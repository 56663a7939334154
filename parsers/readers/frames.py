"""Tables that only frame a heading, a letterhead or a formula, in any format."""

from parsers.document import Block, Cell, Line, Table
from parsers.wording.facets import ADJUSTMENTS

_MOST_ROWS = 4


def unframed(blocks: list[Block]) -> list[Block]:
    """The blocks, with each such table as its lines."""
    return [
        line
        for block in blocks
        for line in (
            _lines(block) if isinstance(block, Table) and (_is_frame(block) or _is_formula(block)) else [block]
        )
    ]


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
        rows.setdefault(cell.rows.start, []).extend([cell] * bool(cell.text))
    return [Line("\t".join(cell.text for cell in row), row[0].spot) for row in rows.values() if row]
