"""Checks against figures that are the same for every issuer: trade prices, relief, the surcharge."""

from collections.abc import Iterator
from decimal import ROUND_UP, Decimal

from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import METERED
from pipeline.verify.formula import SEN, Slot, rounded
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources

_WITH_TAX = Decimal("1.1")
"""Every relief programme has run under the 10% consumption tax."""


def trade_price(sources: Sources, figure: Figure) -> Expectation:
    fuel, say = figure.quantity.fuel, sources.say
    assert fuel

    def stale() -> Iterator[tuple[str, Decimal]]:
        """Last month's prices, or this month's under last month's window."""
        for month in (shift(figure.month, -1), shift(figure.month, 1)):
            if other := sources.reference.trade_prices.get(month):
                yield "stale_month", other.values[fuel]
            for witness in sources.folder.get((month, fuel), [])[:1]:
                yield "stale_month", witness.value

    if known := sources.reference.trade_prices.get(figure.month):
        return Expectation([sources.national(known.values[fuel], known, "trade_prices", figure.month)], slips=stale)
    witnesses = sources.folder.get((figure.month, fuel), [])
    others = [witness for witness in witnesses if set(witness.files) != {sources.file}]
    if not others:
        return Expectation(missing=say("missing_trade_prices", month=figure.month))
    has_majority = len(witnesses) == 1 or witnesses[0].voices > witnesses[1].voices
    witness = witnesses[0] if has_majority else next((w for w in others if w.value != figure.value), others[0])
    file = next((name for name in witness.files if name != sources.file), sources.file)
    firmness = Firmness.FIRM if has_majority and witness.voices > 1 else Firmness.SOFT
    return Expectation(
        [Slot(witness.value, say("basis_file", file=file))], firmness, doubt="notices_disagree", slips=stale
    )


def national_relief(sources: Sources, like: Figure, months_off: int = 0) -> list[Slot]:
    """The government's deduction for `like`, as a negative price. For no stated item, any voltage's."""
    month = shift(like.month, months_off)
    known = sources.reference.relief_in(month)
    if like.item == "extra_high" or (known and not any(known.values.values())):
        return [Slot(Decimal("0.00"), sources.say("basis_no_relief"))]
    if not known or like.item not in METERED:
        return []
    amounts = [known.values[like.item]] if like.item else list(known.values.values())
    if like.tax == "excluded":
        amounts = [rounded(amount / _WITH_TAX, SEN, ROUND_UP) for amount in amounts]
    return [sources.national(-amount, known, "relief", month) for amount in amounts]


def shifted_relief(sources: Sources, like: Figure) -> list[Slot]:
    """Large contracts get relief a month later, and some retailers count months of use."""
    return national_relief(sources, like, -1) + national_relief(sources, like, 1)


def relief(sources: Sources, figure: Figure) -> Expectation:
    ways = national_relief(sources, figure)
    # Where the state gives nothing, a deduction is the issuer's or a prefecture's own, as in Okinawa.
    is_national = any(way.value for way in ways) and figure.area != "okinawa" and not figure.prose
    return Expectation(
        list(ways),
        Firmness.FIRM if is_national else Firmness.SOFT,
        sources.say("missing_relief", month=figure.month),
        doubt="unlike_relief",
        excuses=lambda: [("month_shift", slot.value) for slot in shifted_relief(sources, figure)],
    )


def surcharge(sources: Sources, figure: Figure) -> Expectation:
    table = sources.reference.surcharge
    known = table.get(figure.month)
    if not known or figure.tax == "excluded":
        return Expectation(missing=sources.say("missing_surcharge", month=figure.month))

    def at(code: str, *offsets: int) -> list[tuple[str, Decimal]]:
        return [(code, table[month].values["price"]) for by in offsets if (month := shift(figure.month, by)) in table]

    return Expectation(
        [sources.national(known.values["price"], known, "renewable_surcharge", figure.month)],
        slips=lambda: at("stale_month", -12),
        excuses=lambda: at("month_shift", -1, 1),
    )
