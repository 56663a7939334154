"""A retailer's notice that prints its formulas, for three voltages, with the surcharge."""

from parsers.layouts.layout import Layout, Need, for_each_fuel, of_island
from parsers.quantities import (
    AVERAGE,
    BASE,
    BASE_UNIT,
    FUEL_PRICE,
    ISLAND_PRICE,
    SURCHARGE,
    TOTAL,
    VOLTAGES,
    Kind,
)

_TERMS = (*for_each_fuel(Kind.WEIGHT), AVERAGE, BASE)

LAYOUT = Layout(
    "retailer_formula",
    signs=("賦課金単価のお知らせ", "上記貿易統計価格による平均燃料価格", "供給の場合"),
    needs=(
        Need((*for_each_fuel(Kind.TRADE_PRICE), *_TERMS, SURCHARGE)),
        Need((BASE_UNIT, FUEL_PRICE), VOLTAGES),
        Need(of_island(*_TERMS), only_with="離島"),
        Need((*of_island(BASE_UNIT), ISLAND_PRICE, TOTAL), VOLTAGES, only_with="離島"),
    ),
)
