"""A check before it is judged: a printed figure, and the ways in which it may rightly come about."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from enum import IntEnum
from typing import NamedTuple

from msgspec import Struct

from parsers.quantities import CheckCode
from pipeline.reference.model import Grade, Range
from pipeline.results.records import Lack
from pipeline.verify.formula import Node, Slot, bearing, bounds, shown

Alternatives = Callable[[], Iterable[tuple[str, Decimal]]]
"""Named values, worked out only for a check that fails."""


class Firmness(IntEnum):
    """What a failure proves."""

    OPEN = 0
    """Nothing: an input is unknown for some terms that may apply."""
    SOFT = 1
    """That the issuer departs from the utility's terms, which is lawful."""
    PRESUMED = 2
    """A misprint, if a known slip or the notice's other figures bear out the terms taken from the reference."""
    FIRM = 3
    """A misprint."""


class Objection(NamedTuple):
    """Why a figure that cannot be checked is suspect all the same."""

    message: str
    details: dict[str, str]
    cause: str = ""


def outside(value: Decimal | None, ends: Range | None) -> Objection | None:
    if value is None or not ends or ends[0] <= value <= ends[1]:
        return None
    return Objection("implausible", {"low": shown(ends[0]), "high": shown(ends[1])})


class Expectation(Struct):
    ways: list[Node] = []
    """Any one may fit. None: the figure cannot be checked."""
    firmness: Firmness = Firmness.FIRM
    missing: Lack | None = None
    doubt: str = "unlike_utility"
    """The message for a failure that is not firm."""
    slips: Alternatives = tuple
    """The values that known mistakes would give, by cause."""
    excuses: Alternatives = tuple
    """Lawful values that still deserve a warning, by message."""
    objection: Callable[[], Objection | None] = lambda: None
    is_contradicted: Callable[[], bool] = lambda: False
    """True if the notice's other figures show a miss to be a misprint, whatever the terms are."""


class Relation(Struct, eq=False):
    check: CheckCode
    target: Slot
    expectation: Expectation

    def fitting(self) -> Node | None:
        value = self.target.value
        for way in self.expectation.ways:
            if way.value == value:
                return way
        return None

    @property
    def is_sure(self) -> bool:
        """False if it rests on a solved, second-hand or presumed value, which never convicts."""
        return all(leaf.grade is Grade.SURE for way in self.expectation.ways for leaf in bearing(way))

    def near_miss(self) -> Node | None:
        """A way that misses by no more than its inputs are uncertain, where none fits."""
        for way in self.expectation.ways if self.fitting() is None else ():
            low, high = bounds(way)
            if low <= self.target.value <= high:
                return way
        return None

    def inputs(self) -> list[Slot]:
        """The printed figures that it draws on."""
        leaves = (leaf for way in self.expectation.ways for leaf in way.leaves())
        return list(dict.fromkeys(leaf for leaf in leaves if leaf.figure and leaf is not self.target))
