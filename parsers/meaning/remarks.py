"""What notes say of the prices: that they hold relief or tax, or do not.

A note speaks of what its mark points to, for the months and voltages that it names.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from parsers.meaning.brackets import without_key
from parsers.meaning.mention import Draft
from parsers.meaning.months import covers
from parsers.meaning.phrases import phrases_of
from parsers.notation.dates import Period, Sense
from parsers.quantities import RELIEF_SINCE, Voltage
from parsers.wording import grammar
from parsers.wording.facets import Measure, Stage, Tax, only
from parsers.wording.text import Labels, Text, facets_of


@dataclass(frozen=True, slots=True)
class Remark:
    says: Stage | Tax
    periods: tuple[Period, ...]
    items: tuple[str, ...]
    mark: str | None


def remarks_in(text: Text, outer: Labels) -> Iterator[Remark]:
    """`outer` are the headings over the text."""
    may_tell_stage = (text.is_sentence or text.is_note) and (text.facets.stages or _names_relief(text))
    if not (text.facets.taxes or may_tell_stage):
        return
    opening = grammar.FOOTNOTE_MARK.re.match(text.folded)
    mark = (opening[1] or opening[2] or "") if opening else None
    is_about_bills = facets_of(outer).measure in (Measure.MODEL, Measure.BILL, Measure.FOREIGN)
    for folded in filter(None, grammar.CLAUSE_END.re.split(text.folded)[:20]):
        sentence = text.part(folded)
        facets = without_key(sentence).facets
        if (
            (tax := only(facets.taxes))
            and facets.items
            and not sentence.has_money
            and (text.is_sentence or text.is_note)
        ):
            yield Remark(tax, (), facets.items, mark)
        is_of_others = is_about_bills or (facets.offsets and 0 not in facets.offsets and not _periods(sentence))
        if (facets.stages or _names_relief(sentence)) and not is_of_others and (stage := _stage(sentence, text)):
            yield Remark(stage, _periods(sentence), facets.items, mark)


def _names_relief(sentence: Text) -> bool:
    return any(token.facets.measure is Measure.RELIEF for token in sentence.tokens)


def _stage(sentence: Text, whole: Text) -> Stage | None:
    folded = sentence.folded
    if (
        not (whole.is_sentence or whole.is_note)
        or grammar.BRACKET_NOTE.re.search(folded)
        or grammar.ROWS_NOTE.re.search(folded)
    ):
        return None
    is_ours = grammar.GOVERNMENT.re.search(folded) or grammar.ABOUT_A_PRICE.re.search(folded) or whole.is_note
    states_a_price = any(
        not phrase.reason and phrase.facets.stages and phrase.facets.measure is not Measure.RELIEF
        for phrase in phrases_of(sentence)
    )
    if not is_ours or states_a_price or grammar.ABOUT_A_BILL.re.search(folded) or len(sentence.facets.stages) > 1:
        return None
    if grammar.IS_ELSEWHERE.re.search(folded):
        return None
    if grammar.LACKS_RELIEF.re.search(folded) or sentence.facets.stages == (Stage.BEFORE,):
        return Stage.BEFORE
    holds = grammar.HOLDS_RELIEF.re.search(folded)
    if holds and grammar.LEADS_TO_AMOUNT.re.match(folded, holds.end()):
        return None  # it speaks of that amount alone
    return Stage.AFTER if holds or sentence.facets.stages else None


def _periods(sentence: Text) -> tuple[Period, ...]:
    """Its months in the surest sense that it uses. A plain month only dates some event."""
    said = sentence.facets.during, *(token.facets.months for token in sentence.tokens)
    periods = [period for period in said if period and period.sense is not Sense.CALENDAR]
    return tuple(period for period in periods if period.sense is min(p.sense for p in periods))


class Remarks:
    def __init__(self, remarks: list[Remark], notes: Counter[str], drafts: list[Draft], month: str) -> None:
        """`notes` counts the notes that open with each mark: one that several share points to nothing."""
        self._month = month
        self._marks = {draft: _marks(draft) for draft in drafts} if any(r.mark is not None for r in remarks) else {}
        anchored = {mark for marks in self._marks.values() for mark in marks if mark or notes[mark] == 1}
        self._remarks = [(remark, remark.mark in anchored) for remark in remarks[:200]]

    def _about(self, draft: Draft) -> Iterator[Stage | Tax]:
        figure = draft.figure
        voltage = figure.item if figure.item in Voltage.__members__.values() or not figure.item else Voltage.LOW
        for remark, is_anchored in self._remarks:
            if (is_anchored and remark.mark not in self._marks[draft]) or (
                voltage and remark.items and voltage not in remark.items
            ):
                continue
            if not remark.periods or any(covers(period, figure.month, self._month) for period in remark.periods):
                yield remark.says

    def stage_of(self, draft: Draft) -> Stage | None:
        figure = draft.figure
        had_relief = figure.item != Voltage.EXTRA_HIGH and (
            figure.month > RELIEF_SINCE or figure.month == RELIEF_SINCE == self._month
        )
        return only(says for says in self._about(draft) if isinstance(says, Stage)) if had_relief else None

    def tax_of(self, draft: Draft) -> Tax | None:
        return only(says for says in self._about(draft) if isinstance(says, Tax)) if draft.figure.item else None


def _marks(draft: Draft) -> frozenset[str]:
    mention = draft.mention
    own = (mention.piece.said,) if mention.is_listed else ()
    return frozenset().union(*(label.marks for label in (*own, *mention.labels, *mention.outer) if not label.is_note))
