"""The role of each row and column of a table, judged beside its siblings. Rows and columns are treated alike."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby, pairwise, permutations

from msgspec.structs import replace

from parsers.meaning.grid import Chain, kinds_of
from parsers.meaning.items import flat_rate_item
from parsers.meaning.mention import Mention
from parsers.model import Reason
from parsers.notation.dates import Period, Sense, has_year, ordinal, shift
from parsers.quantities import MINIMUM_BLOCK, BillLine, Formula, Voltage
from parsers.wording import customers, grammar, months, places, units
from parsers.wording.facets import ADJUSTMENTS, NOT_OURS, NOTHING, PRICES, Change, Facets, Measure, Stage, of, over
from parsers.wording.text import Labels, Text, facets_of

_TOTALS = (Measure.SUM, Measure.TOTAL)
_ADDED = (Measure.ISLAND, Measure.MARKET)
_OTHER_CHARGES = (Measure.FOREIGN, Measure.SURCHARGE, Measure.ENERGY, Measure.MODEL)
_NAMED_BY = frozenset({"quantity", "month", "item", "area", "stage", "tax"})
"""Among labels of these kinds, an unknown word may be one more of the kind, and so is no mere name."""
_MOST_WEIGHED = 40


@dataclass(slots=True, eq=False)
class Lane:
    """A row or a column of figures."""

    chain: Chain
    labels: Labels
    mentions: list[Mention] = field(default_factory=list)
    values: dict[object, Decimal] = field(default_factory=dict)
    """Its figures outside brackets, by the lane that crosses it there."""
    reason: Reason | None = None
    unknown: str = ""
    is_shared: bool = False
    """It holds one figure for several rows."""
    back: int = 0
    crosses_year: bool = False

    @property
    def facets(self) -> Facets:
        return facets_of(self.labels)

    def say(self, facets: Facets, instead: bool = False) -> None:
        """Add to what its nearest label says; with `instead`, in place of the quantity that it names."""
        nearest = self.labels[0] if self.labels else self.mentions[0].piece.said.part("")
        kept = replace(nearest.facets, measures=(), change=Change.NONE) if instead else nearest.facets
        self.labels = (nearest.saying(over(facets, kept)), *self.labels[1:])


@dataclass(slots=True)
class Axis:
    lanes: list[Lane]
    level: Callable[[range, range], range]
    """Of a label's rows and columns, the ones that its siblings share."""
    heads: Labels
    """What stands over its labels."""

    @property
    def names_quantity(self) -> bool:
        return any(lane.facets.names_quantity for lane in self.lanes)


def judge(rows: Axis, columns: Axis) -> None:
    for axis, other in ((rows, columns), (columns, rows)):
        _doubt_unknown(axis, other)
        _date_by_order(axis)
        _read_arithmetic(axis)
        _set_aside(axis)
        _doubt_triangles(axis)


def _doubt_unknown(axis: Axis, other: Axis) -> None:
    """An unknown or blank label is not one more of whatever its siblings are."""
    boxes = list(dict.fromkeys(box for lane in axis.lanes for box in lane.chain))
    kinds: dict[int, frozenset[str]] = {}
    for box in boxes:
        start = axis.level(box.rows, box.columns).start
        kinds[start] = kinds.get(start, frozenset()) | kinds_of(box.text.facets)
    holds_names = any(customers.HEADS_NAMES.re.search(head.folded) for head in axis.heads)
    all_unknown = len({lane.labels for lane in axis.lanes}) > 1 and not any(kinds.values())
    names_prices = any(lane.facets.measure in ADJUSTMENTS for lane in axis.lanes)
    for lane in axis.lanes:
        stated = kinds_of(lane.facets) | ({"item"} if flat_rate_item(lane.labels) else set())
        stated |= {"month"} if "change" in stated else set()
        if lane.facets.measure in NOT_OURS or lane.facets.during:
            continue
        if (
            not lane.chain
            and not lane.is_shared
            and len(axis.lanes) > 1
            and any(kind & _NAMED_BY for kind in kinds.values())
        ) or (names_prices and not stated and lane.facets.is_name and not other.names_quantity):
            lane.reason = Reason.NO_LABEL
        if "quantity" in stated and lane.facets.measure not in PRICES:
            stated |= {"item", "area", "stage", "tax"}  # a row of the average among rows of voltages
        for box in lane.chain:
            text = box.text
            if not _is_unknown(text):
                continue
            wanted = (kinds[axis.level(box.rows, box.columns).start] & _NAMED_BY) - stated
            is_name = holds_names and not wanted - {"item"}
            is_vouched = stated or lane.facets.is_name or all_unknown or other.names_quantity
            if not is_name and (wanted or not is_vouched):
                lane.reason, lane.unknown = Reason.UNKNOWN_LABEL, text.printed


