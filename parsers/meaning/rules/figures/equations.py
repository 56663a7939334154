"""What the notice's other figures show of a formula's operands and results."""

from collections import defaultdict
from decimal import Decimal

from parsers.grouping import grouped
from parsers.lazy import once
from parsers.lexicon.facets import Measure
from parsers.meaning.mention import Mention
from parsers.meaning.resolver import Claim, Claims, Standing
from parsers.meaning.rules.figures.subjects import Draft, Drafts
from parsers.model import Reason
from parsers.quantities import TERM_KINDS, Formula, Kind, Quantity

_OPERANDS = (Kind.AVERAGE, Kind.BASE, Kind.CAP)
_CAP_RATIO = Decimal("1.5")


@once
def _stated(notice: Drafts) -> dict[Quantity, set[Decimal | None]]:
    """The values that it gives outside formulas."""
    stated = defaultdict(set)
    for draft in notice.every:
        if not draft.mention.equation:
            stated[draft.what].add(draft.value)
    return stated


@once
def _equations(notice: Drafts) -> dict[object, list[Draft]]:
    return grouped((draft for draft in notice.every if draft.mention.equation), lambda draft: draft.mention.equation)


def _ends(notice: Drafts, equation: object) -> list[Draft]:
    """The first and the last of its operands."""
    members = _equations(notice)[equation]
    operands = [d for d in members if d.what.kind in _OPERANDS and d.what.formula is not Formula.MARKET]
    return operands and [operands[0], operands[-1]]


@once
def _reversed(notice: Drafts) -> dict[object, dict[Mention, Quantity]]:
    """The equations that stand as base minus average, with their two operands."""
    found = {}
    stated = _stated(notice)
    for equation in _equations(notice):
        if (ends := _ends(notice, equation)) and (first := ends[0]).mention is not (last := ends[1]).mention:
            average, base = (Quantity(kind, first.what.formula) for kind in _OPERANDS[:2])
            is_swapped = last.value in stated[average] - stated[base] or first.value in stated[base] - stated[average]
            if first.what == base or (is_swapped and first.value != last.value):
                found[equation] = {first.mention: base, last.mention: average}
    return found


@Draft.role.given("equation")
def base_less_average(draft: Draft) -> Claims:
    """For a deduction, some formulas put the base first."""
    if role := _reversed(draft.notice).get(draft.mention.equation, {}).get(draft.mention):
        yield Claim(role, draft.mention.phrase)


@Draft.role.given("equation")
def cap_in_place_of_the_average(draft: Draft) -> Claims:
    """A first operand that is not the stated average is the cap, if it is that or one and a half times the base."""
    what = draft.what
    if what.kind is Kind.AVERAGE and (ends := _ends(draft.notice, draft.mention.equation)):
        stated = _stated(draft.notice)
        cap = Quantity(Kind.CAP, what.formula)
        if (
            ends[0].mention is draft.mention
            and stated[what]
            and draft.value not in stated[what]
            and ends[1].value
            and draft.value in stated[cap] | {round(ends[1].value * _CAP_RATIO, -2)}
        ):
            yield Claim(cap, draft.mention.phrase, standing=Standing.INFERRED)


@Draft.doubt.given("equation")
def sum_on_a_supposed_average(draft: Draft) -> Claims:
    """A sum on a supposed average, or one headed as an example that is not this month's, gives only its terms."""
    if draft.what.kind in TERM_KINDS:
        return
    notice = draft.notice
    stated = _stated(draft.notice)
    members = _equations(draft.notice)[draft.mention.equation]
    other = [d for d in members if d.value not in stated[d.what]]
    averages = [d for d in other if d.what.kind is Kind.AVERAGE]
    differs = any(stated[d.what] for d in other if d in averages or d.what.is_price)
    supposed = (c.mention.amount.number for c in notice.candidates if c.mention.reason is Reason.CONDITION)
    is_headed = members[0].mention.headed.measure is Measure.BILL
    if (is_headed and differs) or (averages and not {d.value for d in averages}.isdisjoint(supposed)):
        yield Claim(Reason.CONDITION, draft.mention.phrase, standing=Standing.SPECIAL)


@Draft.doubt.rule
def magnitude_of_a_deduction(draft: Draft) -> Claims:
    """The unsigned results of base minus average are magnitudes, there and wherever the text repeats them."""
    mention = draft.mention
    what = draft.what
    equations = _reversed(draft.notice)
    if equations and not mention.amount.sign:
        is_result = mention.equation in equations and mention not in equations[mention.equation]
        signed = ((d.what, d.month, d.value) for d in draft.notice.every if d.mention.amount.sign)
        is_repeat = draft.value and what.is_price and not mention.in_table
        if is_result or (is_repeat and (what, draft.month, draft.value and -draft.value) in signed):
            yield Claim(Reason.UNSIGNED, mention.phrase)
