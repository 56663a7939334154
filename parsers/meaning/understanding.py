"""Writing down how much of a notice was understood. All the rest is its wording."""

from decimal import Decimal
from operator import attrgetter

from parsers.lazy import cached
from parsers.lexicon import left_out
from parsers.lexicon.facets import Facets
from parsers.lexicon.text import Labels
from parsers.meaning.mention import Mention, Place
from parsers.meaning.rules.figures.subjects import Drafts
from parsers.meaning.sections import Section
from parsers.model import Notice, Reason
from parsers.quantities import Kind
from parsers.sentences.understood import Taken, Understood

_OF_A_BILL = (Reason.BILL, Reason.MOVEMENT, Reason.FOR_COMPARISON)
_scope = attrgetter("items", "taxes", "stages", "contracts", "areas")
_LEAST_BILL = 1000
_DIVISOR = 1000
_MOST_MONTHS = 3
"""A notice of one month may show this many. One with more is a list."""


def understood_of(section: Section, drafts: Drafts, notice: Notice) -> Understood:
    months = {figure.month for figure in notice.figures if figure.quantity.is_price}
    is_list = len(months) > (_MOST_MONTHS if section.has_titled_month else 1)
    understood = Understood(notice, section.labels, section.part.title, is_list)
    figures = {draft.mention for draft in drafts.every if not draft.reason}
    values = {figure.value for figure in notice.figures if figure.value is not None}
    gaps = _gaps(notice)
    for mention in section.mentions:
        spot = mention.piece.spot
        reason = understood.strays.get((spot, mention.amount.printed))
        is_figure = mention in figures or (mention.compared and not reason) or _is_worked(mention, reason, values, gaps)
        taken = Taken.FIGURE if is_figure else _unread(mention, reason) if reason else _repeated(mention, values)
        understood.take(spot, mention.amount, taken)
        if taken is Taken.FIGURE:
            understood.read_labels.update([label.raw for label in mention.labels])
            understood.read_labels.update(_heeded(mention.outer, mention.said))
        if mention.place is Place.FORMULA or mention.bill:
            understood.sums.add(spot)
    return understood


@cached
def _heeded(headings: Labels, said: Facets) -> list[str]:
    """Without those that a nearer label overrules, as 低圧 in a row does 高圧 over the table."""
    pairs = ((heading.raw, zip(_scope(heading.facets), _scope(said), strict=True)) for heading in headings)
    return [text for text, sides in pairs if all(not its or set(its) & set(taken) for its, taken in sides)]


def _gaps(notice: Notice) -> set[Decimal]:
    """How far an average fuel price lies from its base."""
    averages = {each.value for each in notice.figures if each.quantity.kind is Kind.AVERAGE and each.value}
    bases = {each.value for each in notice.figures if each.quantity.kind is Kind.BASE and each.value}
    return {abs(average - base) for average in averages for base in bases}


def _is_worked(mention: Mention, reason: Reason | None, values: set[Decimal], gaps: set[Decimal]) -> bool:
    """It comes from the notice's own figures: the price in a worked bill, or the average less the base."""
    if reason is Reason.BILL and mention.place is Place.FORMULA:
        return mention.amount.yen() in values
    return reason is Reason.UNRELATED and mention.amount.yen() in gaps


def _repeated(mention: Mention, values: set[Decimal]) -> Taken | None:
    """An amount that is neither a figure nor unread may repeat a figure. Otherwise it is a count."""
    value = mention.amount.yen()
    if value is None or (mention.place is Place.FORMULA and value == _DIVISOR):
        return Taken.FIGURE
    if not mention.amount.looks_like_money or values.isdisjoint((value, -value)):
        return None
    return Taken.FIGURE if value in values or not mention.in_sentence else Taken.WITH_OTHER_SIGN


def _unread(mention: Mention, reason: Reason) -> Taken | None:
    value = mention.amount.yen()
    if reason is Reason.IGNORED:
        return Taken.FIGURE
    if value is None or mention.amount.scale == "%" or left_out.CHARGED.search(mention.text.folded):
        return None
    words = " ".join([mention.text.folded, *mention.words])
    is_whole_yen = not value.as_tuple().exponent and mention.amount.per in ("", "other")
    near = words if mention.in_table else mention.text.folded
    is_compared = left_out.COMPARISON.search(near) or left_out.FROM_A_MONTH.search(near)
    is_of_a_bill = reason in _OF_A_BILL or (reason is Reason.UNRELATED and (abs(value) >= _LEAST_BILL or is_compared))
    if is_whole_yen and is_of_a_bill and left_out.HOUSEHOLD.search(words):
        return Taken.MODEL_BILL
    return Taken.CHANGE if is_compared and reason is not Reason.OTHER_CHARGE else None
