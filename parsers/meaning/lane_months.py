"""The years of a table's months, from their order."""

from itertools import groupby, pairwise

from parsers.meaning.lanes import Axis, Lane
from parsers.model import Reason
from parsers.notation.dates import Period, has_year, ordinal, shift
from parsers.wording.facets import Facets
from parsers.wording.text import facets_of


def date_by_order(axis: Axis) -> None:
    """Months in order take their year from the one before: a year is printed only where it changes."""
    dated = [
        lane
        for lane in axis.lanes
        if (period := lane.facets.months)
        and period.length == 1
        and not lane.facets.fiscal_year
        and not lane.facets.change
    ]
    groups = [list(lanes) for _, lanes in groupby(dated, lambda lane: (lane.facets.months, lane.facets.year))]
    periods = [period for group in groups if (period := group[0].facets.months)]
    steps = {(ordinal(b.last) - ordinal(a.last)) % 12 for a, b in pairwise(periods)}
    if len(groups) < 3 or steps not in ({1}, {11}):
        return
    step, month, year = 1 if steps == {1} else -1, "", 0
    has_any_year = any(
        group[0].facets.year or has_year(period.last) for group, period in zip(groups, periods, strict=True)
    )
    fiscal_year = facets_of(dated[0].mentions[0].outer).fiscal_year
    if fiscal_year and not has_any_year and any(period.last.endswith("04") for period in periods[::step][1:]):
        _date_past_fiscal_year(groups[::step], periods[::step], fiscal_year)
        return
    for index, (group, period) in enumerate(zip(groups, periods, strict=True)):
        if has_year(period.last):
            month = period.last
        elif group[0].facets.year not in (0, year):
            year = group[0].facets.year
            month = f"{year:04d}{period.last[-3:]}"
        elif month:
            month = shift(month, step)
            for lane in group:
                lane.say(Facets(months=Period(month, month, period.sense)))
        elif not has_any_year:
            for lane in group:
                lane.back = len(groups) - 1 - index if step > 0 else index
                lane.crosses_year = any(p.last.endswith("01") for p in periods[::step][1:])


def _date_past_fiscal_year(groups: list[list[Lane]], periods: list[Period], year: int) -> None:
    """Of months that run on from March into April, the longer side is in the fiscal year named."""
    april = next(index for index, period in enumerate(periods) if index and period.last.endswith("04"))
    for index, (group, period) in enumerate(zip(groups, periods, strict=True)):
        month = shift(f"{year + (2 * april > len(groups))}-04", index - april)
        for lane in group:
            lane.say(Facets(months=Period(month, month, period.sense)))
            lane.reason = lane.reason or (Reason.NO_MONTH if 2 * april == len(groups) else None)
