"""Checks against figures that are the same for every issuer: trade prices, relief, the surcharge."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP, Decimal

from parsers.lexicon.customers import kinds_in
from parsers.lexicon.facets import Area
from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure, Note
from parsers.notation.dates import ordinal, shift
from parsers.quantities import METERED, MINIMUM_BLOCK, RELIEF, Fuel, Voltage
from pipeline.reference.derived import tax_factor
from pipeline.reference.model import Grade, National
from pipeline.results.records import Lack
from pipeline.verify import plausibility
from pipeline.verify.folder.extracts import printed_prices
from pipeline.verify.folder.quotes import has_majority
from pipeline.verify.formula import MEAN, SEN, Calc, Node, Slot, rounded
from pipeline.verify.notes import saying
from pipeline.verify.relation import Expectation, Firmness, Objection, outside
from pipeline.verify.sources import Sources

_LATE = frozenset(("500kW以上", "1日検針"))
_ROUNDINGS = (ROUND_DOWN, ROUND_UP)


def trade_price(sources: Sources, figure: Figure) -> Expectation:
    fuel, month = figure.quantity.fuel, figure.month
    assert fuel

    def stale() -> Iterator[tuple[str, Decimal]]:
        """Another month's prices, or this month's under last month's window."""
        if figure.value and _twin(sources, month):
            yield "stale_month", figure.value
        for other in (shift(month, -1), shift(month, 1)):
            if (known := sources.reference.trade_prices.get(other)) and known.grade is not Grade.SOLVED:
                yield "stale_month", known.values[fuel]
            yield from (("stale_month", quote.value) for quote in sources.quotes(other, fuel)[:1])

    def objection() -> Objection | None:
        if twin := _twin(sources, month):
            return Objection("stale_prices", {"month": twin}, "stale_month")
        return _implausible(sources, figure, fuel)

    lack = Lack("missing_trade_prices", month)
    expectation = Expectation(missing=lack, doubt="unlike_trade_price", slips=stale, objection=objection)
    if attested := _attested(sources, figure, fuel):
        expectation.ways, expectation.doubt = attested, "notices_disagree"
    elif known := sources.reference.trade_prices.get(month):
        expectation.ways = [sources.national(known, fuel, "trade_prices", month)]
    return expectation


def _attested(sources: Sources, figure: Figure, fuel: Fuel) -> list[Node]:
    """What other notices print. Two issuers against one can convict it."""
    quotes = sources.quotes(figure.month, fuel)
    others = [quote for quote in quotes if quote.files != (sources.file,)]
    if not others:
        return []
    is_settled = has_majority(quotes)
    quote = quotes[0] if is_settled else next((w for w in others if w.value != figure.value), others[0])
    slot = sources.from_quote(quote)
    slot.grade = Grade.SURE if is_settled and quote.issuers > 1 else slot.grade
    return [slot]


def _twin(sources: Sources, month: str) -> str:
    """Another month that has the trade prices which the notice prints for this one."""
    prices, quoted = printed_prices(sources.ledger, month), sources.folder.months.get(month)
    return (quoted.repeats.get(prices, "") if quoted else "") or plausibility.twin_in_reference(
        sources.reference, month, prices
    )


def _implausible(sources: Sources, figure: Figure, fuel: Fuel) -> Objection | None:
    """Too far from the reference's nearest month, or from every month that the folder has near it."""
    near = [
        outside(figure.value, plausibility.around(quote.value, abs(ordinal(month) - ordinal(figure.month))))
        for month in (shift(figure.month, by) for by in (-1, 1, -2, 2))
        for quote in sources.quotes(month, fuel)
    ]
    by_reference = outside(figure.value, plausibility.trade_price_range(sources.reference, figure.month, fuel))
    return by_reference or (near[0] if near and all(near) else None)


def national_relief(sources: Sources, like: Figure, months_off: int = 0) -> list[Slot]:
    """The government's deduction for `like`, as a negative price. For no stated item, any voltage's."""
    ahead = sources.calendar(like) or 0
    month, area = shift(like.month, ahead + months_off), sources.area_of(like)
    known = sources.reference.relief_in(month, area)
    if not months_off and (note := _denial(sources, like)):
        return [Slot(Decimal("0.00"), sources.say("basis_note", note=note.text))]
    if basis := _why_none(sources, like, known, month):
        return [Slot(Decimal("0.00"), basis)]
    kwh = sources.reference.blocks.get(area) if like.item == MINIMUM_BLOCK else 1 if like.item in METERED else None
    if not known or not kwh:
        return []
    voltages = [Voltage.LOW] if like.item == MINIMUM_BLOCK else [like.item] if like.item else list(known.values)
    slots = [sources.national(known, voltage, "relief", month, -kwh) for voltage in voltages]
    for slot in slots:
        if like.tax == "excluded":
            slot.value = rounded(slot.value / kwh / tax_factor(month), SEN, ROUND_UP) * kwh
        if ahead:
            slot.basis = f"{slot.basis}, {sources.say('basis_early' if ahead > 0 else 'basis_late')}"
            slot.grade = min(slot.grade, Grade.SOLVED)
    return slots


