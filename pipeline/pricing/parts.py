"""Giving each price its island and market parts from the issuer's other notices, and holding those that lack one."""

from collections.abc import Iterator

from msgspec.structs import replace

from parsers.lexicon.topics import Topic
from parsers.notation.dates import shift, span_of
from parsers.quantities import VOLTAGES, Voltage
from pipeline.messages import Messages
from pipeline.pricing.account import ADDED, UNPLACED, Absence, Absent, Account, Column, Hold, Missing, Printed, Series
from pipeline.pricing.holds import named
from pipeline.pricing.merging import both_checked, joined_wording
from pipeline.results.identifiers import code_of
from pipeline.results.records import Finding, plain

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
        joined.append(_without_idle_mentions(account))
    return joined


def _without_idle_mentions(account: Account) -> Account:
    """A mention of a part cannot matter once another notice has given that part."""
    given = [Topic(column) for column in ADDED if isinstance(account.parts[column], Printed)]
    holds = tuple(hold for hold in account.holds if hold.topic not in given)
    return account if len(holds) == len(account.holds) else replace(account, holds=holds)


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


def with_parts_missing(accounts: list[Account], say: Messages) -> tuple[list[Finding], list[Account]]:
    """One finding for each part that a notice's prices lack."""
    live = {index: each for index, each in enumerate(accounts) if each.has_fuel and not each.superseded_by}
    printed = {(a.series, a.month, column) for a in live.values() for column in ADDED if column in a.amounts}
    lacking: dict[tuple[str, int, Column, str], list[int]] = {}
    for index, account in live.items():
        for column, reason in _lacks(account, printed):
            lacking.setdefault((account.source.file, account.source.notice, column, reason), []).append(index)
    findings, accounts = [], list(accounts)
    for (_, _, column, reason), indexes in lacking.items():
        finding = _finding([accounts[index] for index in indexes], column, reason, say)
        findings.append(finding)
        part = {column.value: Missing(reason, finding.check.id)}
        for index in indexes:
            accounts[index] = replace(accounts[index], holds=(*accounts[index].holds, Hold.by(finding.check)), **part)
    return findings, accounts


def _lacks(account: Account, printed: set[tuple[Series, str, Column]]) -> Iterator[tuple[Column, str]]:
    """Each part that is missing, with the reason. A part that the series has a month away is missing too."""
    series, beside = account.series, (shift(account.month, -1), shift(account.month, 1))
    for column, part in account.parts.items():
        if isinstance(part, Missing):
            yield column, part.reason
        elif column is Column.RELIEF and account.billed_column in UNPLACED:
            yield column, "relief_unplaced"
        elif part == _NOT_CHARGED and not account.has_total and any((series, m, column) in printed for m in beside):
            yield column, "due_by_series"


def _finding(accounts: list[Account], column: Column, reason: str, say: Messages) -> Finding:
    """Its id is new whenever one of the prices is."""
    first, months = accounts[0], sorted(account.month for account in accounts)
    check = first.check("unverified" if column is Column.RELIEF else "warning", f"missing_{column}")
    check.month, check.item, check.contract = months[-1], "", ""
    check.message = say(f"lacks_{column}", months=span_of(months[0], months[-1]), why=say(reason))
    check.group = code_of(first.series.publisher, check.check)
    if reason == "relief_unplaced" and first.checked.group:  # that is why it is not known to hold the relief or not
        check.group = first.checked.group
    prices = [f"{account.month}{tuple(plain(account.amounts.get(each)) for each in Column)}" for account in accounts]
    return named(check, tuple(code_of(name, column, *prices) for name in first.source.owner.names))
