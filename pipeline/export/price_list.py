"""The prices as people look at them: the latest month first, each beside its series' price of the month before."""

from decimal import Decimal
from typing import NamedTuple

from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Column
from pipeline.results.records import plain
from pipeline.review.prices import Price

_COLUMNS = tuple(Column)


class Listed(NamedTuple):
    price: Price
    change: Decimal | None
    """Of `net`, from the month before."""


def price_list(prices: list[Price], month: str, most: int) -> list[Listed]:
    """Past `most`, the oldest months but `month` are left out."""
    nets = {(price.account.series, price.account.month): price.net for price in prices if price.net is not None}

    def change(price: Price) -> Decimal | None:
        before = nets.get((price.account.series, shift(price.account.month, -1)))
        return None if price.net is None or before is None else price.net - before

    latest = sorted(prices, key=lambda price: (price.account.month == month, price.account.month), reverse=True)
    return [Listed(price, change(price)) for price in latest[:most]]


def parts(account: Account, say: Messages) -> str:
    amounts = account.amounts
    return " / ".join([f"{say(f'part_{column}')} {plain(amounts[column])}" for column in _COLUMNS if column in amounts])
