"""What a price holds: the tax, the relief, and the island and market parts."""

from parsers.grouping import grouped
from parsers.lazy import once
from parsers.lexicon import grammar
from parsers.lexicon.facets import Stage, Tax, agree, only
from parsers.lexicon.text import any_matches
from parsers.lexicon.topics import Says, Topic
from parsers.meaning.resolver import Claim, Claims, Scope, Standing
from parsers.meaning.rules.figures.subjects import Draft, Drafts
from parsers.meaning.rules.notes.reach import Reach
from parsers.meaning.rules.notes.remarks import Remark
from parsers.model import Reason
from parsers.notation.dates import shift
from parsers.quantities import (
    AFTER_RELIEF,
    FUEL_PRICE,
    PER_KWH,
    PRICE_KINDS,
    RELIEF,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    YEN,
    Formula,
    Kind,
    Quantity,
)


@once
def _reach(notice: Drafts) -> Reach:
    figures = {(draft.what, draft.named_item) for draft in notice.every}
    return Reach(notice.setting, [candidate.mention for candidate in notice.candidates], figures)


@once
def remarks_on(draft: Draft) -> list[Remark]:
    """The notes that speak of a figure."""
    notice = draft.notice
    what = draft.what
    if what.line:
        return []
    item = draft.named_item or notice.setting.item
    return [r for r in notice.telling if _reach(notice).takes_in(r, draft.mention, what, draft.month, item, draft.area)]


def _said(draft: Draft, topic: Topic) -> list[Remark]:
    """Those that say whether it holds something, unless they contradict each other."""
    found = [r for r in remarks_on(draft) if r.topic is topic and r.says in (Says.INCLUDED, Says.EXTRA)]
    return found[:1] if len({remark.says for remark in found}) == 1 else []


def _has_tax(draft: Draft) -> bool:
    return draft.plain.unit() in (PER_KWH, YEN) and not draft.mention.bill


@Draft.tax.given("taxes")
def tax_in_a_label(draft: Draft) -> Claims:
    """A label says 税込 or 税抜."""
    for said, words, scope, distance in draft.mention.stating("taxes") if _has_tax(draft) else ():
        if tax := only(said.taxes):
            yield Claim(tax, words, scope, distance=distance, is_stated=True)


@Draft.tax.rule
def tax_in_a_note(draft: Draft) -> Claims:
    """A note says it of the prices that it speaks of. A notice that mentions tax in only one way says it of all."""
    if _has_tax(draft):
        for remark in _said(draft, Topic.TAX):
            yield Claim(
                Tax.INCLUDED if remark.says is Says.INCLUDED else Tax.EXCLUDED, remark.text, Scope.REST, is_stated=True
            )
        if draft.setting.tax:
            yield Claim(draft.setting.tax, "", Scope.REST, Standing.LAST_RESORT)


@once
def _by_quantity(notice: Drafts) -> dict[tuple[Quantity, str, str], list[Draft]]:
    return grouped(notice.every, lambda draft: (draft.what, draft.month, draft.area))


def _beside(draft: Draft, quantity: Quantity, month: str = "") -> list[Draft]:
    """The other figures for the same month and customers."""
    found = _by_quantity(draft.notice).get((quantity, month or draft.month, draft.area), [])[:200]
    return [other for other in found if other is not draft and not other.doubt and _is_alike(draft, other)]


def _is_alike(ours: Draft, theirs: Draft) -> bool:
    return agree(ours.item, theirs.item) and agree(ours.contract, theirs.contract) and agree(ours.tax, theirs.tax)


def _labelled(draft: Draft) -> Stage | None:
    return only(draft.mention.said.stages)


@Draft.role.rule
def said_to_hold_a_part(draft: Draft) -> Claims:
    """A price that a note says holds the island or market part, which is not printed, is a total."""
    what = draft.what
    if not remarks_on(draft) or what.changed(False) not in (FUEL_PRICE, AFTER_RELIEF):
        return
    for topic in (Topic.ISLAND, Topic.MARKET):
        for remark in _said(draft, topic):
            printed = (Quantity(Kind.PRICE, Formula(topic)), TOTAL, TOTAL_BEFORE_RELIEF)
            is_alone = not any((each, draft.month, draft.area) in _by_quantity(draft.notice) for each in printed)
            if remark.says is Says.INCLUDED and is_alone:
                total = TOTAL_BEFORE_RELIEF if _labelled(draft) is Stage.BEFORE else TOTAL
                yield Claim(total.changed(what.is_change), remark.text, Scope.NOTICE)


