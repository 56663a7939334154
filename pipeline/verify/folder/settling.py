"""The last word on each price: its status from the findings that stand, the reviewer's decisions, and `net`."""

from collections.abc import Mapping

from pipeline.messages import Messages
from pipeline.reference.decisions import Decision
from pipeline.results.records import Check, Finding, Price, plain, worst
from pipeline.verify.folder.account import draw_up


def settle(prices: list[Price], findings: list[Finding], decisions: Mapping[str, Decision], say: Messages) -> None:
    """The findings already have their decisions."""
    checks: dict[str, Check] = {}
    for check in (finding.check for finding in findings):
        if check.id not in checks or worst(check.status, checks[check.id].status) != checks[check.id].status:
            checks[check.id] = check
    accepted = {name for name, check in checks.items() if check.review == "accepted"}
    added = {name for name, decision in decisions.items() if decision.adds}
    months: dict[tuple[str, str], list[Price]] = {}
    for price in prices:
        asked = [checks[name] for name in price.asked]
        _judge(price, asked, decisions)
        if price.row.superseded_by or not price.row.has_fuel:
            replaced = price.row.superseded_by
            price.row.working = say("working_superseded", file=replaced) if replaced else say("working_part")
        else:
            _bill(price, asked, decisions.get(price.row.id), added, accepted, say)
            months.setdefault((price.row.series, price.row.month), []).append(price)
    for versions in months.values():
        if len(versions) > 1:
            _keep_one(versions, say)
    _excuse_moot(prices, findings, say)


def _judge(price: Price, checks: list[Check], decisions: Mapping[str, Decision]) -> None:
    row = price.row
    row.status, said = worst("ok", *[check.status for check in checks]), {check.review for check in checks}
    earlier = (decisions[name].review for name in (row.id, *price.former) if name in decisions) if decisions else ()
    row.review = "rejected" if "rejected" in (*said, *earlier) else "accepted" if said == {"accepted"} else ""
    price.is_held = row.review == "rejected" or any(c.review != "accepted" and c.status != "unverified" for c in checks)
    row.evidence = row.evidence if row.status == "ok" else ""


def _bill(
    price: Price, checks: list[Check], decision: Decision | None, added: set[str], accepted: set[str], say: Messages
) -> None:
    """A decision on the price itself is the reviewer's last word, and comes before those on its findings."""
    row, account = price.row, draw_up(price, say, added, accepted)
    price.offer = draw_up(price, say).total if added and price.charges else account.total
    row.working = account.working()
    if decision and decision.review == "accepted":
        row.net = account.total if decision.price is None else plain(decision.price)
        row.review, row.evidence, price.is_held = "accepted", "reviewed", False
        row.working = say("working_reviewed", net=row.net, note=decision.note, printed=row.working)
    elif row.review == "accepted" or (row.status == "ok" and not row.review):
        row.net = account.total
        row.working += f" = {row.net}"
    else:
        reasons = [check.message for check in checks if check.review != "accepted"][:1]
        row.working = say(
            "working_held", account=row.working, reason=say("held_rejected") if row.review else reasons[0]
        )


def _keep_one(versions: list[Price], say: Messages) -> None:
    """A series has one `net` a month: that of the one version which the reviewer chose, or of the only one released."""
    released = [price for price in versions if price.row.net]
    chosen = [price for price in released if price.row.evidence == "reviewed"] or released
    kept = chosen[0] if len({price.row.net for price in chosen}) == 1 else None
    for price in versions:
        price.is_outvoted = bool(kept) and price is not kept
        if price.row.net and price is not kept:
            reason = say("held_other_version" if kept else "held_two_versions")
            price.row.net, price.row.working = "", say("working_held", account=price.row.working, reason=reason)
            price.is_held = not kept
            price.row.status, price.row.evidence = worst(price.row.status, "warning"), ""


def _excuse_moot(prices: list[Price], findings: list[Finding], say: Messages) -> None:
    closed, live = dict[str, str](), set[str]()
    for price in prices:
        if price.row.superseded_by:
            closed |= dict.fromkeys(price.asked, price.row.working)
        elif price.row.evidence == "reviewed" or price.is_outvoted:
            closed |= dict.fromkeys(price.asked, say("held_other_version" if price.is_outvoted else "moot_reviewed"))
        else:
            live.update(price.asked)
    for finding in findings if closed else ():
        if (name := finding.root or finding.check.id) in closed and name not in live:
            finding.is_moot = True
            finding.check.message += f" {closed[name]}"
