"""From each notice's accounts to the folder's, with the findings that take more than one notice."""

from collections import Counter

from msgspec.structs import replace

from pipeline.billing.account import Account, Summary, price_id
from pipeline.billing.corrections import with_corrections
from pipeline.billing.holds import with_holds
from pipeline.billing.kept_terms import terms_left
from pipeline.billing.merging import merged, with_plans_parted
from pipeline.billing.parts import with_parts_joined, with_parts_missing
from pipeline.billing.versions import across_notices
from pipeline.messages import Messages
from pipeline.results.identifiers import tags_of
from pipeline.results.owners import at_top
from pipeline.results.records import Finding


def combine(summaries: list[Summary], say: Messages) -> tuple[list[Finding], list[Account]]:
    accounts = [account for summary in summaries for account in summary.accounts]
    accounts = with_corrections(with_plans_parted(accounts))
    across = list(across_notices(summaries, accounts, say))
    accounts = _with_ids(with_parts_joined(merged(with_holds(accounts, across))))
    odd = list(terms_left(accounts, say))
    missing, accounts = with_parts_missing(with_holds(accounts, odd), say)
    return [*(asked.finding for asked in (*across, *odd)), *missing], accounts


def _with_ids(accounts: list[Account]) -> list[Account]:
    """An id owes nothing to a folder or to a name that the user gave. Tags part two publishers that would share one."""
    ids = [
        price_id(replace(account.series, publisher=at_top(account.source.owner.origin)), account.month, account.amounts)
        for account in accounts
    ]
    owned = {(name, account.series.publisher) for name, account in zip(ids, accounts, strict=True)}
    publishers = Counter(name for name, _ in owned)
    return [
        replace(account, id=name + tags_of(account.source.owner) if publishers[name] > 1 else name)
        for name, account in zip(ids, accounts, strict=True)
    ]
