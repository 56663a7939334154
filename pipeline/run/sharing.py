"""One copy of what accounts have in common. Each comes from its worker with copies of its own, which fill memory."""

from typing import Any, TypeVar

from msgspec.structs import replace

from pipeline.pricing.account import Account, Summary
from pipeline.run.cache import encode

Value = TypeVar("Value")


class Sharing:
    def __init__(self) -> None:
        self._known: dict[Any, Any] = {}

    def _one(self, value: Value) -> Value:
        first: Value = self._known.setdefault(value, value)
        return first

    def _one_as_written(self, value: Value) -> Value:
        """For what holds decimals, which may be equal and still be written differently."""
        first: Value = self._known.setdefault((type(value), encode(value)), value)
        return first

    def summary(self, summary: Summary) -> Summary:
        summary.owner = self._one(summary.owner)
        summary.accounts = [self._account(account, summary) for account in summary.accounts]
        for sentence in (said.sentence for said in summary.wording):
            sentence.text = self._one(sentence.text)
            sentence.key = self._one(sentence.key)
            sentence.former_key = self._one(sentence.former_key)
            sentence.picture = self._one(sentence.picture)
            sentence.spot = self._one(sentence.spot)
        return summary

    def _account(self, account: Account, summary: Summary) -> Account:
        one, checked = self._one, account.checked
        amounts = self._one_as_written(account.amounts)
        spot = one(account.source.spot)
        return replace(
            account,
            series=one(account.series),
            month=one(account.month),
            unit=one(account.unit),
            tax=one(account.tax),
            terms=one(account.terms),
            amounts=amounts,
            sources=(replace(account.source, owner=summary.owner, file=summary.file, spot=spot, amounts=amounts),),
            checked=one(replace(checked, basis=one(checked.basis))),
            relief=self._one_as_written(account.relief),
            island=self._one_as_written(account.island),
            market=self._one_as_written(account.market),
            fit=one(account.fit),
        )
