"""What a label can say about the figures under it."""

from collections.abc import Iterable
from enum import IntEnum, StrEnum, auto
from functools import lru_cache, reduce
from itertools import compress
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import astuple, replace

from parsers.lazy import cached
from parsers.notation.dates import Period
from parsers.quantities import Formula, Fuel

Value = TypeVar("Value")


class Measure(IntEnum):
    """What a label says is measured. Where a row and a column each name one, the earlier wins."""

    IGNORED = auto()
    FOREIGN = auto()
    """Another charge or discount."""
    ASIDE = auto()
    """A figure for comparison only: a dollar price, last year's, the most that a price can be."""
    BILL = auto()
    MODEL = auto()
    """A model household's bill."""
    CONTRIBUTION = auto()
    COEFFICIENT = auto()
    MARKET_TOP = auto()
    """The upper edge of a base that is a band."""
    MARKET_BASE = auto()
    MARKET_AVERAGE = auto()
    WEIGHT = auto()
    BASE_UNIT = auto()
    CAP = auto()
    BASE = auto()
    UNKNOWN = auto()
    SURCHARGE = auto()
    SUM = auto()
    """合計: this adjustment's total only if its parts are what it adds up."""
    RELIEF = auto()
    MARKET = auto()
    ISLAND = auto()
    AVERAGE = auto()
    FUEL = auto()
    CHARGE = auto()
    """燃料費調整額: a unit price or a line of a bill, as its shape tells."""
    ENERGY = auto()
    """電力量料金: a tariff's own rate, unless something else says that it is this adjustment."""
    TOTAL = auto()
    TRADE = auto()


ADJUSTMENTS = frozenset({Measure.FUEL, Measure.CHARGE, Measure.TOTAL, Measure.ISLAND, Measure.MARKET})
"""What a notice can be about."""
PRICES = ADJUSTMENTS | {Measure.SUM, Measure.RELIEF}
OF_FUEL = frozenset({Measure.AVERAGE, Measure.BASE, Measure.CAP, Measure.TRADE, Measure.CONTRIBUTION})
OF_ONE_FUEL = frozenset({Measure.TRADE, Measure.WEIGHT, Measure.CONTRIBUTION})
NOT_OURS = frozenset({Measure.IGNORED, Measure.FOREIGN, Measure.ASIDE, Measure.BILL, Measure.MODEL})


class Stage(StrEnum):
    """Before or after the government's relief."""

    BEFORE = auto()
    AFTER = auto()


class Tax(StrEnum):
    INCLUDED = auto()
    EXCLUDED = auto()


class Contract(StrEnum):
    REGULATED = auto()
    FREE = auto()
    MARKET_LINKED = auto()
    NOT_MARKET_LINKED = auto()


class Area(StrEnum):
    HOKKAIDO = auto()
    TOHOKU = auto()
    TOKYO = auto()
    CHUBU = auto()
    HOKURIKU = auto()
    KANSAI = auto()
    CHUGOKU = auto()
    SHIKOKU = auto()
    KYUSHU = auto()
    OKINAWA = auto()


class Change(IntEnum):
    NONE = 0
    OF_SOMETHING = 1
    """差: of two months only if two stand beside it."""
    OF_MONTH = 2


class Per(StrEnum):
    KWH = "kWh"
    KL = "kl"
    TONNE = "t"
    CONTRACT = "contract"
    OTHER = "other"


