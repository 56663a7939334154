"""One cell's figure, with the unit, the sign and the remarks that the table gives it."""

from decimal import Decimal

from pipeline.bills.bill import Bill
from pipeline.bills.fields import LINES, RATES, SURCHARGES, USES
from pipeline.bills.tables.captions import Facts, scale_of
from pipeline.bills.tables.remarks import is_minus_header, speaks_of_settlement, void_in
from pipeline.reference.typed import amount_of

NO_AMOUNT = frozenset(("", "-", "―", "ー", "－", "—", "‐", "なし"))


def figure_in(cell: str) -> Decimal | None:
    """Text that is pasted from a PDF may have a soft hyphen for its minus."""
    return amount_of("-" + cell[1:] if cell.startswith("\u00ad") else cell)


def fill(bill: Bill, field: str, header: str, text: str, amount: Decimal | None, facts: Facts) -> None:
    if amount is None:
        bill.fault = bill.fault or (header, text)
        return
    kind = "use_unit" if field in USES else "rate_unit" if field in RATES else "yen_unit"
    has_own_unit = text.endswith(("円", "銭")) or (field in USES and text.endswith("kWh"))
    if kind in facts and not has_own_unit and (scale := scale_of(facts[kind])) != 1:
        bill.steps[field] = scale.scaleb(int(amount.as_tuple().exponent))
        amount = Decimal(format((amount * scale).normalize(), "f"))
    if field == "kwh_part":
        bill.bands += (amount,)
        amount += bill.amounts.get(field, 0)
    bill.amounts[field] = amount
    if field in USES or field in SURCHARGES:
        return
    bill.tax = bill.tax or facts.get("tax", "")
    if header.lstrip("(（・ ").startswith(("うち", "内")):
        bill.nested += (field,)
    if field in LINES and is_minus_header(header):
        give_minus(bill, field, header)


def give_minus(bill: Bill, field: str, words: str) -> None:
    """A figure that has a minus of its own keeps it."""
    if bill.amounts.get(field, 0) > 0:
        bill.amounts[field], bill.sign_from = -bill.amounts[field], words


def heed(bill: Bill, words: str) -> None:
    """Takes note of a remark on this very bill."""
    if void_in(words):
        bill.void = bill.void or words
    elif speaks_of_settlement(words):
        bill.remark = words
