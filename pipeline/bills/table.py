"""A table of bills, as people keep it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from parsers.notation.characters import fold
from parsers.notation.dates import shift
from pipeline.bills.columns import FIELDS, Header, header_of
from pipeline.bills.sheets import sheets_of
from pipeline.errors import RunError
from pipeline.reference.typed import amount_of, month_of

_NAMES = ("site", "meter", "issuer", "area", "plan", "voltage")
_AMOUNTS = ("kwh", "amount", "unit_price", "relief", "relief_rate", "island", "market")
_TOTAL = re.compile(r"(?i)(?:合計|小計|総計|累計|平均|total|[年月\s]計|^計)(?:[(（].*[)）]|[】\]])?$")
_DITTO = ("〃", "同上", "々")
_NO_AMOUNT = ("", "-", "―", "ー", "なし")
_DAY = re.compile(r"(.+?[-/.年]\d\d?)[-/.月]\d\d?(?:日|\(.\)|T?\d\d?:[\d:]+)*|(\d{6})\d\d")
_OF_A_BILL = re.compile(r"(?<=月)(?:度|ご?請求|検針)?分?$")


@dataclass(slots=True)
class Bill:
    row: int
    sheet: str
    site: str
    meter: str
    issuer: str
    area: str
    plan: str
    voltage: str
    is_untaxed: bool
    month: str = ""
    amounts: dict[str, Decimal] = field(default_factory=dict)
    fault: tuple[str, str] | None = None
    """The header and the text of a cell that cannot be read."""


def read_bills(path: Path, given: Mapping[str, str], offset: int) -> tuple[list[Bill], dict[str, str]]:
    """The bills of every sheet that holds some, and the header taken for each field."""
    if unknown := sorted(set(given) - set(FIELDS)):
        raise RunError("bills_no_field", found=unknown[0], fields=", ".join(FIELDS))
    sheets = [(name, rows, header_of(rows, given)) for name, rows in sheets_of(path)] or [("", [], header_of([], {}))]
    tables = [sheet for sheet in sheets if not sheet[2].missing] or [min(sheets, key=lambda s: len(s[2].missing))]
    bills, taken = list[Bill](), dict[str, str]()
    for name, rows, header in tables:
        _check(path, header, given)
        taken = {field: header.names[places[0]] for field, places in header.candidates.items()} | taken
        bills += _bills(name * (len(tables) > 1), rows, header, offset)
    return bills, taken


def _check(path: Path, header: Header, given: Mapping[str, str]) -> None:
    found = ", ".join(filter(None, header.names))
    for name in (*header.missing, *(name for name in given if name not in header.candidates)):
        raise RunError("bills_no_column", file=path, field=name, headers=found)
    for name, places in header.candidates.items():
        if len(places) > 1:
            rivals = ", ".join(header.names[place] for place in places)
            raise RunError("bills_two_columns", file=path, field=name, rivals=rivals, headers=found)


def _bills(sheet: str, rows: list[list[str]], header: Header, offset: int) -> Iterator[Bill]:
    places = {name: each[0] for name, each in header.candidates.items()}
    titles = {name: header.names[place] for name, place in places.items()}
    if "market" in places or "island" in places:  # 燃料費等調整額 holds them already
        places = {
            k: n for k, n in places.items() if k not in ("market", "island") or "等" not in titles.get("amount", "等")
        }
    is_untaxed = bool(re.search("税[抜別]", titles.get("amount") or titles["unit_price"]))
    above: dict[str, str] = {}
    for number, row in enumerate(rows[header.row + 1 :], header.row + 2):
        cells = {name: row[place].strip() if place < len(row) else "" for name, place in places.items()}
        if _is_no_bill(row, cells, places["kwh"]) or row == rows[header.row]:
            continue
        above = cells = _with_dittos(cells, above)
        site, meter, issuer, area, plan, voltage = (cells.get(name, "") for name in _NAMES)
        bill = Bill(number, sheet, site or meter, meter, issuer, area, plan, voltage, is_untaxed)
        if bad := _fill(bill, cells, "度" in titles.get("year", ""), offset):
            bill.fault = titles[bad], cells[bad]
        if len(row) > len(rows[header.row]) and any(row[len(rows[header.row]) :]):  # a comma in a number, unquoted
            bill.fault = titles["kwh"], ",".join(row[places["kwh"] :])
        yield bill


def _is_no_bill(row: list[str], cells: dict[str, str], first_number: int) -> bool:
    """A total, a blank row, or a remark that is merged across the table."""
    is_empty = len({cells.get(name) for name in ("month", *_AMOUNTS)} - {None}) == 1 and not cells["kwh"].isdecimal()
    return is_empty or any(_TOTAL.search(cell.strip()) for cell in (*row[:first_number], *cells.values()))


def _with_dittos(cells: dict[str, str], above: dict[str, str]) -> dict[str, str]:
    """A site's later rows may leave blank what its first one says."""
    is_same = all(cells.get(name, "") in ("", *_DITTO, above.get(name)) for name in ("site", "meter"))
    repeated = (name for name in (*_NAMES, "year") if cells.get(name) in (*_DITTO, *[""] * (is_same or name == "year")))
    return cells | {name: above.get(name, "") for name in repeated}


def _fill(bill: Bill, cells: dict[str, str], is_fiscal: bool, offset: int) -> str:
    """Returns the field that cannot be read, if there is one."""
    month = _month(cells.get("year", ""), cells["month"], is_fiscal)
    if not month:
        return "month"
    bill.month = shift(month, offset)
    for name in (name for name in _AMOUNTS if cells.get(name, "") not in _NO_AMOUNT):
        amount = amount_of(cells[name])
        if amount is None or (name == "kwh" and amount < 0):
            return name
        bill.amounts[name] = amount
    if "kwh" not in bill.amounts:
        return "kwh"
    return (
        "" if "amount" in bill.amounts or "unit_price" in bill.amounts else min({"amount", "unit_price"} & set(cells))
    )


@lru_cache(maxsize=4096)
def _month(year: str, cell: str, is_fiscal: bool) -> str | None:
    text = _OF_A_BILL.sub("", fold(cell))
    if alone := re.fullmatch(r"(\d\d?)月?", text):
        month = month_of(f"{re.sub('年度?$', '', fold(year))}年{alone[1]}月")
        return shift(month, 12) if month and is_fiscal and month[5:] < "04" else month
    if re.fullmatch(r"[3-5]\d{4}", text):  # a date that lost its format
        return f"{date(1899, 12, 30) + timedelta(int(text)):%Y-%m}"
    if re.fullmatch(r"\d{4}\.1", text):  # January, or October without its 0
        return None
    day = _DAY.fullmatch(text)
    return month_of(day[1] or day[2] if day else text)
