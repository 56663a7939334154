"""Checks between the notices of one issuer. Each notice is looked at once, through an index."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import replace

from parsers.model import Status
from parsers.notation.dates import ordinal, shift
from parsers.wording.places import issuer_key
from pipeline.messages import Messages
from pipeline.results.identifiers import code_of, identify
from pipeline.results.records import PRICE_COLUMNS, QUANTITIES, Check, Price, Summary, UnitPrice, amounts, plain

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


def check_across(summaries: list[Summary], say: Messages) -> Iterator[Check]:
    """Unsigned notices are compared within their folder and title, but may be anyone's, and so are never accused."""
    originals: dict[tuple[str, str], list[Entry]] = {}
    for summary in summaries:
        versions: list[tuple[Price, Entry]] = []
        for price in summary.prices:
            if price.row.month == summary.month and not price.row.superseded_by:
                known = originals.setdefault((price.row.series, price.row.month), [])
                rivals = [
                    entry for entry in known if entry[0].file != summary.file and differing(price.row, entry[1].row)
                ]
                versions += [(price, rival) for rival in rivals]
                known += [(summary, price)] * (len(known) < _MOST_VERSIONS)
        if versions:
            yield _versions(summary, versions, say)
    for summary in summaries:
        yield from _restated(summary, originals, say)
    yield from _gaps([summary for summary in summaries if summary.issuer], say)


def _about(summary: Summary, status: Status, check: str) -> Check:
    row = Check(status, summary.file, str(summary.page), str(summary.number), summary.area, summary.month, check=check)
    row.issuer, row.group = summary.issuer, "" if status == "ok" else code_of(summary.publisher, check)
    return row


def _compared(summary: Summary, row: UnitPrice, original: Entry, status: Status, code: str, say: Messages) -> Check:
    quantity, ours, theirs = differing(row, original[1].row)[0]
    check = _about(summary, status, code)
    check.area, check.month, check.item, check.contract, check.tax = (
        row.area,
        row.month,
        row.item,
        row.contract,
        row.tax,
    )
    check.quantity, check.value, check.expected, check.unit = quantity, ours, theirs, row.unit
    check.difference = plain(Decimal(ours) - Decimal(theirs))
    check.basis = say("basis_file", file=original[0].file)
    # Which of two versions has the finding goes by their names, and its id must not.
    check.id = identify(replace(check, value="", expected=""), issuer_key(row.issuer), *sorted((ours, theirs)))
    return check


def _versions(summary: Summary, versions: list[tuple[Price, Entry]], say: Messages) -> Check:
    """It holds both versions of a price."""
    check = _compared(summary, versions[0][0].row, versions[0][1], "warning", "versions", say)
    check.working = "; ".join(
        f"{say.figure(price.row.month, quantity, price.row.item)}: {ours} | {theirs}"
        for price, (_, other) in versions
        for quantity, ours, theirs in differing(price.row, other.row)
    )
    for price, (_, other) in versions:
        price.holds.append(check.id)
        other.holds.append(check.id)
    check.message = say("versions", file=versions[0][1][0].file)
    return check


def _restated(summary: Summary, originals: dict[tuple[str, str], list[Entry]], say: Messages) -> Iterator[Check]:
    """An earlier month's price must be the one that the issuer printed then."""
    confirmed: dict[str, str] = {}
    for price in summary.prices:
        row = price.row
        rivals = originals.get((row.series, row.month)) if row.month < summary.month and not row.superseded_by else None
        if not rivals:
            continue
        if agreeing := [other for other, theirs in rivals if not differing(row, theirs.row)]:
            confirmed.setdefault(row.month, agreeing[0].file)
        elif "discrepancy" not in (row.status, *(other.row.status for _, other in rivals)):
            # Two prices that each follow some terms, or whose terms differ or are unknown, may be two tariffs.
            first = rivals[0][1]
            same_terms = row.terms in ("", first.row.terms) and rivals[0][0].layout == summary.layout
            is_sound = price.is_sound and first.is_sound and row.issuer and row.status != "ok"
            status: Status = "discrepancy" if same_terms and is_sound else "warning"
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
