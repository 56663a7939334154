"""Figures under a misprinted window."""

from msgspec.structs import replace

from parsers.model import Figure, Window
from parsers.notation.dates import WINDOW_LAG, shift
from parsers.quantities import WINDOW_KINDS


def under_billing_months(figures: list[Figure], windows: list[Window]) -> list[Figure]:
    """The figures, with those of a window that does not fit its month put under the month that the notice names.

    `figures.csv` dates them by the window as printed. Checks use this view, so that the window is one finding.
    """
    moves = {fed: window.month for window in windows if (fed := shift(window.last, WINDOW_LAG)) != window.month}
    if not moves:
        return figures
    held = {(figure.quantity, figure.month) for figure in figures}
    staying = {(quantity, month) for quantity, month in held if month not in moves}
    return [
        replace(f, month=moves[f.month])
        if f.month in moves and f.quantity.kind in WINDOW_KINDS and (f.quantity, moves[f.month]) not in staying
        else f
        for f in figures
    ]
