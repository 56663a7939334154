"""The two kinds of entry: a word that labels a figure, and a cue to how a text is built."""

from collections.abc import Callable
from typing import NamedTuple

import regex

from parsers.lazy import lazy
from parsers.lexicon.facets import NOTHING, Facets
from parsers.precompiled import compiled

Finder = Callable[..., regex.Match[str] | None]


class Word(NamedTuple):
    examples: str
    """Parted by spaces. The pattern matches the whole of each, or the part between « and »."""
    pattern: str
    facets: Facets = NOTHING
    alone: bool = False
    """It says nothing as a part of a longer, unknown compound: 割引 in 早期支払割引, 東京 in 東京都."""


class Cue:
    """Loaded on first use, since most notices need few."""

    def __init__(self, examples: str, pattern: str) -> None:
        self.examples, self.pattern = examples, pattern

    @lazy
    def re(self) -> regex.Pattern[str]:
        return compiled(self.pattern)

    @lazy
    def search(self) -> Finder:
        return self.re.search

    @lazy
    def match(self) -> Finder:
        return self.re.match

    @lazy
    def fullmatch(self) -> Finder:
        return self.re.fullmatch
