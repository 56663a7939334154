"""The ids of prices, and of findings on unsigned notices. Tags part the issuers who print alike."""

from collections.abc import Callable

from msgspec.structs import replace

from pipeline.pricing.account import Account, Hold, price_id
from pipeline.results.findings import Finding
from pipeline.results.identifiers import LENGTH, tags_of
from pipeline.results.owners import at_top, unplaced


def with_ids(accounts: list[Account]) -> list[Account]:
    """An id owes nothing to a folder's name, or to a name that the user gave."""
    publishers: dict[str, set[str]] = {}
    for account in accounts:
        publishers.setdefault(_id_under(at_top, account), set()).add(account.series.publisher)
    named = []
    for account in accounts:
        tags = tags_of(account.source.owner) if len(publishers[_id_under(at_top, account)]) > 1 else ""
        named.append(replace(account, id=_id_under(unplaced, account) + tags))
    return named


def _id_under(place: Callable[[str], str], account: Account) -> str:
    series = replace(account.series, publisher=place(account.source.owner.origin))
    return price_id(series, account.month, account.amounts)


def with_twins_parted(findings: list[Finding], accounts: list[Account]) -> tuple[list[Finding], list[Account]]:
    """Where several issuers' findings have one id, each gets its own, so that no answer reaches another's."""
    tags: dict[str, dict[str, str]] = {}
    for finding in findings:
        if len(finding.id) == LENGTH and finding.subject.owner.anchor and not finding.subject.owner.issuer:
            tags.setdefault(finding.id, {}).setdefault(finding.subject.owner.publisher, tags_of(finding.subject.owner))
    tags = {name: each for name, each in tags.items() if len(each) > 1}
    if not tags:
        return findings, accounts

    def own(name: str, publisher: str) -> str:
        return name + tags.get(name, {}).get(publisher, "")

    def holds(held: tuple[Hold, ...], publisher: str) -> tuple[Hold, ...]:
        return tuple(replace(h, question=own(h.question, publisher), follower=own(h.follower, publisher)) for h in held)

    def finding_of(finding: Finding, publisher: str) -> Finding:
        return replace(finding, id=own(finding.id, publisher), root=own(finding.root, publisher))

    def account_of(account: Account, publisher: str) -> Account:
        checked = replace(account.checked, unchecked=holds(account.checked.unchecked, publisher))
        return replace(account, holds=holds(account.holds, publisher), checked=checked)

    parted = [finding_of(finding, finding.subject.owner.publisher) for finding in findings]
    return parted, [account_of(account, account.series.publisher) for account in accounts]
