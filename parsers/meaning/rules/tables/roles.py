"""What the labels of a row or column say of it, beside its siblings'."""

from parsers.lazy import once
from parsers.lexicon import customers, grammar, places, units
from parsers.lexicon.facets import ADJUSTMENTS, NOT_OURS, PRICES, Facets, Measure, kinds_of, over
from parsers.lexicon.flat_rates import flat_rate_item
from parsers.lexicon.text import Text, any_matches, facets_of
from parsers.meaning.resolver import Claim, Claims, Standing
from parsers.meaning.rules.tables.grid import Box
from parsers.meaning.rules.tables.lanes import Axis, Lane
from parsers.model import Reason
from parsers.notation.dates import ordinal
from parsers.quantities import MINIMUM_BLOCK, BillLine, Voltage

_NAMED_BY = frozenset({"quantity", "month", "item", "area", "stage", "tax"})
"""Among labels of these kinds, an unknown word may be one more of the kind, and so is no mere name."""
_NO_PRICES = (
    (units.HEADS_NUMBERS, Reason.UNRELATED),
    (units.TAX_ITSELF, Reason.OTHER_CHARGE),
    (units.A_USAGE, Reason.BILL),
)


def _level(axis: Axis, box: Box) -> int:
    """The same for labels that are siblings."""
    return box.left if axis.is_rows else box.top


@once
def _kinds(axis: Axis) -> dict[int, frozenset[str]]:
    kinds: dict[int, frozenset[str]] = {}
    for box in {box for lane in axis.lanes for box in lane.chain}:
        kinds[_level(axis, box)] = kinds.get(_level(axis, box), frozenset()) | kinds_of(box.text.facets)
    return kinds


@once
def _said(axis: Axis) -> set[Facets]:
    return {lane.said for lane in axis.lanes}


@once
def _labels(axis: Axis) -> set[Text]:
    return {label for lane in axis.lanes for label in lane.printed}


def _stated(lane: Lane) -> frozenset[str] | None:
    """The kinds of thing that a lane's labels leave no doubt of; None for a lane that needs no more labels."""
    said = over(lane.customers, lane.said)
    if said.measure in NOT_OURS or said.during:
        return None
    stated = kinds_of(said) | ({"item"} if flat_rate_item(lane.printed) else set())
    stated |= {"month"} if "change" in stated else set()
    is_input = "quantity" in stated and said.measure not in PRICES  # a row of the average among rows of voltages
    return stated | {"item", "area", "stage", "tax"} if is_input else stated


def _is_unknown(text: Text) -> bool:
    facets = text.facets
    return (
        bool(text.rest.strip("ABCDEFGHabcdefgh"))
        and not (kinds_of(facets) or facets.is_name or facets.during or facets.per)
        and not (grammar.GLUE.fullmatch(text.rest) and not text.rest.isascii())
    )


@once
def _is_bill(axis: Axis) -> bool:
    basic_charge = grammar.BILL_LINES[BillLine.BASIC_CHARGE]
    return any(basic_charge.search(label.folded) for label in _labels(axis) if label.facets.measures)


def _is_retailer(label: Text) -> bool:
    if not label.rest or label.facets.homes or places.OTHER_SUPPLIERS.search(label.folded):
        return False
    is_company = places.BRAND.fullmatch(label.folded) or places.COMPANY.fullmatch(label.folded)
    return bool(places.OURSELVES.search(label.folded) or (is_company and not label.facets.areas))


@once
def _lists_companies(axis: Axis) -> bool:
    return any(map(_is_retailer, _labels(axis)))


@Lane.customers.rule
def part_of_the_lane_before(lane: Lane) -> Claims:
    """うち… is a part of the lane before it, and so for the same area and voltage."""
    ours = lane.said
    if lane.index and ours.measures and grammar.PART_OF.search(lane.printed[0].folded):
        whole = lane.axis.lanes[lane.index - 1]
        theirs = over(whole.customers, whole.said)
        where = ours if ours.areas or ours.homes else theirs
        said = Facets(items=ours.items or theirs.items, areas=where.areas, homes=where.homes)
        yield Claim(said, lane.printed[0])


