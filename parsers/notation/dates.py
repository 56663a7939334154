"""Billing months, trade-price windows and era years. Months are `YYYY-MM` strings."""

from functools import lru_cache
from typing import NamedTuple

import regex

WINDOW_LAG = 3
"""Billing month M is fed by the window M-5 to M-3."""

_ERAS = {"平成": 1988, "H": 1988, "令和": 2018, "R": 2018}
_ERA_YEAR = r"(?:平成|令和|(?<![A-Za-z])[HR]\.?)(?:\d{1,2}|元)"
_YEAR = rf"(?:{_ERA_YEAR}|(?<![\d,])(?:19|20)\d\d)(?:年?\((?:{_ERA_YEAR}|20\d\d)年?\))?"
_MONTH = r"(?:1[0-2]|0?[1-9])"
_KIND = r"(?:の?(?:ご?(?:使用|利用|請求)|検針|適用|料金)?分|度|ご?請求|検針)"
_TO = r"(?:[~―ー-]|から)"
DATE = (
    rf"(?P<day>(?:{_YEAR}年?)?{_MONTH}月\d{{1,2}}日|{_YEAR}[/.-]{_MONTH}[/.-]\d{{1,2}}(?!\d))"
    rf"|(?:(?P<year>{_YEAR})年?|(?<![\d.,]))(?P<month>{_MONTH})"
    rf"(?:(?:月(?P<kind>{_KIND})?)?(?P<joint>{_TO}|[・、,])(?:(?P<end_year>{_YEAR})年?)?(?P<end>{_MONTH})"
    rf"(?:月?[・、,](?P<end>{_MONTH}))*)?月(?!\d{{1,2}}日)(?P<kind>{_KIND})?"
    rf"|(?P<year>{_YEAR})[/.](?P<month>{_MONTH})(?![\d.,円銭])月?"
    rf"(?:(?P<joint>{_TO})(?:(?P<end_year>{_YEAR})[/.])?(?P<end>{_MONTH})(?!\d)月?)?(?P<kind>{_KIND})?"
    rf"|(?P<year>{_YEAR})(?:年|(?<=\)))(?P<fiscal>度)?"
)
_YEAR_PARTS = regex.compile(r"(\D*?)\.?(\d+|元)")


class Period(NamedTuple):
    """One month or a run of months. A month printed without a year is `0000-MM`."""

    first: str
    last: str
    kind: str
    """billing (月分), usage (使用分) or calendar (a plain 月)."""


@lru_cache(maxsize=4096)
def shift(month: str, by: int) -> str:
    year, number = divmod(ordinal(month) + by, 12)
    return f"{year:04d}-{number + 1:02d}"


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
    return _ERAS.get(parts[1], 0) + (1 if parts[2] == "元" else int(parts[2]))


def period_from(match: regex.Match[str]) -> Period:
    """The months of a match of `DATE` that has a `month` group."""
    start, end = int(match["month"]), int(match["end"] or match["month"])
    wraps = int(end < start)
    year_from_end = year_of(match["end_year"]) - wraps if match["end_year"] else 0
    year = year_of(match["year"]) if match["year"] else year_from_end
    end_year = year_of(match["end_year"]) if match["end_year"] else year + wraps
    suffix = match["kind"] or ""
    kind = "usage" if "使用" in suffix or "利用" in suffix else "billing" if suffix else "calendar"
    return Period(f"{year:04d}-{start:02d}", f"{end_year:04d}-{end:02d}", kind)
