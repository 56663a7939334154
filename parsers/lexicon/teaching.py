"""Wordings that a layout or a user gives a known meaning."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from parsers.lexicon import topics
from parsers.lexicon.facets import NOTHING, Facets, Measure, of
from parsers.lexicon.text import analyse
from parsers.lexicon.tokens import Lexicon
from parsers.notation.characters import fold

IGNORE = "ignore"


class Lesson(NamedTuple):
    text: str
    means: str
    """A known wording, or `IGNORE`."""
    is_users: bool = False
    is_note: bool = False

    def occurs_in(self, folded: str) -> bool:
        if not self.is_note:
            return fold(self.text) in folded
        clauses = filter(None, map(topics.wording, topics.CLAUSE_END.re.split(fold(self.text))))
        return any(clause in topics.wording(folded) for clause in clauses)


class Teaching(NamedTuple):
    """What the user says of one file. An entry beside an issuer's name is for that issuer alone."""

    lessons: tuple[tuple[str, Lesson], ...] = ()
    issuer: str = ""
    areas: tuple[tuple[str, str], ...] = ()
    answer: str = ""
    """The issuer of those of its notices that print none, as answered in the review."""

    def lessons_for(self, issuers: Iterable[str]) -> tuple[Lesson, ...]:
        names = "\n".join(map(fold, issuers))
        return tuple(lesson for issuer, lesson in self.lessons if fold(issuer) in names)

    def area_for(self, issuer: str) -> str:
        return next((area for name, area in reversed(self.areas) if fold(name) in fold(issuer)), "")


UNTAUGHT = Teaching()


def meaning_of(means: str) -> Facets | None:
    """None unless the whole of it is known, and says something."""
    if means == IGNORE:
        return of(Measure.IGNORED)
    text = analyse(means)
    return None if text.rest or text.amounts or text.facets is NOTHING else text.facets


@lru_cache(maxsize=64)
def lexicon_for(lessons: tuple[Lesson, ...]) -> Lexicon:
    """Of two lessons on one text, the later holds."""
    labels = {
        fold(each.text): (meaning_of(each.means) or NOTHING, each.is_users) for each in lessons if not each.is_note
    }
    clauses = (
        (clause, each.means)
        for each in lessons
        if each.is_note
        for clause in topics.CLAUSE_END.re.split(fold(each.text))
    )
    return Lexicon(labels, tuple((words, means) for clause, means in clauses if (words := topics.wording(clause))))
