"""A month's prices as the page lists them: a line for each issuer, and a column for each voltage."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from parsers.grouping import grouped
from parsers.quantities import VOLTAGES
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.results.identifiers import code_of
from pipeline.review.prices import Price
from pipeline.review.questions import Question

COLUMNS = (*map(str, VOLTAGES), "minimum_block", "")
"""Every other item has a flat rate."""
_STATES = ("asking", "held", "ready", "part", "ignored")


def is_flat_rate(account: Account) -> bool:
    return account.series.item not in COLUMNS


def plan_of(account: Account, say: Messages) -> str:
    series = account.series
    names = series.area, series.contract, "excluded" if series.is_untaxed else ""
    return " · ".join(map(say.name, filter(None, names)))


@dataclass
class IssuerMonth:
    prices: list[Price]
    asking: list[Question]
    """The open questions that keep it from being ready."""

    @property
    def account(self) -> Account:
        return self.prices[0].account

    @property
    def key(self) -> str:
        return code_of(self.account.series.publisher)

    @property
    def name(self) -> str:
        return self.account.issuer or self.account.source.file

    @cached_property
    def state(self) -> str:
        due = [price for price in self.prices if price.is_due and not price.is_ignored]
        if all(price.is_ignored for price in self.prices):
            return "ignored"
        if self.asking:
            return "asking"
        if not due:
            return "part"
        return "ready" if all(price.net is not None and price.is_wording_approved for price in due) else "held"

    @cached_property
    def flat_rates(self) -> list[Price]:
        return [price for price in self.prices if is_flat_rate(price.account)]

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(source.file for price in self.prices for source in price.account.sources))

    def rows(self, say: Messages) -> dict[str, dict[str, list[Price]]]:
        """By area and plan, and then by item. A cell has several prices where there are several versions."""
        metered = (price for price in self.prices if not is_flat_rate(price.account))
        plans = grouped(metered, lambda price: plan_of(price.account, say))
        return {plan: grouped(same, lambda price: price.account.series.item) for plan, same in plans.items()} or {
            "": {}
        }


def issuers_of(prices: Iterable[Price], asking: Iterable[Question] = ()) -> list[IssuerMonth]:
    """Those that need work come first."""
    waiting: dict[str, list[Question]] = {}
    for question in asking:
        held = (price.account.series.publisher for price in question.prices)
        for publisher in {question.lead.subject.owner.publisher, *held}:
            waiting.setdefault(publisher, []).append(question)
    by_publisher = grouped(prices, lambda price: price.account.series.publisher)
    found = (IssuerMonth(same, waiting.get(publisher, [])) for publisher, same in by_publisher.items())
    return sorted(found, key=lambda issuer: (_STATES.index(issuer.state), issuer.name))


def columns_of(issuers: list[IssuerMonth]) -> list[str]:
    items = {price.account.series.item for issuer in issuers for price in issuer.prices}
    return [item for item in COLUMNS if item in items] or ["low"]
