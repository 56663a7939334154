"""One price's printed figures, with how each was verified."""

from msgspec import Struct

from parsers.lazy import lazy
from parsers.model import Figure
from parsers.quantities import AFTER_RELIEF, FUEL_PRICE, TOTAL, TOTAL_BEFORE_RELIEF, Quantity
from pipeline.verify.formula import Node, Slot
from pipeline.verify.proof import Proof
from pipeline.verify.relation import Relation
from pipeline.verify.sources import Sources

WITH_FUEL = (FUEL_PRICE, AFTER_RELIEF, TOTAL, TOTAL_BEFORE_RELIEF)


class Row(Struct, eq=False, dict=True):
    sources: Sources
    proof: Proof
    like: Figure
    """The figure that gives the row its month and customers."""
    slots: dict[Quantity, Slot]

    @lazy
    def figures(self) -> list[Figure]:
        return [slot.figure for slot in self.slots.values() if slot.figure]

    @property
    def has_fuel(self) -> bool:
        return not self.slots.keys().isdisjoint(WITH_FUEL)

    @property
    def sums(self) -> list[Node]:
        """The ways that fit those of its prices which add others up."""
        return [way for quantity, way in self.ways.items() if quantity != FUEL_PRICE]

    @lazy
    def ways(self) -> dict[Quantity, Node]:
        """For each price that has fuel in it, the calculation that gives it, if one does."""
        fitting = self.proof.diagnosis.fitting
        return {each: way for each in WITH_FUEL if (relation := self.relation(each)) and (way := fitting.get(relation))}

    def relation(self, quantity: Quantity) -> Relation | None:
        return self.proof.relations.get(self.slots[quantity]) if quantity in self.slots else None
