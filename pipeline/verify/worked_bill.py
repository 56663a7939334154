"""Checks of the worked bill example, line by line."""

from parsers.model import Figure
from parsers.quantities import AFTER_RELIEF, FUEL_PRICE, ISLAND_PRICE, RELIEF, SURCHARGE, TOTAL, BillLine, Kind, bill
from pipeline.results.records import Lack
from pipeline.verify import formula
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources

_RATES = {
    BillLine.FUEL: (AFTER_RELIEF, FUEL_PRICE),
    BillLine.ISLAND: (ISLAND_PRICE,),
    BillLine.ADJUSTMENTS: (TOTAL,),
    BillLine.RELIEF: (RELIEF,),
    BillLine.SURCHARGE: (SURCHARGE,),
}
_TIERS = (BillLine.TIER1, BillLine.TIER2, BillLine.TIER3)
_DEDUCTED = (BillLine.DISCOUNT, BillLine.RELIEF)
_PRODUCTS = {BillLine.SURCHARGE: [formula.PRODUCT_CUT], BillLine.LINE: [formula.PRODUCT, formula.PRODUCT_CUT]}


class WorkedBill:
    """The example that `figure` is a line of."""

    def __init__(self, sources: Sources, figure: Figure) -> None:
        self._sources, self._figure = sources, figure

    def _line(self, line: BillLine, kind: Kind = Kind.BILL_AMOUNT) -> Slot | None:
        entries = self._sources.ledger.every(bill(line, kind), self._figure.month)
        return next((slot for figure, slot in entries if figure.item == self._figure.item), None)

    def _lines(self, *lines: BillLine, kind: Kind = Kind.BILL_AMOUNT) -> list[Node]:
        found = [(line, self._line(line, kind)) for line in lines]
        return [Calc(formula.DEDUCTION, slot) if line in _DEDUCTED else slot for line, slot in found if slot]

    def _summed(self, parts: list[Node], operation: formula.Operation = formula.SUM) -> Expectation:
        # A line that was not understood may be a term of the sum.
        firmness = Firmness.OPEN if any(stray.tabular for stray in self._sources.notice.strays) else Firmness.FIRM
        return Expectation([Calc(operation, *parts)] if parts else [], firmness, Lack("missing_bill_line"))

    def expect(self) -> Expectation | None:
        """None for an input of the example, such as the basic charge, that nothing else on the page fixes."""
        kind, line = self._figure.quantity.kind, self._figure.quantity.line
        assert line
        if kind is Kind.BILL_KWH:
            if line is BillLine.USAGE and (tiers := self._lines(*_TIERS, kind=kind)):
                return self._summed(tiers)
            usage = self._line(BillLine.USAGE, kind)
            return Expectation([usage]) if usage and line in _RATES else None
        return self._amount(line) if kind is Kind.BILL_AMOUNT else None

    def _amount(self, line: BillLine) -> Expectation | None:
        if used := self._line(line, Kind.BILL_KWH):
            return Expectation(self._products(line, used), missing=Lack("missing_bill_line"))
        if line is BillLine.ENERGY_CHARGE and (tiers := self._lines(*_TIERS)):
            return self._summed(tiers)
        if line not in (BillLine.SUBTOTAL, BillLine.TOTAL):
            return None
        basic, energy = self._lines(BillLine.BASIC_CHARGE), self._lines(BillLine.ENERGY_CHARGE) or self._lines(*_TIERS)
        others = self._lines(BillLine.FUEL, BillLine.ISLAND, BillLine.ADJUSTMENTS, *_DEDUCTED)
        subtotal = self._summed([*basic, *energy, *others] if basic and energy else [], formula.SUM_CUT)
        if line is BillLine.SUBTOTAL:
            return subtotal
        first = self._lines(BillLine.SUBTOTAL) or subtotal.ways
        return self._summed([*first, *self._lines(BillLine.SURCHARGE)] if first else [])

    def _products(self, line: BillLine, used: Slot) -> list[Node]:
        ledger, own_rate = self._sources.ledger, self._line(line, Kind.BILL_RATE)
        printed = [entry for quantity in _RATES.get(line, ()) for entry in ledger.every(quantity, self._figure.month)]
        rates = [own_rate] if own_rate else [slot for rate, slot in printed if rate.item in ("low", "")]
        ways: list[Node] = [Calc(op, rate, used) for rate in rates for op in _PRODUCTS.get(line, [formula.PRODUCT])]
        if line is BillLine.RELIEF:  # printed with or without its sign
            ways += [Calc(formula.DIFFERENCE, Slot(formula.YEN * 0, used.basis), way) for way in ways]
        return ways
