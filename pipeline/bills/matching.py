"""Finding the one series of prices that a bill is on."""

import re
from difflib import get_close_matches
from functools import cache

from parsers.notation.characters import fold
from parsers.notation.dates import shift
from parsers.quantities import MINIMUM_BLOCK, VOLTAGES
from parsers.wording import customers
from parsers.wording.facets import Area, Contract, only
from parsers.wording.places import issuer_key
from parsers.wording.text import analyse
from pipeline.billing.account import Series
from pipeline.bills.table import Bill
from pipeline.messages import Messages
from pipeline.reference.typed import area_of
from pipeline.review.prices import Price, name_of

_SUPPLY_POINT = re.compile(r"(0[1-9]|10)\d{20}")
"""Its first two digits are the area, in the order of `Area`."""
_NEAR = 2
"""A series counts as a choice if it has a price within this many months, so that a missing notice misleads no one."""


class PriceBook:
    def __init__(self, prices: list[Price], say: Messages) -> None:
        self._say = say
        self._by_issuer: dict[str, dict[str, list[Price]]] = {}
        self._by_series: dict[tuple[Series, str], Price] = {}
        for price in (price for price in prices if price.is_due):
            self._by_issuer.setdefault(_key(price.account.issuer), {}).setdefault(price.account.month, []).append(price)
            self._by_series[price.account.series, price.account.month] = price
        self._match = cache(self._find)

    def issuer(self, name: str) -> str:
        """As its notices spell it."""
        months = self._by_issuer.get(_key(name)) if name else None
        return next(iter(months.values()))[0].account.issuer if months else name

    def price(self, like: Price, month: str) -> Price | None:
        return self._by_series.get((like.account.series, month))

    def beside(self, price: Price) -> list[Price]:
        """Its issuer's other prices for the same month and area."""
        found = self._by_issuer[_key(price.account.issuer)][price.account.month]
        return [
            p
            for p in found
            if p is not price
            and (p.account.series.publisher, p.account.series.area)
            == (price.account.series.publisher, price.account.series.area)
        ]

    def block_of(self, price: Price) -> Price | None:
        row = price.account.series
        blocks = (
            p for p in self.beside(price) if p.account.series.item == MINIMUM_BLOCK and row.item not in VOLTAGES[1:]
        )
        return next(
            (
                p
                for p in blocks
                if p.account.series.contract == row.contract
                and p.account.series.is_untaxed == price.account.series.is_untaxed
            ),
            None,
        )

    def match(self, bill: Bill) -> Price | str:
        """A price of the bill's series, in some month; or why there is none."""
        point = _SUPPLY_POINT.fullmatch(re.sub(r"[-']", "", fold(bill.meter))) if len(bill.meter) > 21 else None
        area = bill.area or (list(Area)[int(point[1]) - 1] if point else "")
        return self._match(bill.issuer, area, bill.plan, bill.voltage, bill.is_untaxed, bill.month)

    def _find(self, issuer: str, place: str, plan: str, voltage: str, is_untaxed: bool, month: str) -> Price | str:
        say, key = self._say, _key(issuer)
        if key and key not in self._by_issuer:
            names = get_close_matches(key, self._by_issuer, 3, 0.4)
            return " ".join(
                [say("bill_no_issuer", issuer=issuer), *[say("bill_choices", choices=", ".join(names))] * bool(names)]
            )
        area, item = area_of(place) or place, only(analyse(f"{voltage} {plan}").facets.items)
        near = [
            price
            for months in ([self._by_issuer[key]] if key else self._by_issuer.values())
            for by in range(-_NEAR, _NEAR + 1)
            for price in months.get(shift(month, by), ())
            if price.account.series.item in ("", *VOLTAGES)
        ]
        every = {price.account.series: price for price in near}.values()
        fitting = [
            price
            for price in every
            if (not area or price.account.series.area in ("", area))
            and (not item or price.account.series.item in ("", item))
            and price.account.series.is_untaxed == is_untaxed
        ]
        chosen = _on_plan(fitting, plan)
        if len(chosen) == 1:
            return chosen[0]
        choices = "; ".join(dict.fromkeys(name_of(price.account, say) for price in (chosen or list(every))[:12]))
        reason = say("bill_several") if chosen else say("bill_no_price", month=month)
        return f"{reason} {say('bill_choices', choices=choices)}" if choices else reason


@cache
def _key(issuer: str) -> str:
    return issuer_key(issuer).casefold()


def _on_plan(prices: list[Price], plan: str) -> list[Price]:
    """Those that the bill's plan names; or else all that it does not rule out."""
    text, kinds = fold(plan), analyse(plan).facets.contracts
    named = [
        p
        for p in prices
        if p.account.series.contract and (p.account.series.contract in kinds or fold(p.account.series.contract) in text)
    ]
    if named:
        longest = max(named, key=lambda price: len(price.account.series.contract)).account.series.contract
        return [
            price
            for price in named
            if price.account.series.contract == longest or price.account.series.contract not in longest
        ]
    plain = [price for price in prices if price.account.series.contract in ("", *(() if kinds else Contract))]
    is_standard, has_name = customers.STANDARD_TARIFF.re.search(text), customers.PLAN.re.search(text)
    return plain if kinds or (has_name and len(prices) == 1) or (is_standard and plain) else prices
