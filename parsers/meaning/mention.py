"""An amount together with the labels around it, before they are weighed."""

from dataclasses import dataclass
from functools import lru_cache

from parsers.facets import NOTHING, Facets, nearest_first
from parsers.model import Spot
from parsers.notation.amounts import Amount
from parsers.tokens import scan

Labels = tuple[str, ...]
"""Texts that bear on an amount, nearest first."""

ECHO = "echo"
"""The role of an unlabelled amount in a sentence or formula: harmless if it repeats a figure."""
UNPLACED = "unplaced"
"""The role of an amount that must not be given a meaning."""


@dataclass(slots=True)
class Mention:
    amount: Amount
    spot: Spot
    outer: Labels
    """The table's corner and caption, the headings, and last the title."""
    own: Facets = NOTHING
    """What its own phrase says."""
    phrase: str = ""
    row: Labels = ()
    column: Labels = ()
    table: int = 0
    """Tells the tables of a notice apart; 0 in running text."""
    role: str = ""
    """A quantity fixed by its place in a formula or a bill, or ECHO, or UNPLACED."""
    bracket: str = ""
    """inside or outside, where a cell holds a second amount in brackets."""
    in_formula: bool = False
    equation: object = None
    """Shared by the operands, steps and result of one `(average − base) × …`."""
    compared: tuple["Mention", ...] = ()
    """For a difference: the figures before it in its row or column, nearest first."""

    @property
    def labels(self) -> Labels:
        return (self.phrase, *self.row, *self.column) if self.phrase else self.row + self.column


@lru_cache(maxsize=1 << 14)
def facets_of(labels: Labels) -> Facets:
    if len(labels) == 1:
        return scan(labels[0]).facets
    return nearest_first(scan(label).facets for label in labels)
