"""From each notice's accounts to the folder's, with the findings that take more than one notice."""

from collections.abc import Callable

from msgspec.structs import replace

from pipeline.messages import Messages
from pipeline.pricing.account import Account, Summary, price_id
from pipeline.pricing.corrections import with_corrections
from pipeline.pricing.holds import with_holds
from pipeline.pricing.kept_terms import terms_left
from pipeline.pricing.merging import merged, with_plans_parted
from pipeline.pricing.parts import with_parts_joined, with_parts_missing
from pipeline.pricing.versions import across_notices
from pipeline.pricing.wording import Wording, compare_wording
from pipeline.results.identifiers import tags_of
from pipeline.results.owners import at_top, unplaced
from pipeline.results.records import Finding


def combine(summaries: list[Summary], say: Messages) -> tuple[list[Finding], list[Account], Wording]:
    wording, accounts = compare_wording(summaries, say)
    accounts = with_corrections(with_plans_parted(accounts))
    across = list(across_notices(summaries, accounts, say))
    accounts = _with_ids(with_parts_joined(merged(with_holds(accounts, across))))
    odd = list(terms_left(accounts, say))
    missing, accounts = with_parts_missing(with_holds(accounts, odd), say)
    unread = [entry.finding for entry in wording.entries if entry.finding.check.status == "warning"]
    return [*(asked.finding for asked in (*across, *odd)), *missing, *unread], accounts, wording


def _with_ids(accounts: list[Account]) -> list[Account]:
    """An id owes nothing to a folder's name or to a name that the user gave. Tags part publishers who print alike."""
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
