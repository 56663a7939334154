"""What a table's own arithmetic tells of its rows and columns. It never changes a digit."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import permutations
from operator import attrgetter

from parsers.lazy import once
from parsers.lexicon import months, units
from parsers.lexicon.facets import PRICES, Change, Facets, Measure, Stage, agree, of
from parsers.lexicon.text import facets_of
from parsers.meaning.resolver import Claim, Claims, Standing
from parsers.meaning.rules.tables.lanes import Lane
from parsers.model import Reason
from parsers.notation.dates import ordinal
from parsers.quantities import Formula

_TOTALS = (Measure.SUM, Measure.TOTAL)
_ADDED = (Measure.ISLAND, Measure.MARKET)
_OTHER_CHARGES = (Measure.FOREIGN, Measure.SURCHARGE, Measure.ENERGY, Measure.MODEL)
_who_and_when = attrgetter("items", "areas", "taxes", "months", "offsets")
_MOST_WEIGHED = 40


def _before(lane: Lane) -> list[Lane]:
    return lane.axis.lanes[max(lane.index - _MOST_WEIGHED, 0) : lane.index]


def _after(lane: Lane) -> list[Lane]:
    return lane.axis.lanes[lane.index + 1 : lane.index + 8]


def _summands(lane: Lane, said: Callable[[Lane], Facets]) -> list[Lane]:
    """The lanes that a total may add up: the last total and those since, for the same month and customers."""
    found: list[Lane] = []
    for other in reversed(_before(lane)):
        theirs = said(other)
        if not theirs.change and all(map(agree, _who_and_when(lane.said), _who_and_when(theirs))):
            found.insert(0, other)
            if theirs.measure in _TOTALS:
                break
    return found


@once
def _summed(lane: Lane) -> list[Lane]:
    return _summands(lane, lambda other: other.facets)


def _mostly(outcomes: Iterable[bool]) -> bool:
    outcomes = list(outcomes)
    return 2 * sum(outcomes) > len(outcomes)


def _adds_up(lane: Lane, parts: list[Lane]) -> bool:
    def signed(part: Lane, key: Lane) -> Decimal:
        value = part.values.get(key, Decimal(0))
        return -abs(value) if part.facets.measure is Measure.RELIEF or part.facets.is_discount else value

    return _mostly(value == sum(signed(part, key) for part in parts) for key, value in lane.values.items())


def _is_later(ours: Facets, theirs: Facets) -> bool:
    first = ours.months or ours.window
    second = theirs.months or theirs.window
    if first and second:
        return 0 < (ordinal(first.last) - ordinal(second.last)) % 12 <= 3
    return (ours.offsets or (0,)) > (theirs.offsets or (0,))


@Lane.part.rule
def short_for_a_part(lane: Lane) -> Claims:
    """燃料価格 and 市場価格 are short for their adjustments where a total adds them up."""
    if lane.printed and (match := units.SHORT_FOR_PART.match(lane.printed[0].folded)):
        for total in (other for other in _after(lane) if other.said.measure in _TOTALS):
            parts = _summands(total, lambda other: other.said)
            sums = (value == sum(part.values.get(key, 0) for part in parts) for key, value in total.values.items())
            if lane in parts and len(parts) > 1 and _mostly(sums):
                yield Claim(of(Measure[match.lastgroup or ""], Formula[match.lastgroup or ""]), lane.printed)


@Lane.role.rule
def sum_of_its_parts(lane: Lane) -> Claims:
    """A lane that adds up the prices before it is their total; of fuel and relief alone, the price after relief."""
    said = facets_of(lane.named)
    is_nameless = (lane.doubt and not lane.part.measures) or not (said.names_quantity or said.change)
    if not (is_nameless or said.measure in (*_TOTALS, Measure.UNKNOWN) or said.change is Change.OF_SOMETHING):
        return
    parts = _terms_of_a_sum(lane)
    kinds = {part.facets.charge or part.facets.measure for part in parts}
    if 1 < len(kinds) == len(parts) and not PRICES.isdisjoint(kinds) and _adds_up(lane, parts):
        is_total = said.measure is Measure.TOTAL or not kinds <= {Measure.FUEL, Measure.CHARGE, Measure.RELIEF}
        after_relief = Facets((Measure.FUEL,), formulas=(Formula.FUEL,), stages=(Stage.AFTER,))
        yield Claim(of(Measure.SUM) if is_total else after_relief, lane.printed)


def _terms_of_a_sum(lane: Lane) -> list[Lane]:
    """A price after relief stands for the fuel price and the relief."""
    parts = [o for o in _summed(lane) if (o.facets.measure in PRICES or o.facets.charge) and not o.is_in_doubt]
    if any(part.facets.stages == (Stage.AFTER,) for part in parts):
        return [p for p in parts if p.facets.stages == (Stage.AFTER,) or p.facets.measure in _ADDED or p.facets.charge]
    return parts


@Lane.role.rule
def difference_of_two_months(lane: Lane) -> Claims:
    """A lane with an unknown label that holds one month less the month before is their difference."""
    if lane.doubt and any(lane.values.values()):
        dated = [other for other in _before(lane)[-4:] if other.facets.names_time and not other.is_in_doubt]
        for later, earlier in permutations(dated, 2):
            keys = lane.values.keys() & later.values.keys() & earlier.values.keys()
            gaps = (lane.values[key] == later.values[key] - earlier.values[key] for key in keys)
            if _is_later(later.facets, earlier.facets) and _mostly(gaps):
                yield Claim(Facets(change=Change.OF_SOMETHING), lane.printed, standing=Standing.INFERRED)


@Lane.stage.rule
def subtotal_before_relief(lane: Lane) -> Claims:
    """A total that only the relief parts from the next total is before relief."""
    for later in _after(lane) if lane.facets.measure in _TOTALS else ():
        parts = _summed(later) if later.facets.measure in _TOTALS else []
        if parts[:1] == [lane] and [part.facets.measure for part in parts[1:]] == [Measure.RELIEF]:
            yield Claim(Facets(stages=(Stage.BEFORE,)), lane.printed)


@Lane.aside.rule
def sum_of_other_things(lane: Lane) -> Claims:
    """A 合計 that takes in the surcharge, a tariff's rate or something unknown is not this adjustment's total."""
    if lane.facets.measure is Measure.SUM and not lane.role.measures:
        parts = _summed(lane)
        is_headed_total = facets_of((*lane.printed[1:], *lane.entries[0].outer)).measure is Measure.TOTAL
        if any(part.facets.measure in _OTHER_CHARGES for part in parts):
            yield Claim(Reason.OTHER_CHARGE, lane.printed, standing=Standing.INFERRED)
        elif not is_headed_total and any(part.is_in_doubt or part.facets.measure is Measure.UNKNOWN for part in parts):
            yield Claim(Reason.UNKNOWN_LABEL, lane.printed, standing=Standing.INFERRED)


@Lane.aside.rule
def earlier_less_later(lane: Lane) -> Claims:
    """Under a header such as (A)-(B), where (A) is the earlier month, a difference runs the other way."""
    if lane.facets.change and (minus := months.SUBTRACTION.search("".join(t.folded for t in lane.printed))):
        lettered = {
            match[0].strip("()"): other.facets
            for other in _before(lane)
            for label in other.printed[:2]
            for match in months.LETTER.re.finditer(label.folded)
            if not other.facets.change
        }
        first, second = (lettered.get(minus[name].strip("()")) for name in ("first", "second"))
        if first and second and _is_later(second, first):
            yield Claim(Reason.REVERSED, minus, standing=Standing.INFERRED)
