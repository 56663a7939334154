"""Tables from rows of text, which lose their merged cells and often their alignment."""

from parsers import limits
from parsers.document import Block, Cell, Line, Table
from parsers.lexicon.text import analyse
from parsers.model import Spot, UnreadableError
from parsers.notation.characters import fold

Row = list[str]
_NONE = ("―", "-", "ー", "なし", "対象外")


def table_from(rows: list[Row], spot: Spot) -> list[Block]:
    rows = [row for row in rows if any(row)]
    if len(rows) * max(map(len, rows), default=0) > limits.TABLE_CELLS:
        raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
    blocks: list[Block] = []
    while rows and _is_caption(rows[0], rows[1:]):
        blocks.append(Line("\t".join(filter(None, rows.pop(0))), spot))
    depth = next((index for index, row in enumerate(rows) if _values(row)), len(rows))
    again = next((i for i in range(depth, len(rows)) if _is_header(rows[i])), len(rows))
    while depth < again < len(rows) and sum(map(bool, rows[again - 1])) == 1 and not _values(rows[again - 1]):
        again -= 1
    if rows:
        blocks.append(_table(rows[:depth], rows[depth:again], spot))
    return blocks + (table_from(rows[again:], spot) if rows[again:] else [])


def _is_caption(row: Row, below: list[Row]) -> bool:
    """A first row with one text at its left, perhaps beside a note of the unit."""
    filled = [cell for cell in row if cell and not analyse(cell).is_unit_note]
    return len(filled) == 1 and not _values(row) and (filled[0] == row[0] or not below)


def _is_header(row: Row) -> bool:
    return sum(map(bool, row)) > 1 and not any(analyse(cell).amounts for cell in row) and not _values(row)


def _values(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row) if analyse(cell).is_value or (index and fold(cell) in _NONE)]


def _table(header: list[Row], body: list[Row], spot: Spot) -> Table:
    heads = [row for row in header if any(row[1:])]
    adrift: set[int] = set()
    if heads and body:
        body = _rejoin(body, sum(map(bool, heads[-1][1:])))
        header, body, adrift = _align(header, heads, body)
    cells: list[Cell] = []
    above: dict[int, Cell] = {}
    for index, row in enumerate(header + body):
        in_header = index < len(header)
        stub = min(_values(row), default=0)
        for column, text in enumerate(row):
            over = above.get(column)
            if text:
                above[column] = Cell(
                    text, spot, range(index, index + 1), range(column, column + 1), index - len(header) in adrift
                )
                cells.append(above[column])
            elif in_header and _spans_right(cells, index, header[index + 1 :], column):
                cells[-1].columns = range(cells[-1].columns.start, column + 1)
            elif over and over.rows.stop == index > len(header) and any(row[column:stub]) and not any(row[:column]):
                over.rows = range(over.rows.start, index + 1)  # a blank before the row's labels repeats the one above
    return Table(cells)


def _spans_right(cells: list[Cell], index: int, lower: list[Row], column: int) -> bool:
    """A blank in an upper header row belongs to the header on its left."""
    if not cells or cells[-1].rows.start != index or cells[-1].columns.start == 0:
        return False
    return any(all(row[cells[-1].columns.start : column + 1]) and len(row) > column for row in lower)


def _rejoin(body: list[Row], headed: int) -> list[Row]:
    """Put back a figure that fell from the end of its row onto a line of its own."""
    joined: list[Row] = []
    for row in body:
        filled = [cell for cell in row if cell]
        last = joined[-1] if joined else []
        fell = len(filled) == 1 and _values(row) and _values(row) == _values(last)[-1:]
        if fell and len(_values(last)) + 1 == headed:
            joined[-1] = [*last[: _values(last)[-1] + 1], *filled]
        else:
            joined.append(row)
    return joined


def _align(header: list[Row], heads: list[Row], body: list[Row]) -> tuple[list[Row], list[Row], set[int]]:
    """Line up ragged rows by their last figure. Also return the rows whose figures have no sure place."""
    most = max(len(_values(row)) for row in body)
    places = {tuple(_values(row)) for row in body if len(_values(row)) == most}
    full = next(row for row in body if len(_values(row)) == most)
    columns = _values(full)
    headed = {index for row in heads for index, cell in enumerate(row) if cell}
    if len(places) == 1 and headed >= set(columns) and (max(headed) == columns[-1] or len(heads[-1]) == len(full)):
        return header, body, {index for index, row in enumerate(body) if not _fits(row, full)}
    return _pushed_right(header, heads, body, most)


def _pushed_right(
    header: list[Row], heads: list[Row], body: list[Row], most: int
) -> tuple[list[Row], list[Row], set[int]]:
    """`most` is the greatest count of figures in a row."""
    stub = max(sum(map(bool, row)) - len(_values(row)) for row in body)
    width = max(stub + most, *(sum(map(bool, row)) for row in heads))

    def to_right(row: Row) -> Row:
        filled = [cell for cell in row if cell]
        return [""] * (width - len(filled)) + filled if any(row[1:]) else row

    # Pushing right is sure only for a single header row over rows that end in all their figures.
    sure = (
        len(heads) == 1
        and sum(map(bool, heads[0])) >= most
        and not any(map(_is_value_header, _surplus(heads[0], most)))
    )
    adrift = {i for i, row in enumerate(body) if not sure or _values(to_right(row)) != list(range(width - most, width))}
    return [to_right(row) for row in header], [to_right(row) for row in body], adrift


def _surplus(head: Row, figures: int) -> Row:
    """The headers left of those that the figures take, but for the corner."""
    return [cell for cell in head[1:] if cell][:-figures]


def _is_value_header(text: str) -> bool:
    facets = analyse(text).facets
    return bool(facets.measures or facets.months or facets.window or facets.change or facets.items or facets.areas)


def _fits(row: Row, full: Row) -> bool:
    """A row with fewer figures keeps its place only if it is as long as the others and has no label among them."""
    columns, own = _values(full), _values(row)
    if own == columns or not own:
        return True
    labelled = any(row[column] and column not in own and column < own[-1] for column in columns if column < len(row))
    return len(row) == len(full) and not labelled
