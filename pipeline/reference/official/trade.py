"""The Ministry of Finance's `d61ma.csv`: monthly imports, from which each window's trade prices are worked out."""

import re
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from itertools import islice

from parsers.model import Problem, UnreadableError
from parsers.notation.dates import MONTHLY_SINCE, WINDOW_LAG, shift
from parsers.quantities import Fuel
from pipeline.reference.model import Grade, National, Range
from pipeline.reference.official.rows import rows_of
from pipeline.reference.typed import month_of, number_of

Windows = dict[str, dict[str, Decimal]]
"""Each fuel's price, by the billing month that the window feeds."""

ADDRESS = "https://www.customs.go.jp/toukei/suii/html/data/d61ma.csv"
_CODES = {Fuel.CRUDE: "30301", Fuel.LNG: "3050103", Fuel.COAL: "3010105"}
"""The last is steam coal, and not all coal. Each column of quantities has its values to the right."""
_REVISION = {Fuel.CRUDE: 200, Fuel.LNG: 1300, Fuel.COAL: 1000}
"""How far a revised price may lie from the first release, which is the one that utilities use."""
_TITLE = re.compile("[《≪](.+?)[》≫]")
_HEADER_ROWS = 7
_PLAUSIBLE = range(1000, 400_000)


def read_trade(data: bytes) -> tuple[Windows, list[Problem]]:
    """A damaged copy is not used at all, as its last month cannot be told."""
    months = _imports(data)
    windows: Windows = {}
    for month in months:
        window = [months.get(shift(month, -back)) for back in range(3)]
        if all(window) and (bill := shift(month, WINDOW_LAG)) >= MONTHLY_SINCE:
            totals = [sum(column, Decimal(0)) for column in zip(*filter(None, window), strict=True)]
            prices = (value * 1000 / quantity for quantity, value in zip(totals[::2], totals[1::2], strict=True))
            windows[bill] = {str(f): price.quantize(1, ROUND_HALF_UP) for f, price in zip(_CODES, prices, strict=True)}
    return windows, [Problem("skipped", "trade_file", {"first": min(months), "last": max(months)})]


def region_of(data: bytes) -> str:
    """The country or region that the table's title names, unless that is the whole world."""
    titles = (_TITLE.search("".join(row)) for _, row in islice(rows_of(data), _HEADER_ROWS))
    region = next((title[1].strip() for title in titles if title), "世界")
    return "" if region == "世界" else region


def has_its_end(data: bytes) -> bool:
    """The ministry lists the rest of the year with dashes."""
    *_, (_, last) = rows_of(data)
    is_december = (month_of(last[0]) or "").endswith("-12") and data.endswith(b"\n")
    return is_december or {cell.strip() for cell in last[1:]} - {""} == {"-"}


def _places(header: list[str], number: int) -> list[int]:
    """The columns of each fuel's quantity and value. `number` is the header's row."""
    codes = [cell.strip("' ") for cell in header]
    if not set(_CODES.values()) <= set(codes):
        raise UnreadableError("damaged_row", row=number)
    return [codes.index(code) + offset for code in _CODES.values() for offset in (0, 1)]


def _is_broken(row: list[str], cells: list[str], width: int) -> bool:
    """A row with no month begins like one, and is cut short or has figures."""
    return row[0][:1].isdigit() and (len(row) < width or any(map(number_of, cells)))


def _imports(data: bytes) -> dict[str, list[Decimal]]:
    """Each month's quantity and value of each fuel."""
    rows = rows_of(data)
    number, header = next((each for each in rows if "品コード" in each[1][0]), (1, []))
    places = _places(header, number)
    months: dict[str, list[Decimal]] = {}
    for number, row in rows:
        cells = [row[place].strip() if place < len(row) else "" for place in places]
        month = month_of(row[0])
        if month and set(cells) != {"-"} and month >= shift(MONTHLY_SINCE, -6):
            amounts = [amount for cell in cells if (amount := number_of(cell))]
            follows = not months or month == shift(max(months), 1)
            if not (follows and len(amounts) == len(places) and len(row) >= len(header) and _is_plausible(amounts)):
                raise UnreadableError("damaged_row", row=number)
            months[month] = amounts
        elif months and not month and _is_broken(row, cells, len(header)):
            raise UnreadableError("damaged_row", row=number)
    if not months:
        raise UnreadableError("cut_at_row", row=number)
    return months


def _is_plausible(amounts: list[Decimal]) -> bool:
    return all(
        int(value * 1000 / quantity) in _PLAUSIBLE for quantity, value in zip(amounts[::2], amounts[1::2], strict=True)
    )


class Trade:
    """The windows of all the copies together. A copy is the first release of its last window alone."""

    def __init__(self) -> None:
        self.prices: dict[str, National] = {}

    def add(self, file: str, windows: Windows) -> Iterator[Problem]:
        differing: dict[str, list[str]] = {}
        last = max(windows, default="")
        for month, values in windows.items():
            known, is_first = self.prices.get(month), month == last
            if known and _differ(known, values, is_first):
                differing.setdefault(known.origin, []).append(f"{shift(month, -5)} – {shift(month, -3)}")
                if is_first and known.is_first_release:
                    self.prices[month] = _revised(known.values, known.origin)
                    continue
            if is_first:
                self.prices[month] = National(values, file, Grade.UNSURE, is_first_release=True)
            elif not known:
                self.prices[month] = _revised(values, file)
        for other, found in differing.items():
            yield Problem("warning", "copies_differ", {"file": other, "text": ", ".join(found[:6])})


def _differ(known: National, values: dict[str, Decimal], is_first: bool) -> bool:
    """Only two copies of one release must agree to the yen."""
    is_same_release = is_first and known.is_first_release
    return any(abs(known.values[f] - values[f]) > (0 if is_same_release else most) for f, most in _REVISION.items())


def revision_ranges(values: dict[str, Decimal]) -> dict[str, Range]:
    """What another release of the same window may give."""
    return {str(fuel): (values[fuel] - most, values[fuel] + most) for fuel, most in _REVISION.items()}


def _revised(values: dict[str, Decimal], file: str) -> National:
    return National(values, file, Grade.SOLVED, revision_ranges(values), is_revised=True)
