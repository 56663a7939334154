"""Checks between the notices of one issuer. Each notice is looked at once, through an index."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from parsers.model import Status
from parsers.notation.dates import ordinal, shift
from parsers.wording.places import issuer_key
from pipeline.messages import Messages
from pipeline.results.identifiers import identify
from pipeline.results.records import PRICE_COLUMNS, PROBLEMS, Check, Price, Summary, UnitPrice, amounts, plain

QUANTITIES = {
    "fuel_before_relief": "fuel_adjustment",
    "fuel_after_relief": "fuel_adjustment_after_relief",
    "fuel_relief_unknown": "fuel_adjustment",
    "island": "island_adjustment",
    "market": "market_adjustment",
    "total": "total_adjustment",
    "total_before_relief": "total_adjustment_before_relief",
    "total_relief_unknown": "total_adjustment",
    "relief": "relief",
    "surcharge": "renewable_surcharge",
}
_MAY_BE = {"fuel_relief_unknown": "fuel_after_relief", "total_relief_unknown": "total_before_relief"}
"""What else a price that is not placed before or after relief may be."""
_MOST_VERSIONS = 5
_LONGEST_GAP = 11
"""Notices further apart than this many months are no series."""

Entry = tuple[Summary, Price]


def differing(ours: UnitPrice, theirs: UnitPrice) -> list[tuple[str, str, str]]:
    """The quantities that both rows give, with different values."""
    if amounts(ours) == amounts(theirs):
        return []
    mine, others = _stated(ours, theirs), _stated(theirs, ours)
    return [
        (quantity, value, others[quantity])
        for quantity, value in mine.items()
        if others.get(quantity, value) != value and Decimal(value) != Decimal(others[quantity])
    ]


def _stated(row: UnitPrice, other: UnitPrice) -> dict[str, str]:
    return {
        QUANTITIES[column]: value
        for column in PRICE_COLUMNS
        if (value := getattr(row, column)) and not (column in _MAY_BE and value == getattr(other, _MAY_BE[column]))
    }


def on_same_terms(ours: UnitPrice, theirs: UnitPrice) -> bool:
    """A row whose terms are unknown may be on any."""
    return (ours.terms == theirs.terms or not ours.terms or not theirs.terms) and (
        ours.tax == theirs.tax or not ours.tax or not theirs.tax
    )


def check_across(summaries: list[Summary], say: Messages) -> Iterator[Check]:
    """Notices that print no issuer are never compared: they may be anyone's."""
    named = [summary for summary in summaries if summary.issuer]
    originals: dict[tuple[str, ...], list[Entry]] = {}
    for summary in named:
        versions: list[tuple[Price, Entry]] = []
        for price in summary.prices:
            if price.row.month == summary.month:
                known = originals.setdefault(_key(price.row), [])
                rivals = [e for e in known if e[0].file != summary.file and on_same_terms(price.row, e[1].row)]
                agrees = any(not differing(price.row, other.row) for _, other in rivals)
                versions += [(price, rivals[0])] if rivals and not agrees else []
                if not agrees and len(known) < _MOST_VERSIONS:
                    known.append((summary, price))
        if versions:
            yield _versions(summary, versions, say)
    for summary in named:
        yield from _restated(summary, originals, say)
    yield from _gaps(named, say)


def _key(row: UnitPrice) -> tuple[str, ...]:
    return issuer_key(row.issuer), row.area, row.month, row.item, row.contract


def _about(summary: Summary, status: Status, check: str) -> Check:
    return Check(status, summary.file, str(summary.page), str(summary.number), summary.area, summary.month, check=check)


def _compared(summary: Summary, row: UnitPrice, original: Entry, status: Status, code: str, say: Messages) -> Check:
    quantity, ours, theirs = differing(row, original[1].row)[0]
    check = _about(summary, status, code)
    check.area, check.month, check.quantity, check.item, check.contract = (
        row.area,
        row.month,
        quantity,
        row.item,
        row.contract,
    )
    check.value, check.expected, check.difference, check.unit = (
        ours,
        theirs,
        plain(Decimal(ours) - Decimal(theirs)),
        row.unit,
    )
    check.basis = say("basis_file", file=original[0].file)
    # Which of two versions has the finding goes by their names, and its id must not.
    check.id = identify(replace(check, value="", expected=""), issuer_key(row.issuer), *sorted((ours, theirs)))
    return check


def _versions(summary: Summary, versions: list[tuple[Price, Entry]], say: Messages) -> Check:
    """It holds both versions of a price, unless one of them was verified and the other has a finding of its own."""
    check = _compared(summary, versions[0][0].row, versions[0][1], "warning", "versions", say)
    check.working = "; ".join(
        f"{say.figure(price.row.month, quantity, price.row.item)}: {ours} | {theirs}"
        for price, (_, other) in versions
        for quantity, ours, theirs in differing(price.row, other.row)
    )
    for price, (_, other) in versions:
        for one, rival in ((price, other), (other, price)):
            if one.row.status != "ok" or rival.row.status not in PROBLEMS:
                one.holds.append(check.id)
    check.message = say("versions", file=versions[0][1][0].file)
    return check


def _restated(summary: Summary, originals: dict[tuple[str, ...], list[Entry]], say: Messages) -> Iterator[Check]:
    """An earlier month's price must be the one that the issuer printed then."""
    confirmed: dict[str, str] = {}
    for price in summary.prices:
        row = price.row
        known = originals.get(_key(row), ()) if row.month < summary.month else ()
        if not (rivals := known and [entry for entry in known if on_same_terms(row, entry[1].row)]):
            continue
        if agreeing := [other for other, theirs in rivals if not differing(row, theirs.row)]:
            confirmed.setdefault(row.month, agreeing[0].file)
        elif "discrepancy" not in (row.status, *(other.row.status for _, other in rivals)):
            # Two prices that each follow some terms, or whose terms differ or are unknown, may be two tariffs.
            same_series = rivals[0][0].layout == summary.layout and not (row.terms and not rivals[0][1].row.terms)
            status: Status = "discrepancy" if same_series and row.status != "ok" else "warning"
            check = _compared(summary, row, rivals[0], status, "previous_month", say)
            check.message = say("previous_month", file=rivals[0][0].file, expected=check.expected)
            price.holds.append(check.id)
            yield check
    for month, file in confirmed.items():
        check = _about(summary, "ok", "previous_month")
        check.month, check.basis, check.evidence = month, say("basis_file", file=file), "fitted"
        yield check


def _gaps(named: list[Summary], say: Messages) -> Iterator[Check]:
    first_of_month: dict[str, dict[str, Summary]] = {}
    for summary in named:
        months = first_of_month.setdefault(issuer_key(summary.issuer), {})
        for month in {summary.month, *[price.row.month for price in summary.prices]}:
            if month:
                months.setdefault(month, summary)
    for issuer, months in first_of_month.items():
        for before, after in pairwise(sorted(months)):
            if 0 < ordinal(after) - ordinal(before) - 1 <= _LONGEST_GAP and months[before] is not months[after]:
                check = _about(months[after], "warning", "gap")
                first, last = shift(before, 1), shift(after, -1)
                span = first if first == last else f"{first} – {last}"
                check.message = say("gap", issuer=months[after].issuer, months=span)
                check.id = identify(check, issuer, span)
                yield check
