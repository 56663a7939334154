"""Months, numbers and names as people type them. Each function gives None for what it cannot read."""

import re
import unicodedata
from datetime import date
from decimal import Decimal

from parsers.lexicon.facets import Area, Contract, only
from parsers.notation.amounts import AMOUNT, amount_from
from parsers.notation.characters import fold
from parsers.notation.dates import year_of
from parsers.precompiled import compiled

_MONTH = re.compile(
    r"(?P<year>(?:19|20)[0-9]{2}|(?:令和|平成|[RH]\.?)(?:[1-9][0-9]?|0[1-9]|元))"
    r"(?:[-−‐/.年](?P<month>[0-9]{1,2})(?:月分?|[-/]0?1)?|(?<=[0-9]{4})(?P<joined>[0-9]{2}))"
)
_EXCELS_MONTH = re.compile(r"([A-Z]{3})-([0-9]{2})|([0-9]{2})-([A-Z]{3})")
_NAMES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_SIGNED = re.compile(r"-?(?:[0-9]{1,12}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,4})(?:\.[0-9]{1,6})?")
_ITEM = re.compile(
    r"low|high|extra_high|minimum_block|night_power_a|(?:lamp|device|temp_lamp|temp_power|farm_power)_[\w.]+"
)


def _plain(value: object) -> str:
    return "".join(unicodedata.normalize("NFKC", value).split()) if isinstance(value, str) else ""


def month_of(value: object) -> str | None:
    """2026-04, 2026/4, 202604, 2026年4月, 令和8年4月; the first day of the month; or Apr-26, as Excel saves it."""
    text = _plain(str(value) if type(value) in (int, date) else value).upper()
    if (excel := _EXCELS_MONTH.fullmatch(text)) and (name := excel[1] or excel[4]) in _NAMES:
        year = int(excel[2] or excel[3])
        text = f"{year + (1900 if year > 70 else 2000)}-{_NAMES.index(name) + 1}"
    match = _MONTH.fullmatch(text)
    number = int(match["month"] or match["joined"]) if match else 0
    return f"{year_of(match['year'])}-{number:02d}" if match and 1 <= number <= 12 else None


def number_of(value: object) -> Decimal | None:
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        return Decimal(value) if Decimal(value).is_finite() else None
    return amount_of(_plain(value)) if _plain(value)[:1].isdecimal() else None


def amount_of(value: str) -> Decimal | None:
    """With its sign, as a notice or a ledger would print it: ▲5.80, -5.8, △5円80銭, (1,234), 250kWh."""
    if _SIGNED.fullmatch(value):
        return Decimal(value.replace(",", ""))
    text = re.sub(r"^\(([¥\\]?[\d,.]+)\)$|^([\d,.]+)-$", r"-\1\2", re.sub(r"(?i)(?<!/)kWh$", "", fold(value)))
    match = compiled(AMOUNT).fullmatch(text)
    return amount_from(match).yen() if match and match["scale"] != "%" else None


def area_of(value: object) -> str | None:
    if (code := _plain(value).lower()) in tuple(Area):
        return code
    from parsers.lexicon.text import analyse

    text = analyse(_plain(value))
    area = None if text.rest else only({*text.facets.areas, *text.facets.homes})
    return area and area.value


def areas_of(value: object) -> str | None:
    """One area, or for `all` the ten with spaces between them."""
    return " ".join(Area) if _plain(value).lower() == "all" else area_of(value)


def item_of(value: object) -> str | None:
    if _ITEM.fullmatch(code := _plain(value).lower()):
        return code
    from pipeline.messages import catalogue

    names = {_plain(name): code for code, name in catalogue("ja").names.items() if _ITEM.fullmatch(code)}
    if _plain(value) in names:
        return names[_plain(value)]
    from parsers.lexicon.text import analyse

    text = analyse(_plain(value))
    item = None if text.rest else only(text.facets.items)
    return item and str(item)


def contract_of(value: object) -> str | None:
    """A known kind of contract by its code or its Japanese name; any other name as it is."""
    if not isinstance(value, str) or not value.strip():
        return None
    if value.isascii():
        return value.strip().lower() if value.strip().lower() in tuple(Contract) else value
    from parsers.lexicon.text import analyse

    text = analyse(value)
    contract = None if text.rest else only(text.facets.contracts)
    return str(contract or value)
