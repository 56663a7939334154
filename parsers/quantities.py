"""What a figure can be: each quantity with its CSV name, unit, shape and check."""

from decimal import Decimal
from enum import StrEnum, auto
from functools import cache
from typing import NamedTuple

from msgspec import Struct


class Formula(StrEnum):
    """Each adjustment is (average − base) × base unit price, on an average of its own."""

    FUEL = auto()
    ISLAND = auto()
    MARKET = auto()


class Fuel(StrEnum):
    CRUDE = auto()
    LNG = auto()
    COAL = auto()


class Voltage(StrEnum):
    LOW = auto()
    HIGH = auto()
    EXTRA_HIGH = auto()


VOLTAGES = tuple(Voltage)
METERED = ("", *VOLTAGES)
"""The items that are priced per kWh. All others are priced per contract, lamp or device."""
MINIMUM_BLOCK = "minimum_block"


class Kind(StrEnum):
    TRADE_PRICE = auto()
    BASE_TRADE_PRICE = auto()
    WEIGHT = auto()
    CONTRIBUTION = auto()
    AVERAGE = auto()
    BASE = auto()
    CAP = auto()
    """In the market formula: the upper edge of a base that is a band."""
    BASE_UNIT = auto()
    GAP = auto()
    UNROUNDED_AVERAGE = auto()
    UNROUNDED_PRICE = auto()
    PRICE = auto()
    RELIEF = auto()
    AFTER_RELIEF = auto()
    TOTAL_BEFORE_RELIEF = auto()
    TOTAL = auto()
    SURCHARGE = auto()
    OTHER_CHARGE = auto()
    BILL_AMOUNT = auto()
    BILL_RATE = auto()
    BILL_KWH = auto()


class BillLine(StrEnum):
    USAGE = auto()
    BASIC_CHARGE = auto()
    TIER1 = auto()
    TIER2 = auto()
    TIER3 = auto()
    ENERGY_CHARGE = auto()
    FUEL = auto()
    ISLAND = auto()
    ADJUSTMENTS = auto()
    RELIEF = auto()
    DISCOUNT = auto()
    SUBTOTAL = auto()
    SURCHARGE = auto()
    TOTAL = auto()
    LINE = auto()
    """A `rate × kWh` line with no label."""
    MODEL = auto()
    """A model household's whole bill."""


class CheckCode(StrEnum):
    """The checks of a figure. Each draws only on figures that earlier ones check."""

    TRADE_PRICE = auto()
    TERMS = auto()
    RELIEF = auto()
    SURCHARGE = auto()
    CONTRIBUTION = auto()
    AVERAGE = auto()
    STEP = auto()
    UNIT_PRICE = auto()
    MARKET = auto()
    FLAT_RATE = auto()
    AFTER_RELIEF = auto()
    TOTAL = auto()
    CHANGE = auto()
    BILL = auto()


class Shape(NamedTuple):
    """How a quantity looks when it is right: its size in yen, its decimal places, and its first month."""

    least: int | Decimal
    most: int
    places: int
    since: str = ""

    def fits(self, value: Decimal) -> bool:
        return self.least <= abs(value) < self.most and -int(value.as_tuple().exponent) <= self.places


class _Traits(NamedTuple):
    name: str
    unit: str
    shape: Shape
    check: CheckCode | None


PER_KWH, PER_KL, PER_TONNE, YEN = "JPY/kWh", "JPY/kl", "JPY/t", "JPY"
RELIEF_SINCE = "2023-01"
"""The first month of use with government relief, which some issuers name as the bill's."""

_OF_FUEL = Shape(2_000, 500_000, 0)
_STEP = Shape(0, 500_000, 6)
_PRICE = Shape(0, 70, 2)
_BILL = Shape(0, 10**9, 2)
_TRAITS = {
    Kind.TRADE_PRICE: _Traits("{fuel}_price", PER_KL, _OF_FUEL, CheckCode.TRADE_PRICE),
    Kind.BASE_TRADE_PRICE: _Traits("{island}base_{fuel}_price", PER_KL, _OF_FUEL, None),
    Kind.WEIGHT: _Traits("{island}{fuel}_weight", "", Shape(0, 2, 4), CheckCode.TERMS),
    Kind.CONTRIBUTION: _Traits("{island}{fuel}_contribution", PER_KL, _STEP, CheckCode.CONTRIBUTION),
    Kind.AVERAGE: _Traits("{island}average_fuel_price", PER_KL, _OF_FUEL, CheckCode.AVERAGE),
    Kind.BASE: _Traits("{island}base_fuel_price", PER_KL, _OF_FUEL, CheckCode.TERMS),
    Kind.CAP: _Traits("{island}cap_fuel_price", PER_KL, _OF_FUEL, CheckCode.TERMS),
    Kind.BASE_UNIT: _Traits("{island}base_unit_price", PER_KWH, Shape(0, 1, 4), CheckCode.TERMS),
    Kind.GAP: _Traits("{island}fuel_price_gap", PER_KL, _STEP, CheckCode.STEP),
    Kind.UNROUNDED_AVERAGE: _Traits("{island}unrounded_average", PER_KL, _STEP, CheckCode.STEP),
    Kind.UNROUNDED_PRICE: _Traits("{island}unrounded_adjustment", PER_KWH, _STEP, CheckCode.STEP),
    Kind.PRICE: _Traits("{formula}_adjustment", PER_KWH, _PRICE, CheckCode.UNIT_PRICE),
    Kind.RELIEF: _Traits("relief", PER_KWH, Shape(0, 15, 2, RELIEF_SINCE), CheckCode.RELIEF),
    Kind.AFTER_RELIEF: _Traits("fuel_adjustment_after_relief", PER_KWH, _PRICE, CheckCode.AFTER_RELIEF),
    Kind.TOTAL_BEFORE_RELIEF: _Traits("total_adjustment_before_relief", PER_KWH, _PRICE, CheckCode.TOTAL),
    Kind.TOTAL: _Traits("total_adjustment", PER_KWH, _PRICE, CheckCode.TOTAL),
    Kind.SURCHARGE: _Traits("renewable_surcharge", PER_KWH, Shape(0, 10, 2, "2012-07"), CheckCode.SURCHARGE),
    Kind.OTHER_CHARGE: _Traits("other_charge", PER_KWH, Shape(0, 70, 4), None),
    Kind.BILL_AMOUNT: _Traits("bill_{line}", YEN, _BILL, CheckCode.BILL),
    Kind.BILL_RATE: _Traits("bill_{line}_rate", PER_KWH, _PRICE, CheckCode.BILL),
    Kind.BILL_KWH: _Traits("bill_{line}_kwh", "kWh", _BILL, CheckCode.BILL),
}
_OF_POWER = Shape(1, 300, 2)
_MARKET_TRAITS = {
    Kind.AVERAGE: _Traits("average_market_price", PER_KWH, _OF_POWER, CheckCode.AVERAGE),
    Kind.BASE: _Traits("base_market_price", PER_KWH, _OF_POWER, CheckCode.TERMS),
    Kind.CAP: _Traits("base_market_price", PER_KWH, _OF_POWER, CheckCode.TERMS),
    Kind.BASE_UNIT: _Traits("market_coefficient", "", Shape(0, 2, 5), CheckCode.TERMS),
    Kind.PRICE: _TRAITS[Kind.PRICE]._replace(check=CheckCode.MARKET),
}

