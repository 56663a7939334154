"""Finding the runs of months that one base and one base unit price explain.

Everything here is an integer: averages and bases in hundreds of yen, base unit prices in thousandths, prices in sen.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from pipeline.verify.formula import price_of

SPARE_MONTHS = 4
"""A fit needs this many more months than it has unknowns."""
_COST = 2
"""An unknown must explain more than this many further months, or it may only be absorbing a misprint."""
_MOST_IN_A_ROW = 2
"""More odd months in a row than this are a change of terms."""
_TRIED = 4


class PricedMonth(NamedTuple):
    price: int
    average: int | None
    slack: int = 0
    """How far the average may be off, where it rests on solved values."""


class Model(NamedTuple):
    view: Hashable
    """Which reading of the months it is for: where the average comes from, and whether prices hold relief."""
    base: int
    unit: int
    cap: int | None
    unknowns: int


class Trial(NamedTuple):
    model: Model | None
    """None: the reference explains it."""
    hits: tuple[int, ...]

    @property
    def score(self) -> int:
        return len(self.hits) - (_COST * self.model.unknowns if self.model else -1)


class Known(NamedTuple):
    """What need not be solved for."""

    pairs: set[tuple[int, int]]
    """Bases with their base unit prices."""
    bases: set[int]
    caps: dict[int, int]
    may_solve: bool


def price_at(average: int, model: Model) -> int:
    return _price(min(average, model.cap or average) - model.base, model.unit)


@lru_cache(maxsize=1 << 16)
def _price(gap: int, unit: int) -> int:
    return int(100 * price_of(Decimal(100 * gap), Decimal(0), Decimal(unit).scaleb(-3)))


def runs(views: dict[Hashable, list[PricedMonth]], by_reference: Sequence[bool | None], known: Known) -> list[Trial]:
    """The best run, then the best on either side of it, and so on. `by_reference` is None where it cannot tell."""
    marks: list[tuple[Model | None, Sequence[bool | None]]] = [(None, by_reference)]
    for unknowns in range(3 if known.may_solve else 1):
        for view, months in views.items():
            tried = ((model, [_fits(m, model) for m in months]) for model in _models(view, months, known, unknowns))
            marks += [(model, fits) for model, fits in tried if fits.count(True) >= unknowns + SPARE_MONTHS]
        if any(model and all(fits) for model, fits in marks):
            break  # a further unknown has nothing left to explain

    def within(start: int, end: int) -> Iterator[Trial]:
        found = (Trial(model, hits) for model, fits in marks for hits in _stretches(fits, start, end))
        best = max((run for run in found if _is_proof(run, views)), key=_merit, default=None)
        if best:
            yield from (*within(start, best.hits[0]), best, *within(best.hits[-1] + 1, end))

    return list(within(0, len(by_reference)))


def _merit(run: Trial) -> tuple[int, int]:
    return run.score, -run.model.unknowns if run.model else 1


def _fits(month: PricedMonth, model: Model) -> bool | None:
    if month.average is None:
        return None
    if price_at(month.average, model) == month.price:
        return True
    if not month.slack:
        return False
    low, high = (price_at(month.average + by, model) for by in (-month.slack, month.slack))
    return None if low <= month.price <= high else False


def _stretches(fits: Sequence[bool | None], start: int, end: int) -> Iterator[tuple[int, ...]]:
    hits: list[int] = []
    misses = 0
    for index in range(start, end):
        if fits[index]:
            hits.append(index)
            misses = 0
        elif fits[index] is False and (misses := misses + 1) > _MOST_IN_A_ROW and hits:
            yield tuple(hits)
            hits = []
    if hits:
        yield tuple(hits)


def _is_proof(run: Trial, views: dict[Hashable, list[PricedMonth]]) -> bool:
    if not run.model:
        return len(run.hits) >= SPARE_MONTHS
    if len(run.hits) < run.model.unknowns + SPARE_MONTHS:
        return False
    months = views[run.model.view]
    odd = sum(_fits(month, run.model) is False for month in months[run.hits[0] : run.hits[-1]])
    # Months at one price, as under a cap, bear one another out only once.
    return 3 * odd <= len(run.hits) and len({months[index].price for index in run.hits}) > run.model.unknowns


def _pairs(points: list[tuple[int, int]], known: Known, unknowns: int) -> Iterator[tuple[int, int]]:
    """Each base and base unit price to try: both known, or with the second solved, or with both solved."""
    if unknowns == 0:
        yield from sorted(known.pairs)
    elif unknowns == 1:
        for base in sorted(known.bases):
            votes = Counter([unit for average, price in points for unit in _factors(price, average - base, 50)])
            yield from ((base, unit) for unit, count in votes.most_common(_TRIED) if count > 2)
    else:
        for unit in _slopes(points):
            votes = Counter([average - gap for average, price in points for gap in _factors(price, unit, 50)])
            yield from ((base, unit) for base, count in votes.most_common(2) if count > SPARE_MONTHS)


def _models(view: Hashable, months: list[PricedMonth], known: Known, unknowns: int) -> Iterator[Model]:
    points = [(month.average, month.price) for month in months if month.average is not None]
    for base, unit in _pairs(points, known, unknowns):
        cap = known.caps.get(base, (3 * base + 1) // 2)
        for each in (None, cap) if any(average > cap for average, _ in points) else (None,):
            if base > 0 and unit > 0:
                yield Model(view, base, unit, each, unknowns)


def _factors(price: int, other: int, slack: int) -> range:
    """The numbers that, times `other`, come within `slack` hundredths of `price`; none if they are too many to tell."""
    if abs(other) < 5:
        return range(0)
    price, other = (price, other) if other > 0 else (-price, -other)
    return range(-((slack - 100 * price) // other), (100 * price + slack) // other + 1)


def _slopes(points: list[tuple[int, int]]) -> list[int]:
    """The base unit prices that would carry several nearby months from one to another."""
    pairs = {pair for start in range(len(points)) for pair in combinations(points[start : start + 6], 2)}
    votes = Counter(unit for (a, p), (b, q) in sorted(pairs) for unit in _factors(q - p, b - a, 100))
    return [unit for unit, count in votes.most_common(10 * _TRIED) if count > 3 and unit > 0]
