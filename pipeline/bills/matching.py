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
from pipeline.bills.table import Bill
from pipeline.messages import Messages
from pipeline.reference.typed import area_of
from pipeline.results.records import Price

_SUPPLY_POINT = re.compile(r"(0[1-9]|10)\d{20}")
"""Its first two digits are the area, in the order of `Area`."""
_NEAR = 2
"""A series counts as a choice if it has a price within this many months, so that a missing notice misleads no one."""


class PriceBook:
    def __init__(self, prices: list[Price], say: Messages) -> None:
        self._say = say
        self._by_issuer: dict[str, dict[str, list[Price]]] = {}
        self._by_series: dict[tuple[str, str], Price] = {}
        for price in (price for price in prices if price.is_due):
            self._by_issuer.setdefault(_key(price.row.issuer), {}).setdefault(price.row.month, []).append(price)
            self._by_series[price.row.series, price.row.month] = price
        self._match = cache(self._find)

    def issuer(self, name: str) -> str:
        """As its notices spell it."""
        months = self._by_issuer.get(_key(name)) if name else None
        return next(iter(months.values()))[0].row.issuer if months else name

    def price(self, like: Price, month: str) -> Price | None:
        return self._by_series.get((like.row.series, month))

    def beside(self, price: Price) -> list[Price]:
        """Its issuer's other prices for the same month and area."""
        found = self._by_issuer[_key(price.row.issuer)][price.row.month]
        return [p for p in found if p is not price and (p.publisher, p.row.area) == (price.publisher, price.row.area)]

    def block_of(self, price: Price) -> Price | None:
        row = price.row
        blocks = (p for p in self.beside(price) if p.row.item == MINIMUM_BLOCK and row.item not in VOLTAGES[1:])
        return next(
            (p for p in blocks if p.row.contract == row.contract and p.row.is_untaxed == price.row.is_untaxed), None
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
            if price.row.item in ("", *VOLTAGES)
        ]
        every = {price.row.series: price for price in near}.values()
        fitting = [
            price
            for price in every
            if (not area or price.row.area in ("", area))
            and (not item or price.row.item in ("", item))
            and price.row.is_untaxed == is_untaxed
        ]
        chosen = _on_plan(fitting, plan)
        if len(chosen) == 1:
            return chosen[0]
        choices = "; ".join(dict.fromkeys(self.name(price) for price in (chosen or list(every))[:12]))
        reason = say("bill_several") if chosen else say("bill_no_price", month=month)
        return f"{reason} {say('bill_choices', choices=choices)}" if choices else reason

    def name(self, price: Price) -> str:
        row = price.row
        names = row.issuer or price.file, row.area, row.item, row.contract, "excluded" * price.row.is_untaxed
        return " ".join(map(self._say.name, filter(None, names)))


@cache
def _key(issuer: str) -> str:
    return issuer_key(issuer).casefold()


def _on_plan(prices: list[Price], plan: str) -> list[Price]:
    """Those that the bill's plan names; or else all that it does not rule out."""
    text, kinds = fold(plan), analyse(plan).facets.contracts
    named = [p for p in prices if p.row.contract and (p.row.contract in kinds or fold(p.row.contract) in text)]
    if named:
        longest = max(named, key=lambda price: len(price.row.contract)).row.contract
        return [price for price in named if price.row.contract == longest or price.row.contract not in longest]
    plain = [price for price in prices if price.row.contract in ("", *(() if kinds else Contract))]
    is_standard, has_name = customers.STANDARD_TARIFF.re.search(text), customers.PLAN.re.search(text)
    return plain if kinds or (has_name and len(prices) == 1) or (is_standard and plain) else prices
