"""The terms that govern a figure: the notice's own first, then the reference's, where any in force may fit."""

from decimal import Decimal

from parsers.lazy import lazy
from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure
from parsers.quantities import (
    AFTER_RELIEF,
    FUEL_PRICE,
    METERED,
    TOTAL,
    TRADE_PRICES,
    Formula,
    Fuel,
    Kind,
    Quantity,
)
from pipeline.reference.model import Grade, Terms
from pipeline.results.records import Lack
from pipeline.verify import plausibility
from pipeline.verify.folder.extracts import Track
from pipeline.verify.formula import Node, Slot
from pipeline.verify.ledger import voltage_of
from pipeline.verify.notes import notes_on, saying
from pipeline.verify.relation import Expectation, Firmness, outside
from pipeline.verify.sources import Sources, units_of

Weights = dict[Fuel, Slot]

_FUEL_PRICES = (FUEL_PRICE, AFTER_RELIEF, TOTAL)


def unit_values(terms: Terms, like: Figure) -> list[Decimal]:
    return [value for _, value in units_of(terms, like)]


def _is_for(cap: Slot, like: Figure, priced: list[Figure]) -> bool:
    """A cap that names no contract is the regulated contract's, or else low voltage's, if the notice has one."""
    assert cap.figure
    unclaimed = not like.contract and not any(f.contract == "regulated" for f in priced)
    is_low = voltage_of(like.item) in ("low", "") or not any(voltage_of(f.item) == "low" for f in priced)
    return bool(cap.figure.item or cap.figure.contract or like.contract == "regulated" or (unclaimed and is_low))


def _is_set_apart(like: Figure, priced: list[Figure]) -> bool:
    """A notice that gives a free price other than the regulated one does so because the cap parts them."""
    prices = {(f.quantity, f.contract): f.value for f in priced if (f.month, f.item) == (like.month, like.item)}
    return any(prices.get((name, "free"), v) != v for (name, kind), v in prices.items() if kind == "regulated")


def _is_revision(later: Terms, terms: Terms) -> bool:
    """It has the same base for some of the same items, as after a change in the rate of tax."""
    is_alike = later.base == terms.base and not later.unit_prices.keys().isdisjoint(terms.unit_prices)
    return is_alike and later.first > terms.first


