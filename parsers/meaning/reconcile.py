"""Weighing a notice's figures against each other.

Only labels and printed values are compared here. The tariff formula has no say in what was read.
"""

from collections import Counter

from parsers.document import parts
from parsers.meaning import bill
from parsers.meaning.differences import differences
from parsers.meaning.mention import Draft, Place
from parsers.meaning.operands import settle_operands
from parsers.meaning.remarks import Remarks
from parsers.meaning.rivals import distinct, drop_unsupported, tell_apart, yield_to_tables
from parsers.meaning.sections import Section
from parsers.meaning.stages import settle_stages
from parsers.meaning.strays import strays_of
from parsers.model import Figure, Reason, Stray
from parsers.notation.dates import Sense
from parsers.quantities import METERED, PER_KWH, VOLTAGES, YEN, Kind, Voltage
from parsers.wording import grammar
from parsers.wording.facets import Per, only


def reconcile(section: Section, item: str, contract: str) -> tuple[list[Figure], list[Stray]]:
    """`item` and `contract` are a layout's, for prices that name none."""
    drafts = list(section.drafts)
    settle_operands(drafts, section.mentions)
    _drop_single_months(drafts)
    _doubt_magnitudes(drafts, section)
    _give_defaults(drafts, section, item, contract)
    drop_unsupported(drafts, section.mentions)
    drafts = _standing(drafts)
    remarks = Remarks(section.remarks, section.notes, drafts, section.setting.month)
    for draft in drafts:
        if draft.figure.unit in (PER_KWH, YEN) and not draft.figure.tax and not draft.mention.bill:
            draft.figure.tax = remarks.tax_of(draft) or section.setting.tax
    settle_stages(drafts, remarks)
    _drop_idle_items(drafts)
    bill.number_examples(drafts)
    tell_apart(drafts)
    yield_to_tables(drafts)
    drafts = _standing(drafts)
    drafts += differences([m for m in section.mentions if m.compared and not m.reason], drafts)
    order = {mention: index for index, mention in enumerate(section.mentions)}
    drafts.sort(key=lambda draft: order[draft.mention])
    strays = strays_of(section.mentions, drafts)
    return distinct([draft.figure for draft in drafts]), strays


def _standing(drafts: list[Draft]) -> list[Draft]:
    return [draft for draft in drafts if not draft.mention.reason]


def _drop_single_months(drafts: list[Draft]) -> None:
    """A fuel's price under a plain month is that month's statistic, unless a price for the bill stands beside it."""
    billed = {(d.mention.table, d.figure.month) for d in drafts if d.figure.quantity.is_price and d.mention.table}
    for draft in drafts:
        if draft.figure.quantity.kind is Kind.TRADE_PRICE:
            near = draft.mention.near
            is_single = near.months and near.months.sense is Sense.CALENDAR and not near.window
            if is_single and (draft.mention.table, draft.figure.month) not in billed:
                draft.mention.leave(Reason.FOR_COMPARISON)


def _doubt_magnitudes(drafts: list[Draft], section: Section) -> None:
    """Where the notice says that the adjustment is a deduction and signs no price, its prices lack their sign."""
    prices = [d for d in drafts if d.figure.quantity.is_price and d.figure.quantity.kind is not Kind.RELIEF]
    if any(draft.mention.amount.sign for draft in prices):
        return
    texts = (piece.said.folded for piece in parts(section.part.blocks) if "マイナス" in piece.said.folded)
    for draft in prices if any(map(grammar.ALL_MINUS.re.search, texts)) else ():
        if draft.figure.value and draft.figure.value > 0:
            draft.mention.leave(Reason.UNSIGNED)


def _give_defaults(drafts: list[Draft], section: Section, item: str, contract: str) -> None:
    """Give figures what the whole notice says, unless their siblings each say their own."""
    itemised = {d.mention.table for d in drafts if d.figure.item} - {None}
    flat_rate = {
        (d.mention.table, area)
        for d in drafts
        if d.mention.table and d.figure.item not in METERED and not d.figure.quantity.line
        for area in (d.figure.area, "")
    }
    priced = Counter(
        d.figure.item for d in drafts if d.figure.quantity.is_price and d.figure.quantity.kind is not Kind.RELIEF
    )
    relieved = only(item for item in priced if item in (Voltage.LOW, Voltage.HIGH))
    for draft in drafts:
        figure, mention = draft.figure, draft.mention
        is_beside_flat = (mention.table, figure.area) in flat_rate
        figure.area = figure.area or section.setting.area
        if not figure.quantity.is_per_item:
            continue
        if not figure.item and is_beside_flat and Per.KWH not in (mention.amount.per, mention.near.per):
            mention.leave(Reason.NO_ITEM)
        elif not figure.item and figure.quantity.kind is Kind.RELIEF and mention.place is Place.SENTENCE:
            figure.item = relieved or section.setting.item
        elif not figure.item:
            is_apart = mention.table in itemised and mention.row and not mention.near.is_name
            figure.item = item or ("" if is_apart else section.setting.item)
        if figure.quantity.kind not in (Kind.RELIEF, Kind.BASE_UNIT):
            figure.contract = figure.contract or contract


def _drop_idle_items(drafts: list[Draft]) -> None:
    """An average or a base has an item only where the notice gives voltages different ones."""
    figures = [draft.figure for draft in drafts]
    priced = {f.item for f in figures if f.item in VOLTAGES and f.quantity.is_price}
    groups: dict[object, list[Figure]] = {}
    for figure in figures:
        if not figure.quantity.is_per_item and figure.quantity.kind is not Kind.SURCHARGE:
            groups.setdefault((figure.quantity, figure.month, figure.contract, figure.area), []).append(figure)
    for group in groups.values():
        items = {figure.item for figure in group}
        for_all = len({figure.value for figure in group}) == 1 and items >= priced
        for figure in group:
            if for_all or len(priced) < 2 or ("" in items and figure.prose):
                figure.item = ""
