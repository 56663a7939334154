"""Whether a plain 燃料費調整単価 is the price before relief or after it."""

from parsers.meaning.mention import Draft
from parsers.meaning.remarks import Remarks
from parsers.model import Figure
from parsers.quantities import AFTER_RELIEF, FUEL_PRICE, RELIEF, TOTAL, TOTAL_BEFORE_RELIEF, Kind, Quantity
from parsers.wording import grammar
from parsers.wording.facets import Stage


def settle_stages(drafts: list[Draft], remarks: Remarks) -> None:
    """By the figures beside it, and else by what a note says."""
    _drop_spanning(drafts)
    beside: dict[tuple[Quantity, str, str], list[Draft]] = {}
    for draft in drafts:
        beside.setdefault((draft.figure.quantity, draft.figure.month, draft.figure.area), []).append(draft)

    def others(quantity: Quantity, like: Figure) -> list[Draft]:
        found = beside.get((quantity, like.month, like.area), [])[:200]
        return [draft for draft in found if draft.figure is not like and _is_for(draft.figure, like)]

    plain = [d for d in drafts if not d.figure.stage and d.figure.quantity.changed(False) in (FUEL_PRICE, TOTAL)]
    stages = []
    for draft in plain:
        figure = draft.figure
        if figure.quantity.kind is Kind.TOTAL:
            is_after = any(d.figure.value != figure.value for d in others(TOTAL_BEFORE_RELIEF, figure))
            stages.append(Stage.AFTER if is_after else remarks.stage_of(draft))
        else:
            stages.append(
                _stage_of(
                    draft,
                    others(FUEL_PRICE, figure),
                    others(AFTER_RELIEF, figure),
                    others(RELIEF, figure),
                    bool(others(TOTAL, figure)),
                    remarks,
                )
            )
    for draft, stage in zip(plain, stages, strict=True):
        figure = draft.figure
        figure.stage = stage
        if stage is Stage.AFTER and figure.quantity.kind is Kind.PRICE:
            figure.quantity = AFTER_RELIEF.changed(figure.quantity.is_change)


def _is_for(figure: Figure, like: Figure) -> bool:
    pairs = ((figure.item, like.item), (figure.contract, like.contract), (figure.tax, like.tax))
    return all(ours == theirs or not ours or not theirs for ours, theirs in pairs)


def _stage_of(
    draft: Draft, same: list[Draft], after: list[Draft], reliefs: list[Draft], has_total: bool, remarks: Remarks
) -> Stage | None:
    figure = draft.figure
    if figure.quantity.is_change:
        return Stage.AFTER if after and not draft.mention.is_listed else None if after else remarks.stage_of(draft)
    if after:
        # A headline or a sentence may give the price to be billed under the plain name.
        is_repeat = any(
            d.figure.value == figure.value and (d.mention.table != draft.mention.table or figure.prose) for d in after
        )
        is_tabled_before = any(d.figure.value == figure.value and not d.figure.prose for d in same)
        return Stage.AFTER if is_repeat and not (figure.prose and is_tabled_before) else Stage.BEFORE
    if any(d.figure.stage is Stage.BEFORE and d.figure.value != figure.value for d in same):
        return Stage.AFTER
    itemised = [d.mention for d in reliefs if d.mention.table and d.mention.table == draft.mention.table]
    if any(grammar.PART_OF.re.search(label.folded) for mention in itemised for label in mention.labels):
        return Stage.AFTER
    return (Stage.BEFORE if has_total else None) if itemised and has_total else remarks.stage_of(draft)


def _drop_spanning(drafts: list[Draft]) -> None:
    """One cell under both 反映前 and 反映後 is a price that relief does not touch."""
    before = {
        id(d.mention.piece) for d in drafts if d.figure.stage is Stage.BEFORE and len(d.mention.piece.said.amounts) == 1
    }
    cells = {
        (id(d.mention.piece), d.figure.key[1:])
        for d in drafts
        if d.figure.stage is Stage.BEFORE and id(d.mention.piece) in before
    }
    drafts[:] = [
        d
        for d in drafts
        if d.figure.stage is Stage.BEFORE or not d.mention.table or (id(d.mention.piece), d.figure.key[1:]) not in cells
    ]
