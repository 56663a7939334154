"""Finding a bill's price among the notices."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from difflib import get_close_matches

from parsers.lexicon import customers
from parsers.lexicon.facets import Contract
from parsers.lexicon.text import analyse
from parsers.notation.characters import fold
from parsers.notation.dates import shift
from parsers.quantities import MINIMUM_BLOCK, VOLTAGES, Voltage
from pipeline.bills.dues import Authority, Basis, Due, Match, NoMatch, Offer, Rate
from pipeline.bills.supply import Supply, issuer_key_of
from pipeline.messages import Messages
from pipeline.pricing.account import ADDED, Absence, Absent, Account, Column, Known, Missing, Series
from pipeline.pricing.deciding import addends
from pipeline.review.prices import Price, name_of

_NEAR = 2
"""A series counts as a choice if it has a price within this many months, so that a missing notice misleads no one."""


class Notices:
    def __init__(self, prices: list[Price], blocks: Mapping[str, Decimal], command: str, say: Messages) -> None:
        """`blocks` has the kWh of each area's minimum charge, and `command` shows the notices' questions."""
        self._blocks, self._command, self._say = blocks, command, say
        self._by_issuer: dict[str, dict[str, list[Price]]] = {}
        self._by_series: dict[tuple[Series, str], Price] = {}
        for price in (price for price in prices if price.is_due):
            account = price.account
            self._by_issuer.setdefault(issuer_key_of(account.issuer), {}).setdefault(account.month, []).append(price)
            self._by_series[account.series, account.month] = price

    def _of_issuer(self, name: str) -> Iterator[Price]:
        """With no name, anyone's."""
        issuers = [self._by_issuer.get(issuer_key_of(name), {})] if name else self._by_issuer.values()
        return (price for months in issuers for prices in months.values() for price in prices)

    def spelling(self, issuer: str) -> str:
        """Its name as its notices spell it."""
        return next((price.account.issuer for price in self._of_issuer(issuer)), issuer) if issuer else ""

    def area_of(self, issuer: str) -> str:
        """The one area of all its notices, if there is just one."""
        areas = {price.account.series.area for price in self._of_issuer(issuer)}
        return areas.pop() if len(areas) == 1 else ""

    def offers(self, supply: Supply, month: str) -> list[Offer] | NoMatch:
        """One for each series that may be the supply's, with tax or without; or why no notice serves."""
        say = self._say
        if supply.issuer and issuer_key_of(supply.issuer) not in self._by_issuer:
            alike = get_close_matches(issuer_key_of(supply.issuer), self._by_issuer, 3, 0.4)
            return self._no_match("bill_no_notice", say("bill_no_issuer", issuer=supply.issuer), alike)
        near = self._near(supply, month)
        chosen = [price.account for price in _serving(near, supply)]
        prices = [self._by_series.get((account.series, month)) for account in chosen]
        no_price = say("bill_no_price", month=month)
        if not any(prices):
            return self._no_match("bill_no_notice", no_price, [] if chosen else [name_of(p.account, say) for p in near])
        return [
            self._matched(price, supply) if price else NoMatch("bill_no_notice", no_price, _basis(account))
            for account, price in zip(chosen, prices, strict=True)
        ]

    def _no_match(self, reason: str, message: str, choices: list[str]) -> NoMatch:
        listed = "; ".join(list(dict.fromkeys(choices))[:12])
        return NoMatch(reason, f"{message} {self._say('bill_choices', choices=listed)}" if choices else message)

    def _near(self, supply: Supply, month: str) -> list[Price]:
        """A price of each metered series that the issuer has about then."""
        issuers = [self._by_issuer[issuer_key_of(supply.issuer)]] if supply.issuer else self._by_issuer.values()
        months = [shift(month, by) for by in range(-_NEAR, _NEAR + 1)]
        prices = (price for by_month in issuers for each in months for price in by_month.get(each, ()))
        return list({p.account.series: p for p in prices if p.account.series.item in ("", *VOLTAGES)}.values())

    def _matched(self, price: Price, supply: Supply) -> Offer:
        account, series = price.account, price.account.series
        sources = " | ".join(dict.fromkeys(each.file for each in account.sources))
        if price.net is None:
            message = self._say("bill_price_held", command=self._command, reason=price.working)
            return NoMatch("bill_price_held", message, _basis(account), sources)
        match = Match(_basis(account), Authority.NOTICE, account.issuer, sources, self._dues(price, supply))
        for other in (each for each in self._beside(price) if each.account.unit == account.unit):
            if other.net is None:
                match.held += self._dues(other, supply)
            elif other.account.series.is_untaxed == series.is_untaxed:
                match.others += self._dues(other, supply)
        block = self._block_of(price)
        if supply.may_have_block and series.item in ("", Voltage.LOW) and (not block or block.net is None):
            match.unknown_block, match.is_block_held = self._blocks.get(series.area, Decimal(0)), bool(block)
        match.is_wording_approved = price.is_wording_approved
        return match

    def _beside(self, price: Price) -> Iterator[Price]:
        """Its issuer's other prices for the same month and area."""
        ours = price.account.series
        for other in self._by_issuer[issuer_key_of(price.account.issuer)][price.account.month]:
            theirs = other.account.series
            if other is not price and (theirs.publisher, theirs.area) == (ours.publisher, ours.area):
                yield other

    def _block_of(self, price: Price) -> Price | None:
        ours = price.account.series
        for other in self._beside(price) if ours.item in ("", Voltage.LOW) else ():
            theirs = other.account.series
            if (theirs.item, theirs.contract, theirs.is_untaxed) == (MINIMUM_BLOCK, ours.contract, ours.is_untaxed):
                return other
        return None

    def _dues(self, price: Price, supply: Supply) -> list[Due]:
        """With the minimum block first, if it has a price, and then without."""
        due, block, kwh = _due(price), self._block_of(price), self._blocks.get(price.account.series.area)
        if block and block.net is not None and kwh and supply.may_have_block:
            return [due.with_block(_due(block), kwh), due]
        return [due]


