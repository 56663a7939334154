"""Why a figure is wrong. A cause is given only when that slip reproduces the printed value exactly."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import combinations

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
    if isinstance(way, Calc) and (step := way.operation.step):
        if printed in (rounded(way.exact, step, ROUND_FLOOR), rounded(way.exact, step, ROUND_CEILING)):
            found.add("rounding")
    if _is_transposition(printed, expected):
        found.add("digits_transposed")
    return [cause for cause in CAUSES if cause in found]


def _is_transposition(printed: Decimal, expected: Decimal) -> bool:
    places = max(0, *(-int(value.as_tuple().exponent) for value in (printed, expected)))
    ours, theirs = (f"{abs(value):.{places}f}" for value in (printed, expected))
    if len(ours) != len(theirs) or (printed < 0) != (expected < 0):
        return False
    differing = [index for index, pair in enumerate(zip(ours, theirs, strict=True)) if pair[0] != pair[1]]
    return len(differing) == 2 and all(
        ours[a] == theirs[b] and ours[b] == theirs[a] for a, b in combinations(differing, 2)
    )
