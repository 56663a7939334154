"""A table's rows and columns of figures, which are treated alike, and the amounts where they cross."""

from decimal import Decimal

from msgspec import Struct, field
from msgspec.structs import replace

from parsers.lazy import lazy
from parsers.lexicon.facets import NOTHING, Change, Facets, Measure, over
from parsers.lexicon.text import Labels, analyse, facets_of
from parsers.meaning.outline.keys import Key, key_in_header
from parsers.meaning.resolver import Facet, Subject
from parsers.meaning.rules.sentences.phrase import Phrase
from parsers.meaning.rules.tables.grid import Box, Chain
from parsers.model import Reason
from parsers.notation.amounts import Amount


class Axis(Struct, eq=False, dict=True):
    """The rows under one set of headers, or their columns."""

    is_rows: bool
    heads: Labels
    """What stands over its labels."""
    lanes: list["Lane"] = field(default_factory=list)
    crosses_a_quantity: bool = False
    """A lane of the other axis names one."""


class Lane(Subject):
    """A row or a column of a table. The same rules serve both, since a notice may be laid out either way."""

    axis: Axis
    chain: Chain
    is_shared: bool = False
    """It holds one figure for several rows."""
    index: int = 0
    entries: list["Entry"] = field(default_factory=list)
    values: dict["Lane", Decimal] = field(default_factory=dict)
    """Its figures outside brackets, by the lane that crosses it there."""

    customers = Facet(NOTHING)
    """Its voltage and area, where it has them from another lane."""
    month = Facet[Facets | Reason](NOTHING)
    part = Facet(NOTHING)
    """The adjustment that a short label stands for."""
    doubt = Facet[Reason | None](None)
    """What is wrong with its label."""
    role = Facet(NOTHING)
    """What it is, whatever quantity its label names."""
    stage = Facet(NOTHING)
    aside = Facet[Reason | None](None)
    """Why it holds none of the notice's figures."""
    is_negative = Facet(False)

    @lazy
    def keyed(self) -> tuple[Labels, Key | None]:
        """Its labels without the bracket that explains its cells' brackets, and that key."""
        labels = tuple([box.text for box in self.chain])
        has_pairs = any(entry.bracket and len(entry.box.text.amounts) > 1 for entry in self.entries)
        return (has_pairs and key_in_header(labels)) or (labels, None)

    @lazy
    def printed(self) -> Labels:
        return self.keyed[0]

    @lazy
    def said(self) -> Facets:
        """By its printed labels alone."""
        return facets_of(self.printed)

    @lazy
    def named(self) -> Labels:
        """Its labels with what its neighbours' labels add."""
        month = NOTHING if isinstance(self.month, Reason) else self.month
        return _instead(_adding(self.printed, over(self.customers, month)), self.part)

    @lazy
    def facets(self) -> Facets:
        return facets_of(_instead(self.named, self.role))

    @lazy
    def labels(self) -> Labels:
        return _adding(_instead(self.named, self.role), self.stage)

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.doubt) and self.part is NOTHING and not (self.role.measures or self.role.change)

    @lazy
    def reason(self) -> Reason | None:
        undated = self.month if isinstance(self.month, Reason) else None
        return self.aside or (self.doubt if self.is_in_doubt else undated)


def _adding(labels: Labels, facets: Facets) -> Labels:
    if facets is NOTHING:
        return labels
    nearest = labels[0] if labels else analyse("")
    return nearest.saying(over(facets, nearest.facets)), *labels[1:]


def _instead(labels: Labels, facets: Facets) -> Labels:
    """In place of the quantity that the nearest label names, or of 電力量料金."""
    if facets is NOTHING:
        return labels
    kept = [
        label.saying(replace(label.facets, measures=(), change=Change.NONE))
        if label.facets.measure is Measure.ENERGY or label is labels[0]
        else label
        for label in labels
    ]
    return _adding(tuple(kept), facets)


class Entry(Subject):
    """An amount where a row and a column cross."""

    amount: Amount
    box: Box
    row: Lane
    column: Lane
    outer: Labels
    keys: list[Key]
    """The notes that explain brackets, nearest first."""
    unit: Facets
    """From the cell beside it."""
    phrase: Phrase | None = None
    """None where the cell holds nothing else."""
    cell: list["Entry"] = field(default_factory=list)
    """All the amounts of its cell."""

    key = Facet(NOTHING)
    """What tells it from the other amounts under the same labels."""
    unread = Facet[Reason | None](None)

    @property
    def bracket(self) -> str:
        return self.phrase.bracket if self.phrase else ""

    @property
    def stated(self) -> Facets:
        return over(self.phrase.facets, self.unit) if self.phrase else self.unit
