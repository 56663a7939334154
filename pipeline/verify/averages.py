"""Checks of the average fuel price and of each fuel's contribution to it."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import Kind
from pipeline.verify import formula
from pipeline.verify.formula import Calc, Node
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.terms import Tariff, Weights


def weighted(tariff: Tariff, like: Figure, weights: Weights) -> Calc | None:
    """The average of the month's trade prices; None if a price that counts is known nowhere."""
    pairs = [(tariff.sources.trade_price(fuel, like), weight) for fuel, weight in weights.items()]
    if not pairs or any(price is None and weight.value for price, weight in pairs):
        return None
    return Calc(formula.AVERAGE, *(node for price, weight in pairs if price for node in (price, weight)))


def average(tariff: Tariff, like: Figure) -> Expectation:
    own = tariff.own_weights(like)
    is_current = like.month == tariff.ledger.month  # another month may have been on other terms
    terms = tariff.in_force(like) if not is_current else [] if own else tariff.closest(like)
    sets = [own, *(tariff.weights_of(t, like) for t in terms)]
    ways: list[Node] = [calc for weights in sets if (calc := weighted(tariff, like, weights))]
    ways += _from_contributions(tariff, like, own) if ways else []
    is_open = not own and any(not t.weights for t in terms)
    firmness = Firmness.FIRM if own else Firmness.OPEN if is_open else tariff.firmness_of(terms, like)
    if tariff.sources.is_hearsay(like.month):
        firmness = min(firmness, Firmness.SOFT)
    missing = tariff.say("missing_weights" if is_open else "missing_trade_prices", month=like.month)

    def slips() -> Iterator[tuple[str, Decimal]]:
        before = replace(like, month=shift(like.month, -1))
        stale = [("stale_month", weighted(tariff, before, weights)) for weights in sets]
        other = [("wrong_terms", weighted(tariff, like, tariff.weights_of(t, like))) for t in tariff.ever(like)]
        yield from ((cause, calc.value) for cause, calc in stale + other if calc)

    return Expectation(ways, firmness, missing if own or terms else tariff.lacking(like), slips=slips)


def _from_contributions(tariff: Tariff, like: Figure, weights: Weights) -> list[Node]:
    """A notice that prints each contribution, rightly rounded, may add those up instead."""
    parts = [tariff.ledger.find(tariff.quantity(Kind.CONTRIBUTION, fuel), like) for fuel in weights]
    right = [
        p for p in parts if p and p.figure and any(w.value == p.value for w in contribution(tariff, p.figure).ways)
    ]
    return [Calc(formula.SUM_OF_CONTRIBUTIONS, *right)] if parts and len(right) == len(parts) else []


def contribution(tariff: Tariff, figure: Figure) -> Expectation:
    fuel = figure.quantity.fuel
    assert fuel
    price, weight = tariff.sources.trade_price(fuel, figure), tariff.own(Kind.WEIGHT, figure, fuel)
    if not price or not weight:
        code = "missing_trade_prices" if weight else "missing_weights"
        return Expectation(missing=tariff.say(code, month=figure.month))
    return Expectation([formula.to_places(Calc(formula.PRODUCT, price, weight), figure.value or formula.YEN)])
