"""The one place where a price gets its `net`: fuel + island + market + relief + the charges that the reviewer adds."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from pipeline.pricing.account import ADDED, BEFORE_RELIEF, TOTALS, Account, Column, Known, Missing, Printed, Record
from pipeline.reference.decisions import UNDECIDED, Decision

Decisions = Mapping[str, Decision]
"""By the id that each finding and price has in this run."""
Addend = tuple[str, Known | Missing]
"""A column or a charge's label, and its part."""


class Billed(Record, frozen=True):
    net: Decimal
    is_reviewed: bool = False
    """The reviewer accepted the price itself, or gave it."""


class Held(Record, frozen=True):
    questions: tuple[str, ...] = ()
    """The ids of those that are not accepted."""
    is_rejected: bool = False
    has_rival: bool = False
    """Another version of it is released too."""


class Superseded(Record, frozen=True):
    by: str
    """The file of the correction, or of the version that is billed."""


class PartOnly(Record, frozen=True):
    """An island or market price, which is billed with the issuer's fuel price."""


Outcome = Billed | Held | Superseded | PartOnly


def addends(account: Account, decisions: Decisions) -> Iterator[Addend]:
    """The fullest price that is printed, and what that leaves out."""
    column, parts = account.billed_column, account.parts
    if account.calendar:
        answer = decisions.get(account.calendar.question, UNDECIDED).answer
        parts[Column.RELIEF] = account.calendar.reliefs.get(answer, account.relief)
    file = next((source.file for source in account.sources if column in source.amounts), "")
    yield column, Printed(account.amounts[column], "" if file == account.source.file else file)
    for name, part in parts.items():
        is_left_out = column not in TOTALS if name in ADDED else column in BEFORE_RELIEF
        if is_left_out and isinstance(part, Known):
            yield name, part
    yield from ((name, part) for name, part in parts.items() if isinstance(part, Missing))
    for charge in account.charges:
        if decisions.get(charge.question, UNDECIDED).adds:
            yield charge.label, Printed(charge.value)


def decide(account: Account, decisions: Decisions) -> Outcome:
    """A decision on the price itself is the reviewer's last word on all that they could see."""
    if account.superseded_by:
        return Superseded(account.superseded_by)
    if not account.has_fuel:
        return PartOnly()
    parts = list(addends(account, decisions))
    net = sum((part.value for _, part in parts if not isinstance(part, Missing)), Decimal("0.00"))
    own = decisions.get(account.id, UNDECIDED)
    is_given = own.review == "accepted"
    asked = [hold.question for hold in account.every_hold]
    asked += [account.question_on(name) for name, part in parts if isinstance(part, Missing)]
    bearing = account.id, *asked, *(hold.follower for hold in account.holds), *account.wording
    if is_given:
        asked, bearing = [name for name in asked if name in account.unseen], account.unseen
    unaccepted = tuple(name for name in asked if decisions.get(name, UNDECIDED).review != "accepted")
    is_rejected = any(decisions[name].review == "rejected" for name in bearing if name in decisions)
    if unaccepted or is_rejected:
        return Held(unaccepted, is_rejected)
    return Billed(own.price if is_given and own.price is not None else net, is_given)


def decide_versions(versions: Sequence[Account], decisions: Decisions) -> list[Outcome]:
    """A series has one `net` a month: that of the version which the reviewer chose, or of the only one released."""
    outcomes = [decide(account, decisions) for account in versions]
    released = {index: outcome for index, outcome in enumerate(outcomes) if isinstance(outcome, Billed)}
    chosen = {index: billed for index, billed in released.items() if billed.is_reviewed} or released
    if len({billed.net for billed in chosen.values()}) > 1:
        return [Held(has_rival=True) if index in released else each for index, each in enumerate(outcomes)]
    if not chosen:
        return outcomes
    kept = min(chosen)
    outvoted = Superseded(versions[kept].source.file)
    return [each if index == kept else outvoted for index, each in enumerate(outcomes)]


def versions_of(accounts: Sequence[Account]) -> list[list[Account]]:
    """The accounts, with those that are rivals for one series and month together."""
    groups: dict[object, list[Account]] = {}
    for account in accounts:
        groups.setdefault((account.series, account.month) if account.is_live else id(account), []).append(account)
    return list(groups.values())
