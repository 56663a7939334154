"""Which of the months' questions stand, once the reviewer's decisions are known."""

from collections.abc import Mapping

from pipeline.pricing.account import NationalNeed
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.review.national.typed import KINDS
from pipeline.review.prices import Price
from pipeline.review.results import Results


def needed_by(price: Price, decisions: Mapping[str, Decision]) -> list[str]:
    """The questions that a price rests on, unless the reviewer has decided it, or has let it pass unchecked."""
    account = price.account
    if not account.needs or not price.is_due:
        return []
    if price.is_ignored or price.closed or decisions.get(account.id, UNDECIDED).review:
        return []
    calendar = decisions.get(account.calendar.question, UNDECIDED).answer if account.calendar else ""

    def is_waived(need: NationalNeed) -> bool:
        return bool(need.checks) and all(decisions.get(name, UNDECIDED).review == "accepted" for name in need.checks)

    return [need.question for need in account.needs if need.calendar in ("", calendar) and not is_waived(need)]


def keep_needed(results: Results) -> None:
    """Only figures settle such a question. Without them it is open while a price needs it, and otherwise gone."""
    asked = (finding.id for finding in results.findings if finding.kind in KINDS)
    unanswered = {name for name in asked if not results.decisions.get(name, UNDECIDED).answer}
    if unanswered:
        idle = unanswered.difference(*(needed_by(price, results.decisions) for price in results.prices))
        results.decisions = {name: each for name, each in results.decisions.items() if name not in unanswered}
        results.findings = [finding for finding in results.findings if finding.id not in idle]
