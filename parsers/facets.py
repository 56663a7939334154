"""What a label can say about the figures under it."""

from collections.abc import Iterable
from functools import lru_cache, reduce

from msgspec import Struct
from msgspec.structs import astuple

from parsers.notation.dates import Period

SEVERAL = "?"
"""The value of a facet for which one label names more than one thing."""

PRECEDENCE = (
    "foreign", "contribution", "weight", "base_unit", "cap", "base", "bill", "model_bill", "surcharge", "sum",
    "relief", "market", "island", "average", "fuel", "charge", "summed", "unknown", "total", "trade",
)  # fmt: skip
"""Measures, the more specific first: where a row and a column each name one, the earlier wins."""


class Facets(Struct, frozen=True, cache_hash=True, gc=False):
    """An empty field means that the label does not say."""

    measures: tuple[str, ...] = ()
    fuel: str = ""
    symbol: str = ""
    """α, β or γ."""
    scope: str = ""
    """Which formula the terms belong to: main or island."""
    stage: str = ""
    """before or after relief."""
    change: bool = False
    months: Period | None = None
    offset: str = ""
    """this, last or next month."""
    window: Period | None = None
    year: int = 0
    fiscal_year: int = 0
    items: tuple[str, ...] = ()
    contract: str = ""
    area: str = ""
    scale: str = ""
    per: str = ""
    tax: str = ""


NOTHING = Facets()


def nearest_first(chain: Iterable[Facets]) -> Facets:
    """Each facet from the first of `chain` that states it."""
    return reduce(_over, chain, NOTHING)


@lru_cache(maxsize=1 << 14)
def _over(near: Facets, far: Facets) -> Facets:
    if near is NOTHING or far is NOTHING:
        return far if near is NOTHING else near
    return Facets(*[ours or theirs for ours, theirs in zip(astuple(near), astuple(far), strict=True)])
