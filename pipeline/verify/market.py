"""The checks of the market adjustment, (average market price − base) × coefficient, and of that average."""

from decimal import Decimal

from parsers.lexicon.facets import Area, Contract
from parsers.model import Figure
from parsers.quantities import MARKET_PRICE, Formula, Kind, Voltage
from pipeline.reference.model import Grade, Means, Terms
from pipeline.reference.official.spot import spans
from pipeline.results.records import Lack
from pipeline.verify import formula
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources
from pipeline.verify.terms import Tariff

_SINCE = "2023-04"
FOLDING_AREAS = (Area.HOKKAIDO, Area.CHUBU, Area.CHUGOKU)
"""Their utilities may print the fuel and market parts as one figure."""


def may_be_in(like: Figure, area: str) -> bool:
    """Whether such a price can have a market part, printed or not."""
    is_high = like.item in (Voltage.HIGH, Voltage.EXTRA_HIGH)
    return is_high and like.month >= _SINCE and area not in (Area.SHIKOKU, Area.OKINAWA)


def goes_with(sources: Sources, like: Figure, terms: str) -> bool:
    """The market part came with new fuel terms, and contracts on the earlier ones have none. `terms` is their label."""
    earlier = (each for each in sources.terms(Formula.FUEL, like) if each.first < _SINCE)
    return like.contract != Contract.NOT_MARKET_LINKED and not any(terms.startswith(f"{t.base}/") for t in earlier)


def is_due(sources: Sources, like: Figure, terms: str) -> bool:
    """The issuer is a utility that charges it on the `terms` that fit."""
    in_force = sources.terms(Formula.FUEL, like)
    has_begun = all(each.first >= _SINCE for each in in_force) or bool(terms) or like.contract == Contract.MARKET_LINKED
    is_charged = sources.is_retail_utility(like) and may_be_in(like, sources.area_of(like))
    return is_charged and has_begun and goes_with(sources, like, terms)


def _terms_for(tariff: Tariff, like: Figure) -> list[Terms]:
    """An area's terms say nothing of a notice that prints another base."""
    base = tariff.own(Kind.BASE, like)
    return [t for t in tariff.in_force(like) if not base or base.value == t.base or t.origin]


def _average(sources: Sources, terms: Terms, like: Figure) -> Node | Lack:
    """As a terms file lists it, or from JEPX's prices: each mean is rounded, and then weighted."""
    area, sampling = sources.area_of(like), terms.sampling
    if (listed := terms.averages.get(like.month)) is not None:
        return sources.from_terms(listed, terms, like, "averages")
    if not sampling or not area:
        return Lack("missing_area" if sampling else "missing_market", like.month, area, like.item)
    days = sampling.days(like.month)
    means = sources.reference.means.get(sampling.key(area, like.month), Means(missing=tuple(days)))
    if means.missing:
        years = dict.fromkeys(f"spot_summary_{d.year - 1 if d.month < 4 else d.year}.csv" for d in means.missing)
        return Lack("missing_spot", like.month, area, days=spans(list(means.missing)), files=", ".join(years))
    basis = sources.say("basis_spot", files=means.files, days=spans(days), start=sampling.start, end=sampling.end)
    counts = 48 * len(days), (sampling.half_hours[1] - sampling.half_hours[0]) * len(days)
    args: list[Node] = []
    for total, count, weight in zip(means.totals, counts, (sampling.all_day, sampling.daytime), strict=True):
        mean = Calc(formula.MEAN, Slot(total, basis, grade=Grade.UNSURE), Slot(Decimal(count), ""))
        args += [mean, sources.from_terms(weight, terms, like, "window")] if weight else []
    return Calc(formula.MARKET_AVERAGE, *args)


def market_average(tariff: Tariff, like: Figure) -> Expectation | None:
    """Without any of JEPX's files, a printed average is taken as given."""
    sources = tariff.sources
    found = [_average(sources, t, like) for t in _terms_for(tariff, like) if t.sampling and sources.reference.means]
    lack = next((each for each in found if isinstance(each, Lack)), None)
    ways: list[Node] = [each for each in found if not isinstance(each, Lack)]
    return Expectation(ways, Firmness.OPEN if lack else Firmness.SOFT, lack, "unlike_spot") if found else None


def _firmness(tariff: Tariff, like: Figure, in_force: list[Terms]) -> Firmness:
    """Coefficients change from month to month, and a zero may come from a band of which one edge is printed."""
    target = tariff.ledger.component(MARKET_PRICE, like)
    is_undated = like.month != tariff.ledger.month and (tariff.own(Kind.BASE_UNIT, like) or not in_force)
    may_be_in_band = target and not target.value and not tariff.own(Kind.CAP, like)
    is_doubtful = is_undated or may_be_in_band or any(not terms.origin for terms in in_force)
    return Firmness.SOFT if is_doubtful else Firmness.FIRM


def market_price(tariff: Tariff, like: Figure) -> Expectation:
    """Each input is the notice's own, or else that of the terms in force."""
    sources, printed = tariff.sources, tariff.ledger.find(tariff.quantity(Kind.AVERAGE), like)
    own_base, own_top, own_unit = (tariff.own(kind, like) for kind in (Kind.BASE, Kind.CAP, Kind.BASE_UNIT))
    ways = [_price(printed, own_base, own_top, own_unit)] if printed and own_base and own_unit else []
    lack, in_force = None, [] if ways else _terms_for(tariff, like)
    for terms in in_force:
        average = printed or _average(sources, terms, like)
        if isinstance(average, Lack):
            lack = lack or average
            continue
        base = own_base or sources.from_terms(terms.base, terms, like, "base")
        top = own_top if own_base or not terms.cap else sources.from_terms(terms.cap, terms, like, "cap")
        ways += [
            _price(average, base, top, unit) for unit in ([own_unit] if own_unit else sources.unit_prices(terms, like))
        ]
    firmness = Firmness.OPEN if lack else _firmness(tariff, like, in_force)
    return Expectation(ways, firmness, lack or tariff.lacking(like), "unlike_market")


def _price(average: Node, base: Slot, top: Slot | None, unit: Slot) -> Node:
    return Calc(formula.MARKET, average, Calc(formula.NEARER_EDGE, average, base, top) if top else base, unit)


def own_discount(sources: Sources, like: Figure) -> Slot | None:
    """What the area's utility took off its high-voltage prices that month. A retailer may pass it on."""
    known = sources.reference.discounts.get((sources.area_of(like), like.month))
    is_due = known and like.item in (Voltage.HIGH, Voltage.EXTRA_HIGH) and like.tax != "excluded"
    return sources.national(known, "price", "own_discount", like.month, -1) if known and is_due else None
