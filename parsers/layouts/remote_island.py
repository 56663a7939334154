"""The notice for remote-island supply (離島供給約款): the low-voltage notice, with its cap printed."""

from parsers.layouts import kyushu_low_voltage
from parsers.layouts.layout import Layout, Need
from parsers.quantities import CAP

LAYOUT = Layout(
    "remote_island",
    signs=("燃料費調整単価のお知らせ", "離島供給約款", "基準となる平均燃料価格"),
    needs=(*kyushu_low_voltage.LAYOUT.needs, Need((CAP,))),
    item="low",
)
