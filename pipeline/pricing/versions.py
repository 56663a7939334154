"""Checks between the notices of one issuer: two versions of a price, a restated price, and a month with no notice."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from parsers.model import Status
from parsers.notation.dates import ordinal, shift, span_of
from pipeline.messages import Messages
from pipeline.pricing.account import QUANTITIES, Account, Column, Series, Summary
from pipeline.pricing.holds import Asked, Stock
from pipeline.results.findings import Finding
from pipeline.results.records import plain

_MAY_BE = {
    Column.FUEL_RELIEF_UNKNOWN: Column.FUEL_AFTER_RELIEF,
    Column.TOTAL_RELIEF_UNKNOWN: Column.TOTAL_BEFORE_RELIEF,
}
"""What else a price that is not placed before or after relief may be."""
_MOST_VERSIONS = 5
_LONGEST_GAP = 11
"""Notices further apart than this many months are no series."""

_Originals = dict[tuple[Series, str], list[tuple[Summary, Account]]]
"""The accounts of each series and month, in the notices for that month."""


def differing(ours: Account, theirs: Account) -> list[tuple[str, Decimal, Decimal]]:
    """The quantities that both give, with different values."""
    if ours.amounts == theirs.amounts:
        return []
    mine, others = _stated(ours, theirs), _stated(theirs, ours)
    return [(name, value, others[name]) for name, value in mine.items() if others.get(name, value) != value]


def _stated(account: Account, other: Account) -> dict[str, Decimal]:
    stated = {}
    for column in Column:
        value = account.amounts.get(column)
        if value is not None and not (column in _MAY_BE and value == other.amounts.get(_MAY_BE[column])):
            stated[QUANTITIES[column]] = value
    return stated


def across_notices(stock: Stock) -> Iterator[Asked]:
    """Unsigned notices are compared within their folder and title, but may be anyone's, and so are never accused."""
    summaries, say = stock.summaries, stock.say
    live: dict[tuple[str, int], list[Account]] = {(summary.file, summary.number): [] for summary in summaries}
    for account in stock.said:
        if not account.superseded_by:
            live[account.source.file, account.source.notice].append(account)
    originals: _Originals = {}
    for summary in summaries:
        yield from _two_versions(summary, live[summary.file, summary.number], originals, say)
    for summary in summaries:
        yield from _restated(summary, live[summary.file, summary.number], originals, say)


def _compared(summary: Summary, ours: Account, theirs: Account, status: Status, code: str, say: Messages) -> Finding:
    quantity, value, expected = differing(ours, theirs)[0]
    subject = replace(ours.subject, page=summary.page, quantity=quantity, value=value, unit=ours.unit)
    message = say(code, file=theirs.source.file, expected=plain(expected))
    return Finding(code, status, subject, message, expected, basis=say("basis_file", file=theirs.source.file))


def _two_versions(summary: Summary, accounts: list[Account], originals: _Originals, say: Messages) -> Iterator[Asked]:
    """Holds both versions of a price. Adds the notice's accounts to `originals`."""
    pairs = []
    for ours in (account for account in accounts if account.month == summary.month):
        known = originals.setdefault((ours.series, ours.month), [])
        pairs += [(ours, theirs) for other, theirs in known if other.file != summary.file and differing(ours, theirs)]
        if len(known) < _MOST_VERSIONS:
            known.append((summary, ours))
    if pairs:
        finding = _compared(summary, *pairs[0], "warning", "versions", say)
        working = "; ".join(
            f"{say.figure(ours.month, quantity, ours.series.item)}: {plain(value)} | {plain(other)}"
            for ours, theirs in pairs
            for quantity, value, other in differing(ours, theirs)
        )
        yield Asked(replace(finding, working=working), [account for pair in pairs for account in pair])


def _restated(summary: Summary, accounts: list[Account], originals: _Originals, say: Messages) -> Iterator[Asked]:
    """An earlier month's price must be the one that the issuer printed then."""
    confirmed: dict[str, str] = {}
    for ours in (account for account in accounts if account.month < summary.month):
        rivals = originals.get((ours.series, ours.month), [])
        if agreeing := [other for other, theirs in rivals if not differing(ours, theirs)]:
            confirmed.setdefault(ours.month, agreeing[0].file)
        elif rivals and "discrepancy" not in (ours.status, *(theirs.status for _, theirs in rivals)):
            other, theirs = rivals[0]
            is_misprint = other.layout == summary.layout and _is_misprint(ours, theirs)
            status: Status = "discrepancy" if is_misprint else "warning"
            yield Asked(_compared(summary, ours, theirs, status, "previous_month", say), [ours])
    for month, file in confirmed.items():
        subject, basis = replace(summary.subject, month=month), say("basis_file", file=file)
        yield Asked(Finding("previous_month", "ok", subject, basis=basis, evidence="fitted"))


def _is_misprint(ours: Account, original: Account) -> bool:
    """Two prices that each follow some terms, or whose terms differ, may be two tariffs."""
    is_sound = ours.is_sound and original.is_sound and bool(ours.issuer)
    return is_sound and ours.status != "ok" and ours.terms in ("", original.terms)


def gaps(stock: Stock) -> Iterator[Asked]:
    first_of_month: dict[str, dict[str, Summary]] = {}
    for summary in (summary for summary in stock.summaries if summary.owner.issuer):
        months = first_of_month.setdefault(summary.owner.publisher, {})
        for month in {summary.month, *(account.month for account in summary.accounts)} - {""}:
            months.setdefault(month, summary)
    for months in first_of_month.values():
        for before, after in pairwise(sorted(months)):
            if 0 < ordinal(after) - ordinal(before) - 1 <= _LONGEST_GAP and months[before] is not months[after]:
                subject, span = months[after].subject, span_of(shift(before, 1), shift(after, -1))
                message = stock.say("gap", issuer=subject.owner.issuer, months=span)
                yield Asked(Finding("gap", "warning", subject, message, marks=(span,)))
