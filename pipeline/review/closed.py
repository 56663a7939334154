"""In a closed month, the archive gives each `net`, whatever the folder now says."""

from decimal import Decimal
from typing import cast

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.model import Status
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.pricing.deciding import Billed, Held, Superseded
from pipeline.record.archive import ClosedPrice, Closing
from pipeline.record.closed_series import ClosedSeries
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import identified
from pipeline.results.records import Evidence, plain
from pipeline.review.prices import Price
from pipeline.review.results import Results


def with_months_closed(results: Results, closed: ClosedSeries, say: Messages) -> tuple[list[Price], list[Finding]]:
    """The prices as they are billed, and a finding wherever the folder or the archive says otherwise."""
    findings = [_damaged(month, closing, say) for month, closing in results.closed.items() if closing.damage]
    keys = {(series.key, month) for series, month in closed.by_series}
    of_closed = (each for each in results.prices if each.account.month in results.closed and each.account.has_fuel)
    changed: dict[int, Price] = {}
    for (series, month), versions in grouped(of_closed, lambda each: (each.account.series, each.account.month)).items():
        closing, price = results.closed[month], closed.by_series.get((series, month))
        now = max(versions, key=lambda each: (each.net is not None, each.is_due))
        finding = _difference(now, price, keys, say) if not closing.damage else None
        findings += [finding] if finding else []
        changed |= {id(each): _unbilled(each, closing, price, finding, say) for each in versions if each.is_due}
        if price:
            changed[id(now)] = _as_closed(now.account, price, closing, say)
    gone = [_as_closed(a, closed.by_series[a.series, a.month], results.closed[a.month], say) for a in closed.gone]
    return [changed.get(id(price), price) for price in results.prices] + gone, findings


def _difference(now: Price, closed: ClosedPrice | None, keys: set[tuple[str, str]], say: Messages) -> Finding | None:
    if now.is_ignored:
        return None
    if not closed:
        return _differs(now, None, say) if now.is_due else None
    key, net = closed.row["series"], Decimal(closed.row["net"])
    if now.net != net:
        return _differs(now, net, say)
    is_swapped = now.account.series.key != key and (key, now.account.month) in keys
    return _swapped(now, closed, say) if is_swapped else None


def _unbilled(
    price: Price, closing: Closing, closed: ClosedPrice | None, finding: Finding | None, say: Messages
) -> Price:
    """What becomes of a price that the folder gives for a closed month."""
    if closing.damage:
        return _held(price, "error", _damaged(price.account.month, closing, say).message)
    if closed:
        return replace(price, outcome=Superseded(closing.file), standing="no_net", working=say("held_other_version"))
    return replace(_held(price, "warning", finding.message), standing="no_net") if finding else price


def _held(price: Price, status: Status, reason: str) -> Price:
    return replace(price, outcome=Held(), status=status, working=reason, standing="held")


def _as_closed(account: Account, price: ClosedPrice, closing: Closing, say: Messages) -> Price:
    row = price.row
    is_reviewed = row["evidence"] == "reviewed"
    evidence = account.checked.evidence if is_reviewed else cast(Evidence, row["evidence"])
    return Price(
        replace(account, checked=replace(account.checked, evidence=evidence)),
        Billed(Decimal(row["net"]), is_reviewed),
        cast(Status, row["status"]),
        row["review"],
        say("closed_working", net=row["net"], date=closing.date, by=closing.by, working=row["working"]),
        "billable",
        is_wording_approved=True,
        closed=closing.date,
    )


def _damaged(month: str, closing: Closing, say: Messages) -> Finding:
    message, kind = say("closed_damaged", month=month, part=closing.damage), "closed_damaged"
    return identified(Finding(kind, "error", FindingSubject(closing.file, month=month), message, marks=(kind, month)))


def _differs(price: Price, closed: Decimal | None, say: Messages) -> Finding:
    now = say("closed_now_held", reason=price.working) if price.net is None else plain(price.net)
    message = say("closed_new", now=now) if closed is None else say("closed_differs", closed=plain(closed), now=now)
    subject = replace(price.account.subject, value=price.net, unit=price.account.unit)
    return identified(Finding("closed_differs", "warning", subject, message, expected=closed))


def _swapped(price: Price, closed: ClosedPrice, say: Messages) -> Finding:
    """Its `series` key in the archive is now another price's."""
    message = say("closed_swapped", net=closed.row["net"], issuer=closed.row["issuer"])
    return identified(
        Finding("closed_differs", "warning", price.account.subject, message, marks=(closed.row["series"],))
    )
