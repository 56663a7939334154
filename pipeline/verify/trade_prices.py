"""The trade prices that a folder's notices print for windows that the reference lacks."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from parsers.model import TRADE_PRICES, Reading
from parsers.notation.dates import WINDOW_LAG, shift


class Witness(NamedTuple):
    """One value of one trade price, and who prints it."""

    value: Decimal
    voices: int
    """Issuers, not files: two copies of one misprint are no majority."""
    files: tuple[str, ...]


FolderPrices = dict[tuple[str, str], list[Witness]]
"""By billing month and quantity, the best attested value first."""

Statement = tuple[str, str, Decimal, str]
"""Billing month, quantity, value, and the issuer or else the layout."""


def statements(reading: Reading) -> list[Statement]:
    """A notice whose window does not fit its month is no witness."""
    return [
        (figure.month, figure.quantity, figure.value, notice.issuer or notice.layout)
        for notice in reading.notices
        if all(shift(window.last, WINDOW_LAG) == window.month for window in notice.windows)
        for figure in notice.figures
        if figure.quantity in TRADE_PRICES and figure.value is not None
    ]


class Tally:
    def __init__(self, known_months: Iterable[str]) -> None:
        self._known = set(known_months)
        self._seen: dict[tuple[str, str], dict[Decimal, tuple[set[str], list[str]]]] = {}

    def add(self, file: str, said: Iterable[Statement]) -> None:
        for month, quantity, value, voice in said:
            if month not in self._known:
                voices, files = self._seen.setdefault((month, quantity), {}).setdefault(value, (set(), []))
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
