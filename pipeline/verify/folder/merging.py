"""The table for billing systems: the notices' prices, merged where one issuer says the same thing twice."""

from msgspec.structs import replace

from parsers.quantities import VOLTAGES
from parsers.wording.places import issuer_key
from pipeline.results.records import EVIDENCE, PRICE_COLUMNS, Price, Summary, UnitPrice, amounts
from pipeline.verify.folder.across import differing, on_same_terms

_MOST_SOURCES = 50
_MOST_COMPARED = 20
_UNKNOWN = {"fuel_relief_unknown", "total_relief_unknown"}


def merge_prices(summaries: list[Summary]) -> list[Price]:
    """A notice that prints no issuer is merged with none from another file."""
    groups: dict[tuple[str, ...], list[tuple[Price, list[str]]]] = {}
    for summary in summaries:
        whose = issuer_key(summary.issuer), "" if summary.issuer else summary.file
        for price in summary.prices:
            row = price.row
            _add(groups.setdefault((*whose, row.area, row.month, row.item, row.contract), []), price)
    prices = []
    # Sorting is stable, so flat-rate items keep the order of the notice.
    for key in sorted(groups, key=lambda key: (not key[0], *key[:4], _rank(key[4]))):
        for price, sources in groups[key]:
            more = len(sources) - _MOST_SOURCES
            price.row.sources = " | ".join(sources[:_MOST_SOURCES]) + (f" | (+{more})" if more > 0 else "")
            prices.append(price)
    return prices


def _rank(item: str) -> int:
    return VOLTAGES.index(item) if item in VOLTAGES else len(VOLTAGES)


def _add(group: list[tuple[Price, list[str]]], price: Price) -> None:
    row = price.row
    comparable = [entry for entry in group[:_MOST_COMPARED] if on_same_terms(row, entry[0].row)]
    for merged, sources in comparable:
        if not differing(row, merged.row):
            _absorb(merged, price)
            sources += [row.sources] if sources[-1] != row.sources else []
            return
    rivals = [other.row for other, sources in comparable if sources != [row.sources] or other.row.terms == row.terms]
    for other in rivals:
        other.conflict = "true"
    group.append((replace(price, row=replace(row, conflict="true" if rivals else row.conflict)), [row.sources]))


def _beyond(row: UnitPrice, other: UnitPrice) -> list[str]:
    ours, theirs = amounts(row), amounts(other)
    return [] if ours == theirs else [c for c, a, b in zip(PRICE_COLUMNS, ours, theirs, strict=True) if a and not b]


def _says_more(row: UnitPrice, other: UnitPrice) -> bool:
    """A price that is not placed before or after relief says nothing new if the other row places it."""
    columns = _beyond(row, other)
    return bool(columns) and any(c not in _UNKNOWN or getattr(row, c) not in amounts(other) for c in columns)


def _absorb(merged: Price, price: Price) -> None:
    """A finding on either source holds the row. A source that was verified vouches for one that says no more."""
    ours, theirs = merged.row, price.row
    added = _beyond(theirs, ours)
    merged.holds = [*dict.fromkeys(merged.holds + price.holds)]
    merged.relief = merged.relief or (merged.relief if price.relief is None else price.relief)
    is_fuller = bool(added) and _says_more(theirs, ours)
    if not _says_more(ours, theirs) and (is_fuller or _strength(price) > _strength(merged)):
        merged.unchecked, merged.lack, ours.evidence = price.unchecked, price.lack, theirs.evidence
        merged.working, merged.basis = price.working, price.basis
    elif is_fuller:
        merged.unchecked, merged.lack = merged.unchecked + price.unchecked, merged.lack or price.lack
        ours.evidence = min(ours.evidence, theirs.evidence, key=EVIDENCE.index)
    for column in (*added, "terms", "tax"):
        setattr(ours, column, getattr(ours, column) or getattr(theirs, column))
    ours.conflict = max(ours.conflict, theirs.conflict)
    if ours.fuel_relief_unknown in (ours.fuel_before_relief, ours.fuel_after_relief):
        ours.fuel_relief_unknown = ""
    if ours.total_relief_unknown in (ours.total, ours.total_before_relief):
        ours.total_relief_unknown = ""


def _strength(price: Price) -> tuple[bool, int]:
    return not price.unchecked, EVIDENCE.index(price.row.evidence)
