"""The reference, once loaded. Every value holds for a stated run of months, and says how well it is known."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum
from fnmatch import fnmatchcase
from functools import cached_property

from parsers.notation.characters import fold
from parsers.quantities import Formula, Fuel

Range = tuple[Decimal, Decimal]


class Grade(IntEnum):
    """How well a value is known. Any may bear a figure out; only a sure one can convict it."""

    OWN = 0
    """The same issuer's word, in another file."""
    SOLVED = 1
    """Worked back from results."""
    UNSURE = 2
    """Printed, but at second hand, or presumed to go on."""
    SURE = 3


@dataclass(frozen=True, eq=False)
class Terms:
    formula: Formula
    first: str
    last: str
    base: Decimal
    weights: dict[Fuel, Decimal]
    """Empty if unknown."""
    unit_prices: dict[str, tuple[Decimal, ...]]
    """For each item, its base unit price or market coefficient, or every value that the sources allow."""
    area: str = ""
    issuer: str = ""
    files: str = ""
    contract: str = ""
    tax: str = "included"
    cap: Decimal | None = None
    """For the market formula, the upper edge of a base that is a band."""
    cap_for: str = "all"
    averages: dict[str, Decimal] = field(default_factory=dict)
    """For the market formula, the average market price of each billing month."""
    is_open: bool = False
    """No end is known, so they are presumed to go on after `last`."""
    second_hand: bool = False
    solved: tuple[str, ...] = ()
    """Which of `base`, `cap`, `weights` and the items were worked back from results."""
    ranges: dict[str, Range] = field(default_factory=dict)
    """What a solved weight or base unit price may be, by fuel or item."""
    derived_from: tuple[str, ...] = ()
    origin: str = ""
    """The user's file that they came from; empty for the shipped reference."""

    @property
    def is_issuers_own(self) -> bool:
        return bool(self.issuer or self.files)

    def is_for(self, issuer: str, file: str) -> bool:
        return fold(self.issuer) in fold(issuer) and (not self.files or fnmatchcase(file, self.files))

    def holds_in(self, month: str) -> bool:
        return self.first <= month and (self.is_open or month <= self.last)

    def grade(self, part: str, month: str) -> Grade:
        if part in self.solved:
            return Grade.SOLVED
        return Grade.UNSURE if self.second_hand or month > self.last else Grade.SURE


@dataclass(frozen=True)
class National:
    """Figures that are the same for every issuer, by name."""

    values: dict[str, Decimal]
    origin: str = ""
    grade: Grade = Grade.SURE
    ranges: dict[str, Range] = field(default_factory=dict)
    is_presumed: bool = False
    """Announced or guessed, and not yet seen on a bill."""


@dataclass(frozen=True)
class Blank:
    """Months in which some of an area's contracts had terms that no source gives."""

    area: str
    contract: str
    first: str
    last: str


_NO_RELIEF = National({"low": Decimal("0.00"), "high": Decimal("0.00")})


@dataclass
class Reference:
    terms: list[Terms] = field(default_factory=list)
    blanks: list[Blank] = field(default_factory=list)
    blocks: dict[str, Decimal] = field(default_factory=dict)
    """The kWh of each area's minimum charge."""
    trade_prices: dict[str, National] = field(default_factory=dict)
    """By the billing month that the window feeds. The tables below are by billing month too."""
    statistics: dict[str, National] = field(default_factory=dict)
    """Revised trade prices, which no tariff uses: good only for plausibility."""
    relief: dict[str, National] = field(default_factory=dict)
    local_relief: dict[tuple[str, str], National] = field(default_factory=dict)
    """A prefecture's own, on top, by area and month."""
    surcharge: dict[str, National] = field(default_factory=dict)
    relief_known_until: str = ""

    @cached_property
    def by_area(self) -> dict[tuple[str, Formula], list[Terms]]:
        """The terms that apply to every issuer in an area."""
        found: dict[tuple[str, Formula], list[Terms]] = {}
        for terms in self.terms:
            if not terms.is_issuers_own:
                found.setdefault((terms.area, terms.formula), []).append(terms)
        return found

    @cached_property
    def all_prices(self) -> dict[str, National]:
        """Each month's trade prices, or else its statistics."""
        return self.statistics | self.trade_prices

    @cached_property
    def fuel_weights(self) -> list[Terms]:
        """The areas' fuel terms whose weights are known."""
        return [t for t in self.terms if t.formula is Formula.FUEL and t.weights and not t.is_issuers_own]

    @cached_property
    def issuers_own(self) -> list[Terms]:
        return [terms for terms in self.terms if terms.is_issuers_own]

    def relief_in(self, month: str, area: str = "") -> National | None:
        """The deduction for each voltage, as a positive amount. None where the month is not yet known."""
        national = self.relief.get(month, _NO_RELIEF if month <= self.relief_known_until else None)
        local = self.local_relief.get((area, month))
        if not national or not local:
            return national
        return National(
            {name: value + local.values[name] for name, value in national.values.items()},
            local.origin or national.origin,
            min(national.grade, local.grade),
            {name: (national.values[name] + a, national.values[name] + b) for name, (a, b) in local.ranges.items()},
            national.is_presumed or local.is_presumed,
        )