def _why_none(sources: Sources, like: Figure, known: National | None, month: str) -> str:
    """The source that says that the item gets no relief in the month, if one does."""
    if like.item == Voltage.EXTRA_HIGH:
        return sources.say("basis_no_relief")
    if not known or any(known.values.values()) or known.ranges:
        return ""
    return (
        sources.national(known, Voltage.LOW, "relief", month).basis if known.origin else sources.say("basis_no_relief")
    )


def _denial(sources: Sources, like: Figure) -> Note | None:
    """A note that there is no relief binds, unless the state gives it in this month and in those on both sides."""
    note = saying(sources.notice, like, Topic.RELIEF, Says.NONE)
    if not note or like.quantity == RELIEF:
        return None
    near = (sources.reference.relief_in(shift(like.month, by)) for by in (-1, 0, 1))
    return None if all(known and not known.is_presumed and any(known.values.values()) for known in near) else note


def shifted_relief(sources: Sources, like: Figure) -> list[Slot]:
    """Large contracts get relief a month later, and some retailers count months of use."""
    return national_relief(sources, like, -1) + national_relief(sources, like, 1)


def names_late_relief(label: str) -> bool:
    return bool(_LATE & kinds_in(label))


def is_read_on_the_first(sources: Sources, like: Figure) -> bool:
    """Such meters, and large contracts have them, get the relief a month later."""
    return any(map(names_late_relief, (*like.labels, like.contract, sources.notice.title)))


def relief_ways(sources: Sources, like: Figure) -> list[Slot]:
    """The deduction by the series' calendar; and where a label allows it, the month before's."""
    ways = national_relief(sources, like)
    if sources.tries_habits and not sources.calendar(like) and is_read_on_the_first(sources, like):
        for slot in national_relief(sources, like, -1):
            slot.basis = f"{slot.basis}, {sources.say('basis_late')}"
            ways.append(slot)
    return ways


def relief(sources: Sources, figure: Figure) -> Expectation:
    ways = relief_ways(sources, figure)
    is_okinawa = figure.area == Area.OKINAWA
    if is_okinawa and figure.item in (Voltage.LOW, Voltage.HIGH):  # the state's and the prefecture's, shown apart
        parts = (
            sources.reference.relief.get(figure.month),
            sources.reference.local_relief.get((figure.area, figure.month)),
        )
        ways += [
            sources.national(part, figure.item, "relief", figure.month, -1) for part in parts if part and all(parts)
        ]
    # Where the state gives nothing, a deduction is the issuer's or a prefecture's own.
    is_national = any(way.value for way in ways) and not is_okinawa and not figure.prose
    return Expectation(
        list(ways),
        Firmness.FIRM if is_national else Firmness.SOFT,
        Lack("missing_relief", figure.month),
        doubt="unlike_relief",
        excuses=lambda: [("month_shift", slot.value) for slot in shifted_relief(sources, figure)],
    )


def surcharge(sources: Sources, figure: Figure) -> Expectation:
    table = sources.reference.surcharge
    known = table.get(figure.month)
    if not known:
        return Expectation(missing=Lack("missing_surcharge", figure.month))

    def at(code: str, *offsets: int) -> list[tuple[str, Decimal]]:
        return [(code, table[month].values["price"]) for by in offsets if (month := shift(figure.month, by)) in table]

    price = sources.national(known, "price", "renewable_surcharge", figure.month)
    if figure.tax == "excluded":  # the state sets it with tax, so an issuer prints that or takes the tax off
        untaxed = (Calc(MEAN._replace(mode=mode), price, Slot(tax_factor(figure.month), "")) for mode in _ROUNDINGS)
        return Expectation([price, *untaxed], Firmness.OPEN, Lack("missing_surcharge", figure.month))
    return Expectation(
        [price],
        doubt="unlike_surcharge",
        slips=lambda: at("stale_month", -12),
        excuses=lambda: at("month_shift", -1, 1),
    )
