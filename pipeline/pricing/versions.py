"""Checks between the notices of one issuer: two versions of a price, a restated price, and a month with no notice."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from parsers.model import Status
from parsers.notation.dates import ordinal, shift, span_of
from pipeline.messages import Messages
from pipeline.pricing.account import QUANTITIES, Account, Column, Series, Summary
from pipeline.pricing.holds import Asked, named
from pipeline.results.identifiers import identify, ids_of
from pipeline.results.records import Finding, plain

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


def across_notices(summaries: list[Summary], accounts: list[Account], say: Messages) -> Iterator[Asked]:
    """Unsigned notices are compared within their folder and title, but may be anyone's, and so are never accused."""
    live: dict[tuple[str, int], list[Account]] = {(summary.file, summary.number): [] for summary in summaries}
    for account in accounts:
        if not account.superseded_by:
            live[account.source.file, account.source.notice].append(account)
    originals: _Originals = {}
    for summary in summaries:
        yield from _two_versions(summary, live[summary.file, summary.number], originals, say)
    for summary in summaries:
        yield from _restated(summary, live[summary.file, summary.number], originals, say)
    yield from _gaps([summary for summary in summaries if summary.owner.issuer], say)


def _compared(summary: Summary, ours: Account, theirs: Account, status: Status, code: str, say: Messages) -> Finding:
    quantity, value, expected = differing(ours, theirs)[0]
    check, series = summary.check(status, code), ours.series
    check.area, check.month, check.item, check.contract = series.area, ours.month, series.item, series.contract
    check.quantity, check.unit, check.tax = quantity, ours.unit, ours.tax
    # Which of two versions has the finding goes by their names, and its id must not.
    ids = ids_of(check, summary.owner, *sorted((plain(value), plain(expected))))
    check.value, check.expected, check.difference = plain(value), plain(expected), plain(value - expected)
    check.basis = say("basis_file", file=theirs.source.file)
    check.message = say(code, file=theirs.source.file, expected=check.expected)
    return named(check, ids)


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
        finding.check.working = "; ".join(
            f"{say.figure(ours.month, quantity, ours.series.item)}: {plain(value)} | {plain(other)}"
            for ours, theirs in pairs
            for quantity, value, other in differing(ours, theirs)
        )
        yield Asked(finding, [account for pair in pairs for account in pair])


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
        check = summary.check("ok", "previous_month")
        check.month, check.basis, check.evidence = month, say("basis_file", file=file), "fitted"
        yield Asked(Finding(check))


def _is_misprint(ours: Account, original: Account) -> bool:
    """Two prices that each follow some terms, or whose terms differ, may be two tariffs."""
    is_sound = ours.is_sound and original.is_sound and bool(ours.issuer)
    return is_sound and ours.status != "ok" and ours.terms in ("", original.terms)


def _gaps(signed: list[Summary], say: Messages) -> Iterator[Asked]:
    first_of_month: dict[str, dict[str, Summary]] = {}
    for summary in signed:
        months = first_of_month.setdefault(summary.owner.publisher, {})
        for month in {summary.month, *(account.month for account in summary.accounts)} - {""}:
            months.setdefault(month, summary)
    for publisher, months in first_of_month.items():
        for before, after in pairwise(sorted(months)):
            if 0 < ordinal(after) - ordinal(before) - 1 <= _LONGEST_GAP and months[before] is not months[after]:
                check = months[after].check("warning", "gap")
                span = span_of(shift(before, 1), shift(after, -1))
                check.message = say("gap", issuer=check.issuer, months=span)
                check.id = identify(check, publisher, span)
                yield Asked(Finding(check))
