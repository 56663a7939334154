"""Why a figure is wrong. A cause is given only when that slip reproduces the printed value exactly."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from pipeline.verify.formula import Calc, Node, rounded

CAUSES = (
    "rows_swapped", "cap_ignored", "relief_omitted", "relief_twice", "sign", "unit_slip", "rounding", "stale_month",
    "wrong_terms", "digits_transposed",
)  # fmt: skip
"""Where several fit, the earlier is named."""

SHARED = frozenset({"rows_swapped", "cap_ignored", "relief_omitted", "relief_twice", "stale_month", "wrong_terms"})
"""Slips that, made once, spoil several figures."""


def causes_of(printed: Decimal, expected: Decimal, way: Node | None, slips: Iterable[tuple[str, Decimal]]) -> list[str]:
    found = {cause for cause, value in slips if value == printed}
    if printed == -expected:
        found.add("sign")
    if printed in (expected * 100, expected / 100):
        found.add("unit_slip")
    if isinstance(way, Calc) and printed in _either_side(way):
        found.add("rounding")
    if _is_transposition(printed, expected):
        found.add("digits_transposed")
    return [cause for cause in CAUSES if cause in found]


def _either_side(way: Calc) -> list[Decimal]:
    step = way.operation.step
    return [rounded(way.exact, step, mode) for mode in (ROUND_FLOOR, ROUND_CEILING)] if step else []


def _is_transposition(printed: Decimal, expected: Decimal) -> bool:
    places = max(0, *(-int(value.as_tuple().exponent) for value in (printed, expected)))
    ours, theirs = (f"{abs(value):.{places}f}" for value in (printed, expected))
    if len(ours) != len(theirs) or (printed < 0) != (expected < 0):
        return False
    return sum(a != b for a, b in zip(ours, theirs, strict=True)) == 2 and sorted(ours) == sorted(theirs)
