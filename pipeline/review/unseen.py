"""A decision on a price covers the wording and the files that were there when it was made, and no later ones."""

from msgspec.structs import replace

from pipeline.pricing.account import Account
from pipeline.pricing.deciding import Decisions
from pipeline.record.subjects import finding_target
from pipeline.results.findings import Finding


def codes_behind(account: Account, findings: dict[str, Finding]) -> dict[str, str]:
    """By id, how the record lists each of its sentences and each doubt about a file."""
    codes = {}
    for finding in filter(None, map(findings.get, (*account.wording, *(hold.question for hold in account.holds)))):
        if finding.kind == "own_price":
            codes[finding.id] = finding.marks[0]
        elif finding.subject.digest or _quotes_words(finding):
            codes[finding.id] = finding_target(finding).facts
    return codes


def _quotes_words(finding: Finding) -> bool:
    return bool(finding.subject.printed) and (bool(finding.words) or not finding.subject.quantity)


def was_seen(code: str, account: Account, decisions: Decisions) -> bool:
    """A row with only an id does not say, and covers all."""
    own = decisions.get(account.id)
    return not own or not own.about or own.review != "accepted" or code in own.about.holds


def with_unseen(accounts: list[Account], findings: list[Finding], decisions: Decisions) -> list[Account]:
    by_id = {finding.id: finding for finding in findings}

    def marked(account: Account) -> Account:
        codes = codes_behind(account, by_id)
        return replace(
            account, unseen=tuple(name for name, code in codes.items() if not was_seen(code, account, decisions))
        )

    return [marked(account) if account.id in decisions else account for account in accounts]
