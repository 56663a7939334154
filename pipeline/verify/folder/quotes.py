"""The trade prices and averages that a folder's notices print where the reference has none in print."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from parsers.lexicon.facets import only
from parsers.lexicon.places import home_of
from parsers.quantities import Formula, Fuel
from pipeline.reference.model import Grade, National, Reference
from pipeline.reference.official.trade import revision_ranges
from pipeline.results.owners import is_signed
from pipeline.verify import formula, plausibility
from pipeline.verify.folder.extracts import Point, Track
from pipeline.verify.plausibility import Prices

_MOST_VALUES = 4


class Quote(NamedTuple):
    """One value of one figure, and who prints it."""

    value: Decimal
    issuers: int
    """Those who sign it, and not files: two copies of one misprint are no majority."""
    publisher: str
    """Whose it is, if only one's."""
    files: tuple[str, ...]
    """Two at most, so that each can name another."""
    has_utility: bool = False
    """A utility is among them. It is told only where values differ."""


def has_majority(quotes: list[Quote]) -> bool:
    """The first has more issuers than any other. No number of retailers outvotes a utility."""
    first, *others = quotes
    return all(first.issuers > other.issuers and (first.has_utility or not other.has_utility) for other in others)


Subject = Fuel | tuple[str, Formula, Decimal]
"""A trade price; or the average of an area and formula, under the terms with a base."""


class Quoted(NamedTuple):
    """What the folder says of one month."""

    quotes: dict[Subject, list[Quote]]
    """The best attested value first."""
    repeats: dict[Prices, str]
    """Trade prices that are printed for an earlier month too, and that month."""


@dataclass
class _Quoters:
    publishers: set[str] = field(default_factory=set)
    files: list[str] = field(default_factory=list)

    def add(self, publishers: set[str], files: list[str]) -> None:
        self.publishers |= publishers
        self.files = sorted({*self.files, *files})[:2]

    def quote(self, value: Decimal, is_disputed: bool) -> Quote:
        """Agreement is only ever a matter of one issuer or more, so a further one leaves the cached checks valid."""
        issuers, publisher = sum(map(is_signed, self.publishers)), only(self.publishers) or ""
        if not is_disputed:
            return Quote(value, min(issuers, 2), publisher, tuple(self.files))
        has_utility = any(is_signed(each) and home_of(each) for each in self.publishers)
        return Quote(value, issuers, publisher, tuple(self.files), has_utility)


class QuoteBook:
    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._prices: dict[str, dict[Prices, _Quoters]] = {}
        self._points: dict[tuple[Track, Point], _Quoters] = {}

    def _is_in_print(self, month: str) -> bool:
        known = self._reference.trade_prices.get(month)
        return bool(known and known.grade is not Grade.SOLVED)

    def add_prices(self, month: str, prices: Prices, publisher: str, file: str) -> None:
        if not self._is_in_print(month):
            self._prices.setdefault(month, {}).setdefault(prices, _Quoters()).add({publisher}, [file])

    def add_point(self, track: Track, point: Point, publisher: str, file: str) -> None:
        if point.average and not self._is_in_print(point.month):
            self._points.setdefault((track, point), _Quoters()).add({publisher}, [file])

    def months(self, official: dict[str, National]) -> dict[str, Quoted]:
        quoted = {month: Quoted({}, self._repeats(month)) for month in sorted(self._prices)}
        tally: dict[tuple[str, Subject], dict[Decimal, _Quoters]] = {}
        for month, subject, value, quoters in (*self._trade_prices(quoted, official), *self._averages()):
            tally.setdefault((month, subject), {}).setdefault(value, _Quoters()).add(quoters.publishers, quoters.files)
        for (month, subject), values in sorted(tally.items(), key=lambda entry: str(entry[0])):
            found = (quoters.quote(value, len(values) > 1) for value, quoters in values.items())
            ranked = sorted(found, key=lambda quote: (-quote.issuers, quote.files, quote.value))
            quoted.setdefault(month, Quoted({}, {})).quotes[subject] = ranked[:_MOST_VALUES]
        return quoted

    def _repeats(self, month: str) -> dict[Prices, str]:
        """Of two months with the same prices, the later is the stale one."""
        earlier: dict[tuple[Decimal | None, ...], str] = {}
        for other in (other for other in plausibility.months_near(month) if other < month):
            for prices in self._prices.get(other, ()):
                earlier.setdefault(prices, other)
        return {prices: earlier[prices] for prices in sorted(self._prices[month], key=str) if _is_in(prices, earlier)}

    def _trade_prices(
        self, quoted: dict[str, Quoted], official: dict[str, National]
    ) -> Iterator[tuple[str, Subject, Decimal, _Quoters]]:
        """Those that are neither stale nor implausible, nor far from the official files'."""
        for month, said in self._prices.items():
            known = self._reference.trade_prices.get(month)
            ranges = {fuel: plausibility.trade_price_range(self._reference, month, fuel) for fuel in Fuel}
            if month in official:
                ranges = {Fuel(fuel): ends for fuel, ends in revision_ranges(official[month].values).items()}
            for prices, quoters in said.items():
                if prices in quoted[month].repeats or plausibility.twin_in_reference(self._reference, month, prices):
                    continue
                for fuel, price in zip(Fuel, prices, strict=True):
                    low, high = known.ranges.get(fuel, ranges[fuel]) if known else ranges[fuel]
                    if price and low <= price <= high:
                        yield month, fuel, price, quoters

    def _averages(self) -> Iterator[tuple[str, Subject, Decimal, _Quoters]]:
        """An average is the area's if the price beside it follows from it by the area's terms."""
        for (track, point), quoters in self._points.items():
            assert point.average
            for terms in self._reference.by_area.get((track.area, track.formula), ()):
                prices = (
                    formula.price_of(min(point.average, cap), terms.base, unit)
                    for unit in terms.unit_prices.get(track.item, ())
                    for cap in (point.average, terms.cap or point.average)
                )
                if terms.holds_in(point.month) and point.price in prices:
                    weights = [terms.weights] if terms.weights else []
                    low, high = plausibility.average_range(self._reference, point.month, weights)
                    if low <= point.average <= high:
                        yield point.month, (track.area, track.formula, terms.base), point.average, quoters


def _is_in(prices: Prices, earlier: dict[Prices, str]) -> bool:
    return prices in earlier and plausibility.are_alike(prices, prices)
