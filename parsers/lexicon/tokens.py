"""Cutting a folded text into dates, words, amounts and operators. At each place the longest match wins."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import regex
from msgspec import Struct

from parsers.lexicon import customers, lookalikes, months, places, prices, terms, units
from parsers.lexicon.facets import NOTHING, Facets
from parsers.notation.amounts import AMOUNT, Amount, amount_from
from parsers.notation.dates import DATE, Period, number_of, ordinal, period_from, year_of
from parsers.precompiled import compiled

WORDS = tuple(word for topic in (prices, terms, lookalikes, months, customers, places, units) for word in topic.WORDS)
"""Of two matches that are as long, the earlier here wins."""

_OPERATOR = r"[=≒→×÷+。-]"
_LONGEST_WINDOW = 5
_LONGEST_TOKEN = 120
_RARE_KANJI = "丂"
_CONCURRENT = False
"""Giving up the interpreter's lock takes longer than a short match."""


class Token(Struct, frozen=True, gc=False):
    start: int
    end: int
    facets: Facets = NOTHING
    amount: Amount | None = None
    operator: str = ""
    alone: bool = False
    is_taught: bool = False
    filler: str = ""
    """Where a parser needs tokens for the text between the known words: that text, or one bracket."""


class _Entry(NamedTuple):
    pattern: regex.Pattern[str]
    token: Callable[[regex.Match[str]], Token]


def _word(pattern: regex.Pattern[str], facets: Facets, alone: bool = False, is_taught: bool = False) -> _Entry:
    return _Entry(pattern, lambda match: Token(*match.span(), facets, None, "", alone, is_taught))


@cache
def _known() -> tuple[_Entry, ...]:
    """Loaded on first use: a process that reads no file needs none of them."""
    return (
        _Entry(compiled(DATE), lambda match: Token(*match.span(), _date(match))),
        *(_word(compiled(word.pattern), word.facets, word.alone) for word in WORDS),
        _Entry(compiled(AMOUNT), lambda match: Token(*match.span(), amount=amount_from(match))),
        _Entry(compiled(_OPERATOR), lambda m: Token(*m.span(), operator=m[0].replace("≒", "="))),
    )


@lru_cache(maxsize=1 << 15)
def _beginning_with(letters: str) -> tuple[_Entry, ...]:
    """The entries that may match a text which begins so. A second letter rules out most that the first allows."""
    entries = _beginning_with(letters[:-1]) if len(letters) > 1 else _known()
    if len(letters) == 1 and _RARE_KANJI < letters <= "龠":  # a pattern that does not name a kanji takes all alike
        for_any = _beginning_with(_RARE_KANJI)
        entries = tuple([entry for entry in entries if letters in entry.pattern.pattern or entry in for_any])
    return tuple([entry for entry in entries if entry.pattern.match(letters, concurrent=_CONCURRENT, partial=True)])


class Lexicon:
    """The known wordings, and before them any that a layout or a user has taught."""

    def __init__(self, taught: dict[str, tuple[Facets, bool]], notes: tuple[tuple[str, str], ...] = ()) -> None:
        """`taught` gives each text its meaning, and whether that is the user's. `notes` give notes theirs."""
        self.notes = notes
        self.is_users = any(is_users for _, is_users in taught.values())
        self._taught: dict[str, tuple[_Entry, ...]] = {}
        for text, (facets, is_users) in taught.items():
            entry = _word(regex.compile(regex.escape(text)), facets, is_taught=is_users)
            self._taught[text[0]] = (entry, *self._taught.get(text[0], _beginning_with(text[0])))

    def tokens(self, text: str) -> list[Token]:
        tokens = []
        start = 0
        while start < len(text):
            char = text[start]
            end = start
            longest = None
            entries = self._taught.get(char) or (_beginning_with(char) and _beginning_with(text[start : start + 2]))
            for pattern, token in entries:
                match = pattern.match(text, start, start + _LONGEST_TOKEN, _CONCURRENT)
                if match and match.end() > end:
                    longest, end = (token, match), match.end()
            if longest:
                tokens.append(longest[0](longest[1]))
            start = end if longest else start + 1
        return tokens


def lone_amount(text: str) -> Amount | None:
    """A quick way for the commonest cell: an amount with a decimal point or a comma, and nothing else."""
    match = compiled(AMOUNT).fullmatch(text) if "," in text or "円" in text or 0 < text.find(".") < 4 else None
    return amount_from(match) if match else None


def _date(match: regex.Match[str]) -> Facets:
    if match["day"]:
        day = f"{year_of(match['year']):04d}-{number_of(match['month']):02d}" if match["year"] else ""
        return Facets(day=day, is_name=bool(match["edge"]))
    if not match["month"]:
        year = year_of(match["year"])
        return NOTHING if match["event"] else Facets(fiscal_year=year) if match["fiscal"] else Facets(year=year)
    period = period_from(match)
    length = ordinal(period.last) - ordinal(period.first)
    if match["event"]:
        return Facets(is_name=match["event"][-1] in "前後", event=period.last)
    if match["edge"] and not length:
        is_since = match["edge"] not in ("まで", "迄", "以前")
        during = Period(period.first, "9999-12", period.sense) if is_since else period._replace(first="0002-01")
        return Facets(during=during, is_name=period.is_plain)
    if period.is_plain and match["joint"] not in (None, "・", "、", ",", "と") and 0 < length < _LONGEST_WINDOW:
        return Facets(window=period)
    return Facets(months=period)
