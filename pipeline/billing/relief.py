"""The relief in an account: whether the printed price holds it, and how much it is."""

import re

from parsers.notation.characters import fold
from parsers.quantities import FUEL_PRICE, TOTAL
from parsers.wording.facets import Stage
from parsers.wording.topics import Says, Topic
from pipeline.billing.account import Absence, Absent, Amounts, Column, Derived, Missing, Part, Printed
from pipeline.billing.row import Row
from pipeline.verify.formula import Calc, Slot
from pipeline.verify.national import national_relief
from pipeline.verify.notes import saying
from pipeline.verify.sums import WITHOUT_RELIEF

_LATE = re.compile(r"500kW以上|(?<!\d)1日検針|繰上検針")
"""Large contracts, whose meters are read on the 1st, get the relief a month later."""


def _total_adds_relief(row: Row) -> bool:
    way = row.way(TOTAL)
    return isinstance(way, Calc) and WITHOUT_RELIEF not in way.tag


def placed(row: Row, printed: Amounts) -> Amounts:
    """In a month with relief, a price goes under before or after only if the notice or the formula says which."""
    deductions, amounts = national_relief(row.sources, row.like), dict(printed)
    is_printed = Column.RELIEF in amounts
    if deductions and not any(slot.value or slot.spread for slot in deductions) and not is_printed:
        return amounts
    is_told = Column.FUEL_AFTER_RELIEF in amounts or _total_adds_relief(row)
    if Column.FUEL_BEFORE_RELIEF in amounts and not is_told:
        amounts[_fuel_column(row)] = amounts.pop(Column.FUEL_BEFORE_RELIEF)
    if Column.TOTAL in amounts:
        column = _total_column(row, amounts, is_relief_known=bool(deductions) or is_printed)
        amounts[column] = amounts.pop(Column.TOTAL)
    return amounts


def _fuel_column(row: Row) -> Column:
    figure, relation = row.slots[FUEL_PRICE].figure, row.relation(FUEL_PRICE)
    if (figure and figure.stage is Stage.BEFORE) or row.way(FUEL_PRICE):
        return Column.FUEL_BEFORE_RELIEF
    holds_relief = relation and row.proof.diagnosis.doubts.get(relation) == "holds_relief"
    return Column.FUEL_AFTER_RELIEF if holds_relief else Column.FUEL_RELIEF_UNKNOWN


def _total_column(row: Row, amounts: Amounts, is_relief_known: bool) -> Column:
    way = row.way(TOTAL)
    follows_a_stage = Column.TOTAL_BEFORE_RELIEF in amounts or Column.FUEL_AFTER_RELIEF in amounts
    if follows_a_stage or _total_adds_relief(row) or (Column.RELIEF in amounts and not way):
        return Column.TOTAL
    if not way or Column.FUEL_RELIEF_UNKNOWN in amounts:
        return Column.TOTAL_RELIEF_UNKNOWN
    return Column.TOTAL_BEFORE_RELIEF if is_relief_known else Column.TOTAL


def is_in_the_price(row: Row, amounts: Amounts) -> bool:
    is_total_after = _total_adds_relief(row) or Column.TOTAL_BEFORE_RELIEF in amounts or row.like.stage is Stage.AFTER
    return Column.FUEL_AFTER_RELIEF in amounts or (Column.TOTAL in amounts and is_total_after)


def part_of(row: Row, amounts: Amounts) -> Part:
    sources, like = row.sources, row.like
    if Column.RELIEF in amounts:
        return Missing("relief_local") if _is_only_the_states(row, amounts) else Printed(amounts[Column.RELIEF])
    deductions, known = national_relief(sources, like), sources.reference.relief_in(like.month, sources.area_of(like))
    is_sure = len(deductions) == 1 and not (known and known.is_presumed and deductions[0].value)
    if is_in_the_price(row, amounts):
        return Derived(deductions[0].value, deductions[0].basis) if is_sure else Absent(Absence.IN_THE_PRICE)
    if not is_sure or deductions[0].spread:
        if deductions and like.item:
            return Missing("relief_presumed")
        return Missing("relief_by_item" if known else "relief_unknown")
    if _may_be_shifted(row, deductions[0]):
        return Missing("relief_shifted")
    return Derived(deductions[0].value, deductions[0].basis)


def _is_only_the_states(row: Row, amounts: Amounts) -> bool:
    """A prefecture gave relief too, and nothing that is printed holds that."""
    sources, like = row.sources, row.like
    deductions = national_relief(sources, like)
    if not deductions or (sources.area_of(like), like.month) not in sources.reference.local_relief:
        return False
    is_whole = amounts[Column.RELIEF] == deductions[0].value or sources.ledger.charges(like)
    return not (is_whole or Column.TOTAL in amounts or is_in_the_price(row, amounts))


def _may_be_shifted(row: Row, deduction: Slot) -> bool:
    """The notice gives cause to think that its relief runs a month apart from the state's."""
    like, notice = row.like, row.sources.notice
    last = national_relief(row.sources, like, -1)
    if saying(notice, like, Topic.RELIEF, Says.NONE):
        return False
    if not deduction.value and saying(notice, like, Topic.RELIEF, Says.EXTRA, Says.APPLIES):
        return any(slot.value for slot in last)
    is_late = any(_LATE.search(fold(label)) for label in (*like.labels, like.contract, notice.title))
    if is_late and [slot.value for slot in last] != [deduction.value]:
        return True
    # Beside a price that holds the relief without saying so, one that does not may have none to come.
    return bool(deduction.value) and "holds_relief" in row.proof.diagnosis.doubts.values()
