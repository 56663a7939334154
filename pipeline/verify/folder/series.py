"""What an issuer's own months teach: its terms, and its area where it prints none."""

from collections import Counter
from collections.abc import Hashable, Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from parsers.quantities import MINIMUM_BLOCK, VOLTAGES, Formula, Fuel
from parsers.wording.facets import Area, Stage
from pipeline.reference.model import Reference, Terms
from pipeline.verify import formula
from pipeline.verify.folder import fitting
from pipeline.verify.folder.extracts import Line, Point
from pipeline.verify.folder.fitting import Fit, Known, Model, Month
from pipeline.verify.folder.quotes import Quoted

_EDGE = 2
"""How many odd months beside a run are still measured by its terms."""


class _View(NamedTuple):
    terms: Terms | None
    """Whose weights give the average; None for the printed one."""
    holds_relief: bool


class Learner:
    def __init__(self, reference: Reference, quoted: dict[str, Quoted]) -> None:
        self._reference, self._quoted = reference, quoted
        self._average = cache(self._find_average)
        self._explains = cache(self._reference_explains)

    def _find_average(self, terms: Terms, month: str) -> tuple[Decimal | None, int]:
        """The average by these weights, and by how many hundreds of yen it may be off."""
        known, quoted = self._reference.trade_prices.get(month), self._quoted.get(month)
        total, slack = Decimal(0), int(bool(terms.ranges.keys() & set(Fuel)))
        for fuel, weight in terms.weights.items():
            quotes = quoted.quotes.get(fuel, []) if quoted else []
            if len(quotes) == 1:
                total += weight * quotes[0].value
            elif known:
                total += weight * known.values[fuel]
                slack = max(slack, (3 if terms.formula is Formula.ISLAND else 1) * (fuel in known.ranges))
            elif weight:
                return None, 0
        return formula.rounded(total, formula.HUNDRED_YEN) if terms.weights else None, slack

    def _bare(self, line: Line, point: Point, holds_relief: bool) -> Decimal | None:
        """The price without relief and the island adjustment."""
        price = point.price
        if point.may_hold_island:
            islands = self._reference.by_area.get((line.area, Formula.ISLAND), ())
            for terms in [t for t in islands if t.holds_in(point.month) and line.item in t.unit_prices][-1:]:
                if not (average := self._average(terms, point.month)[0]):
                    return None
                price -= formula.price_of(average, terms.base, terms.unit_prices[line.item][0])
        if point.stage is Stage.BEFORE or not (point.stage is Stage.AFTER or holds_relief) or line.item == "extra_high":
            return price
        relief = self._reference.relief_in(point.month, line.area)
        if not relief or not any(relief.values.values()):
            return price if relief else None
        kwh = self._reference.blocks.get(line.area, 0) if line.item == MINIMUM_BLOCK else 1
        return price + kwh * relief.values["high" if line.item == "high" else "low"] if line.tax == "included" else None

    def _serving(self, line: Line) -> list[tuple[Terms, Decimal]]:
        return [
            (terms, unit)
            for terms in self._reference.by_area.get((line.area, line.formula), ())
            for item in ((line.item,) if line.item else VOLTAGES)
            for unit in terms.unit_prices.get(item, ())
            if terms.tax == line.tax
        ]

    def _reference_explains(self, line: Line, point: Point) -> bool | None:
        """None where the terms in force cannot be worked out, or miss by no more than their uncertainty."""
        verdicts: list[bool | None] = []
        prices = {self._bare(line, point, holds_relief) for holds_relief in (False, True)} - {None}
        for terms, unit in self._serving(line):
            worked, slack = self._average(terms, point.month) if terms.holds_in(point.month) else (None, 0)
            if terms.holds_in(point.month) and prices and (average := point.average or worked):
                is_theirs = not worked or point.has_weights or abs(average - worked) <= 100 * slack
                near = [average + 100 * by for by in range(-slack, slack + 1) if not point.average]
                exact, roughly = (
                    {formula.price_of(min(a, cap or a), terms.base, unit) for a in each for cap in (None, terms.cap)}
                    for each in ([average], near)
                )
                verdicts.append(is_theirs and (bool(prices & exact) or (None if prices & roughly else False)))
        return True if True in verdicts else False if verdicts and None not in verdicts else None

    def areas_fitting(self, lines: dict[Line, list[Point]]) -> dict[str, int]:
        """Each area whose terms give most of the prices that name none, with how many they give."""
        points = [
            (line, point)
            for line, points in lines.items()
            for point in points
            if not line.area and line.formula is Formula.FUEL and point.price
        ]
        fitted = {}
        for area in Area if points else ():
            verdicts = {
                (point.month, point.price, self._explains(Line(line.formula, area, line.item, "", line.tax), point))
                for line, point in points
            }
            counts = Counter(verdict for _, _, verdict in verdicts)
            if counts[True] > counts[False]:
                fitted[str(area)] = counts[True]
        return fitted

    def terms_of(self, line: Line, said: list[Point]) -> Iterator[Terms]:
        """The issuer's own terms for each run of months that the reference does not explain."""
        prices = Counter(month for month, _ in {(point.month, point.price) for point in said})
        fullest = sorted(said, key=lambda point: (point.month, bool(point.average), str(point)))
        # A price with all its terms beside it needs none; a month with two prices is a quote for neither.
        points = [*{p.month: p for p in fullest if prices[p.month] == 1 and not (p.base and p.unit)}.values()]
        if len(points) < fitting.SPARE_MONTHS:
            return
        by_reference = [self._explains(line, point) for point in points]
        if sum(not fits for fits in by_reference) < 2:
            return
        views = self._views(line, points)
        runs = fitting.runs(views, by_reference, self._known(line, points))
        taken = {index for run in runs for index in range(run.hits[0], run.hits[-1] + 1)}
        for run in runs:
            if run.model and not all(by_reference[index] for index in run.hits):
                first, last = run.hits[0], run.hits[-1]
                odd = {index for index, fits in enumerate(by_reference) if not fits} - taken
                while last + 1 in odd and last < run.hits[-1] + _EDGE:
                    last += 1
                while first - 1 in odd and first > run.hits[0] - _EDGE:
                    first -= 1
                taken |= {*range(first, last + 1)}
                yield self._as_terms(line, run, run.model, points, points[first].month, points[last].month)

    def _weighted(self, line: Line) -> list[Terms]:
        """One set of terms for each set of weights that the area has had."""
        known = self._reference.by_area.get((line.area, line.formula), ())
        return [*{tuple(terms.weights.values()): terms for terms in known if terms.weights}.values()]

    def _views(self, line: Line, points: list[Point]) -> dict[Hashable, list[Month]]:
        def month(point: Point, view: _View) -> Month:
            average, slack = self._average(view.terms, point.month) if view.terms else (None, 0)
            average, slack = (point.average, 0) if point.average else (average, slack)
            price = self._bare(line, point, view.holds_relief)
            return (
                Month(0, None) if price is None or not average else Month(int(price * 100), int(average / 100), slack)
            )

        sources: list[Terms | None] = [] if all(point.average for point in points) else [*self._weighted(line)]
        views = [_View(terms, holds_relief) for holds_relief in (False, True) for terms in sources or [None]]
        distinct = {tuple(month(point, view) for point in points): view for view in reversed(views)}
        return {view: list(months) for months, view in reversed(distinct.items())}

    def _known(self, line: Line, points: list[Point]) -> Known:
        """Small island prices fit nearly any terms, so theirs are only recognised, never solved."""
        every = self._reference.by_area.get((line.area, line.formula), ())
        bases = {int(point.base / 100) for point in points if point.base} or {int(terms.base / 100) for terms in every}
        pairs = {(int(terms.base / 100), int(unit * 1000)) for terms, unit in self._serving(line)}
        pairs |= {(base, int(point.unit * 1000)) for point in points if point.unit for base in bases}
        caps = {int(terms.base / 100): int(terms.cap / 100) for terms in every if terms.cap}
        return Known(pairs, bases, caps, may_solve=line.formula is Formula.FUEL)

    def _as_terms(self, line: Line, run: Fit, model: Model, points: list[Point], first: str, last: str) -> Terms:
        assert isinstance(model.view, _View)
        hits = [points[index] for index in run.hits]

        def gives_the_printed(terms: Terms) -> bool:
            pairs = [(p.average, *self._average(terms, p.month)) for p in hits]
            near = [abs(ours - theirs) <= 100 * slack for ours, theirs, slack in pairs if ours and theirs]
            return bool(near) and 4 * sum(near) >= 3 * len(near)

        source = model.view.terms or next(filter(gives_the_printed, self._weighted(line)), None)
        items = (line.item,) if line.item else VOLTAGES
        return Terms(
            line.formula,
            first,
            last,
            Decimal(model.base * 100),
            source.weights if source else {},
            dict.fromkeys(items, (Decimal(model.unit).scaleb(-3),)),
            area=line.area,
            contract=line.contract,
            tax=line.tax,
            cap=Decimal(model.cap * 100) if model.cap else None,
            solved=("base", "cap", "weights", *items),
            ranges={name: ends for name, ends in source.ranges.items() if name in tuple(Fuel)} if source else {},
            derived_from=tuple(point.month for point in hits),
        )
