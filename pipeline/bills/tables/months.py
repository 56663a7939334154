"""The month of a bill, where the year may be written only once, or as a fiscal year."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, islice, pairwise

from parsers.notation.characters import fold
from parsers.notation.dates import shift
from pipeline.reference.typed import month_of

YEAR = r"(?:19|20)\d\d|(?:令和|平成|[RH])(?:\d\d?|元)"
CALENDAR = ("year", "since", "until")
"""The facts of a title that give years to months."""
_YEAR_ALONE = re.compile(rf"(?:FY)?({YEAR})(?:年度?)?")
_DAY = re.compile(r"(.+?[-/.年]\d\d?)[-/.月]\d\d?(?:日|\(.\))*|(\d{6})\d\d")
_PERIOD = re.compile(r"(.+?\d日?)(?:~|から|-(?=\d+[/.月]))(.+?)(?:まで)?")
_OF_A_BILL = re.compile(
    r"(?<=月)(?:度|ご?請求|検針|ご?[使利]用|お?支払い?)?分?(?:\(.*\)|見込み?|予定|予測|概算|実績|[※*]\d?)?$"
)
_SHORT_YEAR = re.compile(r"['令]?(\d\d?)[年/.](\d\d?)(?:月|(?:月|[/.])\d\d?日?)?")
_DAY_ALONE = re.compile(r"(0?[1-9]|1[0-2])(?:/\d\d?|月\d\d?日)(?:\(.\))?")
_MOST_OF_REIWA = 18
"""A year of two digits that is above this is a Western one."""
_APRIL = 4


@lru_cache(maxsize=4096)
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


def is_dated(cell: str) -> bool:
    """A month, a day or a period, with its year or without."""
    return is_month(cell) or bool(
        re.fullmatch(r"(?:[RH']|令和?)?\d+[-/.年月]\d[-\d/.年月日~ RH令和からまで]*", fold(cell))
    )


@lru_cache(maxsize=4096)
def _last_month(cell: str) -> str:
    """The month of a day with no year, or that in which a period ends, as a cell. Any other cell is as it was."""
    if day := _DAY_ALONE.fullmatch(fold(cell)):
        return f"{day[1]}月"
    period = _PERIOD.fullmatch(fold(cell))
    if not period:
        return cell
    end = re.fullmatch(r"(\d\d?)[/.月]\d\d?日?", period[2])
    if end and (start := full_month(period[1])):
        return shift(start, (int(end[1]) - int(start[5:])) % 12)
    return f"{end[1]}月" if end else period[2]


def _is_fiscal(year: str) -> bool:
    return "度" in year or "FY" in year


def _in_year(year: str, number: int) -> str | None:
    named = _YEAR_ALONE.fullmatch(fold(year))
    month = month_of(f"{named[1]}年{number}月") if named else None
    return shift(month, 12) if month and _is_fiscal(year) and number < _APRIL else month


def _passes_april(cells: Iterable[str]) -> bool:
    """The first twelve months run from March on into April, so they are not one year from April to March."""
    numbers = (number for number, _ in groupby(filter(None, map(month_number, map(_last_month, cells)))))
    return (3, _APRIL) in pairwise(dict.fromkeys(islice(numbers, 12)))


def in_full(year: str) -> str:
    """A year that is written as 7 or as 25."""
    if not re.fullmatch(r"\d\d?", year):
        return year
    return f"20{year}" if int(year) > _MOST_OF_REIWA else f"令和{year}"


class MonthReader:
    """Reads the months of one table, in the order in which they are written."""

    def __init__(self, title: Mapping[str, str], cells: Iterable[str] = ()) -> None:
        """`title` has its facts, and `cells` are its months as written."""
        self._passes_april = _passes_april(cells)
        self.begin(title)

    def begin(self, title: Mapping[str, str]) -> None:
        """A month in a title is the table's last, unless the table begins with it."""
        self._year, self._since, self._until = (title.get(name, "") for name in CALENDAR)
        self._named = "" if self._year or self._until else title.get("month", "")
        self._last: dict[str, str] = {}
        self._by_number: dict[int, str] = {}
        self._source = title.get("period", "")
        self.year_from = ""
        """The words that gave the last month its year, unless that was plainly written."""
        if self._passes_april:
            self._year = self._year.replace("度", "").replace("FY", "")

    def month(self, cell: str, year: str = "", site: str = "") -> str | None:
        """`year` is what is written beside this very month."""
        cell = _last_month(cell)
        number = month_number(cell)
        if number is None and (short := _SHORT_YEAR.fullmatch(_bare(cell))):
            month, self.year_from = month_of(f"{in_full(short[1])}年{short[2]}月"), f"{short[1]}年"
        elif number is None:
            month, self.year_from = full_month(cell) or _from_serial(cell), ""
        elif year:
            self._year, self._source = year, year if _is_fiscal(year) else ""
            month, self.year_from = _in_year(year, number), self._source
        else:
            month, self.year_from = self._following(number, self._last.get(site)), self._source
        if month:
            self._last[site] = month
            self._by_number.setdefault(int(month[5:]), month)
        return month

    def _following(self, number: int, last: str | None) -> str | None:
        """A new site's months are the first one's. Within a site, the year turns where the months do."""
        if self._until:
            return shift(self._until, -((int(self._until[5:]) - number) % 12))
        if not last:
            return self._by_number.get(number) or self._first(number)
        step = number - int(last[5:])
        if abs(step) in (1, 11):
            return shift(last, 1 if step in (1, -11) else -1)
        if step and _is_fiscal(self._year):
            return _in_year(self._year, number)
        return shift(last, step + 12 if step <= -6 else step)

    def _first(self, number: int) -> str | None:
        if self._since:
            return shift(self._since, (number - int(self._since[5:])) % 12)
        if self._named:
            return shift(self._named, -((int(self._named[5:]) - number) % 12))
        return _in_year(self._year, number)


def _from_serial(cell: str) -> str | None:
    """A date that lost its format."""
    return f"{date(1899, 12, 30) + timedelta(int(cell)):%Y-%m}" if re.fullmatch(r"[3-5]\d{4}", cell) else None
