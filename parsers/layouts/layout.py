"""What a layout declares."""

from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon.teaching import Lesson
from parsers.model import Figure
from parsers.notation.dates import shift
from parsers.precompiled import compiled
from parsers.quantities import (
    Formula,
    Fuel,
    Kind,
    Quantity,
)


class Need(NamedTuple):
    """Figures that a layout always prints: each quantity, for each item (none: for any one)."""

    quantities: tuple[Quantity, ...]
    items: tuple[str, ...] = ()
    months_back: int = 0
    only_with: str = ""
    """A wording; without it the notice has no such section."""


@dataclass(frozen=True)
class Layout:
    name: str
    signs: tuple[str, ...] = ()
    """Patterns that must all occur in the notice's folded text."""
    counter_signs: tuple[str, ...] = ()
    needs: tuple[Need, ...] = ()
    item: str = ""
    """The item of a price that names none."""
    contract: str = ""
    """The contract of every unit price, where the whole notice is about one."""
    labels: tuple[Lesson, ...] = ()
    """Wordings of its own, which mean nothing in other notices."""

    def evidence(self, text: str) -> list[str]:
        """The wordings that show `text` to have this layout; empty if it has not."""
        found = []
        for sign in self.signs:
            match = compiled(sign).search(text)
            if not match:
                return []
            found.append(match[0])
        return [] if any(compiled(sign).search(text) for sign in self.counter_signs) else found

    def lacks(self, text: str, figures: list[Figure], month: str) -> list[str]:
        """The needed figures that were not read."""
        read = {(f.quantity, f.month, item) for f in figures for item in (f.item, "")}
        return [
            f"{shift(month, -need.months_back)} {quantity.name} {item}".strip()
            for need in self.needs
            if need.only_with in text
            for quantity in need.quantities
            for item in need.items or ("",)
            if (quantity, shift(month, -need.months_back), item) not in read
        ]


def for_each_fuel(kind: Kind) -> tuple[Quantity, ...]:
    return tuple(Quantity(kind, fuel=fuel) for fuel in Fuel)


def of_island(*quantities: Quantity) -> tuple[Quantity, ...]:
    return tuple(replace(quantity, formula=Formula.ISLAND) for quantity in quantities)
