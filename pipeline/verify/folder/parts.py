"""Giving each price its island and market parts from the issuer's other notices, and holding those that lack one."""

from collections.abc import Iterator

from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.results.identifiers import code_of
from pipeline.results.records import Check, Price, amounts
from pipeline.verify.folder.merging import take_part

PARTS = ("island", "market")


def join_parts(prices: list[Price]) -> None:
    """A notice of a part alone may name no voltage, area or plan. It serves every price that only it fits."""
    alone: dict[tuple[str, str], list[Price]] = {}
    for price in prices:
        if not price.row.has_fuel and not price.row.superseded_by:
            alone.setdefault((price.publisher, price.row.month), []).append(price)
    for price in (price for price in prices if price.row.has_fuel and not price.row.has_total) if alone else ():
        for part in (part for part in PARTS if not getattr(price.row, part)):
            given = [other for other in alone.get((price.publisher, price.row.month), ()) if getattr(other.row, part)]
            fitting = [other for other in given if _is_for(other, price, part)]
            if len({getattr(other.row, part) for other in fitting}) == 1:
                take_part(price, fitting[0], part)
            elif fitting or any(_is_for(other, price, part, any_plan=True) for other in given):
                price.due.setdefault(part, "due_by_series")


def _is_for(other: Price, price: Price, part: str, any_plan: bool = False) -> bool:
    ours, theirs = price.row, other.row
    is_item = theirs.item == ours.item or (
        not theirs.item and ours.item in ("high", "extra_high", "low")[: 2 + (part == "island")]
    )
    is_plan = theirs.contract in ("", ours.contract) or (any_plan and not ours.contract)
    is_tax = theirs.is_untaxed == ours.is_untaxed
    return is_item and is_plan and is_tax and theirs.area in ("", ours.area) and price.due.get(part) != ""


def missing_parts(prices: list[Price], say: Messages) -> Iterator[Check]:
    """One finding for each part that a notice's prices lack. Its id is new whenever one of those prices is."""
    live = [price for price in prices if price.row.has_fuel and not price.row.superseded_by]
    printed = {(p.row.series, p.row.month, part) for p in live for part in PARTS if getattr(p.row, part)}
    lacking: dict[tuple[str, str, str, str], list[Price]] = {}
    for price in live:
        row = price.row
        for part in PARTS if price.due or printed else ():
            is_kept = not row.has_total and any((row.series, shift(row.month, by), part) in printed for by in (-1, 1))
            why = price.due.get(part, "due_by_series" * is_kept)
            if why and part not in price.covered and not getattr(row, part):
                lacking.setdefault((price.file, price.notice, part, why), []).append(price)
        if price.lacks_relief:
            lacking.setdefault((price.file, price.notice, "relief", price.why_no_relief), []).append(price)
    for (_, _, part, why), members in lacking.items():
        first, months = members[0], sorted({price.row.month for price in members})
        check = first.check("unverified" if part == "relief" else "warning", f"missing_{part}")
        check.month, check.item, check.contract = months[-1], "", ""
        span = months[0] if len(months) == 1 else f"{months[0]} – {months[-1]}"
        check.message = say(f"lacks_{part}", months=span, why=say(why))
        check.id = code_of(
            first.publisher if first.row.issuer else "", part, *(f"{p.row.month}{amounts(p.row)}" for p in members)
        )
        # Where the price could not be checked, that is why it is not known to hold the relief or not.
        check.group = (why == "relief_unplaced" and first.unchecked_group) or code_of(first.publisher, check.check)
        for price in members:
            price.holds.append(check.id)
            price.missing[part] = check.id
        yield check
