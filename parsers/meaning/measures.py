"""Which quantity an amount is, by the measures that its labels name and by its shape."""

from decimal import Decimal

from parsers.meaning.mention import Mention, Place
from parsers.model import Reason
from parsers.quantities import BillLine, Formula, Fuel, Kind, Quantity, bill
from parsers.wording import grammar
from parsers.wording.facets import NOT_OURS, OF_FUEL, PRICES, Facets, Measure, Per, Stage, only
from parsers.wording.text import facets_of

_KINDS = {
    Measure.CONTRIBUTION: Kind.CONTRIBUTION,
    Measure.WEIGHT: Kind.WEIGHT,
    Measure.BASE_UNIT: Kind.BASE_UNIT,
    Measure.CAP: Kind.CAP,
    Measure.BASE: Kind.BASE,
    Measure.AVERAGE: Kind.AVERAGE,
}
_FIXED = {
    Measure.COEFFICIENT: Quantity(Kind.BASE_UNIT, Formula.MARKET),
    Measure.MARKET_BASE: Quantity(Kind.BASE, Formula.MARKET),
    Measure.MARKET_TOP: Quantity(Kind.CAP, Formula.MARKET),
    Measure.MARKET_AVERAGE: Quantity(Kind.AVERAGE, Formula.MARKET),
    Measure.SURCHARGE: Quantity(Kind.SURCHARGE),
    Measure.RELIEF: Quantity(Kind.RELIEF),
    Measure.MARKET: Quantity(Kind.PRICE, Formula.MARKET),
    Measure.ISLAND: Quantity(Kind.PRICE, Formula.ISLAND),
}
_ACCOUNTS = {
    Measure.IGNORED: Reason.IGNORED,
    Measure.FOREIGN: Reason.OTHER_CHARGE,
    Measure.ASIDE: Reason.FOR_COMPARISON,
    Measure.BILL: Reason.BILL,
    Measure.MODEL: Reason.BILL,
    Measure.UNKNOWN: Reason.UNKNOWN_LABEL,
    Measure.ENERGY: Reason.UNKNOWN_LABEL,
}
_LARGEST_UNIT_PRICE = Decimal(1000)
_LARGEST_TERM = Decimal(10)


class Weighing:
    """One amount, weighed against each measure that a label offers."""

    def __init__(self, mention: Mention, value: Decimal | None) -> None:
        self._mention, self._near, self._outer = mention, mention.near, facets_of(mention.outer)
        self._size = abs(value or Decimal(0))
        self._has_places = not self._size.same_quantum(1)
        self.per = mention.amount.per or self._near.per
        self.is_per_kwh = (self.per or self._outer.per) == Per.KWH
        self.is_named = False
        """Its own phrase, row or column names its quantity, and not only a heading."""

    def measure(self) -> Measure | Reason:
        mention, near = self._mention, self._near
        axes = (mention.own,) if mention.own.measures else (facets_of(mention.row), facets_of(mention.column))
        # 反映前 under 激変緩和措置 is the price, not the relief.
        offers = [[m for m in facets.measures if not (near.stages and m is Measure.RELIEF)] for facets in axes]
        if near.fuels:
            offers.append([Measure.TRADE])
        if {Measure.MARKET_AVERAGE, Measure.BASE} == {measure for offer in offers for measure in offer}:
            offers = [[Measure.MARKET_BASE]]  # the row 平均市場価格 in the column 基準
        if not any(offers):
            return self._inherited()
        self.is_named = True
        fitting = [[measure for measure in offer if self._fits(measure)] for offer in offers]
        named = {measure for offer in fitting for measure in offer}
        if near.fuels and Measure.TRADE in named:
            named -= {Measure.AVERAGE, Measure.UNKNOWN}
        if not named:
            return Reason.BILL if Measure.CHARGE in offers[0] + offers[-1] else Reason.MISSHAPEN
        measure = min(named)
        if measure in _ACCOUNTS:
            return self._account(measure)
        if any(len(offer) > 1 and measure in offer for offer in fitting):
            return Reason.SEVERAL_LABELS
        return self._barred(measure) or measure

    def _inherited(self) -> Measure | Reason:
        for label in (*self._mention.labels, *self._mention.outer):
            facets = label.facets
            offer = [m for m in facets.measures if not (self._near.stages and m is Measure.RELIEF)]
            if not offer:
                if facets.topic and self.is_per_kwh:
                    return facets.topic
                continue
            fitting = [measure for measure in offer if self._fits(measure)]
            if len(fitting) > 1 and (self._mention.amount.sign or self._near.items):
                fitting = [measure for measure in fitting if measure is not Measure.SURCHARGE]
            if not fitting and OF_FUEL.issuperset(offer) and self.per == Per.KWH and self._near.items:
                continue
            if len(fitting) != 1:
                return Reason.SEVERAL_LABELS if fitting else Reason.MISSHAPEN
            if fitting[0] in _ACCOUNTS:
                self._mention.unknown = label.printed * (fitting[0] is Measure.UNKNOWN)
                return self._account(fitting[0])
            # A table of terms always names its own figures.
            return Reason.NO_LABEL if fitting[0] in (Measure.WEIGHT, Measure.CONTRIBUTION) else fitting[0]
        return Reason.NO_LABEL

    def _account(self, measure: Measure) -> Measure | Reason:
        mention = self._mention
        if measure is Measure.MODEL and mention.place is Place.TABLE and not self.per:
            if any(grammar.WHOLE_BILL.re.search(label.folded) for label in mention.labels):
                return measure
        elif measure in (Measure.UNKNOWN, Measure.ENERGY):
            mention.unknown = mention.unknown or next(
                (t.printed for t in mention.labels if measure in t.facets.measures), ""
            )
            return self._barred(Measure.SUM) or Reason.UNKNOWN_LABEL
        return _ACCOUNTS[measure]

    def _barred(self, measure: Measure) -> Reason | None:
        """A heading on something else: gas has an LNG price too, and a model bill its 燃料費調整額."""
        mention = self._mention
        for label in (*mention.labels, *mention.outer):
            over = label.facets.measure
            if over in NOT_OURS and over:
                if over is Measure.FOREIGN:
                    is_ours = measure in PRICES - {Measure.SUM, Measure.RELIEF} or measure is Measure.SURCHARGE
                elif over is Measure.ASIDE:
                    is_ours = (
                        measure in OF_FUEL
                        or measure in _KINDS
                        or (label not in mention.labels and self.says_unit_price())
                    )
                else:
                    is_ours = over is not Measure.IGNORED and (measure in OF_FUEL or self.says_unit_price())
                return None if is_ours else _ACCOUNTS[over]
            if label not in mention.labels and (label.facets.topic or PRICES.intersection(label.facets.measures)):
                break
        return None

    def says_unit_price(self) -> bool:
        mention = self._mention
        return (
            self.per == Per.KWH or "単価" in mention.phrase or any("単価" in label.folded for label in mention.labels)
        )

    def _fits(self, measure: Measure) -> bool:
        """Only tells a price of fuel from a price of electricity, so that a misprint keeps its name."""
        amount, near, size = self._mention.amount, self._near, self._size
        if measure in OF_FUEL:
            may_be_small = (
                near.change
                or measure is Measure.CONTRIBUTION
                or amount.per in (Per.KL, Per.TONNE)
                or amount.number is None
            )
            has_fuel = measure in (Measure.AVERAGE, Measure.BASE, Measure.CAP) or near.fuels or near.symbols
            return bool(
                has_fuel and amount.per not in (Per.KWH, Per.OTHER) and (size >= _LARGEST_UNIT_PRICE or may_be_small)
            )
        if measure in (Measure.WEIGHT, Measure.COEFFICIENT):
            return size < _LARGEST_TERM and (measure is Measure.COEFFICIENT or not amount.scale)
        if measure in _ACCOUNTS:
            return True
        if measure is Measure.CHARGE and not self.is_per_kwh and size and not self._has_places:
            return False  # 燃料費調整額 in whole yen is a line of a bill
        most = _LARGEST_UNIT_PRICE * (10 if self.per != Per.KWH and self._has_places else 1)
        return self.per in (None, Per.KWH, Per.CONTRACT) and size < most and amount.scale != "%"


