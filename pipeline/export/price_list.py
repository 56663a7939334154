"""The prices as people look at them: each beside its series' price of the month before."""

from decimal import Decimal
from typing import NamedTuple

from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.results.records import PRICE_COLUMNS, Price, UnitPrice, amounts, plain


class Listed(NamedTuple):
    price: Price
    change: str
    """Of `net`, from the month before."""


def price_list(prices: list[Price], month: str, most: int) -> list[Listed]:
    """In the order of `unit_prices.csv`. Past `most`, the oldest months but `month` are left out."""
    nets = {(row.series, row.month): row.net for price in prices if (row := price.row).net}

    def change(row: UnitPrice) -> str:
        before = row.net and nets.get((row.series, shift(row.month, -1)))
        return plain(Decimal(row.net) - Decimal(before)) if before else ""

    months = [price.row.month for price in prices]
    latest = sorted(range(len(prices)), key=lambda index: (months[index] == month, months[index]), reverse=True)
    return [Listed(prices[index], change(prices[index].row)) for index in sorted(latest[:most])]


def item_name(row: UnitPrice, say: Messages) -> str:
    return " · ".join(map(say.name, filter(None, (row.item, row.contract, row.tax.replace("included", "")))))


def parts(row: UnitPrice, say: Messages) -> str:
    pairs = zip(PRICE_COLUMNS, amounts(row), strict=True)
    return " / ".join([f"{say(f'part_{name}')} {value}" for name, value in pairs if value])
