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
from pipeline.results.findings import Finding, Subject
from pipeline.results.kinds import identified
from pipeline.results.records import Evidence, plain
from pipeline.review.prices import Price
from pipeline.review.results import Results


def with_months_closed(results: Results, closed: ClosedSeries, say: Messages) -> tuple[list[Price], list[Finding]]:
    """The prices as they are billed, and a finding wherever the folder or the archive says otherwise."""
    findings = [_damaged(month, closing, say) for month, closing in results.closed.items() if closing.damage]
    of_closed = (each for each in results.prices if each.account.month in results.closed and each.account.has_fuel)
    changed: dict[int, Price] = {}
    keys = {month: {each.key for each, at in closed.by_series if at == month} for month in results.closed}
    for (series, month), versions in grouped(of_closed, lambda each: (each.account.series, each.account.month)).items():
        closing, price = results.closed[month], closed.by_series.get((series, month))
        now = max(versions, key=lambda each: (each.net is not None, each.is_due))
        if closing.damage:
            changed |= {
                id(each): _held(each, "error", _damaged(month, closing, say).message)
                for each in versions
                if each.is_due
            }
        elif price:
            outvoted = Superseded(now.account.source.file)
            changed |= {
                id(each): replace(each, outcome=outvoted, standing="no_net") for each in versions if each.is_due
            }
            changed[id(now)] = _as_closed(now.account, price, closing, results, say)
            if now.net != Decimal(price.row["net"]) and not now.is_ignored:
                findings.append(_differs(now, Decimal(price.row["net"]), say))
            elif series.key != price.row["series"] and price.row["series"] in keys[month]:
                findings.append(_swapped(now, price, say))
        elif now.is_due and not now.is_ignored:
            findings.append(finding := _differs(now, None, say))
            changed |= {
                id(each): replace(_held(each, "warning", finding.message), standing="no_net")
                for each in versions
                if each.is_due
            }
    gone = [
        _as_closed(each, closed.by_series[each.series, each.month], results.closed[each.month], results, say)
        for each in closed.gone
    ]
    return [changed.get(id(price), price) for price in results.prices] + gone, findings


def _held(price: Price, status: Status, reason: str) -> Price:
    return replace(price, outcome=Held(), status=status, working=reason, standing="held")


def _as_closed(account: Account, price: ClosedPrice, closing: Closing, results: Results, say: Messages) -> Price:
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
    return identified(Finding(kind, "error", Subject(closing.file, month=month), message, marks=(kind, month)))


def _differs(price: Price, closed: Decimal | None, say: Messages) -> Finding:
    now = say("closed_now_held", reason=price.working) if price.net is None else plain(price.net)
    message = say("closed_new", now=now) if closed is None else say("closed_differs", closed=plain(closed), now=now)
    subject = replace(price.account.subject, value=price.net, unit=price.account.unit)
    return identified(Finding("closed_differs", "warning", subject, message, expected=closed))


def _swapped(price: Price, closed: ClosedPrice, say: Messages) -> Finding:
    """Its `series` key in the archive is now another price's."""
    message = say("closed_swapped", net=closed.row["net"], series=closed.row["series"], issuer=closed.row["issuer"])
    return identified(
        Finding("closed_differs", "warning", price.account.subject, message, marks=(closed.row["series"],))
    )
