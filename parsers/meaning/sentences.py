"""Amounts in sentences and in `label: value` lines. A label counts only if nothing but particles follows it."""

from collections.abc import Iterator

import regex
from msgspec.structs import replace

from parsers.document import Cell, Line
from parsers.facets import NOTHING, Facets, nearest_first
from parsers.meaning.clauses import Clause, clauses_of
from parsers.meaning.mention import ECHO, UNPLACED, Labels, Mention
from parsers.readers import shapes
from parsers.tokens import scan

_ASIDE = r"\)?(?:\([^()]*\))?"
_BASE = regex.compile(rf"{_ASIDE}(?:から変動|との差を|を下回った)")
_CAP = regex.compile(rf"{_ASIDE}[をが]上限")
_CONDITION = regex.compile(
    rf"{_ASIDE}(?:を(?:[上下]回|超|こえ)|以[上下]|未満|として|とみな|より|から|"
    r"[^。、\d]{0,8}(?:変動|場合|とき))"
)
_MOVEMENT = regex.compile(
    rf"{_ASIDE}(?:の|程度|ほど)?(?:値[上下]|増|減|上昇|下落|低下|引き?[上下]|安|高[くい]|[上下]が|プラス|マイナス)"
)
_SETTLED = regex.compile(rf"{_ASIDE}(?:[、。とにで]|$)")
"""What follows 平均燃料価格が…円 where it states a price, and sets no condition."""
_DEDUCTED = regex.compile(r"(?:/kWh)?(?:\([^()]*\))?[をの]?(?:減じ|差し?引|値引|割引|控除)")


def read_sentences(line: Line | Cell, outer: Labels) -> Iterator[Mention]:
    found = scan(line.text)
    is_note = shapes.is_note(line.text)  # a footnote is about its own mark, not about the section
    carried = NOTHING
    for clause in clauses_of([line]):
        if clause.opens_sentence:
            carried = NOTHING
        own = clause.facets()
        if "口座振替" in found.text and clause.after.startswith("割引") and not clause.amount.per:
            yield clause.mention(outer, role="bill_discount")
        elif meant := _stated_after(clause, own, carried, found.text) or _stated_before(clause, own, carried):
            carried = meant
            yield clause.mention(outer, meant)
        elif (
            not found.rest.removesuffix("です")
            and not clause.operators
            and not found.facets.measures
            and _stands_apart(clause, found.amounts)
        ):
            yield clause.mention(outer, own, role="" if outer and not is_note else ECHO if is_note else UNPLACED)
        else:
            yield clause.mention(outer, role=ECHO)


def _stands_apart(clause: Clause, amounts: tuple[object, ...]) -> bool:
    """Alone on its line, or after a label of its own such as a voltage."""
    said = clause.facets()
    return len(amounts) == 1 or bool(said.items or said.area or said.months or said.contract)


def _stated_after(clause: Clause, own: Facets, carried: Facets, text: str) -> Facets | None:
    """Wordings that name the amount behind it: "…円を上限とし", "…円を減じます"."""
    number = clause.amount.number
    if number is not None and number > 1000 and clause.measure not in ("base", "cap"):
        for pattern, measure in ((_BASE, "base"), (_CAP, "cap")):
            if pattern.match(clause.after):
                return Facets((measure,), scope=own.scope or carried.scope, items=own.items, contract=own.contract)
    if _DEDUCTED.match(clause.after) and "口座振替" not in text and "kWh" in (clause.amount.per, own.per, carried.per):
        return replace(nearest_first([own, carried]), measures=("relief",), stage="", scope="", change=False)
    return None


def _stated_before(clause: Clause, own: Facets, carried: Facets) -> Facets | None:
    if _MOVEMENT.match(clause.after) or (_CONDITION.match(clause.after) and clause.measure not in ("base", "cap")):
        return None
    if clause.phrase.endswith("価格が") and not _SETTLED.match(clause.after):
        return None
    if clause.label is not None:
        inherited = Facets(months=carried.months, window=carried.window, area=carried.area)
        if clause.measure in ("base", "cap") and carried.measures == ("average",):
            inherited = replace(inherited, scope=carried.scope)  # 離島平均燃料価格(…)が上限価格(…)を超え
        return nearest_first([own, inherited]) if clause.is_glued_from(clause.label) else None
    # "低圧は…円、高圧は…円": a new voltage, area or month carries the quantity on.
    if (
        carried.measures
        and clause.is_glued_from(-1)
        and (own.items or own.area or own.months or own.offset or own.stage or own.change or own.tax)
    ):
        return nearest_first([own, replace(carried, months=None) if own.offset else carried])
    return None
