"""Weighing a notice's figures against each other: repeats, distinctions, and what stays unexplained.

Only labels and printed values are compared here. The tariff formula has no say in what was read.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

import regex

from parsers import vocabulary
from parsers.meaning.mention import ECHO, Mention, facets_of
from parsers.model import TRADE_PRICES, VOLTAGES, Figure, Stray
from parsers.notation.characters import tidy
from parsers.tokens import scan

_RESTATES = regex.compile(vocabulary.RESTATES)
_DIVISOR = "1,000"
_CAP_RATIO = Decimal("1.5")


@dataclass(slots=True)
class Draft:
    figure: Figure
    mention: Mention


def is_per_item(quantity: str) -> bool:
    return "adjustment" in quantity or "relief" in quantity or "base_unit_price" in quantity


def reconcile(drafts: list[Draft], unread: list[Mention], stage: str) -> tuple[list[Figure], list[Stray]]:
    """`stage` is what a note says of the notice's prices: before or after relief."""
    unsigned = _settle_operands(drafts)
    drafts = [draft for draft in drafts if draft.mention.role != ECHO]
    _settle_relief(drafts, stage)
    _drop_idle_items(drafts)
    _number_bills(drafts)
    doubtful = _tell_apart(drafts)
    figures = _distinct([draft.figure for draft in drafts if id(draft) not in doubtful])
    values = {abs(figure.value) for figure in figures if figure.value is not None}
    unread = unread + unsigned + [draft.mention for draft in drafts if id(draft) in doubtful]
    strays = {
        id(mention.amount) if mention.spot.box is None else (mention.spot, mention.amount): Stray(
            mention.amount.printed, mention.spot, bool(mention.table)
        )
        for mention in unread
        if (mention.amount.looks_like_money or (mention.table and len(mention.amount.printed) > 2))
        and mention.amount.printed != _DIVISOR
        and not (mention.role == ECHO and (yen := mention.amount.yen()) is not None and abs(yen) in values)
    }
    return figures, list(strays.values())


def _settle_relief(drafts: list[Draft], stage: str) -> None:
    """Decide whether a plain 燃料費調整単価 is the price before relief or after it."""
    figures = [draft.figure for draft in drafts]
    plain = [f for f in figures if f.quantity.removesuffix("_change") == "fuel_adjustment" and not f.before_relief]
    before = {f.key[1:4]: f.value for f in figures if f.quantity == "fuel_adjustment" and f.before_relief}
    after = {(f.month, f.value) for f in figures if f.quantity == "fuel_adjustment_after_relief"}
    itemised = any(f.quantity == "relief" and not f.prose for f in figures)
    tabled = {(f.month, f.value) for f in plain if not f.prose}
    for figure in plain:
        is_change = figure.quantity.endswith("_change")
        beside_before = figure.key[1:4] in before and (is_change or before[figure.key[1:4]] != figure.value)
        repeats_after = figure.prose and (figure.month, figure.value) in after - tabled
        by_note = stage == "after" and not after and not itemised and figure.item != "extra_high"
        if (beside_before and not after) or repeats_after or by_note:
            figure.quantity = "fuel_adjustment_after_relief" + "_change" * is_change
        elif stage == "before" or after:
            figure.before_relief = True


def _settle_operands(drafts: list[Draft]) -> list[Mention]:
    """A formula's first operand may be the cap, and its operands may stand as base minus average.

    Such a formula's results are magnitudes, not the figures' values: they are returned, as echoes.
    """
    equations: dict[object, list[Draft]] = {}
    stated: dict[str, set[Decimal | None]] = defaultdict(set)
    for draft in drafts:
        if draft.mention.equation:
            equations.setdefault(draft.mention.equation, []).append(draft)
        else:
            stated[draft.figure.quantity].add(draft.figure.value)
    unsigned = []
    for members in equations.values():
        operands = [draft.figure for draft in members if draft.figure.quantity.endswith("_fuel_price")]
        if not operands:
            continue
        prefix = "island_" * operands[0].quantity.startswith("island_")
        average, base, cap = (f"{prefix}{name}_fuel_price" for name in ("average", "base", "cap"))
        first, last = operands[0], operands[-1]
        if first.value != last.value and (
            last.value in stated[average] - stated[base] or first.value in stated[base] - stated[average]
        ):
            first.quantity = base
        if first.quantity == average and first.value not in stated[average] and stated[average] and last.value:
            is_cap = first.value in stated[cap] | {round(last.value * _CAP_RATIO, -2)}
            first.quantity = cap if is_cap else average
        elif first is not last and first.quantity == base:
            last.quantity = average
            for draft in members:
                if not draft.mention.amount.sign and not draft.figure.quantity.endswith("_fuel_price"):
                    draft.mention.role = ECHO
                    unsigned.append(draft.mention)
    return unsigned


