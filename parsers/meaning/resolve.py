"""From a mention to its figures, or to the reason why it has none."""

from decimal import Decimal
from functools import lru_cache

from msgspec.structs import replace

from parsers.meaning.items import UNKNOWN_ITEM, items_of
from parsers.meaning.measures import Weighing, formula_of, quantity_of
from parsers.meaning.mention import Draft, Mention, Place
from parsers.meaning.months import Dating
from parsers.meaning.setting import Setting
from parsers.model import Figure, Reason
from parsers.quantities import METERED, NATIONAL_KINDS, PER_KWH, PRICE_KINDS, TERM_KINDS, YEN, Formula, Kind, Quantity
from parsers.wording.facets import Change, Facets, Measure, only, over
from parsers.wording.text import Labels, facets_of

_LARGEST_WHOLE_YEN = 9
_LEAST_TARIFF = 20
_LARGEST_FLAT_RATE = 10_000


def drafts_of(mention: Mention, setting: Setting) -> list[Draft] | Reason:
    """One figure for each item and area that the amount is stated for; none if its labels leave any doubt."""
    if mention.reason:
        return mention.reason
    if mention.amount.scale == "$" or (mention.amount.scale == "%" and mention.near.change):
        return Reason.FOR_COMPARISON
    if mention.bill:
        return _of_bill(mention, mention.bill, setting)
    said = over(mention.near, facets_of(mention.outer))
    value = mention.amount.yen(said.scale)
    weighing = Weighing(mention, value)
    quantity = _quantity(mention, weighing, said, setting)
    if isinstance(quantity, Reason):
        return quantity
    items = items_of(mention, quantity.kind) if not quantity.line else ("",)
    if UNKNOWN_ITEM in items:
        return Reason.NO_ITEM
    if not quantity.unit():
        value = mention.amount.yen() if mention.amount.scale == "%" else mention.amount.number
    month = Dating(mention, quantity.kind, setting.month).month()
    if doubt := _doubt_of_shape(mention, quantity, value, weighing, items[0], said):
        return doubt
    if isinstance(month, Reason):
        return month
    if month < quantity.shape.since:
        return Reason.OTHER_CHARGE
    if quantity.kind is Kind.RELIEF and value and not quantity.is_change:
        value = -abs(value)  # 値引き単価 7.00円 is a deduction however it is signed
    figure = _figure(mention, quantity, value, month, said)
    if value and value > 0 and mention.piece.red and _is_red_and_unsigned(mention, quantity):
        figure.value, figure.is_red = (-value, False) if setting.red_is_minus else (value, True)
    areas = ("",) if quantity.kind in NATIONAL_KINDS or quantity.line else _areas(mention)
    return [
        Draft(replace(figure, item=item, area=area, unit=quantity.unit(item)), mention, weighing.is_named)
        for area in areas
        for item in items
    ]


def _is_red_and_unsigned(mention: Mention, quantity: Quantity) -> bool:
    digits = "".join(filter(str.isdecimal, mention.amount.printed))
    may_be_negative = quantity.is_change or (quantity.is_price and quantity.kind is not Kind.RELIEF)
    return may_be_negative and not mention.amount.sign and digits in "".join(filter(str.isdecimal, mention.piece.red))


def _of_bill(mention: Mention, quantity: Quantity, setting: Setting) -> list[Draft] | Reason:
    month = Dating(mention, quantity.kind, setting.month).month()
    if isinstance(month, Reason):
        return Reason.BILL
    amount, labels = mention.amount, (mention.phrase,) if mention.phrase else ()
    figure = Figure(
        quantity, amount.number, amount.printed, mention.piece.spot, month, unit=quantity.unit(), labels=labels
    )
    figure.prose = figure.in_sentence = mention.place is Place.SENTENCE
    return [Draft(figure, mention, True)]


