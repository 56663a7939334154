"""The one shape that every reader produces: lines and tables, in reading order."""

from dataclasses import dataclass, field

from parsers.model import Problem, Spot


@dataclass(slots=True)
class Line:
    """Running text. A tab stands for a wide gap."""

    text: str
    spot: Spot
    size: float = 0.0
    """Font size, or heading rank in text and HTML. Only compared within one document."""


@dataclass(slots=True)
class Cell:
    """A table cell. A merged cell covers several rows or columns."""

    text: str
    spot: Spot
    rows: range
    columns: range
    adrift: bool = False
    """The source lost this cell's place, so no column header applies to it."""


@dataclass(slots=True)
class Table:
    cells: list[Cell]

    @property
    def height(self) -> int:
        return max(cell.rows.stop for cell in self.cells)


Block = Line | Table


@dataclass(slots=True)
class Document:
    blocks: list[Block]
    problems: list[Problem] = field(default_factory=list)
    turns: dict[int, float] = field(default_factory=dict)


def parts(blocks: list[Block]) -> list[Line | Cell]:
    """Every line and cell."""
    return [part for block in blocks for part in (block.cells if isinstance(block, Table) else [block])]
