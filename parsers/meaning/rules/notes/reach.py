"""Which figures a note speaks of: those that its mark points to, for the months and customers that it names."""

from typing import NamedTuple

from parsers.lexicon import places, topics
from parsers.lexicon.facets import Measure
from parsers.lexicon.text import BRACKETED, Text
from parsers.lexicon.topics import Says, Topic
from parsers.meaning.mention import Mention
from parsers.meaning.outline.setting import Setting
from parsers.meaning.rules.notes.remarks import Remark
from parsers.notation.dates import Period, Sense, nearest, shift
from parsers.quantities import RELIEF_SINCE, VOLTAGES, Formula, Kind, Quantity, Voltage

_TOTALS = (Kind.TOTAL, Kind.TOTAL_BEFORE_RELIEF)
_OF_EVERY_FIGURE = (Topic.ROUNDING, Topic.MONTH, Topic.CORRECTION, Topic.ESTIMATE, Topic.TERMS)
_SUBJECTS = {
    Measure.BASE_UNIT: (Kind.BASE_UNIT,),
    Measure.SURCHARGE: (Kind.SURCHARGE,),
    Measure.RELIEF: (Kind.RELIEF,),
    Measure.TOTAL: _TOTALS,
}


class _Named(NamedTuple):
    """An empty field takes in all."""

    periods: tuple[Period, ...]
    items: tuple[str, ...]
    areas: tuple[str, ...]
    contracts: tuple[str, ...]
    classes: tuple[str, ...]
    kinds: tuple[Kind, ...]
    is_anchored: bool


class Reach:
    """Tells which figures a note speaks of, from the marks, months and customers that it names."""

    def __init__(self, setting: Setting, mentions: list[Mention], figures: set[tuple[Quantity, str]]) -> None:
        """`figures` are the notice's quantities with their items."""
        self._setting = setting
        self._named = dict[Remark, _Named]()
        self._has_total = any(quantity.kind in _TOTALS for quantity, _ in figures)
        self._has_high = any(quantity.is_price and item in VOLTAGES[1:] for quantity, item in figures)
        self._marks = {mention: mention.marks for mention in mentions} if setting.marks else {}

    def takes_in(self, remark: Remark, mention: Mention, quantity: Quantity, month: str, item: str, area: str) -> bool:
        named = self._named.get(remark) or self._named.setdefault(remark, self._name(remark))
        voltage = item if item in VOLTAGES or not item else Voltage.LOW
        if not _bears_on(remark.topic, quantity) or (named.kinds and quantity.kind not in named.kinds):
            return False
        if remark.topic is Topic.RELIEF and not self._may_have_relief(month, voltage):
            return False
        if remark.topic is Topic.MARKET and voltage == Voltage.LOW and self._has_high and not named.items:
            return False
        if named.is_anchored and remark.mark not in self._marks[mention]:
            return False
        if named.periods and not any(self._setting.covers(period, month) for period in named.periods):
            return False
        return _is_for_its_customers(named, remark.topic, mention, voltage, area)

    def _may_have_relief(self, month: str, voltage: str) -> bool:
        """The month in which relief began counts only for a notice of that month."""
        has_begun = month > RELIEF_SINCE or month == RELIEF_SINCE == self._setting.month
        return has_begun and voltage != Voltage.EXTRA_HIGH

    def _name(self, remark: Remark) -> _Named:
        """A sentence that names no customers goes on about those of the sentence before."""
        text = remark.text
        mark = remark.mark
        whom = next((each for each in (text, *remark.before) if _items(each) or _classes(each)), text)
        is_ours = places.OURSELVES.search(text.folded)
        classes = [t for t in text.tokens if topics.OF_A_CLASS.match(text.folded[t.end :])]
        kinds = next((_SUBJECTS.get(t.facets.measures[0], ()) for t in classes if t.facets.measures), ())
        is_pointed_to = mark is not None and any(mark in marks for marks in self._marks.values())
        return _Named(
            self._periods(remark),
            _items(whom),
            text.facets.areas if remark.topic is not Topic.TERMS else (),
            tuple(contract for token in classes for contract in token.facets.contracts if not is_ours),
            _classes(whom),
            kinds if (self._has_total if kinds is _TOTALS else remark.topic is Topic.TAX) else (),
            is_pointed_to and bool(mark or self._setting.marks[""] == 1),
        )

    def _periods(self, remark: Remark) -> tuple[Period, ...]:
        """The months that it speaks of. Empty for all."""
        text = remark.text
        anchor = self._setting.month
        if remark.topic is Topic.MONTH or not anchor:
            return ()
        periods = _periods_named(remark)
        if periods and remark.says is Says.CHANGED:  # it takes effect with the reading, so in one of two bills
            first = nearest(periods[0].first, shift(anchor, 3))
            return (Period(first, shift(first, 1), periods[0].sense),)
        if periods and remark.says is Says.NONE and topics.ENDS.search(text.folded):
            return (Period(shift(nearest(periods[-1].last, anchor), 1), "9999-12", periods[-1].sense),)
        near = [
            Period(shift(anchor, by), shift(anchor, by), Sense.BILLING)
            for by in text.facets.offsets
            if by >= 0 or "月" in text.folded
        ]
        return (*periods, *(near if not periods or 0 in text.facets.offsets else ()))


def _bears_on(topic: Topic, quantity: Quantity) -> bool:
    if topic in _OF_EVERY_FIGURE or topic is Topic.TAX:
        return True
    holds_fuel = quantity.changed(False).is_price and quantity.formula is Formula.FUEL
    return holds_fuel and (quantity.kind is not Kind.RELIEF or topic is Topic.CHARGE)


def _items(text: Text) -> tuple[str, ...]:
    """Those outside brackets: (低圧:7円) only gives one voltage's amount."""
    said = text.part(BRACKETED.sub("", text.folded)).facets.items if text.facets.items else ()
    return tuple(item if item in VOLTAGES else Voltage.LOW for item in said or text.facets.items)


def _classes(text: Text) -> tuple[str, ...]:
    if not text.facets.is_name:
        return ()
    return (*topics.A_CLASS.re.findall(text.folded), *(token.facets.plan for token in text.tokens if token.facets.plan))


def _is_for_its_customers(named: _Named, topic: Topic, mention: Mention, voltage: str, area: str) -> bool:
    """A note that names no voltage, area, contract or class of customers is for all of them."""
    if named.items and voltage not in named.items and (voltage or topic is Topic.TAX):
        return False
    if named.areas and area and area not in named.areas:
        return False
    if named.contracts and {*named.contracts}.isdisjoint(mention.said.contracts):
        return False
    return not named.classes or any(name in label for name in named.classes for label in mention.words)


def _periods_named(remark: Remark) -> list[Period]:
    """Those in the surest sense that it uses. A plain month only dates some event, unless a change."""
    facets = remark.text.facets
    said = filter(None, (facets.during, *(token.facets.months for token in remark.text.tokens)))
    is_dated = remark.topic in (Topic.TERMS, Topic.CORRECTION, Topic.ESTIMATE)
    periods = [p for p in said if not p.is_plain or is_dated or p is facets.during]
    if not periods and remark.topic is Topic.TERMS and facets.event:
        return [Period(facets.event, facets.event, Sense.BILLING)]
    return [period for period in periods if period.sense is min(p.sense for p in periods)]
