"""The table for billing systems: the notices' prices, merged where one issuer says the same thing twice."""

from msgspec.structs import replace

from parsers.quantities import VOLTAGES
from pipeline.results.identifiers import code_of
from pipeline.results.records import EVIDENCE, PRICE_COLUMNS, Price, Summary, UnitPrice, amounts
from pipeline.verify.folder.across import differing
from pipeline.verify.proof import weakest

_MOST_SOURCES = 50
_MOST_COMPARED = 20
_UNKNOWN = {"fuel_relief_unknown", "total_relief_unknown"}


def merge_prices(summaries: list[Summary]) -> list[Price]:
    """A row that a correction replaces stays by itself."""
    groups: dict[tuple[str, ...], list[tuple[Price, list[str]]]] = {}
    for price in (price for summary in summaries for price in summary.prices):
        row = price.row
        whose = price.whose, price.publisher
        _add(groups.setdefault((*whose, row.area, row.month, row.item, row.series, row.superseded_by), []), price)
    prices = []
    # Sorting is stable, so flat-rate items keep the order of the notice.
    for key in sorted(groups, key=lambda key: (not key[0], *key[:4], _rank(key[4]))):
        for price, sources in groups[key]:
            more = len(sources) - _MOST_SOURCES
            price.row.sources = " | ".join(sources[:_MOST_SOURCES]) + (f" | (+{more})" if more > 0 else "")
            prices.append(price)
    return prices


def part_tariffs(summaries: list[Summary]) -> None:
    """Notices in one file that print different terms are for different plans. A later one's is named by its base."""
    first: dict[tuple[str, str, str], str] = {}
    for price in (price for summary in summaries for price in summary.prices if price.names_terms and price.row.terms):
        row, base = price.row, price.row.terms.partition("/")[0]
        if first.setdefault((price.file, row.series, row.month), base) != base and not price.correction:
            row.contract, row.series = f"{row.contract} 基準燃料価格{base}円".strip(), code_of(row.series, base)


def name_prices(prices: list[Price]) -> None:
    """An id goes by the printed figures, and not by the columns that a check puts them in."""
    for row in (price.row for price in prices):
        row.id = code_of(row.series, row.month, *sorted(filter(None, amounts(row))))


def _rank(item: str) -> int:
    return VOLTAGES.index(item) if item in VOLTAGES else len(VOLTAGES)


def _add(group: list[tuple[Price, list[str]]], price: Price) -> None:
    row = price.row
    for merged, sources in group[:_MOST_COMPARED]:
        if not differing(row, merged.row):
            _absorb(merged, price)
            sources += [row.sources] if sources[-1] != row.sources else []
            return
    for other, _ in group[:_MOST_COMPARED]:
        other.row.conflict = "true"
    copy = replace(price, row=replace(row, conflict="true" if group else row.conflict))
    group.append((copy, [row.sources]))


def take_part(price: Price, other: Price, part: str) -> None:
    """The island or market part of another notice, with whatever holds that."""
    row = price.row
    setattr(row, part, getattr(other.row, part))
    price.lent[part], price.lacks = other.file, price.lacks + other.lacks
    price.holds, price.unchecked = price.holds + other.holds, price.unchecked + other.unchecked
    row.evidence = weakest(row.evidence, other.row.evidence)
    row.sources += f" | {other.file}" * (other.file != price.file)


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
    if not merged.relief and price.relief is not None and (theirs.has_fuel or not ours.has_fuel):
        merged.relief, merged.relief_source = price.relief, price.relief_source
    if theirs.has_fuel and not ours.has_fuel:
        merged.lent = {part: merged.file for part in ("island", "market") if getattr(ours, part)}
        merged.file, merged.page, merged.notice, merged.spot = price.file, price.page, price.notice, price.spot
        merged.relief, merged.relief_source = price.relief, price.relief_source
    else:
        merged.lent = merged.lent | dict.fromkeys(added, price.file)
    merged.due, merged.covered = price.due | merged.due, merged.covered + price.covered
    merged.charges = [*{charge.id: charge for charge in price.charges + merged.charges}.values()]
    merged.fits, merged.ended = merged.fits or price.fits, merged.ended or price.ended
    merged.names_terms |= price.names_terms
    is_fuller = bool(added) and _says_more(theirs, ours)
    if not _says_more(ours, theirs) and (is_fuller or _strength(price) > _strength(merged)):
        merged.unchecked, merged.lacks, ours.evidence = price.unchecked, price.lacks, theirs.evidence
        merged.working, merged.basis, merged.unchecked_group = price.working, price.basis, price.unchecked_group
    elif is_fuller:
        merged.unchecked, merged.lacks = merged.unchecked + price.unchecked, merged.lacks + price.lacks
        ours.evidence = weakest(ours.evidence, theirs.evidence)
    for column in (*added, "terms", "tax"):
        setattr(ours, column, getattr(ours, column) or getattr(theirs, column))
    ours.conflict = max(ours.conflict, theirs.conflict)
    if ours.fuel_relief_unknown in (ours.fuel_before_relief, ours.fuel_after_relief):
        ours.fuel_relief_unknown = ""
    if ours.total_relief_unknown in (ours.total, ours.total_before_relief):
        ours.total_relief_unknown = ""


def _strength(price: Price) -> tuple[bool, int]:
    return not price.unchecked, EVIDENCE.index(price.row.evidence)
