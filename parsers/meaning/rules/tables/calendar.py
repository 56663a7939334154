"""The years of a table's months, from their order."""

from itertools import groupby, pairwise
from typing import NamedTuple

from parsers.lazy import once
from parsers.lexicon.facets import Facets
from parsers.lexicon.text import facets_of
from parsers.meaning.resolver import Claim, Claims
from parsers.meaning.rules.tables.lanes import Axis, Lane
from parsers.model import Reason
from parsers.notation.dates import Period, has_year, ordinal, shift


class _Sequence(NamedTuple):
    """Three or more months in a row, as the table has them."""

    places: dict[Lane, int]
    periods: list[Period]
    step: int
    """1 if the latest comes last, −1 if it comes first."""
    printed: dict[int, str]
    """The months that have a year of their own, by place."""


def _has_one_month(lane: Lane) -> bool:
    said = lane.said
    return bool(said.months and said.months.is_single and not said.fiscal_year and not said.change)


@once
def _run(axis: Axis) -> _Sequence:
    dated = filter(_has_one_month, axis.lanes)
    run = _Sequence({}, [], 0, {})
    last_year = 0
    for place, ((period, year), group) in enumerate(groupby(dated, lambda lane: (lane.said.months, lane.said.year))):
        assert period
        run.periods.append(period)
        run.places.update(dict.fromkeys(group, place))
        if has_year(period.last):
            run.printed[place] = period.last
        elif year not in (0, last_year):
            run.printed[place] = f"{year:04d}{period.last[-3:]}"
            last_year = year
    steps = {(ordinal(b.last) - ordinal(a.last)) % 12 for a, b in pairwise(run.periods)}
    is_run = len(run.periods) > 2 and steps in ({1}, {11})
    return run._replace(step=1 if steps == {1} else -1) if is_run else _Sequence({}, [], 0, {})


@once
def _april(axis: Axis) -> int | None:
    """How many months come before an April that a run under a fiscal year goes on into."""
    run = _run(axis)
    if not run.places or run.printed or not facets_of(next(iter(run.places)).entries[0].outer).fiscal_year:
        return None
    return next((n for n, period in enumerate(run.periods[:: run.step]) if n and period.last.endswith("04")), None)


def _dated(month: str, lane: Lane, run: _Sequence) -> Claim:
    period = Period(month, month, run.periods[run.places[lane]].sense)
    return Claim(Facets(months=period), lane.printed)


@Lane.month.rule
def year_printed_once(lane: Lane) -> Claims:
    """Months in order take their year from the one before: a year is printed only where it changes."""
    run = _run(lane.axis)
    if (place := run.places.get(lane)) is not None and place not in run.printed:
        before = next((other for other in range(place, -1, -1) if other in run.printed), None)
        if before is not None:
            yield _dated(shift(run.printed[before], run.step * (place - before)), lane, run)


@Lane.month.rule
def past_the_fiscal_year(lane: Lane) -> Claims:
    """Of months that run on from March into April, the longer side is in the fiscal year named."""
    run = _run(lane.axis)
    april = _april(lane.axis)
    if april and lane in run.places:
        count = len(run.periods)
        year = facets_of(lane.entries[0].outer).fiscal_year
        place = run.places[lane] if run.step > 0 else count - 1 - run.places[lane]
        aprils_year = year + 1 if 2 * april > count else year
        month = shift(f"{aprils_year}-04", place - april)
        yield Claim(Reason.NO_MONTH, lane.printed) if 2 * april == count else _dated(month, lane, run)


def place_in_run(lane: Lane) -> tuple[int, bool]:
    """In a run with no year: how far the lane lies before the latest, and whether the run enters a new year."""
    run = _run(lane.axis)
    if lane not in run.places or run.printed or _april(lane.axis):
        return 0, False
    back = len(run.periods) - 1 - run.places[lane] if run.step > 0 else run.places[lane]
    return back, any(period.last.endswith("01") for period in run.periods[:: run.step][1:14])
