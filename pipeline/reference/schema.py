"""The keys of a terms file."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from parsers.lexicon.facets import Area
from parsers.notation.dates import ordinal
from parsers.quantities import VOLTAGES, Fuel
from pipeline.errors import RunError
from pipeline.reference import toml_file
from pipeline.reference.toml_file import Entry, Field, text_key
from pipeline.reference.typed import area_of, contract_of, item_of, month_of, number_of

Reader = Callable[[Any], Any]


def _between(low: int, high: int) -> Reader:
    return lambda value: number if (number := number_of(value)) is not None and low <= number <= high else None


def _among(*names: str) -> Reader:
    return lambda value: value if isinstance(value, str) and value in names else None


def _either(first: Reader, second: Reader) -> Reader:
    return lambda value: found if (found := first(value)) is not None else second(value)


def _list_of(read: Reader, accepts: Callable[[list[Any]], bool] = lambda _: True) -> Reader:
    def read_all(value: object) -> list[Any] | None:
        found = [read(member) for member in value] if isinstance(value, list) else [None]
        return found if None not in found and accepts(found) else None

    return read_all


def _table_of(read_key: Reader, read_value: Reader) -> Reader:
    def read_all(value: object) -> Entry | None:
        table = value if isinstance(value, dict) else {}
        found = {read_key(key): read_value(member) for key, member in table.items()}
        return found if 0 < len(found) == len(table) and None not in (*found, *found.values()) else None

    return read_all


def _range(read: Reader, widest: Decimal = Decimal("inf")) -> Reader:
    return _list_of(read, lambda ends: len(ends) == 2 and 0 <= ends[1] - ends[0] <= widest)


def _one_of(*names: str) -> Field:
    return Field(_among(*names), " | ".join(f'"{name}"' for name in names))


def _unit_prices(value: object) -> Entry | None:
    """One for a kWh has never been over 0.4 yen."""
    table = _table_of(item_of, _either(_YEN, _range(_YEN, Decimal("0.1"))))(value) or {}
    metered = [max(price) if isinstance(price, list) else price for item, price in table.items() if item in VOLTAGES]
    return table if table and all(price <= 1 for price in metered) else None


def _market_weights(value: object) -> Entry | None:
    table = _table_of(_among("all_day", "daytime"), _between(0, 1))(value)
    return table if table and abs(sum(table.values()) - 1) < Decimal("0.01") else None


def _are_hours(hours: list[Decimal]) -> bool:
    return len(hours) == 2 and hours[0] < hours[1] and not any(2 * hour % 1 for hour in hours)


def _market_window(value: object) -> tuple[int, ...] | None:
    """With no days, it is whole months."""
    given = {"first_day": 1, "last_day": 31} | (value if isinstance(value, dict) else {})
    ends = [given.get(f"{end}_{part}") for end in ("first", "last") for part in ("month", "day")]
    numbers = [
        n for n, span in zip(ends, (range(-12, 2), range(1, 32)) * 2, strict=True) if type(n) is int and n in span
    ]
    return tuple(numbers) if len(numbers) == len(given) == 4 and numbers[:2] <= numbers[2:] else None


def _is_window(months: list[str]) -> bool:
    return len(months) == 2 and ordinal(months[1]) - ordinal(months[0]) == 2


_YEN, _FUEL = _between(0, 100), _among(*Fuel)
_MONTH = Field(month_of, '"2026-04"', required=True)
_MONTHS = {"from": _MONTH, "to": _MONTH}
_FUEL_PRICE = Field(_between(3000, 250_000), "27400", required=True)
_PER_KWH = Field(_between(0, 12), "3.50", required=True)
"""The relief has been 7 yen at most, and the surcharge about 4."""
_FLAG = Field(lambda value: value if isinstance(value, bool) else None, "true")
AREA = Field(area_of, " | ".join(f'"{area}"' for area in Area))
WHOSE = {"issuer": text_key("見本でんき"), "files": text_key("mihon/*.pdf")}
_SCOPE = {
    **_MONTHS,
    "open": _FLAG,
    "open_until": _MONTH._replace(required=False),
    "recalled": _FLAG,
    "area": AREA,
    **WHOSE,
    "contract": Field(contract_of, '"free"'),
    "tax": _one_of("included", "excluded"),
}
_PROVENANCE = {
    "derived": _FLAG,
    "second_hand": _FLAG,
    "ranges": Field(_table_of(_either(_FUEL, item_of), _range(_between(0, 1_000_000))), "{ lng = [0.2705, 0.2718] }"),
    "source": text_key("電気需給約款 2026年4月1日実施"),
}
_WINDOW: dict[str, Field] = {
    "window": Field(_list_of(month_of, _is_window), '["2026-01", "2026-03"]', required=True),
    **dict.fromkeys(Fuel, _FUEL_PRICE._replace(example="68811")),
    **_PROVENANCE,
}

SECTIONS: dict[str, dict[str, Field]] = {
    "terms": {
        **_SCOPE,
        "base": _FUEL_PRICE,
        "unit_prices": Field(
            _unit_prices,
            "{ low = 0.136, high = 0.130, extra_high = 0.128 }",
            required=True,
        ),
        "weights": Field(_table_of(_FUEL, _between(0, 2)), "{ crude = 0.0053, lng = 0.1861, coal = 1.0757 }"),
        "formula": _one_of("fuel", "island"),
        "cap": _FUEL_PRICE._replace(example="41100", required=False),
        "cap_for": _one_of("all", "low", "regulated", "utility"),
        "solved": Field(_list_of(_either(_among("base", "cap", "weights"), item_of)), '["weights", "low"]'),
        "derived_from": Field(_list_of(month_of), '["2026-03", "2026-04"]'),
        **_PROVENANCE,
    },
    "market": {
        **_SCOPE,
        "base": Field(_either(_between(0, 50), _range(_between(0, 50))), "10.82 | [7.00, 14.00]", required=True),
        "coefficients": Field(_table_of(item_of, _between(0, 2)), "{ high = 0.292 }", required=True),
        "weights": Field(_market_weights, "{ all_day = 0.4627, daytime = 0.5373 }"),
        "daytime": Field(_list_of(_between(0, 24), _are_hours), "[8, 16]"),
        "window": Field(_market_window, "{ first_month = -3, first_day = 21, last_month = -2, last_day = 20 }"),
        "solved": Field(_list_of(_either(_among("base", "window"), item_of)), '["window"]'),
        "averages": Field(_table_of(month_of, _between(0, 300)), '{ "2024-05" = 9.63 }'),
        **_PROVENANCE,
    },
    "trade_prices": {**_WINDOW, "first_release": _FLAG},
    "statistics": _WINDOW,
    "relief": {**_MONTHS, "low": _PER_KWH, "high": _PER_KWH, "area": AREA, "presumed": _FLAG, **_PROVENANCE},
    "surcharge": {**_MONTHS, "price": _PER_KWH, **_PROVENANCE},
    "discounts": {**_MONTHS, "area": AREA._replace(required=True), "price": _PER_KWH, **_PROVENANCE},
    "blocks": {"area": AREA._replace(required=True), "kwh": Field(_YEN, "15", required=True), **_PROVENANCE},
    "unknown_terms": {**_MONTHS, "area": AREA._replace(required=True), "contract": _SCOPE["contract"], **_PROVENANCE},
}


def _sampling_lacks(entry: Entry) -> str:
    needed = ["window", "weights", *(["daytime"] if entry.get("weights", {}).get("daytime") else [])]
    is_meant = any(key in entry for key in ("window", "weights", "daytime"))
    return next((key for key in needed if is_meant and key not in entry), "")


def entries(text: str, file: str) -> dict[str, list[Entry]]:
    found = toml_file.entries(text, file, SECTIONS)
    for section, listed in found.items():
        for number, entry in enumerate(listed, 1):
            path = f"{section}[{number}]."
            if entry.get("to", "") < entry.get("from", ""):
                raise RunError("terms_backwards", file=file, key=path + "to")
            if section == "market" and (key := _sampling_lacks(entry)):
                example = f"{key} = {SECTIONS[section][key].example}"
                raise RunError("terms_missing_key", file=file, key=path + key, example=example)
            if "base" in entry and not {"area", *WHOSE} & set(entry):
                example = 'issuer = "見本でんき" | area = "kyushu"'
                raise RunError("terms_missing_key", file=file, key=path + "issuer", example=example)
    return found
