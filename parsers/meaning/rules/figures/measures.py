"""Which quantity an amount is, by the measures that its labels name and by its shape."""

from decimal import Decimal
from itertools import chain

from parsers.lexicon import grammar
from parsers.lexicon.facets import NOT_OURS, OF_FUEL, PRICES, Change, Measure, Per, Stage, only
from parsers.lexicon.text import Text, any_matches, facets_of
from parsers.meaning.mention import Mention
from parsers.meaning.resolver import Claim, Claims, Scope, Standing
from parsers.meaning.rules.figures.subjects import Candidate
from parsers.model import Reason
from parsers.quantities import TERM_KINDS, BillLine, Formula, Kind, Quantity, bill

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
_NO_FIGURES = {
    Measure.IGNORED: Reason.IGNORED,
    Measure.FOREIGN: Reason.OTHER_CHARGE,
    Measure.ASIDE: Reason.FOR_COMPARISON,
    Measure.BILL: Reason.BILL,
    Measure.MODEL: Reason.BILL,
    Measure.UNKNOWN: Reason.UNKNOWN_LABEL,
    Measure.ENERGY: Reason.UNKNOWN_LABEL,
}
_TERMS = {*_KINDS, *_FIXED} - PRICES
_MARKET_BASE = {Measure.MARKET_AVERAGE, Measure.BASE}
"""The row 平均市場価格 under 基準."""
_LARGEST_UNIT_PRICE = Decimal(1000)
_LARGEST_TERM = Decimal(10)
_LARGEST_CHARGE = Decimal(70)


@Candidate.quantity.rule
def step_of_a_sum(candidate: Candidate) -> Claims:
    """A line of a worked bill, or a step of a formula, is what its place there makes it."""
    mention = candidate.mention
    if mention.bill:
        yield Claim(mention.bill, mention.phrase, standing=Standing.SPECIAL)
    elif mention.step:
        formula = Formula.ISLAND if _formula(mention) is Formula.ISLAND else Formula.FUEL
        yield Claim(Quantity(mention.step, formula), mention.phrase, standing=Standing.SPECIAL)


@Candidate.quantity.rule
def dollars_or_per_cent(candidate: Candidate) -> Claims:
    """Notices give prices in dollars, and rates of change, only for comparison."""
    amount = candidate.mention.amount
    if amount.scale == "$" or (amount.scale == "%" and candidate.mention.near.change):
        yield Claim(Reason.FOR_COMPARISON, amount.printed, standing=Standing.OVERRULING)


def _offers(candidate: Candidate) -> list[list[Measure]]:
    offers = [*candidate.offers, [Measure.TRADE]] if candidate.mention.near.fuels else candidate.offers
    is_market_base = set(chain(*offers)) == _MARKET_BASE
    return [[Measure.MARKET_BASE]] if is_market_base else offers


@Candidate.quantity.rule
def named_beside_it(candidate: Candidate) -> Claims:
    """An amount is what its own words name, or else its row and column. Of those two, the more particular counts."""
    mention = candidate.mention
    if not candidate.is_named or mention.bill or mention.step:
        return
    offers = _offers(candidate)
    fitting = [[measure for measure in offer if _fits(candidate, measure)] for offer in offers]
    named = set(chain(*fitting))
    if Measure.TRADE in named and mention.near.fuels:
        named -= {Measure.AVERAGE, Measure.UNKNOWN}
    measure = min(named, default=None)
    found: Quantity | Reason
    if measure is None:
        found = Reason.BILL if Measure.CHARGE in chain(offers[0], offers[-1]) else Reason.MISSHAPEN
    elif measure in _NO_FIGURES:
        found = _quantity(candidate, measure)
    elif any(len(offer) > 1 and measure in offer for offer in fitting):
        found = Reason.SEVERAL_LABELS
    else:
        found = _barred(candidate, measure) or _quantity(candidate, measure)
    words = next((label for label in mention.labels if measure in label.facets.measures), mention.labels)
    yield Claim(found, mention.phrase, Scope.CELL) if mention.own.names_quantity else Claim(found, words, Scope.LANE)


