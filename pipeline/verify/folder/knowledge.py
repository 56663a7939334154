"""What a folder's notices tell about one another, gathered before any of them is verified."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon.facets import only
from parsers.lexicon.places import issuer_key
from parsers.notation.dates import shift
from parsers.quantities import METERED, MINIMUM_BLOCK, Kind
from pipeline.reference.model import Official, Reference, Terms
from pipeline.reference.official.files import OfficialFiles
from pipeline.results.owners import publisher_of
from pipeline.verify import plausibility
from pipeline.verify.folder.calendars import Customers, calendars_of, customers_of
from pipeline.verify.folder.extracts import Extract, Point, Term, Track
from pipeline.verify.folder.fitting import SPARE_MONTHS
from pipeline.verify.folder.quotes import QuoteBook, Quoted
from pipeline.verify.folder.series import Learner


class Learnt(NamedTuple):
    """What one publisher's months show."""

    area: str = ""
    """The area that its prices fit, where it prints none."""
    terms: tuple[tuple[Track, Terms], ...] = ()
    habits: tuple[Term, ...] = ()
    """The terms that it prints month after month."""
    areas: tuple[str, ...] = ()
    """The areas that it may be in, by its prices."""
    calendars: tuple[tuple[Customers, int], ...] = ()
    """By how many months its relief is ahead of the state's."""


Unsigned = dict[str, tuple[str, str]]
"""For each origin in one file that is no issuer's name, its publisher and the digest of that one's earliest file."""


class Folder(NamedTuple):
    months: dict[str, Quoted] = {}  # noqa: RUF012 - never changed
    publishers: dict[str, Learnt] = {}  # noqa: RUF012
    official: Official = Official()
    unsigned: Unsigned = {}  # noqa: RUF012


@lru_cache(maxsize=1024)
def _around(months: tuple[str, ...]) -> list[str]:
    return sorted({shift(month, by) for month in months for by in range(-2, 3)})


@dataclass
class Publisher:
    issuer: str
    file: str
    lines: dict[Track, list[Point]] = field(default_factory=dict)
    terms: dict[Term, set[str]] = field(default_factory=dict)


Recall = Callable[[str, object, Callable[[], Learnt]], Learnt]
"""Takes a publisher, all that its facts depend on besides the reference, and the way to learn them."""


class Survey:
    def __init__(self, reference: Reference) -> None:
        self.reference, self.quote_book = reference, QuoteBook(reference)
        self.official = OfficialFiles(reference)
        self.publishers: dict[str, Publisher] = {}

    def add(self, file: str, extracts: Iterable[Extract], unsigned: Unsigned) -> tuple[str, ...]:
        """Returns the file's publishers."""
        publishers: list[str] = []
        for said in extracts:
            publisher = issuer_key(said.issuer) or unsigned[publisher_of("", said.title, file)][0]
            publishers.append(publisher)
            known = self.publishers.setdefault(publisher, Publisher(said.issuer, file))
            known.issuer, known.file = min(known.issuer, said.issuer, key=len), min(known.file, file)
            for month, prices in said.trade_prices.items():
                self.quote_book.add_prices(month, prices, publisher, file)
            for track, point in said.points:
                self.quote_book.add_point(track, point, publisher, file)
                known.lines.setdefault(track, []).append(point)
            for term in said.terms:
                known.terms.setdefault(term, set()).add(said.month)
        return tuple(dict.fromkeys(publishers))

    def folder(self) -> Folder:
        facts = FolderFacts(self)
        learnt = {name: found for name in sorted(self.publishers) if any(found := facts.of(name))}
        return Folder(facts.months, learnt)