def _drop_idle_items(drafts: list[Draft]) -> None:
    """An average or a base has an item only where the notice gives voltages different ones."""
    figures = [draft.figure for draft in drafts]
    priced = {f.item for f in figures if f.item in VOLTAGES and "adjustment" in f.quantity}
    groups: dict[tuple[str, ...], list[Figure]] = {}
    for figure in figures:
        if not is_per_item(figure.quantity) and figure.quantity != "renewable_surcharge":
            groups.setdefault((figure.quantity, figure.month, figure.contract, figure.area), []).append(figure)
    for group in groups.values():
        items = {figure.item for figure in group}
        for_all = len({figure.value for figure in group}) == 1 and items >= priced
        for figure in group:
            if for_all or len(priced) < 2 or ("" in items and figure.prose):
                figure.item = ""


def _number_bills(drafts: list[Draft]) -> None:
    """A second worked example, and each unlabelled `rate × kWh` line, is an item of its own."""
    bills = [draft for draft in drafts if draft.mention.role.startswith("bill_")]
    examples = _examples([draft.mention for draft in bills if draft.mention.table > 0])
    lines = 0
    for draft in bills:
        lines += draft.figure.quantity == "bill_line_rate"
        if draft.figure.quantity.startswith("bill_line"):
            draft.figure.item = f"line_{lines}"
        elif (example := examples.get(draft.mention.table, 1)) > 1:
            draft.figure.item = f"example_{example}"


def _examples(mentions: list[Mention]) -> dict[int, int]:
    """The example that each table belongs to. A table that repeats no line carries on the one before it."""
    examples: dict[int, int] = {}
    seen: set[str] = set()
    number = 1
    for table, members in groupby(mentions, lambda mention: mention.table):
        lines = {mention.role for mention in members if not mention.role.startswith("bill_line")}
        if lines & seen:
            number, seen = number + 1, set()
        seen |= lines
        examples[table] = number
    return examples


def _clashes(drafts: list[Draft]) -> list[list[Draft]]:
    groups: dict[tuple[str, ...], list[Draft]] = {}
    for draft in drafts:
        if draft.mention.table > 0:
            groups.setdefault(draft.figure.key, []).append(draft)
    return [group for group in groups.values() if len(group) > 1 and len({draft.figure.value for draft in group}) > 1]


def _tell_apart(drafts: list[Draft]) -> set[int]:
    """Turn a label that alone parts two values into their `contract`. Return the drafts that nothing parts."""
    clashes = _clashes(drafts)
    if not clashes:
        return set()
    # Beside a column that is named as this quantity, one that only inherits the name is something else.
    doubtful = {
        id(draft)
        for group in clashes
        for draft in group
        if not _is_named(draft) and any(_is_named(o) and o.mention.table == draft.mention.table for o in group)
    }
    drafts = [draft for draft in drafts if id(draft) not in doubtful]
    clashes = _clashes(drafts)
    names: dict[str, None] = {}
    for group in clashes:
        if group[0].figure.quantity in TRADE_PRICES:
            continue
        chains = [draft.mention.labels + draft.mention.outer for draft in group]
        for chain in chains:
            names.update(
                (label, None) for label in chain if any(label not in other for other in chains) and _is_name(label)
            )
    for draft in drafts:
        own = [
            tidy(label).lstrip("■□●○◆◇・ ") for label in (*draft.mention.labels, *draft.mention.outer) if label in names
        ]
        if (
            own
            and draft.figure.quantity not in (*TRADE_PRICES, "renewable_surcharge")
            and draft.figure.contract not in ("regulated", "free")
        ):
            draft.figure.contract = " ".join(reversed(own))
        elif own and draft.figure.contract and any(draft in group for group in clashes):
            draft.figure.contract = " ".join([draft.figure.contract, *reversed(own)])
    for group in _clashes(drafts):
        tables = Counter(table for table, _ in {(draft.mention.table, draft.figure.value) for draft in group})
        doubtful |= {id(draft) for draft in group if tables[draft.mention.table] > 1}
    return doubtful


def _is_named(draft: Draft) -> bool:
    return bool(draft.mention.own.measures or facets_of(draft.mention.labels).measures)


def _is_name(label: str) -> bool:
    found = scan(label)
    return bool(found.rest) and not _RESTATES.search(found.text)


def _distinct(figures: list[Figure]) -> list[Figure]:
    """One figure for each value of each thing. A repeat that leaves out the item, say, joins the fuller one."""
    kept: dict[tuple[str, str, Decimal | str], list[Figure]] = {}
    order = {id(figure): index for index, figure in enumerate(figures)}
    for figure in sorted(figures, key=lambda f: (f.prose, not f.item)):
        twins = kept.setdefault(
            (figure.quantity, figure.month, figure.printed if figure.value is None else figure.value), []
        )
        twin = next((t for t in twins if _repeats(figure, t)), None)
        if twin:
            twin.times += 1
            twin.before_relief |= figure.before_relief
        else:
            twins.append(figure)
    return sorted((figure for twins in kept.values() for figure in twins), key=lambda figure: order[id(figure)])


def _repeats(figure: Figure, other: Figure) -> bool:
    if figure.quantity.startswith("bill_") or not figure.prose:
        return figure.key == other.key
    return all(ours in ("", theirs) for ours, theirs in zip(figure.key[2:], other.key[2:], strict=True))
