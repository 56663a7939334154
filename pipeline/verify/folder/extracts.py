"""What a file's notices say that can bear on other files. It is taken once, when the file is read."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct

from parsers.lexicon.facets import Stage
from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure, Notice, Reading
from parsers.notation.characters import fold
from parsers.notation.dates import WINDOW_LAG, shift
from parsers.quantities import (
    AFTER_RELIEF,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    METERED,
    MINIMUM_BLOCK,
    RELIEF,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    TRADE_PRICES,
    CheckCode,
    Formula,
    Fuel,
    Kind,
    Quantity,
)
from pipeline.results.likeness import Sketch, sketch_of
from pipeline.verify.formula import Slot
from pipeline.verify.ledger import Ledger
from pipeline.verify.plausibility import Prices

_NOT_WORDING = re.compile(r"[\d\W]|令和|平成|元|(?:訂正|修正)版?|再掲")
_HOLDING_FUEL = (FUEL_PRICE, AFTER_RELIEF, TOTAL_BEFORE_RELIEF, TOTAL)


class Track(Struct, frozen=True, array_like=True, order=True, gc=False):
    """One of an issuer's prices, followed from month to month: Tokyo's low-voltage fuel price with tax."""

    formula: Formula
    area: str
    item: str
    contract: str
    tax: str


class Point(Struct, frozen=True, array_like=True, gc=False):
    """One month of a track, with those of its inputs that are printed."""

    month: str
    price: Decimal
    stage: Stage | None
    """Whether `price` holds relief, if the notice says."""
    average: Decimal | None
    base: Decimal | None
    unit: Decimal | None
    has_weights: bool
    may_hold_island: bool = False
    """No island part is printed beside it."""
    is_total: bool = False
    relief: Decimal | None = None
    """As printed."""


Term = tuple[Quantity, str, str, Decimal]
"""Its quantity, area, item and value."""


class Extract(Struct, array_like=True, gc=False):
    issuer: str
    signature: str
    title: str
    month: str
    wording: Sketch
    """Only if it is unsigned."""
    is_correction: bool
    trade_prices: dict[str, Prices]
    points: list[tuple[Track, Point]]
    terms: list[Term]


def title_of(notice: Notice) -> str:
    """Its layout and title, as they are in every month."""
    return f"{notice.layout} {_NOT_WORDING.sub('', fold(notice.title))}"


def printed_prices(ledger: Ledger, month: str) -> Prices:
    found = (ledger.every(TRADE_PRICES[fuel], month) for fuel in Fuel)
    return tuple(entries[0][0].value if entries else None for entries in found)


def extracts_of(reading: Reading) -> list[Extract]:
    return [_extract(notice) for notice in reading.notices]


def _extract(notice: Notice) -> Extract:
    """Nothing is taken from a notice whose window does not fit its month."""
    wording = () if notice.signature else sketch_of(sentence.key for sentence in notice.wording)
    is_correction = any(note.topic is Topic.CORRECTION and note.says is not Says.GENERAL for note in notice.notes)
    said = Extract(notice.issuer, notice.signature, title_of(notice), notice.month, wording, is_correction, {}, [], [])
    if all(shift(window.last, WINDOW_LAG) == window.month for window in notice.windows):
        ledger = Ledger(notice, "")
        figures = [slot.figure for slot in ledger.slots if slot.figure and slot not in ledger.rivals]
        months = dict.fromkeys(f.month for f in figures if f.quantity.check is CheckCode.TRADE_PRICE)
        said.trade_prices = {month: printed_prices(ledger, month) for month in months}
        said.points = list(_points(ledger, figures))
        said.terms = [
            (f.quantity, f.area, f.item, f.value)
            for f in figures
            if f.quantity.check is CheckCode.TERMS and f.value is not None
        ]
    return said


def _points(ledger: Ledger, figures: list[Figure]) -> Iterator[tuple[Track, Point]]:
    """For each track and month, the price that is nearest to the bare formula's."""
    found: dict[tuple[Track, str], tuple[Figure, Decimal]] = {}
    priced = [
        f for f in figures if f.item in (*METERED, MINIMUM_BLOCK) and f.quantity in (*_HOLDING_FUEL, ISLAND_PRICE)
    ]
    for figure in sorted(priced, key=lambda f: (*_HOLDING_FUEL, ISLAND_PRICE).index(f.quantity)):
        track = Track(figure.quantity.formula, figure.area, figure.item, figure.contract, figure.tax or "included")
        if figure.value is not None:
            found.setdefault((track, figure.month), (figure, figure.value))
    for (track, _), (figure, price) in found.items():
        yield track, _point(ledger, figure, price)


def _point(ledger: Ledger, figure: Figure, price: Decimal) -> Point:
    formula, stage = figure.quantity.formula, figure.stage
    is_total = figure.quantity in (TOTAL, TOTAL_BEFORE_RELIEF)
    island, market, relief = (ledger.component(quantity, figure) for quantity in (ISLAND_PRICE, MARKET_PRICE, RELIEF))
    price -= sum(part.value for part in (island, market) if part and is_total)
    if figure.quantity in (TOTAL_BEFORE_RELIEF, ISLAND_PRICE):
        stage = Stage.BEFORE
    elif figure.quantity == AFTER_RELIEF or stage is Stage.AFTER:
        price, stage = (price - relief.value, Stage.BEFORE) if relief else (price, Stage.AFTER)
    base, unit = (ledger.term(Quantity(kind, formula), figure) for kind in (Kind.BASE, Kind.BASE_UNIT))
    average = ledger.find(Quantity(Kind.AVERAGE, formula), figure)
    has_weights = any(ledger.term(Quantity(Kind.WEIGHT, formula, fuel), figure) for fuel in Fuel)
    inputs = _value(average), _value(base), _value(unit)
    may_hold_island = formula is Formula.FUEL and not island
    return Point(figure.month, price, stage, *inputs, has_weights, may_hold_island, is_total, _value(relief))


def _value(slot: Slot | None) -> Decimal | None:
    return slot.figure.value if slot and slot.figure else None
