"""Which quantity an amount is, given the measures that its labels name."""

from decimal import Decimal
from functools import cache

from parsers.facets import PRECEDENCE, SEVERAL, Facets
from parsers.meaning.mention import Mention, facets_of
from parsers.tokens import scan

_FUEL_LEVEL = {"average": "average_fuel_price", "base": "base_fuel_price", "cap": "cap_fuel_price"}
_UNIT_LEVEL = {
    "fuel": "fuel_adjustment",
    "charge": "fuel_adjustment",
    "relief": "relief",
    "island": "island_adjustment",
    "market": "market_adjustment",
    "total": "total_adjustment",
    "sum": "total_adjustment",
    "summed": "total_adjustment",
    "surcharge": "renewable_surcharge",
}
_STAGED = {
    ("fuel_adjustment", "after"): "fuel_adjustment_after_relief",
    ("total_adjustment", "before"): "total_adjustment_before_relief",
}
_LARGEST_UNIT_PRICE = Decimal(1000)
_LARGEST_TERM = Decimal(10)


def measure_of(mention: Mention, axes: tuple[Facets, Facets, Facets], near: Facets, size: Decimal, per: str) -> str:
    """The measure named nearest that such an amount can have; empty if none.

    `size` is the amount's magnitude in yen. It only tells a price of fuel from a price of electricity.
    """
    own, row, column = axes
    fuel = near.fuel
    stated = own.measures or row.measures + column.measures
    if (fuel or set(stated) & set(_FUEL_LEVEL)) and facets_of(mention.outer[:-1]).measures == ("foreign",):
        return ""  # the gas half of a notice has an LNG price too
    if near.stage:  # 反映前 under 激変緩和措置 is the price, not the relief
        stated = tuple(measure for measure in stated if measure != "relief")
    if fuel and not {"foreign", "bill", "model_bill"} & set(stated):
        stated += ("trade",)
    if stated:
        if any(len(_fitting(facets.measures, mention, near, size, per)) > 1 for facets in axes):
            return ""
        fitting = _fitting(stated, mention, near, size, per)
        if "trade" in fitting and fuel:
            fitting = [measure for measure in fitting if measure not in ("average", "unknown")]
        return min(fitting, key=PRECEDENCE.index, default="")
    for label in mention.labels + mention.outer:
        if (measures := scan(label).facets.measures) and not (near.stage and measures == ("relief",)):
            fitting = _fitting(measures, mention, near, size, per)
            # A table of terms or a bill always names its own figures; other sections pass theirs down.
            return fitting[0] if len(fitting) == 1 and fitting[0] not in ("bill", "weight", "contribution") else ""
    return ""


def _fitting(measures: tuple[str, ...], mention: Mention, near: Facets, size: Decimal, per: str) -> list[str]:
    return [measure for measure in measures if _fits(measure, mention, near, size, per)]


def _fits(measure: str, mention: Mention, near: Facets, size: Decimal, per: str) -> bool:
    amount = mention.amount
    if measure in _FUEL_LEVEL or measure in ("trade", "contribution"):
        small_allowed = near.change or measure == "contribution" or amount.per in ("kl", "t") or amount.number is None
        has_fuel = measure in _FUEL_LEVEL or bool(near.fuel or near.symbol)
        return (
            has_fuel
            and amount.per != "kWh"
            and amount.per != "other"
            and (size >= _LARGEST_UNIT_PRICE or small_allowed)
        )
    if measure == "weight":
        return size < _LARGEST_TERM and not amount.scale
    if measure in _UNIT_LEVEL or measure == "base_unit":
        if measure == "charge" and per != "kWh" and size == size.to_integral_value() and size:
            return False  # 燃料費調整額 in whole yen is a line of a bill
        return per in ("", "kWh", "contract") and size < _LARGEST_UNIT_PRICE * (
            1 if per == "kWh" else 10 if "." in amount.printed else 1
        )
    return measure != "model_bill" or not amount.per


def quantity_of(measure: str, fuel: str, island: bool, stage: str) -> str:
    prefix = "island_" if island else ""
    if measure in _UNIT_LEVEL:
        return "" if stage == SEVERAL else _STAGED.get((_UNIT_LEVEL[measure], stage), _UNIT_LEVEL[measure])
    if measure == "base_unit":
        return f"{prefix}base_unit_price"
    if measure in _FUEL_LEVEL:
        # A fuel's price under the heading 基準燃料価格 is the one behind the base, not this month's.
        return (
            f"{prefix}base_{fuel}_price"
            if fuel and measure == "base"
            else ""
            if fuel
            else prefix + _FUEL_LEVEL[measure]
        )
    if measure in ("trade", "weight", "contribution") and fuel and fuel != SEVERAL:
        return f"{fuel}_price" if measure == "trade" else f"{prefix}{fuel}_{measure}"
    return "bill_model" if measure == "model_bill" else ""


@cache
def unit_of(quantity: str, item: str) -> str:
    name = quantity.removesuffix("_change")
    if name.endswith("_weight"):
        return ""
    if name.startswith("bill_"):
        return "kWh" if name.endswith(("_kwh", "_usage")) else "JPY/kWh" if name.endswith("_rate") else "JPY"
    if name.endswith(("lng_price", "coal_price")):
        return "JPY/t"
    if name.endswith(("crude_price", "fuel_price", "_contribution", "_gap", "_average")):
        return "JPY/kl"
    return "JPY/kWh" if item in ("", "low", "high", "extra_high") else "JPY"
