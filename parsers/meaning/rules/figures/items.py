"""Whom a figure is for: its voltage or flat-rate item, its area, and its contract or plan."""

from functools import cache

from parsers.grouping import grouped
from parsers.lazy import once
from parsers.lexicon import customers
from parsers.lexicon.facets import Contract, Per, only
from parsers.lexicon.flat_rates import UNKNOWN_ITEM, flat_rate_item
from parsers.lexicon.text import Text, facets_of
from parsers.meaning.mention import Mention
from parsers.meaning.resolver import Claim, Claims, Scope, Standing
from parsers.meaning.rules.figures.subjects import Candidate, Draft, Drafts
from parsers.model import Reason
from parsers.notation.characters import fold
from parsers.quantities import MINIMUM_BLOCK, NATIONAL_KINDS, VOLTAGES, BillLine, Kind, Quantity, Voltage

_BY_BREADTH = (Standing.USUAL, Standing.INFERRED, Standing.WEAK, Standing.LAST_RESORT)
"""By how many voltages a label names. The fewer, the more it tells."""


def _has_item(candidate: Candidate) -> bool:
    return candidate.what.kind is not Kind.TRADE_PRICE and not candidate.what.line


@cache
def _voltages(items: tuple[str, ...]) -> tuple[Voltage, ...]:
    return tuple(each for each in Voltage if each in items or (each is Voltage.LOW and MINIMUM_BLOCK in items))


def _naming_the_block(mention: Mention) -> list[Text | str]:
    if mention.own.items:
        return [mention.phrase] if mention.own.items == (MINIMUM_BLOCK,) else []
    found: list[Text | str] = []
    for axis in (mention.row, mention.column) if mention.labels else (mention.outer[:1],):
        for label in axis:
            if label.facets.items == (MINIMUM_BLOCK,):
                found.append(label)
            if label.facets.per is Per.KWH or MINIMUM_BLOCK in label.facets.items:
                break
    return found


@Candidate.item.rule
def flat_rate_row(candidate: Candidate) -> Claims:
    """A flat-rate (定額制) row names a lamp, a device or a contract by its size."""
    for labels in (candidate.mention.row, candidate.mention.column):
        if labels and (item := flat_rate_item(labels)) and _has_item(candidate):
            yield Claim(Reason.NO_ITEM if item == UNKNOWN_ITEM else (item,), labels, standing=Standing.CERTAIN)


@Candidate.item.given("items")
def minimum_charge_block(candidate: Candidate) -> Claims:
    """最初の15kWhまで on either axis is the block, unless a nearer label there says "for each kWh"."""
    mention = candidate.mention
    for words in _naming_the_block(mention):
        if mention.amount.per != Per.KWH and _has_item(candidate):
            yield Claim((MINIMUM_BLOCK,), words, standing=Standing.OVERRULING)


@Candidate.item.rule
def for_each_contract(candidate: Candidate) -> Claims:
    """A low-voltage price 1契約につき is the block's."""
    if Per.CONTRACT in (candidate.mention.amount.per, candidate.mention.near.per) and _has_item(candidate):
        is_block = candidate.mention.said.items in ((Voltage.LOW,), (MINIMUM_BLOCK,))
        yield Claim(
            (MINIMUM_BLOCK,) if is_block else Reason.NO_ITEM, candidate.mention.labels, standing=Standing.SPECIAL
        )


@Candidate.item.given("items")
def voltage_named(candidate: Candidate) -> Claims:
    """A label names the voltage, or several. The surcharge is the same under any heading."""
    for said, words, scope, distance in candidate.mention.stating("items") if _has_item(candidate) else ():
        if scope <= Scope.LANE or candidate.what.kind is not Kind.SURCHARGE:
            named = _voltages(said.items)
            yield Claim(named, words, scope, _BY_BREADTH[len(named)], distance)


@Candidate.area.given("areas")
def area_named(candidate: Candidate) -> Claims:
    """A row may be for several areas. A heading or a sentence that names several is about figures that name theirs."""
    mention = candidate.mention
    for said, words, scope, distance in mention.stating("areas"):
        yield Claim(
            said.areas if mention.is_listed and scope <= Scope.LANE else (only(said.areas) or "",),
            words,
            scope,
            distance=distance,
        )


@Candidate.area.given("homes")
def area_by_its_utility(candidate: Candidate) -> Claims:
    """A utility's name over a row or a section stands for its area."""
    mention = candidate.mention
    for said, words, scope, distance in mention.stating("homes"):
        if scope <= Scope.LANE and mention.is_listed:
            yield Claim(said.homes, words, Scope.LANE, Standing.WEAK if scope is Scope.LANE else Standing.INFERRED)
        elif Scope.LANE < scope < Scope.NOTICE:
            yield Claim((only(said.homes) or "",), words, Scope.REST, distance=distance)


@Draft.item.rule
def item_of_its_labels(draft: Draft) -> Claims:
    """A price has the item that its labels give. An average or a base has one only where voltages differ in it."""
    if draft.named_item and (draft.plain.is_per_item or draft.plain.kind is Kind.SURCHARGE or _differs(draft)):
        yield Claim(draft.named_item)


@once
def _priced_voltages(notice: Drafts) -> set[str]:
    return {draft.item for draft in notice.standing if draft.plain.is_price and draft.item in VOLTAGES}


