"""Base unit prices that follow from others: without tax, at another rate of tax, and for flat-rate items.

A tariff fixes its base unit prices without tax, to three places, and prints them with the tax put on and rounded again.
"""

from decimal import ROUND_HALF_UP, Decimal

_STEP = Decimal("0.001")
TEN_PER_CENT_SINCE = "2019-11"
_TAX = ((TEN_PER_CENT_SINCE, Decimal("1.10")), ("2014-05", Decimal("1.08")), ("", Decimal("1.05")))
"""By the first bill at each rate. The bill of the month in which a rate rose kept the old one."""

_LAMP_10W, _DEVICE_50VA, _TEMP_100VA, _POWER_1KW = map(Decimal, ("3.884", "11.601", "0.626", "6.579"))
DEEMED_KWH = {
    **{f"lamp_{watts}w": _LAMP_10W * watts / 10 for watts in (10, 20, 40, 60, 100)},
    "lamp_per_100w": 10 * _LAMP_10W,
    "lamp_per_50w": 5 * _LAMP_10W,
    "device_50va": _DEVICE_50VA,
    "device_100va": 2 * _DEVICE_50VA,
    "device_per_50va": _DEVICE_50VA,
    "device_per_100va": 2 * _DEVICE_50VA,
    "temp_lamp_50va": _TEMP_100VA / 2,
    "temp_lamp_100va": _TEMP_100VA,
    "temp_lamp_per_100va": _TEMP_100VA,
    "temp_lamp_1kva": 10 * _TEMP_100VA,
    "temp_lamp_per_1kva": 10 * _TEMP_100VA,
    "temp_power_0.5kw": _POWER_1KW / 2,
    "temp_power_per_1kw": _POWER_1KW,
    "night_power_a": Decimal(100),
    **{f"farm_power_{kw}kw": _POWER_1KW * Decimal(kw) / 2 for kw in ("0.5", "1", "2", "3", "4", "5")},
}
"""Derived: each is the ratio of an item's base unit price to the metered one in Kyushu's table of 2017."""


def tax_factor(month: str) -> Decimal:
    return next(factor for since, factor in _TAX if month >= since)


def _three_places(value: Decimal) -> Decimal:
    return value.quantize(_STEP, ROUND_HALF_UP)


def without_tax(unit: Decimal, month: str) -> Decimal:
    return _three_places(unit / tax_factor(month))


def with_tax(unit: Decimal, month: str) -> Decimal:
    return _three_places(unit * tax_factor(month))


def flat_rate(untaxed_unit: Decimal, item: str) -> Decimal:
    """Without tax, from the metered base unit price without tax."""
    return _three_places(untaxed_unit * DEEMED_KWH[item])