class FolderFacts:
    """What a finished survey teaches. A publisher is learnt when it is first asked for, so checks can begin at once."""

    def __init__(self, survey: Survey, recall: Recall = lambda publisher, inputs, learn: learn()) -> None:
        self._official, self._publishers, self._recall = survey.official, survey.publishers, recall
        self._reference = survey.reference.with_official(self._official.for_months())
        self.months = survey.quote_book.months(self._official.trade_prices)
        self._learner = Learner(self._reference, self.months)
        self.of = cache(self._of)

    def part(self, months: tuple[str, ...], publishers: tuple[str, ...], unsigned: Unsigned) -> Folder:
        """What the checks of one file can draw on: its months and those around them, and its own publishers."""
        near = _around(months)
        return Folder(
            {month: self.months[month] for month in near if month in self.months},
            {
                publisher: learnt._replace(terms=tuple(e for e in learnt.terms if any(map(e[1].holds_in, near))))
                for publisher in publishers
                if publisher in self._publishers and any(learnt := self.of(publisher))
            },
            self._official.for_months(months),
            unsigned,
        )

    def _of(self, publisher: str) -> Learnt:
        known = self._publishers[publisher]
        priced = sorted({point.month for points in known.lines.values() for point in points})
        habits = [term for term, printed_in in known.terms.items() if len(printed_in) >= SPARE_MONTHS]
        learn = partial(self._learnt, known, habits)
        inputs = (
            list(known.lines.items()),
            habits,
            [(self.months.get(m), self._reference.trade_prices.get(m)) for m in priced],
        )
        return self._recall(publisher, inputs, learn) if len(priced) >= SPARE_MONTHS else learn()

    def _learnt(self, known: Publisher, habits: list[Term]) -> Learnt:
        lines = {track: list(set(points)) for track, points in sorted(known.lines.items())}
        fitted = self._learner.areas_fitting(lines)
        area = only(area for area, count in fitted.items() if count > 1) or ""
        placed = {track: replace(track, area=track.area or area) for track in lines}
        calendars = calendars_of({placed[track]: points for track, points in lines.items()}, self._learner)
        learnt = [
            (track, terms)
            for track, points in lines.items()
            for terms in self._learner.terms_of(placed[track], points, calendars.get(customers_of(track), 0))
        ]
        sound = tuple(each for each in learnt if self._is_sound(placed[each[0]], each[1], [t for _, t in learnt]))
        kept = (term for term in habits if self._is_plausible(term) and self._is_sound_habit(term, habits, known))
        return Learnt(area, sound, tuple(sorted(kept, key=str)), tuple(fitted), tuple(calendars.items()))

    def _is_sound(self, track: Track, terms: Terms, learnt: list[Terms]) -> bool:
        """A minimum block that is out of proportion to the kWh price is a slip, however many months repeat it."""
        if track.item != MINIMUM_BLOCK:
            return True
        month = terms.derived_from[0]
        beside = (
            t for t in learnt if (t.area, t.tax, t.base) == (terms.area, terms.tax, terms.base) and t.last >= month
        )
        metered = [unit for each in beside for unit in each.unit_prices.get("low", ())]
        block = terms.unit_prices[MINIMUM_BLOCK][0]
        return self._learner.is_in_proportion(track.area, block, metered or self._learner.metered_units(track, month))

    def _is_sound_habit(self, term: Term, habits: list[Term], known: Publisher) -> bool:
        quantity, area, item, value = term
        if item != MINIMUM_BLOCK or quantity.kind is not Kind.BASE_UNIT:
            return True
        metered = [habit[3] for habit in habits if habit[:3] == (quantity, area, "low")]
        track, month = Track(quantity.formula, area, item, "", "included"), max(known.terms[term])
        return self._learner.is_in_proportion(area, value, metered or self._learner.metered_units(track, month))

    def _is_plausible(self, term: Term) -> bool:
        quantity, _, item, value = term
        is_per_kwh = item in METERED or quantity.kind is not Kind.BASE_UNIT
        ends = plausibility.term_range(self._reference, quantity.formula, quantity.kind) if is_per_kwh else None
        return not ends or ends[0] <= value <= ends[1]
