"""The check of the market adjustment: (average market price − base) × coefficient."""

from parsers.model import Figure
from parsers.quantities import Formula, Kind, Voltage
from parsers.wording.facets import Area, Contract
from pipeline.verify import formula
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources
from pipeline.verify.terms import Tariff

_SINCE = "2023-04"


def may_be_in(like: Figure, area: str) -> bool:
    """Whether such a price can have a market part, printed or not."""
    is_high = like.item in (Voltage.HIGH, Voltage.EXTRA_HIGH)
    return is_high and like.month >= _SINCE and area not in (Area.SHIKOKU, Area.OKINAWA)


def is_due(sources: Sources, like: Figure, terms: str) -> bool:
    """A utility charges it, but for contracts on the fuel terms that it had before. `terms` are those that fit."""
    in_force = sources.terms(Formula.FUEL, like)
    is_on_old_terms = any(each.first < _SINCE and terms.startswith(f"{each.base}/") for each in in_force)
    has_begun = all(each.first >= _SINCE for each in in_force) or bool(terms) or like.contract == Contract.MARKET_LINKED
    return (
        sources.is_retail_utility(like) and may_be_in(like, sources.area_of(like)) and has_begun and not is_on_old_terms
    )


def market_price(tariff: Tariff, like: Figure) -> Expectation:
    """Each input is the notice's own, or else a terms file's."""
    sources = tariff.sources
    printed = tariff.ledger.find(tariff.quantity(Kind.AVERAGE), like)
    own_base, own_top, own_unit = (tariff.own(kind, like) for kind in (Kind.BASE, Kind.CAP, Kind.BASE_UNIT))
    inputs: list[tuple[Slot | None, Slot | None, Slot | None, Slot | None]] = [(printed, own_base, own_top, own_unit)]
    for terms in tariff.in_force(like):
        listed = terms.averages.get(like.month)
        average = printed or (None if listed is None else sources.from_terms(listed, terms, like, "averages"))
        base = own_base or sources.from_terms(terms.base, terms, like, "base")
        top = own_top if own_base or not terms.cap else sources.from_terms(terms.cap, terms, like, "cap")
        units = [own_unit] if own_unit else sources.unit_prices(terms, like)
        inputs += [(average, base, top, unit) for unit in units]
    ways: list[Node] = [
        Calc(formula.MARKET, average, Calc(formula.NEARER_EDGE, average, base, top) if top else base, unit)
        for average, base, top, unit in inputs
        if average and base and unit
    ]
    target = tariff.ledger.component(like.quantity, like)
    is_listed = bool(tariff.in_force(like)) and not own_unit
    # Coefficients change from month to month, and a zero may come from a band of which one edge is printed.
    is_doubtful = (like.month != tariff.ledger.month and not is_listed) or bool(
        target and not target.value and not own_top
    )
    return Expectation(ways, Firmness.SOFT if is_doubtful else Firmness.FIRM, tariff.lacking(like), "unlike_market")
