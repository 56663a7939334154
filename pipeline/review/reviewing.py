"""Bringing the reviewer's decisions to the findings, and deciding each price."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal

from msgspec import structs

from parsers.quantities import PER_KWH
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Summary
from pipeline.pricing.deciding import Billed, Held, Outcome, Superseded
from pipeline.pricing.holds import Asked, with_holds
from pipeline.reference.decisions import Decision
from pipeline.results.findings import Finding, Subject
from pipeline.results.kinds import kind_of
from pipeline.results.records import STATUSES, plain
from pipeline.review.matching import Matched
from pipeline.review.prices import Price, outcomes_of, price_of
from pipeline.review.results import Results
from pipeline.review.sentences import implied

_MOST_A_KWH = Decimal(30)
"""A plausible price is within this many yen of zero, or within twice what is printed."""


def reviewed(found: Results, matched: Matched, say: Messages) -> Results:
    """`found` stays as it is, so that it can be reviewed again with other decisions."""
    results = replace(found, decisions=matched.decisions | implied(found.wording, matched.decisions))
    doubted = (each for each in found.accounts if each.id in matched.unclear and each.id not in results.decisions)
    unclear, results.accounts = with_holds(found.accounts, [_unclear(a, matched.unclear[a.id], say) for a in doubted])
    results.decisions |= {each.id: found.written[each.id] for each in unclear if each.id in found.written}
    met = matched.met | {finding.id for finding in unclear}
    results.lapsed = [name for name, decision in found.written.items() if decision.review and name not in met]
    outcomes = outcomes_of(results.accounts, results.decisions)
    results.findings = _standing([*found.findings, *unclear], results, outcomes)
    _check_uses(results)
    by_id = {finding.id: finding for finding in reversed(results.findings)}
    decided = zip(results.accounts, outcomes, strict=True)
    results.prices = [price_of(account, outcome, by_id, results.decisions, say) for account, outcome in decided]
    results.moot = _moot(results.prices, say)
    results.unasked = found.unasked + [_lapsed(name, found.written[name], say) for name in results.lapsed]
    results.counts = found.counts + Counter(finding.status for finding in (*results.findings, *results.unasked))
    results.summaries = _restated(results)
    return results


def _unclear(account: Account, decision: Decision, say: Messages) -> Asked:
    kind = "unclear_decision"
    message = say(kind, file=decision.file, line=decision.line, price=plain(decision.price))
    return Asked(Finding(kind, "warning", account.subject, message, marks=(account.id, kind)), [account])


def _standing(findings: list[Finding], results: Results, outcomes: list[Outcome]) -> list[Finding]:
    """In the report's order, without the latent ones that no price waits for and that nobody has answered."""
    holding = {hold.question for account in results.accounts for hold in account.holds}
    without_area = {
        account.series.publisher
        for account, outcome in zip(results.accounts, outcomes, strict=True)
        if isinstance(outcome, Held) and not account.series.area and account.checked.unchecked
    }
    standing, answered = [], dict[str, Finding]()
    for finding in findings:
        is_awaited = finding.kind == "which_area" and finding.subject.owner.publisher in without_area
        if not kind_of(finding.kind).is_latent or finding.id in holding or is_awaited:
            standing.append(finding)
        elif results.review_of(finding):
            answered[finding.id] = finding
    return sorted([*standing, *answered.values()], key=lambda each: (STATUSES.index(each.status), each.subject.file))


def _check_uses(results: Results) -> None:
    """A price, an answer and `add` each go with one kind of id, and a price must be plausible."""
    accounts = {account.id: account for account in results.accounts if account.has_fuel}
    kinds = {finding.id: kind_of(finding.kind) for finding in results.findings}
    for name, decision in results.decisions.items():
        where = {"file": decision.file, "line": decision.line, "found": name}
        if decision.adds and (name in accounts or (name in kinds and "add" not in kinds[name].answers)):
            raise RunError("review_no_charge", **where)
        takes_it = name in kinds and (kinds[name].takes_a_name or f"accept:{decision.answer}" in kinds[name].answers)
        if decision.answer and not takes_it and not decision.is_implied:
            raise RunError("review_no_answer", **where)
        if decision.price is not None and name in kinds:
            raise RunError("review_no_price", **where)
        if decision.price is not None and name in accounts and abs(decision.price) > (most := _most(accounts[name])):
            raise RunError("review_implausible", **where, price=plain(decision.price), limit=most)


def _most(account: Account) -> Decimal:
    usual = _MOST_A_KWH if account.unit == PER_KWH else 100 * _MOST_A_KWH
    return max(usual, 2 * abs(account.amounts[account.leading]))


def _moot(prices: list[Price], say: Messages) -> dict[str, str]:
    """A finding needs no decision once all its prices are replaced, or given by the reviewer."""
    closed, live = dict[str, str](), set[str]()
    for price in prices:
        match price.outcome:
            case Superseded():
                reason = price.working if price.account.superseded_by else say("held_other_version")
                closed |= dict.fromkeys(price.asked, reason)
            case Billed(is_reviewed=True):
                closed |= dict.fromkeys(price.asked, say("moot_reviewed"))
            case _:
                live.update(price.asked)
    return {name: reason for name, reason in closed.items() if name not in live}


def _lapsed(name: str, decision: Decision, say: Messages) -> Finding:
    message = say("lapsed", id=name, line=decision.line, note=decision.note)
    return Finding("lapsed", "skipped", Subject(decision.file), message.strip())


def _restated(results: Results) -> list[Summary]:
    """Each notice with the worst status of the findings that stand on it, or on its file."""
    worst = {}
    for finding in reversed(results.findings):
        kind = kind_of(finding.kind)
        if not kind.takes_a_name and not (kind.is_faultless and results.review_of(finding) == "accepted"):
            worst[finding.subject.file, finding.subject.notice] = finding.status
    restated = []
    for summary in results.summaries:
        own = [status for number in (summary.number, 0) if (status := worst.get((summary.file, number)))]
        status = min(own, key=STATUSES.index, default=summary.status)
        restated.append(structs.replace(summary, status=status, accounts=[], wording=[]))  # they are combined by now
    return restated
