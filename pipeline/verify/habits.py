"""The ways of pricing that issuers have besides the utilities' own.

Each gives more ways to a printed price, and so more chances to fit by luck. They are therefore taken only where they
give the price exactly, and never say what a wrong price should have been.
"""

from collections.abc import Callable, Iterator
from decimal import ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP
from itertools import product

from msgspec.structs import replace

from parsers.lexicon.facets import Contract, Stage
from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure
from parsers.quantities import (
    AFTER_RELIEF,
    BASE_UNIT,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    Formula,
    Quantity,
    Voltage,
)
from pipeline.reference.derived import tax_factor
from pipeline.reference.model import Grade
from pipeline.verify import formula, market, national
from pipeline.verify.averages import areas_average
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.notes import saying
from pipeline.verify.relation import Expectation
from pipeline.verify.sums import WITHOUT_RELIEF
from pipeline.verify.terms import Tariff

WITH_RELIEF = "with_relief"
"""In the tag of a way to a price that holds the relief, though no label says so."""
_ISLAND = "island"
_WITH_FUEL = (FUEL_PRICE, AFTER_RELIEF, TOTAL_BEFORE_RELIEF, TOTAL)
_ROUNDINGS = [formula.PRODUCT._replace(mode=mode) for mode in (ROUND_HALF_UP, ROUND_FLOOR, ROUND_DOWN)]

_Addend = tuple[Node | None, str]
"""A term of the sum, or None for leaving it out; and what it adds to the tag."""