def _quantity(mention: Mention, weighing: Weighing, said: Facets, setting: Setting) -> Quantity | Reason:
    if mention.step:
        weighing.is_named = True
        return Quantity(mention.step, Formula.ISLAND if formula_of(mention) is Formula.ISLAND else Formula.FUEL)
    measure = weighing.measure()
    if isinstance(measure, Reason):
        return measure
    if len(mention.near.stages) > 1 and measure in (Measure.FUEL, Measure.CHARGE, Measure.TOTAL, Measure.SUM):
        return Reason.SEVERAL_LABELS
    quantity = quantity_of(measure, mention, only(said.stages), setting.fuels)
    change = mention.near.change
    if isinstance(quantity, Reason) or not change:
        return quantity
    is_of_month = change is Change.OF_MONTH or mention.near.names_time or quantity.is_price
    return quantity.changed() if is_of_month and quantity.kind not in TERM_KINDS else Reason.FOR_COMPARISON


def _doubt_of_shape(
    mention: Mention, quantity: Quantity, value: Decimal | None, weighing: Weighing, item: str, said: Facets
) -> Reason | None:
    """Under its own clear label, an amount of the wrong shape is a misprint. Elsewhere it is something else."""
    amount = mention.amount
    if quantity.kind is Kind.RELIEF and amount.sign in ("+", "プラス") and not quantity.is_change:
        return Reason.OTHER_CHARGE  # an add-on, though it may be called 特別措置
    if value is None or amount.number is None or mention.step or quantity.line:
        return None
    is_whole = amount.number.same_quantum(1) and (amount.scale or said.scale) not in ("銭", "厘")
    if is_whole and value and quantity.unit() == PER_KWH:
        if not amount.scale and (abs(value) > _LARGEST_WHOLE_YEN or not (weighing.is_named and mention.is_listed)):
            return Reason.MISSHAPEN  # ▲150 is a count of 銭 whose unit was not found
        if not weighing.is_per_kwh and item in METERED and not weighing.says_unit_price():
            return Reason.BILL
    if (
        quantity.is_price
        and item in METERED
        and value > _LEAST_TARIFF
        and mention.place is not Place.TABLE
        and not weighing.is_named
    ):
        return Reason.MISSHAPEN  # a plan's own rate, on a page about the adjustment
    if quantity.shape.fits(value) or (item not in METERED and abs(value) < _LARGEST_FLAT_RATE):
        return None
    is_clear = weighing.is_named and mention.near.measure is not Measure.CHARGE and mention.place is not Place.SENTENCE
    is_misprint = is_clear or (
        mention.place is Place.TABLE
        and (weighing.is_per_kwh or weighing.says_unit_price())
        and quantity.kind in PRICE_KINDS
        and value == round(value, 2)
    )
    if is_misprint or mention.place is Place.FORMULA:
        return None
    return Reason.MISSHAPEN if mention.is_listed else Reason.UNRELATED


def _areas(mention: Mention) -> tuple[str, ...]:
    """A row may be for several areas. A heading that names several is over rows that each name theirs."""
    near, outer = mention.near, facets_of(mention.outer)
    if mention.is_listed and (near.areas or near.homes):
        return near.areas or near.homes
    return (only(near.areas or outer.areas or facets_of(mention.outer[:-1]).homes) or "",)


def _figure(mention: Mention, quantity: Quantity, value: Decimal | None, month: str, said: Facets) -> Figure:
    labels = mention.labels
    if not mention.near.names_quantity:
        labels += tuple(label for label in mention.outer if label.facets.measures)[:1]
    is_priced = quantity.unit() in (PER_KWH, YEN)
    lexicon = mention.piece.lexicon
    return Figure(
        quantity,
        value,
        mention.amount.printed,
        mention.piece.spot,
        month,
        contract="" if quantity.kind in NATIONAL_KINDS else only(said.contracts) or "",
        tax=(only(said.taxes) or "") if is_priced else "",
        labels=((mention.phrase,) if mention.phrase else ()) + printed(labels),
        prose=mention.place is not Place.TABLE,
        in_sentence=mention.place is Place.SENTENCE,
        stage=only(said.stages) if quantity.kind in PRICE_KINDS else None,
        is_taught=lexicon.is_users and any(label.is_taught for label in (mention.piece.said, *labels)),
    )


@lru_cache(maxsize=1 << 14)
def printed(labels: Labels) -> tuple[str, ...]:
    return tuple(label.printed for label in labels if label.raw)
