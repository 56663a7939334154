"""A check before it is judged: a printed figure, and the ways in which it may rightly come about."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum

from parsers.quantities import CheckCode
from pipeline.verify.formula import Node, Slot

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


@dataclass(slots=True)
class Expectation:
    ways: list[Node] = field(default_factory=list)
    """Any one may fit. None: the figure cannot be checked."""
    firmness: Firmness = Firmness.FIRM
    missing: str = ""
    """The input that is known nowhere, in words."""
    doubt: str = "unlike_utility"
    """The message for a failure that is not firm."""
    slips: Alternatives = tuple
    """The values that known mistakes would give, by cause."""
    excuses: Alternatives = tuple
    """Lawful values that still deserve a warning, by message."""


@dataclass(slots=True, eq=False)
class Relation:
    check: CheckCode
    target: Slot
    expectation: Expectation

    def fitting(self) -> Node | None:
        value = self.target.value
        for way in self.expectation.ways:
            if way.value == value:
                return way
        return None

    def inputs(self) -> list[Slot]:
        """The printed figures that it draws on."""
        leaves = (leaf for way in self.expectation.ways for leaf in way.leaves())
        return list(dict.fromkeys(leaf for leaf in leaves if leaf.figure and leaf is not self.target))
