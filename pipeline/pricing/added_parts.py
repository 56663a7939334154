"""The island and market parts of an account, as far as its own notice tells."""

from parsers.lexicon.facets import Contract
from parsers.lexicon.topics import Says, Topic
from parsers.notation.dates import shift
from parsers.quantities import VOLTAGES, Formula, Kind, Quantity
from pipeline.pricing.account import Absence, Absent, Account, Column, Missing, Part, Printed
from pipeline.pricing.row import Row
from pipeline.verify import market
from pipeline.verify.checks import Checks
from pipeline.verify.formula import MARKET, Calc, uses
from pipeline.verify.notes import saying

_COLUMNS = {Formula.ISLAND: Column.ISLAND, Formula.MARKET: Column.MARKET}
_TOPICS = {Formula.ISLAND: Topic.ISLAND, Formula.MARKET: Topic.MARKET}


def part_of(formula: Formula, row: Row, account: Account) -> Part:
    if _COLUMNS[formula] in account.amounts:
        return Printed(account.amounts[_COLUMNS[formula]])
    if _is_folded_in(formula, row):
        return Absent(Absence.IN_THE_PRICE)
    if saying(row.sources.notice, row.like, _TOPICS[formula], Says.NONE):
        return Absent(Absence.DENIED)
    reason = _why_due(formula, row, account) if account.has_fuel and _may_have(formula, row) else ""
    return Missing(reason) if reason else Absent(Absence.NOT_CHARGED)


def folds_island(row: Row, account: Account) -> bool | None:
    if account.island == Absent(Absence.IN_THE_PRICE):
        return True
    is_bare = (
        bool(account.fit.terms) and account.island == Absent(Absence.NOT_CHARGED) and _may_have(Formula.ISLAND, row)
    )
    return False if is_bare and Checks(row.sources).habits.would_show_island(row.like) else None


def _is_folded_in(formula: Formula, row: Row) -> bool:
    """The calculation that gives the printed price has this part in it."""
    ways = [way for way in row.ways.values() if isinstance(way, Calc)]
    return any(formula in way.tag.split() or (formula is Formula.MARKET and uses(way, MARKET)) for way in ways)


def _may_have(formula: Formula, row: Row) -> bool:
    if formula is Formula.MARKET:
        return row.like.contract != Contract.NOT_MARKET_LINKED
    area = row.sources.area_of(row.like)
    return not area or (area, formula) in row.sources.reference.by_area


def _why_due(formula: Formula, row: Row, account: Account) -> str:
    """The code of the reason why the price must have this part; empty if it need not."""
    sources, like = row.sources, row.like
    if saying(sources.notice, like, _TOPICS[formula], Says.EXTRA):
        return "due_by_note"
    if account.has_total and not account.fit.terms:
        return ""  # whatever a total holds, it is the issuer's whole price
    if not account.has_total and _is_printed_for_others(formula, row):
        return "due_by_table"
    if formula is Formula.ISLAND:
        return "due_by_utility" if sources.is_island_due(like) else ""
    return "due_by_utility" if market.is_due(sources, like, account.terms) else ""


def _is_printed_for_others(formula: Formula, row: Row) -> bool:
    """The notice gives it for a neighbouring month, a named plan, or the metered price beside a flat-rate one."""
    like, quantity = row.like, Quantity(Kind.PRICE, formula)
    for by in (-1, 0, 1):
        for figure, _ in row.sources.ledger.every(quantity, shift(like.month, by)):
            is_named_apart = figure.item == like.item and not like.contract and figure.contract not in tuple(Contract)
            is_for_all = formula is Formula.ISLAND and (like.item not in VOLTAGES or figure.item in (like.item, ""))
            if figure.area in ("", like.area) and (is_named_apart or is_for_all):
                return True
    return False
