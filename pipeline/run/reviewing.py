"""The last stage: bring the reviewer's decisions to the findings, and decide each price."""

from decimal import Decimal

from parsers.quantities import PER_KWH
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.pricing.deciding import Billed, Held, Outcome, Superseded
from pipeline.pricing.holds import Asked, with_holds
from pipeline.pricing.relief import CALENDARS
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.results import tables
from pipeline.results.identifiers import code_of
from pipeline.results.records import STATUSES, Check, Finding, plain
from pipeline.review.matching import match
from pipeline.review.prices import is_settled_question, outcomes_of, price_of
from pipeline.review.questions import NAMING
from pipeline.review.results import Results
from pipeline.review.sentences import implied
from pipeline.run.rejections import rejected_before
from pipeline.run.state import Run
from pipeline.verify.folder.knowledge import FolderFacts, Survey

_MOST_A_KWH = Decimal(30)
"""A plausible price is within this many yen of zero, or within twice what is printed."""


def review_all(run: Run, survey: Survey, facts: FolderFacts) -> None:
    results, say = run.results, run.setup.say
    _match_decisions(run, survey, facts)
    outcomes = outcomes_of(results.accounts, results.decisions)
    _add_latent(run, outcomes, facts)
    _check_uses(results)
    for finding in (*results.findings, *results.unasked, *(entry.finding for entry in results.wording.entries)):
        own = results.decisions.get(finding.check.id, UNDECIDED)
        finding.check.review = own.review or results.decisions.get(finding.root, UNDECIDED).review
    results.findings.sort(key=lambda finding: (STATUSES.index(finding.check.status), finding.check.file))
    checks = {finding.check.id: finding.check for finding in reversed(results.findings)}
    results.prices = [
        price_of(account, outcome, checks, results.decisions, say)
        for account, outcome in zip(results.accounts, outcomes, strict=True)
    ]
    _excuse_moot(results, say)
    _list_lapsed(results, say)
    _restate(results)


def _match_decisions(run: Run, survey: Survey, facts: FolderFacts) -> None:
    results = run.results
    sentences = (entry.finding for entry in results.wording.entries)
    findings = *results.findings, *results.unasked, *run.latent, *sentences
    results.decisions, met, unclear = match(results.written, findings, results.accounts, survey.origins)
    results.decisions |= implied(results.wording, results.decisions)
    holding_nothing = {finding.check.id for finding in results.unasked}
    lost = {name for name, decision in results.written.items() if decision.review == "rejected"} - (
        met - holding_nothing
    )
    for name, price in rejected_before(run, facts, lost) if lost else ():
        met.add(name)
        if price not in results.decisions:
            results.decisions[price] = results.written[name]
    doubted = [each for each in results.accounts if each.id in unclear and each.id not in results.decisions]
    asked = [_unclear(account, unclear[account.id], run.setup.say) for account in doubted]
    results.accounts = with_holds(results.accounts, asked)
    for finding, _ in asked:
        results.findings.append(finding)
        if decision := results.written.get(finding.check.id):
            results.decisions[finding.check.id] = decision
            met.add(finding.check.id)
    results.lapsed = [name for name, decision in results.written.items() if decision.review and name not in met]


def _unclear(account: Account, decision: Decision, say: Messages) -> Asked:
    check = account.check("warning", "unclear_decision")
    check.message = say(check.check, file=decision.file, line=decision.line, price=plain(decision.price))
    check.id, check.group = code_of(account.id, check.check), code_of(account.series.publisher, check.check)
    return Asked(Finding(check), [account])


def _add_latent(run: Run, outcomes: list[Outcome], facts: FolderFacts) -> None:
    results = run.results
    waiting = {
        account.series.publisher
        for account, outcome in zip(results.accounts, outcomes, strict=True)
        if isinstance(outcome, Held) and not account.series.area and account.checked.unchecked
    }
    for finding in run.latent:
        is_on_area = finding.check.check == "which_area"
        if (is_on_area and finding.lasting[0] in waiting) or results.decisions.get(finding.check.id, UNDECIDED).review:
            results.findings.append(finding)
            if is_on_area:
                results.areas[finding.check.id] = facts.of(finding.lasting[0]).areas


def _check_uses(results: Results) -> None:
    """A price, an answer and `add` each go with one kind of id, and a price must be plausible."""
    accounts = {account.id: account for account in results.accounts if account.has_fuel}
    kinds = {finding.check.id: finding.check.check for finding in results.findings}
    for name, decision in results.decisions.items():
        where = {"file": decision.file, "line": decision.line, "found": name}
        if decision.adds and (name in accounts or kinds.get(name, "other_charge") != "other_charge"):
            raise RunError("review_no_charge", **where)
        is_calendar = kinds.get(name) == "relief_calendar" and decision.answer in CALENDARS
        if decision.answer and not (is_calendar or kinds.get(name) in NAMING or decision.is_implied):
            raise RunError("review_no_answer", **where)
        if decision.price is not None and name in kinds:
            raise RunError("review_no_price", **where)
        if decision.price is not None and name in accounts and abs(decision.price) > (most := _most(accounts[name])):
            raise RunError("review_implausible", **where, price=plain(decision.price), limit=most)


def _most(account: Account) -> Decimal:
    usual = _MOST_A_KWH if account.unit == PER_KWH else 100 * _MOST_A_KWH
    return max(usual, 2 * abs(account.amounts[account.leading]))


def _excuse_moot(results: Results, say: Messages) -> None:
    """A finding needs no decision once all its prices are replaced, or given by the reviewer."""
    closed, live = dict[str, str](), set[str]()
    for price in results.prices:
        match price.outcome:
            case Superseded():
                reason = price.working if price.account.superseded_by else say("held_other_version")
                closed |= dict.fromkeys(price.asked, reason)
            case Billed(is_reviewed=True):
                closed |= dict.fromkeys(price.asked, say("moot_reviewed"))
            case _:
                live.update(price.asked)
    for finding in results.findings:
        if (name := finding.root or finding.check.id) in closed and name not in live:
            finding.is_moot = True
            finding.check.message += f" {closed[name]}"


def _list_lapsed(results: Results, say: Messages) -> None:
    rows = []
    for name in results.lapsed:
        decision = results.written[name]
        message = say("lapsed", id=name, line=decision.line, note=decision.note)
        rows.append(Check("skipped", decision.file, check="lapsed", message=message.strip()))
    results.settled.setdefault("skipped", []).append((results.files, results.spool.put(tables.encode(rows))))
    results.counts["skipped"] += len(rows)


def _is_mere_question(finding: Finding) -> bool:
    return finding.check.check in NAMING or is_settled_question(finding.check)


def _restate(results: Results) -> None:
    """Bring the counts, and each notice's status, into line with the findings that stand."""
    results.counts.update(finding.check.status for finding in (*results.findings, *results.unasked))
    checks = (finding.check for finding in reversed(results.findings) if not _is_mere_question(finding))
    worst = {(check.file, check.notice): check.status for check in checks}
    for summary in results.summaries:
        own = [status for number in (str(summary.number), "") if (status := worst.get((summary.file, number)))]
        summary.status = min(own, key=STATUSES.index, default=summary.status)
        summary.accounts, summary.wording = [], []  # they are combined by now
