"""An amount in a sentence, and what the words after it make of it."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec import structs

from parsers.model import Reason
from parsers.notation.amounts import Amount
from parsers.wording import grammar
from parsers.wording.facets import ADJUSTMENTS, NOTHING, PRICES, Facets, Measure, Per, only

OPENING, CLOSING = "([<〔【", ")]>〕】"
TERMS = (Measure.BASE, Measure.CAP, Measure.BASE_UNIT, Measure.MARKET_BASE, Measure.MARKET_TOP)
_PAIRED = ("taxes", "stages", "items", "areas", "contracts", "offsets", "fuels")


@dataclass(slots=True, eq=False)
class Phrase:
    amount: Amount
    facets: Facets
    words: str
    """The text that leads up to it."""
    fresh: Facets
    """The qualifiers since the amount before."""
    reason: Reason | None = None
    bracket: str = ""
    """The opening bracket, if it stands in one with nothing to say what it is."""
    is_deducted: bool = False
    """Only its predicate makes it relief."""
    after: str = ""
    leads_on: bool = False
    """Only labels and particles lie between it and the next amount."""
    topic: Facets = NOTHING


def doubt_of_predicate(phrase: Phrase) -> Reason | None:
    measure, after = phrase.facets.measure, phrase.after
    if phrase.leads_on or (not phrase.reason and measure in (*TERMS, Measure.WEIGHT, Measure.COEFFICIENT)):
        return None
    if grammar.SUPPOSES.re.match(after):
        return Reason.CONDITION
    if measure is Measure.RELIEF and not phrase.reason and not grammar.GIVES_WAY.re.match(after):
        return None
    if grammar.MOVES.re.match(after) or grammar.DEDUCTS.re.match(after):
        is_movement = (
            grammar.UP_OR_DOWN.re.match(after) or phrase.facets.change or grammar.COMPARES.re.search(phrase.words)
        )
        return Reason.MOVEMENT if is_movement else Reason.UNSIGNED
    if grammar.COMPARED.re.match(after):
        return None if phrase.fresh.names_time and "月" in phrase.words[-6:] else Reason.MOVEMENT
    return None if grammar.ASSERTS.re.match(after) or (after[:1] in CLOSING) else Reason.UNCLEAR


def name_by_predicate(phrases: list[Phrase]) -> None:
    """ "…円を上限とし", "…円から変動した", "低圧…円、高圧…円を減じます", "…円のマイナス調整"."""
    for index, phrase in enumerate(phrases):
        number, measure = phrase.amount.number, phrase.facets.measure
        if number is not None and number > 1000 and measure in (None, Measure.AVERAGE, Measure.TRADE):
            supposed = any(
                p.amount.number == number and p.reason is Reason.CONDITION for p in phrases[max(index - 3, 0) : index]
            )
            is_cap = grammar.IS_CAP.re.match(phrase.after) or (supposed and grammar.TAKEN_AS.re.match(phrase.after))
            if is_cap or grammar.IS_BASE.re.match(phrase.after):
                _rename(phrase, Measure.CAP if is_cap else Measure.BASE)
        elif phrase.reason is Reason.UNSIGNED and (adjusts := grammar.ADJUSTS_BY.re.match(phrase.after)):
            for member in _list_ending_at(phrases, index):
                if member.facets.measure in (None, *ADJUSTMENTS) and not member.amount.sign:
                    member.amount, member.reason = member.amount.negated() if adjusts["minus"] else member.amount, None
        elif phrase.reason is Reason.UNSIGNED and grammar.DEDUCTS.re.match(phrase.after):
            for member in _list_ending_at(phrases, index):
                if Measure.FOREIGN not in (member.facets.measure, member.topic.measure):
                    _rename(member, Measure.RELIEF)
                    member.is_deducted = True


def _rename(phrase: Phrase, measure: Measure) -> None:
    formulas = phrase.facets.formulas if measure is not Measure.RELIEF else ()
    phrase.facets = structs.replace(phrase.facets, measures=(measure,), formulas=formulas, stages=(), fuels=())
    phrase.reason, phrase.bracket = None, ""


def _list_ending_at(phrases: list[Phrase], index: int) -> Iterator[Phrase]:
    """The members of a list are alike: each has a voltage, or each a month."""
    last = phrases[index]
    yield last
    for phrase in reversed(phrases[max(index - 12, 0) : index]):
        ours, theirs = phrase.facets, last.fresh
        is_alike = (ours.items and theirs.items) or (ours.names_time and theirs.names_time)
        if not (is_alike and (phrase.leads_on or phrase.after.startswith("を、"))):
            return
        if phrase.facets.measure in PRICES - {Measure.RELIEF} and phrase.topic.names_quantity and not theirs.items:
            return
        yield phrase
        last = phrase


def pair_up(phrases: list[Phrase]) -> None:
    """ "低圧、高圧はそれぞれ…円、…円": as many amounts as things named. Any other bare list is left whole."""
    runs: list[list[Phrase]] = []
    for phrase in phrases:
        if phrase.reason is Reason.TWO_VALUES and runs:
            runs[-1].append(phrase)
        else:
            runs.append([phrase])
    for run in runs:
        if len(run) > 1 and not run[0].reason and _are_told_apart(run):
            for phrase in run:
                phrase.reason = None
        elif len(run) > 1 and not run[0].reason:
            is_band = len(run) == 2 and run[1].words.endswith("~") and run[0].facets.measure is Measure.MARKET_BASE
            shares = [run[0].facets] * 2 if is_band else share_out(run[0].facets, len(run))
            for phrase, facets in zip(run, shares or [run[0].facets] * len(run), strict=True):
                phrase.facets, phrase.reason = facets, None if shares else Reason.TWO_VALUES


def _are_told_apart(run: list[Phrase]) -> bool:
    """ "…円(4月分)→…円(5月分)": a bracket after each gives it a month, or a voltage, of its own."""
    said = [(p.facets.months or p.facets.offsets, p.facets.items, p.facets.areas, p.facets.stages) for p in run]
    return any(all(values) and len(set(values)) == len(run) for values in zip(*said, strict=True))


def share_out(facets: Facets, count: int) -> list[Facets]:
    """`facets` for each of `count` amounts, if it lists that many of one thing."""
    name = only(name for name in _PAIRED if len(getattr(facets, name)) == count)
    return [structs.replace(facets, **{name: (value,)}) for value in getattr(facets, name)] if name else []


def is_per_kwh(phrase: Phrase) -> bool:
    return Per.KWH in (phrase.amount.per, phrase.facets.per)
