"""An amount together with the labels around it, before they are weighed."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from parsers.document import Piece
from parsers.model import Figure, Reason
from parsers.notation.amounts import Amount
from parsers.quantities import Kind, Quantity
from parsers.wording.facets import NOTHING, Facets, over
from parsers.wording.text import Labels, facets_of


@lru_cache(maxsize=1 << 14)
def _near(own: Facets, row: Labels, column: Labels) -> Facets:
    return over(own, over(facets_of(row), facets_of(column)))


class Place(Enum):
    TABLE = auto()
    ENTRY = auto()
    """A line that holds labels and amounts, and is no sentence."""
    SENTENCE = auto()
    FORMULA = auto()


_LISTED = (Place.TABLE, Place.ENTRY)


@dataclass(slots=True, eq=False)
class Mention:
    amount: Amount
    piece: Piece
    place: Place
    outer: Labels
    """The table's corner and bands, the headings, and last the title."""
    own: Facets = NOTHING
    """What its own phrase says, or the key to its bracket."""
    phrase: str = ""
    row: Labels = ()
    column: Labels = ()
    table: object = None
    """Shared by the amounts of one table."""
    record: object = None
    """Shared by the amounts of a table that belong to one price."""
    step: Kind | None = None
    """What its place in a formula makes it."""
    bill: Quantity | None = None
    """What it is in a worked bill."""
    equation: object = None
    """Shared by the operands, steps and result of one `(average − base) × …`."""
    reason: Reason | None = None
    """Why it is left unread, once that is known."""
    unknown: str = ""
    """The label to blame for that."""
    is_bracketed: bool = False
    back: int = 0
    """In a run of months with no year, how far it lies before the latest."""
    crosses_year: bool = False
    """That run has a December and then a January."""
    compared: tuple["Mention", ...] = ()
    """For a difference: the amounts that it may be of, nearest first."""

    @property
    def labels(self) -> Labels:
        return self.row + self.column

    @property
    def near(self) -> Facets:
        return _near(self.own, self.row, self.column)

    @property
    def is_listed(self) -> bool:
        """In a table, or set out as one."""
        return self.place in _LISTED

    def leave(self, reason: Reason, unknown: str = "") -> "Mention":
        self.reason, self.unknown = self.reason or reason, self.unknown or unknown
        return self


@dataclass(slots=True, eq=False)
class Draft:
    """A figure, until it has been weighed against the others."""

    figure: Figure
    mention: Mention
    is_named: bool
    """Its own phrase, row or column names its quantity, and not only a heading."""