TERM_KINDS = frozenset({Kind.WEIGHT, Kind.BASE, Kind.CAP, Kind.BASE_UNIT, Kind.BASE_TRADE_PRICE})
"""What a tariff fixes, and so does not change with the month."""
WINDOW_KINDS = frozenset({Kind.TRADE_PRICE, Kind.AVERAGE, Kind.CONTRIBUTION, Kind.UNROUNDED_AVERAGE})
"""What a window of trade statistics gives."""
NATIONAL_KINDS = frozenset({Kind.TRADE_PRICE, Kind.SURCHARGE})
"""What is the same in every area and for every contract."""
PRICE_KINDS = frozenset({Kind.PRICE, Kind.RELIEF, Kind.AFTER_RELIEF, Kind.TOTAL_BEFORE_RELIEF, Kind.TOTAL})
"""The columns of `unit_prices.csv`, but for the surcharge."""
_PER_ITEM = PRICE_KINDS | {Kind.BASE_UNIT, Kind.UNROUNDED_PRICE, Kind.OTHER_CHARGE}


class Quantity(Struct, frozen=True, array_like=True, omit_defaults=True, cache_hash=True, gc=False):
    kind: Kind
    formula: Formula = Formula.FUEL
    fuel: Fuel | None = None
    is_change: bool = False
    """The difference from the month before."""
    line: BillLine | None = None
    label: str = ""
    """The name of another charge."""

    @property
    def name(self) -> str:
        """As the CSV files have it."""
        return _traits(self).name

    @property
    def shape(self) -> Shape:
        """Per kWh, where it can also be per contract."""
        return _traits(self).shape

    @property
    def check(self) -> CheckCode | None:
        return _traits(self).check

    @property
    def is_price(self) -> bool:
        return self.kind in PRICE_KINDS and not self.is_change

    @property
    def is_per_item(self) -> bool:
        return self.kind in _PER_ITEM

    def unit(self, item: str = "") -> str:
        unit = _traits(self).unit
        return YEN if unit == PER_KWH and item not in METERED and not self.line else unit

    def changed(self, is_change: bool = True) -> "Quantity":
        return Quantity(self.kind, self.formula, self.fuel, is_change, self.line, self.label)


@cache
def _traits(quantity: Quantity) -> _Traits:
    traits = (quantity.formula is Formula.MARKET and _MARKET_TRAITS.get(quantity.kind)) or _TRAITS[quantity.kind]
    island = "island_" if quantity.formula is Formula.ISLAND else ""
    name = traits.name.format(island=island, formula=quantity.formula, fuel=quantity.fuel, line=quantity.line)
    if quantity.kind in (Kind.TRADE_PRICE, Kind.BASE_TRADE_PRICE) and quantity.fuel is not Fuel.CRUDE:
        traits = traits._replace(unit=PER_TONNE)
    if quantity.line is BillLine.USAGE:
        name = name.removesuffix("_kwh")
    if quantity.is_change:
        return _Traits(f"{name}_change", traits.unit, traits.shape._replace(least=0), CheckCode.CHANGE)
    return traits._replace(name=name)


FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE = (Quantity(Kind.PRICE, formula) for formula in Formula)
RELIEF, AFTER_RELIEF, SURCHARGE = Quantity(Kind.RELIEF), Quantity(Kind.AFTER_RELIEF), Quantity(Kind.SURCHARGE)
TOTAL, TOTAL_BEFORE_RELIEF = Quantity(Kind.TOTAL), Quantity(Kind.TOTAL_BEFORE_RELIEF)
AVERAGE, BASE, CAP, BASE_UNIT = (Quantity(kind) for kind in (Kind.AVERAGE, Kind.BASE, Kind.CAP, Kind.BASE_UNIT))
TRADE_PRICES = {fuel: Quantity(Kind.TRADE_PRICE, fuel=fuel) for fuel in Fuel}


def bill(line: BillLine, kind: Kind = Kind.BILL_AMOUNT) -> Quantity:
    return Quantity(kind, line=line)
