"""Accounting for the amounts that were left unread."""

from decimal import Decimal
from typing import NamedTuple

from parsers.lexicon.facets import ADJUSTMENTS, NOT_OURS, Measure, Per
from parsers.lexicon.text import facets_of
from parsers.meaning import trace
from parsers.meaning.mention import Mention
from parsers.meaning.resolver import Subject
from parsers.model import Figure, Reason, Stray

_ECHOES = (
    Reason.NO_LABEL,
    Reason.UNSIGNED,
    Reason.CONDITION,
    Reason.UNCLEAR,
    Reason.TWO_VALUES,
    Reason.BILL,
    Reason.MOVEMENT,
)
_KNOWN_AS = {Measure.MODEL: Reason.BILL, Measure.BILL: Reason.BILL, Measure.FOREIGN: Reason.OTHER_CHARGE}
_DIVISOR = Decimal(1000)
_LARGEST_PRICE = 100


class Unread(NamedTuple):
    mention: Mention
    reason: Reason
    subjects: tuple[Subject, ...]


def strays_of(unread: list[Unread], read: list[tuple[Mention, Figure]], traced: bool) -> list[Stray]:
    """Also marks the figures that stand beside an amount in doubt."""
    values = {abs(figure.value) for _, figure in read if figure.value is not None}
    taken = {(id(mention.piece), id(mention.amount)) for mention, _ in read}
    tables = {mention.table for mention, figure in read if not figure.quantity.line} - {None}
    strays: dict[object, Stray] = {}
    doubted: set[object] = set()
    for mention, given, subjects in unread:
        key = id(mention.piece), id(mention.amount)
        reason = None if key in taken else _listed_as(mention, given, mention.table in tables, values)
        if not reason:
            continue
        steps = trace.of_subjects(subjects) if traced else ()
        label = mention.unknown or (_unknown(mention) if reason is Reason.UNKNOWN_LABEL else "")
        strays.setdefault(
            key, Stray(mention.amount.printed, mention.piece.spot, reason, mention.in_table, label, steps)
        )
        if reason.is_doubt and mention.is_listed and reason is not Reason.NOT_FILLED_IN:
            doubted |= {id(mention.piece), mention.record} - {None}
    for mention, figure in read if doubted else ():
        figure.beside_unread = id(mention.piece) in doubted or mention.record in doubted
    return list(strays.values())


def _listed_as(mention: Mention, reason: Reason, is_in_read_table: bool, values: set[Decimal]) -> Reason | None:
    """None for a number that is no amount, or only repeats a figure. In a table of prices, every amount is listed."""
    if is_in_read_table and _is_headed_as_price(mention):
        is_dismissed = reason in (Reason.OTHER_CHARGE, Reason.UNRELATED) and not mention.near.charge
        return Reason.SEVERAL_LABELS if is_dismissed else reason
    if not _is_amount(mention) or _is_echo(mention, reason, values):
        return None
    if reason.is_doubt and not is_in_read_table and not _may_be_ours(mention, reason):
        measure = mention.near.measure if mention.near.measure in NOT_OURS else mention.headed.measure
        return _KNOWN_AS.get(measure or Measure.UNKNOWN, Reason.UNRELATED)
    return reason


def _is_headed_as_price(mention: Mention) -> bool:
    """Its row or its column is one of this adjustment's, whatever the other says."""
    return any(facets_of(labels).measure in ADJUSTMENTS for labels in (mention.row, mention.column))


def _unknown(mention: Mention) -> str:
    labels = (*mention.labels, *(() if mention.near.measures else mention.outer))
    return next((label.printed for label in labels if label.facets.measure in (Measure.UNKNOWN, Measure.ENERGY)), "")


def _is_amount(mention: Mention) -> bool:
    amount = mention.amount
    is_count = not amount.looks_like_money and not (mention.in_table and len(amount.printed) > 2)
    return not is_count and amount.number != _DIVISOR


def _is_echo(mention: Mention, reason: Reason, values: set[Decimal]) -> bool:
    """Running text, a formula or a summary repeats a figure without its label or its sign."""
    may_repeat = reason in _ECHOES and (not mention.in_table or reason is Reason.UNSIGNED)
    value = mention.amount.yen()
    return may_repeat and value is not None and abs(value) in values


def _may_be_ours(mention: Mention, reason: Reason) -> bool:
    """It looks like a unit price or a price of fuel, and stands where one might."""
    amount = mention.amount
    near = mention.near
    value = mention.amount.yen()
    if value is None or reason is Reason.ADRIFT:
        return True
    said = near if near.measures else mention.headed
    is_large = abs(value) >= _LARGEST_PRICE
    if said.measure in NOT_OURS or Per.OTHER in (amount.per, near.per) or (mention.in_sentence and is_large):
        return False
    is_named = near.names_quantity and near.measure is not Measure.UNKNOWN
    if amount.per in (Per.KWH, Per.KL) or amount.scale == "銭" or is_named:
        return True
    is_price_like = not is_large and bool(amount.sign or value.as_tuple().exponent)
    if mention.is_listed:
        return is_price_like or (bool(near.items and amount.sign) and not amount.scale)
    return is_price_like and mention.text.names_adjustment
