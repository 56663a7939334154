"""The role of each row and column of a table, judged beside its siblings."""

from itertools import pairwise

from parsers.meaning.grid import kinds_of
from parsers.meaning.items import flat_rate_item
from parsers.meaning.lane_months import date_by_order
from parsers.meaning.lane_sums import read_arithmetic
from parsers.meaning.lanes import Axis, Lane
from parsers.model import Reason
from parsers.notation.dates import Sense, ordinal
from parsers.quantities import MINIMUM_BLOCK, BillLine, Voltage
from parsers.wording import customers, grammar, places, units
from parsers.wording.facets import ADJUSTMENTS, NOT_OURS, PRICES, Facets, Measure
from parsers.wording.text import Text, facets_of

_NAMED_BY = frozenset({"quantity", "month", "item", "area", "stage", "tax"})
"""Among labels of these kinds, an unknown word may be one more of the kind, and so is no mere name."""


def judge(rows: Axis, columns: Axis) -> None:
    for axis, other in ((rows, columns), (columns, rows)):
        _attach_parts(axis)
        _doubt_unknown(axis, other)
        date_by_order(axis)
        read_arithmetic(axis)
        _set_aside(axis)
        _doubt_triangles(axis)


def _attach_parts(axis: Axis) -> None:
    """うち… is a part of the lane before it, and so for the same area and voltage."""
    for whole, lane in pairwise(axis.lanes):
        if lane.labels and lane.facets.measures and grammar.PART_OF.re.search(lane.labels[0].folded):
            ours, theirs = lane.facets, whole.facets
            where = theirs if not (ours.areas or ours.homes) else ours
            lane.say(Facets(items=ours.items or theirs.items, areas=where.areas, homes=where.homes))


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
