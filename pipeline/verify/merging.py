"""The table for billing systems: the notices' prices, merged where one issuer says the same thing twice."""

from msgspec.structs import replace

from parsers.quantities import VOLTAGES
from pipeline.results.records import PRICE_COLUMNS, Summary, UnitPrice
from pipeline.verify.across import differing, on_same_terms

_MOST_SOURCES = 50
_MOST_COMPARED = 20
_MERGED_STATUS = ("discrepancy", "warning", "ok", "unverified")
"""Two sources that agree share the verdict: one that could be verified vouches for the other."""


def merge_prices(summaries: list[Summary]) -> list[UnitPrice]:
    """A notice that prints no issuer is merged with no other."""
    rows: list[UnitPrice] = []
    groups: dict[tuple[str, ...], list[tuple[UnitPrice, list[str]]]] = {}
    for summary in summaries:
        if not summary.issuer:
            rows += summary.prices
            continue
        for row in summary.prices:
            _add(groups.setdefault((row.issuer, row.area, row.month, row.item, row.contract), []), row)
    for group in groups.values():
        for row, sources in group:
            more = len(sources) - _MOST_SOURCES
            row.sources = " | ".join(sources[:_MOST_SOURCES]) + (f" | (+{more})" if more > 0 else "")
            rows.append(row)
    # Sorting is stable, so flat-rate items keep the order of the notice.
    return sorted(rows, key=lambda r: (not r.issuer, r.issuer or r.sources, r.area, r.month, _rank(r.item)))


def _rank(item: str) -> int:
    return VOLTAGES.index(item) if item in VOLTAGES else len(VOLTAGES)


def _add(group: list[tuple[UnitPrice, list[str]]], row: UnitPrice) -> None:
    comparable = [entry for entry in group[:_MOST_COMPARED] if on_same_terms(row, entry[0])]
    for merged, sources in comparable:
        if not differing(row, merged):
            _absorb(merged, row)
            sources += [row.sources] if sources[-1] != row.sources else []
            return
    rivals = [other for other, sources in comparable if sources != [row.sources] or other.terms == row.terms]
    for other in rivals:
        other.conflict = "true"
    group.append((replace(row, conflict="true" if rivals else "false"), [row.sources]))


def _absorb(merged: UnitPrice, row: UnitPrice) -> None:
    added = [column for column in PRICE_COLUMNS if getattr(row, column) and not getattr(merged, column)]
    if row.status != merged.status:
        fuller = (
            row if added else merged if any(getattr(merged, c) and not getattr(row, c) for c in PRICE_COLUMNS) else None
        )
        status = min(row.status, merged.status, key=_MERGED_STATUS.index)
        merged.status = "unverified" if status == "ok" and fuller and fuller.status == "unverified" else status
    for column in (*added, "terms", "tax"):
        setattr(merged, column, getattr(merged, column) or getattr(row, column))
    if merged.fuel_relief_unknown in (merged.fuel_before_relief, merged.fuel_after_relief):
        merged.fuel_relief_unknown = ""
    if merged.total_relief_unknown in (merged.total, merged.total_before_relief):
        merged.total_relief_unknown = ""
