"""Which check each quantity gets, and the checks that add other figures up."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from itertools import islice, product

from msgspec.structs import replace

from parsers.model import TRADE_PRICES, Figure
from parsers.notation.dates import shift
from pipeline.verify import averages, bill, formula, national
from pipeline.verify.adjustments import Adjustments
from pipeline.verify.formula import Calc, Node, Operation, Slot
from pipeline.verify.relation import Expectation, Firmness, Relation
from pipeline.verify.sources import Sources
from pipeline.verify.terms import Tariff

ORDER = (
    "trade_price", "terms", "relief", "surcharge", "market", "contribution", "average", "step", "unit_price",
    "flat_rate", "after_relief", "total", "change", "bill",
)  # fmt: skip
"""The codes of the checks of a figure. Each draws only on figures that earlier ones check."""

WITHOUT_RELIEF = "without_relief"
"""The tag of a total that leaves the month's relief out."""

_TERMS = ("_weight", "base_fuel_price", "cap_fuel_price", "base_unit_price")
_MOST_WAYS = 48


class Checks:
    def __init__(self, sources: Sources) -> None:
        self.sources, self.ledger, self.say = sources, sources.ledger, sources.say
        self.fuel, self.island = Adjustments(Tariff(sources, "fuel")), Adjustments(Tariff(sources, "island"))

    def relations(self) -> list[Relation]:
        found = []
        for slot in self.ledger.slots:
            assert slot.figure
            check, expectation = self.expect(slot.figure)
            if expectation:
                found.append(Relation(check, slot, expectation))
        return sorted(found, key=lambda relation: ORDER.index(relation.check))

    def expect(self, figure: Figure) -> tuple[str, Expectation | None]:
        name = figure.quantity
        adjustments = self.island if name.startswith("island_") else self.fuel
        tariff = adjustments.tariff
        if name.endswith("_change"):
            return "change", self._change(figure)
        if name in ("fuel_adjustment", "island_adjustment"):
            return "flat_rate" if figure.unit == "JPY" else "unit_price", adjustments.unit_price(figure)
        if name.startswith("bill_"):
            return "bill", bill.expect(self.sources, figure)
        if name in TRADE_PRICES:
            return "trade_price", national.trade_price(self.sources, figure)
        if name.endswith(_TERMS):
            return "terms", tariff.term(figure)
        if name.endswith("average_fuel_price"):
            return "average", averages.average(tariff, figure)
        if name.endswith("_contribution"):
            return "contribution", averages.contribution(tariff, figure)
        if name.endswith("_gap"):
            return "step", adjustments.gap(figure)
        if "unrounded" in name:
            whole = averages.average(tariff, figure) if name.endswith("average") else adjustments.unit_price(figure)
            return "step", _unrounded(whole, figure)
        if name.startswith("total_adjustment"):
            return "total", self._total(figure)
        match name:
            case "relief":
                return "relief", national.relief(self.sources, figure)
            case "fuel_adjustment_after_relief":
                return "after_relief", self._after_relief(figure)
            case "renewable_surcharge":
                return "surcharge", national.surcharge(self.sources, figure)
            case "market_adjustment":
                return "market", Expectation(missing=self.say("missing_market"))
        return "", None

    def _operand(self, quantity: str, like: Figure, month: str = "") -> Expectation:
        """Another figure for the same item: as printed, or else as its own check would work it out."""
        if printed := self.ledger.component(quantity, like, month):
            return Expectation([printed])
        unprinted = replace(like, quantity=quantity, month=month or like.month, value=None, prose=False)
        derived = self.expect(unprinted)[1] or Expectation(
            missing=self.say.figure(unprinted.month, quantity, like.item)
        )
        # What the notice does not print may have been worked out otherwise, so it cannot convict alone.
        is_national = all(isinstance(way, Slot) for way in derived.ways)
        firmness = derived.firmness if is_national else min(derived.firmness, Firmness.PRESUMED)
        return Expectation(derived.ways, firmness, derived.missing, slips=derived.slips)

    def _change(self, figure: Figure) -> Expectation:
        quantity = figure.quantity.removesuffix("_change")
        now, before = self._operand(quantity, figure), self._operand(quantity, figure, shift(figure.month, -1))
        return _combined(formula.DIFFERENCE, [now, before])

    def _after_relief(self, figure: Figure) -> Expectation:
        fuel, relief = self._operand("fuel_adjustment", figure), self._operand("relief", figure)
        whole = _combined(formula.SUM, [fuel, relief])
        self._allow_for_relief(whole, figure, fuel, relief)
        return whole

    def _total(self, figure: Figure) -> Expectation:
        is_before = figure.quantity.endswith("before_relief")
        printed = {
            q: self.ledger.component(q, figure)
            for q in (
                "fuel_adjustment_after_relief",
                "relief",
                "island_adjustment",
                "market_adjustment",
                "total_adjustment_before_relief",
            )
        }
        relief = self._operand("relief", figure)
        if not is_before and (subtotal := printed["total_adjustment_before_relief"]):
            whole = _combined(formula.SUM, [Expectation([subtotal]), relief])
            self._allow_for_relief(whole, figure, Expectation(), relief)
            return whole
        after = None if is_before else printed["fuel_adjustment_after_relief"]
        fuel = Expectation([after]) if after else self._operand("fuel_adjustment", figure)
        parts = [
            fuel,
            *(Expectation([slot]) for q in ("island_adjustment", "market_adjustment") if (slot := printed[q])),
        ]
        choices = [parts]
        if not printed["island_adjustment"] and (island := self._operand("island_adjustment", figure)).ways:
            choices.insert(0, [*parts, island])
        sums = []
        stated = printed["relief"]
        if not after and not is_before and any(way.value for way in relief.ways):
            sums = [_combined(formula.SUM, [*choice, relief]) for choice in choices]
        if not sums or not stated or not stated.figure or stated.figure.prose:  # some deduct it on the bill instead
            sums += [_combined(formula.SUM, choice, "" if after else WITHOUT_RELIEF) for choice in choices]
        # A total may hold a component that the notice does not show, or that was not understood.
        is_itemised = any(printed.values()) and len(parts) + bool(stated and not after) > 1
        ceiling = (
            Firmness.FIRM if is_itemised and not any(s.tabular for s in self.sources.notice.strays) else Firmness.SOFT
        )
        if not relief.ways and not after and not is_before and not is_itemised:
            ceiling = Firmness.OPEN
        whole = Expectation(
            [way for s in sums for way in s.ways], min(ceiling, sums[-1].firmness), sums[-1].missing or relief.missing
        )
        whole.doubt = "unlike_parts" if any(isinstance(way, Slot) for way in fuel.ways) else whole.doubt
        self._allow_for_relief(whole, figure, fuel, relief)
        return whole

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
            if not self.ledger.component("relief", figure) and figure.quantity != "total_adjustment_before_relief":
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
    missing = next((part.missing for part in parts if not part.ways or part.firmness == Firmness.OPEN), "")
    return Expectation(ways, min([part.firmness for part in parts]), missing)
