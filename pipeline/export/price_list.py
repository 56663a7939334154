"""The prices as people look at them: each issuer's latest month first, beside the month before."""

from decimal import Decimal
from typing import NamedTuple

from parsers.notation.dates import ordinal, shift
from parsers.wording.places import issuer_key
from pipeline.messages import Messages
from pipeline.results.records import PRICE_COLUMNS, Price, UnitPrice, amounts, plain


class Listed(NamedTuple):
    price: Price
    age: int
    """In months, before the latest that its issuer has."""
    change: str
    """Of `net`, from the month before."""


def whose(row: UnitPrice) -> str:
    """Notices with no issuer go by their folder."""
    return issuer_key(row.issuer) or row.sources.rpartition("/")[0] + "/"


def price_list(prices: list[Price], most: int) -> list[Listed]:
    """In the order of `unit_prices.csv`. Past `most`, the oldest months are left out."""
    owners = [whose(price.row) for price in prices]
    latest: dict[str, str] = {}
    nets: dict[tuple[str, ...], set[str]] = {}
    for owner, price in zip(owners, prices, strict=True):
        row = price.row
        latest[owner] = max(latest.get(owner, ""), row.month)
        if row.net:
            nets.setdefault((owner, row.area, row.item, row.contract, row.tax, row.month), set()).add(row.net)
    ages = [ordinal(latest[owner]) - ordinal(price.row.month) for owner, price in zip(owners, prices, strict=True)]

    def change(owner: str, row: UnitPrice) -> str:
        before = nets.get((owner, row.area, row.item, row.contract, row.tax, shift(row.month, -1)), ())
        return plain(Decimal(row.net) - Decimal(min(before))) if row.net and len(before) == 1 else ""

    kept = sorted(sorted(range(len(prices)), key=ages.__getitem__)[:most])
    return [Listed(prices[index], ages[index], change(owners[index], prices[index].row)) for index in kept]


def item_name(row: UnitPrice, say: Messages) -> str:
    return " · ".join(map(say.name, filter(None, (row.item, row.contract, row.tax.replace("included", "")))))


def parts(row: UnitPrice, say: Messages) -> str:
    pairs = zip(PRICE_COLUMNS, amounts(row), strict=True)
    return " / ".join([f"{say(f'part_{name}')} {value}" for name, value in pairs if value])
