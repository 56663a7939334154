"""Giving each price its island and market parts from the issuer's other notices, and holding those that lack one."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from parsers.notation.dates import shift, span_of
from parsers.quantities import VOLTAGES, Voltage
from pipeline.messages import Messages
from pipeline.pricing.account import ADDED, UNPLACED, Absence, Absent, Account, Column, Missing, Printed, Series
from pipeline.pricing.holds import Asked, Stock
from pipeline.pricing.merging import both_checked, joined_wording
from pipeline.results.findings import Finding
from pipeline.results.records import plain

_NOT_CHARGED = Absent(Absence.NOT_CHARGED)
_SERVED = {Column.ISLAND: VOLTAGES, Column.MARKET: (Voltage.HIGH, Voltage.EXTRA_HIGH)}
"""The items that a part is for, if its notice names none."""


def with_parts_joined(accounts: list[Account]) -> list[Account]:
    """A notice of a part alone may name no voltage, area or plan. It serves every price that only it fits."""
    alone: dict[tuple[str, str], list[Account]] = {}
    for account in accounts:
        if not account.has_fuel and not account.superseded_by:
            alone.setdefault((account.series.publisher, account.month), []).append(account)
    joined = []
    for account in accounts:
        others = alone.get((account.series.publisher, account.month))
        if others and account.has_fuel and not account.has_total:
            for column in ADDED:
                account = _with_part(account, column, others)
        joined.append(account)
    return joined


def _with_part(account: Account, column: Column, others: list[Account]) -> Account:
    part, series = account.parts[column], account.series
    if isinstance(part, Printed) or part in (Absent(Absence.DENIED), Absent(Absence.IN_THE_PRICE)):
        return account
    given = [other for other in others if column in other.amounts and _serves(other.series, series, column)]
    fitting = [other for other in given if other.series.contract in ("", series.contract)]
    if len({other.amounts[column] for other in fitting}) == 1:
        lender, value = fitting[0], fitting[0].amounts[column]
        return replace(
            account,
            amounts=account.amounts | {column: value},
            sources=account.sources + lender.sources,
            checked=both_checked(account.checked, lender.checked),
            holds=account.holds + lender.holds,
            mentions=account.mentions + lender.mentions,
            wording=joined_wording(account, lender),
            **{column.value: Printed(value, lender.source.file)},
        )
    may_be_its = fitting or (given and not series.contract)
    if may_be_its and part == _NOT_CHARGED:
        return replace(account, **{column.value: Missing("due_by_series")})
    return account


def _serves(theirs: Series, ours: Series, column: Column) -> bool:
    is_item = theirs.item == ours.item or (not theirs.item and ours.item in _SERVED[column])
    return is_item and theirs.is_untaxed == ours.is_untaxed and theirs.area in ("", ours.area)


def with_parts_missed(accounts: list[Account], closed: Sequence[Account] = ()) -> list[Account]:
    """A part that the series has a month away is missing too, and so is a relief that the price may or may not hold."""
    printed = {
        (a.series, a.month, column)
        for a in (*accounts, *closed)
        if a.is_live
        for column in ADDED
        if column in a.amounts
    }

    def missed(account: Account) -> Account:
        series, beside = account.series, (shift(account.month, -1), shift(account.month, 1))
        for column in ADDED if printed and not account.has_total else ():
            if account.parts[column] == _NOT_CHARGED and any((series, month, column) in printed for month in beside):
                account = replace(account, **{column.value: Missing("due_by_series")})
        if account.billed_column in UNPLACED and not isinstance(account.relief, Missing):
            return replace(account, relief=Missing("relief_unplaced"))
        return account

    return [missed(account) if account.is_live else account for account in accounts]


def missing_parts(stock: Stock) -> Iterator[Asked]:
    """One finding for each part that a notice's prices lack."""
    lacking: dict[tuple[str, int, Column, str], list[Account]] = {}
    for account in (account for account in stock.accounts if account.is_live):
        for column, part in account.parts.items():
            if isinstance(part, Missing):
                lacking.setdefault((account.source.file, account.source.notice, column, part.reason), []).append(
                    account
                )
    for (_, _, column, reason), accounts in lacking.items():
        yield Asked(_finding(accounts, column, reason, stock.say), accounts)


def _finding(accounts: list[Account], column: Column, reason: str, say: Messages) -> Finding:
    """Its id is new whenever one of the prices is."""
    first, months = accounts[0], sorted(account.month for account in accounts)
    prices = [f"{account.month}{tuple(plain(account.amounts.get(each)) for each in Column)}" for account in accounts]
    return Finding(
        f"missing_{column}",
        "unverified" if column is Column.RELIEF else "warning",
        replace(first.subject, month=months[-1], item="", contract=""),
        say(f"lacks_{column}", months=span_of(months[0], months[-1]), why=say(reason)),
        marks=(column, *prices),
        group=first.checked.group if reason == "relief_unplaced" else "",  # that is why it could not be placed
    )
