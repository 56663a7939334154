"""A bill that is listed again under another name, as on a master sheet and on a department's."""

from collections import Counter

from parsers.grouping import grouped
from parsers.notation.characters import fold
from pipeline.bills.bill import Bill


def mark_copies(bills: list[Bill]) -> None:
    """A copy has the month, the kWh and the yen of an earlier bill. That alone may be chance."""
    if len({bill.sheet for bill in bills}) < 2 and not _shares_a_number(bills):
        return
    pairs = [pair for group in _alike(bills) for pair in _pairs(group)]
    runs = Counter(run for run, _ in {((first.owner, bill.owner), bill.kwh) for first, bill in pairs})
    for first, bill in pairs:
        is_named_alike = first.site in bill.site or bill.site in first.site
        if _number(first) == _number(bill) != "" or is_named_alike or runs[first.owner, bill.owner] > 2:
            bill.copy_of = f"{first.sheet} {first.row}".strip()
            first.remark = first.remark or bill.remark


def _shares_a_number(bills: list[Bill]) -> bool:
    numbered = {bill.owner: bill for bill in bills if bill.meter or bill.supply_point}
    return len(set(map(_number, numbered.values()))) < len(numbered)


def _alike(bills: list[Bill]) -> list[list[Bill]]:
    whole = [bill for bill in bills if bill.is_counted and bill.use and bill.line]
    groups = grouped(whole, lambda bill: (bill.month, bill.kwh, bill.amounts[bill.line]))
    return [group for group in groups.values() if len(group) > 1]


def _pairs(alike: list[Bill]) -> list[tuple[Bill, Bill]]:
    """Each later bill, with the first of its number, or with the first of another sheet that has no other number."""
    pairs = []
    by_number: dict[str, Bill] = {}
    by_sheet: dict[str, Bill] = {}
    for bill in alike:
        number = _number(bill)
        earlier = [by_number[number]] if number in by_number else []
        elsewhere = (each for sheet, each in by_sheet.items() if sheet != bill.sheet)
        earlier += [each for each in elsewhere if not (number and _number(each))]
        pairs += [(first, bill) for first in earlier if _may_be_one(first, bill)]
        by_sheet.setdefault(bill.sheet, bill)
        if number:
            by_number.setdefault(number, bill)
    return pairs


def _number(bill: Bill) -> str:
    return "".join(filter(str.isalnum, fold(bill.meter or bill.supply_point)))


def _may_be_one(first: Bill, bill: Bill) -> bool:
    """A bill that its own contract has twice is no copy: it may have been billed twice."""
    kinds = (first.plan, bill.plan), (first.voltage, bill.voltage), (first.tag, bill.tag)
    return first.owner != bill.owner and not any(one and other and one != other for one, other in kinds)
