"""Accounts share one copy of what they have in common, and lose nothing by it."""

from decimal import Decimal

from parsers.model import Spot
from pipeline.pricing.account import Account, Checked, Column, Derived, Series, Source, Summary
from pipeline.results.owners import Owner
from pipeline.run.cache import encode
from pipeline.run.sharing import Sharing


def summary_with(price):
    owner = Owner("見本", "見本", "見本", "", False)
    amounts = {Column.FUEL_BEFORE_RELIEF: Decimal(price)}
    source = Source(owner, "a.pdf", 1, "2020-05", Spot(), amounts, True)
    series, checked = Series("見本", "kyushu", "low", "", False), Checked("", (), "", (), "", "")
    account = Account(series, "2020-05", "JPY/kWh", "", "", amounts, (source,), checked, Derived(Decimal(price), ""))
    return Summary("a.pdf", 1, 1, "generic", owner, "kyushu", "2020-05", "ok", [account], [])


def test_equal_prices_are_one_object_only_if_they_are_written_alike():
    sharing, prices = Sharing(), ("1.20", "1.2", "1.20")
    shared = [sharing.summary(summary_with(price)) for price in prices]
    assert list(map(encode, shared)) == [encode(summary_with(price)) for price in prices]
    assert shared[0].accounts[0].amounts is shared[2].accounts[0].amounts
