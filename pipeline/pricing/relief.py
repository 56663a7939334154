"""The relief in an account: whether the printed price holds it, and how much it is."""

from decimal import Decimal

from parsers.lazy import once
from parsers.lexicon.facets import Stage
from parsers.lexicon.topics import Says, Topic
from parsers.model import Notice
from parsers.notation.dates import shift
from parsers.quantities import AFTER_RELIEF, FUEL_PRICE, RELIEF, TOTAL, TOTAL_BEFORE_RELIEF
from pipeline.pricing.account import (
    BEFORE_RELIEF,
    Absence,
    Absent,
    Account,
    Amounts,
    Column,
    Derived,
    Missing,
    Part,
    Printed,
)
from pipeline.pricing.row import Row
from pipeline.verify.formula import Calc, Slot
from pipeline.verify.habits import WITH_RELIEF
from pipeline.verify.national import is_read_on_the_first, national_relief
from pipeline.verify.notes import saying
from pipeline.verify.proof import Proof
from pipeline.verify.sums import WITHOUT_RELIEF

CALENDARS = {"": 0, "early": 1, "late": -1, "none": None}
"""The answers to `relief_calendar`, with how many months ahead of the state's each takes the relief."""
_STAGED = (RELIEF, AFTER_RELIEF, TOTAL_BEFORE_RELIEF)


def _fuel_holds_relief(row: Row) -> bool:
    way = row.ways.get(FUEL_PRICE)
    return isinstance(way, Calc) and WITH_RELIEF in way.tag.split()


def _total_adds_relief(row: Row) -> bool:
    way = row.ways.get(TOTAL)
    return isinstance(way, Calc) and WITHOUT_RELIEF not in way.tag


def placed(row: Row, printed: Amounts) -> Amounts:
    """In a month with relief, a price goes under before or after only if the notice or the formula says which."""
    deductions, amounts = national_relief(row.sources, row.like), dict(printed)
    is_printed = Column.RELIEF in amounts
    if _fuel_holds_relief(row):
        amounts[Column.FUEL_AFTER_RELIEF] = amounts.pop(Column.FUEL_BEFORE_RELIEF)
    elif deductions and not any(slot.value or slot.spread for slot in deductions) and not is_printed:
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
    if (figure and figure.stage is Stage.BEFORE) or row.ways.get(FUEL_PRICE):
        return Column.FUEL_BEFORE_RELIEF
    holds_relief = relation and row.proof.diagnosis.doubts.get(relation) == "holds_relief"
    return Column.FUEL_AFTER_RELIEF if holds_relief else Column.FUEL_RELIEF_UNKNOWN


def _total_column(row: Row, amounts: Amounts, is_relief_known: bool) -> Column:
    way = row.ways.get(TOTAL)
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
    if _fuel_holds_relief(row) and _total_adds_relief(row):
        return Missing("relief_in_twice")
    if Column.RELIEF in amounts:
        return Missing("relief_local") if _is_only_the_states(row, amounts) else Printed(amounts[Column.RELIEF])
    month = shift(like.month, sources.calendar(like) or 0)
    deductions, known = national_relief(sources, like), sources.reference.relief_in(month, sources.area_of(like))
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
    sources, like = row.sources, row.like
    if saying(sources.notice, like, Topic.RELIEF, Says.NONE):
        return False
    # In a list, the note may speak of any other month.
    may_be_meant = like.month == sources.ledger.month or not sources.tries_habits
    if may_be_meant and not deduction.value and saying(sources.notice, like, Topic.RELIEF, Says.EXTRA, Says.APPLIES):
        return any(_last_months(row))
    if is_read_on_the_first(sources, like) and _last_months(row) != [deduction.value]:
        return True
    # Beside a price that holds the relief without saying so, one that does not may have none to come.
    return bool(deduction.value) and _is_held_unsaid(row.proof)


def _last_months(row: Row) -> list[Decimal]:
    return [slot.value for slot in national_relief(row.sources, row.like, -1)]


@once
def _is_held_unsaid(proof: Proof) -> bool:
    ways = (way for way in proof.diagnosis.fitting.values() if isinstance(way, Calc))
    return "holds_relief" in proof.diagnosis.doubts.values() or any(WITH_RELIEF in way.tag for way in ways)


def by_calendar(row: Row, account: Account) -> dict[str, Part]:
    """The relief under each answer to `relief_calendar`. Empty where no answer could change the account."""
    sources, like = row.sources, row.like
    if not account.has_fuel or account.billed_column not in BEFORE_RELIEF or not isinstance(account.relief, Derived):
        return {}
    if sources.calendar(like) is not None or saying(sources.notice, like, Topic.RELIEF, Says.NONE):
        return {}
    reliefs = {answer: _answered(row, ahead) for answer, ahead in CALENDARS.items() if answer}
    is_alike = all(isinstance(part, Derived) and part.value == account.relief.value for part in reliefs.values())
    return {} if is_alike else reliefs


def _answered(row: Row, ahead: int | None) -> Part:
    sources, like = row.sources, row.like
    if ahead is None:
        return Derived(Decimal("0.00"), sources.say("basis_by_answer"))
    deductions = national_relief(sources, like, ahead)
    known = sources.reference.relief_in(shift(like.month, ahead), sources.area_of(like))
    if len(deductions) != 1 or (known and known.is_presumed and deductions[0].value):
        return Missing("relief_presumed" if known else "relief_unknown")
    return Derived(deductions[0].value, f"{deductions[0].basis}, {sources.say('basis_by_answer')}")


def is_unmentioned(notice: Notice) -> bool:
    """The notice neither prints the relief nor speaks of it."""
    is_labelled = any(figure.stage or figure.quantity in _STAGED for figure in notice.figures)
    return not is_labelled and not any(note.topic is Topic.RELIEF for note in notice.notes)
