"""Whether a sentence has an amount that looks like a unit price, and was not read. It holds even in a first month."""

from decimal import Decimal

from parsers.document import Piece
from parsers.lexicon.facets import Measure, Per
from parsers.model import Reason
from parsers.notation.amounts import Amount
from parsers.sentences.cutting import Span
from parsers.sentences.understood import Taken, Understood

_NO_NEWS = (Reason.NOT_FILLED_IN, Reason.ADRIFT)
"""Such amounts are the notice's own figures, out of their place."""
_LARGEST_PRICE = Decimal(70)
_LEAST_TARIFF = Decimal(15)


def has_price(span: Span, understood: Understood | None) -> bool:
    if understood is None:
        is_money = "円" in span.folded or "銭" in span.folded
        return is_money and any(_looks_like_a_price(span.piece, amount) for _, _, amount in span.amounts())
    return any(
        _looks_like_a_price(span.piece, amount) and _may_be_billed(span.piece, amount, understood)
        for _, _, amount in span.amounts()
    )


def _looks_like_a_price(piece: Piece, amount: Amount) -> bool:
    value = amount.yen()
    if value is None or abs(value) >= _LARGEST_PRICE or amount.per not in ("", Per.KWH):
        return False
    is_in_sen = amount.scale == "銭" or (amount.scale == "円" and value.as_tuple().exponent == -2)
    return is_in_sen or amount.per == Per.KWH or (piece.said.facets.per is Per.KWH and amount.looks_like_money)


def _may_be_billed(piece: Piece, amount: Amount, understood: Understood) -> bool:
    reason, text = understood.strays.get((piece.spot, amount.printed)), piece.said
    if reason is None:
        return False
    if not text.is_sentence and not text.is_note:  # a tariff's own rates stand in lists and tables too
        return reason.is_doubt and reason not in _NO_NEWS and abs(amount.yen() or Decimal(0)) < _LEAST_TARIFF
    if reason is Reason.MOVEMENT:
        return understood.taken(piece, amount) is not Taken.CHANGE
    if reason is Reason.BILL:
        return text.named.isdisjoint((Measure.MODEL, Measure.BILL))
    return reason not in (Reason.FOR_COMPARISON, Reason.OTHER_MONTHS, Reason.IGNORED)
