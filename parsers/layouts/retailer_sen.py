"""A retailer's notice in 銭: this month against last, each fuel's contribution, and an island half."""

from parsers.layouts.layout import Layout, Need, for_each_fuel

_ITEMS = ("high", "extra_high")
_TERMS = (*for_each_fuel("{}_weight"), *for_each_fuel("{}_contribution"), "average_fuel_price", "base_fuel_price")

LAYOUT = Layout(
    "retailer_sen",
    signs=("燃料費調整単価のお知らせ", "現行単価との差", "通関統計実績"),
    needs=(
        Need((*for_each_fuel("{}_price"), *_TERMS)),
        Need(("fuel_adjustment", "fuel_adjustment_change", "base_unit_price"), _ITEMS),
        Need(("fuel_adjustment",), _ITEMS, months_back=1),
        Need(tuple(f"island_{term}" for term in _TERMS), only_with="離島"),
        Need(("island_adjustment", "island_adjustment_change", "island_base_unit_price"), _ITEMS, only_with="離島"),
        Need(("island_adjustment",), _ITEMS, months_back=1, only_with="離島"),
    ),
)
