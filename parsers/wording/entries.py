"""The two kinds of entry: a word that labels a figure, and a cue to how a text is built."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import regex

from parsers.lazy import lazy
from parsers.wording.facets import NOTHING, Facets

Finder = Callable[..., regex.Match[str] | None]
_keeping = lru_cache(maxsize=256)


class Word(NamedTuple):
    examples: str
    """Parted by spaces. The pattern matches the whole of each, or the part between « and »."""
    pattern: str
    facets: Facets = NOTHING
    alone: bool = False
    """It says nothing as a part of a longer, unknown compound: 割引 in 早期支払割引, 東京 in 東京都."""


class Cue:
    """Compiled on first use, since most notices need few. Notices repeat their labels, so matches are kept."""

    def __init__(self, examples: str, pattern: str) -> None:
        self.examples, self.pattern = examples, pattern

    @lazy
    def re(self) -> regex.Pattern[str]:
        return regex.compile(self.pattern)

    @lazy
    def search(self) -> Finder:
        return _keeping(self.re.search)

    @lazy
    def match(self) -> Finder:
        return _keeping(self.re.match)

    @lazy
    def fullmatch(self) -> Finder:
        return _keeping(self.re.fullmatch)
