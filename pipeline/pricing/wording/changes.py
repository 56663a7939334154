"""The changes from month to month that an issuer's own prices show."""

from decimal import Decimal
from functools import cached_property

from parsers.grouping import grouped
from parsers.model import Sentence
from parsers.notation.dates import ordinal
from pipeline.pricing.account import Account, Column, Known, Summary
from pipeline.pricing.wording.dates import months_named

_USUAL = (1, 12)
"""A comparison may be with the month before or the year before, and not name it."""


class Changes:
    def __init__(self, summaries: list[Summary]) -> None:
        self._summaries = summaries

    @cached_property
    def _accounts(self) -> dict[tuple[object, int], list[Account]]:
        accounts = (account for summary in self._summaries for account in summary.accounts)
        return grouped(accounts, lambda account: (account.series, ordinal(account.month)))

    def bear_out(self, sentence: Sentence, summary: Summary, month: int) -> bool:
        """Whether each amount of a comparison is a change in one of its notice's prices."""
        if not sentence.changes:
            return True
        named = set(months_named(sentence, month, 0))
        found: set[Decimal] = set()
        for account in summary.accounts:
            own = ordinal(account.month)
            if own == month or own in named:
                others = named.union(own - back for back in _USUAL) - {own}
                earlier = (each for other in others for each in self._accounts.get((account.series, other), ()))
                found.update(change for each in earlier for change in _changes(each, account))
        printed = {f"{change:+.4f}" for change in found} | {f"{abs(change):.4f}" for change in found}
        return printed.issuperset(sentence.changes)


def _changes(before: Account, now: Account) -> set[Decimal]:
    """Of each part, and of the price with its relief and without."""
    parts = {value - before.amounts[column] for column, value in now.amounts.items() if column in before.amounts}
    if not (before.has_fuel and now.has_fuel):
        return parts
    printed = now.amounts[now.billed_column] - before.amounts[before.billed_column]
    return parts | {printed, printed + _relief(now) - _relief(before)}


def _relief(account: Account) -> Decimal:
    """What is still to be deducted from its printed price."""
    is_in_it = account.billed_column in (Column.FUEL_AFTER_RELIEF, Column.TOTAL)
    return account.relief.value if isinstance(account.relief, Known) and not is_in_it else Decimal(0)
