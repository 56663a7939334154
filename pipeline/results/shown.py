"""A notice as the reviewer is shown it: as a picture or as plain text, never as the file itself."""

from typing import NamedTuple

from msgspec import Struct

from parsers.model import Spot

Mark = tuple[int, int, int, int]
"""Left, top, width and height, in pixels."""


class MarkedPlace(NamedTuple):
    spot: Spot
    printed: str = ""
    """What to mark there, if not all of it."""

    @classmethod
    def of(cls, spot: Spot, printed: str) -> "MarkedPlace":
        """A finding may quote several amounts. Its spot is that of the first."""
        return cls(spot, printed.split(" | ")[0])


class Crop(Struct, array_like=True, gc=False):
    png: bytes
    width: int
    height: int
    marks: list[Mark]


class Passage(Struct, array_like=True, gc=False):
    """A line or a cell."""

    before: str
    marked: str = ""
    after: str = ""
    rows: int = 1
    columns: int = 1


class Excerpt(Struct, array_like=True, gc=False):
    """From a file that has no pages to draw."""

    blocks: list[list[list[Passage]]]
    """Each is a table's rows. A line is a table of one cell."""
