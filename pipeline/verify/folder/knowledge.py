"""What a folder's notices tell about one another, gathered before any of them is verified."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import NamedTuple

from msgspec.structs import replace

from parsers.notation.dates import shift
from parsers.quantities import METERED, Kind
from pipeline.reference.model import Official, Reference, Terms
from pipeline.reference.official.files import OfficialFiles
from pipeline.verify import plausibility
from pipeline.verify.folder.fitting import SPARE_MONTHS
from pipeline.verify.folder.series import Learner
from pipeline.verify.folder.testimony import Line, Point, Term, Testimony, voice_of
from pipeline.verify.folder.witnesses import Heard, Hearing


class Learnt(NamedTuple):
    """What one voice's months show."""

    area: str = ""
    """The area that its prices fit, where it prints none."""
    terms: tuple[tuple[Line, Terms], ...] = ()
    habits: tuple[Term, ...] = ()
    """The terms that it prints month after month."""


class Folder(NamedTuple):
    months: dict[str, Heard] = {}  # noqa: RUF012 - never changed
    voices: dict[str, Learnt] = {}  # noqa: RUF012
    official: Official = Official()


@lru_cache(maxsize=1024)
def _around(months: tuple[str, ...]) -> list[str]:
    return sorted({shift(month, by) for month in months for by in range(-2, 3)})


@dataclass
class Speaker:
    issuer: str
    file: str
    lines: dict[Line, list[Point]] = field(default_factory=dict)
    terms: dict[Term, set[str]] = field(default_factory=dict)


Recall = Callable[[str, object, Callable[[], Learnt]], Learnt]
"""Takes a voice, all that its lessons depend on besides the reference, and the way to learn them."""


class Survey:
    def __init__(self, reference: Reference) -> None:
        self.reference, self.hearing = reference, Hearing(reference)
        self.official = OfficialFiles(reference)
        self.speakers: dict[str, Speaker] = {}

    def add(self, file: str, testimonies: Iterable[Testimony]) -> tuple[str, ...]:
        """Returns the file's voices."""
        voices = []
        for said in testimonies:
            voices.append(voice := voice_of(said.issuer, said.wording, file))
            speaker = self.speakers.setdefault(voice, Speaker(said.issuer, file))
            speaker.issuer, speaker.file = min(speaker.issuer, said.issuer, key=len), min(speaker.file, file)
            for month, prices in said.trade_prices.items():
                self.hearing.add_prices(month, prices, voice, file)
            for line, point in said.points:
                self.hearing.add_point(line, point, voice, file)
                speaker.lines.setdefault(line, []).append(point)
            for term in said.terms:
                speaker.terms.setdefault(term, set()).add(said.month)
        return tuple(dict.fromkeys(voices))

    def folder(self) -> Folder:
        lessons = Lessons(self)
        return Folder(lessons.months, {v: found for v in sorted(self.speakers) if any(found := lessons.of(v))})


class Lessons:
    """What a finished survey teaches. A voice is learnt when it is first asked for, so checks can begin at once."""

    def __init__(self, survey: Survey, recall: Recall = lambda voice, grounds, learn: learn()) -> None:
        self._official, self._speakers, self._recall = survey.official, survey.speakers, recall
        self._reference = survey.reference.with_official(self._official.for_months())
        self.months = survey.hearing.months()
        self._learner = Learner(self._reference, self.months)
        self.of = cache(self._of)

    def part(self, months: tuple[str, ...], voices: Iterable[str]) -> Folder:
        """What the checks of one file can draw on: its months and those around them, and its own voices."""
        near = _around(months)
        return Folder(
            {month: self.months[month] for month in near if month in self.months},
            {
                voice: learnt._replace(terms=tuple(e for e in learnt.terms if any(map(e[1].holds_in, near))))
                for voice in voices
                if any(learnt := self.of(voice))
            },
            self._official.for_months(months),
        )

    def _of(self, voice: str) -> Learnt:
        speaker = self._speakers[voice]
        priced = sorted({point.month for points in speaker.lines.values() for point in points})
        habits = [term for term, printed_in in speaker.terms.items() if len(printed_in) >= SPARE_MONTHS]
        learn = partial(self._learnt, speaker, habits)
        grounds = (
            list(speaker.lines.items()),
            habits,
            [(self.months.get(m), self._reference.trade_prices.get(m)) for m in priced],
        )
        return self._recall(voice, grounds, learn) if len(priced) >= SPARE_MONTHS else learn()

    def _learnt(self, speaker: Speaker, habits: list[Term]) -> Learnt:
        lines = {line: list(set(points)) for line, points in sorted(speaker.lines.items())}
        area = self._learner.area_of(lines)
        terms = tuple(
            (line, terms)
            for line, points in lines.items()
            for terms in self._learner.terms_of(replace(line, area=line.area or area), points)
        )
        return Learnt(area, terms, tuple(sorted(filter(self._is_plausible, habits), key=str)))

    def _is_plausible(self, term: Term) -> bool:
        quantity, _, item, value = term
        is_per_kwh = item in METERED or quantity.kind is not Kind.BASE_UNIT
        ends = plausibility.term_range(self._reference, quantity.formula, quantity.kind) if is_per_kwh else None
        return not ends or ends[0] <= value <= ends[1]
