"""The account of a price: what it is made of, and what holds it. Accounts never change; a step makes new ones."""

from decimal import Decimal
from enum import StrEnum, auto

from msgspec import Struct

from parsers.lexicon.topics import Topic
from parsers.model import Sentence, Spot, Status
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.identifiers import code_of
from pipeline.results.owners import Owner
from pipeline.results.records import Evidence, Lack, plain, worst


class Record(Struct, frozen=True, array_like=True, gc=False):
    """Frozen, and compact in the cache."""


class Column(StrEnum):
    """What a printed price is, as `unit_prices.csv` names it."""

    FUEL_BEFORE_RELIEF = auto()
    RELIEF = auto()
    FUEL_AFTER_RELIEF = auto()
    FUEL_RELIEF_UNKNOWN = auto()
    ISLAND = auto()
    MARKET = auto()
    TOTAL = auto()
    TOTAL_BEFORE_RELIEF = auto()
    TOTAL_RELIEF_UNKNOWN = auto()
    SURCHARGE = auto()


QUANTITIES = {
    Column.FUEL_BEFORE_RELIEF: "fuel_adjustment",
    Column.FUEL_AFTER_RELIEF: "fuel_adjustment_after_relief",
    Column.FUEL_RELIEF_UNKNOWN: "fuel_adjustment",
    Column.TOTAL: "total_adjustment",
    Column.TOTAL_BEFORE_RELIEF: "total_adjustment_before_relief",
    Column.TOTAL_RELIEF_UNKNOWN: "total_adjustment",
    Column.ISLAND: "island_adjustment",
    Column.MARKET: "market_adjustment",
    Column.RELIEF: "relief",
    Column.SURCHARGE: "renewable_surcharge",
}
FUELS = (Column.FUEL_AFTER_RELIEF, Column.FUEL_BEFORE_RELIEF, Column.FUEL_RELIEF_UNKNOWN)
TOTALS = (Column.TOTAL, Column.TOTAL_RELIEF_UNKNOWN, Column.TOTAL_BEFORE_RELIEF)
_WITH_FUEL = frozenset(FUELS + TOTALS)
ADDED = (Column.ISLAND, Column.MARKET)
BEFORE_RELIEF = (Column.FUEL_BEFORE_RELIEF, Column.TOTAL_BEFORE_RELIEF)
UNPLACED = (Column.FUEL_RELIEF_UNKNOWN, Column.TOTAL_RELIEF_UNKNOWN)
"""The month has relief, and nothing tells whether the price holds it."""

Amounts = dict[Column, Decimal]


class Printed(Record, frozen=True, tag=0):
    value: Decimal
    file: str = ""
    """Where it is printed, if that is in another of the issuer's notices."""


class Derived(Record, frozen=True, tag=1):
    value: Decimal
    basis: str


class Absence(StrEnum):
    IN_THE_PRICE = auto()
    DENIED = auto()
    """A note says that there is none."""
    NOT_CHARGED = auto()
    """Nothing shows that the issuer charges it."""


class Absent(Record, frozen=True, tag=2):
    reason: Absence


class Missing(Record, frozen=True, tag=3):
    reason: str
    """The code of its message."""


Known = Printed | Derived
Part = Known | Absent | Missing


class Hold(Record, frozen=True):
    kind: str
    question: str
    """The id of the finding whose acceptance lifts it."""
    status: Status
    follower: str = ""
    """The id of a finding on the price that follows from `question`. Rejecting it holds the price too."""

    @classmethod
    def by(cls, finding: Finding) -> "Hold":
        return cls(finding.kind, finding.id, finding.status)


class OpenMention(Record, frozen=True):
    """A note that names something which could change the price. The issuer's other notices may settle it."""

    question: str
    topic: Topic
    month: str
    """Of its notice. Empty if the note itself names a month."""


class Charge(Record, frozen=True):
    """Another charge or discount beside a price, which no printed total holds."""

    label: str
    value: Decimal
    question: str


class Calendar(Record, frozen=True):
    """For a retailer whose months do not show when it gives the relief."""

    question: str
    reliefs: dict[str, Part]
    """By each answer but the state's own months."""
    is_asked: bool
    """The state's relief would be deducted from a price whose notice is silent on that."""


class NationalNeed(Record, frozen=True):
    """A month's trade prices, relief or surcharge, which a price rests on and nothing confirms."""

    question: str
    checks: tuple[str, ...] = ()
    """The ids of the findings that hold the price for want of it."""
    calendar: str = ""
    """If it is needed under one answer to `relief_calendar` alone, that answer."""


class Series(Record, frozen=True):
    publisher: str
    area: str
    item: str
    plan: str
    is_untaxed: bool
    base: str = ""
    """The base fuel price, where that alone parts two plans."""

    @property
    def contract(self) -> str:
        return f"{self.plan} 基準燃料価格{self.base}円".strip() if self.base else self.plan

    @property
    def key(self) -> str:
        key = code_of(self.publisher, self.area, self.item, self.plan, "excluded" if self.is_untaxed else "included")
        return code_of(key, self.base) if self.base else key


class Source(Record, frozen=True):
    """One notice's word on a price."""

    owner: Owner
    file: str
    notice: int
    month: str
    """The notice's own."""
    spot: Spot
    amounts: Amounts
    is_area_printed: bool


