"""What a figure that nothing confirms can be at most and at least, and whether it is another month's."""

from decimal import Decimal

from parsers.notation.dates import ordinal, shift
from parsers.quantities import VOLTAGES, Formula, Fuel, Kind
from pipeline.reference.model import Grade, Range, Reference
from pipeline.verify.formula import YEN, rounded, weighted_sum

Prices = tuple[Decimal | None, ...]
"""A window's trade prices in the order of `Fuel`; None for one that is not printed."""

_RATIOS = {0: "1.05", 1: "1.5", 2: "1.9", 3: "2.2", 6: "2.7", 12: "3.8", 240: "8"}
"""By the months between two windows, a little over the largest ratio of their prices since 2009.
At 0, the revised statistics against the first release."""
_LOOK_BACK = 13


def around(value: Decimal, months_apart: int) -> Range:
    ratio = Decimal(next((ratio for most, ratio in _RATIOS.items() if months_apart <= most), _RATIOS[240]))
    return rounded(value / ratio, YEN), rounded(value * ratio, YEN)


def nearest_prices(reference: Reference, month: str) -> tuple[dict[str, Decimal], int]:
    """The trade prices of the nearest month that the reference knows, and how many months away it is."""
    table = reference.all_prices
    nearest = month if month in table else min(table, key=lambda other: abs(ordinal(other) - ordinal(month)))
    return table[nearest].values, abs(ordinal(nearest) - ordinal(month))


def trade_price_range(reference: Reference, month: str, fuel: Fuel) -> Range:
    prices, months_apart = nearest_prices(reference, month)
    return around(prices[fuel], months_apart)


def average_range(reference: Reference, month: str, weights: list[dict[Fuel, Decimal]]) -> Range:
    """With no weights known, an average lies between the cheapest fuel's price and half again the dearest's."""
    prices, months_apart = nearest_prices(reference, month)
    averages = [weighted_sum(prices, each) for each in weights]
    averages = averages or [min(prices.values()), max(prices.values()) * Decimal("1.5")]
    return around(min(averages), max(months_apart, 1))[0], around(max(averages), max(months_apart, 1))[1]


def term_range(reference: Reference, formula: Formula, kind: Kind) -> Range | None:
    """From half the least that any area has had to twice the most. A base unit price is one per kWh."""
    known = [terms for terms in reference.terms if terms.formula is formula and not terms.origin]
    values = {
        Kind.BASE: [terms.base for terms in known],
        Kind.CAP: [terms.cap for terms in known if terms.cap],
        Kind.BASE_UNIT: [value for terms in known for item in VOLTAGES for value in terms.unit_prices.get(item, ())],
    }.get(kind)
    return (min(values) / 2, max(values) * 2) if values and formula is not Formula.MARKET else None


def are_alike(ours: Prices, theirs: Prices) -> bool:
    """Two windows never share two prices to the yen."""
    shared = [(a, b) for a, b in zip(ours, theirs, strict=True) if a and b]
    return len(shared) > 1 and all(a == b for a, b in shared)


def months_near(month: str) -> list[str]:
    """The nearest first, and of two the earlier."""
    return [shift(month, sign * by) for by in range(1, _LOOK_BACK + 1) for sign in (-1, 1)]


def twin_in_reference(reference: Reference, month: str, prices: Prices) -> str:
    """Another month whose trade prices these are: as printed, or within the ranges that were solved for it."""

    def are_of(other: str) -> bool:
        known = reference.trade_prices.get(other)
        if known and known.is_revised:  # its ranges are wide enough to take in a neighbour's prices
            return False
        if not known or known.grade is not Grade.SOLVED:
            return bool(known and are_alike(prices, tuple(known.values[fuel] for fuel in Fuel)))
        ranges = [known.ranges.get(fuel, (known.values[fuel],) * 2) for fuel in Fuel]
        return all(price and low <= price <= high for price, (low, high) in zip(prices, ranges, strict=True))

    return "" if are_of(month) else next(filter(are_of, months_near(month)), "")
