"""Which check each quantity gets."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

from parsers.model import Figure
from parsers.quantities import (
    FUEL_PRICE,
    METERED,
    CheckCode,
    Formula,
    Kind,
)
from pipeline.verify import averages, formula, market, national, worked_bill
from pipeline.verify.adjustments import Adjustments
from pipeline.verify.formula import Calc, Node
from pipeline.verify.habits import Habits
from pipeline.verify.relation import Expectation, Relation
from pipeline.verify.sources import Sources
from pipeline.verify.sums import Sums
from pipeline.verify.terms import Tariff

_ORDER = tuple(CheckCode)


class Checks:
    def __init__(self, sources: Sources) -> None:
        self.sources, self.ledger = sources, sources.ledger
        self._sums = Sums(sources, self.expect)
        self._adjustments = {each: Adjustments(Tariff(sources, each)) for each in Formula}
        self.habits = Habits(self._adjustments[Formula.ISLAND].tariff, self._plain)

    def relations(self) -> list[Relation]:
        """Former terms stand only if a price was worked out on them. Otherwise they may be misprinted."""
        found = self._relations()
        kept = {each: adjustments.tariff.kept_bases for each, adjustments in self._adjustments.items()}
        unfounded = [each for each, bases in kept.items() if bases and not bases <= _inputs_of_right_prices(found)]
        for each in unfounded:
            self._adjustments[each] = Adjustments(Tariff(self.sources, each, may_keep=False))
        return self._relations() if unfounded else found

    def _relations(self) -> list[Relation]:
        found = []
        for slot in self.ledger.slots:
            assert slot.figure
            check = slot.figure.quantity.check
            if check and (expectation := self.expect(slot.figure)):
                is_flat = check is CheckCode.UNIT_PRICE and slot.figure.item not in METERED
                found.append(relation := Relation(CheckCode.FLAT_RATE if is_flat else check, slot, expectation))
                if self.sources.tries_habits and slot.figure.quantity.is_price and slot not in self.ledger.rivals:
                    self._add_habits(relation, slot.figure)
        return sorted(found, key=lambda relation: _ORDER.index(relation.check))

    def _add_habits(self, relation: Relation, figure: Figure) -> None:
        expectation = relation.expectation
        if not relation.fitting():
            expectation.ways = self.habits.fitting(figure) or expectation.ways
        elif self.habits.is_from_untaxed(figure):  # the taxed terms may fit this one month by luck
            expectation.ways = [*expectation.ways, *self.habits.fitting(figure)]

    def _plain(self, like: Figure) -> Expectation:
        adjustments = self._adjustments[like.quantity.formula]
        if like.quantity.formula is Formula.MARKET:
            return market.market_price(adjustments.tariff, like)
        return adjustments.unit_price(like)

    def expect(self, figure: Figure) -> Expectation | None:
        quantity = figure.quantity
        adjustments = self._adjustments[quantity.formula]
        tariff = adjustments.tariff
        match quantity.check:
            case CheckCode.CHANGE:
                return self._sums.change(figure)
            case CheckCode.UNIT_PRICE:
                price = adjustments.unit_price(figure)
                return (
                    self._sums.with_market(price, figure)
                    if quantity == FUEL_PRICE and figure.value is not None
                    else price
                )
            case CheckCode.BILL:
                return worked_bill.WorkedBill(self.sources, figure).expect()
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
                return self._sums.total(figure)
            case CheckCode.RELIEF:
                return national.relief(self.sources, figure)
            case CheckCode.AFTER_RELIEF:
                return self._sums.after_relief(figure)
            case CheckCode.SURCHARGE:
                return national.surcharge(self.sources, figure)
            case CheckCode.MARKET:
                return market.market_price(tariff, figure)
        return None


def _inputs_of_right_prices(relations: list[Relation]) -> set[Decimal]:
    ways = (each.fitting() for each in relations if each.target.figure and each.target.figure.quantity.is_price)
    return {leaf.value for way in ways if way for leaf in way.leaves()}


def _unrounded(whole: Expectation, figure: Figure) -> Expectation:
    """A printed step before rounding, itself rounded or cut to the places that it shows."""
    calcs = [way for way in whole.ways if isinstance(way, Calc)]
    printed = figure.value or formula.SEN
    ways: list[Node] = [
        formula.to_places(calc, printed, mode) for calc in calcs for mode in (ROUND_HALF_UP, ROUND_DOWN)
    ]
    return Expectation(ways, whole.firmness, whole.missing)
