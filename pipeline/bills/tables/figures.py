"""One cell's figure, with the unit, the sign and the remarks that the table gives it."""

from decimal import Decimal

from pipeline.bills.bill import Bill
from pipeline.bills.fields import LINES, RATES, SURCHARGES, USES
from pipeline.bills.tables.captions import Facts, scale_of
from pipeline.bills.tables.remarks import is_before_relief, is_minus_header, is_void, speaks_of_settlement
from pipeline.reference.typed import amount_of

_ONE = Decimal(1)
NO_AMOUNT = frozenset(("", "-", "―", "ー", "－", "—", "‐", "なし"))


def figure_in(cell: str) -> Decimal | None:
    """Text that is pasted from a PDF may have a soft hyphen for its minus."""
    return amount_of("-" + cell[1:] if cell.startswith("\u00ad") else cell)


def fill(bill: Bill, field: str, header: str, text: str, amount: Decimal | None, facts: Facts) -> None:
    if amount is None:
        if field in SURCHARGES:  # such as 減免: the adjustment can still be judged
            bill.beside += ((header, text),)
        else:
            bill.fault = bill.fault or (header, text)
        return
    if (scale := _scale(field, text, facts)) != 1:
        bill.steps[field] = scale.scaleb(int(amount.as_tuple().exponent))
        amount = Decimal(format((amount * scale).normalize(), "f"))
    if field == "kwh_part":
        bill.bands += (amount,)
        amount += bill.amounts.get(field, 0)
    elif field in LINES:
        if amount and is_minus_header(header):  # a minus under it may be meant as a plus
            amount, bill.sign_from = -abs(amount), header
        amount += bill.amounts.get(field, 0)  # there may be a column for plus and one for minus
        bill.is_before_relief = is_before_relief(header)
    bill.amounts[field] = amount
    if field not in USES and field not in SURCHARGES:
        bill.tax = bill.tax or facts.get("tax", "")
        if header.lstrip("(（・ ").startswith(("うち", "内")):
            bill.nested += (field,)


def _scale(field: str, text: str, facts: Facts) -> Decimal:
    kind = "use_unit" if field in USES else "rate_unit" if field in RATES else "yen_unit"
    if kind not in facts or text.endswith(("円", "銭")) or (field in USES and text.endswith("kWh")):
        return _ONE
    return scale_of(facts[kind])


def give_minus(bill: Bill, field: str, words: str) -> None:
    """A figure that has a minus of its own keeps it."""
    if bill.amounts.get(field, 0) > 0:
        bill.amounts[field], bill.sign_from = -bill.amounts[field], words


def heed(bill: Bill, words: str) -> None:
    """Takes note of a remark on this very bill."""
    if is_void(words):
        bill.void = bill.void or words
    elif speaks_of_settlement(words):
        bill.remark = words
