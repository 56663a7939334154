"""The worked bill example (電気料金計算例)."""

from collections.abc import Iterator
from decimal import Decimal

import regex

from parsers import vocabulary
from parsers.document import Cell, Line, Table
from parsers.facets import Facets
from parsers.meaning.mention import UNPLACED, Labels, Mention, facets_of
from parsers.meaning.sentences import read_sentences
from parsers.notation.amounts import Amount
from parsers.readers import shapes
from parsers.tokens import scan

_LINES = [(regex.compile(pattern), name) for pattern, name in vocabulary.BILL_LINES]
_PRODUCT = regex.compile(r"×(\d[\d,]{0,8})(?i:kwh)=")
_USAGE = regex.compile(r"ご使用量(?:\(.*?\))?:?(\d[\d,]{0,8})(?i:kwh)")
_RATES = {"fuel": "fuel", "island": "island", "surcharge": "surcharge", "adjustments": "total", "relief": "relief"}


def is_bill(texts: list[str], outer: Labels) -> bool:
    """Under a heading of a worked example, or holding a line such as `rate × 250kWh = amount`."""
    if any("×" in text and _PRODUCT.search(scan(text).text) for text in texts):
        return True
    return facets_of(outer).measures == ("bill",) and any(_line_name(text) == "basic_charge" for text in texts)


def read_bill_table(table: Table, outer: Labels, number: int) -> Iterator[Mention]:
    margin = [cell for cell in table.cells if cell.columns.start == 0]
    if usage := _USAGE.search("".join(scan(cell.text).text for cell in margin)):
        cell = next((cell for cell in margin if usage[1] in scan(cell.text).text), margin[0])
        yield _mention(_kwh(usage[1]), cell, outer, "bill_usage", cell.text, number)
    for cell in table.cells:
        found = scan(cell.text)
        if not found.has_money:
            continue
        row = [other for other in table.cells if cell.rows.start in other.rows]
        left = [other.text for other in row if other.columns.stop <= cell.columns.start]
        label = next((text for text in reversed(left) if _line_name(text) or scan(text).has_money), "")
        if shapes.is_sentence(cell.text) or (found.facets.measures and not _PRODUCT.search(found.text)):
            yield from read_sentences(cell, outer)
        else:
            plain = sum(scan(other.text).is_value for other in row)
            yield from _read_line(cell, "" if plain > 1 or scan(label).has_money else label, outer, number)


def read_bill_line(line: Line, outer: Labels, number: int) -> Iterator[Mention]:
    found = scan(line.text)
    if found.has_money:
        first = next(token for token in found.tokens if token.amount)
        yield from _read_line(line, found.text[: first.start], outer, number)


def names_a_line(line: Line) -> bool:
    return not shapes.is_sentence(line.text) and bool(_line_name(line.text))


def _line_name(label: str) -> str:
    text = scan(label).text
    return next((name for pattern, name in _LINES if pattern.search(text)), "")


def _kwh(digits: str) -> Amount:
    return Amount(Decimal(digits.replace(",", "")), "", "", "", f"{digits}kWh")


def _mention(amount: Amount, part: Line | Cell, outer: Labels, role: str, label: str, number: int) -> Mention:
    return Mention(amount, part.spot, outer, phrase=label, role=role, table=number)


def _read_line(part: Line | Cell, label: str, outer: Labels, number: int) -> Iterator[Mention]:
    found, name = scan(part.text), _line_name(label)
    product = _PRODUCT.search(found.text)
    amounts = [amount for amount in found.amounts if amount.looks_like_money]
    if product and len(amounts) >= 2:
        role = f"bill_{name or 'line'}"
        if name in _RATES:
            yield Mention(amounts[0], part.spot, outer, Facets((_RATES[name],), per="kWh"), label)
        else:
            yield _mention(amounts[0], part, outer, f"{role}_rate", label, number)
        yield _mention(_kwh(product[1]), part, outer, f"{role}_kwh", label, number)
        yield _mention(amounts[1], part, outer, role, label, number)
        amounts = amounts[2:]
    elif name and len(amounts) == 1:
        yield _mention(amounts.pop(), part, outer, f"bill_{name}", label, number)
    for amount in amounts:
        yield _mention(amount, part, outer, UNPLACED, label, number)
