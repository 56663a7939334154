"""The renewable surcharge, whose price is the same for every issuer."""

from decimal import Decimal

from pipeline.bills.bill import Bill
from pipeline.bills.dues import Basis
from pipeline.bills.verdicts import Fault
from pipeline.messages import Messages
from pipeline.reference.derived import tax_factor
from pipeline.reference.model import Reference
from pipeline.verify.formula import SEN, rounded


def surcharge_fault(bill: Bill, month: str, basis: Basis, reference: Reference, say: Messages) -> Fault | None:
    """A miss is only a warning, since some large users pay less. It is billed in whole yen."""
    if month not in reference.surcharge:
        return None
    kwh, price, is_untaxed = bill.kwh, reference.surcharge[month].values["price"], basis.tax == "excluded"
    prices = [price]
    if basis.tax != "included":
        prices.insert(0 if is_untaxed else 1, rounded(price / tax_factor(month), SEN))
        prices.append(price / tax_factor(month))
    uses = kwh, max(kwh, reference.blocks.get(basis.area, kwh))  # a minimum charge pays for all its kWh
    leeway = bill.steps.get("surcharge", 1) + (price if kwh % 1 else 0) + is_untaxed
    for name, times in (("surcharge", 1), ("surcharge_rate", kwh)):
        figure = bill.amounts.get(name)
        if not figure or figure in prices:
            continue
        if not any(abs(figure * times - each * use) < leeway for each in prices for use in uses):
            due = Decimal(int(prices[0] * kwh))
            figures = prices[0], due, figure * times
            return Fault("warning", "bill_surcharge", say("bill_surcharge"), yen=figure * times - due, figures=figures)
    return None
