"""What a hold rule is given and gives, and how that is put on the accounts."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from pipeline.messages import Messages
from pipeline.pricing.account import QUANTITIES, Account, Hold, Summary
from pipeline.results.findings import Finding
from pipeline.results.kinds import Holds, identified, kind_of
from pipeline.results.records import PROBLEMS


class FileNames(NamedTuple):
    """What a file says that it is about, apart from any prices."""

    issuer: str = ""
    month: str = ""
    copy_of: str = ""


class Stock(NamedTuple):
    """A folder's prices, as a rule sees them."""

    summaries: list[Summary]
    said: list[Account]
    """One for each notice that gives a price."""
    accounts: list[Account]
    """One for each series, month and version."""
    findings: list[Finding]
    """Those of the files and notices by themselves."""
    names: dict[str, FileNames]
    """For every file."""
    say: Messages
    closed: Sequence[Account] = ()
    """Those of closed months whose notices have been cleared away. They are compared with, and never held."""


class Asked(NamedTuple):
    finding: Finding
    held: Iterable[Account] = ()


Rule = Callable[[Stock], Iterable[Asked]]


def on_price(account: Account, kind: str, message: str, cause: str = "") -> Asked:
    """A warning that holds one price, until it is accepted or the price changes."""
    column = account.leading
    subject = replace(account.subject, quantity=QUANTITIES[column], value=account.amounts[column], unit=account.unit)
    return Asked(Finding(kind, "warning", subject, message, cause=cause), [account])


def with_holds(accounts: list[Account], asked: Iterable[Asked]) -> tuple[list[Finding], list[Account]]:
    """Returns the findings too, each with its id. A hold on a notice's word follows it into any merged account."""
    findings, added = [], dict[int, list[Hold]]()
    for finding, held in asked:
        findings.append(finding := finding if finding.id else identified(finding))
        if finding.status in (*PROBLEMS, "unverified") and kind_of(finding.kind).holds is not Holds.NOTHING:
            for account in held:
                added.setdefault(id(account.source), []).append(Hold.by(finding))
    if not added:
        return findings, accounts

    def holding(account: Account) -> Account:
        holds = [hold for source in account.sources for hold in added.get(id(source), ())]
        return replace(account, holds=tuple(dict.fromkeys((*account.holds, *holds)))) if holds else account

    return findings, list(map(holding, accounts))
