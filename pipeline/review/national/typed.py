"""The trade prices, relief and surcharge that the user types. They count as those of a terms file do."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from parsers.notation.dates import MONTHLY_SINCE, ordinal, shift
from parsers.quantities import Fuel, Voltage
from pipeline.errors import RunError
from pipeline.reference.decisions import Decision
from pipeline.reference.model import National, Reference
from pipeline.reference.typed import amount_of
from pipeline.results.identifiers import lasting_id
from pipeline.results.owners import NOBODY
from pipeline.verify import plausibility
from pipeline.verify.formula import SEN, YEN

TRADE_PRICES, RELIEF, SURCHARGE = KINDS = "which_trade_prices", "which_relief", "which_surcharge"
RESTS_ON_ANSWER = "rests_on_answer"
"""The reason of a finding that a mistyped answer would explain."""
_NAMES: dict[str, tuple[str, ...]] = {
    TRADE_PRICES: tuple(map(str, Fuel)),
    RELIEF: (str(Voltage.LOW), str(Voltage.HIGH)),
    SURCHARGE: ("price",),
}
_NONE = ("none", "なし", "無し", "0")
_BETWEEN = re.compile(r"\s*/\s*|\s+")
_UNIT = re.compile(r"円?/(?:kwh|kl|t)")
_MOST_A_KWH = 12
_MOST_RELIEF_RATIO = 5
"""Low voltage has always had about twice the relief of high."""
_MONTHS_ASKED = 1200


class Typed(NamedTuple):
    kind: str
    month: str
    """For the surcharge, the May with which its year begins."""
    values: dict[str, Decimal]
    file: str

    @property
    def months(self) -> list[str]:
        return [shift(self.month, by) for by in range(12 if self.kind == SURCHARGE else 1)]


def id_of(kind: str, month: str) -> str:
    return lasting_id(NOBODY, kind, month)


def as_answer(values: Mapping[str, Decimal]) -> str:
    return "/".join(map(str, values.values())) if any(values.values()) else "none"


class Given(NamedTuple):
    """What the user's answers add to the reference."""

    loaded: Reference
    answers: dict[str, Decision]
    typed: list[Typed]
    reference: Reference


def given_in(written: Mapping[str, Decision], loaded: Reference) -> Given:
    answers = answers_in(written)
    typed = list(_typed_figures(answers, loaded))
    return Given(loaded, answers, typed, _with_typed(loaded, typed))


def answers_in(written: Mapping[str, Decision]) -> dict[str, Decision]:
    """The decisions that stand and have an answer, by id. They are read before anything is checked."""
    return {name: decision for name, decision in written.items() if decision.review == "accepted" and decision.answer}


def _typed_figures(answers: Mapping[str, Decision], reference: Reference) -> Iterator[Typed]:
    """An id does not tell its month, so those of every month are tried."""
    for month in (shift(MONTHLY_SINCE, by) for by in range(_MONTHS_ASKED if answers else 0)):
        for kind in KINDS:
            if decision := answers.get(id_of(kind, month)):
                try:
                    values = check_answer(kind, month, decision.answer, reference)
                except RunError as error:
                    raise error.at(decision.file, decision.line) from None
                yield Typed(kind, month, values, decision.file)


def table_of(kind: str, reference: Reference) -> dict[str, National]:
    return {TRADE_PRICES: reference.trade_prices, RELIEF: reference.relief, SURCHARGE: reference.surcharge}[kind]


def _with_typed(reference: Reference, typed: list[Typed]) -> Reference:
    if not typed:
        return reference
    tables = {kind: dict(table_of(kind, reference)) for kind in KINDS}
    for each in typed:
        tables[each.kind] |= dict.fromkeys(each.months, National(each.values, each.file, is_typed=True))
    return replace(reference, trade_prices=tables[TRADE_PRICES], relief=tables[RELIEF], surcharge=tables[SURCHARGE])


def check_answer(kind: str, month: str, text: str, reference: Reference) -> dict[str, Decimal]:
    """The figures of an answer, by name. Raises RunError if it has none, or they cannot be right."""
    values, details = _values(kind, text), {"found": text, "month": month}
    if not values or not _is_possible(kind, list(values.values())):
        raise RunError(f"bad_{kind}", **details)
    if kind == TRADE_PRICES:
        others = {other: known for other, known in reference.all_prices.items() if other != month}
        _check_against(others, month, values, details)
        # The user's other months may be changed later, and this answer must stand without them.
        _check_against({other: known for other, known in others.items() if not known.origin}, month, values, details)
    return values


def _values(kind: str, text: str) -> dict[str, Decimal]:
    """Empty unless it has one amount for each name. A relief may have the minus with which notices print it."""
    plain, names = unicodedata.normalize("NFKC", text).strip().lower(), _NAMES[kind]
    if kind == RELIEF and plain in _NONE:
        return dict.fromkeys(names, Decimal("0.00"))
    step = YEN if kind == TRADE_PRICES else SEN
    amounts = [amount_of(part) for part in _BETWEEN.split(_UNIT.sub("", plain))]
    sound = [each.quantize(step) for each in amounts if each is not None and abs(each) < 10**7 and not each % step]
    if len(sound) != len(amounts) or len(sound) != len(names):
        return {}
    return dict(zip(names, map(abs, sound) if kind == RELIEF else sound, strict=True))


def _is_possible(kind: str, amounts: list[Decimal]) -> bool:
    if kind == TRADE_PRICES:
        crude, lng, coal = amounts
        return coal < min(crude, lng)
    if kind == RELIEF:
        low, high = amounts
        return high <= low <= _MOST_A_KWH and (not high or low <= high * _MOST_RELIEF_RATIO)
    return 0 < amounts[0] <= _MOST_A_KWH


def _check_against(
    others: dict[str, National], month: str, values: dict[str, Decimal], details: dict[str, str]
) -> None:
    """Trade prices must be near those of the nearest other month, and not the same."""
    nearest = min(others, key=lambda other: (abs(ordinal(other) - ordinal(month)), other))
    details = details | {"other": nearest, "theirs": as_answer(others[nearest].values)}
    if values == others[nearest].values:
        raise RunError("stale_answer", **details)
    for fuel, price in values.items():
        low, high = plausibility.around(others[nearest].values[fuel], abs(ordinal(nearest) - ordinal(month)))
        if not low <= price <= high:
            raise RunError("implausible_answer", **details, price=price)
