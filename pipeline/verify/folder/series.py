"""What an issuer's own months teach: its terms, and its area where it prints none."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from decimal import ROUND_UP, Decimal
from functools import cache, partial

from msgspec import Struct
from msgspec.structs import replace

from parsers.lexicon.facets import Area, Stage
from parsers.notation.dates import shift
from parsers.quantities import MINIMUM_BLOCK, VOLTAGES, Formula, Fuel
from pipeline.reference.derived import tax_factor
from pipeline.reference.model import Reference, Terms
from pipeline.verify import formula
from pipeline.verify.folder import fitting
from pipeline.verify.folder.averaging import average_by
from pipeline.verify.folder.extracts import Point, Track
from pipeline.verify.folder.fitting import Known, Model, PricedMonth, Trial
from pipeline.verify.folder.quotes import Quoted

_ROUNDING = Decimal("0.001")
_EDGE = 2
"""How many odd months beside a run are still measured by its terms."""


_Island = tuple[Terms, Decimal | None] | None
"""Island terms with the cap that is taken, if the price holds an island part."""


class _View(Struct, frozen=True):
    terms: Terms | None
    """Whose weights give the average; None for the printed one."""
    holds_relief: bool
    island: _Island


class Learner:
    def __init__(self, reference: Reference, quoted: dict[str, Quoted]) -> None:
        self._reference = reference
        self._average = cache(partial(average_by, reference, quoted))
        self._explains = cache(self._reference_explains)
        self._serving = cache(self._find_serving)
        self._islands = cache(self._find_islands)

    def relief(self, track: Track, month: str) -> Decimal | None:
        """The state's for a month, as a positive amount. None if it is unknown."""
        relief = self._reference.relief_in(month, track.area)
        if track.item == "extra_high" or (relief and not any(relief.values.values())):
            return Decimal(0)
        if not relief:
            return None
        amount = relief.values["high" if track.item == "high" else "low"]
        if track.tax == "excluded":
            amount = formula.rounded(amount / tax_factor(month), formula.SEN, ROUND_UP)
        return amount * self._reference.blocks.get(track.area, 0) if track.item == MINIMUM_BLOCK else amount

    def _find_islands(self, track: Track) -> list[_Island]:
        """No island part, or one on any terms that the area has had."""
        known = self._reference.by_area.get((track.area, Formula.ISLAND), ()) if track.formula is Formula.FUEL else ()
        return [None, *((t, cap) for t in known for cap in dict.fromkeys((None, t.cap)) if track.item in t.unit_prices)]

    def _without_island(self, track: Track, point: Point, island: _Island) -> Decimal | None:
        if not island or not point.may_hold_island or island[0].first > point.month:
            return point.price
        terms, cap = island
        average, units = self._average(terms, point.month)[0], terms.units(track.item, track.tax, point.month)
        if not average or not units:
            return None
        return point.price - formula.price_of(min(average, cap or average), terms.base, units[0])

    def _bare(self, track: Track, point: Point, view: _View, ahead: int) -> Decimal | None:
        """The price without relief and the island adjustment. The relief is that of `ahead` months later."""
        price = self._without_island(track, point, view.island)
        if price is None or point.stage is Stage.BEFORE or not (point.stage is Stage.AFTER or view.holds_relief):
            return price
        relief = self.relief(track, shift(point.month, ahead))
        return None if relief is None else price + relief

    def _find_serving(self, track: Track) -> list[tuple[Terms, Decimal]]:
        return [
            (terms, unit)
            for terms in self._reference.by_area.get((track.area, track.formula), ())
            for item in ((track.item,) if track.item else VOLTAGES)
            for unit in terms.units(item, track.tax, terms.last)
        ]

    def _reference_explains(self, track: Track, point: Point, ahead: int = 0) -> bool | None:
        """None where the terms in force cannot be worked out, or miss by no more than their uncertainty."""
        in_force = [(terms, unit) for terms, unit in self._serving(track) if terms.holds_in(point.month)]
        if not in_force:
            return None
        views = (_View(None, holds, island) for holds in (False, True) for island in self._islands(track))
        prices = {self._bare(track, point, view, ahead) for view in views} - {None}
        verdicts = [self._gives(terms, unit, point, prices) for terms, unit in in_force if prices]
        if True in verdicts:
            return True
        return False if verdicts and None not in verdicts else None

    def _gives(self, terms: Terms, unit: Decimal, point: Point, prices: set[Decimal | None]) -> bool | None:
        worked, slack = self._average(terms, point.month)
        average = point.average or worked
        if not average:
            return None
        if worked and not point.has_weights and abs(average - worked) > 100 * slack:
            return False

        def is_given_by(each: Decimal) -> bool:
            if formula.price_of(each, terms.base, unit) in prices:
                return True
            return bool(terms.cap and each > terms.cap and formula.price_of(terms.cap, terms.base, unit) in prices)

        if is_given_by(average):
            return True
        is_near = not point.average and any(is_given_by(average + 100 * by) for by in range(-slack, slack + 1))
        return None if is_near else False

    def holds_relief_of(self, track: Track, point: Point, ahead: int) -> bool:
        """Whether it has the relief of `ahead` months later: printed, or in a price that any known terms give."""
        relief = self.relief(track, shift(point.month, ahead))
        if point.relief is not None:
            return -point.relief == relief
        if point.stage is Stage.BEFORE or not (relief or point.stage is Stage.AFTER):
            return False
        prices = {self._bare(track, point, _View(None, True, island), ahead) for island in self._islands(track)}
        return any(self._gives(terms, unit, point, prices) for terms, unit in self._serving(track))

    def is_in_proportion(self, area: str, block_unit: Decimal, metered_units: Iterable[Decimal]) -> bool:
        """A minimum block's base unit price is its kWh times the metered one, but for rounding."""
        kwh = self._reference.blocks.get(area)
        return not kwh or any(abs(block_unit - kwh * unit) <= kwh * _ROUNDING for unit in metered_units)

    def metered_units(self, track: Track, month: str) -> list[Decimal]:
        """The reference's base unit prices for the kWh above a block."""
        return [unit for terms, unit in self._serving(replace(track, item="low")) if terms.holds_in(month)]

    def areas_fitting(self, lines: dict[Track, list[Point]]) -> dict[str, int]:
        """Each area whose terms give most of the prices that name none, with how many they give."""
        points = [
            (track, point)
            for track, points in lines.items()
            for point in points
            if not track.area and track.formula is Formula.FUEL and point.price
        ]
        fitted = {}
        for area in Area if points else ():
            verdicts = {
                (point.month, point.price, self._explains(Track(track.formula, area, track.item, "", track.tax), point))
                for track, point in points
            }
            counts = Counter(verdict for _, _, verdict in verdicts)
            if counts[True] > counts[False]:
                fitted[str(area)] = counts[True]
        return fitted

    def terms_of(self, track: Track, said: list[Point], ahead: int) -> Iterator[Terms]:
        """The issuer's own terms for each run of months that the reference does not explain."""
        points = _one_a_month(said)
        if len(points) < fitting.SPARE_MONTHS:
            return
        by_reference = [self._explains(track, point, ahead) for point in points]
        if sum(not fits for fits in by_reference) < 2:
            return
        views = self._views(track, points, ahead)
        runs = fitting.runs(views, by_reference, self._known(track, points))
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
                yield self._as_terms(track, run, run.model, points, points[first].month, points[last].month)

    def _weighted(self, track: Track) -> list[Terms]:
        """One set of terms for each set of weights that the area has had."""
        known = self._reference.by_area.get((track.area, track.formula), ())
        return [*{tuple(terms.weights.values()): terms for terms in known if terms.weights}.values()]

    def _views(self, track: Track, points: list[Point], ahead: int) -> dict[Hashable, list[PricedMonth]]:
        def month(point: Point, view: _View) -> PricedMonth:
            average, slack = self._average(view.terms, point.month) if view.terms else (None, 0)
            average, slack = (point.average, 0) if point.average else (average, slack)
            price = self._bare(track, point, view, ahead)
            return (
                PricedMonth(0, None)
                if price is None or not average
                else PricedMonth(int(price * 100), int(average / 100), slack)
            )

        sources: list[Terms | None] = [] if all(point.average for point in points) else [*self._weighted(track)]
        islands = self._islands(track) if any(point.may_hold_island for point in points) else [None]
        if any(point.is_total for point in points):  # a total is likelier to hold the part than not
            islands = islands[::-1]
        views = [_View(t, holds, island) for island in islands for holds in (False, True) for t in sources or [None]]
        distinct = {tuple(month(point, view) for point in points): view for view in reversed(views)}
        return {view: list(months) for months, view in reversed(distinct.items())}

    def _known(self, track: Track, points: list[Point]) -> Known:
        """Small island prices fit nearly any terms, so theirs are only recognised, never solved."""
        every = self._reference.by_area.get((track.area, track.formula), ())
        bases = {int(point.base / 100) for point in points if point.base} or {int(terms.base / 100) for terms in every}
        pairs = {(int(terms.base / 100), int(unit * 1000)) for terms, unit in self._serving(track)}
        pairs |= {(base, int(point.unit * 1000)) for point in points if point.unit for base in bases}
        caps = {int(terms.base / 100): int(terms.cap / 100) for terms in every if terms.cap}
        return Known(pairs, bases, caps, may_solve=track.formula is Formula.FUEL)

    def _as_terms(self, track: Track, run: Trial, model: Model, points: list[Point], first: str, last: str) -> Terms:
        assert isinstance(model.view, _View)
        hits = [points[index] for index in run.hits]

        def gives_the_printed(terms: Terms) -> bool:
            pairs = [(p.average, *self._average(terms, p.month)) for p in hits]
            near = [abs(ours - theirs) <= 100 * slack for ours, theirs, slack in pairs if ours and theirs]
            return bool(near) and 4 * sum(near) >= 3 * len(near)

        source = model.view.terms or next(filter(gives_the_printed, self._weighted(track)), None)
        items = (track.item,) if track.item else VOLTAGES
        return Terms(
            track.formula,
            first,
            last,
            Decimal(model.base * 100),
            source.weights if source else {},
            dict.fromkeys(items, (Decimal(model.unit).scaleb(-3),)),
            area=track.area,
            contract=track.contract,
            tax=track.tax,
            cap=Decimal(model.cap * 100) if model.cap else None,
            solved=("base", "cap", "weights", *items),
            ranges={name: ends for name, ends in source.ranges.items() if name in tuple(Fuel)} if source else {},
            derived_from=tuple(point.month for point in hits),
        )


def _one_a_month(said: list[Point]) -> list[Point]:
    """A price with all its terms beside it needs none, and a month with two prices is a quote for neither."""
    prices = Counter(month for month, _ in {(point.month, point.price) for point in said})
    fullest = sorted(said, key=lambda point: (point.month, bool(point.average), str(point)))
    return [*{p.month: p for p in fullest if prices[p.month] == 1 and not (p.base and p.unit)}.values()]
