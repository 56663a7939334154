"""In a closed month, the archive gives each `net`, whatever the folder now says."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple, cast

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.places import issuer_key
from parsers.model import Spot, Status
from pipeline.messages import Messages
from pipeline.pricing.account import Absence, Absent, Account, Checked, Column, Series, Source
from pipeline.pricing.deciding import Billed, Held, Superseded
from pipeline.record.archive import ClosedPrice, Closing
from pipeline.record.matching import fits
from pipeline.record.subjects import series_target
from pipeline.results.findings import Finding, Subject
from pipeline.results.kinds import identified
from pipeline.results.owners import Owner, is_signed
from pipeline.results.records import Evidence, plain
from pipeline.review.prices import Price, is_ignored
from pipeline.review.results import Results


class ClosedSeries(NamedTuple):
    by_series: dict[tuple[Series, str], ClosedPrice]
    """Each closed price, under the series that it has now, and its month."""
    gone: list[Account]
    """For those whose notices have left the folder."""


def closed_series(found: Results) -> ClosedSeries:
    closed = ClosedSeries({}, [])
    of_closed = [account for account in found.accounts if account.month in found.closed and account.has_fuel]
    alike = grouped(of_closed, lambda account: (account.month, series_target(account).facts))
    in_use = {account.series.publisher for account in found.accounts} if found.closed else set()
    for month, closing in found.closed.items():
        lost = []
        for price in closing.prices:
            same = (
                each
                for each in alike.get((month, price.about.facts), ())
                if fits(price.about, series_target(each), found.issuers)
            )
            if series := next((each.series for each in same if (each.series, month) not in closed.by_series), None):
                closed.by_series[series, month] = price
            else:
                lost.append(price)
        for price in lost:
            series = next(each for each in _series_for(price, found, in_use) if (each, month) not in closed.by_series)
            closed.by_series[series, month] = price
            closed.gone.append(_account(price, series, closing))
    return closed


def _series_for(price: ClosedPrice, found: Results, in_use: set[str]) -> Iterator[Series]:
    """Its issuer may have been renamed since; and if it had no name, another may have taken its folder."""
    publishers, was = sorted(found.issuers.publishers_of(price.about)), price.series.publisher
    publishers += [was] if is_signed(was) or was not in in_use else []
    for publisher in (*publishers, f"{was}\t{price.row['series']}"):
        yield replace(price.series, publisher=publisher)


def _account(price: ClosedPrice, series: Series, closing: Closing) -> Account:
    row, publisher = price.row, series.publisher
    amounts = {column: Decimal(row[column]) for column in Column if row[column]}
    issuer = publisher if is_signed(publisher) and issuer_key(row["issuer"]) != publisher else row["issuer"]
    source = Source(Owner(issuer, publisher, publisher), closing.file, 0, row["month"], Spot(), amounts, True)
    checked, relief = Checked("", (), "", (), "", ""), Absent(Absence.IN_THE_PRICE)
    return Account(
        series, row["month"], row["unit"], row["tax"], row["terms"], amounts, (source,), checked, relief, id=row["id"]
    )


def with_months_closed(results: Results, closed: ClosedSeries, say: Messages) -> tuple[list[Price], list[Finding]]:
    """The prices as they are billed, and a finding wherever the folder or the archive says otherwise."""
    findings = [_damaged(month, closing, say) for month, closing in results.closed.items() if closing.damage]
    of_closed = (each for each in results.prices if each.account.month in results.closed and each.account.has_fuel)
    changed: dict[int, Price] = {}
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
        is_ignored=is_ignored(account, results.decisions),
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
