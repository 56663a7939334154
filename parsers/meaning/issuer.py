"""Who issued a notice, from wherever the page says so."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

import regex

from parsers.notation.characters import fold
from parsers.wording import places
from parsers.wording.facets import Measure, only
from parsers.wording.text import Text, analyse

_PARTS = regex.compile(r"\t|\s*[|｜]\s*|\s[-－–―:：/]\s|[【】\[\]]")
_WORDS = regex.compile(r"\s+")
_LONGEST = 70


def issuer_of(lines: list[Text], title: Text | None, window_title: str, margins: list[str]) -> str:
    """The first of: a company's name by itself, the window title's, a footer's, a brand by itself, the speaker."""
    addressees = {line for line, after in pairwise(lines) if places.PERSON.re.fullmatch(after.folded)}
    short = [line.raw for line in lines if not line.is_sentence and not line.has_money and line not in addressees]
    titles = [window_title, *([title.raw] if title else [])]
    sources = (
        (_names(short), places.COMPANY),
        (_names(titles, by_word=True), places.COMPANY),
        (_names(titles, by_word=True), places.BRAND),
        (_names(margins), places.COMPANY),
        (_speakers(lines), places.COMPANY),
    )
    for names, cue in sources:
        if name := next((name for name in names if cue.re.fullmatch(name) and _is_name(name)), ""):
            return name
    # A retailer's page may name utilities, as its areas or in passing: a brand counts only if it is the only one.
    speaks_of_itself = any(places.OURSELVES.re.search(line.folded) for line in lines)
    speakers = (name for name in _speakers(lines) if not (speaks_of_itself and places.UTILITY.re.match(name)))
    for names in (_names(short), _names(margins), speakers):
        if sole := only(name for name in names if places.BRAND.re.fullmatch(name) and _is_name(name)):
            return sole
    return ""


def _names(texts: Iterable[str], by_word: bool = False) -> Iterator[str]:
    for text in texts:
        for part in _PARTS.split(text[:300]):
            for piece in (part, *_WORDS.split(part)) if by_word else (part,):
                name = fold(piece).replace(" ", "")
                if 3 < len(name) < _LONGEST and not places.ADDRESSEE.re.search(name):
                    yield places.AFTER_NAME.re.sub("", places.SIGNED_BY.re.sub("", name)).strip(".,")


def _speakers(lines: list[Text]) -> Iterator[str]:
    return (match["name"] for line in lines for match in places.SPEAKER.re.finditer(line.folded[:300]))


def _is_name(name: str) -> bool:
    facets = analyse(name).facets
    return facets.measures in ((), (Measure.UNKNOWN,)) and not facets.areas and not facets.months and not facets.items


@lru_cache(maxsize=4096)
def issuer_key(issuer: str) -> str:
    """The same for a company with its legal form and without."""
    return places.COMPANY_FORM.re.sub("", fold(issuer))
