"""Fitting some lawful terms is not enough: a month or two that leave their series' terms unannounced are held."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.notation.dates import ordinal
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Fit
from pipeline.pricing.holds import Asked, Stock, on_price

_MOST_ODD = 2
"""More months in a row than this are a change of terms."""
_LONGEST_GAP = 3

_Terms = tuple[str, bool]
"""Their label, and whether with the cap."""


class _Run(NamedTuple):
    accounts: list[Account]
    terms: set[_Terms]
    """Those that give them all."""


def terms_left(stock: Stock) -> Iterator[Asked]:
    for account, kept in _leaving([*stock.accounts, *stock.closed]):
        message = stock.say("terms_left", ours=_name(account.fit.terms, stock.say), theirs=_name(kept, stock.say))
        yield on_price(account, "terms_left", message, "wrong_terms")


def island_left(stock: Stock) -> Iterator[Asked]:
    """To fold the island part into the price, or not to, is kept as terms are."""
    labels = {True: "island_folded_once", False: "island_left_out_once"}
    accounts = [
        replace(account, fit=Fit(((labels[account.fit.folds_island], False),)))
        for account in (*stock.accounts, *stock.closed)
        if account.fit.folds_island is not None
    ]
    for account, _ in _leaving(accounts):
        yield on_price(account, "terms_left", stock.say(_name(account.fit.terms, stock.say)), "wrong_terms")


def _leaving(accounts: list[Account]) -> Iterator[tuple[Account, set[_Terms]]]:
    """Each account that leaves the terms of its series unannounced, with those terms."""
    fitted = (account for account in accounts if account.fit.terms and not account.superseded_by)
    for members in grouped(fitted, lambda account: account.series).values():
        for stretch in _stretches(sorted(members, key=lambda account: account.month)):
            for account, kept in _odd_months(_runs(stretch)):
                has_ended = min(kept)[0].startswith(account.fit.ended)
                if account.source.notice and not account.fit.is_announced and not has_ended:
                    yield account, kept


def _stretches(accounts: list[Account]) -> Iterator[list[Account]]:
    """An announced change, or a long gap, begins a new one."""
    start = 0
    for index in range(1, len(accounts)):
        before, now = accounts[index - 1], accounts[index]
        is_change = now.fit.is_announced and set(now.fit.terms).isdisjoint(before.fit.terms)
        if is_change or ordinal(now.month) - ordinal(before.month) > _LONGEST_GAP:
            yield accounts[start:index]
            start = index
    yield accounts[start:]


def _runs(accounts: list[Account]) -> list[_Run]:
    runs: list[_Run] = []
    for account in accounts:
        if runs and runs[-1].terms.intersection(account.fit.terms):
            runs[-1].accounts.append(account)
            runs[-1].terms.intersection_update(account.fit.terms)
        else:
            runs.append(_Run([account], set(account.fit.terms)))
    return runs


def _odd_months(runs: list[_Run]) -> Iterator[tuple[Account, set[_Terms]]]:
    """Those of each short run, with the terms of the longer run beside it or of the runs on both sides."""
    for index, run in enumerate(runs):
        if len(run.accounts) > _MOST_ODD:
            continue
        beside = [*runs[max(index - 1, 0) : index], *runs[index + 1 : index + 2]]
        for other in beside:
            if _months_on(other.terms, beside) > _months_on(run.terms, runs) and not other.terms & run.terms:
                yield from ((account, other.terms) for account in run.accounts)
                break


def _months_on(terms: set[_Terms], runs: list[_Run]) -> int:
    return sum(len(run.accounts) for run in runs if run.terms & terms)


def _name(terms: Iterable[_Terms], say: Messages) -> str:
    label, is_capped = min(terms)
    return f"{label} {say('with_cap')}" if is_capped else label