@Draft.doubt.given("stages")
def under_both_stages(draft: Draft) -> Claims:
    """One cell under both 反映前 and 反映後 is a price that relief does not touch."""
    mention = draft.mention
    if mention.table and mention.said.stages == (Stage.AFTER,):
        for other in _by_quantity(draft.notice).get(
            (FUEL_PRICE if draft.what == AFTER_RELIEF else TOTAL_BEFORE_RELIEF, draft.month, draft.area), []
        )[:200]:
            if (
                other.mention.piece is mention.piece
                and len(mention.text.amounts) == 1
                and other.named_item == draft.named_item
            ):
                yield Claim(Reason.FOR_COMPARISON, mention.labels)


@Draft.stage.given("stages")
def stage_in_a_label(draft: Draft) -> Claims:
    """A label says 値引き前 or 値引き後."""
    if draft.plain.kind in PRICE_KINDS and (stage := _labelled(draft)):
        yield Claim(stage, next(draft.mention.stating("stages"))[1], is_stated=True)


def _is_plain(draft: Draft, *quantities: Quantity) -> bool:
    return draft.plain in quantities and not _labelled(draft)


@Draft.stage.rule
def beside_the_price_after_relief(draft: Draft) -> Claims:
    """A plain price beside one after relief is before it, unless a headline or a sentence only repeats that one."""
    if _is_plain(draft, FUEL_PRICE) and (after := _beside(draft, AFTER_RELIEF)):
        is_prose = not draft.mention.in_table
        is_repeat = any(d.value == draft.value and (is_prose or d.table != draft.table) for d in after)
        is_tabled = any(d.value == draft.value and d.mention.in_table for d in _beside(draft, FUEL_PRICE))
        stage = Stage.AFTER if is_repeat and not (is_prose and is_tabled) else Stage.BEFORE
        yield Claim(stage, after[0].mention.phrase or after[0].mention.labels, Scope.TABLE, Standing.SPECIAL)


@Draft.stage.rule
def beside_the_price_before_relief(draft: Draft) -> Claims:
    """A plain price that differs from one before relief is after it."""
    if _is_plain(draft, FUEL_PRICE, TOTAL):
        for other in _beside(draft, TOTAL_BEFORE_RELIEF if draft.plain == TOTAL else FUEL_PRICE):
            if _labelled(other) is Stage.BEFORE and other.value != draft.value:
                yield Claim(Stage.AFTER, other.mention.phrase or other.mention.labels, Scope.TABLE)


@Draft.stage.rule
def relief_in_its_table(draft: Draft) -> Claims:
    """Relief that a table shows as うち is in the price. Shown as a term of a total, it is not."""
    for relief in _beside(draft, RELIEF) if draft.table and _is_plain(draft, FUEL_PRICE) else ():
        if relief.table == draft.table:
            if any_matches(grammar.PART_OF, relief.mention.labels):
                yield Claim(Stage.AFTER, relief.mention.labels, Scope.TABLE, Standing.INFERRED)
            elif _beside(draft, TOTAL):
                yield Claim(Stage.BEFORE, relief.mention.labels, Scope.TABLE, Standing.WEAK)


@once
def _bracketed_tables(notice: Drafts) -> set[object]:
    paired = (draft for draft in notice.every if len(draft.mention.text.amounts) > 1)
    return {draft.table for draft in paired if draft.mention.own.stages == (Stage.BEFORE,)} - {None}


@Draft.stage.rule
def month_with_no_bracket(draft: Draft) -> Claims:
    """Where brackets give the price before relief, a price with none had no relief."""
    if _is_plain(draft, FUEL_PRICE, TOTAL) and draft.table in _bracketed_tables(draft.notice):
        yield Claim(None, draft.mention.text, Scope.TABLE, Standing.LAST_RESORT)


@Draft.stage.rule
def change_of_the_price_billed(draft: Draft) -> Claims:
    """A difference outside a table is of the price after relief, if that is printed and gives it."""
    if _is_plain(draft, FUEL_PRICE.changed()) and (after := _beside(draft, AFTER_RELIEF)):
        last = [d.value for each in (FUEL_PRICE, AFTER_RELIEF) for d in _beside(draft, each, shift(draft.month, -1))]
        gives_it = any(now.value is not None and now.value - (draft.value or 0) in last for now in after)
        yield Claim(
            Stage.AFTER if gives_it or not draft.mention.is_listed else None, after[0].mention.phrase, Scope.TABLE
        )


@Draft.stage.rule
def stage_in_a_note(draft: Draft) -> Claims:
    """A note says that the prices hold the relief, or that it is still to come off."""
    for remark in _said(draft, Topic.RELIEF) if draft.plain.changed(False) in (FUEL_PRICE, TOTAL) else ():
        yield Claim(
            Stage.AFTER if remark.says is Says.INCLUDED else Stage.BEFORE, remark.text, Scope.NOTICE, is_stated=True
        )
