"""Kyushu Electric's low-voltage notice: two months side by side, the flat-rate rows, a bill example."""

from parsers.layouts.layout import Layout, Need, for_each_fuel
from parsers.quantities import AVERAGE, BASE, BASE_UNIT, FUEL_PRICE, BillLine, Kind, bill

ITEMS = (
    "low",
    *(f"lamp_{size}" for size in ("10w", "20w", "40w", "60w", "100w", "per_100w")),
    *(f"device_{size}" for size in ("50va", "100va", "per_50va")),
    *(f"temp_lamp_{size}" for size in ("50va", "100va", "per_100va", "1kva", "per_1kva")),
    *(f"temp_power_{size}" for size in ("0.5kw", "per_1kw")),
    "night_power_a",
    *(f"farm_power_{size}kw" for size in (0.5, 1, 2, 3, 4, 5)),
)
_FUEL_PRICES = (*for_each_fuel(Kind.TRADE_PRICE), AVERAGE)

LAYOUT = Layout(
    "kyushu_low_voltage",
    signs=("燃料費調整単価のお知らせ", "算定諸元", "基準となる平均燃料価格", "農事用電力B"),
    counter_signs=("離島供給約款",),
    needs=(
        Need((FUEL_PRICE, FUEL_PRICE.changed()), ITEMS),
        Need((FUEL_PRICE,), ITEMS, months_back=1),
        Need((*_FUEL_PRICES, *(price.changed() for price in _FUEL_PRICES), BASE)),
        Need(_FUEL_PRICES, months_back=1),
        Need((*for_each_fuel(Kind.WEIGHT), BASE_UNIT, bill(BillLine.TOTAL))),
    ),
    item="low",
    contract="regulated",
)
