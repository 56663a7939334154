"""A table's rows and columns of figures, which are treated alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from msgspec.structs import replace

from parsers.meaning.grid import Chain
from parsers.meaning.mention import Mention
from parsers.model import Reason
from parsers.wording.facets import Change, Facets, over
from parsers.wording.text import Labels, facets_of


@dataclass(slots=True, eq=False)
class Lane:
    """A row or a column of figures."""

    chain: Chain
    labels: Labels
    mentions: list[Mention] = field(default_factory=list)
    values: dict[object, Decimal] = field(default_factory=dict)
    """Its figures outside brackets, by the lane that crosses it there."""
    reason: Reason | None = None
    unknown: str = ""
    is_shared: bool = False
    """It holds one figure for several rows."""
    back: int = 0
    crosses_year: bool = False

    @property
    def facets(self) -> Facets:
        return facets_of(self.labels)

    def say(self, facets: Facets, instead: bool = False) -> None:
        """Add to what its nearest label says; with `instead`, in place of the quantity that it names."""
        nearest = self.labels[0] if self.labels else self.mentions[0].piece.said.part("")
        kept = replace(nearest.facets, measures=(), change=Change.NONE) if instead else nearest.facets
        self.labels = (nearest.saying(over(facets, kept)), *self.labels[1:])


@dataclass(slots=True)
class Axis:
    lanes: list[Lane]
    level: Callable[[range, range], range]
    """Of a label's rows and columns, the ones that its siblings share."""
    heads: Labels
    """What stands over its labels."""

    @property
    def names_quantity(self) -> bool:
        return any(lane.facets.names_quantity for lane in self.lanes)
