"""Bringing the reviewer's decisions to the findings, and deciding each price."""

from collections import Counter
from dataclasses import replace

from msgspec import structs

from pipeline.messages import Messages
from pipeline.pricing.account import Account, Summary
from pipeline.pricing.deciding import Held, Outcome
from pipeline.pricing.holds import Asked, with_holds
from pipeline.record.closed_series import closed_series
from pipeline.record.matching import Matcher
from pipeline.reference.decisions import Decision
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import kind_of
from pipeline.results.records import STATUSES, plain
from pipeline.review.additions import with_sentences_applied
from pipeline.review.awaited import no_notices
from pipeline.review.closed import with_months_closed
from pipeline.review.mistakes import check_decisions
from pipeline.review.moot import moot_by_ignoring, moot_by_prices
from pipeline.review.national.needs import keep_needed
from pipeline.review.prices import outcomes_of, price_of
from pipeline.review.results import Results
from pipeline.review.sentences import held_once_read, implied
from pipeline.review.unseen import with_unseen


def reviewed(found: Results, say: Messages) -> Results:
    """`found` stays as it is, so that it can be reviewed again with other decisions."""
    matcher, closed = (
        Matcher(found.rows, found.issuers, found.old_ids),
        closed_series(found.closed, found.issuers, found.accounts),
    )
    results = replace(found, undecided=found, decisions=_matched(found, closed.gone, matcher))
    results.accounts, later = _asked_by_decisions(results, matcher, say)
    later += no_notices(results.accounts + closed.gone, say)
    results.decisions |= matcher.on_findings(later)
    results.accounts = with_unseen(results.accounts, found.askable + later, results.decisions)
    outcomes = outcomes_of(results.accounts, results.decisions)
    results.findings, results.latent = _standing(found.findings + later, results, outcomes)
    by_id = {finding.id: finding for finding in reversed(results.findings)}
    decided = zip(results.accounts, outcomes, strict=True)
    results.prices = [price_of(account, outcome, by_id, results.decisions, say) for account, outcome in decided]
    results.moot = moot_by_prices(results, say)
    results.prices, on_closed = with_months_closed(results, closed, say)  # last, since nothing else may change them
    results.accounts = closed.gone + results.accounts
    results.decisions |= matcher.on_findings(on_closed)
    results.findings = sorted(results.findings + on_closed, key=lambda f: (STATUSES.index(f.status), f.subject.file))
    results.moot |= moot_by_ignoring(results, say)
    check_decisions(results)
    keep_needed(results)
    results.rows_on = matcher.rows
    results.lapsed = [row for row in matcher.lapsed() if not (row.about and row.about.month in found.closed)]
    results.unasked = found.unasked + [_lapsed(row, say) for row in results.lapsed]
    results.counts = found.counts + Counter(finding.status for finding in (*results.findings, *results.unasked))
    results.summaries = _restated(results)
    return results


def _matched(found: Results, gone: list[Account], matcher: Matcher) -> dict[str, Decision]:
    decisions = matcher.on_findings(found.askable) | matcher.on_prices(found.accounts)
    decisions |= matcher.on_series(gone + found.accounts)
    decisions = matcher.still_held(found.accounts, (finding.id for finding in found.unasked)) | decisions
    return decisions | implied(found, decisions, matcher.lapsed())


def _asked_by_decisions(results: Results, matcher: Matcher, say: Messages) -> tuple[list[Account], list[Finding]]:
    """The accounts with what the decisions add to them, and the questions that the decisions themselves raise."""
    accounts, asked = with_sentences_applied(results, say)
    unclear = {name: row for name, row in matcher.unclear().items() if name not in results.decisions}
    asked += [_unclear(account, unclear[account.id], say) for account in accounts if account.id in unclear]
    findings, accounts = with_holds(accounts, asked)
    unread, accounts = held_once_read(results, accounts, matcher.lapsed(), say)
    return accounts, findings + unread


def _unclear(account: Account, decision: Decision, say: Messages) -> Asked:
    kind = "unclear_decision"
    message = say(kind, file=decision.file, line=decision.line, price=plain(decision.price))
    return Asked(Finding(kind, "warning", account.subject, message, marks=(account.id, kind)), [account])


def _standing(
    findings: list[Finding], results: Results, outcomes: list[Outcome]
) -> tuple[list[Finding], list[Finding]]:
    """The findings that are reported; and the latent ones that no price waits for and that nobody has answered."""
    holding = {hold.question for account in results.accounts for hold in account.holds}
    without_area = {
        account.series.publisher
        for account, outcome in zip(results.accounts, outcomes, strict=True)
        if isinstance(outcome, Held) and not account.series.area and account.checked.unchecked
    }

    def is_awaited(finding: Finding) -> bool:
        if finding.kind == "no_notice":
            return finding.subject.month == results.month and results.month not in results.closed
        if finding.kind == "which_area":
            return finding.subject.owner.publisher in without_area
        return finding.id in holding

    standing, others = [], dict[str, Finding]()
    for finding in findings:
        if not kind_of(finding.kind).is_latent or is_awaited(finding):
            standing.append(finding)
        else:
            others[finding.id] = finding
    answered = [finding for finding in others.values() if results.review_of(finding)]
    return standing + answered, [finding for finding in others.values() if not results.review_of(finding)]


def _lapsed(row: Decision, say: Messages) -> Finding:
    about = row.about
    what = " ".join(filter(None, (about.issuer, about.month, about.printed[:60]))) if about else ""
    message = say("lapsed", id=f"{row.id} {what}".strip(), line=row.line, note=row.note)
    return Finding("lapsed", "skipped", FindingSubject(row.file), message.strip())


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
        restated.append(structs.replace(summary, status=status, accounts=[], wording=[]))  # combined by now
    return restated
