"""The month of a bill, where the year may be written only once, or as a fiscal year."""

import re
from datetime import date, timedelta
from functools import lru_cache

from parsers.notation.characters import fold
from parsers.notation.dates import shift
from pipeline.reference.typed import month_of

YEAR = r"(?:19|20)\d\d|(?:令和|平成|[RH])(?:\d\d?|元)"
_YEAR_ALONE = re.compile(rf"(?:FY)?({YEAR})(?:年度?)?")
_DAY = re.compile(r"(.+?[-/.年]\d\d?)[-/.月]\d\d?(?:日|\(.\))*|(\d{6})\d\d")
_OF_A_BILL = re.compile(r"(?<=月)(?:度|ご?請求|検針)?分?$")
_APRIL = 4


def _bare(cell: str) -> str:
    return _OF_A_BILL.sub("", fold(cell))


@lru_cache(maxsize=4096)
def full_month(cell: str) -> str | None:
    """Of a cell that has a year too: 2025年11月分, R7.11, 2025/11/14."""
    text = _bare(re.sub(r"[\sT]+\d\d?:\d\d.*", "", cell))
    if re.fullmatch(r"\d{4}\.1", text):  # January, or October without its 0
        return None
    day = _DAY.fullmatch(text)
    return month_of(day[1] or day[2] if day else text)


@lru_cache(maxsize=4096)
def month_number(cell: str) -> int | None:
    """Of a cell that has none: 11月分, 11."""
    alone = re.fullmatch(r"(\d\d?)月?", _bare(cell))
    return int(alone[1]) if alone and 1 <= int(alone[1]) <= 12 else None


def is_year(cell: str) -> bool:
    return bool(_YEAR_ALONE.fullmatch(fold(cell)))


@lru_cache(maxsize=4096)
def is_month(cell: str) -> bool:
    return bool(full_month(cell) or ("月" in cell and month_number(cell)))


def _in_year(year: str, number: int) -> str | None:
    named = _YEAR_ALONE.fullmatch(fold(year))
    month = month_of(f"{named[1]}年{number}月") if named else None
    is_fiscal = "度" in year or "FY" in year
    return shift(month, 12) if month and is_fiscal and number < _APRIL else month


class MonthReader:
    """Reads the months of one table, in the order in which they are written."""

    def __init__(self, year: str = "", since: str = "") -> None:
        """From the table's title: its year, or its first month."""
        self._year, self._since = year, since
        self._last: dict[str, str] = {}
        self._by_number: dict[int, str] = {}

    def begin(self, year: str) -> None:
        self._year, self._last, self._by_number = year, {}, {}

    def month(self, cell: str, year: str = "", site: str = "") -> str | None:
        """`year` is what is written beside this very month."""
        number = month_number(cell)
        if number is None:
            month = full_month(cell) or _from_serial(cell)
        elif year:
            self._year, month = year, _in_year(year, number)
        else:
            month = self._following(number, self._last.get(site))
        if month:
            self._last[site] = month
            self._by_number.setdefault(int(month[5:]), month)
        return month

    def _following(self, number: int, last: str | None) -> str | None:
        """A new site's months are the first one's. Within a site, the year turns where the months do."""
        if not last:
            if self._since:
                return shift(self._since, (number - int(self._since[5:])) % 12)
            return self._by_number.get(number) or _in_year(self._year, number)
        step = number - int(last[5:])
        if abs(step) in (1, 11):
            return shift(last, 1 if step in (1, -11) else -1)
        if step and "度" in self._year:
            return _in_year(self._year, number)
        return shift(last, step + 12 if step <= -6 else step)


def _from_serial(cell: str) -> str | None:
    """A date that lost its format."""
    return f"{date(1899, 12, 30) + timedelta(int(cell)):%Y-%m}" if re.fullmatch(r"[3-5]\d{4}", cell) else None
