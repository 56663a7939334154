"""A retailer's notice that prints its formulas, for three voltages, with the surcharge."""

from parsers.layouts.layout import Layout, Need, for_each_fuel
from parsers.model import VOLTAGES

_TERMS = (*for_each_fuel("{}_weight"), "average_fuel_price", "base_fuel_price")

LAYOUT = Layout(
    "retailer_formula",
    signs=("賦課金単価のお知らせ", "上記貿易統計価格による平均燃料価格", "供給の場合"),
    needs=(
        Need((*for_each_fuel("{}_price"), *_TERMS, "renewable_surcharge")),
        Need(("base_unit_price", "fuel_adjustment"), VOLTAGES),
        Need(tuple(f"island_{term}" for term in _TERMS), only_with="離島"),
        Need(("island_base_unit_price", "island_adjustment", "total_adjustment"), VOLTAGES, only_with="離島"),
    ),
)