class Checked(Record, frozen=True):
    """What the checks of its printed figures came to."""

    evidence: Evidence
    unchecked: tuple[Hold, ...]
    """The checks that could not be made."""
    group: str
    """Of the first of those."""
    lacks: tuple[Lack, ...]
    """All that it takes to make them."""
    working: str
    basis: str


class Fit(Record, frozen=True):
    """Which terms give the price, for its series to be compared by."""

    terms: tuple[tuple[str, bool], ...] = ()
    """The label of each, and whether it takes its cap."""
    ended: tuple[str, ...] = ()
    """How the labels begin of the area's terms that have just gone out of force."""
    is_over_cap: bool = False
    is_announced: bool = False
    """Its notice prints its terms or says what they are, or they are new in the reference."""
    folds_island: bool | None = None
    """Whether the price has an island part folded in, if it shows that."""


class Correction(Record, frozen=True):
    words: str
    replaces: tuple[Decimal, ...]


class Account(Record, frozen=True):
    series: Series
    month: str
    unit: str
    tax: str
    """Empty if the notice does not say."""
    terms: str
    amounts: Amounts
    """All that is printed, right or wrong."""
    sources: tuple[Source, ...]
    """The one that gives the fuel price comes first."""
    checked: Checked
    relief: Part
    """The month's deduction, whether or not the printed price holds it."""
    island: Part = Absent(Absence.NOT_CHARGED)
    market: Part = Absent(Absence.NOT_CHARGED)
    charges: tuple[Charge, ...] = ()
    calendar: Calendar | None = None
    holds: tuple[Hold, ...] = ()
    mentions: tuple[OpenMention, ...] = ()
    wording: tuple[str, ...] = ()
    """The ids of its notices' sentences."""
    unseen: tuple[str, ...] = ()
    """Those, and the doubts about files, that came after the reviewer accepted the price itself."""
    fit: Fit = Fit()
    correction: Correction | None = None
    is_sound: bool = True
    """It was read well enough to accuse its issuer."""
    has_conflict: bool = False
    superseded_by: str = ""
    id: str = ""
    needs: tuple[NationalNeed, ...] = ()

    @property
    def source(self) -> Source:
        return self.sources[0]

    @property
    def issuer(self) -> str:
        return self.source.owner.issuer

    @property
    def has_total(self) -> bool:
        return not self.amounts.keys().isdisjoint(TOTALS)

    @property
    def has_fuel(self) -> bool:
        """It is more than an island or market part."""
        return not _WITH_FUEL.isdisjoint(self.amounts)

    @property
    def is_live(self) -> bool:
        """It is a price to bill: more than a part, and not replaced by a correction."""
        return self.has_fuel and not self.superseded_by

    @property
    def leading(self) -> Column:
        """The first price that it has."""
        return next(column for column in QUANTITIES if column in self.amounts)

    @property
    def billed_column(self) -> Column:
        """The fullest of its printed prices."""
        is_relief_known = isinstance(self.relief, Known)
        totals = TOTALS if is_relief_known or Column.FUEL_AFTER_RELIEF not in self.amounts else TOTALS[:2]
        return next(column for column in (*totals, *FUELS) if column in self.amounts)

    @property
    def parts(self) -> dict[Column, Part]:
        return {Column.ISLAND: self.island, Column.MARKET: self.market, Column.RELIEF: self.relief}

    @property
    def every_hold(self) -> tuple[Hold, ...]:
        return self.holds + self.checked.unchecked

    @property
    def status(self) -> Status:
        return worst("ok", *(hold.status for hold in self.every_hold))

    @property
    def subject(self) -> FindingSubject:
        """Its series and month, in the notice that gives it."""
        source, series = self.source, self.series
        where = source.file, source.spot.page, source.notice, source.owner
        return FindingSubject(*where, series.area, self.month, series.item, series.contract, self.tax)

    def question_on(self, part: str) -> str:
        """The id of the finding that asks whether to bill without a missing part."""
        return next((hold.question for hold in self.holds if hold.kind == f"missing_{part}"), "")


class Said(Record, frozen=True):
    """A sentence, with what its notice's accounts made of it."""

    sentence: Sentence
    reading: str = ""
    asked: tuple[Hold, ...] = ()
    """The findings that ask about it."""
    listed_in: str = ""
    """The id of a finding that holds nothing, and only lists its unread amounts."""
    file: str = ""
    """Where it stands, if that is not in the notice's own."""


class Summary(Struct, array_like=True, gc=False):
    """One notice, once verified."""

    file: str
    number: int
    page: int
    layout: str
    owner: Owner
    area: str
    month: str
    status: Status
    accounts: list[Account]
    wording: list[Said]
    figures: int = 0
    checked: int = 0
    """How many of its figures were compared with a calculation or another source."""
    terms: tuple[tuple[str, str, Decimal], ...] = ()
    """The quantity, item and value of each term that a utility prints for its month."""

    @property
    def subject(self) -> FindingSubject:
        return FindingSubject(self.file, self.page, self.number, self.owner, self.area, self.month)


def price_id(series: Series, month: str, amounts: Amounts) -> str:
    """It goes by the printed figures, and not by the columns that a check puts them in."""
    return code_of(series.key, month, *sorted(map(plain, amounts.values())))
