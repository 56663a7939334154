"""One copy of what accounts have in common. Each comes from its worker with copies of its own, which fill memory."""

from typing import Any, TypeVar

from msgspec.structs import replace

from pipeline.billing.account import Account, Derived, Summary

Value = TypeVar("Value")


class Sharing:
    def __init__(self) -> None:
        self._known: dict[Any, Any] = {}

    def _one(self, value: Value) -> Value:
        """Not for decimals, which may be equal and still be written differently."""
        first: Value = self._known.setdefault(value, value)
        return first

    def summary(self, summary: Summary) -> Summary:
        summary.owner = self._one(summary.owner)
        summary.accounts = [self._account(account, summary) for account in summary.accounts]
        return summary

    def _account(self, account: Account, summary: Summary) -> Account:
        one, relief = self._one, account.relief
        return replace(
            account,
            series=one(account.series),
            month=one(account.month),
            unit=one(account.unit),
            tax=one(account.tax),
            terms=one(account.terms),
            sources=(replace(account.source, owner=summary.owner, file=summary.file, amounts=account.amounts),),
            checked=replace(account.checked, basis=one(account.checked.basis)),
            relief=replace(relief, basis=one(relief.basis)) if isinstance(relief, Derived) else relief,
            fit=one(account.fit),
        )
