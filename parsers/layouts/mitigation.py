"""A notice under the government's relief (激変緩和措置), with both calculations worked out."""

from parsers.layouts.layout import Layout, Need, for_each_fuel, of_island
from parsers.quantities import (
    AFTER_RELIEF,
    AVERAGE,
    BASE,
    BASE_UNIT,
    FUEL_PRICE,
    ISLAND_PRICE,
    RELIEF,
    TOTAL,
    Kind,
)

_TERMS = (*for_each_fuel(Kind.WEIGHT), AVERAGE, BASE, BASE_UNIT)

LAYOUT = Layout(
    "mitigation",
    signs=("電気料金の燃料費調整について", "激変緩和措置反映前", "燃料費調整単価の算定"),
    needs=(
        Need((FUEL_PRICE, RELIEF, AFTER_RELIEF)),
        Need((*for_each_fuel(Kind.TRADE_PRICE), *_TERMS)),
        Need((ISLAND_PRICE, TOTAL, *of_island(*_TERMS)), only_with="離島"),
    ),
)
