"""Learning in which months a series gives the relief: in the state's, a month earlier, or a month later."""

from parsers.notation.dates import shift
from parsers.quantities import Formula
from pipeline.verify.folder.extracts import Point, Track
from pipeline.verify.folder.series import Learner
from pipeline.verify.ledger import voltage_of

Customers = tuple[str, str]
"""A voltage and a contract. They have one calendar in every area, with tax and without."""
_AHEAD = (0, 1, -1)
_FEWEST_MONTHS = 2
"""One month never shows a calendar, since a slip would look the same."""


def customers_of(track: Track) -> Customers:
    return voltage_of(track.item), track.contract


def calendars_of(lines: dict[Track, list[Point]], learner: Learner) -> dict[Customers, int]:
    """By how many months the relief is ahead of the state's, for those whose months show it."""
    months: dict[Customers, dict[int, set[str]]] = {}
    for track, points in lines.items():
        for point in (point for point in points if _may_tell(track, point, learner)):
            fitting = months.setdefault(customers_of(track), {ahead: set() for ahead in _AHEAD})
            for ahead in _AHEAD:
                if learner.holds_relief_of(track, point, ahead):
                    fitting[ahead].add(point.month)
    shown = {customers: _shown(fitting) for customers, fitting in months.items()}
    return {customers: ahead for customers, ahead in shown.items() if ahead is not None}


def _may_tell(track: Track, point: Point, learner: Learner) -> bool:
    """There is relief in its month, or beside it."""
    return track.formula is Formula.FUEL and any(learner.relief(track, shift(point.month, ahead)) for ahead in _AHEAD)


def _shown(fitting: dict[int, set[str]]) -> int | None:
    """The calendar that fits the most months. Another than the state's must fit two months more than that does."""
    best, second, _ = sorted(_AHEAD, key=lambda ahead: -len(fitting[ahead]))
    lead = len(fitting[best]) - (len(fitting[0]) if best else 0)
    return best if len(fitting[best]) > len(fitting[second]) and lead >= _FEWEST_MONTHS else None
