"""Who issued a notice: whoever signs it, or owns its page."""

from collections.abc import Iterable, Iterator
from enum import IntEnum, auto

from parsers.lazy import cached
from parsers.lexicon import places
from parsers.lexicon.entries import Cue
from parsers.lexicon.facets import Measure, only
from parsers.lexicon.text import Text, analyse, any_matches
from parsers.meaning.resolver import Claim, Claims, Facet, Subject
from parsers.notation.characters import fold
from parsers.precompiled import compiled

_PARTS = compiled(r"\t|\s*[|｜]\s*|\s[-－–―:：/]\s|[【】\[\]]")
_ARROW = compiled(r"[>＞›»≫→]")
_LONGEST = 70


class Signing(IntEnum):
    """The signs of who issued a page, the surest first. A grid company is on every retailer's page."""

    SIGNATURE = auto()
    COMPANY_IN_TITLE = auto()
    BRAND_IN_TITLE = auto()
    FOOTER = auto()
    GRIDS_SIGNATURE = auto()
    SPEAKER = auto()
    BRAND_SIGNATURE = auto()
    BRAND_IN_FOOTER = auto()
    BRAND_SPEAKER = auto()
    GRID_IN_FOOTER = auto()
    GRID_SPEAKER = auto()


class Page(Subject):
    lines: list[Text]
    titles: list[str]
    """The window's, and the notice's own."""
    margins: list[str]

    issuer = Facet("")


def _names(texts: Iterable[str], cue: Cue, by_word: bool = False) -> Iterator[str]:
    for text in texts:
        if places.IN_A_NAME.search(fold(text)):
            yield from _names_in(text[:300], cue, by_word)


def _pieces(text: str, by_word: bool) -> list[str]:
    """A line that names the home page is a breadcrumb. What an arrow leads to is a subject, and signs nothing."""
    words = text.split()
    if any(places.HOME_PAGE.fullmatch(fold(word)) for word in words) and not _ARROW.search(text):
        return words
    return [text, *words] if by_word else [text]


@cached
def _names_in(text: str, cue: Cue, by_word: bool) -> tuple[str, ...]:
    pieces = (piece for part in _PARTS.split(text) for piece in _pieces(part, by_word))
    folded = (places.TRAIL.re.sub("", fold(piece).replace(" ", "")) for piece in pieces)
    signed = (name for name in folded if 3 < len(name) < _LONGEST and not places.ADDRESSEE.search(name))
    names = (places.AFTER_NAME.re.sub("", places.SIGNED_BY.re.sub("", name)).strip(".,") for name in signed)
    return tuple(name for name in names if cue.fullmatch(name) and _is_name(name))


def _is_name(name: str) -> bool:
    facets = analyse(name).facets
    return facets.measures in ((), (Measure.UNKNOWN,)) and not facets.areas and not facets.months and not facets.items


def _signatures(page: Page) -> Iterator[str]:
    """The short lines, but for a company that is written to, or that is named as a contact, a parent or a rival."""
    for index, line in enumerate(page.lines):
        if not line.is_sentence and not line.has_money:
            above = [other.folded for other in page.lines[max(index - 2, 0) : index + 1] if len(other.folded) < 40]
            below = page.lines[index + 1].folded if index + 1 < len(page.lines) else ""
            is_other = places.OTHER_PARTY.search("|".join(above[-2:] if "送配電" not in line.folded else above))
            if not is_other and not places.PERSON.fullmatch(below):
                yield line.raw


def _speakers(page: Page) -> list[str]:
    """A page that speaks of itself otherwise only mentions a utility."""
    lines = (line.folded[:300] for line in page.lines if places.IN_A_NAME.search(line.folded))
    names = [match["name"] for line in lines for match in places.SPEAKER.re.finditer(line)]
    is_anothers = names and any_matches(places.OURSELVES, page.lines)
    return [name for name in names if not (is_anothers and places.UTILITY.match(name))]


def _first(names: Iterator[str], standing: Signing, for_a_grid: Signing) -> Claims:
    """Claims for the first name that is a grid company's, and the first that is not."""
    found = {for_a_grid if places.GRID.search(name) else standing: name for name in reversed(list(names))}
    return (Claim(name, name, standing=each) for each, name in found.items())


@Page.issuer.rule
def signed_by(page: Page) -> Claims:
    """A company's name on a line of its own signs the notice."""
    yield from _first(_names(_signatures(page), places.COMPANY), Signing.SIGNATURE, Signing.GRIDS_SIGNATURE)


@Page.issuer.rule
def owner_of_the_page(page: Page) -> Claims:
    """A page's title names its company or brand, and failing that its footer does."""
    for standing, cue in ((Signing.COMPANY_IN_TITLE, places.COMPANY), (Signing.BRAND_IN_TITLE, places.BRAND)):
        for name in [*_names(page.titles, cue, by_word=True)][:1]:
            yield Claim(name, name, standing=standing)
    margins = (text for text in page.margins if not places.OTHER_PARTY.search(text))
    yield from _first(_names(margins, places.COMPANY), Signing.FOOTER, Signing.GRID_IN_FOOTER)


@Page.issuer.rule
def speaks_as(page: Page) -> Claims:
    """Otherwise it is the company that a sentence speaks as, or the only brand that the page has by itself."""
    speakers = _speakers(page)
    yield from _first(_names(speakers, places.COMPANY), Signing.SPEAKER, Signing.GRID_SPEAKER)
    for standing, texts in (
        (Signing.BRAND_SIGNATURE, _signatures(page)),
        (Signing.BRAND_IN_FOOTER, page.margins),
        (Signing.BRAND_SPEAKER, speakers),
    ):
        if sole := only(_names(texts, places.BRAND)):
            yield Claim(sole, sole, standing=standing)
