"""Cutting a folded text into dates, words, amounts and operators. At each place the longest match wins."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import regex

from parsers.notation.amounts import AMOUNT, Amount, amount_from
from parsers.notation.dates import DATE, Period, Sense, ordinal, period_from, year_of
from parsers.wording import customers, lookalikes, months, places, prices, terms, units
from parsers.wording.facets import NOTHING, Facets

WORDS = tuple(word for topic in (prices, terms, lookalikes, months, customers, places, units) for word in topic.WORDS)
"""Of two matches that are as long, the earlier here wins."""

_OPERATOR = r"[=≒→×÷+。-]"
_compiled = cache(regex.compile)
"""On first use: a process that reads no file needs none of them."""
_LONGEST_WINDOW = 5
_LONGEST_TOKEN = 120


class Token(NamedTuple):
    start: int
    end: int
    facets: Facets = NOTHING
    amount: Amount | None = None
    operator: str = ""
    alone: bool = False
    is_taught: bool = False


class _Entry(NamedTuple):
    pattern: regex.Pattern[str]
    facets: Facets = NOTHING
    alone: bool = False
    is_taught: bool = False


@cache
def _known() -> tuple[_Entry, ...]:
    words = (_Entry(_compiled(word.pattern), word.facets, word.alone) for word in WORDS)
    return _Entry(_compiled(DATE)), *words, _Entry(_compiled(AMOUNT)), _Entry(_compiled(_OPERATOR))


@cache
def _beginning_with(char: str) -> tuple[_Entry, ...]:
    return tuple(entry for entry in _known() if entry.pattern.match(char, partial=True))


class Lexicon:
    """The known wordings, and before them any that a layout or a user has taught."""

    def __init__(self, taught: dict[str, tuple[Facets, bool]]) -> None:
        """`taught` gives each text its meaning, and whether that is the user's."""
        self.is_users = any(is_users for _, is_users in taught.values())
        self._taught: dict[str, tuple[_Entry, ...]] = {}
        for text, (facets, is_users) in taught.items():
            entry = _Entry(regex.compile(regex.escape(text)), facets, is_taught=is_users)
            self._taught[text[0]] = (entry, *self._taught.get(text[0], _beginning_with(text[0])))

    def tokens(self, text: str) -> Iterator[Token]:
        start = 0
        while start < len(text):
            longest, found, char = None, None, text[start]
            end = start
            for entry in self._taught.get(char) or _beginning_with(char):
                match = entry.pattern.match(text, start, start + _LONGEST_TOKEN)
                if match and match.end() > end:
                    longest, found, end = entry, match, match.end()
            if longest and found:
                yield _token(longest, found)
            start = max(end, start + 1)


def _token(entry: _Entry, match: regex.Match[str]) -> Token:
    start, end = match.span()
    if entry.pattern is _compiled(AMOUNT):
        return Token(start, end, amount=amount_from(match))
    if entry.pattern is _compiled(_OPERATOR):
        return Token(start, end, operator="=" if match[0] in "≒→" else match[0])
    if entry.pattern is _compiled(DATE):
        return Token(start, end, _date(match))
    return Token(start, end, entry.facets, alone=entry.alone, is_taught=entry.is_taught)


def lone_amount(text: str) -> Amount | None:
    """A quick way for the commonest cell: an amount with a decimal point or a comma, and nothing else."""
    match = _compiled(AMOUNT).fullmatch(text)
    return amount_from(match) if match and ("," in text or "円" in text or 0 < text.find(".") < 4) else None


def _date(match: regex.Match[str]) -> Facets:
    if match["day"]:
        day = f"{year_of(match['year']):04d}-{int(match['month']):02d}" if match["year"] else ""
        return Facets(day=day, is_name=bool(match["edge"]))
    if not match["month"]:
        year = year_of(match["year"])
        return NOTHING if match["event"] else Facets(fiscal_year=year) if match["fiscal"] else Facets(year=year)
    period = period_from(match)
    length = ordinal(period.last) - ordinal(period.first)
    if match["event"]:
        return Facets(is_name=match["event"][-1] in "前後")
    if match["edge"] and not length:
        is_since = match["edge"] not in ("まで", "迄", "以前")
        during = Period(period.first, "9999-12", period.sense) if is_since else period._replace(first="0002-01")
        return Facets(during=during, is_name=period.sense is Sense.CALENDAR)
    if (
        period.sense is Sense.CALENDAR
        and match["joint"] not in (None, "・", "、", ",", "と")
        and 0 < length < _LONGEST_WINDOW
    ):
        return Facets(window=period)
    return Facets(months=period)
