"""Fitting some lawful terms is not enough: a month or two that leave their series' terms unannounced are held."""

from collections.abc import Iterator
from typing import NamedTuple

from parsers.notation.dates import ordinal
from pipeline.messages import Messages
from pipeline.results.identifiers import code_of, identify
from pipeline.results.records import Check, Price

_MOST_ODD = 2
"""More months in a row than this are a change of terms."""
_LONGEST_GAP = 3


class _Spell(NamedTuple):
    prices: list[Price]
    fits: set[str]
    """The terms that give them all."""


def terms_left(prices: list[Price], say: Messages) -> Iterator[Check]:
    series: dict[str, list[Price]] = {}
    for price in prices:
        if price.fits and not price.row.superseded_by:
            series.setdefault(price.row.series, []).append(price)
    for members in series.values():
        for stretch in _stretches(sorted(members, key=lambda price: price.row.month)):
            for run, kept in _odd_runs(stretch):
                for price in (
                    price for price in run.prices if not price.names_terms and not min(kept).startswith(price.ended)
                ):
                    yield _finding(price, kept, say)


def _stretches(prices: list[Price]) -> Iterator[list[Price]]:
    """An announced change, or a long gap, begins a new one."""
    start = 0
    for index in range(1, len(prices)):
        gap = ordinal(prices[index].row.month) - ordinal(prices[index - 1].row.month)
        if gap > _LONGEST_GAP or (
            prices[index].names_terms and set(prices[index].fits).isdisjoint(prices[index - 1].fits)
        ):
            yield prices[start:index]
            start = index
    yield prices[start:]


def _odd_runs(prices: list[Price]) -> Iterator[tuple[_Spell, set[str]]]:
    """Each short run, with the terms of the longer run beside it or of the runs on both sides."""
    runs: list[_Spell] = []
    for price in prices:
        if runs and runs[-1].fits.intersection(price.fits):
            runs[-1].prices.append(price)
            runs[-1].fits.intersection_update(price.fits)
        else:
            runs.append(_Spell([price], set(price.fits)))
    for index, run in enumerate(runs):
        beside = [*runs[max(index - 1, 0) : index], *runs[index + 1 : index + 2]]
        for other in beside if len(run.prices) <= _MOST_ODD else ():
            months = sum(len(each.prices) for each in beside if each.fits & other.fits)
            own = sum(len(each.prices) for each in runs if each.fits & run.fits)
            if months > own and not other.fits & run.fits:
                yield run, other.fits
                break


def _finding(price: Price, kept: set[str], say: Messages) -> Check:
    row, check = price.row, price.check("warning", "terms_left")
    check.quantity, check.value = row.leading
    check.unit, check.cause = row.unit, "wrong_terms"
    ours, theirs = (min(fits).replace("capped", say("with_cap")).strip() for fits in (price.fits, kept))
    check.message = say("terms_left", ours=ours, theirs=theirs)
    check.id, check.group = identify(check, price.whose), code_of(price.publisher, check.check)
    price.holds.append(check.id)
    return check
