"""The reference, once loaded. Every value holds for a stated run of months, and says how well it is known."""

from calendar import monthrange
from copy import copy
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from enum import IntEnum
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from typing import NamedTuple

from parsers.grouping import grouped
from parsers.notation.characters import fold
from parsers.notation.dates import shift
from parsers.quantities import Formula, Fuel
from pipeline.reference import derived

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


class Sampling(NamedTuple):
    """Which of JEPX's prices make up an average market price."""

    all_day: Decimal
    daytime: Decimal
    """The weights of the two means."""
    start: Decimal
    end: Decimal
    """The daytime's hours."""
    first_month: int
    first_day: int
    last_month: int
    last_day: int
    """The window's months are counted from the billing month. A day past the month's end is its last."""

    @property
    def half_hours(self) -> tuple[int, int]:
        return int(2 * self.start), int(2 * self.end)

    def days(self, month: str) -> list[date]:
        def day(months: int, number: int) -> date:
            year, index = map(int, shift(month, months).split("-"))
            return date(year, index, min(number, monthrange(year, index)[1]))

        first, last = day(self.first_month, self.first_day), day(self.last_month, self.last_day)
        return [first + timedelta(number) for number in range((last - first).days + 1)]

    def key(self, area: str, month: str) -> str:
        return " ".join(map(str, (area, month, *self[2:])))


class Means(NamedTuple):
    """What the user's files give for one area and window."""

    totals: tuple[Decimal, ...] = ()
    """Of all its half hours, and of the daytime's."""
    files: str = ""
    missing: tuple[date, ...] = ()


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
    open_until: str = "9999-12"
    sampling: Sampling | None = None
    second_hand: bool = False
    is_recalled: bool = False
    """Never seen in print: a model recalled them, and they reproduce published results."""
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
        return self.first <= month and month <= (self.open_until if self.is_open else self.last)

    def units(self, item: str, tax: str, month: str) -> tuple[Decimal, ...]:
        """An item's base unit prices: as listed, or else derived from those that are."""
        if item in self.unit_prices and tax == self.tax:
            return self.unit_prices[item]
        return self._derived_units(item, tax, month)

    @lru_cache(maxsize=1 << 13)  # noqa: B019 - terms live as long as the run
    def _derived_units(self, item: str, tax: str, month: str) -> tuple[Decimal, ...]:
        is_flat = item not in self.unit_prices and item in derived.DEEMED_KWH and self.formula is not Formula.MARKET
        listed = self.unit_prices.get("low" if is_flat else item, ())
        if self.tax == "excluded" and (tax != "excluded" or not is_flat):
            return ()
        units = listed if self.tax == "excluded" else [derived.without_tax(unit, month) for unit in listed]
        if is_flat:
            units = [derived.flat_rate(unit, item) for unit in units]
        return tuple(dict.fromkeys(unit if tax == "excluded" else derived.with_tax(unit, month) for unit in units))

    def grade(self, part: str, month: str) -> Grade:
        if self.is_recalled or part in self.solved:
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
    is_first_release: bool = False
    is_revised: bool = False
    """Worked out from the trade statistics: as they were first released, or from a later copy."""
    is_typed: bool = False
    """It is the answer to a month's question."""


class Official(NamedTuple):
    """What the user's official files add."""

    trade_prices: dict[str, National] = {}  # noqa: RUF012 - never changed
    means: dict[str, Means] = {}  # noqa: RUF012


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
    discounts: dict[tuple[str, str], National] = field(default_factory=dict)
    """A utility's own, off its high-voltage prices, by area and month."""
    means: dict[str, Means] = field(default_factory=dict)
    """By `Sampling.key`. Empty if the user gave none of JEPX's files."""

    def with_official(self, official: Official) -> "Reference":
        if not any(official):
            return self
        extended = copy(self)
        extended.trade_prices, extended.means = self.trade_prices | official.trade_prices, official.means
        extended.all_prices = self.all_prices | official.trade_prices
        return extended

    @cached_property
    def by_area(self) -> dict[tuple[str, Formula], list[Terms]]:
        """The terms that apply to every issuer in an area."""
        general = (terms for terms in self.terms if not terms.is_issuers_own)
        return grouped(general, lambda terms: (terms.area, terms.formula))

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
