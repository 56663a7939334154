"""From entries to bills: the rows that are one bill are joined, and the contracts of one site are told apart."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from parsers.grouping import grouped
from pipeline.bills.bill import Bill
from pipeline.bills.fields import NAMES, RATES
from pipeline.bills.tables.layout import REMARKS
from pipeline.bills.tables.months import is_dated
from pipeline.reference.typed import amount_of

_CODE = re.compile(r"コード|ID|CD|棟|階|号室")
_SAID_ONCE = (*NAMES, "tax", "days", "is_part_month", "is_before_relief", "fault", "void", "remark", "sign_from")


def joined(entries: Iterable[Bill]) -> list[Bill]:
    """The entries of one site and month make one bill. A measure that comes again begins another."""
    bills: list[Bill] = []
    latest: dict[tuple[str, ...], Bill] = {}
    for entry in entries:
        key = entry.site, entry.meter, entry.plan, entry.voltage, entry.month
        bill = latest.get(key)
        if bill and bill.amounts.keys() & entry.amounts.keys() <= {"kwh_part"}:
            absorb(bill, entry)
        else:
            bills.append(entry)
            latest[key] = entry
    return [bill for bill in bills if bill.amounts or (bill.fault and not bill.beside)]


def absorb(bill: Bill, entry: Bill) -> None:
    if entry.line and not bill.line:
        bill.row, bill.sheet = entry.row, entry.sheet
    for name, amount in entry.amounts.items():
        bill.amounts[name] = amount if name in RATES else bill.amounts.get(name, 0) + amount
    bill.steps |= entry.steps
    for name in _SAID_ONCE:
        setattr(bill, name, getattr(bill, name) or getattr(entry, name))
    bill.nested += entry.nested
    bill.beside += entry.beside
    bill.bands += entry.bands


def count_bands_once(bills: list[Bill]) -> None:
    """One of a sheet's columns of kWh may be the sum of the others."""
    for own in grouped((bill for bill in bills if len(bill.bands) > 2), lambda bill: bill.sheet).values():
        is_chance = len({bill.bands for bill in own}) == 1 and not max(own[0].bands) % 50
        if not is_chance and all(2 * max(bill.bands) == sum(bill.bands, Decimal(0)) for bill in own):
            for bill in own:
                bill.amounts["kwh_part"] = max(bill.bands)


def void_reversed(bills: list[Bill]) -> None:
    """A row with kWh below zero takes back the bill that has as many."""
    reversals = {(bill.owner, -bill.kwh, bill.month): bill for bill in bills if bill.use and bill.kwh < 0}
    for bill in bills if reversals else ():
        if bill.use and (reversal := reversals.pop((bill.owner, bill.kwh, bill.month), None)):
            bill.void = reversal.void = f"{reversal.kwh} kWh"


def part_contracts(bills: list[Bill]) -> None:
    """Tags the bills of a site that has several in most months."""
    for own in grouped((bill for bill in bills if bill.month and not bill.void), lambda bill: bill.owner).values():
        months = Counter(bill.month for bill in own) if len(own) > 1 else {}
        if 2 * sum(count > 1 for count in months.values()) <= len(months):
            continue
        for bill, tag in zip(own, _names(own, max(months.values())) or _turns(own), strict=True):
            bill.tag = tag


def _names(bills: list[Bill], count: int) -> list[str]:
    """The cells of a column that gives the same few names month after month."""
    cells = [dict(bill.beside) for bill in bills]
    for header in (header for header in cells[0] if not REMARKS.search(header)):
        names = [each.get(header, "") for each in cells]
        is_single_month = len(bills) == count
        if (
            is_single_month
            and not _CODE.search(header)
            and any(is_dated(name) or amount_of(name) is not None for name in names)
        ):
            continue
        if len(set(names)) == count and len({(n, b.month) for n, b in zip(names, bills, strict=True)}) == len(bills):
            return names
    return []


def _turns(bills: list[Bill]) -> list[str]:
    """With no such column, a month's first bill is one contract's and its second another's. A copy is no other."""
    uses: dict[str, dict[Decimal | None, int]] = {}
    turns = []
    for bill in bills:
        seen = uses.setdefault(bill.month, {})
        turns.append(f"#{seen.setdefault(bill.amounts.get(bill.use), len(seen) + 1)}")
    return turns if len(set(turns)) > 1 else [""] * len(bills)
