"""The series that had a price lately, and have no notice yet for the month that is being closed."""

from collections.abc import Iterator

from msgspec.structs import replace

from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.results.findings import Finding
from pipeline.results.kinds import identified
from pipeline.review.prices import name_of

_MONTHS_AWAITED = 3
"""A series that has been silent for longer is taken to have ended."""


def awaited(accounts: list[Account], month: str) -> list[Account]:
    """The last price of each."""
    if not month:
        return []
    since = shift(month, -_MONTHS_AWAITED)
    recent = (each for each in accounts if since <= each.month <= month and each.has_fuel and not each.superseded_by)
    last = {account.series: account for account in sorted(recent, key=lambda account: account.month)}
    return [account for account in last.values() if account.month < month]


def awaited_notices(accounts: list[Account], month: str, say: Messages) -> Iterator[Finding]:
    """With `--month`, a series that had a price the month before gets a finding."""
    for account in awaited(accounts, month):
        if account.month == shift(month, -1):
            message = say("no_notice", name=name_of(account, say), month=month, before=account.month)
            marks = account.series.key, month, "no_notice"
            yield identified(
                Finding("no_notice", "warning", replace(account.subject, month=month), message, marks=marks)
            )
