"""Each account with what was decided about it, and that in words."""

from collections.abc import Mapping
from decimal import Decimal

from msgspec import Struct

from parsers.model import Status
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Column, Derived, Missing
from pipeline.pricing.deciding import (
    Addend,
    Billed,
    Decisions,
    Held,
    Outcome,
    PartOnly,
    Superseded,
    addends,
    decide_versions,
    versions_of,
)
from pipeline.reference.decisions import UNDECIDED
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import Evidence, plain, worst


class Price(Struct, gc=False):
    account: Account
    outcome: Outcome
    status: Status
    review: str
    working: str
    """What `net` is made of, or why there is none."""
    standing: str
    """`billable`, `held`, `unchecked`, or `no_net` for one that is not billed by itself."""
    is_wording_approved: bool
    is_ignored: bool = False
    """Its series is not billed."""
    closed: str = ""
    """The day on which its month was closed with it."""

    @property
    def net(self) -> Decimal | None:
        return self.outcome.net if isinstance(self.outcome, Billed) else None

    @property
    def is_due(self) -> bool:
        """It ought to have a `net`."""
        return isinstance(self.outcome, Billed | Held)

    @property
    def evidence(self) -> Evidence:
        if isinstance(self.outcome, Billed) and self.outcome.is_reviewed:
            return "reviewed"
        return self.account.checked.evidence if self.status == "ok" else ""

    @property
    def asked(self) -> list[str]:
        """The ids of the findings that bear on it."""
        return [hold.question for hold in self.account.every_hold]


def outcomes_of(accounts: list[Account], decisions: Decisions) -> list[Outcome]:
    found = {
        id(account): outcome
        for versions in versions_of(accounts)
        for account, outcome in zip(versions, decide_versions(versions, decisions), strict=True)
    }
    return [found[id(account)] for account in accounts]


def price_of(
    account: Account, outcome: Outcome, findings: Mapping[str, Finding], decisions: Decisions, say: Messages
) -> Price:
    """`findings` are those that stand, by id."""
    asked = [findings[hold.question] for hold in account.every_hold if hold.question in findings]
    unaccepted = [finding for finding in asked if decisions.get(finding.id, UNDECIDED).review != "accepted"]
    faults = [finding for finding in asked if not kind_of(finding.kind).is_faultless]
    status = worst("ok", *(finding.status for finding in faults + unaccepted))
    has_rival = isinstance(outcome, Held) and outcome.has_rival
    if has_rival or (isinstance(outcome, Superseded) and not account.superseded_by):
        status = worst(status, "warning")
    review = _review(account, outcome, decisions)
    match outcome:
        case Billed():
            standing = "billable"
        case Held():
            has_finding = any(finding.status != "unverified" for finding in unaccepted)
            standing = "held" if has_finding or has_rival or outcome.is_rejected else "unchecked"
        case _:
            standing = "no_net"
    is_approved = _is_wording_approved(account, outcome, decisions)
    working = _working(account, outcome, findings, decisions, say)
    return Price(account, outcome, status, review, working, standing, is_approved, is_ignored(account, decisions))


def _is_wording_approved(account: Account, outcome: Outcome, decisions: Decisions) -> bool:
    """To give a price settles the wording that it then had."""
    to_read = account.unseen if isinstance(outcome, Billed) and outcome.is_reviewed else account.wording
    return all(decisions.get(name, UNDECIDED).review == "accepted" for name in to_read)


def is_ignored(account: Account, decisions: Decisions) -> bool:
    return bool(decisions) and decisions.get(account.series.key, UNDECIDED).review == "ignored"


def _review(account: Account, outcome: Outcome, decisions: Decisions) -> str:
    if isinstance(outcome, Billed) and outcome.is_reviewed:
        return "accepted"
    reviews = {decisions.get(hold.question, UNDECIDED).review for hold in account.every_hold}
    is_rejected = isinstance(outcome, Held) and outcome.is_rejected
    if is_rejected or "rejected" in (*reviews, decisions.get(account.id, UNDECIDED).review):
        return "rejected"
    return "accepted" if reviews == {"accepted"} else ""


def _working(
    account: Account, outcome: Outcome, findings: Mapping[str, Finding], decisions: Decisions, say: Messages
) -> str:
    if isinstance(outcome, PartOnly):
        return say("working_part")
    if account.superseded_by:
        return say("working_superseded", file=account.superseded_by)
    sum_ = " + ".join(_addend(account, addend, decisions, say) for addend in addends(account, decisions))
    match outcome:
        case Billed(is_reviewed=True):
            given = decisions[account.id]
            note = ", ".join(filter(None, (given.file, given.by, given.note)))
            return say("working_reviewed", net=plain(outcome.net), note=note, printed=sum_)
        case Billed():
            return f"{sum_} = {plain(outcome.net)}"
        case Held(is_rejected=True):
            reason = say("held_rejected")
        case Held(has_rival=True):
            reason = say("held_two_versions")
        case Held() if outcome.questions[0]:
            reason = findings[outcome.questions[0]].message
        case Held():
            reason = next(say(part.reason) for _, part in addends(account, decisions) if isinstance(part, Missing))
        case _:
            reason = say("held_other_version")
    return say("working_held", account=sum_, reason=reason)


def _addend(account: Account, addend: Addend, decisions: Decisions, say: Messages) -> str:
    name, part = addend
    label = say(f"part_{name}") if isinstance(name, Column) else name
    if isinstance(part, Missing):
        is_accepted = decisions.get(account.question_on(name), UNDECIDED).review == "accepted"
        return f"{label} ? ({say('line_left_out' if is_accepted else 'line_missing')})"
    if isinstance(part, Derived):
        source = part.basis
    else:
        source = part.file or say("basis_notice" if isinstance(name, Column) else "line_added")
    return f"{label} {plain(part.value)} ({source})"


def name_of(account: Account, say: Messages) -> str:
    """Its issuer, area, item and plan."""
    names = account.issuer or account.source.file, say.name(account.series.area), item_of(account, say)
    return " ".join(filter(None, names))


def item_of(account: Account, say: Messages) -> str:
    series = account.series
    names = series.item, series.contract, "excluded" if series.is_untaxed else ""
    return " · ".join(map(say.name, filter(None, names)))