def _basis(account: Account) -> Basis:
    series, tax = account.series, "excluded" if account.series.is_untaxed else "included"
    return Basis(account.issuer or series.publisher, series.area, series.item, series.contract, tax)


def _serving(prices: list[Price], supply: Supply) -> list[Price]:
    """Those with tax first. A price without it is of no use to a table that says it has tax."""
    serving = [
        price
        for price in prices
        if price.account.series.area in ("", supply.area or price.account.series.area)
        and price.account.series.item in ("", supply.item or price.account.series.item)
    ]
    taxed = [price for price in serving if not price.account.series.is_untaxed]
    untaxed = [price for price in serving if price.account.series.is_untaxed and supply.tax != "included"]
    return _on_plan(taxed, supply.plan) + _on_plan(untaxed, supply.plan)


def _due(price: Price) -> Due:
    """For a price that is held, what it would be if it were accepted."""
    account = price.account
    known = (part.value for _, part in addends(account, {}) if not isinstance(part, Missing))
    net = sum(known, Decimal(0)) if price.net is None else price.net
    parts = {str(column): Rate(account.amounts[column]) for column in ADDED if column in account.amounts}
    for column, part in account.parts.items():
        if isinstance(part, Known):
            parts[column] = Rate(part.value)
        elif column is not Column.RELIEF and part == Absent(Absence.DENIED):
            parts[column] = Rate(Decimal(0))
    return Due(Rate(net), parts, price.working)


def _on_plan(prices: list[Price], plan: str) -> list[Price]:
    """Those that the bill's plan names; or else all that it does not rule out."""
    text, kinds = fold(plan), analyse(plan).facets.contracts
    contracts = {price.account.series.contract for price in prices}
    if named := {name for name in contracts if name and (name in kinds or fold(name) in text)}:
        longest = max(named, key=len)
        wanted = {name for name in named if name == longest or name not in longest}
    else:
        wanted = contracts & {"", *(() if kinds else Contract)}
        is_only_plan = customers.PLAN.search(text) and len(prices) == 1
        if not (kinds or is_only_plan or (wanted and customers.STANDARD_TARIFF.search(text))):
            return prices
    return [price for price in prices if price.account.series.contract in wanted]
