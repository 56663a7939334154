"""What each figure rests on, and so how strong its proof is."""

from parsers.model import Figure
from pipeline.reference.model import Grade
from pipeline.results.records import EVIDENCE, Evidence
from pipeline.verify.diagnosis import Diagnosis
from pipeline.verify.formula import SAME_UNIT_PRICE, Calc, Slot, bearing
from pipeline.verify.relation import Relation

_BY_GRADE: dict[Grade, Evidence] = {
    Grade.OWN: "arithmetic",
    Grade.SOLVED: "fitted",
    Grade.UNSURE: "confirmed",
    Grade.SURE: "confirmed",
}


def weakest(*evidence: Evidence) -> Evidence:
    return min(evidence, key=EVIDENCE.index)


class Proof:
    def __init__(self, relations: list[Relation], diagnosis: Diagnosis) -> None:
        self.relations = {relation.target: relation for relation in relations}
        self.diagnosis = diagnosis
        self._evidence: dict[Slot, Evidence] = {}
        self._under: dict[Slot, list[Figure]] = {}

    def evidence(self, slot: Slot) -> Evidence:
        """A printed figure that passed no check of its own is only the notice's word."""
        if not slot.figure:
            return _BY_GRADE[slot.grade]
        if slot not in self._evidence:
            relation = self.relations.get(slot)
            way = self.diagnosis.fitting.get(relation) if relation and slot.figure.value == slot.value else None
            # Two months that bear each other out lead back to where they began.
            is_mutual = isinstance(way, Calc) and way.operation is SAME_UNIT_PRICE
            start: Evidence = "arithmetic" if way is None else "fitted" if is_mutual else "confirmed"
            self._evidence[slot] = start
            if way:
                self._evidence[slot] = weakest(start, *map(self.evidence, bearing(way)))
        return self._evidence[slot]

    def under(self, slot: Slot) -> list[Figure]:
        """The printed figure, those that it was worked out from, and so on down."""
        if slot not in self._under:
            assert slot.figure
            self._under[slot] = found = [slot.figure]
            if relation := self.relations.get(slot):
                way = self.diagnosis.fitting.get(relation)
                inputs = (
                    [leaf for leaf in way.leaves() if leaf.figure and leaf is not slot] if way else relation.inputs()
                )
                found += {id(figure): figure for leaf in inputs for figure in self.under(leaf)}.values()
        return self._under[slot]