class Facets(Struct, frozen=True, cache_hash=True, gc=False):
    """An empty field means that the label does not say. A tuple holds all that it names, in its order."""

    measures: tuple[Measure, ...] = ()
    topic: Measure | None = None
    """The adjustment whose scheme (制度) a heading explains."""
    fuels: tuple[Fuel, ...] = ()
    symbols: tuple[str, ...] = ()
    """α, β or γ."""
    formulas: tuple[Formula, ...] = ()
    stages: tuple[Stage, ...] = ()
    change: Change = Change.NONE
    months: Period | None = None
    offsets: tuple[int, ...] = ()
    """Months from the notice's own."""
    window: Period | None = None
    during: Period | None = None
    """Months with an open end: from this one on, or up to it."""
    year: int = 0
    fiscal_year: int = 0
    day: str = ""
    """The month of a date with a day."""
    event: str = ""
    """The month in which something was revised or published."""
    items: tuple[str, ...] = ()
    contracts: tuple[Contract, ...] = ()
    is_name: bool = False
    """It names a plan or a class of customers."""
    areas: tuple[Area, ...] = ()
    homes: tuple[Area, ...] = ()
    """The areas of the utilities that it names."""
    scale: str = ""
    per: Per | None = None
    taxes: tuple[Tax, ...] = ()
    plan: str = ""
    """A retailer's own name for its plan."""
    charge: str = ""
    """The name of another charge or discount per kWh."""
    is_discount: bool = False

    @property
    def measure(self) -> Measure | None:
        return self.measures[0] if len(self.measures) == 1 else None

    @property
    def names_quantity(self) -> bool:
        return bool(self.measures or self.fuels)

    @property
    def names_time(self) -> bool:
        return bool(self.months or self.offsets or self.window or self.during)

    @property
    def has_plain_month(self) -> bool:
        return self.months is not None and self.months.is_plain

    @property
    def qualifies(self) -> bool:
        """It sets a figure apart from others of its quantity."""
        who = self.items or self.areas or self.homes or self.contracts or self.is_name
        return bool(who or self.names_time or self.stages or self.taxes or self.change)


NOTHING = Facets()
_KINDS = {
    "quantity": {"measures", "fuels"},
    "month": {"months", "offsets", "window"},
    "year": {"year", "fiscal_year"},
    "item": {"items"},
    "area": {"areas", "homes"},
    "contract": {"contracts"},
    "stage": {"stages"},
    "tax": {"taxes"},
    "change": {"change"},
}


def of(measure: Measure, formula: Formula | None = None) -> Facets:
    return Facets((measure,), formulas=(formula,) if formula else ())


def only(values: Iterable[Value]) -> Value | None:
    """The one value, if there are not none or several."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def agree(ours: object, theirs: object) -> bool:
    """They are the same, or one of them is not stated."""
    return ours == theirs or not ours or not theirs


def nearest_first(chain: Iterable[Facets]) -> Facets:
    """Each facet from the first of `chain` that states it."""
    return reduce(over, chain, NOTHING)


def over(near: Facets, far: Facets) -> Facets:
    """`NOTHING` is told by its identity, which a cache would confuse with any other empty facets."""
    if near is NOTHING or far is NOTHING:
        return far if near is NOTHING else near
    return _merged(near, far)


@lru_cache(maxsize=1 << 14)
def _merged(near: Facets, far: Facets) -> Facets:
    return Facets(*[ours or theirs for ours, theirs in zip(astuple(near), astuple(far), strict=True)])


def opposite(facets: Facets) -> Facets:
    """What a figure is, when the one in brackets beside it is `facets`."""
    stages = tuple(stage for stage in Stage if stage not in facets.stages) if len(facets.stages) == 1 else ()
    taxes = tuple(tax for tax in Tax if tax not in facets.taxes) if len(facets.taxes) == 1 else ()
    if not stages and facets.measures == (Measure.RELIEF,):
        stages = (Stage.AFTER,)
    return Facets(stages=stages, taxes=taxes)


@cached
def kinds_of(facets: Facets) -> frozenset[str]:
    """The kinds of thing that a label names. Labels of one kind are alternatives to each other."""
    return frozenset(kind for kind, names in _KINDS.items() if stated_by(facets) & names)


@cached
def stated_by(facets: Facets) -> frozenset[str]:
    """The names of its fields that are not empty."""
    return frozenset(compress(Facets.__struct_fields__, astuple(facets)))


def share_out(facets: Facets, count: int) -> list[Facets]:
    """`facets` for each of `count` amounts, if it lists that many of one thing."""
    listed = "taxes", "stages", "items", "areas", "contracts", "offsets", "fuels"
    name = only(name for name in listed if len(getattr(facets, name)) == count)
    return [replace(facets, **{name: (value,)}) for value in getattr(facets, name)] if name else []
