"""Accounting for the amounts that were left unread."""

from decimal import Decimal

from parsers.meaning.mention import Draft, Mention, Place
from parsers.model import Reason, Stray
from parsers.wording.facets import NOT_OURS, Measure, Per
from parsers.wording.text import facets_of

_ECHOES = (
    Reason.NO_LABEL,
    Reason.UNSIGNED,
    Reason.CONDITION,
    Reason.UNCLEAR,
    Reason.TWO_VALUES,
    Reason.BILL,
    Reason.MOVEMENT,
)
_DIVISOR = Decimal(1000)
_LARGEST_PRICE = 100


def strays_of(mentions: list[Mention], drafts: list[Draft]) -> list[Stray]:
    """Also marks the figures that stand beside an amount in doubt."""
    values = {abs(draft.figure.value) for draft in drafts if draft.figure.value is not None}
    read = {(id(draft.mention.piece), id(draft.mention.amount)) for draft in drafts}
    tables = {draft.mention.table for draft in drafts if not draft.figure.quantity.line} - {None}
    strays: dict[object, Stray] = {}
    doubted: set[object] = set()
    for mention in mentions:
        key = id(mention.piece), id(mention.amount)
        if not mention.reason or key in read or not _is_amount(mention) or _is_echo(mention, values):
            continue
        reason = mention.reason
        if reason.is_doubt and mention.table not in tables and not _may_be_ours(mention):
            reason = _account(mention)
        strays.setdefault(
            key,
            Stray(mention.amount.printed, mention.piece.spot, reason, mention.place is Place.TABLE, mention.unknown),
        )
        if reason.is_doubt and mention.is_listed:
            doubted |= {id(mention.piece), mention.record} - {None}
    for draft in drafts if doubted else ():
        draft.figure.beside_unread = id(draft.mention.piece) in doubted or draft.mention.record in doubted
    return list(strays.values())


def _is_amount(mention: Mention) -> bool:
    amount = mention.amount
    is_count = not amount.looks_like_money and not (mention.place is Place.TABLE and len(amount.printed) > 2)
    return not is_count and amount.number != _DIVISOR


def _is_echo(mention: Mention, values: set[Decimal]) -> bool:
    """Running text, a formula or a summary repeats a figure without its label or its sign."""
    may_repeat = mention.reason in _ECHOES and (mention.place is not Place.TABLE or mention.reason is Reason.UNSIGNED)
    value = mention.amount.yen()
    return may_repeat and value is not None and abs(value) in values


def _may_be_ours(mention: Mention) -> bool:
    """It looks like a unit price or a price of fuel, and stands where one might."""
    amount, near = mention.amount, mention.near
    value = amount.yen()
    if value is None or mention.reason is Reason.ADRIFT:
        return True
    said = near if near.measures else facets_of(mention.outer)
    if said.measure in NOT_OURS or Per.OTHER in (amount.per, near.per):
        return False
    if mention.place is Place.SENTENCE and abs(value) >= _LARGEST_PRICE:
        return False
    if (
        amount.per in (Per.KWH, Per.KL)
        or amount.scale == "銭"
        or (near.names_quantity and near.measure is not Measure.UNKNOWN)
    ):
        return True
    is_price_like = abs(value) < _LARGEST_PRICE and bool(amount.sign or value.as_tuple().exponent)
    if mention.is_listed:
        return is_price_like or (bool(near.items and amount.sign) and not amount.scale)
    return is_price_like and mention.piece.said.names_adjustment


def _account(mention: Mention) -> Reason:
    measure = mention.near.measure if mention.near.measure in NOT_OURS else facets_of(mention.outer).measure
    return (
        Reason.BILL
        if measure in (Measure.MODEL, Measure.BILL)
        else Reason.OTHER_CHARGE
        if measure is Measure.FOREIGN
        else Reason.UNRELATED
    )
