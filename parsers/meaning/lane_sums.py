"""What a table's own arithmetic tells of its rows and columns."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import permutations

from parsers.meaning.lanes import Axis, Lane
from parsers.model import Reason
from parsers.notation.dates import ordinal
from parsers.quantities import Formula
from parsers.wording import months, units
from parsers.wording.facets import NOTHING, PRICES, Change, Facets, Measure, Stage, of
from parsers.wording.text import facets_of

_TOTALS = (Measure.SUM, Measure.TOTAL)
_ADDED = (Measure.ISLAND, Measure.MARKET)
_OTHER_CHARGES = (Measure.FOREIGN, Measure.SURCHARGE, Measure.ENERGY, Measure.MODEL)
_MOST_WEIGHED = 40


def read_arithmetic(axis: Axis) -> None:
    """The table's own sums may tell what a lane is. They never change a digit."""
    for index, lane in enumerate(axis.lanes):
        facets = lane.facets
        is_nameless = lane.reason or not (facets.names_quantity or facets.change)
        if not (is_nameless or facets.measure in (*_TOTALS, Measure.UNKNOWN) or facets.change is Change.OF_SOMETHING):
            continue
        before = axis.lanes[max(index - _MOST_WEIGHED, 0) : index]
        summed = _summed(lane, before)
        if facets.measure in _TOTALS:
            _name_parts(lane, summed)
        if told := _as_sum(lane, summed) or (_as_difference(lane, before) if lane.reason else None):
            lane.say(told, instead=True)
            lane.reason = None
        elif facets.measure is Measure.SUM:
            lane.reason = lane.reason or _doubt_of_sum(lane, summed)
        if lane.facets.measure in _TOTALS and [other.facets.measure for other in summed[1:]] == [Measure.RELIEF]:
            summed[0].say(Facets(stages=(Stage.BEFORE,)) if summed[0].facets.measure in _TOTALS else NOTHING)
        if lane.facets.change and _subtracts_the_later(lane, before):
            lane.reason = Reason.REVERSED


def _name_parts(total: Lane, summed: list[Lane]) -> None:
    """燃料価格 and 市場価格 are short for their adjustments where the total adds them up."""
    short = [
        (lane, Measure[match.lastgroup or ""])
        for lane in summed
        if lane.labels and (match := units.SHORT_FOR_PART.re.match(lane.labels[0].folded))
    ]
    sums = (value == sum(lane.values.get(key, 0) for lane in summed) for key, value in total.values.items())
    for lane, measure in short if short and len(summed) > 1 and _mostly(sums) else ():
        lane.say(of(measure, Formula[measure.name]), instead=True)
        lane.reason = None


def _doubt_of_sum(lane: Lane, summed: list[Lane]) -> Reason | None:
    """A 合計 that takes in other charges is not this adjustment's total."""
    if any(other.facets.measure in _OTHER_CHARGES for other in summed):
        return Reason.OTHER_CHARGE
    is_headed_total = facets_of((*lane.labels[1:], *lane.mentions[0].outer)).measure is Measure.TOTAL
    has_unknown = any(other.reason or other.facets.measure is Measure.UNKNOWN for other in summed)
    return Reason.UNKNOWN_LABEL if has_unknown and not is_headed_total else None


def _summed(lane: Lane, before: list[Lane]) -> list[Lane]:
    """The lanes that a total may add up: the last total and those since, for the same month and customers."""
    found: list[Lane] = []
    ours = lane.facets
    for other in reversed(before):
        theirs = other.facets
        pairs = (
            (getattr(ours, name), getattr(theirs, name)) for name in ("items", "areas", "taxes", "months", "offsets")
        )
        if not theirs.change and all(a == b or not a or not b for a, b in pairs):
            found.insert(0, other)
            if theirs.measure in _TOTALS:
                break
    return found


def _as_sum(lane: Lane, summed: list[Lane]) -> Facets | None:
    parts = [other for other in summed if other.facets.measure in PRICES and not other.reason]
    if any(part.facets.stages == (Stage.AFTER,) for part in parts):
        parts = [p for p in parts if p.facets.stages == (Stage.AFTER,) or p.facets.measure in _ADDED]
    measures = {part.facets.measure for part in parts}
    if len(measures) < 2 or len(measures) < len(parts):
        return None

    def total(key: object) -> Decimal:
        signed = ((part.values.get(key, Decimal(0)), part.facets.measure is Measure.RELIEF) for part in parts)
        return sum((-abs(value) if is_relief else value for value, is_relief in signed), Decimal(0))

    if not _mostly(value == total(key) for key, value in lane.values.items()):
        return None
    if lane.facets.measure in _TOTALS or measures.intersection(_ADDED + _TOTALS):
        return of(Measure.SUM)
    return Facets((Measure.FUEL,), formulas=(Formula.FUEL,), stages=(Stage.AFTER,))


def _as_difference(lane: Lane, before: list[Lane]) -> Facets | None:
    dated = [other for other in before[-4:] if other.facets.names_time and not other.reason]
    for later, earlier in permutations(dated, 2):
        if _is_later(later.facets, earlier.facets) and any(lane.values.values()):
            keys = lane.values.keys() & later.values.keys() & earlier.values.keys()
            if _mostly(lane.values[key] == later.values[key] - earlier.values[key] for key in keys):
                return Facets(change=Change.OF_SOMETHING)
    return None


def _mostly(outcomes: Iterable[bool]) -> bool:
    outcomes = list(outcomes)
    return 2 * sum(outcomes) > len(outcomes)


def _is_later(ours: Facets, theirs: Facets) -> bool:
    first, second = ours.months or ours.window, theirs.months or theirs.window
    if first and second:
        return 0 < (ordinal(first.last) - ordinal(second.last)) % 12 <= 3
    return (ours.offsets or (0,)) > (theirs.offsets or (0,))


def _subtracts_the_later(lane: Lane, before: list[Lane]) -> bool:
    """True for a header such as (A)-(B) where (A) is the earlier month."""
    subtraction = months.SUBTRACTION.re.search("".join(label.folded for label in lane.labels))
    if not subtraction:
        return False
    lettered = {
        match[0].strip("()"): other
        for other in before
        for label in other.labels[:2]
        for match in months.LETTER.re.finditer(label.folded)
        if not other.facets.change
    }
    first, second = (lettered.get(subtraction[name].strip("()")) for name in ("first", "second"))
    return bool(first and second and _is_later(second.facets, first.facets))