@Candidate.quantity.rule
def named_by_a_heading(candidate: Candidate) -> Claims:
    """Otherwise it is what the nearest heading names, of the things that it can be by its shape."""
    mention = candidate.mention
    near = candidate.mention.near
    if candidate.is_named:
        return
    for index, label in enumerate((*mention.labels, *mention.outer), -len(mention.labels)):
        offer = candidate.offered_by(label.facets)
        fitting = [measure for measure in offer if _fits(candidate, measure)]
        if not offer and label.facets.topic and candidate.is_per_kwh:
            fitting = [label.facets.topic]
        if len(fitting) > 1 and (mention.amount.sign or near.items):
            fitting = [measure for measure in fitting if measure is not Measure.SURCHARGE]
        if not fitting and (not offer or (OF_FUEL.issuperset(offer) and candidate.per == Per.KWH and near.items)):
            continue
        yield Claim(_under_a_heading(candidate, fitting), label, mention.scope_of(index))
        return


def _under_a_heading(candidate: Candidate, fitting: list[Measure]) -> Quantity | Reason:
    if len(fitting) != 1:
        return Reason.SEVERAL_LABELS if fitting else Reason.MISSHAPEN
    is_term = fitting[0] in (Measure.WEIGHT, Measure.CONTRIBUTION)  # a table of terms always names its own figures
    return Reason.NO_LABEL if is_term else _quantity(candidate, fitting[0])


@Candidate.quantity.rule
def either_of_two_names(candidate: Candidate) -> Claims:
    """Under 燃料費調整単価または燃料費等調整単価, a voltage has the one that a sentence gives it."""
    for label in candidate.mention.labels:
        if "または" in label.folded and {Measure.FUEL, Measure.TOTAL} <= label.named:
            items = set(candidate.mention.said.items)
            is_total = bool(items) and items <= candidate.setting.totalled
            found = _quantity(candidate, Measure.TOTAL if is_total else Measure.FUEL)
            yield Claim(
                found if candidate.setting.totalled else Reason.SEVERAL_LABELS, label, Scope.LANE, Standing.SPECIAL
            )


@Candidate.quantity.given("charge")
def charge_beside_the_price(candidate: Candidate) -> Claims:
    """An amount per kWh under the name of another charge or discount is that, unless it is one of its own terms."""
    mention = candidate.mention
    number = candidate.number
    name = mention.near.charge or (not candidate.is_named and mention.is_listed and mention.said.charge)
    if not name or number is None or abs(number) >= _LARGEST_CHARGE or mention.near.change or mention.step:
        return
    texts = (*mention.labels, mention.text.part(mention.phrase.rpartition(name)[2]))
    is_term = any(text.named & _TERMS for text in texts)
    is_rate = candidate.is_per_kwh or (mention.is_listed and not candidate.per and not number.same_quantum(1))
    if is_rate and not is_term and (mention.near if mention.near.measures else mention.said).measure is Measure.FOREIGN:
        yield Claim(Quantity(Kind.OTHER_CHARGE, label=name), name, standing=Standing.SPECIAL)


def _may_be_of_fuel(candidate: Candidate, measure: Measure, size: Decimal) -> bool:
    amount = candidate.mention.amount
    near = candidate.mention.near
    may_be_small = near.change or measure is Measure.CONTRIBUTION or amount.per in (Per.KL, Per.TONNE)
    has_fuel = measure in (Measure.AVERAGE, Measure.BASE, Measure.CAP) or near.fuels or near.symbols
    is_large = size >= _LARGEST_UNIT_PRICE or may_be_small or amount.number is None
    return bool(has_fuel and amount.per not in (Per.KWH, Per.OTHER) and is_large)


def _fits(candidate: Candidate, measure: Measure) -> bool:
    """Only tells a price of fuel from a price of electricity, so that a misprint keeps its name."""
    amount = candidate.mention.amount
    size = abs(candidate.number or Decimal(0))
    if measure in OF_FUEL:
        return _may_be_of_fuel(candidate, measure, size)
    if measure in (Measure.WEIGHT, Measure.COEFFICIENT):
        return size < _LARGEST_TERM and (measure is Measure.COEFFICIENT or not amount.scale)
    has_places = not size.same_quantum(1)
    if measure is Measure.CHARGE and not candidate.is_per_kwh and size and not has_places:
        return False  # 燃料費調整額 in whole yen is a line of a bill
    most = _LARGEST_UNIT_PRICE * (10 if candidate.per != Per.KWH and has_places else 1)
    return measure in _NO_FIGURES or (
        candidate.per in (None, Per.KWH, Per.CONTRACT) and size < most and amount.scale != "%"
    )


