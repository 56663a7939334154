"""A correction replaces what it corrects, even if that fitted the reference better."""

from collections.abc import Iterator
from decimal import Decimal

from parsers.wording.places import issuer_key
from pipeline.results.records import Price, Summary, UnitPrice, amounts
from pipeline.verify.folder.across import differing


def supersede(summaries: list[Summary]) -> None:
    """Of two corrections that differ, one wins only if it shows the other's value as wrong."""
    prices = [price for summary in summaries for price in summary.prices]
    corrections = [price for price in prices if price.correction]
    months: dict[str, list[Price]] = {price.row.month: [] for price in corrections}
    for price in prices:
        if price.row.month in months:
            months[price.row.month].append(price)
    for correction in corrections:
        for price in _corrected(correction, months[correction.row.month]):
            shown_wrong = any(value and Decimal(value) in correction.replaces for value in amounts(price.row))
            if shown_wrong or not price.correction:
                price.row.superseded_by = price.row.superseded_by or correction.file


def _corrected(correction: Price, prices: list[Price]) -> Iterator[Price]:
    """Its issuer's prices, or those of a brand that it names. What it leaves unsaid must fit only one series."""
    ours = correction.row

    def is_meant(price: Price) -> bool:
        row = price.row
        is_named = bool(row.issuer) and issuer_key(row.issuer) in correction.correction
        pairs = (ours.area, row.area), (ours.item, row.item), (ours.contract, row.contract)
        is_alike = all(said in ("", theirs) for said, theirs in pairs) and ours.is_untaxed == row.is_untaxed
        return price.file != correction.file and is_alike and (price.publisher == correction.publisher or is_named)

    meant = list(filter(is_meant, prices))
    same = [price for price in meant if price.row.series == ours.series]
    is_one = len({(price.row.area, price.row.item, price.row.contract) for price in meant}) == 1
    return (price for price in (meant if is_one else same) if differing(price.row, ours) or _restates(ours, price))


def _restates(ours: UnitPrice, price: Price) -> bool:
    """It gives the price in another form, such as a total for the parts, and with another value."""
    values, theirs = set(amounts(ours)) - {""}, set(amounts(price.row)) - {""}
    return ours.has_fuel and price.row.has_fuel and values.isdisjoint(theirs)
