"""Where the points of a series lie in its chart."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from parsers.notation.dates import ordinal
from pipeline.results.records import signed

WIDTH, HEIGHT = 520, 150
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 30, 12, 28
_FEWEST_POINTS = 2


class ChartPoint(NamedTuple):
    x: int
    y: int
    month: str
    net: str


class Chart(NamedTuple):
    lines: list[list[ChartPoint]]
    """A month with no price breaks the line."""
    levels: list[ChartPoint]
    """The highest point and the lowest, which get a rule and a label."""


def chart_of(nets: Mapping[str, Decimal]) -> Chart | None:
    if len(nets) < _FEWEST_POINTS:
        return None
    first, last = ordinal(min(nets)), ordinal(max(nets))
    low, high = min(nets.values()), max(nets.values())

    def point(month: str) -> ChartPoint:
        across = (ordinal(month) - first) / (last - first)
        down = float((high - nets[month]) / (high - low)) if high > low else 0.5
        x, y = _LEFT + across * (WIDTH - _LEFT - _RIGHT), _TOP + down * (HEIGHT - _TOP - _BOTTOM)
        return ChartPoint(round(x), round(y), month, signed(nets[month]))

    points = [point(month) for month in sorted(nets)]
    runs = groupby(enumerate(points), lambda pair: ordinal(pair[1].month) - pair[0])
    levels = dict.fromkeys(extreme(points, key=lambda each: each.y) for extreme in (min, max))
    return Chart([[each for _, each in run] for _, run in runs], list(levels))