def _input(draft: Draft) -> object:
    return draft.plain, draft.month, draft.contract, draft.area


@once
def _inputs(notice: Drafts) -> dict[object, list[Draft]]:
    return grouped(notice.standing, _input)


def _differs(draft: Draft) -> bool:
    priced = _priced_voltages(draft.notice)
    group = _inputs(draft.notice)[_input(draft)]
    items = {other.named_item for other in group}
    is_for_all = len({other.value for other in group}) == 1 and items >= priced
    return not (is_for_all or len(priced) < 2 or ("" in items and not draft.mention.in_table))


@once
def _itemised(notice: Drafts) -> tuple[set[object], str | None]:
    """The tables that name items, and the only voltage priced that gets relief."""
    relieved = (d.named_item for d in notice.adjustments if d.named_item in (Voltage.LOW, Voltage.HIGH))
    return {draft.table for draft in notice.every if draft.named_item} - {None}, only(relieved)


@Draft.item.rule
def the_notices_only_voltage(draft: Draft) -> Claims:
    """A price that names no voltage has the notice's only one, unless the other rows of its table name theirs."""
    if not draft.named_item and draft.plain.is_per_item:
        mention, setting, (tables, relieved) = draft.mention, draft.setting, _itemised(draft.notice)
        is_apart = mention.table in tables and any(label.folded for label in mention.row) and not mention.near.is_name
        is_relief = draft.plain.kind is Kind.RELIEF and mention.in_sentence
        if (
            item := (relieved or setting.item)
            if is_relief
            else setting.layouts_item or ("" if is_apart else setting.item)
        ):
            yield Claim(item, "", Scope.NOTICE)


@Draft.item.given("is_name")
def plan_for_households(draft: Draft) -> Claims:
    """Households are supplied at low voltage."""
    if not draft.named_item and draft.plain.is_per_item:
        for text in draft.mention.words:
            if match := customers.HOUSEHOLDS.search(text):
                yield Claim(Voltage.LOW, match, Scope.NOTICE, Standing.SPECIAL)


@Draft.item.given("contracts")
def regulated_tariff(draft: Draft) -> Claims:
    """The regulated tariff, 特定小売供給約款, is for low voltage alone."""
    if not draft.named_item and draft.plain.is_per_item:
        for said, words, _, _ in draft.mention.stating("contracts"):
            if said.contracts == (Contract.REGULATED,) and customers.REGULATED_TARIFF.search(fold(str(words))):
                yield Claim(Voltage.LOW, words, Scope.NOTICE, Standing.SPECIAL)
            return


@once
def _examples(notice: Drafts) -> dict[Mention, str]:
    names = {}
    tables = dict[object, list[Draft]]()
    count = 0
    for draft in notice.standing:
        if draft.plain.line is BillLine.LINE:
            if draft.plain.kind is Kind.BILL_RATE:
                count += 1
            names[draft.mention] = f"line_{count}"
        elif draft.mention.bill and draft.table:
            tables.setdefault(draft.table, []).append(draft)
    number = 1
    seen = set[Quantity]()
    for members in tables.values():
        lines = {draft.plain for draft in members}
        number, seen = (number + 1, lines) if lines & seen else (number, seen | lines)
        names |= {draft.mention: f"example_{number}" for draft in members if number > 1}
    return names


@Draft.item.rule
def further_example(draft: Draft) -> Claims:
    """A table that repeats a bill's lines is a second example, and an unlabelled `rate × kWh` line one of its own."""
    if draft.mention.bill and (name := _examples(draft.notice).get(draft.mention)):
        yield Claim(name, draft.mention.phrase, Scope.TABLE)


@Draft.contract.rule
def kind_of_contract(draft: Draft) -> Claims:
    """A label says that a figure is for regulated, free or market-linked contracts. A layout may say it of all."""
    mention = draft.mention
    kind = draft.plain.kind
    if mention.said.contracts and kind not in NATIONAL_KINDS and not mention.bill:
        for index, (said, words, scope, _) in enumerate(mention.stating("contracts")):
            yield Claim(only(said.contracts) or "", words, scope, distance=index)
    contract = draft.setting.layouts_contract
    if contract and draft.plain.is_per_item and kind not in (Kind.RELIEF, Kind.BASE_UNIT):
        yield Claim(contract, "", Scope.REST)


@Draft.contract.given("plan")
def plan_named(draft: Draft) -> Claims:
    """A retailer's own name for a plan, in a row or a title, is the contract of its prices."""
    mention = draft.mention
    if (
        not mention.said.contracts
        and not mention.bill
        and draft.plain.kind not in NATIONAL_KINDS
        and (draft.is_adjustment or draft.plain.is_change or facets_of(mention.labels).plan)
    ):
        words = next(mention.stating("plan"))[1]
        yield Claim(mention.said.plan, words, Scope.REST, Standing.LAST_RESORT)


@Draft.contract.given("note")
def contract_of_the_marked_row(draft: Draft) -> Claims:
    """An average or a cap in a footnote is for the contract of the prices that bear its mark."""
    note = draft.mention.text
    if note.marks and not draft.plain.is_price and draft.plain.kind not in NATIONAL_KINDS:
        marked = (d for d in draft.notice.adjustments if note.marks & d.mention.marks)
        if contract := only(only(other.mention.said.contracts) or "" for other in marked):
            yield Claim(contract, note, Scope.REST, Standing.SPECIAL)