def _is_unknown(text: Text) -> bool:
    facets = text.facets
    return (
        bool(text.rest.strip("ABCDEFGHabcdefgh"))
        and not (grammar.GLUE.re.fullmatch(text.rest) and not text.rest.isascii())
        and not (kinds_of(facets) or facets.is_name or facets.during or facets.per)
    )


def _date_by_order(axis: Axis) -> None:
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


def _read_arithmetic(axis: Axis) -> None:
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


def _set_aside(axis: Axis) -> None:
    """Lanes whose siblings show what they are."""
    lanes = axis.lanes
    has_block = any(MINIMUM_BLOCK in lane.facets.items for lane in lanes)
    is_bill = any(
        grammar.BILL_LINES[BillLine.BASIC_CHARGE].re.search(label.folded)
        for lane in lanes
        for label in lane.labels
        if label.facets.measures
    )
    windows = [lane.facets.window for lane in lanes if lane.facets.window]
    ours = [lane for lane in lanes if any(places.OURSELVES.re.search(label.folded) for label in lane.labels)]
    for lane in lanes:
        facets = lane.facets
        if ours and lane not in ours and any(_is_rival(label) for label in lane.labels):
            lane.reason = Reason.FOR_COMPARISON
        elif facets.measure is Measure.ENERGY and has_block and not is_bill:
            lane.labels = tuple(
                t.saying(Facets(items=(Voltage.LOW,))) if t.facets.measure is Measure.ENERGY else t for t in lane.labels
            )
        elif is_bill and not any("単価" in label.folded for label in lane.labels):
            lane.reason = Reason.BILL
        elif windows and facets.months and facets.months.sense is Sense.CALENDAR and not _is_fed(facets):
            lane.reason = Reason.FOR_COMPARISON  # one month's statistics, beside the three months' average
        elif reason := lane.labels and _reason_in(lane.labels[0].folded):
            lane.reason = reason
        elif any(grammar.MINUS_IN_WORDS.re.search(label.folded) for label in lane.labels) and all(
            v >= 0 for v in lane.values.values()
        ):
            _give_minus(lane)


def _doubt_triangles(axis: Axis) -> None:
    """Among differences with ▼, a ▲ may point up and be no minus."""
    for lane in (lane for lane in axis.lanes if lane.facets.change):
        if any(mention.amount.sign in ("▼", "▽") for mention in lane.mentions):
            for mention in (mention for mention in lane.mentions if mention.amount.sign in ("▲", "△")):
                mention.leave(Reason.UNCLEAR)


def _reason_in(label: str) -> Reason | None:
    """Of a nearest label that by itself shows its lane to hold no prices."""
    cues = (
        (units.HEADS_NUMBERS, Reason.UNRELATED),
        (units.TAX_ITSELF, Reason.OTHER_CHARGE),
        (units.A_USAGE, Reason.BILL),
    )
    return next((reason for cue, reason in cues if cue.re.match(label)), None)


def _is_rival(label: Text) -> bool:
    """Beside 当社, a utility is another supplier, and no area."""
    return bool(label.facets.homes or places.OTHER_SUPPLIERS.re.search(label.folded))


def _give_minus(lane: Lane) -> None:
    """Only a label that says nothing but マイナス調整 surely gives the sign, and only to the adjustment itself."""
    is_plain = any(grammar.IS_MINUS.re.match(label.folded) for label in lane.labels)
    said = facets_of((*lane.labels, *lane.mentions[0].outer))
    if not is_plain or said.measure not in ADJUSTMENTS or any(mention.amount.sign for mention in lane.mentions):
        lane.reason = lane.reason or Reason.UNSIGNED
        return
    for mention in lane.mentions:
        mention.amount = mention.amount.negated()


def _is_fed(facets: Facets) -> bool:
    return bool(
        facets.window and facets.months and (ordinal(facets.months.last) - ordinal(facets.window.last)) % 12 in (2, 3)
    )
