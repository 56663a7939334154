"""Reading terms files. The shipped reference and a user's `terms.toml` have one format."""

import tomllib
from collections.abc import Iterable
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any

from parsers.model import UnreadableError
from parsers.notation.dates import WINDOW_LAG, ordinal, shift
from parsers.quantities import Formula, Fuel
from parsers.readers.text.encoding import decode
from pipeline.errors import RunError
from pipeline.reference import schema
from pipeline.reference.model import National, Reference, Terms

SHIPPED = ("terms.toml", "trade_prices.toml", "national.toml")
_STEP = Decimal("0.001")


def load(user_files: Iterable[Path] = ()) -> Reference:
    """The shipped reference with the user's files over it: their national figures replace its own."""
    reference = Reference()
    for name in SHIPPED:
        _add(reference, files(__package__).joinpath(name).read_text("utf-8"), name, origin="")
    reference.relief_known_until = max(reference.relief)
    for path in user_files:
        try:
            text = decode(path.read_bytes())
        except (OSError, UnreadableError) as error:
            raise RunError("terms_unreadable", file=path, reason=getattr(error, "strerror", "not text")) from error
        _add(reference, text, str(path), origin=path.name)
    return reference


def _add(reference: Reference, text: str, file: str, origin: str) -> None:
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise RunError("terms_syntax", file=file, reason=error) from error
    schema.validate(data, file)
    reference.terms += [_terms(entry, origin) for entry in data.get("terms", [])]
    for entry in data.get("trade_prices", []):
        reference.trade_prices[shift(entry["window"][1], WINDOW_LAG)] = _national(entry, tuple(Fuel), origin)
    for section, names in (("relief", ("low", "high")), ("surcharge", ("price",))):
        for entry in data.get(section, []):
            months = (shift(entry["from"], n) for n in range(ordinal(entry["to"]) - ordinal(entry["from"]) + 1))
            getattr(reference, section).update(dict.fromkeys(months, _national(entry, names, origin)))


def _national(entry: dict[str, Any], names: tuple[str, ...], origin: str) -> National:
    return National({name: Decimal(entry[name]) for name in names}, origin)


def _terms(entry: dict[str, Any], origin: str) -> Terms:
    weights = entry.get("weights")
    return Terms(
        formula=Formula(entry.get("formula", "fuel")),
        first=entry["from"],
        last=entry["to"],
        base=Decimal(entry["base"]),
        weights={fuel: Decimal(weights.get(fuel, 0)) for fuel in Fuel} if weights else {},
        unit_prices={item: _allowed(price) for item, price in entry["unit_prices"].items()},
        cap=Decimal(entry["cap"]) if "cap" in entry else None,
        derived_from=tuple(entry.get("derived_from", ())),
        origin=origin,
        **{
            key: entry[key]
            for key in ("area", "issuer", "files", "contract", "tax", "cap_for", "derived")
            if key in entry
        },
    )


def _allowed(price: Any) -> tuple[Decimal, ...]:
    if not isinstance(price, list):
        return (Decimal(price),)
    return tuple(price[0] + step * _STEP for step in range(int((price[1] - price[0]) / _STEP) + 1))
