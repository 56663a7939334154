"""Kyushu Electric's low-voltage notice: two months side by side, the flat-rate rows, a bill example."""

from parsers.layouts.layout import Layout, Need, for_each_fuel

ITEMS = (
    "low",
    *(f"lamp_{size}" for size in ("10w", "20w", "40w", "60w", "100w", "per_100w")),
    *(f"device_{size}" for size in ("50va", "100va", "per_50va")),
    *(f"temp_lamp_{size}" for size in ("50va", "100va", "per_100va", "1kva", "per_1kva")),
    *(f"temp_power_{size}" for size in ("0.5kw", "per_1kw")),
    "night_power_a",
    *(f"farm_power_{size}kw" for size in (0.5, 1, 2, 3, 4, 5)),
)
_FUEL_PRICES = (*for_each_fuel("{}_price"), "average_fuel_price")

LAYOUT = Layout(
    "kyushu_low_voltage",
    signs=("燃料費調整単価のお知らせ", "算定諸元", "基準となる平均燃料価格", "農事用電力B"),
    counter_signs=("離島供給約款",),
    needs=(
        Need(("fuel_adjustment", "fuel_adjustment_change"), ITEMS),
        Need(("fuel_adjustment",), ITEMS, months_back=1),
        Need((*_FUEL_PRICES, *(f"{price}_change" for price in _FUEL_PRICES), "base_fuel_price")),
        Need(_FUEL_PRICES, months_back=1),
        Need((*for_each_fuel("{}_weight"), "base_unit_price", "bill_total")),
    ),
    item="low",
    contract="regulated",
)
