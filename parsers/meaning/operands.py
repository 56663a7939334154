"""A formula's first operand may be the cap, and its operands may stand as base minus average."""

from collections import defaultdict
from decimal import Decimal

from parsers.meaning.mention import Draft, Mention
from parsers.model import Figure, Reason
from parsers.quantities import TERM_KINDS, Formula, Kind, Quantity
from parsers.wording.facets import Measure
from parsers.wording.text import facets_of

_OPERANDS = (Kind.AVERAGE, Kind.BASE, Kind.CAP)
_CAP_RATIO = Decimal("1.5")


def settle_operands(drafts: list[Draft], mentions: list[Mention]) -> None:
    """The unsigned results of base minus average are magnitudes, and not the figures' values."""
    equations: dict[object, list[Draft]] = {}
    stated: dict[Quantity, set[Decimal | None]] = defaultdict(set)
    for draft in drafts:
        if draft.mention.equation:
            equations.setdefault(draft.mention.equation, []).append(draft)
        else:
            stated[draft.figure.quantity].add(draft.figure.value)
    supposed = {mention.amount.number for mention in mentions if mention.reason is Reason.CONDITION}
    for members in equations.values():
        _drop_example(members, supposed, stated)
    are_reversed = [_settle(members, stated) for members in equations.values()]
    if any(are_reversed):
        negative = {(d.figure.quantity, d.figure.month, d.figure.value) for d in drafts if d.mention.amount.sign}
        for draft in drafts:
            figure = draft.figure
            is_magnitude = figure.value and not draft.mention.amount.sign and figure.prose and figure.quantity.is_price
            if is_magnitude and (figure.quantity, figure.month, -(figure.value or 0)) in negative:
                draft.mention.leave(Reason.UNSIGNED)


def _drop_example(
    members: list[Draft], supposed: set[Decimal | None], stated: dict[Quantity, set[Decimal | None]]
) -> None:
    """A sum on a supposed average, or one headed as an example that is not this month's, gives only its terms."""
    averages = [draft.figure for draft in members if draft.figure.quantity.kind is Kind.AVERAGE]
    results = [draft.figure for draft in members if draft.figure.quantity.is_price]
    is_other = any(stated[f.quantity] and f.value not in stated[f.quantity] for f in (*averages, *results))
    is_headed = facets_of(members[0].mention.outer).measure is Measure.BILL
    if (is_headed and is_other) or any(f.value in supposed and f.value not in stated[f.quantity] for f in averages):
        for draft in members:
            if draft.figure.quantity.kind not in TERM_KINDS:
                draft.mention.leave(Reason.CONDITION)


def _settle(members: list[Draft], stated: dict[Quantity, set[Decimal | None]]) -> bool:
    """True if the equation stands as base minus average."""
    operands: dict[Mention, list[Figure]] = {}
    for draft in members:
        if draft.figure.quantity.kind in _OPERANDS and draft.figure.quantity.formula is not Formula.MARKET:
            operands.setdefault(draft.mention, []).append(draft.figure)
    if not operands:
        return False
    firsts, lasts = next(iter(operands.values())), next(reversed(operands.values()))
    first, last = firsts[0], lasts[0]
    average, base, cap = (Quantity(kind, first.quantity.formula) for kind in _OPERANDS)
    is_swapped = last.value in stated[average] - stated[base] or first.value in stated[base] - stated[average]
    if first is not last and (first.quantity == base or (is_swapped and first.value != last.value)):
        _make(firsts, base)
        _make(lasts, average)
        for draft in members:
            if not draft.mention.amount.sign and draft.mention not in operands:
                draft.mention.leave(Reason.UNSIGNED)
        return True
    if first.quantity == average and stated[average] and first.value not in stated[average] and last.value:
        _make(firsts, cap if first.value in stated[cap] | {round(last.value * _CAP_RATIO, -2)} else average)
    return False


def _make(figures: list[Figure], quantity: Quantity) -> None:
    for figure in figures:
        figure.quantity = quantity
