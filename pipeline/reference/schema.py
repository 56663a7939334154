"""The keys of a terms file, and a plain error for each way to get one wrong."""

import re
from collections.abc import Callable
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, NamedTuple

from parsers.notation.dates import ordinal
from parsers.quantities import Fuel
from parsers.wording.places import AREAS
from pipeline.errors import RunError

FORMAT = 1

_ITEM = re.compile(
    r"low|high|extra_high|minimum_block|night_power_a|(?:lamp|device|temp_lamp|temp_power|farm_power)_[\w.]+"
)


class _Key(NamedTuple):
    accepts: Callable[[Any], bool]
    example: str
    required: bool = False


def _between(low: int, high: int) -> Callable[[Any], bool]:
    return lambda value: type(value) in (int, Decimal) and Decimal(value).is_finite() and low <= value <= high


def _one_of(*names: str) -> _Key:
    return _Key(lambda value: value in names, " | ".join(f'"{name}"' for name in names))


def is_month(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"(?:19|20)[0-9]{2}-(?:0[1-9]|1[0-2])", value))


def _are_months(value: object) -> bool:
    return isinstance(value, list) and all(map(is_month, value))


def _is_window(value: Any) -> bool:
    return _are_months(value) and len(value) == 2 and ordinal(value[1]) - ordinal(value[0]) == 2


def _are_weights(value: object) -> bool:
    return (
        isinstance(value, dict)
        and bool(value)
        and set(value) <= set(Fuel)
        and all(map(_between(0, 10), value.values()))
    )


def _is_unit_price(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) == 2 and all(map(_between(0, 100), value)) and 0 <= value[1] - value[0] <= Decimal("0.1")
    return _between(0, 100)(value)


def _are_unit_prices(value: object) -> bool:
    return (
        isinstance(value, dict)
        and bool(value)
        and all(_ITEM.fullmatch(k) and _is_unit_price(v) for k, v in value.items())
    )


def _text(example: str) -> _Key:
    return _Key(lambda value: isinstance(value, str) and bool(value.strip()), f'"{example}"')


_MONTH = _Key(is_month, '"2026-04"', required=True)
_FUEL_PRICE = _Key(_between(1000, 1_000_000), "27400", required=True)
_PER_KWH = _Key(_between(0, 100), "3.50", required=True)
_SOURCE = _text("電気需給約款 2026年4月1日実施")

SECTIONS: dict[str, dict[str, _Key]] = {
    "terms": {
        "from": _MONTH,
        "to": _MONTH,
        "base": _FUEL_PRICE,
        "unit_prices": _Key(_are_unit_prices, "{ low = 0.136, high = 0.130, extra_high = 0.128 }", required=True),
        "weights": _Key(_are_weights, "{ crude = 0.0053, lng = 0.1861, coal = 1.0757 }"),
        "area": _one_of(*dict.fromkeys(AREAS.values())),
        "issuer": _text("見本でんき"),
        "files": _text("mihon/*.pdf"),
        "contract": _text("free"),
        "formula": _one_of("fuel", "island"),
        "tax": _one_of("included", "excluded"),
        "cap": _FUEL_PRICE._replace(example="41100", required=False),
        "cap_for": _one_of("all", "low", "regulated", "utility"),
        "derived": _Key(lambda value: isinstance(value, bool), "true"),
        "derived_from": _Key(_are_months, '["2026-03", "2026-04"]'),
        "source": _SOURCE,
    },
    "trade_prices": {
        "window": _Key(_is_window, '["2026-01", "2026-03"]', required=True),
        **dict.fromkeys(Fuel, _FUEL_PRICE._replace(example="68811")),
        "source": _SOURCE,
    },
    "relief": {"from": _MONTH, "to": _MONTH, "low": _PER_KWH, "high": _PER_KWH, "source": _SOURCE},
    "surcharge": {"from": _MONTH, "to": _MONTH, "price": _PER_KWH, "source": _SOURCE},
}


def validate(data: dict[str, Any], file: str) -> None:
    version = data.get("format")
    if type(version) is not int or version != FORMAT:
        is_newer = type(version) is int and version > FORMAT
        raise RunError("terms_newer" if is_newer else "terms_format", file=file, format=FORMAT, found=version)
    _known_keys(data, ["format", *SECTIONS], file, "")
    for section, keys in SECTIONS.items():
        entries = data.get(section, [])
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise RunError("terms_not_a_list", file=file, key=section)
        for number, entry in enumerate(entries, 1):
            _validate_entry(entry, keys, file, f"{section}[{number}].")


def _known_keys(entry: dict[str, Any], known: list[str], file: str, path: str) -> None:
    for key in entry:
        if key not in known:
            choices = get_close_matches(key, known, n=1) or known
            raise RunError("terms_unknown_key", file=file, key=path + key, choices=", ".join(choices))


def _validate_entry(entry: dict[str, Any], keys: dict[str, _Key], file: str, path: str) -> None:
    _known_keys(entry, list(keys), file, path)
    for name, key in keys.items():
        if (key.required and name not in entry) or (name in entry and not key.accepts(entry[name])):
            code = "terms_bad_value" if name in entry else "terms_missing_key"
            raise RunError(code, file=file, key=path + name, example=f"{name} = {key.example}")
    if entry.get("to", "") < entry.get("from", ""):
        raise RunError("terms_backwards", file=file, key=path + "to")
    if "base" in keys and not {"area", "issuer", "files"} & set(entry):
        raise RunError(
            "terms_missing_key", file=file, key=path + "issuer", example='issuer = "見本でんき" | area = "kyushu"'
        )
