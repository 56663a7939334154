"""What a clerk should do, in one sentence: about a finding, and next of all."""

from collections.abc import Iterable

from parsers.lexicon.places import home_of
from parsers.notation.dates import span_of
from parsers.quantities import CheckCode
from pipeline.messages import Messages
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import STATUSES
from pipeline.review.national.typed import KINDS, RESTS_ON_ANSWER
from pipeline.review.results import Results
from pipeline.review.verdict import Verdict

_BEHIND_OTHERS = ("answer_differs", "terms_revised")
"""To settle one of these may make many other findings go."""
_SAY_IT_THEMSELVES = ("closed_damaged", "closed_differs", "torn_decision", "own_price")
_NATIONAL = (CheckCode.TRADE_PRICE, CheckCode.RELIEF, CheckCode.SURCHARGE)
"""No contract gives these figures, or a utility's."""


def rank(finding: Finding, results: Results) -> tuple[bool, bool, int, bool, str, bool]:
    """The most pressing first. A question for all issuers comes before one issuer's, and what is held comes last."""
    is_held, is_behind_others = bool(results.review_of(finding)), finding.kind in _BEHIND_OTHERS
    is_for_all, is_typed = finding.kind in KINDS, kind_of(finding.kind).takes_a_name
    status = STATUSES.index("warning" if is_for_all else finding.status)
    turn = f"{finding.subject.month} {KINDS.index(finding.kind)}" if is_for_all else ""
    return is_held, not is_behind_others, status, not is_typed, turn, bool(finding.root)


def most_pressing(findings: Iterable[Finding], results: Results) -> Finding | None:
    """Of those that are open."""
    pending = (finding for finding in findings if finding.status != "skipped" and results.is_open(finding))
    return min(pending, key=lambda finding: rank(finding, results), default=None)


def step_for(finding: Finding, results: Results, say: Messages, here: str = "") -> str:
    """It names the finding's file, unless that is `here` or the question is no one notice's."""
    subject = finding.subject
    step = say("step_held") if results.review_of(finding) else _step(finding, say)
    if finding.reason == RESTS_ON_ANSWER and not results.review_of(finding):
        step = say("step_check_answer", month=subject.month, step=step)
    is_of_a_file = subject.digest or subject.owner.publisher or finding.status == "error"
    is_lasting = here and finding.words
    if is_of_a_file and subject.file != here and not is_lasting:
        return say("step_in_file", file=subject.file, step=step)
    return step


def _step(finding: Finding, say: Messages) -> str:
    subject, kind = finding.subject, finding.kind
    details = {
        "figure": say.figure(subject.month, subject.quantity, subject.item),
        "printed": subject.printed or subject.value,
        "expected": "" if finding.expected is None else f"{finding.expected:,}",
        "month": subject.month,
        "area": say.name(subject.area),
        "missing": finding.lack.words(say) if finding.lack else "",
        "message": finding.message,
    }
    if kind in ("missing_island", "missing_market"):
        months = sorted(price[: len(subject.month)] for price in finding.marks[1:])  # each begins with its month
        details["month"] = span_of(months[0], months[-1])
    if kind_of(kind).is_on_wording:
        return say("step_wording")
    if kind in _SAY_IT_THEMSELVES:
        return finding.message
    if f"step_{kind}" in say.templates:
        return say(f"step_{kind}", **details)
    if finding.lack:
        return say("step_lack", **details)
    if subject.quantity and finding.expected is not None and not finding.words:
        unlike = "step_unlike_national" if kind in _NATIONAL or home_of(subject.owner.issuer) else "step_unlike"
        return say("step_misprint" if finding.status == "discrepancy" else unlike, **details)
    if finding.status != "error" and (title := say.templates.get(f"ask_{kind}")):
        return say("step_question", title=title)
    return say("step_error" if finding.status == "error" else "step_look", **details)


def next_step(results: Results, say: Messages) -> str:
    """For `results.month`, or else for all months."""
    verdict = Verdict(results)
    if finding := most_pressing(verdict.findings, results):
        return step_for(finding, results, say)
    code = {"ok": "bill", "partial": "bill", "unverified": "held"}.get(verdict.status, verdict.status)
    return say(f"step_{code}" if f"step_{code}" in say.templates else "step_held", month=verdict.month_to_close)
