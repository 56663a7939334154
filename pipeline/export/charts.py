"""Unit prices over time: one SVG chart for each issuer and area."""

from typing import Any, NamedTuple
from xml.etree.ElementTree import tostring

import leather

from parsers.notation.dates import ordinal, shift
from parsers.quantities import VOLTAGES
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.review.prices import Price, item_of

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444", "#8C6D31")
_MOST_CHARTS = 24
_FEWEST_POINTS = 3

leather.theme.margin = 0.015

Points = dict[int, float]


class Chart(NamedTuple):
    issuer: str
    title: str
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


def charts(prices: list[Price], say: Messages) -> list[Chart]:
    """Only what can be billed is drawn. The issuers with the latest prices come first."""
    found: dict[tuple[str, str], dict[str, Points]] = {}
    last: dict[tuple[str, str], Account] = {}
    for price in prices:
        account, key = price.account, (price.account.series.publisher, price.account.series.area)
        if price.net is not None and account.series.item in ("", *VOLTAGES):
            found.setdefault(key, {}).setdefault(item_of(account, say), {})[ordinal(account.month)] = float(price.net)
            last[key] = account
    drawn = [key for key, series in found.items() if any(len(points) >= _FEWEST_POINTS for points in series.values())]
    drawn.sort(key=lambda key: last[key].month, reverse=True)
    return [_chart(last[key], found[key], say) for key in drawn[:_MOST_CHARTS]]


def _chart(account: Account, series: dict[str, Points], say: Messages) -> Chart:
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
    for colour, (name, points) in zip(_COLOURS, drawn, strict=False):
        line = [(month, points.get(month)) for month in range(min(points), max(points) + 1)]
        chart.add_series(leather.Series(line), _without_legend(leather.Line(colour, width=2)))
        chart.add_series(leather.Series(sorted(points.items())), _without_legend(leather.Dots(colour, radius=3.5)))
        legend.append((colour, name))
    title = " · ".join(filter(None, (account.issuer or account.source.file, say.name(account.series.area))))
    return Chart(account.issuer, title, _svg(chart), legend, len(series) - len(drawn))


def _without_legend(shape: Any) -> Any:
    """The library's legend misjudges the width of Japanese, so the page draws its own."""
    shape.legend_to_svg = lambda *_: []
    return shape


def _svg(chart: Any) -> str:
    group = tostring(chart.to_svg_group(900, 240), encoding="unicode")
    return f'<svg viewBox="-20 -10 960 260" role="img">{group}</svg>'
