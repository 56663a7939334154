"""Billing months, trade-price windows and era years. Months are `YYYY-MM` strings."""

from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

import regex

from parsers.precompiled import compiled

WINDOW_LAG = 3
"""Billing month M is fed by the window M-5 to M-3."""
MONTHLY_SINCE = "2009-05"
"""Before this a price held for a quarter, and was fed by the quarter before last."""
QUARTER = 3

_ERAS = {"平成": 1988, "H": 1988, "令和": 2018, "R": 2018, "'": 2000, "’": 2000}
_KANJI = "〇一二三四五六七八九"
_IN_FIGURES = str.maketrans(f"{_KANJI}元", "01234567891")
_ERA_YEAR = rf"(?:平成|令和|(?<![A-Za-z])[HR]\.?)(?:\d{{1,2}}|元|[{_KANJI}十]{{1,3}})"
_YEAR = rf"(?:{_ERA_YEAR}|(?<![\d,])(?:19|20)\d\d|二〇[{_KANJI}]{{2}}|['’][0-3]\d)(?:年?\((?:{_ERA_YEAR}|20\d\d)年?\))?"
_MONTH = rf"(?:1[0-2]|0?[1-9]|(?<=年)(?:十[一二]?|[{_KANJI[1:]}]))"
_SENSE = (
    r"(?:度?の?(?:ご?(?:使用|利用|請求)|検針|適用|(?:電気)?料金|お?支払い?)?分|度?の?(?:ご?請求|検針)|度|ご?使用(?![量電])"
    r"|(?=の?電気料金|適用))"
)
_TO = r"(?:[~―ー-]|から|より)"
_EDGE = r"(?:(?:の?(?:電気)?料金)?(?P<edge>以[降後前]|まで|迄|から(?!の)|より|~))?"
_EVENT = (
    r"(?P<event>の?(?:電気)?(?:料金)?の?(?:改定|見直し|実施"
    r"|制定|公表|発表|更新|発行|掲載|時点|現在)(?:以[降前]|[前後])?)"
)
_WITH_YEAR = rf"(?:(?P<year>{_YEAR})年?|(?<![\d.,]))"
DATE = (
    # A window given by its first and last days
    rf"{_WITH_YEAR}(?P<month>{_MONTH})月1日(?P<joint>{_TO})(?:(?P<end_year>{_YEAR})年?)?(?P<end>{_MONTH})月(?:2[89]|3[01]|末)日"
    # From one meter reading to the eve of a later one
    rf"|{_WITH_YEAR}(?P<month>{_MONTH})月の?(?P<readings>検針)日(?:{_TO}|以降、?)(?:(?P<end_year>{_YEAR})年?)?"
    rf"(?P<end>{_MONTH})月の?検針日の?前日(?:まで)?"
    # A day
    rf"|(?P<day>{_WITH_YEAR}(?P<month>{_MONTH})月(?:\d{{1,2}}|の?(?:検針|計量)|末)日"
    rf"|(?P<year>{_YEAR})[/.-](?P<month>{_MONTH})[/.-]\d{{1,2}}(?!\d)){_EDGE}"
    # A month, a run of months or a list of them
    rf"|{_WITH_YEAR}(?P<month>{_MONTH})"
    rf"(?:(?:月(?P<sense>{_SENSE})?)?(?P<joint>{_TO}|[・、,と])(?:(?P<end_year>{_YEAR})年?)?(?P<end>{_MONTH})"
    rf"(?:月?[・、,](?P<end>{_MONTH}))*)?月(?!\d{{1,2}}日|につき|あたり|当た?り)(?:{_EVENT}|(?P<sense>{_SENSE})?{_EDGE})"
    # The same in figures: 2024/4, 2024-04, 202404
    rf"|(?P<year>{_YEAR})(?:[/.]|-(?=\d\d))(?P<month>{_MONTH})(?![\d.,円銭])月?"
    rf"(?:(?P<joint>{_TO})(?:(?P<end_year>{_YEAR})[/.-])?(?P<end>{_MONTH})(?!\d)月?)?(?P<sense>{_SENSE})?"
    r"|^(?P<year>20[0-3]\d)(?P<month>0[1-9]|1[0-2])$"
    # A year
    rf"|(?P<year>{_YEAR})(?:年|(?<=\)))(?P<fiscal>度)?{_EVENT}?|^(?P<year>20[0-3]\d)$|(?P<fiscal>FY)(?P<year>20\d\d)"
)
_YEAR_PARTS = compiled(rf"(\D*?)\.?(\d+|元|[{_KANJI}十]+)")


