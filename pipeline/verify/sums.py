"""The checks of prices that add others up: after relief, totals, and differences between months."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import islice, product

from msgspec.structs import replace

from parsers.lexicon.customers import names_customers
from parsers.lexicon.facets import Contract, Stage, agree
from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.quantities import (
    AFTER_RELIEF,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    RELIEF,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    Formula,
    Quantity,
)
from pipeline.results.records import Lack
from pipeline.verify import formula, market, national
from pipeline.verify.formula import Calc, Node, Operation, Slot
from pipeline.verify.notes import saying
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources

WITHOUT_RELIEF = "without_relief"
"""In the tag of a total that leaves the month's relief out. The tag also names the unprinted parts that it holds."""

_MOST_WAYS = 48

_Choices = dict[str, list[Expectation]]
"""The sets of parts that a total may have, by tag."""


class Sums:
    def __init__(self, sources: Sources, expect: Callable[[Figure], Expectation | None]) -> None:
        """`expect` works out a part that is not printed."""
        self.sources, self.ledger, self.expect = sources, sources.ledger, expect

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

    def _relief(self, like: Figure) -> Expectation:
        """Of reliefs for different customers, any may be this price's, unless the labels tell which."""
        ledger, relief = self.ledger, self._operand(RELIEF, like)
        own = ledger.component(RELIEF, like)
        if own and own.figure and own.figure.contract:
            return relief
        unplaced = [each for each in ledger.unplaced_reliefs if _may_go_with(each, like)]
        if any(map(_is_for_some, unplaced)):
            ways = [Slot(each.value, self.sources.say("basis_notice"), each) for each in unplaced if each.value]
            ways += national.relief_ways(self.sources, like) if all(map(_is_for_some, unplaced)) else []
            relief.ways = [*relief.ways, *ways]
        return relief

    def _unprinted_market(self, like: Figure) -> Expectation | None:
        """None where a price can hold no market part that the notice does not print."""
        sources = self.sources
        is_denied = like.contract == Contract.NOT_MARKET_LINKED or saying(sources.notice, like, Topic.MARKET, Says.NONE)
        if is_denied or not market.may_be_in(like, sources.area_of(like)) or self.ledger.component(MARKET_PRICE, like):
            return None
        return self._operand(MARKET_PRICE, like)

    def with_market(self, fuel: Expectation, like: Figure) -> Expectation:
        """A fuel price, and what it comes to where the market part is printed as one figure with it."""
        is_folding = self.sources.area_of(like) in market.FOLDING_AREAS and not _is_printed(fuel)
        if is_folding and fuel.ways and (part := self._unprinted_market(like)):
            folded = _combined(formula.SUM, [fuel, part]).ways
            fuel.ways = [*fuel.ways, *folded, *self._discounted(folded, like)]
            if part.missing and part.missing.code == "missing_spot":
                fuel.firmness, fuel.missing = Firmness.OPEN, part.missing
        return fuel

    def _discounted(self, ways: list[Node], like: Figure) -> list[Node]:
        discount = market.own_discount(self.sources, like)
        return [Calc(formula.SUM, *w.args, discount, tag=w.tag) for w in ways if discount and isinstance(w, Calc)]

    def change(self, figure: Figure) -> Expectation:
        quantity = figure.quantity.changed(False)
        now, before = self._operand(quantity, figure), self._operand(quantity, figure, shift(figure.month, -1))
        return _combined(formula.DIFFERENCE, [now, before])

    def after_relief(self, figure: Figure) -> Expectation:
        fuel, relief = self.with_market(self._operand(FUEL_PRICE, figure), figure), self._relief(figure)
        whole = self._with_charges(_combined(formula.SUM, [fuel, relief]), figure, discounts_only=True)
        self._allow_for_relief(whole, figure, fuel, relief)
        return whole

    def total(self, figure: Figure) -> Expectation:
        relief = self._relief(figure)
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
                for way in (whole.ways[:_MOST_WAYS] if slots else ())
                if isinstance(way, Calc) and not set(way.args) & set(charges)
            ]
        whole.firmness = min(whole.firmness, Firmness.SOFT) if charges else whole.firmness
        return whole

    def _sum_of_parts(
        self, figure: Figure, fuel: Expectation, relief: Expectation | None, is_after: bool
    ) -> Expectation:
        """`relief` is None where it is no further term of the sum."""
        *shown, stated = (self.ledger.component(quantity, figure) for quantity in (ISLAND_PRICE, MARKET_PRICE, RELIEF))
        parts = [fuel, *(Expectation([slot]) for slot in shown if slot)]
        island = Expectation() if shown[0] else self._operand(ISLAND_PRICE, figure)
        choices = self._choices(figure, parts, island)
        sums = _with_and_without(relief, choices, is_after, figure.stage is Stage.AFTER or _is_tabled(stated))
        ways = [way for each in sums for way in each.ways]
        if all("island" in tag for tag in choices) and len(fuel.ways) > 1:
            ways = _without_lookalikes(ways, island)
        is_itemised = len(parts) > 1 or bool(stated and not is_after)
        ways += [way for way in self._discounted(ways, figure) if not is_itemised or way.value == figure.value]
        # A total may hold a component that the notice does not show, or that was not understood.
        is_whole = is_itemised and not any(stray.tabular for stray in self.sources.notice.strays)
        firmness, missing = min(Firmness.FIRM if is_whole else Firmness.SOFT, sums[-1].firmness), sums[-1].missing
        for part in () if is_itemised else self._unknown_parts(figure, fuel, island, relief):
            firmness, missing = Firmness.OPEN, missing or part.missing
        return Expectation(ways, firmness, missing, "unlike_parts" if _is_printed(fuel) else fuel.doubt)

    def _choices(self, figure: Figure, parts: list[Expectation], island: Expectation) -> _Choices:
        """`parts` begin with the fuel price. `island` is the island part, if that is not printed."""
        notice = self.sources.notice
        is_due = self.sources.is_island_due(figure) or saying(notice, figure, Topic.ISLAND, Says.INCLUDED)
        choices = {"island": [*parts, island]} if island.ways else {}
        if not (choices and is_due) or saying(notice, figure, Topic.ISLAND, Says.EXTRA):
            choices[""] = parts
        on_market = None if _is_printed(parts[0]) else self._unprinted_market(figure)
        return self._with_unprinted_market(choices, on_market, figure) if on_market and on_market.ways else choices

    def _unknown_parts(
        self, figure: Figure, fuel: Expectation, island: Expectation, relief: Expectation | None
    ) -> Iterator[Expectation]:
        """Those that a total with no printed parts may hold, and that cannot be worked out."""
        if relief and not relief.ways:
            yield relief
        if not island.ways and self.sources.terms(Formula.ISLAND, figure):
            yield island
        on_market = self._unprinted_market(figure)
        if on_market and (_is_printed(fuel) or not on_market.ways or on_market.firmness is Firmness.OPEN):
            yield on_market

    def _with_unprinted_market(self, choices: _Choices, part: Expectation, like: Figure) -> _Choices:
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
                    found[tag + (" market" if has_market else "")] = [
                        replace(fuel, ways=[*ways]),
                        *others,
                        *([part] if has_market else []),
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
            # A known layout's total holds all its parts. Another issuer's may leave one out on purpose.
            optional = (MARKET_PRICE, ISLAND_PRICE) if self.sources.notice.layout == "generic" else ()
            for slot in filter(None, (self.ledger.component(quantity, figure) for quantity in optional)):
                yield from (("unlike_parts", way.value - slot.value) for way in whole.ways if slot in way.leaves())
            if not self.ledger.component(RELIEF, figure) and figure.quantity != TOTAL_BEFORE_RELIEF:
                for way, other in product(whole.ways, national.shifted_relief(self.sources, figure)):
                    yield "month_shift", way.value - sum(d.value for d in deductions[:1]) + other.value

        whole.slips, whole.excuses = slips, excuses


def _is_printed(part: Expectation) -> bool:
    return any(isinstance(way, Slot) for way in part.ways)


def _may_go_with(relief: Figure, price: Figure) -> bool:
    return relief.month == price.month and relief.item in ("", price.item) and agree(relief.tax, price.tax)


def _is_for_some(relief: Figure) -> bool:
    return bool(relief.contract) or (relief.in_sentence and any(map(names_customers, relief.labels[:1])))


def _is_tabled(slot: Slot | None) -> bool:
    return bool(slot and slot.figure and not slot.figure.prose)


def _with_and_without(
    relief: Expectation | None, choices: _Choices, is_after: bool, is_deducted: bool
) -> list[Expectation]:
    """Each choice with the relief; and without it, unless it is known to be deducted, as some do that on the bill."""
    sums = []
    if relief and any(way.value for way in relief.ways):
        sums = [_combined(formula.SUM, [*choice, relief], tag) for tag, choice in choices.items()]
    if not sums or not is_deducted:
        mark = "" if is_after else f" {WITHOUT_RELIEF}"
        sums += [_combined(formula.SUM, choice, tag + mark) for tag, choice in choices.items()]
    return sums


def _without_lookalikes(ways: list[Node], island: Expectation) -> list[Node]:
    """A sum under some lawful terms proves nothing if, under others, forgetting the island part gives it too."""
    due = island.ways[0].value if len(island.ways) == 1 else 0
    return [way for way in ways if not due or all(way.value != other.value - due for other in ways)]


def _combined(operation: Operation, parts: list[Expectation], tag: str = "") -> Expectation:
    ways: list[Node] = [
        Calc(operation, *args, tag=tag) for args in islice(product(*[p.ways for p in parts]), _MOST_WAYS)
    ]
    missing = next((part.missing for part in parts if not part.ways or part.firmness == Firmness.OPEN), None)
    weakest = min(parts, key=lambda part: part.firmness)
    return Expectation(ways, weakest.firmness, missing, weakest.doubt)
