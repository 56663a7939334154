"""The table or sentence around a finding, in a file that has no pages to crop."""

from collections.abc import Iterator

from parsers.document import Block, Cell, Line, Piece, Table, parts
from parsers.readers.formats import read_document
from parsers.readers.frames import unframed
from pipeline.results.findings import Finding
from pipeline.results.records import Excerpt

_HEADERS, _NEAR = 3, 3
"""How many first rows and columns to show, and how many on each side of the figure."""
_LONGEST = 160


def excerpts(data: bytes, findings: list[Finding]) -> Iterator[Excerpt]:
    blocks = unframed(read_document(data).blocks)
    places = [(index, piece) for index, block in enumerate(blocks) for piece in parts([block])]
    for finding in findings:
        assert finding.subject.spot
        index, piece = places[finding.subject.spot.piece]
        block, before = blocks[index], _line(blocks[index - 1]) if index else []
        around = _around(piece, finding.subject.printed.split(" | ")[0])
        if isinstance(block, Table) and isinstance(piece, Cell):
            rows, row, column = _cells(block, piece)
            yield Excerpt(before + rows, len(before) + row, column, around)
        else:
            yield Excerpt([*before, [""]], len(before), 0, around)


def _line(block: Block) -> list[list[str]]:
    return [[block.text[:_LONGEST]]] if isinstance(block, Line) else []


def _around(piece: Piece, printed: str) -> tuple[str, str, str]:
    before, found, after = piece.text.partition(printed or piece.text or " ")
    return (before[-_LONGEST:], found[: 3 * _LONGEST], after[:_LONGEST]) if found else ("", before[: 3 * _LONGEST], "")


def _cells(table: Table, marked: Cell) -> tuple[list[list[str]], int, int]:
    """A merged cell's text stands in each of its places. An ellipsis stands for rows or columns left out."""

    def kept(at: int, count: int) -> list[int]:
        near = [n if n < _HEADERS or abs(n - at) <= _NEAR else -1 for n in range(count)]
        return [n for index, n in enumerate(near) if n >= 0 or near[index - 1] >= 0]

    rows = kept(marked.rows.start, table.height)
    columns = kept(marked.columns.start, max(cell.columns.stop for cell in table.cells))
    texts = {
        (row, column): cell.text[:_LONGEST]
        for cell in table.cells for row in rows if row in cell.rows for column in columns if column in cell.columns
    }  # fmt: skip
    grid = [["…" if -1 in (row, column) else texts.get((row, column), "") for column in columns] for row in rows]
    return grid, rows.index(marked.rows.start), columns.index(marked.columns.start)
