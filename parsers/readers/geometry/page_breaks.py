"""Joining pages: page numbers go, and a table that runs on becomes one table."""

from collections import Counter
from itertools import filterfalse

from parsers.document import Block, Cell, Line, Table
from parsers.lexicon import grammar
from parsers.lexicon.facets import NOTHING, Measure
from parsers.lexicon.text import analyse
from parsers.notation.characters import fold

_SLACK = 6.0


def join_pages(pages: list[list[Block]]) -> list[Block]:
    running = _running_lines(pages)

    def is_furniture(block: Block) -> bool:
        return isinstance(block, Line) and (block.text in running or _is_overflow(block))

    blocks: list[Block] = []
    for page in pages:
        page = [b for index, b in enumerate(page) if 0 < index < len(page) - 1 or not _is_page_number(b)]
        last = next(filterfalse(is_furniture, reversed(blocks)), None)
        first = next(filterfalse(is_furniture, page), None)
        runs_on = isinstance(last, Table) and isinstance(first, Table) and _extend(last, first)
        blocks += [block for block in page if not (runs_on and block is first)]
    return blocks


def _is_overflow(line: Line) -> bool:
    """A few letters of a merged label that the page break pushed out of their table."""
    found = analyse(line.text)
    return len(found.folded) < 5 and not found.amounts and found.facets == NOTHING and not analyse(line.text).marker


def _running_lines(pages: list[list[Block]]) -> set[str]:
    """Headers and footers: lines that recur at the ends of pages, and name no quantity as a title would."""
    ends = Counter(text for page in pages for text in {b.text for b in page[:2] + page[-3:] if isinstance(b, Line)})
    return {
        text for text, count in ends.items() if count > 1 and analyse(text).facets.measures in ((), (Measure.UNKNOWN,))
    }


def _is_page_number(block: Block) -> bool:
    return isinstance(block, Line) and bool(grammar.PAGE_NUMBER.match(fold(block.text)))


def _extend(table: Table, rest: Table) -> bool:
    """Add `rest` to `table` if it has no header of its own, or the same one, and its columns line up."""
    body = min((cell.rows.start for cell in rest.cells if analyse(cell.text).amounts), default=0)
    header = [fold(cell.text) for cell in rest.cells if cell.rows.start < body]
    is_band = len(list(filter(None, header))) == 1
    if is_band:
        body = 0
    elif header != [fold(cell.text) for cell in table.cells if cell.rows.start < body]:
        return False
    placed = [(cell, _columns_above(cell, table)) for cell in rest.cells if cell.rows.start >= body]
    values = [columns for cell, columns in placed if cell.rows.start == body and analyse(cell.text).is_value]
    if not all(columns for _, columns in placed) or len(set(values)) < len(values):
        return False
    height = table.height
    for cell, columns in placed:
        rows = range(cell.rows.start - body + height, cell.rows.stop - body + height)
        _append(table, Cell(cell.text, cell.spot, rows, columns), height)
    return True


def _columns_above(cell: Cell, table: Table) -> range:
    """The columns of `table` that `cell` stands under; empty if it lines up with none."""
    assert cell.spot.box
    left, _, right, _ = cell.spot.box
    boxes = [(other.spot.box, other.columns) for other in table.cells if other.spot.box]
    starts = [columns.start for box, columns in boxes if abs(box[0] - left) < _SLACK]
    stops = [columns.stop for box, columns in boxes if abs(box[2] - right) < _SLACK]
    if starts and stops:
        return range(starts[-1], stops[-1])
    under = [columns for box, columns in boxes if box[0] < (left + right) / 2 < box[2]]
    return min(under, key=len, default=range(0))


def _append(table: Table, cell: Cell, height: int) -> None:
    """Put a cell under the page break at `height`. It may be the lower half of a merged label that the break cut."""
    above = [c for c in table.cells if c.rows.stop == cell.rows.start == height and c.columns.start in cell.columns]
    is_blank_half = not cell.text or [(c.text, c.columns) for c in above] == [("", cell.columns)]
    if above and is_blank_half and not any(analyse(c.text).amounts for c in (cell, *above)):
        for half in above:
            half.text, half.rows = half.text + cell.text, range(half.rows.start, cell.rows.stop)
    else:
        table.cells.append(cell)
