"""Unit prices over time: one SVG chart for each area."""

from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple
from xml.etree.ElementTree import tostring

import leather

from parsers.notation.dates import ordinal, shift
from parsers.quantities import VOLTAGES
from pipeline.messages import Messages
from pipeline.results.records import UnitPrice

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444", "#8C6D31")
_SHOWN = (
    "fuel_before_relief",
    "fuel_after_relief",
    "fuel_relief_unknown",
    "total",
    "total_before_relief",
    "total_relief_unknown",
)
"""A row is drawn by the first of these that it has; each makes a series of its own."""
_shown = attrgetter(*_SHOWN)

leather.theme.margin = 0.015

Points = dict[int, float]


class Chart(NamedTuple):
    area: str
    svg: str
    """Holds only numbers and months: no text from a notice."""
    legend: list[tuple[str, str]]
    left_out: int


class _Scale(leather.Scale):  # type: ignore[misc]
    """The library's own searches for round ticks, which takes longer than the drawing. Ours are given."""

    def __init__(self, low: float, high: float) -> None:
        self._low, self._high = low, high

    def contains(self, value: float) -> bool:
        return self._low <= value <= self._high

    def project(self, value: float, start: float, end: float) -> float:
        return round(float(start) + float(end - start) * (value - self._low) / (self._high - self._low), 1)


def charts(prices: list[UnitPrice], say: Messages) -> list[Chart]:
    """A price with a discrepancy is not drawn."""
    areas: dict[str, dict[tuple[str, ...], Points]] = {}
    for row in prices:
        if row.item in ("", *VOLTAGES) and row.status != "discrepancy":
            column = next(compress(_SHOWN, _shown(row)), None)
            if column:
                key = (
                    row.issuer,
                    row.item,
                    row.contract,
                    column,
                    row.terms.partition("/")[0],
                    row.tax.replace("included", ""),
                )
                areas.setdefault(row.area, {}).setdefault(key, {})[ordinal(row.month)] = float(getattr(row, column))
    return [_chart(area, series, say) for area, series in sorted(areas.items(), key=lambda entry: -len(entry[1]))]


def _chart(area: str, series: dict[tuple[str, ...], Points], say: Messages) -> Chart:
    drawn = sorted(series.items(), key=lambda entry: -len(entry[1]))[: len(_COLOURS)]
    months = [month for _, points in drawn for month in points]
    first, last = min(months) - 1, max(months) + 1
    values = [0.0, *(value for _, points in drawn for value in points.values())]
    margin = 0.08 * (max(values) - min(values)) or 1
    chart = leather.Chart()
    chart.set_x_scale(_Scale(first, last))
    chart.set_y_scale(_Scale(min(values) - margin, max(values) + margin))
    chart.add_x_axis(range(first, last + 1, (last - first) // 8 + 1), lambda month, *_: shift("0000-01", month))
    step = next((s for s in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50) if (max(values) - min(values)) / s <= 6), 200)
    ticks = range(-int((margin - min(values)) // step), int((max(values) + margin) // step) + 1)
    chart.add_y_axis([tick * step for tick in ticks], lambda value, *_: f"{value:.1f}")
    legend = []
    for colour, ((issuer, item, contract, column, base, tax), points) in zip(_COLOURS, drawn, strict=False):
        if issuer:  # notices that print no issuer may be anyone's, so no line joins them
            line = [(month, points.get(month)) for month in range(min(points), max(points) + 1)]
            chart.add_series(leather.Series(line), _without_legend(leather.Line(colour, width=2)))
        chart.add_series(leather.Series(sorted(points.items())), _without_legend(leather.Dots(colour, radius=3.5)))
        names = (
            issuer or say("no_issuer"),
            say.name(item),
            say.name(contract),
            say(f"column_{column}"),
            base and say("page_base", base=base),
            say.name(tax),
        )
        legend.append((colour, " · ".join(filter(None, names))))
    return Chart(say.name(area) or say("no_area"), _svg(chart), legend, len(series) - len(drawn))


def _without_legend(shape: Any) -> Any:
    """The library's legend misjudges the width of Japanese, so the page draws its own."""
    shape.legend_to_svg = lambda *_: []
    return shape


def _svg(chart: Any) -> str:
    group = tostring(chart.to_svg_group(960, 340), encoding="unicode")
    return f'<svg viewBox="0 0 960 340" role="img">{group}</svg>'
