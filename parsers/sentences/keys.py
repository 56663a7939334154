"""A sentence's key: its text with nothing taken out but what docs/wording.md lists."""

import re

import regex

from parsers.lazy import cached
from parsers.lexicon import left_out
from parsers.model import Date
from parsers.notation.characters import fold
from parsers.notation.dates import number_of, year_of

_DATE_MARKS = {"day": "\x05", "month": "\x06", "year": "\x07"}
_ONLY_DATES = re.compile(r"[\x05-\x07]+")
_AROUND_DATES = re.compile(r"[\x05-\x07()~分-]")
_FOLDED_ALIKE = re.compile("[⁰¹²³⁴-⁹\ue000-\uf8ff]")
"""Raised digits and a symbol font's characters, which `fold` does not tell apart."""
_PICTURE = re.compile(r"\[画像[\d-]+\]")
_NUMBER = re.compile(r"(?:(?:[▲△▼+±-]|マイナス|プラス)?\d[\d.,]*(?:円\d+銭|[円銭])?|[\x05-\x07])+")
_OFFSETS = {"two_back": -2, "back": -1, "ahead": 1}
_NEAR = 4
"""A date with no year takes that of one which ends within this many characters before it."""
_FISCAL_START, _LAST_DAY = 4, 31


@cached
def key_and_dates(words: str) -> tuple[str, tuple[Date, ...]]:
    """Of folded words, in which the amounts that were read are marked already."""
    words = left_out.FILE_SIZE.re.sub("", words)
    kept, dates, position = [], list[Date](), 0
    for match in left_out.DATE.re.finditer(words):
        between = words[position : match.start()]
        dates.append(_date(match, dates[-1] if dates and len(between) <= _NEAR else None, between))
        kept += [between, _DATE_MARKS[dates[-1].unit]]
        position = match.end()
    return left_out.PUNCTUATION.re.sub("", "".join([*kept, words[position:]])), tuple(dates)


def _date(match: regex.Match[str], before: Date | None, between: str) -> Date:
    year = year_of(match["year"]) if match["year"] else 0
    if not match["month"]:
        return Date("year", year, _FISCAL_START if match["fiscal"] else 1)
    name = match["month"]
    month = left_out.ENGLISH_MONTHS.index(name) + 1 if name in left_out.ENGLISH_MONTHS else number_of(name)
    if not year and before and before.year:
        year = before.year + (month < before.month)
    if match["of_day"] is not None:
        return Date("day", year, month, int(match["day"] or _LAST_DAY))
    ahead = match.string[match.end() : match.end() + 40]
    end = left_out.RANGE.match(ahead) and left_out.DATE.search(ahead)
    if left_out.OF_TRADE_PRICES.search(ahead[end.end() :] if end else ahead):
        return Date("month", year, month)
    if before and left_out.RANGE.fullmatch(between):
        return Date("month", year, month, names="run")
    is_onward = left_out.ONWARD.search(ahead) and not (end and end.start() <= _NEAR)
    return Date("month", year, month, names="onward" if is_onward else "itself")


def without_addresses(words: str, printed: str) -> str:
    """Only the text as printed shows the space or the line break that ends one."""
    for word in printed.split() if "://" in words or "www." in words else ():
        for address in left_out.ADDRESS.re.findall(fold(word)):
            words = words.replace(address, "", 1)
    return words


def symbols_in(printed: str) -> str:
    return "".join(_FOLDED_ALIKE.findall(printed))


def offsets_in(words: str) -> tuple[int, ...]:
    return tuple(_OFFSETS[str(match.lastgroup)] for match in left_out.OTHER_MONTH.re.finditer(words))


def of_dates(dates: tuple[Date, ...]) -> str:
    """The key of a line that has these dates, and says nothing else."""
    return "".join(_DATE_MARKS[date.unit] for date in dates)


def without_dates(words: str) -> str:
    return _ONLY_DATES.sub("", key_and_dates(words)[0])


def is_only_dates(key: str) -> bool:
    return bool(_ONLY_DATES.fullmatch(key))


def family_of(text: str) -> str:
    """The same for the texts of sentences that differ only in their numbers, dates or picture."""
    if picture := _PICTURE.match(text):
        return picture[0]
    return _NUMBER.sub("#", key_and_dates(without_addresses(fold(text), text))[0]) + symbols_in(text)


@cached
def says_only_dates(folded: str) -> bool:
    key, dates = key_and_dates(folded)
    return bool(dates) and not _AROUND_DATES.sub("", key)
