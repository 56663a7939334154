"""Which check each quantity gets, and the checks that add other figures up."""

import dataclasses
from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from itertools import islice, product

from msgspec.structs import replace

from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import (
    AFTER_RELIEF,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    METERED,
    RELIEF,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    CheckCode,
    Formula,
    Kind,
    Quantity,
)
from parsers.wording.facets import Contract, Stage
from parsers.wording.topics import Says, Topic
from pipeline.results.records import Lack
from pipeline.verify import averages, bill, formula, market, national
from pipeline.verify.adjustments import Adjustments
from pipeline.verify.formula import Calc, Node, Operation, Slot
from pipeline.verify.notes import saying
from pipeline.verify.relation import Expectation, Firmness, Relation
from pipeline.verify.sources import Sources
from pipeline.verify.terms import Tariff

_ORDER = tuple(CheckCode)
WITHOUT_RELIEF = "without_relief"
"""In the tag of a total that leaves the month's relief out. The tag also names the unprinted parts that it holds."""

_MOST_WAYS = 48


class Checks:
    def __init__(self, sources: Sources) -> None:
        self.sources, self.ledger = sources, sources.ledger
        self._adjustments = {each: Adjustments(Tariff(sources, each)) for each in Formula}

    def relations(self) -> list[Relation]:
        found = []
        for slot in self.ledger.slots:
            assert slot.figure
            check = slot.figure.quantity.check
            if check and (expectation := self.expect(slot.figure)):
                is_flat = check is CheckCode.UNIT_PRICE and slot.figure.item not in METERED
                found.append(Relation(CheckCode.FLAT_RATE if is_flat else check, slot, expectation))
        return sorted(found, key=lambda relation: _ORDER.index(relation.check))

    def expect(self, figure: Figure) -> Expectation | None:
        quantity = figure.quantity
        adjustments = self._adjustments[quantity.formula]
        tariff = adjustments.tariff
        match quantity.check:
            case CheckCode.CHANGE:
                return self._change(figure)
            case CheckCode.UNIT_PRICE:
                price = adjustments.unit_price(figure)
                return (
                    self._with_market(price, figure) if quantity == FUEL_PRICE and figure.value is not None else price
                )
            case CheckCode.BILL:
                return bill.Bill(self.sources, figure).expect()
            case CheckCode.TRADE_PRICE:
                return national.trade_price(self.sources, figure)
            case CheckCode.TERMS:
                return tariff.term(figure)
            case CheckCode.AVERAGE if quantity.formula is Formula.MARKET:
                return market.market_average(tariff, figure)
            case CheckCode.AVERAGE:
                return averages.average(tariff, figure)
            case CheckCode.CONTRIBUTION:
                return averages.contribution(tariff, figure)
            case CheckCode.STEP if quantity.kind is Kind.GAP:
                return adjustments.gap(figure)
            case CheckCode.STEP if quantity.kind is Kind.UNROUNDED_AVERAGE:
                return _unrounded(averages.average(tariff, figure), figure)
            case CheckCode.STEP:
                return _unrounded(adjustments.unit_price(figure), figure)
            case CheckCode.TOTAL:
                return self._total(figure)
            case CheckCode.RELIEF:
                return national.relief(self.sources, figure)
            case CheckCode.AFTER_RELIEF:
                return self._after_relief(figure)
            case CheckCode.SURCHARGE:
                return national.surcharge(self.sources, figure)
            case CheckCode.MARKET:
                return market.market_price(tariff, figure)
        return None

    def _operand(self, quantity: Quantity, like: Figure, month: str = "") -> Expectation:
        """Another figure for the same item: as printed, or else as its own check would work it out."""
        if printed := self.ledger.component(quantity, like, month):
            return Expectation([printed])
        unprinted = replace(like, quantity=quantity, month=month or like.month, value=None, prose=False)
        lack = Lack("missing_figure", unprinted.month, item=like.item, quantity=quantity.name)
        derived = self.expect(unprinted) or Expectation(missing=lack)
        # What the notice does not print may have been worked out otherwise, so it cannot convict alone.
        is_national = all(isinstance(way, Slot) for way in derived.ways)
        firmness = derived.firmness if is_national else min(derived.firmness, Firmness.PRESUMED)
        return Expectation(derived.ways, firmness, derived.missing, derived.doubt, derived.slips)

    def _unprinted_market(self, like: Figure) -> Expectation | None:
        """None where a price can hold no market part that the notice does not print."""
        sources = self.sources
        is_denied = like.contract == Contract.NOT_MARKET_LINKED or saying(sources.notice, like, Topic.MARKET, Says.NONE)
        if is_denied or not market.may_be_in(like, sources.area_of(like)) or self.ledger.component(MARKET_PRICE, like):
            return None
        return self._operand(MARKET_PRICE, like)

    def _with_market(self, fuel: Expectation, like: Figure) -> Expectation:
        """A fuel price, and what it comes to where the market part is printed as one figure with it."""
        is_folding = self.sources.area_of(like) in market.FOLDING_AREAS and not any(
            isinstance(w, Slot) for w in fuel.ways
        )
        if is_folding and fuel.ways and (part := self._unprinted_market(like)):
            folded = _combined(formula.SUM, [fuel, part]).ways
            fuel.ways = [*fuel.ways, *folded, *self._discounted(folded, like)]
            if part.missing and part.missing.code == "missing_spot":
                fuel.firmness, fuel.missing = Firmness.OPEN, part.missing
        return fuel

    def _discounted(self, ways: list[Node], like: Figure) -> list[Node]:
        discount = market.own_discount(self.sources, like)
        return [Calc(formula.SUM, *w.args, discount, tag=w.tag) for w in ways if discount and isinstance(w, Calc)]

    def _change(self, figure: Figure) -> Expectation:
        quantity = figure.quantity.changed(False)
        now, before = self._operand(quantity, figure), self._operand(quantity, figure, shift(figure.month, -1))
        return _combined(formula.DIFFERENCE, [now, before])

    def _after_relief(self, figure: Figure) -> Expectation:
        fuel, relief = self._with_market(self._operand(FUEL_PRICE, figure), figure), self._operand(RELIEF, figure)
        whole = self._with_charges(_combined(formula.SUM, [fuel, relief]), figure, discounts_only=True)
        self._allow_for_relief(whole, figure, fuel, relief)
        return whole

    def _total(self, figure: Figure) -> Expectation:
        relief = self._operand(RELIEF, figure)
        if figure.quantity == TOTAL and (subtotal := self.ledger.component(TOTAL_BEFORE_RELIEF, figure)):
            fuel, whole = Expectation(), _combined(formula.SUM, [Expectation([subtotal]), relief])
        else:
            after = self.ledger.component(AFTER_RELIEF, figure) if figure.quantity == TOTAL else None
            fuel = Expectation([after]) if after else self._operand(FUEL_PRICE, figure)
            whole = self._sum_of_parts(figure, fuel, None if after or figure.quantity != TOTAL else relief, bool(after))
        whole = self._with_charges(whole, figure)
        self._allow_for_relief(whole, figure, fuel, relief)
        return whole

    def _with_charges(self, whole: Expectation, figure: Figure, discounts_only: bool = False) -> Expectation:
        """The other charges beside a sum may be terms of it: all of them, or the discounts alone."""
        charges = self.ledger.charges(figure)
        discounts = [slot for slot in charges if slot.value < 0]
        for slots in (discounts,) if discounts_only or discounts == charges else (charges, discounts):
            whole.ways += [
                Calc(formula.SUM, *way.args, *slots, tag=way.tag)
                for way in whole.ways[: _MOST_WAYS * bool(slots)]
                if isinstance(way, Calc) and not set(way.args) & set(charges)
            ]
        whole.firmness = min(whole.firmness, Firmness.SOFT) if charges else whole.firmness
        return whole

    def _sum_of_parts(
        self, figure: Figure, fuel: Expectation, relief: Expectation | None, is_after: bool
    ) -> Expectation:
        """`relief` is None where it is no further term of the sum."""
        island, on_market, stated = (self.ledger.component(q, figure) for q in (ISLAND_PRICE, MARKET_PRICE, RELIEF))
        parts = [fuel, *(Expectation([slot]) for slot in (island, on_market) if slot)]
        unprinted = Expectation() if island else self._operand(ISLAND_PRICE, figure)
        notice = self.sources.notice
        is_due = self.sources.is_island_due(figure) or saying(notice, figure, Topic.ISLAND, Says.INCLUDED)
        choices = {"island": [*parts, unprinted]} if unprinted.ways else {}
        choices |= {} if choices and is_due and not saying(notice, figure, Topic.ISLAND, Says.EXTRA) else {"": parts}
        unshown = None if any(isinstance(way, Slot) for way in fuel.ways) else self._unprinted_market(figure)
        if unshown and unshown.ways:
            choices = self._with_unprinted_market(choices, unshown, figure)
        sums = []
        if relief and any(way.value for way in relief.ways):
            sums = [_combined(formula.SUM, [*choice, relief], tag) for tag, choice in choices.items()]
        is_deducted = figure.stage is Stage.AFTER or (stated and stated.figure and not stated.figure.prose)
        if not sums or not is_deducted:  # some deduct it on the bill instead
            sums += [
                _combined(formula.SUM, choice, tag if is_after else f"{tag} {WITHOUT_RELIEF}")
                for tag, choice in choices.items()
            ]
        # A total may hold a component that the notice does not show, or that was not understood.
        is_itemised = len(parts) + bool(stated and not is_after) > 1
        is_whole = is_itemised and not any(stray.tabular for stray in self.sources.notice.strays)
        firmness, missing = min(Firmness.FIRM if is_whole else Firmness.SOFT, sums[-1].firmness), sums[-1].missing
        if not is_itemised and relief and not relief.ways:
            firmness, missing = Firmness.OPEN, missing or relief.missing
        if not is_itemised and not unprinted.ways and self.sources.terms(Formula.ISLAND, figure):
            firmness, missing = Firmness.OPEN, missing or unprinted.missing
        unknown = None if is_itemised else self._unprinted_market(figure)
        if unknown and (not unshown or not unknown.ways or unknown.firmness is Firmness.OPEN):
            firmness, missing = Firmness.OPEN, missing or unknown.missing
        doubt = "unlike_parts" if any(isinstance(way, Slot) for way in fuel.ways) else fuel.doubt
        ways = [way for each in sums for way in each.ways]
        if (
            all("island" in tag for tag in choices)
            and len(fuel.ways) > 1
            and len(unprinted.ways) == 1
            and (due := unprinted.ways[0].value)
        ):
            # A sum under some lawful terms proves nothing if, under others, forgetting the island part gives it too.
            ways = [way for way in ways if all(way.value != other.value - due for other in ways)]
        ways += [way for way in self._discounted(ways, figure) if not is_itemised or way.value == figure.value]
        return Expectation(ways, firmness, missing, doubt)

    def _with_unprinted_market(
        self, choices: dict[str, list[Expectation]], part: Expectation, like: Figure
    ) -> dict[str, list[Expectation]]:
        """Where the market part is known, a total on the fuel terms that came with it must hold it."""
        found = {}
        for has_market in (True, False):
            for tag, (fuel, *others) in choices.items():
                ways = [
                    w
                    for w in fuel.ways
                    if isinstance(w, Calc) and market.goes_with(self.sources, like, w.tag) == has_market
                ]
                if ways:
                    found[tag + " market" * has_market] = [
                        dataclasses.replace(fuel, ways=[*ways]),
                        *others,
                        *[part] * has_market,
                    ]
        return found or choices

    def _allow_for_relief(self, whole: Expectation, figure: Figure, fuel: Expectation, relief: Expectation) -> None:
        """Give a sum the slips of its fuel price and of its relief, and the excuse of a month's shift."""
        if not whole.ways:
            return
        first, deductions = whole.ways[0], [way for way in relief.ways if way.value]

        def slips() -> Iterator[tuple[str, Decimal]]:
            for deduction in deductions:
                yield "relief_omitted", first.value - deduction.value
                yield "relief_twice", first.value + deduction.value
            yield from ((cause, first.value - fuel.ways[0].value + value) for cause, value in fuel.slips())

        def excuses() -> Iterator[tuple[str, Decimal]]:
            for slot in filter(None, (self.ledger.component(q, figure) for q in (MARKET_PRICE, ISLAND_PRICE))):
                yield from (("unlike_parts", way.value - slot.value) for way in whole.ways if slot in way.leaves())
            if not self.ledger.component(RELIEF, figure) and figure.quantity != TOTAL_BEFORE_RELIEF:
                for way, other in product(whole.ways, national.shifted_relief(self.sources, figure)):
                    yield "month_shift", way.value - sum(d.value for d in deductions[:1]) + other.value

        whole.slips, whole.excuses = slips, excuses


def _unrounded(whole: Expectation, figure: Figure) -> Expectation:
    """A printed step before rounding, itself rounded or cut to the places that it shows."""
    calcs = [way for way in whole.ways if isinstance(way, Calc)]
    printed = figure.value or formula.SEN
    ways: list[Node] = [
        formula.to_places(calc, printed, mode) for calc in calcs for mode in (ROUND_HALF_UP, ROUND_DOWN)
    ]
    return Expectation(ways, whole.firmness, whole.missing)


def _combined(operation: Operation, parts: list[Expectation], tag: str = "") -> Expectation:
    ways: list[Node] = [
        Calc(operation, *args, tag=tag) for args in islice(product(*[p.ways for p in parts]), _MOST_WAYS)
    ]
    missing = next((part.missing for part in parts if not part.ways or part.firmness == Firmness.OPEN), None)
    weakest = min(parts, key=lambda part: part.firmness)
    return Expectation(ways, weakest.firmness, missing, weakest.doubt)
