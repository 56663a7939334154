"""Checks between the notices of one issuer. Each notice is looked at once, through an index."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from parsers.model import Status
from parsers.notation.dates import ordinal, shift
from pipeline.messages import Messages
from pipeline.results.records import PRICE_COLUMNS, Check, Summary, UnitPrice, plain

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
_MOST_VERSIONS = 5

Entry = tuple[Summary, UnitPrice]


def differing(ours: UnitPrice, theirs: UnitPrice) -> list[tuple[str, str, str]]:
    """The quantities that both rows give, with different values."""
    mine = {QUANTITIES[column]: value for column in PRICE_COLUMNS if (value := getattr(ours, column))}
    return [
        (QUANTITIES[column], mine[QUANTITIES[column]], value)
        for column in PRICE_COLUMNS
        if (value := getattr(theirs, column))
        and mine.get(QUANTITIES[column], value) != value
        and Decimal(mine[QUANTITIES[column]]) != Decimal(value)
    ]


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
        versions: list[tuple[UnitPrice, Entry]] = []
        for row in summary.prices:
            if row.month == summary.month:
                known = originals.setdefault(_key(row), [])
                rivals = [entry for entry in known if entry[0].file != summary.file and on_same_terms(row, entry[1])]
                agrees = any(not differing(row, other) for _, other in rivals)
                versions += [(row, rivals[0])] if rivals and not agrees else []
                if not agrees and len(known) < _MOST_VERSIONS:
                    known.append((summary, row))
        if versions:
            yield _versions(summary, versions, say)
    for summary in named:
        yield from _restated(summary, originals, say)
    yield from _gaps(named, say)


def _key(row: UnitPrice) -> tuple[str, ...]:
    return row.issuer, row.area, row.month, row.item, row.contract


def _about(summary: Summary, status: Status, check: str) -> Check:
    return Check(status, summary.file, str(summary.page), str(summary.number), summary.area, summary.month, check=check)


def _compared(summary: Summary, row: UnitPrice, original: Entry, status: Status, code: str, say: Messages) -> Check:
    quantity, ours, theirs = differing(row, original[1])[0]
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
    return check


def _versions(summary: Summary, versions: list[tuple[UnitPrice, Entry]], say: Messages) -> Check:
    check = _compared(summary, *versions[0], "warning", "versions", say)
    check.working = "; ".join(
        f"{say.figure(row.month, quantity, row.item)}: {ours} | {theirs}"
        for row, (_, other) in versions
        for quantity, ours, theirs in differing(row, other)
    )
    check.message = say("versions", file=versions[0][1][0].file)
    return check


def _restated(summary: Summary, originals: dict[tuple[str, ...], list[Entry]], say: Messages) -> Iterator[Check]:
    """An earlier month's price must be the one that the issuer printed then."""
    confirmed: dict[str, str] = {}
    for row in summary.prices:
        known = originals.get(_key(row), ()) if row.month < summary.month else ()
        rivals = [entry for entry in known if on_same_terms(row, entry[1])]
        if agreeing := next((entry for entry in rivals if not differing(row, entry[1])), None):
            confirmed.setdefault(row.month, agreeing[0].file)
        elif rivals and "discrepancy" not in (
            row.status,
            *(other.status for _, other in rivals),
        ):  # else already reported
            # Two prices that each follow some terms, or whose terms differ or are unknown, may be two tariffs.
            same_series = rivals[0][0].layout == summary.layout and not (row.terms and not rivals[0][1].terms)
            status: Status = "discrepancy" if same_series and row.status != "ok" else "warning"
            check = _compared(summary, row, rivals[0], status, "previous_month", say)
            check.message = say("previous_month", file=rivals[0][0].file, expected=check.expected)
            row.status = status
            yield check
    for month, file in confirmed.items():
        check = _about(summary, "ok", "previous_month")
        check.month, check.basis = month, say("basis_file", file=file)
        yield check


def _gaps(named: list[Summary], say: Messages) -> Iterator[Check]:
    first_of_month: dict[str, dict[str, Summary]] = {}
    for summary in named:
        months = first_of_month.setdefault(summary.issuer, {})
        for month in dict.fromkeys([summary.month, *(row.month for row in summary.prices)]):
            if month:
                months.setdefault(month, summary)
    for issuer, months in first_of_month.items():
        for before, after in pairwise(sorted(months)):
            if ordinal(after) - ordinal(before) > 1 and months[before] is not months[after]:
                check = _about(months[after], "warning", "gap")
                first, last = shift(before, 1), shift(after, -1)
                check.message = say("gap", issuer=issuer, months=first if first == last else f"{first} – {last}")
                yield check
