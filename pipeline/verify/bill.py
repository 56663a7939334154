"""Checks of the worked bill example, line by line."""

from parsers.model import Figure
from pipeline.verify import formula
from pipeline.verify.formula import Calc, Node, Slot
from pipeline.verify.relation import Expectation, Firmness
from pipeline.verify.sources import Sources

_RATES = {
    "bill_fuel": ("fuel_adjustment_after_relief", "fuel_adjustment"),
    "bill_island": ("island_adjustment",),
    "bill_adjustments": ("total_adjustment",),
    "bill_relief": ("relief",),
    "bill_surcharge": ("renewable_surcharge",),
}
_TIERS = ("bill_tier1", "bill_tier2", "bill_tier3")
_DEDUCTED = ("bill_discount", "bill_relief")


def expect(sources: Sources, figure: Figure) -> Expectation | None:
    """None for an input of the example, such as the basic charge, that nothing else on the page fixes."""

    def line(quantity: str) -> Slot | None:
        return next((slot for f, slot in sources.ledger.every(quantity, figure.month) if f.item == figure.item), None)

    def lines(*quantities: str) -> list[Node]:
        found = [(quantity, line(quantity)) for quantity in quantities]
        return [Calc(formula.DEDUCTION, slot) if quantity in _DEDUCTED else slot for quantity, slot in found if slot]

    name = figure.quantity
    # A line that was not understood may be a term of the sums.
    whole = Firmness.OPEN if any(stray.tabular for stray in sources.notice.strays) else Firmness.FIRM
    incomplete = sources.say("missing_bill_line")
    if used := line(f"{name}_kwh"):
        return Expectation(_products(sources, figure, line(f"{name}_rate"), used), missing=incomplete)
    if name == "bill_usage" and (tiers := lines(*(f"{tier}_kwh" for tier in _TIERS))):
        return Expectation([Calc(formula.SUM, *tiers)], whole, incomplete)
    if name.removesuffix("_kwh") in _RATES and name.endswith("_kwh") and (usage := line("bill_usage")):
        return Expectation([usage])
    if name == "bill_energy_charge" and (tiers := lines(*_TIERS)):
        return Expectation([Calc(formula.SUM, *tiers)], whole, incomplete)
    energy = lines("bill_energy_charge") or lines(*_TIERS)
    charges = [*lines("bill_basic_charge"), *energy, *lines("bill_fuel", "bill_island", "bill_adjustments", *_DEDUCTED)]
    subtotal: list[Node] = [Calc(formula.SUM_CUT, *charges)] if energy and line("bill_basic_charge") else []
    if name == "bill_subtotal":
        return Expectation(subtotal, whole, incomplete)
    if name == "bill_total":
        first = lines("bill_subtotal") or subtotal
        return Expectation([Calc(formula.SUM, *first, *lines("bill_surcharge"))] if first else [], whole, incomplete)
    return None


def _products(sources: Sources, figure: Figure, own_rate: Slot | None, used: Slot) -> list[Node]:
    printed = [
        entry for quantity in _RATES.get(figure.quantity, ()) for entry in sources.ledger.every(quantity, figure.month)
    ]
    rates = [own_rate] if own_rate else [slot for rate, slot in printed if rate.item in ("low", "")]
    operations = {"bill_surcharge": [formula.PRODUCT_CUT], "bill_line": [formula.PRODUCT, formula.PRODUCT_CUT]}
    ways: list[Node] = [
        Calc(op, rate, used) for rate in rates for op in operations.get(figure.quantity, [formula.PRODUCT])
    ]
    if figure.quantity == "bill_relief":  # printed with or without its sign
        ways += [Calc(formula.DIFFERENCE, Slot(formula.YEN * 0, used.basis), way) for way in ways]
    return ways
