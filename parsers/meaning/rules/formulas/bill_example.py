"""The worked bill example (電気料金計算例)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from parsers.document import Cell, Line, Piece, Table
from parsers.lexicon import grammar
from parsers.lexicon.facets import Facets, Measure, Per
from parsers.lexicon.text import Labels, Text, facets_of
from parsers.meaning.mention import Mention, Place
from parsers.meaning.rules.sentences.prose import read_prose
from parsers.model import Reason
from parsers.notation.amounts import Amount
from parsers.quantities import BillLine, Kind, Quantity, bill

_RATES = {
    BillLine.FUEL: Measure.FUEL,
    BillLine.ISLAND: Measure.ISLAND,
    BillLine.SURCHARGE: Measure.SURCHARGE,
    BillLine.ADJUSTMENTS: Measure.TOTAL,
    BillLine.RELIEF: Measure.RELIEF,
}


def is_bill(pieces: Sequence[Piece], outer: Labels) -> bool:
    """Under a heading of a worked example, or holding a line such as `rate × 250kWh = amount`."""
    if any(piece.said.is_formula and grammar.PRODUCT.search(piece.said.folded) for piece in pieces):
        return True
    if facets_of(outer).measure is not Measure.BILL:
        return False
    lines = [_line_of(piece.said) for piece in pieces if not piece.said.is_sentence]
    return any(lines) if isinstance(pieces[0], Line) else BillLine.BASIC_CHARGE in lines


def read_bill_table(table: Table, outer: Labels) -> Iterator[Mention]:
    first = min(cell.columns.start for cell in table.cells if cell.text)
    margin = [cell for cell in table.cells if cell.columns.start == first]
    if usage := grammar.USAGE.search("".join(cell.said.folded for cell in margin)):
        cell = next((cell for cell in margin if usage[1] in cell.said.folded), margin[0])
        yield _mention(_kwh(usage[1]), cell, outer, bill(BillLine.USAGE, Kind.BILL_KWH), cell.said, table)
    for cell in (cell for cell in table.cells if cell.said.has_money):
        text = cell.said
        names_a_price = text.facets.measure not in (None, Measure.SUM) and not grammar.PRODUCT.search(text.folded)
        if text.is_sentence or names_a_price:
            yield from read_prose(cell, outer)
        else:
            yield from _read_line(cell, _label_of(cell, table), outer, table)


def _label_of(cell: Cell, table: Table) -> Text:
    """The nearest name of a line on its left. It is empty where the row has several amounts."""
    row = [other for other in table.cells if cell.rows.start in other.rows]
    left = [other.said for other in row if other.columns.stop <= cell.columns.start]
    label = next((other for other in reversed(left) if _line_of(other) or other.has_money), None)
    if label and not label.has_money and sum(other.said.is_value for other in row) < 2:
        return label
    return cell.said.part("")


def read_bill_lines(lines: Sequence[Line], outer: Labels) -> Iterator[Mention]:
    for line in lines:
        text = line.said
        if text.is_sentence and not grammar.PRODUCT.search(text.folded):
            yield from read_prose(line, outer)
        elif text.has_money:
            first = next(token for token in text.tokens if token.amount)
            yield from _read_line(line, text.part(text.folded[: first.start]), outer, None)


def _line_of(label: Text) -> BillLine | None:
    return next((line for line, cue in grammar.BILL_LINES.items() if cue.search(label.folded)), None)


def _kwh(digits: str) -> Amount:
    return Amount(Decimal(digits.replace(",", "")), "", "", "", f"{digits}kWh")


def _mention(
    amount: Amount, piece: Piece, outer: Labels, quantity: Quantity, label: Text, table: Table | None
) -> Mention:
    return Mention(amount, piece, Place.TABLE, outer, phrase=label.printed, table=table and id(table), bill=quantity)


def _read_line(piece: Piece, label: Text, outer: Labels, table: Table | None) -> Iterator[Mention]:
    line = _line_of(label)
    product = grammar.PRODUCT.search(piece.said.folded)
    amounts = [amount for amount in piece.said.amounts if amount.looks_like_money]
    if product and len(amounts) >= 2:
        line = line or BillLine.LINE
        if line in _RATES:
            yield Mention(amounts[0], piece, Place.FORMULA, outer, Facets((_RATES[line],), per=Per.KWH), label.printed)
        else:
            yield _mention(amounts[0], piece, outer, bill(line, Kind.BILL_RATE), label, table)
        yield _mention(_kwh(product[1]), piece, outer, bill(line, Kind.BILL_KWH), label, table)
        yield _mention(amounts[1], piece, outer, bill(line), label, table)
        amounts = amounts[2:]
    elif line and len(amounts) == 1:
        yield _mention(amounts.pop(), piece, outer, bill(line), label, table)
    for amount in amounts:
        yield Mention(amount, piece, Place.TABLE, outer, table=table and id(table), reason=Reason.BILL)
