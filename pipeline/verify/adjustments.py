"""Checks of the fuel and island unit prices, metered and flat-rate."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon.facets import Area, Stage
from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import MARKET_PRICE, METERED, MINIMUM_BLOCK, Formula, Kind
from pipeline.reference.model import Terms
from pipeline.results.records import Lack, terms_label
from pipeline.verify import formula, market
from pipeline.verify.averages import areas_average, weighted
from pipeline.verify.flat_rates import breaks_its_table
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.ledger import voltage_of
from pipeline.verify.national import national_relief, shifted_relief
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import is_listed
from pipeline.verify.terms import Tariff, Weights, unit_values

_ADD_ON_MONTHS = ("2009-01", "2010-03")
"""Prices of these months include transitional add-ons that only footnotes state."""


class _Recipe(NamedTuple):
    """One way to the gap between average and base, and the reference terms that go with it."""

    average: Node
    cap: Node | None
    base: Slot
    terms: list[Terms]

    @property
    def gap(self) -> Calc:
        return Calc(formula.DIFFERENCE, formula.capped(self.average, self.cap), self.base)


class _Inputs(NamedTuple):
    """What all the rows of one month, voltage and contract share."""

    recipes: list[_Recipe]
    missing: Lack | None
    """What keeps other terms that may apply from being worked out."""
    own_base: Slot | None
    by_own_terms: Firmness
    """For a row whose base unit price the notice prints too."""
    by_reference: Firmness
    flat_rate: Firmness


class Adjustments:
    def __init__(self, tariff: Tariff) -> None:
        self.tariff, self.sources, self.ledger = tariff, tariff.sources, tariff.ledger
        self._known: dict[object, _Inputs] = {}

    def _inputs(self, like: Figure) -> _Inputs:
        key = like.month, like.area, voltage_of(like.item), like.contract, like.notes
        if key not in self._known:
            self._known[key] = self._find_inputs(replace(like, item=key[2]))
        return self._known[key]

    def _bases(self, like: Figure, base: Slot | None, own: Weights) -> Iterator[tuple[Slot, list[Terms], Weights]]:
        """Each base that may apply, with its reference terms and any weights of the notice's own."""
        tariff = self.tariff
        if base:
            yield base, [t for t in tariff.closest(like) if t.base == base.value or own], own
        if not base or like.month != self.ledger.month:  # last month may have been on other terms
            for terms in tariff.in_force(like) if base else tariff.closest(like):
                yield self.sources.from_terms(terms.base, terms, like, "base"), [terms], {} if base else own

    def _recipes(self, like: Figure, own_base: Slot | None, printed: Slot | None) -> tuple[list[_Recipe], Lack | None]:
        tariff = self.tariff
        recipes: list[_Recipe] = []
        missing = None
        for base, terms, own_weights in self._bases(like, own_base, tariff.own_weights(like)):
            has_weights = bool(own_weights or (terms and terms[0].weights))
            average = printed or (
                weighted(tariff, like, own_weights)
                if own_weights or not terms
                else areas_average(tariff, like, terms[0])
            )
            # Without weights, the printed average may be the one for other terms, in force or printed beside these.
            is_theirs = printed and printed.figure and base.figure and printed.figure.contract == base.figure.contract
            if not average or not (has_weights or is_theirs):
                missing = Lack("missing_trade_prices" if has_weights else "missing_weights", like.month)
            if average:
                caps = tariff.caps(like, terms or [t for t in tariff.ever(like) if t.base == base.value])
                recipes += [_Recipe(average, cap, base, terms) for cap in caps]
        return recipes, missing

    def _find_inputs(self, like: Figure) -> _Inputs:
        tariff = self.tariff
        own_base, own_unit = tariff.own(Kind.BASE, like), tariff.own(Kind.BASE_UNIT, like)
        printed = self.ledger.find(tariff.quantity(Kind.AVERAGE), like)
        recipes, missing = self._recipes(like, own_base, printed)
        drawn_on = [terms for recipe in recipes for terms in recipe.terms]
        is_utilitys = own_base is not None and any(terms.base == own_base.value for terms in drawn_on)
        is_current = like.month == self.ledger.month or is_utilitys
        is_whole = own_base and not missing and (printed or (is_current and tariff.own_weights(like)))
        same_unit = not own_unit or any(own_unit.value in unit_values(terms, like) for terms in drawn_on)
        firm = Firmness.SOFT if _has_add_on(like) or self._may_hold_market(like) else Firmness.FIRM
        by_reference = Firmness.OPEN if missing else min(tariff.firmness_of(drawn_on, like), firm)
        flat_rate = firm if is_utilitys and same_unit else by_reference
        return _Inputs(recipes, missing, own_base, firm if is_whole else by_reference, by_reference, flat_rate)

    def _may_hold_market(self, like: Figure) -> bool:
        """Kyushu always shows the market part apart."""
        area = self.sources.area_of(like)
        may_fold = self.tariff.formula is Formula.FUEL and area != Area.KYUSHU and market.may_be_in(like, area)
        return may_fold and not self.ledger.component(MARKET_PRICE, like)

    def unit_price(self, like: Figure) -> Expectation:
        inputs, own_unit = self._inputs(like), self.tariff.own(Kind.BASE_UNIT, like)
        is_metered = like.item in METERED
        learnt = [] if own_unit and inputs.own_base else self._by_other_months(like, inputs.own_base, own_unit)
        ways = learnt or self._by_terms(like, inputs, own_unit)
        is_known = ways and (
            learnt or own_unit or any(like.item in t.unit_prices for r in inputs.recipes for t in r.terms)
        )
        if not is_known and not is_metered and (by_other_month := self._same_unit_price(like, inputs.recipes)):
            return Expectation(
                [*(way for way in ways if way.value == like.value), *by_other_month], doubt="same_unit_price"
            )
        borrowed = inputs.by_reference if is_metered or like.item == MINIMUM_BLOCK else inputs.flat_rate
        return Expectation(
            ways,
            Firmness.SOFT if learnt else inputs.by_own_terms if own_unit else borrowed,
            self._lack(like, inputs, own_unit),
            "unlike_months" if learnt else self._doubt(like),
            slips=lambda: self._slips(like, ways),
            excuses=lambda: self._with_relief(like, ways),
            is_contradicted=lambda: breaks_its_table(self.ledger, like),
        )

    def _doubt(self, like: Figure) -> str:
        if _has_add_on(like):
            return "add_on"
        return "may_hold_market" if self._may_hold_market(like) else "unlike_utility"

    def _lack(self, like: Figure, inputs: _Inputs, own_unit: Slot | None) -> Lack:
        """Trade prices are of no use without a base unit price."""
        has_unit = own_unit or any(unit_values(terms, like) for terms in self.tariff.in_force(like))
        return inputs.missing if inputs.missing and has_unit else self.tariff.lacking(like)

    def _by_terms(self, like: Figure, inputs: _Inputs, own_unit: Slot | None) -> list[Node]:
        ways: list[Node] = []
        listing = {terms for recipe in inputs.recipes for terms in recipe.terms if is_listed(terms, like.item, like)}
        for average, cap, base, every in inputs.recipes:
            terms = [each for each in every if each in listing or not listing]  # one is derived only for want of any
            is_own = own_unit and inputs.own_base in (base, None)
            units = [own_unit] if own_unit and is_own else [u for t in terms for u in self.sources.unit_prices(t, like)]
            for unit in units:
                tag = terms_label(base.value, unit.value if like.item in METERED else None)
                ways.append(formula.adjustment(average, base, unit, cap, tag))
        return ways

    def _by_other_months(self, like: Figure, own_base: Slot | None, own_unit: Slot | None) -> list[Node]:
        tariff, sources = self.tariff, self.sources
        for track, terms in tariff.learnt(like):
            if (track.item, track.contract, track.tax) != (like.item, like.contract, like.tax or "included"):
                continue
            printed = self.ledger.find(tariff.quantity(Kind.AVERAGE), like)
            if average := printed or weighted(tariff, like, tariff.weights_of(terms, like)):
                base, unit = sources.from_terms(terms.base, terms, like, "base"), sources.unit_prices(terms, like)[0]
                cap = sources.from_terms(terms.cap, terms, like, "cap") if terms.cap else None
                base, unit = own_base or base, own_unit or unit
                tag = terms_label(base.value, unit.value if like.item in METERED else None)
                return [formula.adjustment(average, base, unit, cap, tag)]
        return []

    def _same_unit_price(self, like: Figure, recipes: list[_Recipe]) -> list[Node]:
        """With no base unit price known, a single one must still explain every month of the row."""
        target = self.ledger.component(like.quantity, like)
        for offset in (-1, 1):
            other = self.ledger.component(like.quantity, like, shift(like.month, offset))
            if not target or not other or not other.figure:
                continue
            theirs = self._inputs(other.figure).recipes
            if any(like.item in terms.unit_prices for recipe in theirs for terms in recipe.terms):
                continue  # that month's terms are known and this month's are not, so they differ
            ways: list[Node] = [
                Calc(formula.SAME_UNIT_PRICE, ours.gap, then.gap, other, target, tag=terms_label(ours.base.value))
                for ours in recipes
                for then in theirs
                if ours.base.value == then.base.value and bool(ours.cap) == bool(then.cap) and then.gap.value
            ]
            if ways:
                return ways
        return []

    def _with_relief(self, like: Figure, ways: list[Node]) -> Iterator[tuple[str, Decimal]]:
        if self.tariff.formula is Formula.FUEL and like.stage is not Stage.BEFORE:
            for deduction in national_relief(self.sources, like) + shifted_relief(self.sources, like):
                yield from (("holds_relief", way.value + deduction.value) for way in ways if deduction.value)

    def _slips(self, like: Figure, ways: list[Node]) -> Iterator[tuple[str, Decimal]]:
        tariff = self.tariff
        stale = [recipe.average for recipe in self._inputs(replace(like, month=shift(like.month, -1))).recipes]
        siblings = [slot for _, slot in self.ledger.every(tariff.quantity(Kind.BASE_UNIT), self.ledger.month)]
        for way in ways:
            assert isinstance(way, Calc)
            average, base, unit = way.args
            cap = None
            if isinstance(average, Calc) and average.operation is formula.CAPPED:
                average, cap = average.args
                yield "cap_ignored", formula.adjustment(average, base, unit).value
            if isinstance(average, Calc):
                yield "rounding", formula.adjustment(Slot(average.exact, ""), base, unit, cap).value
            yield from (("stale_month", formula.adjustment(old, base, unit, cap).value) for old in stale)
            yield from (("wrong_terms", formula.adjustment(average, base, other, cap).value) for other in siblings)
            for terms in tariff.ever(like):
                for theirs in filter(None, (average, weighted(tariff, like, tariff.weights_of(terms, like)))):
                    for value in unit_values(terms, like):
                        slipped = formula.adjustment(theirs, Slot(terms.base, ""), Slot(value, ""), cap)
                        yield "wrong_terms", slipped.value

    def gap(self, figure: Figure) -> Expectation:
        """A printed difference between average and base, before or after the cap is applied."""
        inputs = self._inputs(figure)
        recipes = inputs.recipes + [recipe._replace(cap=None) for recipe in inputs.recipes[:1]]
        return Expectation([recipe.gap for recipe in recipes], missing=inputs.missing or self.tariff.lacking(figure))


def _has_add_on(like: Figure) -> bool:
    return _ADD_ON_MONTHS[0] <= like.month <= _ADD_ON_MONTHS[1]
