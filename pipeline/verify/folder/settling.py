"""The last word on each price: its status from the findings that stand, the reviewer's decision, and `net`."""

from collections.abc import Mapping
from decimal import Decimal

from parsers.model import Status
from pipeline.results.records import Finding, Price, plain, worst


def settle(prices: list[Price], findings: list[Finding], decisions: Mapping[str, str]) -> None:
    """`decisions` is `accepted` or `rejected` by id; the findings already have theirs."""
    statuses: dict[str, Status] = {}
    reviews = dict(decisions)
    for finding in findings:
        check = finding.check
        reviews[check.id] = check.review
        statuses[check.id] = worst(check.status, statuses.get(check.id, "ok"))
    for price in prices:
        row = price.row
        row.status, row.review = "ok", ""
        if price.holds or price.unchecked:
            row.status = worst(*(statuses[hold] for hold in price.holds), "unverified" if price.unchecked else "ok")
            said = {reviews.get(each, "") for each in (*price.holds, *price.unchecked)}
            row.review = "rejected" if "rejected" in said else "accepted" if said == {"accepted"} else ""
            price.is_held = row.review == "rejected" or any(reviews[hold] != "accepted" for hold in price.holds)
        row.evidence = row.evidence if row.status == "ok" else ""
        row.net = _net(price) if row.status == "ok" or row.review == "accepted" else ""


def _net(price: Price) -> str:
    """Empty where relief is not known, and for an island or market price alone, which is no price to bill."""
    row = price.row
    if price.relief is None or row.total_relief_unknown:
        return ""
    others = [part for part in (row.island, row.market) if part]
    for parts in (
        [row.total],
        [row.total_before_relief, price.relief],
        [row.fuel_after_relief, *others],
        [row.fuel_before_relief, price.relief, *others],
    ):
        if all(parts):
            return plain(sum(map(Decimal, parts), Decimal("0.00")))
    return ""
