"""JEPX's `spot_summary_YYYY.csv` or `spot_YYYY.csv`: each area's price for each half hour."""

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby

from parsers.lexicon.places import AREAS
from parsers.model import Problem
from pipeline.reference.model import Means, Sampling
from pipeline.reference.official.rows import rows_of

Days = dict[str, dict[str, bytes]]
"""By area and day, the 48 prices in sen, as an array of `_TYPE`. Only whole days are kept."""

_TYPE, _SLOTS = "H", 48
_DAY = re.compile(r"(\d{4})\D(\d\d?)\D(\d\d?)\D?")
_PRICE = re.compile(r"(\d{1,3})(?:\.(\d\d?))?")
_NO_TRADE = 65535


@cache
def _day(cell: str) -> str:
    match = _DAY.fullmatch(cell.strip())
    if not match:
        raise ValueError(cell)
    return str(date(*map(int, match.groups())))


@cache
def _sen(cell: str) -> int:
    """An area has no price while its market is closed."""
    if not cell.strip():
        return _NO_TRADE
    match = _PRICE.fullmatch(cell.strip())
    if not match or int(match[1]) > 600:
        raise ValueError(cell)
    return 100 * int(match[1]) + int((match[2] or "").ljust(2, "0"))


def _column(header: list[str], *names: str) -> int:
    return next((number for number, cell in enumerate(header) if any(name in cell for name in names)), 0)


def _whole_days(found: dict[str, dict[int, list[int]]], areas: Sequence[str]) -> Days:
    """`found` has each day's half hours, with a price for each of the areas."""
    days: Days = {area: {} for area in areas}
    for day, slots in found.items():
        for place, area in enumerate(areas):
            prices = [slots[slot][place] for slot in sorted(slots)]
            if len(prices) == _SLOTS and _NO_TRADE not in prices:
                days[area][day] = array(_TYPE, prices).tobytes()
    return days


def read_spot(data: bytes) -> tuple[Days, list[Problem]]:
    """A damaged row costs its day, and the rest are used."""
    rows = rows_of(data)
    number, header = next((each for each in rows if "時刻コード" in "".join(each[1])), (1, [""]))
    columns = {AREAS[name]: n for n, cell in enumerate(header) for name in AREAS if f"エリアプライス{name}" in cell}
    at_day, at_slot = _column(header, "受渡日", "年月日"), _column(header, "時刻コード")
    places = list(columns.values())
    filled = max((number for number, cell in enumerate(header) if cell), default=0) + 1
    found: dict[str, dict[int, list[int]]] = {}
    damaged, slot = [] if columns else [number], 0
    for number, row in rows:
        with suppress(ValueError, IndexError):
            slot, prices = int(row[at_slot]), [_sen(row[place]) for place in places]
            is_whole = 1 <= slot <= _SLOTS and len(row) >= filled and not any(row[filled:])
            if is_whole and found.setdefault(_day(row[at_day]), {}).setdefault(slot, prices) == prices:
                continue
        damaged.append(number)
    days = _whole_days(found, list(columns))
    if damaged or slot != _SLOTS:
        code, row_number = ("damaged_row", damaged[0]) if damaged else ("cut_at_row", number)
        return days, [Problem("error", code, {"row": str(row_number)})]
    return days, [Problem("skipped", "spot_file", {"first": min(found), "last": max(found)})]


class SpotPrices:
    """The prices of all the files together. A day on which two differ counts as missing."""

    def __init__(self) -> None:
        self._days: dict[tuple[str, str], tuple[bytes, str]] = {}
        self._disputed: set[tuple[str, str]] = set()

    def __bool__(self) -> bool:
        return bool(self._days)

    def add(self, file: str, days: Days) -> Iterator[Problem]:
        differing: dict[str, set[date]] = {}
        for area, by_day in days.items():
            for day, prices in by_day.items():
                known, other = self._days.setdefault((area, day), (prices, file))
                if known != prices:
                    self._disputed.add((area, day))
                    differing.setdefault(other, set()).add(date.fromisoformat(day))
        for other, found in differing.items():
            yield Problem("warning", "copies_differ", {"file": other, "text": spans(sorted(found))})

    def means(self, area: str, sampling: Sampling, month: str) -> Means:
        (start, stop), days = sampling.half_hours, sampling.days(month)
        if missing := [day for day in days if (key := (area, str(day))) not in self._days or key in self._disputed]:
            return Means(missing=tuple(missing))
        found = [self._days[area, str(day)] for day in days]
        prices = [array(_TYPE, each) for each, _ in found]
        totals = (
            Decimal(sum(sum(day[part]) for day in prices)).scaleb(-2) for part in (slice(None), slice(start, stop))
        )
        return Means(tuple(totals), ", ".join(dict.fromkeys(file for _, file in found)))


def spans(days: list[date]) -> str:
    """Runs of days, as 2024-04-01 – 2024-04-03, 2024-04-09."""
    runs = [[day for _, day in run] for _, run in groupby(enumerate(days), lambda each: each[1] - timedelta(each[0]))]
    named = [f"{run[0]} – {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(named[:6]) + (", …" if len(named) > 6 else "")