def _barred(candidate: Candidate, measure: Measure) -> Reason | None:
    """A heading on something else: gas has an LNG price too, and a model bill its 燃料費調整額."""
    mention = candidate.mention
    for label in (*mention.labels, *mention.outer):
        if (over := label.facets.measure) and over in NOT_OURS:
            return None if _is_ours_under(label, candidate, measure) else _NO_FIGURES[over]
        if label not in mention.labels and (label.facets.topic or PRICES.intersection(label.facets.measures)):
            break
    return None


def _is_ours_under(label: Text, candidate: Candidate, measure: Measure) -> bool:
    if label.facets.measure is Measure.FOREIGN:
        return measure in PRICES - {Measure.SUM, Measure.RELIEF} or measure is Measure.SURCHARGE
    if label.facets.measure is Measure.ASIDE:
        return measure in (*OF_FUEL, *_KINDS) or (label not in candidate.mention.labels and candidate.says_unit_price)
    return label.facets.measure is not Measure.IGNORED and (measure in OF_FUEL or candidate.says_unit_price)


def _price(mention: Mention, is_total: bool) -> Quantity | Reason:
    stage = only(mention.said.stages)
    if len(mention.near.stages) > 1:
        return Reason.SEVERAL_LABELS
    if is_total:
        return Quantity(Kind.TOTAL_BEFORE_RELIEF if stage is Stage.BEFORE else Kind.TOTAL)
    return Quantity(Kind.AFTER_RELIEF if stage is Stage.AFTER else Kind.PRICE)


def _quantity(candidate: Candidate, measure: Measure) -> Quantity | Reason:
    mention = candidate.mention
    near = candidate.mention.near
    if measure is Measure.MODEL and mention.in_table and not candidate.per:
        is_whole = any_matches(grammar.WHOLE_BILL, mention.labels)
        found = bill(BillLine.MODEL) if is_whole else Reason.BILL
    elif measure in _NO_FIGURES:
        return (_NO_FIGURES[measure].is_doubt and _barred(candidate, Measure.SUM)) or _NO_FIGURES[measure]
    elif measure in (Measure.FUEL, Measure.CHARGE, Measure.TOTAL, Measure.SUM):
        found = _price(mention, is_total=measure in (Measure.TOTAL, Measure.SUM))
    elif measure in _FIXED:
        found = _FIXED[
            Measure.MARKET_TOP if measure is Measure.MARKET_BASE and mention.phrase.endswith("~") else measure
        ]
    else:
        found = _input(candidate, measure)
    if isinstance(found, Reason) or not near.change:
        return found
    is_of_month = near.change is Change.OF_MONTH or near.names_time or found.is_price
    return found.changed() if is_of_month and found.kind not in TERM_KINDS else Reason.FOR_COMPARISON


def _input(candidate: Candidate, measure: Measure) -> Quantity | Reason:
    near = candidate.mention.near
    formula = _formula(candidate.mention)
    fuel = only(near.fuels) if near.fuels else candidate.setting.fuels.get(only(near.symbols) or "")
    if formula is Formula.MARKET and not fuel and measure not in OF_FUEL:
        return _FIXED[Measure.COEFFICIENT] if measure is Measure.WEIGHT else Reason.FOR_COMPARISON
    formula = Formula.FUEL if formula is Formula.MARKET else formula
    if measure is Measure.TRADE and fuel:
        return Quantity(Kind.TRADE_PRICE, fuel=fuel)
    if measure in (Measure.TRADE, Measure.WEIGHT, Measure.CONTRIBUTION):
        return (
            Quantity(_KINDS[measure], formula, fuel)
            if fuel
            else Reason.SEVERAL_LABELS
            if near.fuels
            else Reason.NO_LABEL
        )
    if near.fuels:  # a fuel's price under 基準燃料価格 is the one behind the base, and not this month's
        return (
            Quantity(Kind.BASE_TRADE_PRICE, formula, fuel)
            if measure is Measure.BASE and fuel
            else Reason.SEVERAL_LABELS
        )
    return Quantity(_KINDS[measure], formula)


def _formula(mention: Mention) -> Formula:
    """A plain 平均燃料価格 in a footnote is the title's, whatever section comes before it."""
    in_note = mention.in_sentence and mention.text.folded.startswith(("(注", "※"))
    said = mention.near if mention.near.formulas else facets_of(mention.outer[-1:] if in_note else mention.outer)
    return only(said.formulas) or Formula.FUEL
