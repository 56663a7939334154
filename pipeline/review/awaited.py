"""The series that had a price lately, and have no notice yet for the month that is being closed."""

from collections.abc import Iterator

from msgspec.structs import replace

from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.reference.decisions import UNDECIDED
from pipeline.results.findings import Finding
from pipeline.results.identifiers import code_of
from pipeline.results.kinds import identified
from pipeline.review.prices import is_ignored, name_of
from pipeline.review.results import Results

_MONTHS_AWAITED = 3
"""A series that has been silent for longer is taken to have ended."""


def awaited(results: Results, month: str) -> list[Account]:
    """The last price of each, unless it is ignored, or the reviewer has accepted that its notices have stopped."""
    if not month or month in results.closed:
        return []
    since = shift(month, -_MONTHS_AWAITED)
    billed = (each for each in results.accounts if each.is_live)
    recent = sorted((each for each in billed if since <= each.month <= month), key=lambda account: account.month)
    silent = (account for account in {each.series: each for each in recent}.values() if account.month < month)
    silent = (account for account in silent if not is_ignored(account, results.decisions))
    return [each for each in silent if results.decisions.get(code_of(*_marks(each)), UNDECIDED).review != "accepted"]


def _marks(last: Account) -> tuple[str, ...]:
    return last.series.key, shift(last.month, 1), "no_notice"


def no_notices(accounts: list[Account], say: Messages) -> Iterator[Finding]:
    """One for each month that a series has no price in, though it had one the month before."""
    priced = {(account.series, account.month): account for account in accounts if account.is_live}
    for (series, before), account in priced.items():
        if (series, month := shift(before, 1)) not in priced:
            message = say("no_notice", name=name_of(account, say), month=month, before=before)
            subject = replace(account.subject, month=month)
            yield identified(Finding("no_notice", "warning", subject, message, marks=_marks(account)))
