"""A notice under the government's relief (激変緩和措置), with both calculations worked out."""

from parsers.layouts.layout import Layout, Need, for_each_fuel

_TERMS = (*for_each_fuel("{}_weight"), "average_fuel_price", "base_fuel_price", "base_unit_price")

LAYOUT = Layout(
    "mitigation",
    signs=("電気料金の燃料費調整について", "激変緩和措置反映前", "燃料費調整単価の算定"),
    needs=(
        Need(("fuel_adjustment", "relief", "fuel_adjustment_after_relief")),
        Need((*for_each_fuel("{}_price"), *_TERMS)),
        Need(("island_adjustment", "total_adjustment", *(f"island_{term}" for term in _TERMS)), only_with="離島"),
    ),
)
