"""Checks of the average fuel price and of each fuel's contribution to it."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import Kind
from pipeline.reference.model import Grade, Terms
from pipeline.results.records import Lack
from pipeline.verify import formula, plausibility
from pipeline.verify.formula import Calc, Node, Slot, bounds
from pipeline.verify.relation import Expectation, Firmness, Objection, outside
from pipeline.verify.terms import Tariff, Weights


def weighted(tariff: Tariff, like: Figure, weights: Weights) -> Calc | None:
    """The average of the month's trade prices; None if a price that counts is known nowhere."""
    pairs = [(tariff.sources.trade_price(fuel, like), weight) for fuel, weight in weights.items()]
    if not pairs or any(price is None and weight.value for price, weight in pairs):
        return None
    return Calc(formula.AVERAGE, *(node for price, weight in pairs if price for node in (price, weight)))


def areas_average(tariff: Tariff, like: Figure, terms: Terms) -> Node | None:
    """The average under `terms`: from printed trade prices, else as another notice prints it, else from solved ones."""
    worked = weighted(tariff, like, tariff.weights_of(terms, like))
    lent = tariff.sources.borrowed(like.month, (terms.area, terms.formula, terms.base))
    if not lent or not worked:
        return lent or worked
    low, high = bounds(worked)
    is_solved = any(leaf.grade <= Grade.SOLVED for leaf in worked.leaves())
    return lent if is_solved and lent.grade > Grade.SOLVED and low <= lent.value <= high else worked


def _disputed(tariff: Tariff, like: Figure, terms: list[Terms]) -> list[Slot]:
    """Where notices print different averages for one area, the other issuers' best attested."""
    sources = tariff.sources
    found = (sources.quotes(like.month, (each.area, each.formula, each.base)) for each in terms)
    others = ([quote for quote in quotes if quote.files != (sources.file,)] for quotes in found)
    return [sources.from_quote(quotes[0]) for quotes in others if quotes]


def _terms_for(tariff: Tariff, like: Figure, has_own_weights: bool) -> list[Terms]:
    is_current = like.month == tariff.ledger.month  # another month may have been on other terms
    if has_own_weights:
        return [] if is_current else tariff.in_force(like)
    known = tariff.closest(like) if is_current else list(dict.fromkeys(tariff.in_force(like) + tariff.closest(like)))
    return known + [learnt for _, learnt in tariff.learnt(like)]


def _slips(tariff: Tariff, like: Figure, sets: list[Weights]) -> Iterator[tuple[str, Decimal]]:
    before = replace(like, month=shift(like.month, -1))
    stale = [("stale_month", weighted(tariff, before, weights)) for weights in sets]
    other = [("wrong_terms", weighted(tariff, like, tariff.weights_of(t, like))) for t in tariff.ever(like)]
    yield from ((cause, calc.value) for cause, calc in stale + other if calc)


def average(tariff: Tariff, like: Figure) -> Expectation:
    own = tariff.own_weights(like)
    terms = _terms_for(tariff, like, has_own_weights=bool(own))
    sets = [own, *(tariff.weights_of(t, like) for t in terms)]
    found = weighted(tariff, like, own), *(areas_average(tariff, like, t) for t in terms)
    ways: list[Node] = [way for way in found if way]
    ways += _from_contributions(tariff, like, own) if ways else _disputed(tariff, like, terms)
    is_open = not own and any(not t.weights for t in terms)
    firmness = Firmness.FIRM if own else Firmness.OPEN if is_open else tariff.firmness_of(terms, like)
    missing = Lack("missing_weights" if is_open else "missing_trade_prices", like.month)
    doubt = "notices_disagree" if all(isinstance(way, Slot) for way in ways) else "unlike_utility"

    def objection() -> Objection | None:
        weights = [{fuel: slot.value for fuel, slot in each.items()} for each in sets if each and not is_open]
        return outside(like.value, plausibility.average_range(tariff.sources.reference, like.month, weights))

    missing = missing if own or terms else tariff.lacking(like)
    return Expectation(ways, firmness, missing, doubt, lambda: _slips(tariff, like, sets), objection=objection)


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
        return Expectation(missing=Lack(code, figure.month))
    return Expectation([formula.to_places(Calc(formula.PRODUCT, price, weight), figure.value or formula.YEN)])
