"""The renewable surcharge, whose price is the same for every issuer."""

from pipeline.bills.bill import Bill
from pipeline.bills.dues import Basis
from pipeline.bills.verdicts import Fault
from pipeline.messages import Messages
from pipeline.reference.derived import tax_factor
from pipeline.reference.model import Reference
from pipeline.verify.formula import SEN, rounded, shown


def surcharge_fault(bill: Bill, month: str, basis: Basis, reference: Reference, say: Messages) -> Fault | None:
    """A miss is only a warning, since some large users pay less. It is billed in whole yen."""
    kwh, amounts = bill.kwh, bill.amounts
    billed = [amounts[name] * times for name, times in (("surcharge", 1), ("surcharge_rate", kwh)) if name in amounts]
    if not billed or month not in reference.surcharge:
        return None
    price = reference.surcharge[month].values["price"]
    prices = [price]
    if basis.tax != "included":
        prices += [price / tax_factor(month), rounded(price / tax_factor(month), SEN)]
    least = reference.blocks.get(basis.area, kwh)
    leeway = bill.steps.get("surcharge", 1) + (price if kwh % 1 else 0) + (basis.tax == "excluded")
    for yen in billed:
        if not any(abs(yen - each * use) < leeway for each in prices for use in (kwh, max(kwh, least))):
            due = rounded((prices[1] if basis.tax == "excluded" else price) * kwh, SEN)
            message = f"{say('bill_surcharge')} {say('bill_surcharge_sum', found=shown(yen), expected=shown(due))}"
            return Fault("warning", "bill_surcharge", message, yen=yen - due, figures=(price, due, yen))
    return None
