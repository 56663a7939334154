"""Reading terms files. The shipped reference and a user's `terms.toml` have one format."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any

from parsers.notation.dates import WINDOW_LAG, ordinal, shift
from parsers.quantities import VOLTAGES, Formula, Fuel
from pipeline.reference import derived, schema
from pipeline.reference.derived import TEN_PER_CENT_SINCE
from pipeline.reference.model import Blank, Grade, National, Range, Reference, Sampling, Terms
from pipeline.reference.toml_file import Entry, text_of

SHIPPED = (
    "terms.toml",
    "high_voltage.toml",
    "flat_rates.toml",
    "trade_prices.toml",
    "trade_prices_solved.toml",
    "trade_prices_first_release.toml",
    "statistics.toml",
    "national.toml",
)
_STEP = Decimal("0.001")
_LAST_HIGH_VOLTAGE, _LAST_LOW_VOLTAGE = "2023-03", "2023-05"
"""The last bills on the terms that most utilities revised in 2023."""


def load(user_files: Iterable[Path] = ()) -> Reference:
    """The shipped reference with the user's files over it: their national figures replace its own."""
    reference = Reference()
    for name in SHIPPED:
        _add(reference, schema.entries(files(__package__).joinpath(name).read_text("utf-8"), name), origin="")
    reference.terms += _at_ten_per_cent(reference.terms)
    reference.relief_known_until = max(reference.relief)
    for path in user_files:
        _add(reference, schema.entries(text_of(path), str(path)), origin=path.name)
    return reference


def _at_ten_per_cent(known: list[Terms]) -> list[Terms]:
    """The terms that are known only up to the rise in tax, carried on at the new rate until others replace them."""
    before, carried = shift(TEN_PER_CENT_SINCE, -1), []
    for terms in (terms for terms in known if terms.last == before and not terms.is_open):
        later = [t for t in known if (t.area, t.formula) == (terms.area, terms.formula) and t.last > before]
        for item, units in terms.unit_prices.items():
            starts = [t.first for t in later if item in t.unit_prices]
            if item in derived.DEEMED_KWH or min(starts, default="9999") <= TEN_PER_CENT_SINCE:
                continue
            end = _LAST_HIGH_VOLTAGE if item in VOLTAGES[1:] else _LAST_LOW_VOLTAGE
            taxed = tuple(derived.with_tax(derived.without_tax(unit, before), TEN_PER_CENT_SINCE) for unit in units)
            last = min([end, *(shift(start, -1) for start in starts)])
            carried.append(
                replace(
                    terms,
                    first=TEN_PER_CENT_SINCE,
                    last=last,
                    unit_prices={item: taxed},
                    solved=(*terms.solved, item),
                    derived_from=(),
                )
            )
    return carried


def _add(reference: Reference, data: dict[str, list[Entry]], origin: str) -> None:
    reference.terms += [_terms(entry, origin) for entry in data["terms"]]
    reference.terms += [_market(entry, origin) for entry in data["market"]]
    reference.blanks += [Blank(e["area"], e.get("contract", ""), e["from"], e["to"]) for e in data["unknown_terms"]]
    reference.blocks |= {entry["area"]: entry["kwh"] for entry in data["blocks"]}
    for section, table in (("trade_prices", reference.trade_prices), ("statistics", reference.statistics)):
        table |= {shift(entry["window"][1], WINDOW_LAG): _national(entry, Fuel, origin) for entry in data[section]}
    for entry in data["relief"]:
        relief = _national(entry, ("low", "high"), origin)
        if "area" in entry:
            reference.local_relief |= {(entry["area"], month): relief for month in _months(entry)}
        else:
            reference.relief |= dict.fromkeys(_months(entry), relief)
    for entry in data["discounts"]:
        reference.discounts |= {(entry["area"], m): _national(entry, ("price",), origin) for m in _months(entry)}
    for entry in data["surcharge"]:
        reference.surcharge |= dict.fromkeys(_months(entry), _national(entry, ("price",), origin))


def _months(entry: Entry) -> Iterator[str]:
    return (shift(entry["from"], n) for n in range(ordinal(entry["to"]) - ordinal(entry["from"]) + 1))


def _ranges(entry: Entry) -> dict[str, Range]:
    return {name: (low, high) for name, (low, high) in entry.get("ranges", {}).items()}


def _national(entry: Entry, names: Iterable[str], origin: str) -> National:
    is_presumed, is_first = entry.get("presumed", False), entry.get("first_release", False)
    printed = Grade.UNSURE if is_presumed or is_first or entry.get("second_hand") else Grade.SURE
    grade = Grade.SOLVED if entry.get("derived") else printed
    return National({name: entry[name] for name in names}, origin, grade, _ranges(entry), is_presumed, is_first)


def _shared(entry: Entry, units: Entry, origin: str) -> dict[str, Any]:
    return {
        "first": entry["from"],
        "last": entry["to"],
        "unit_prices": {item: _allowed(price) for item, price in units.items()},
        "is_open": entry.get("open", False),
        "is_recalled": entry.get("recalled", False),
        "solved": (*entry.get("solved", ()), *(units if entry.get("derived") else ())),
        "ranges": _ranges(entry),
        "origin": origin,
        **{
            key: entry[key]
            for key in ("area", "issuer", "files", "contract", "tax", "second_hand", "open_until")
            if key in entry
        },
    }


def _terms(entry: Entry, origin: str) -> Terms:
    weights = entry.get("weights")
    return Terms(
        Formula(entry.get("formula", "fuel")),
        base=entry["base"],
        weights={fuel: weights.get(fuel, Decimal(0)) for fuel in Fuel} if weights else {},
        cap=entry.get("cap"),
        cap_for=entry.get("cap_for", "all"),
        derived_from=tuple(entry.get("derived_from", ())),
        **_shared(entry, entry["unit_prices"], origin),
    )


def _market(entry: Entry, origin: str) -> Terms:
    base, top = entry["base"] if isinstance(entry["base"], list) else (entry["base"], None)
    shared = _shared(entry, entry["coefficients"], origin)
    if "window" in entry:
        weights = [entry["weights"].get(name, Decimal(0)) for name in ("all_day", "daytime")]
        shared["sampling"] = Sampling(*weights, *entry.get("daytime", (Decimal(0), Decimal(24))), *entry["window"])
    return Terms(Formula.MARKET, base=base, weights={}, cap=top, averages=entry.get("averages", {}), **shared)


def _allowed(price: Decimal | list[Decimal]) -> tuple[Decimal, ...]:
    if not isinstance(price, list):
        return (price,)
    return tuple(price[0] + step * _STEP for step in range(int((price[1] - price[0]) / _STEP) + 1))