@Lane.doubt.rule
def blank_label(lane: Lane) -> Claims:
    """A lane with no label, or with only a name among lanes of prices, is not one more of what its siblings are."""
    axis = lane.axis
    if not lane.chain:
        if not lane.is_shared and len(axis.lanes) > 1 and any(kind & _NAMED_BY for kind in _kinds(axis).values()):
            yield Claim(Reason.NO_LABEL, "")
    elif (
        lane.said.is_name
        and _stated(lane) == frozenset()
        and not axis.crosses_a_quantity
        and any(said.measure in ADJUSTMENTS for said in _said(axis))
    ):
        yield Claim(Reason.NO_LABEL, lane.printed)


@Lane.doubt.rule
def unknown_label(lane: Lane) -> Claims:
    """An unknown word among months, voltages or quantities may be another of their kind, and is no mere name."""
    axis = lane.axis
    unknown = [box for box in lane.chain if box.text.rest and _is_unknown(box.text)]
    unknown = [box for box in unknown if not (_is_retailer(box.text) and any(said.homes for said in _said(axis)))]
    if unknown and (stated := _stated(lane)) is not None:
        holds_names = any_matches(customers.HEADS_NAMES, axis.heads)
        all_unknown = len(_labels(axis)) > len(lane.chain) and not any(_kinds(axis).values())
        is_vouched = stated or lane.said.is_name or all_unknown or axis.crosses_a_quantity
        for box in reversed(unknown):
            wanted = (_kinds(axis)[_level(axis, box)] & _NAMED_BY) - stated
            if not (holds_names and wanted <= {"item"}) and (wanted or not is_vouched):
                yield Claim(Reason.UNKNOWN_LABEL, box.text)


@Lane.role.rule
def energy_charge_beside_the_block(lane: Lane) -> Claims:
    """Beside the minimum charge's block, 電力量料金 means each kWh above it."""
    if (
        lane.said.measure is Measure.ENERGY
        and not _is_bill(lane.axis)
        and any(MINIMUM_BLOCK in said.items for said in _said(lane.axis))
    ):
        yield Claim(Facets(items=(Voltage.LOW,)), lane.printed)


@Lane.aside.rule
def another_company(lane: Lane) -> Claims:
    """Beside 当社 or a retailer's name, a utility is another supplier, and no area."""
    for label in lane.printed:
        is_other = label.facets.homes or (label.rest and places.OTHER_SUPPLIERS.search(label.folded))
        if is_other and _lists_companies(lane.axis) and not any(map(_is_retailer, lane.printed)):
            yield Claim(Reason.FOR_COMPARISON, label)


@Lane.aside.rule
def line_of_a_bill(lane: Lane) -> Claims:
    """Beside 基本料金, whatever is not called a unit price is a line of a bill."""
    if _is_bill(lane.axis) and not any("単価" in label.folded for label in lane.printed):
        yield Claim(Reason.BILL, lane.printed)


@Lane.aside.rule
def one_months_statistics(lane: Lane) -> Claims:
    """A plain month beside a three months' window is that month's statistic."""
    period = lane.facets.months
    window = lane.facets.window
    if (
        period
        and period.is_plain
        and any(said.window for said in _said(lane.axis))
        and not (window and (ordinal(period.last) - ordinal(window.last)) % 12 in (2, 3))
    ):
        yield Claim(Reason.FOR_COMPARISON, lane.printed)


@Lane.aside.rule
def holds_no_prices(lane: Lane) -> Claims:
    """Tables also have lanes of serial numbers, of the tax by itself, and of what so many kWh cost."""
    for cue, reason in _NO_PRICES if lane.printed else ():
        if cue.match(lane.printed[0].folded):
            yield Claim(reason, lane.printed[0])


@Lane.is_negative.rule
def headed_minus(lane: Lane) -> Claims:
    """A label that says nothing but マイナス調整 gives its sign to an adjustment that is printed with none."""
    for label in lane.printed:
        if "マイナス" in label.folded and grammar.IS_MINUS.match(label.folded):
            is_adjustment = facets_of((*lane.labels, *lane.entries[0].outer)).measure in ADJUSTMENTS
            if is_adjustment and not any(entry.amount.sign for entry in lane.entries):
                yield Claim(True, label)


@Lane.aside.rule
def minus_among_other_words(lane: Lane) -> Claims:
    """Any other word of a minus over unsigned figures leaves their sign in doubt."""
    for label in lane.printed:
        if (
            grammar.MINUS_IN_WORDS.search(label.folded)
            and not lane.is_negative
            and not lane.is_in_doubt
            and all(value >= 0 for value in lane.values.values())
        ):
            yield Claim(Reason.UNSIGNED, label, standing=Standing.WEAK)
