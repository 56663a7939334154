"""The known layouts. A notice that none of them claims is `generic`: read the same way, with no needs."""

from parsers.layouts import kyushu_low_voltage, mitigation, remote_island, retailer_formula, retailer_sen
from parsers.layouts.layout import Layout

GENERIC = Layout("generic")
LAYOUTS = tuple(
    module.LAYOUT for module in (kyushu_low_voltage, remote_island, mitigation, retailer_formula, retailer_sen)
)


def claims(text: str) -> list[tuple[Layout, list[str]]]:
    """Every layout that recognises the folded text, with its evidence."""
    return [(layout, evidence) for layout in LAYOUTS if (evidence := layout.evidence(text))]
