"""Finding the series that each closed price belongs to now, though its notices may have gone."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.places import issuer_key
from parsers.model import Spot
from pipeline.pricing.account import Absence, Absent, Account, Checked, Column, Series, Source
from pipeline.record.archive import ClosedPrice, Closing
from pipeline.record.issuers import Issuers
from pipeline.record.matching import fits
from pipeline.record.subjects import series_target
from pipeline.results.owners import Owner, is_signed


class ClosedSeries(NamedTuple):
    by_series: dict[tuple[Series, str], ClosedPrice]
    """Each closed price, under the series that it has now, and its month."""
    gone: list[Account]
    """For those whose notices have left the folder."""


def closed_series(closings: dict[str, Closing], issuers: Issuers, accounts: list[Account]) -> ClosedSeries:
    closed = ClosedSeries({}, [])
    of_closed = [account for account in accounts if account.month in closings and account.has_fuel]
    alike = grouped(of_closed, lambda account: (account.month, series_target(account).facts))
    in_use = {account.series.publisher for account in accounts} if closings else set()
    for month, closing in closings.items():
        lost = []
        for price in closing.prices:
            same = (
                each
                for each in alike.get((month, price.about.facts), ())
                if fits(price.about, series_target(each), issuers)
            )
            if series := next((each.series for each in same if (each.series, month) not in closed.by_series), None):
                closed.by_series[series, month] = price
            else:
                lost.append(price)
        for price in lost:
            series = next(each for each in _series_for(price, issuers, in_use) if (each, month) not in closed.by_series)
            closed.by_series[series, month] = price
            closed.gone.append(_account(price, series, closing))
    return closed


def cleared_prices(closings: dict[str, Closing], issuers: Issuers, accounts: list[Account]) -> list[Account]:
    return closed_series(closings, issuers, accounts).gone


def _series_for(price: ClosedPrice, issuers: Issuers, in_use: set[str]) -> Iterator[Series]:
    """Its issuer may have been renamed since; and if it had no name, another may have taken its folder."""
    publishers, was = sorted(issuers.publishers_of(price.about)), price.series.publisher
    publishers += [was] if is_signed(was) or was not in in_use else []
    for publisher in (*publishers, f"{was}\t{price.row['series']}"):
        yield replace(price.series, publisher=publisher)


def _account(price: ClosedPrice, series: Series, closing: Closing) -> Account:
    row, publisher = price.row, series.publisher
    amounts = {column: Decimal(row[column]) for column in Column if row[column]}
    issuer = publisher if is_signed(publisher) and issuer_key(row["issuer"]) != publisher else row["issuer"]
    source = Source(Owner(issuer, publisher, publisher), closing.file, 0, row["month"], Spot(), amounts, True)
    checked, relief = Checked("", (), "", (), "", ""), Absent(Absence.IN_THE_PRICE)
    what = row["month"], row["unit"], row["tax"], row["terms"]
    return Account(series, *what, amounts, (source,), checked, relief, fit=price.fit, id=row["id"])