class Tariff:
    """One formula as it applies to one notice."""

    def __init__(self, sources: Sources, formula: Formula, may_keep: bool = True) -> None:
        """With `may_keep`, a retailer may be on terms that the utility has left."""
        self.sources, self.ledger, self.say, self.formula = sources, sources.ledger, sources.say, formula
        self._may_keep = may_keep and sources.tries_habits and not sources.utility_area
        self.kept_bases: set[Decimal] = set()
        """Of the former terms that `closest` has given."""

    def quantity(self, kind: Kind, fuel: Fuel | None = None) -> Quantity:
        return Quantity(kind, self.formula, fuel)

    def own(self, kind: Kind, like: Figure, fuel: Fuel | None = None) -> Slot | None:
        return self.ledger.term(self.quantity(kind, fuel), like)

    def _printed_weights(self, like: Figure) -> Weights:
        return {fuel: slot for fuel in Fuel if (slot := self.own(Kind.WEIGHT, like, fuel))}

    def own_weights(self, like: Figure) -> Weights:
        """The notice's weights, unless some are evidently unread."""
        weights = self._printed_weights(like)
        priced = {fuel for fuel in Fuel if self.ledger.every(TRADE_PRICES[fuel], like.month)}
        is_whole = (
            Fuel.CRUDE in weights if self.formula is Formula.ISLAND else len(weights) > 1 and priced <= set(weights)
        )
        return weights if is_whole else {}

    def weights_of(self, terms: Terms, like: Figure) -> Weights:
        return {
            fuel: self.sources.from_terms(weight, terms, like, fuel) for fuel, weight in terms.weights.items() if weight
        }

    def in_force(self, like: Figure) -> list[Terms]:
        return self.sources.terms(self.formula, like)

    def ever(self, like: Figure) -> list[Terms]:
        return self.sources.terms(self.formula, like, any_month=True)

    def closest(self, like: Figure) -> list[Terms]:
        """Of the terms in force and the former ones, those with the notice's base, or else most of its weights."""
        in_force = self.in_force(like)
        base, weights = self.own(Kind.BASE, like), self._printed_weights(like)
        if not base and not weights:
            return in_force
        known = in_force + self._former(like)
        by_base = [terms for terms in known if base and terms.base == base.value]
        by_weights = [t for t in known if sum(t.weights.get(f) == w.value for f, w in weights.items()) > 1]
        by_both = [terms for terms in by_base if terms in by_weights or not terms.weights]
        found = by_both or by_weights or by_base or in_force
        if current := [terms for terms in found if terms in in_force]:
            return current
        self.kept_bases.update(terms.base for terms in found)
        return found

    def _former(self, like: Figure) -> list[Terms]:
        """The utility's terms on each base that it has left, as they last stood.

        They are not for an issuer that says it follows the utility, or whose other months print another base.
        """
        in_force = self.in_force(like)
        if not self._may_keep or any(terms.is_issuers_own for terms in in_force) or self.follows_utility(like):
            return []
        begun = [terms for terms in self.ever(like) if terms.first <= like.month and not terms.is_issuers_own]
        habits = self.sources.learnt.habits
        usual = {value for name, area, _, value in habits if (name, area) == (self.quantity(Kind.BASE), like.area)}
        return [
            terms
            for terms in begun
            if terms.last < like.month
            and not terms.is_open
            and (not usual or terms.base in usual)
            and not any(_is_revision(other, terms) for other in begun)
        ]

    def firmness_of(self, terms: list[Terms], like: Figure) -> Firmness:
        """How far terms that the notice does not print bind its issuer."""
        if terms and terms[0].is_issuers_own:
            return Firmness.FIRM
        area = self.sources.area_of(like)
        for blank in self.sources.reference.blanks:
            if blank.area == area and blank.first <= like.month <= blank.last and like.contract in ("", blank.contract):
                return Firmness.OPEN
        return Firmness.PRESUMED if area and self.sources.utility_area == area else Firmness.SOFT

    def learnt(self, like: Figure) -> list[tuple[Track, Terms]]:
        """What the issuer's other months show for this month and area. Its terms in a terms file come first."""
        found = [
            (track, terms)
            for track, terms in self.sources.learnt.terms
            if track.formula is self.formula and track.area == like.area and terms.holds_in(like.month)
        ]
        return (
            []
            if not found or self.follows_utility(like) or any(terms.is_issuers_own for terms in self.in_force(like))
            else found
        )

    def lacking(self, like: Figure) -> Lack:
        area = self.sources.area_of(like)
        code = "missing_terms" if area else "missing_area"
        code = "missing_market" if self.formula is Formula.MARKET else code
        return Lack(code, like.month, area, like.item, self.quantity(Kind.PRICE).name)

    @lazy
    def _priced(self) -> list[Figure]:
        return [figure for name in _FUEL_PRICES for figure, _ in self.ledger.every(name, self.ledger.month)]

    def caps(self, like: Figure, terms: list[Terms]) -> list[Node | None]:
        """The caps that may apply; None stands for no cap. Retailers may drop the utility's."""
        priced = self._priced
        said = self._said_of_cap(like, priced)
        if said is Says.NONE and like.contract != "regulated":
            return [None]
        if own := self.own(Kind.CAP, like):
            return [own] if self.formula is Formula.ISLAND or _is_for(own, like, priced) else [None, own]
        capped = next((t for t in terms if t.cap), None)
        if not capped or not capped.cap:
            return [None]
        cap = self.sources.from_terms(capped.cap, capped, like, "cap")
        return [cap] if said is Says.APPLIES else self._by_custom(cap, capped, like, priced)

    def _by_custom(self, cap: Slot, terms: Terms, like: Figure, priced: list[Figure]) -> list[Node | None]:
        """Whether the cap of the reference's terms applies, where the notice says nothing of it."""
        if voltage_of(like.item) not in ("low", "") and terms.cap_for in ("low", "regulated"):
            return [None]
        is_utility = bool(terms.area) and self.sources.utility_area == terms.area
        if terms.cap_for == "all" or like.contract == "regulated" or (is_utility and terms.cap_for != "regulated"):
            return [cap]
        return [None] if like.contract == "free" and (is_utility or _is_set_apart(like, priced)) else [None, cap]

    def _said_of_cap(self, like: Figure, priced: list[Figure]) -> Says | None:
        """A note binds this month's price, unless the notice has several contracts or voltages that it may mean."""
        notice = self.sources.notice
        if self.formula is not Formula.FUEL or like.month != self.ledger.month:
            return None
        note = saying(notice, like, Topic.CAP, Says.NONE) or saying(notice, like, Topic.CAP, Says.APPLIES)
        reached = [figure for figure in priced if note in notes_on(notice, figure)] if note else []
        may_be_lows = voltage_of(like.item) not in ("low", "") and any(voltage_of(f.item) == "low" for f in reached)
        is_plain = len({figure.contract for figure in reached}) < 2
        return note.says if note and is_plain and (note.says is Says.NONE or not may_be_lows) else None

    def follows_utility(self, like: Figure) -> bool:
        """Then the issuer's own months teach nothing: a mistake made in each is still a mistake."""
        return bool(saying(self.sources.notice, like, Topic.TERMS, Says.UTILITYS))

    def _as_known(self, figure: Figure, terms: Terms) -> list[Slot]:
        kind, fuel = figure.quantity.kind, figure.quantity.fuel
        if kind is Kind.BASE_UNIT:
            return self.sources.unit_prices(terms, figure)
        value = terms.weights.get(fuel) if fuel else terms.cap if kind is Kind.CAP else terms.base
        return [] if value is None else [self.sources.from_terms(value, terms, figure, fuel or kind)]

    def _always_printed(self, figure: Figure) -> list[Slot]:
        """The values that the issuer gives this term month after month."""
        return [
            Slot(value, self.say("basis_habit"), grade=Grade.SOLVED)
            for *which, value in self.sources.learnt.habits
            if which == [figure.quantity, figure.area, figure.item]
        ]

    def term(self, figure: Figure) -> Expectation:
        """A printed term against the reference's, and against those that the issuer prints month after month."""
        kind, closest = figure.quantity.kind, self.closest(figure)
        ways: list[Node] = [slot for terms in closest for slot in self._as_known(figure, terms)]
        habits = self._always_printed(figure)
        is_users = any(terms.is_issuers_own for terms in closest)
        # Many retailers have market terms of their own.
        is_open = (
            (kind is Kind.WEIGHT and any(not terms.weights for terms in closest))
            or (self.formula is Formula.MARKET and bool(closest) and not is_users and not habits)
            or self.firmness_of(closest, figure) is Firmness.OPEN
        )
        is_per_kwh = kind is not Kind.BASE_UNIT or figure.item in METERED
        reference = self.sources.reference
        return Expectation(
            ways if (is_users or self.follows_utility(figure)) and ways else [*ways, *habits],
            Firmness.OPEN if is_open else Firmness.SOFT,
            self.lacking(figure),
            doubt="unlike_terms" if ways else "unlike_months",
            slips=lambda: [("wrong_terms", s.value) for t in self.ever(figure) for s in self._as_known(figure, t)],
            objection=lambda: outside(
                figure.value, plausibility.term_range(reference, self.formula, kind) if is_per_kwh else None
            ),
        )
