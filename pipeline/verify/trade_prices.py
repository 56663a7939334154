"""The trade prices that a folder's notices print for windows that the reference lacks."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from parsers.model import Reading
from parsers.notation.dates import WINDOW_LAG, shift
from parsers.quantities import CheckCode, Fuel


class Witness(NamedTuple):
    """One value of one trade price, and who prints it."""

    value: Decimal
    voices: int
    """Issuers, not files: two copies of one misprint are no majority."""
    files: tuple[str, ...]


FolderPrices = dict[tuple[str, Fuel], list[Witness]]
"""By billing month and fuel, the best attested value first."""

Statement = tuple[str, Fuel, Decimal, str]
"""Billing month, fuel, value, and the issuer or else the layout."""


def statements(reading: Reading) -> list[Statement]:
    """A notice whose window does not fit its month is no witness."""
    return [
        (figure.month, figure.quantity.fuel, figure.value, notice.issuer or notice.layout)
        for notice in reading.notices
        if all(shift(window.last, WINDOW_LAG) == window.month for window in notice.windows)
        for figure in notice.figures
        if figure.quantity.fuel and figure.quantity.check is CheckCode.TRADE_PRICE and figure.value is not None
    ]


class Tally:
    def __init__(self, known_months: Iterable[str]) -> None:
        self._known = set(known_months)
        self._seen: dict[tuple[str, Fuel], dict[Decimal, tuple[set[str], list[str]]]] = {}

    def add(self, file: str, said: Iterable[Statement]) -> None:
        for month, fuel, value, voice in said:
            if month not in self._known:
                voices, files = self._seen.setdefault((month, fuel), {}).setdefault(value, (set(), []))
                voices.add(voice)
                files[:] = sorted({*files, file})[:2]  # two, so that each file can name another

    def prices(self) -> FolderPrices:
        return {
            key: sorted(
                (Witness(value, len(voices), tuple(files)) for value, (voices, files) in values.items()),
                key=lambda witness: (-witness.voices, witness.files),
            )[:4]
            for key, values in self._seen.items()
        }