class Sense(IntEnum):
    """What a month is the month of. Where a label gives several, the earlier counts."""

    BILLING = auto()
    """月分, or the meter's reading."""
    INVOICE = auto()
    USAGE = auto()
    CALENDAR = auto()


class Period(NamedTuple):
    """One month or a run of months. A month printed without a year is `0000-MM`."""

    first: str
    last: str
    sense: Sense

    @property
    def is_plain(self) -> bool:
        """Nothing says whether its months are those of billing, of invoice or of use."""
        return self.sense is Sense.CALENDAR

    @property
    def is_single(self) -> bool:
        return self.first == self.last

    @property
    def length(self) -> int:
        return ordinal(self.last) - ordinal(self.first) + 1


@lru_cache(maxsize=4096)
def shift(month: str, by: int) -> str:
    year, number = divmod(ordinal(month) + by, 12)
    return f"{year:04d}-{number + 1:02d}"


def span_of(first: str, last: str) -> str:
    return first if first == last else f"{first} – {last}"


def window_of(month: str) -> tuple[str, str]:
    """The first and last months whose trade prices feed a billing month."""
    return shift(month, -WINDOW_LAG - 2), shift(month, -WINDOW_LAG)


def fed_by(window_end: str) -> str:
    """The month that a window feeds; in the quarterly scheme, the last of the three."""
    month = shift(window_end, WINDOW_LAG)
    return month if month >= MONTHLY_SINCE else min(shift(month, QUARTER), shift(MONTHLY_SINCE, -1))


@lru_cache(maxsize=4096)
def ordinal(month: str) -> int:
    return int(month[:-3]) * 12 + int(month[-2:]) - 1


def has_year(month: str) -> bool:
    return month[:4] not in ("", "0000", "0001")


def nearest(month: str, anchor: str) -> str:
    """Give a month that has no year the one that puts it nearest `anchor`, leaning to the past."""
    if has_year(month):
        return month
    return shift(anchor, (ordinal(month) - ordinal(anchor) + 8) % 12 - 8) if anchor else ""


def year_of(text: str) -> int:
    parts = _YEAR_PARTS.match(text)
    assert parts
    return _ERAS.get(parts[1], 0) + number_of(parts[2])


def number_of(numeral: str) -> int:
    """A year or a month, in figures or in kanji."""
    digits = numeral.translate(_IN_FIGURES)
    tens, ten, ones = digits.replace("十十", "十").rpartition("十")
    return (10 * int(tens.replace("十", "") or 1) if ten else 0) + int(ones or 0)


def period_from(match: regex.Match[str]) -> Period:
    """The months of a match of `DATE` that has a `month` group."""
    start, end = number_of(match["month"]), number_of(match["end"] or match["month"])
    wraps = int(end < start)
    year_from_end = year_of(match["end_year"]) - wraps if match["end_year"] else 0
    year = year_of(match["year"]) if match["year"] else year_from_end
    end_year = year_of(match["end_year"]) if match["end_year"] else year + wraps
    suffix = match["sense"]
    senses = (sense for word, sense in _SENSES.items() if word in (suffix or ""))
    sense = Sense.CALENDAR if suffix is None else next(senses, Sense.BILLING)
    first, last = f"{year:04d}-{start:02d}", f"{end_year:04d}-{end:02d}"
    return Period(shift(first, 1), last, Sense.BILLING) if match["readings"] else Period(first, last, sense)


_SENSES = {"使用": Sense.USAGE, "利用": Sense.USAGE, "請求": Sense.INVOICE, "支払": Sense.INVOICE}