class Habits:
    def __init__(self, islands: Tariff, plain: Callable[[Figure], Expectation]) -> None:
        """`plain` works out a fuel, island or market price in the utilities' way."""
        self._islands, self._sources, self._ledger, self._plain = islands, islands.sources, islands.ledger, plain

    def fitting(self, figure: Figure) -> list[Node]:
        is_whole = figure.quantity in _WITH_FUEL and not self._has_printed_fuel(figure)
        ways = list(self._sums(figure)) if is_whole else []
        if self.is_from_untaxed(figure):
            untaxed = replace(figure, tax="excluded")
            if is_whole:
                ways += self._taxed_before_relief(figure, untaxed)
                ways += _with_tax([*self._sums(untaxed)], figure.month)
            elif figure.quantity in (ISLAND_PRICE, MARKET_PRICE):
                ways += _with_tax(self._plain(untaxed).ways, figure.month)
        fitting = [way for way in ways if way.value == figure.value]
        if is_whole and self._needs_island(figure) and not all(_ISLAND in way.tag.split() for way in fitting):
            return []  # a total that has lost its island part would look the same
        return list(fitting)

    def would_show_island(self, figure: Figure) -> bool:
        """An island part could be folded into it, and none of those that could would come to nothing."""
        parts = [part.value for part, tag in self._island_choices(figure) if part and tag]
        return bool(parts) and all(parts)

    def _needs_island(self, figure: Figure) -> bool:
        """It is a total that is to hold an island part, and none is printed."""
        sources = self._sources
        is_due = sources.is_island_due(figure) or saying(sources.notice, figure, Topic.ISLAND, Says.INCLUDED)
        is_total = figure.quantity in (TOTAL, TOTAL_BEFORE_RELIEF)
        return bool(is_due) and is_total and not self._ledger.component(ISLAND_PRICE, figure)

    def _has_printed_fuel(self, figure: Figure) -> bool:
        """Then it is a sum of what is printed, and has no other way."""
        earlier = _WITH_FUEL[: _WITH_FUEL.index(figure.quantity)]
        return any(self._ledger.component(quantity, figure) for quantity in earlier)

    def is_from_untaxed(self, figure: Figure) -> bool:
        """The notice prints the same price without tax, or its base unit price."""
        if figure.tax == "excluded":
            return False
        untaxed = replace(figure, tax="excluded")
        slots = self._ledger.component(figure.quantity, untaxed), self._ledger.term(BASE_UNIT, untaxed)
        return any(slot and slot.figure and slot.figure.tax == "excluded" for slot in slots)

    def _sums(self, figure: Figure) -> Iterator[Calc]:
        for parts, relief in product(self._before_relief(figure), self._reliefs(figure)):
            yield _sum([*parts, relief])

    def _taxed_before_relief(self, figure: Figure, untaxed: Figure) -> Iterator[Calc]:
        """The tax is put on the price before relief, and then the relief with its own tax is taken off."""
        taxed = _with_tax([_sum(parts) for parts in self._before_relief(untaxed)], figure.month)
        for price, relief in product(taxed, self._reliefs(figure)):
            yield _sum([(price, price.tag), relief])

    def _before_relief(self, figure: Figure) -> Iterator[list[_Addend]]:
        fuels = self._plain(replace(figure, quantity=FUEL_PRICE, value=None)).ways
        islands = self._island_choices(figure)
        for fuel in (way for way in fuels if isinstance(way, Calc)):
            for island, on_market in product(islands, self._market_choices(figure, fuel.tag)):
                yield [(fuel, ""), island, *on_market]

    def _printed_part(self, quantity: Quantity, figure: Figure) -> list[_Addend]:
        """A part that is printed is a term of a total, and of no other price."""
        slot = self._ledger.component(quantity, figure)
        if not slot:
            return []
        return [(slot if figure.quantity in (TOTAL, TOTAL_BEFORE_RELIEF) else None, "")]

    def _may_be_folded(self, topic: Topic, figure: Figure) -> bool:
        """A utility prints its low-voltage fuel price by itself."""
        is_high = figure.item in (Voltage.HIGH, Voltage.EXTRA_HIGH)
        if saying(self._sources.notice, figure, topic, Says.NONE, Says.EXTRA):
            return False
        return is_high or not self._sources.utility_area

    def _island_choices(self, figure: Figure) -> list[_Addend]:
        """On the island terms in force, or on former ones, which retailers keep."""
        if printed := self._printed_part(ISLAND_PRICE, figure):
            return printed
        sources, like = self._sources, replace(figure, quantity=ISLAND_PRICE, value=None)
        choices: list[_Addend] = [(None, "")]
        for terms in self._islands.ever(like) if self._may_be_folded(Topic.ISLAND, figure) else ():
            is_former = not terms.holds_in(like.month)
            average = areas_average(self._islands, like, terms)
            if not average or terms.first > like.month or (is_former and sources.utility_area):
                continue
            base = sources.from_terms(terms.base, terms, like, "base")
            caps = [None, sources.from_terms(terms.cap, terms, like, "cap")] if terms.cap else [None]
            for unit, cap in product(sources.unit_prices(terms, like), caps):
                choices.append((formula.adjustment(average, base, unit, cap), f"{_ISLAND} {terms.base}"))
        return choices

    def _market_choices(self, figure: Figure, terms: str) -> list[list[_Addend]]:
        """With the market part where the fuel terms came with one, and then with the utility's discount too."""
        if printed := self._printed_part(MARKET_PRICE, figure):
            return [printed]
        sources = self._sources
        has_market = market.may_be_in(figure, sources.area_of(figure)) and market.goes_with(sources, figure, terms)
        is_total = figure.quantity in (TOTAL, TOTAL_BEFORE_RELIEF)
        choices: list[list[_Addend]] = [] if has_market and is_total else [[]]
        if has_market and figure.contract != Contract.NOT_MARKET_LINKED and self._may_be_folded(Topic.MARKET, figure):
            discounts = {None, market.own_discount(sources, figure)}
            ways = self._plain(replace(figure, quantity=MARKET_PRICE, value=None)).ways
            choices += [[(way, Formula.MARKET), (discount, "")] for way in ways for discount in discounts]
        return choices

    def _reliefs(self, figure: Figure) -> list[_Addend]:
        """A price with no stage may hold the relief, unless another on the notice is the one that does."""
        if figure.quantity == TOTAL_BEFORE_RELIEF or figure.stage is Stage.BEFORE:
            return [(None, WITHOUT_RELIEF)]
        deductions = national.relief_ways(self._sources, figure)
        if figure.quantity == AFTER_RELIEF or figure.stage is Stage.AFTER:
            return [(slot, "") for slot in deductions]
        is_staged = any(self._ledger.component(each, figure) for each in (AFTER_RELIEF, TOTAL_BEFORE_RELIEF))
        is_in_doubt = figure.is_contested or saying(self._sources.notice, figure, Topic.RELIEF, Says.OPEN)
        held = [] if is_staged or is_in_doubt else [(slot, WITH_RELIEF) for slot in deductions if slot.value]
        return [(None, WITHOUT_RELIEF), *held]


def _sum(addends: list[_Addend]) -> Calc:
    return Calc(formula.SUM, *(node for node, _ in addends if node), tag=" ".join(tag for _, tag in addends if tag))


def _with_tax(ways: list[Calc] | list[Node], month: str) -> list[Calc]:
    factor = Slot(tax_factor(month), "", grade=Grade.SOLVED)
    calcs = (way for way in ways if isinstance(way, Calc))
    return [Calc(rounding, way, factor, tag=way.tag) for way in calcs for rounding in _ROUNDINGS]
