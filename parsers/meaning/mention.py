"""An amount together with the labels around it, as a table, a sentence or a formula presents it."""

from collections.abc import Iterator
from enum import Enum, auto

from msgspec import Struct

from parsers.document import Piece
from parsers.lexicon.entries import Cue
from parsers.lexicon.facets import NOTHING, Facets, over, stated_by
from parsers.lexicon.text import Labels, Text, facets_of
from parsers.meaning.resolver import Scope, Subject
from parsers.model import Reason
from parsers.notation.amounts import Amount
from parsers.quantities import Kind, Quantity


class Place(Enum):
    TABLE = auto()
    ENTRY = auto()
    """A line that holds labels and amounts, and is no sentence."""
    SENTENCE = auto()
    FORMULA = auto()


class Mention(Struct, eq=False, dict=True):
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
    reason: Reason | None = None
    """Why its table, sentence or formula leaves it unread."""
    unknown: str = ""
    """The label to blame for that."""
    sources: tuple[Subject, ...] = ()
    """What was decided on the way to it."""
    table: object = None
    """Shared by the amounts of one table."""
    record: object = None
    """Shared by the amounts of a table that belong to one price."""
    corner: int = 0
    """How many of `outer` are its table's own."""
    step: Kind | None = None
    """What its place in a formula makes it."""
    bill: Quantity | None = None
    """What it is in a worked bill."""
    equation: object = None
    """Shared by the operands, steps and result of one `(average − base) × …`."""
    back: int = 0
    """In a run of months with no year, how far it lies before the latest."""
    crosses_year: bool = False
    """That run has a December and then a January."""
    compared: tuple["Mention", ...] = ()
    """For a difference: the amounts that it may be of, nearest first."""
    blanks: Labels = ()
    """The parts that its table names, and leaves blank or pending for it."""

    def __post_init__(self) -> None:
        self.near = over(self.own, over(facets_of(self.row), facets_of(self.column)))
        """What its phrase, row and column say together."""
        self.headed = facets_of(self.outer)
        """What its headings say."""
        self.said = over(self.near, self.headed)
        self.text = self.piece.said
        self.labels = self.row + self.column
        self.in_table = self.place is Place.TABLE
        self.in_sentence = self.place is Place.SENTENCE
        self.is_listed = self.in_table or self.place is Place.ENTRY
        """In a table, or set out as one."""
        self.triggers = stated_by(self.said)
        """For the rules that wait for one: the `Facets` that are stated of it, and where it stands."""
        if self.equation:
            self.triggers |= {"equation"}
        if self.text.is_note:
            self.triggers |= {"note"}

    def stating(self, name: str) -> Iterator[tuple[Facets, Text | str, Scope, int]]:
        """Its phrase, row, column and headings that state one of the `Facets`, with words, scope and distance."""
        if getattr(self.own, name):
            yield self.own, self.phrase, Scope.CELL, 0
        for lane in (self.row, self.column):
            for label in lane:
                if getattr(label.facets, name):
                    yield facets_of(lane), label, Scope.LANE, 0
                    break
        for index, label in enumerate(self.outer):
            if getattr(label.facets, name):
                yield label.facets, label, self.scope_of(index), index

    def find(self, cue: Cue) -> str:
        """The first words that match, in its phrase or else in its row and column as printed."""
        match = cue.search(self.phrase)
        for label in self.labels:
            match = match or cue.search(label.printed)
        return match[0] if match else ""

    @property
    def words(self) -> list[str]:
        """Its own phrase, and then the labels of its row, its column and its headings, all folded."""
        return [self.phrase, *(label.folded for label in (*self.labels, *self.outer))]

    @property
    def marks(self) -> frozenset[str]:
        """Those that point from it to a note."""
        own = (self.text,) if self.is_listed else ()
        return frozenset().union(*(label.marks for label in (*own, *self.labels, *self.outer) if not label.is_note))

    def scope_of(self, index: int) -> Scope:
        """Of one of `outer`."""
        return Scope.TABLE if index < self.corner else Scope.SECTION if index < len(self.outer) - 1 else Scope.NOTICE
