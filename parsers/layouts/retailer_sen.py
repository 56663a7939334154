"""A retailer's notice in 銭: this month against last, each fuel's contribution, and an island half."""

from parsers.layouts.layout import Layout, Need, for_each_fuel, of_island
from parsers.quantities import (
    AVERAGE,
    BASE,
    BASE_UNIT,
    FUEL_PRICE,
    ISLAND_PRICE,
    Kind,
)

_ITEMS = ("high", "extra_high")
_TERMS = (*for_each_fuel(Kind.WEIGHT), *for_each_fuel(Kind.CONTRIBUTION), AVERAGE, BASE)

LAYOUT = Layout(
    "retailer_sen",
    signs=("燃料費調整単価のお知らせ", "現行単価との差", "通関統計実績"),
    needs=(
        Need((*for_each_fuel(Kind.TRADE_PRICE), *_TERMS)),
        Need((FUEL_PRICE, FUEL_PRICE.changed(), BASE_UNIT), _ITEMS),
        Need((FUEL_PRICE,), _ITEMS, months_back=1),
        Need(of_island(*_TERMS), only_with="離島"),
        Need((ISLAND_PRICE, ISLAND_PRICE.changed(), *of_island(BASE_UNIT)), _ITEMS, only_with="離島"),
        Need((ISLAND_PRICE,), _ITEMS, months_back=1, only_with="離島"),
    ),
)
