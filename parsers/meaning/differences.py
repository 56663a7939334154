"""A printed difference is of the quantity beside it, and falls under the later of the months compared."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.meaning.mention import Draft, Mention
from parsers.meaning.resolve import printed
from parsers.model import Figure, Reason
from parsers.notation.dates import MONTHLY_SINCE, ordinal
from parsers.quantities import AFTER_RELIEF, FUEL_PRICE, TERM_KINDS, Kind
from parsers.wording.facets import NOT_OURS, Change
from parsers.wording.text import facets_of


def differences(mentions: list[Mention], drafts: list[Draft]) -> Iterator[Draft]:
    """`drafts` are the figures that the differences may be of. A mention that gives none gets its reason."""
    read: dict[Mention, list[Figure]] = {}
    for draft in drafts:
        read.setdefault(draft.mention, []).append(draft.figure)
    lanes: dict[object, list[tuple[Mention, list[Figure], Decimal | None]]] = {}
    for mention in mentions:
        found = _models(mention, read)
        if isinstance(found, Reason):
            mention.leave(found)
        else:
            lane = mention.row if facets_of(mention.row).change else mention.column
            lanes.setdefault((mention.table, lane), []).append((mention, *found))
    for members in lanes.values():
        signs = [gap == -value for mention, _, gap in members if gap and (value := _value(mention)) is not None]
        is_reversed = len(signs) > 1 and all(signs) and not any(m.near.change is Change.OF_MONTH for m, _, _ in members)
        for mention, models, _ in members:
            if is_reversed:
                mention.leave(Reason.REVERSED)
            else:
                yield from (Draft(_change_of(model, mention), mention, True) for model in models)


def _value(mention: Mention) -> Decimal | None:
    return mention.amount.yen(mention.near.scale or facets_of(mention.outer).scale)


def _models(mention: Mention, read: dict[Mention, list[Figure]]) -> tuple[list[Figure], Decimal | None] | Reason:
    """The later month's figures, and how far they lie from the earlier month's, if that is printed."""
    near = mention.near
    if near.measure in NOT_OURS or mention.amount.scale == "%":
        return Reason.FOR_COMPARISON
    beside = [other for other in mention.compared if _may_be_compared(other, read, bool(near.measures))]
    if not beside:
        return Reason.FOR_COMPARISON
    if beside[0] not in read:
        return beside[0].reason or Reason.NO_LABEL
    first = read[beside[0]][0]
    alike = {
        figures[0].month: figures
        for other in reversed(beside)
        if (figures := read.get(other)) and _is_alike(figures[0], first)
    }
    months = sorted(alike)
    if len(months) == 1:
        if near.months and months[0] >= MONTHLY_SINCE and (ordinal(months[0]) - ordinal(near.months.last)) % 12 > 1:
            return Reason.FOR_COMPARISON  # 1月分からの上昇幅
        if any(other not in read and other.reason and other.reason.is_doubt for other in beside[:2]):
            return Reason.NO_MONTH
        is_sole = first.quantity.is_price and all(_is_alike(read[o][0], first) for o in mention.compared if o in read)
        is_of_month = near.change is Change.OF_MONTH or near.names_time or (is_sole and len(mention.compared) == 1)
        return (alike[months[0]], None) if is_of_month else Reason.FOR_COMPARISON
    later, earlier = alike[months[-1]][0], alike[months[-2]][0]
    if ordinal(later.month) - ordinal(earlier.month) > 1 and later.month >= MONTHLY_SINCE:
        return Reason.FOR_COMPARISON
    return alike[later.month], None if later.value is None or earlier.value is None else later.value - earlier.value


def _may_be_compared(other: Mention, read: dict[Mention, list[Figure]], is_named: bool) -> bool:
    """A term, the relief or an aside may stand between a price and its difference."""
    if other not in read:
        return other.reason is not Reason.FOR_COMPARISON
    return is_named or read[other][0].quantity.kind not in (*TERM_KINDS, Kind.RELIEF)


def _is_alike(ours: Figure, theirs: Figure) -> bool:
    """Relief may have begun or ended between the two months."""
    quantities = {ours.quantity, theirs.quantity}
    same = len(quantities) == 1 or (quantities == {FUEL_PRICE, AFTER_RELIEF} and None in (ours.stage, theirs.stage))
    return same and (ours.item, ours.area, ours.tax) == (theirs.item, theirs.area, theirs.tax)


def _change_of(model: Figure, mention: Mention) -> Figure:
    return replace(
        model,
        quantity=model.quantity.changed(),
        value=_value(mention),
        printed=mention.amount.printed,
        spot=mention.piece.spot,
        labels=printed(mention.labels),
    )
