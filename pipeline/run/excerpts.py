"""The text and tables around a place, in a file that has no pages to draw."""

from collections.abc import Iterator
from typing import NamedTuple

from parsers.document import Block, Cell, Piece, Table, parts
from parsers.readers.formats import read_document
from parsers.readers.frames import unframed
from pipeline.results.shown import Excerpt, MarkedPlace, Passage

_HEADERS = 3
"""The first rows and columns of a table are always shown."""


class _Extent(NamedTuple):
    """How much is shown on each side of a mark."""

    blocks_before: int
    blocks_after: int
    cells: int
    letters: int


_NEAR, _FAR = _Extent(1, 0, 3, 160), _Extent(150, 150, 30, 1500)


def excerpts(data: bytes, places: list[MarkedPlace]) -> Iterator[Excerpt]:
    """A short one for each place."""
    blocks = unframed(read_document(data).blocks)
    return (_excerpt(blocks, [place], _NEAR) for place in places)


def whole_text(data: bytes, places: list[MarkedPlace]) -> Excerpt:
    """All of an ordinary notice, and of a long one the part around the first place."""
    return _excerpt(unframed(read_document(data).blocks), places, _FAR)


def _excerpt(blocks: list[Block], places: list[MarkedPlace], reach: _Extent) -> Excerpt:
    pieces = [(index, piece) for index, block in enumerate(blocks) for piece in parts([block])]
    found = [(*pieces[spot.piece], printed) for spot, printed in places if 0 <= spot.piece < len(pieces)]
    marks = {id(piece): printed or piece.text for _, piece, printed in found}
    first = found[0][0] if found else 0
    shown = blocks[max(first - reach.blocks_before, 0) : first + reach.blocks_after + 1]
    return Excerpt([_rows(b, marks, reach) if isinstance(b, Table) else [[_passage(b, marks, reach)]] for b in shown])


def _passage(piece: Piece, marks: dict[int, str], reach: _Extent) -> Passage:
    if id(piece) not in marks or not piece.text:
        return Passage(_cut(piece.text, reach.letters))
    before, found, after = piece.text.partition(marks[id(piece)])
    if not found:
        return Passage("", _cut(piece.text, 3 * reach.letters))
    return Passage(before[-reach.letters :], _cut(found, 3 * reach.letters), _cut(after, reach.letters))


def _cut(text: str, letters: int) -> str:
    return text if len(text) <= letters else f"{text[:letters]}…"


def _rows(table: Table, marks: dict[int, str], reach: _Extent) -> list[list[Passage]]:
    """An ellipsis stands for the rows or columns that are left out."""
    centre = next((cell for cell in table.cells if id(cell) in marks), table.cells[0])
    rows = _kept(centre.rows.start, table.height, reach)
    columns = _kept(centre.columns.start, max(cell.columns.stop for cell in table.cells), reach)
    starts: dict[tuple[int, int], Passage] = {}
    covered: set[tuple[int, int]] = set()
    for cell in table.cells:
        if span := _span(cell, rows, columns):
            down, across = span
            starts[down[0], across[0]] = passage = _passage(cell, marks, reach)
            passage.rows, passage.columns = len(down), len(across)
            covered.update((y, x) for y in down for x in across)
    return [
        [
            starts.get((y, x)) or Passage("…" if -1 in (row, column) else "")
            for x, column in enumerate(columns)
            if (y, x) in starts or (y, x) not in covered
        ]
        for y, row in enumerate(rows)
    ]


def _kept(at: int, count: int, reach: _Extent) -> list[int]:
    """The numbers of the rows or columns to show, with -1 for each run of the others."""
    near = [n if n < _HEADERS or abs(n - at) <= reach.cells else -1 for n in range(count)]
    return [n for index, n in enumerate(near) if n >= 0 or near[index - 1] >= 0]


def _span(cell: Cell, rows: list[int], columns: list[int]) -> tuple[range, range] | None:
    """Where a cell lies among those that are shown."""
    down = [y for y, row in enumerate(rows) if row in cell.rows]
    across = [x for x, column in enumerate(columns) if column in cell.columns] if down else []
    return (range(down[0], down[-1] + 1), range(across[0], across[-1] + 1)) if across else None
