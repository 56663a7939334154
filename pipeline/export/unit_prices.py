"""`unit_prices.csv`: a row for each price."""

from collections.abc import Iterator

from pipeline.results import tables
from pipeline.results.records import UnitPrice, plain
from pipeline.review.prices import Price

_MOST_SOURCES = 50


def sources_of(price: Price) -> str:
    files = list(dict.fromkeys(source.file for source in price.account.sources))
    more = [f"(+{len(files) - _MOST_SOURCES})"] if len(files) > _MOST_SOURCES else []
    return " | ".join(files[:_MOST_SOURCES] + more)


def row_of(price: Price) -> UnitPrice:
    account, series = price.account, price.account.series
    row = UnitPrice(
        account.issuer,
        series.area,
        account.month,
        series.item,
        series.contract,
        account.terms,
        account.tax,
        account.unit,
        status=price.status,
        conflict="true" if account.has_conflict else "false",
        sources=sources_of(price),
        net=plain(price.net),
        evidence=price.evidence,
        review="ignored" if price.is_ignored else price.review,
        series=series.key,
        id=account.id,
        working=price.working,
        superseded_by=account.superseded_by,
        wording="approved" if price.is_wording_approved else "unread",
        closed=price.closed,
    )
    for column, value in account.amounts.items():
        setattr(row, column, plain(value))
    return row


def prices_csv(prices: list[Price]) -> Iterator[bytes]:
    return tables.chunks(UnitPrice, map(row_of, prices))
