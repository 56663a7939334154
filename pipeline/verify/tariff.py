"""What the tariff formula expects of terms, averages and unit prices.

The notice's own terms come first. The reference fills their gaps, and where its terms overlap, any may fit.
"""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from msgspec.structs import replace

from parsers.model import FUELS, VOLTAGES, Figure
from parsers.notation.dates import shift
from pipeline.records import terms_label
from pipeline.reference.model import Terms
from pipeline.verify import formula
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.ledger import voltage_of
from pipeline.verify.national import national_relief, shifted_relief
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources

_ADD_ON_MONTHS = ("2009-01", "2010-03")
"""Prices of these months include transitional add-ons that only footnotes state."""


class _Recipe(NamedTuple):
    """One way to the gap between average and base, and the reference terms that go with it."""

    average: Node
    cap: Node | None
    base: Slot
    terms: list[Terms]


class Tariff:
    """One formula, fuel or island, as it applies to one notice."""

    def __init__(self, sources: Sources, name: str) -> None:
        self.sources, self.ledger, self.say, self.name = sources, sources.ledger, sources.say, name
        self.prefix = "island_" if name == "island" else ""
        self._recipes: dict[tuple[str, ...], tuple[list[_Recipe], str]] = {}

    def _own(self, quantity: str, like: Figure) -> Slot | None:
        return self.ledger.term(self.prefix + quantity, like)

    def _own_weights(self, like: Figure) -> dict[str, Slot]:
        return {fuel: slot for fuel in FUELS if (slot := self._own(f"{fuel}_weight", like))}

    def _closest_terms(self, like: Figure) -> list[Terms]:
        """Of the terms in force, those with the notice's base, or else most of its weights."""
        in_force = self.sources.terms(self.name, like)
        base, weights = self._own("base_fuel_price", like), self._own_weights(like)
        by_base = [terms for terms in in_force if base and terms.base == base.value]
        by_weights = [t for t in in_force if sum(t.weights.get(f) == w.value for f, w in weights.items()) > 1]
        return (
            [terms for terms in by_base if terms in by_weights or not terms.weights]
            or by_weights
            or by_base
            or in_force
        )

    def _borrowed(self, like: Figure, terms: list[Terms]) -> Firmness:
        """How far the reference's terms bind this issuer."""
        if terms and terms[0].is_issuers_own:
            return Firmness.FIRM
        return Firmness.PRESUMED if self.sources.is_utility(self.sources.area_of(like)) else Firmness.SOFT

    def _no_terms(self, like: Figure) -> str:
        area = self.sources.area_of(like)
        code = "missing_area" if not area else "missing_untaxed" if like.tax == "excluded" else "missing_terms"
        return self.say(code, area=self.say.name(area), month=like.month, item=self.say.name(like.item))

    def term(self, figure: Figure) -> Expectation:
        """A printed term against the utility's."""

        def values(terms: Terms) -> tuple[Decimal | None, ...]:
            name = figure.quantity.removeprefix(self.prefix)
            if name == "base_unit_price":
                return tuple(self._unit_values(terms, figure))
            return (
                {"base_fuel_price": terms.base, "cap_fuel_price": terms.cap}.get(
                    name, terms.weights.get(name.removesuffix("_weight"))
                ),
            )

        def other_terms() -> list[tuple[str, Decimal]]:
            others = self.sources.terms(self.name, figure, any_month=True)
            return [("wrong_terms", value) for terms in others for value in values(terms) if value is not None]

        is_unit = figure.quantity.endswith("unit_price")
        closest = self._closest_terms(figure)
        ways: list[Node] = [
            self.sources.from_terms(v, t, figure, is_unit) for t in closest for v in values(t) if v is not None
        ]
        firmness = (
            Firmness.OPEN if any(not t.weights for t in closest) and "weight" in figure.quantity else Firmness.SOFT
        )
        return Expectation(ways, firmness, self._no_terms(figure), "unlike_terms", slips=other_terms)

    def _weighted(self, like: Figure, weights: dict[str, Slot]) -> Calc | None:
        pairs = [(self.sources.trade_price(fuel, like), weight) for fuel, weight in weights.items()]
        if not pairs or any(price is None and weight.value for price, weight in pairs):
            return None
        return Calc(formula.AVERAGE, *(node for price, weight in pairs if price for node in (price, weight)))

    def _weights(self, terms: Terms, like: Figure) -> dict[str, Slot]:
        return {fuel: self.sources.from_terms(weight, terms, like) for fuel, weight in terms.weights.items() if weight}

    def _complete_weights(self, like: Figure) -> dict[str, Slot]:
        """The notice's weights, unless it prints the price of a fuel whose weight was not read."""
        weights = self._own_weights(like)
        priced = {fuel for fuel in FUELS if self.ledger.every(f"{fuel}_price", like.month)}
        return weights if self.prefix or (len(weights) > 1 and priced <= set(weights)) else {}

    def average(self, like: Figure) -> Expectation:
        own = self._complete_weights(like)
        is_own_month = like.month == self.ledger.month
        terms = (
            []
            if own and is_own_month
            else self._closest_terms(like)
            if is_own_month
            else self.sources.terms(self.name, like)
        )
        sets = [own, *(self._weights(t, like) for t in terms)]
        ways: list[Node] = [calc for weights in sets if (calc := self._weighted(like, weights))]
        parts = [slot for fuel in own if (slot := self.ledger.find(f"{self.prefix}{fuel}_contribution", like))]
        if ways and parts and len(parts) == len(own) and all(self._own_contribution_holds(slot) for slot in parts):
            ways.append(Calc(formula.SUM_OF_CONTRIBUTIONS, *parts))
        firmness = (
            Firmness.FIRM
            if own
            else Firmness.OPEN
            if any(not t.weights for t in terms)
            else self._borrowed(like, terms)
        )
        if self.sources.is_hearsay(like.month):
            firmness = min(firmness, Firmness.SOFT)
        unweighted = not any(sets) or firmness == Firmness.OPEN
        missing = self.say("missing_weights" if unweighted else "missing_trade_prices", month=like.month)
        return Expectation(
            ways,
            firmness,
            missing if any(sets) or terms else self._no_terms(like),
            slips=lambda: self._average_slips(like, own),
        )

    def _own_contribution_holds(self, slot: Slot) -> bool:
        assert slot.figure
        return any(way.value == slot.value for way in self.contribution(slot.figure).ways)

    def _average_slips(self, like: Figure, own: dict[str, Slot]) -> Iterator[tuple[str, Decimal]]:
        before = replace(like, month=shift(like.month, -1))
        for weights in [own] if own else [self._weights(terms, like) for terms in self._closest_terms(like)]:
            if calc := self._weighted(before, weights):
                yield "stale_month", calc.value
        for terms in self.sources.terms(self.name, like, any_month=True):
            if calc := self._weighted(like, self._weights(terms, like)):
                yield "wrong_terms", calc.value

    def contribution(self, figure: Figure) -> Expectation:
        fuel = figure.quantity.removeprefix(self.prefix).removesuffix("_contribution")
        price, weight = self.sources.trade_price(fuel, figure), self._own(f"{fuel}_weight", figure)
        if not price or not weight:
            return Expectation(
                missing=self.say("missing_trade_prices" if weight else "missing_weights", month=figure.month)
            )
        return Expectation([formula.to_places(Calc(formula.CONTRIBUTION, price, weight), figure.value or formula.YEN)])

    def _caps(self, like: Figure, terms: list[Terms]) -> list[Node | None]:
        """The caps that may apply; None stands for no cap. Retailers may drop the utility's."""
        is_low = voltage_of(like.item) in ("low", "")
        if own := self._own("cap_fuel_price", like):
            assert own.figure
            priced = [figure for figure, _ in self._fuel_prices()]
            # A cap that names no contract is the regulated contract's, or else low voltage's, if the notice has one.
            unclaimed = not like.contract and not any(f.contract == "regulated" for f in priced)
            by_default = unclaimed and (is_low or not any(voltage_of(f.item) == "low" for f in priced))
            is_named = own.figure.item or own.figure.contract or like.contract == "regulated"
            return [own] if self.prefix or is_named or by_default else [None, own]
        capped = next((t for t in terms if t.cap), None)
        if not capped or not capped.cap or (not is_low and capped.cap_for in ("low", "regulated")):
            return [None]
        cap = self.sources.from_terms(capped.cap, capped, like)
        is_utility = self.sources.is_utility(capped.area)
        if capped.cap_for == "all" or like.contract == "regulated" or (is_utility and capped.cap_for != "regulated"):
            return [cap]
        return [None] if is_utility and like.contract == "free" else [None, cap]

    def _fuel_prices(self) -> list[tuple[Figure, Slot]]:
        printed = ("fuel_adjustment", "fuel_adjustment_after_relief", "total_adjustment")
        return [entry for quantity in printed for entry in self.ledger.every(quantity, self.ledger.month)]

    def recipes(self, like: Figure) -> tuple[list[_Recipe], str]:
        """Every way to the gap between average and base, and what is missing for other ways."""
        key = like.month, like.area, voltage_of(like.item), like.contract
        if key not in self._recipes:
            self._recipes[key] = self._find_recipes(replace(like, item=key[2]))
        return self._recipes[key]

    def _find_recipes(self, like: Figure) -> tuple[list[_Recipe], str]:
        base, own = self._own("base_fuel_price", like), self._complete_weights(like)
        options: list[tuple[Slot, list[Terms], list[Terms], dict[str, Slot]]] = []
        if base:
            closest = self._closest_terms(like)
            alike = [t for t in self.sources.terms(self.name, like, any_month=True) if t.base == base.value]
            agreed = [t for t in closest if t.base == base.value or len(own) > 1]
            options.append((base, agreed, agreed or alike, own))
        if not base or like.month != self.ledger.month:
            for terms in self.sources.terms(self.name, like) if base else self._closest_terms(like):
                options.append(
                    (self.sources.from_terms(terms.base, terms, like), [terms], [terms], {} if base else own)
                )
        printed = self.ledger.find(f"{self.prefix}average_fuel_price", like)
        recipes: list[_Recipe] = []
        missing = ""
        for slot, terms_list, cap_terms, weights in options:
            weights = weights or (self._weights(terms_list[0], like) if terms_list else {})
            # The printed average may be the one for other terms, in force or printed beside these.
            is_shared = printed and printed.figure and slot.figure and printed.figure.contract != slot.figure.contract
            if not weights and (slot is not base or is_shared):
                missing = missing or self.say("missing_weights", month=like.month)
            if average := printed or self._weighted(like, weights):
                recipes += [_Recipe(average, cap, slot, terms_list) for cap in self._caps(like, cap_terms)]
            elif not missing or weights:
                missing = self.say("missing_trade_prices" if weights else "missing_weights", month=like.month)
        return recipes, missing

    @staticmethod
    def _unit_values(terms: Terms, like: Figure) -> Iterator[Decimal]:
        if terms.tax == (like.tax or "included"):
            for item in (like.item,) if like.item else VOLTAGES:
                yield from terms.unit_prices.get(item, ())

    def unit_price(self, like: Figure) -> Expectation:
        recipes, missing = self.recipes(like)
        own_unit, own_base = self._own("base_unit_price", like), self._own("base_fuel_price", like)
        is_flat = like.item not in ("", *VOLTAGES)
        ways: list[Node] = []
        used: list[Terms] = []
        for average, cap, base, terms_list in recipes:
            units = [own_unit] if own_unit and (base is own_base or not own_base) else []
            for terms in terms_list if not units else ():
                units += [self.sources.from_terms(value, terms, like, True) for value in self._unit_values(terms, like)]
                used.append(terms)
            for unit in units:
                tag = terms_label(base.value, None if is_flat else unit.value)
                ways.append(formula.adjustment(average, base, unit, cap, tag))
        if not ways and is_flat and (by_other_month := self._same_unit_price(like, recipes)):
            return by_other_month
        follows_terms = bool(own_base) and any(own_base and t.base == own_base.value for r in recipes for t in r.terms)
        if (
            own_base
            and own_unit
            and (like.month == self.ledger.month or follows_terms or isinstance(recipes and recipes[0].average, Slot))
        ):
            firmness = (
                Firmness.FIRM
                if isinstance(recipes and recipes[0].average, Slot) or self._complete_weights(like)
                else self._borrowed(like, used)
            )
        elif is_flat and follows_terms and like.item != "minimum_block":
            firmness = Firmness.FIRM
        else:
            firmness = Firmness.OPEN if missing else self._borrowed(like, used or [t for r in recipes for t in r.terms])
        has_add_on = _ADD_ON_MONTHS[0] <= like.month <= _ADD_ON_MONTHS[1]
        if has_add_on or (
            self.sources.is_hearsay(like.month) and not self.ledger.find(f"{self.prefix}average_fuel_price", like)
        ):
            firmness = min(firmness, Firmness.SOFT)
        return Expectation(
            ways,
            firmness,
            "" if ways and not missing else missing or self._no_terms(like),
            "add_on" if has_add_on else "unlike_utility",
            slips=lambda: self._price_slips(like, ways),
            excuses=lambda: self._with_relief(like, ways),
        )

    def _same_unit_price(self, like: Figure, recipes: list[_Recipe]) -> Expectation | None:
        """With no base unit price known, a single one must still explain every month of the row."""
        target = self.ledger.component(like.quantity, like)
        if not target or not recipes:
            return None
        gaps = [Calc(formula.DIFFERENCE, formula.capped(r.average, r.cap), r.base) for r in recipes]
        for offset in (-1, 1):
            other = self.ledger.component(like.quantity, like, shift(like.month, offset))
            if not other or not other.figure:
                continue
            theirs = [r for r in self.recipes(other.figure)[0] if r.base is recipes[0].base]
            if any(like.item in terms.unit_prices for r in self.recipes(other.figure)[0] for terms in r.terms):
                continue  # that month's terms are known and this month's are not, so they differ
            pairs = zip(
                gaps, (Calc(formula.DIFFERENCE, formula.capped(r.average, r.cap), r.base) for r in theirs), strict=False
            )
            ways: list[Node] = [
                Calc(formula.SAME_UNIT_PRICE, gap, their_gap, other, target, tag=terms_label(recipes[0].base.value))
                for gap, their_gap in pairs
                if their_gap.value
            ]
            if ways:
                return Expectation(ways, doubt="same_unit_price")
        return None

    def _with_relief(self, like: Figure, ways: list[Node]) -> Iterator[tuple[str, Decimal]]:
        if self.name == "fuel" and not like.before_relief:
            for deduction in national_relief(self.sources, like) + shifted_relief(self.sources, like):
                yield from (("holds_relief", way.value + deduction.value) for way in ways if deduction.value)

    def _price_slips(self, like: Figure, ways: list[Node]) -> Iterator[tuple[str, Decimal]]:
        before = replace(like, month=shift(like.month, -1))
        stale = [recipe.average for recipe in self.recipes(before)[0]]
        siblings = [slot for _, slot in self.ledger.every(f"{self.prefix}base_unit_price", self.ledger.month)]
        others = self.sources.terms(self.name, like, any_month=True)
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
            for terms in others:
                averages = filter(None, (average, self._weighted(like, self._weights(terms, like))))
                for theirs in averages:
                    for value in self._unit_values(terms, like):
                        yield (
                            "wrong_terms",
                            formula.adjustment(theirs, Slot(terms.base, ""), Slot(value, ""), cap).value,
                        )

    def gap(self, figure: Figure) -> Expectation:
        recipes, missing = self.recipes(figure)
        ways: list[Node] = [Calc(formula.DIFFERENCE, formula.capped(r.average, r.cap), r.base) for r in recipes]
        if recipes:  # the step may be shown before the cap is applied
            ways.append(Calc(formula.DIFFERENCE, recipes[0].average, recipes[0].base))
        return Expectation(ways, missing=missing or self._no_terms(figure))

    def unrounded(self, figure: Figure) -> Expectation:
        """A printed step before rounding, itself rounded or cut to the places that it shows."""
        whole = self.average(figure) if figure.quantity.endswith("average") else self.unit_price(figure)
        calcs = [way for way in whole.ways if isinstance(way, Calc)]
        ways: list[Node] = [
            formula.to_places(calc, figure.value or formula.SEN, mode)
            for calc in calcs
            for mode in (ROUND_HALF_UP, ROUND_DOWN)
        ]
        return Expectation(ways, whole.firmness, whole.missing)