def quantity_of(measure: Measure, mention: Mention, stage: Stage | None, fuels: dict[str, Fuel]) -> Quantity | Reason:
    """`fuels` gives the fuel of each of α, β and γ."""
    if measure is Measure.MODEL:
        return bill(BillLine.MODEL)
    if measure in _FIXED:
        is_upper_edge = measure is Measure.MARKET_BASE and mention.phrase.endswith("~")
        return _FIXED[Measure.MARKET_TOP if is_upper_edge else measure]
    if measure in (Measure.FUEL, Measure.CHARGE):
        return Quantity(Kind.AFTER_RELIEF if stage is Stage.AFTER else Kind.PRICE)
    if measure in (Measure.TOTAL, Measure.SUM):
        return Quantity(Kind.TOTAL_BEFORE_RELIEF if stage is Stage.BEFORE else Kind.TOTAL)
    near, formula = mention.near, formula_of(mention)
    fuel = only(near.fuels) if near.fuels else fuels.get(only(near.symbols) or "")
    if formula is Formula.MARKET and not fuel and measure not in OF_FUEL:
        return _FIXED[Measure.COEFFICIENT] if measure is Measure.WEIGHT else Reason.FOR_COMPARISON
    formula = Formula.FUEL if formula is Formula.MARKET else formula
    if measure in (Measure.TRADE, Measure.WEIGHT, Measure.CONTRIBUTION):
        if not fuel:
            return Reason.SEVERAL_LABELS if near.fuels else Reason.NO_LABEL
        return (
            Quantity(Kind.TRADE_PRICE, fuel=fuel)
            if measure is Measure.TRADE
            else Quantity(_KINDS[measure], formula, fuel)
        )
    if near.fuels:  # a fuel's price under 基準燃料価格 is the one behind the base, and not this month's
        return (
            Quantity(Kind.BASE_TRADE_PRICE, formula, fuel)
            if measure is Measure.BASE and fuel
            else Reason.SEVERAL_LABELS
        )
    return Quantity(_KINDS[measure], formula)


def formula_of(mention: Mention) -> Formula:
    """A plain 平均燃料価格 in a footnote is the title's, whatever section comes before it."""
    in_note = mention.place is Place.SENTENCE and mention.piece.said.folded.startswith(("(注", "※"))
    said: Facets = (
        mention.near if mention.near.formulas else facets_of(mention.outer[-1:] if in_note else mention.outer)
    )
    return only(said.formulas) or Formula.FUEL
