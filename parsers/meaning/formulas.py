"""Amounts in worked formulas, which get their meaning from their place among the operators.

    average = crude × α + LNG × β + coal × γ
    price   = (average − base) × base unit price ÷ 1,000 = gap × … = unrounded = result
    market  = (average − base) × coefficient = result

A fraction's parts lie on other lines than its bar, so only neighbouring operators are relied on.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise, zip_longest

import regex
from msgspec.structs import replace

from parsers.document import Piece
from parsers.meaning.clauses import Clause, clauses_of
from parsers.meaning.mention import Mention, Place
from parsers.model import Reason
from parsers.quantities import Kind
from parsers.wording import grammar
from parsers.wording.facets import ADJUSTMENTS, NOT_OURS, NOTHING, Facets, Measure, Stage, over
from parsers.wording.text import Labels, combine, facets_of

_RESULTS = ADJUSTMENTS | {Measure.SUM}
_OPERANDS = (Measure.AVERAGE, Measure.BASE, Measure.CAP)
_DIVISOR = Decimal(1000)
_NEXT_OPERATOR = regex.compile(r"\)?(?:/k[l1])?(?:\([A-Dα-γa-c]\))?[)\]〕]*([=≒→×+-])")


def read_formula(pieces: Sequence[Piece], outer: Labels) -> list[Mention]:
    clauses = clauses_of(pieces)
    formula = _Formula(pieces, clauses, outer)
    pieces = [piece for piece in pieces if piece.said.amounts or piece.said.is_formula]
    numerators = [top for top, piece in pairwise(pieces) if "×" in piece.said.folded and not top.said.is_formula]
    mentions = []
    for clause, following in zip_longest(clauses, clauses[1:]):
        place = _Place(clause, following, any(clause.piece is piece for piece in numerators))
        formula.note_subject(place)
        if clause.amount.number != _DIVISOR or (place.before == "=" and place.after == "×"):
            mentions.append(formula.read(place))
    return mentions


class _Place:
    """Where an amount stands: between which operators, and under which label of its own."""

    def __init__(self, clause: Clause, following: Clause | None, is_numerator: bool) -> None:
        self.clause, self.own, self.is_numerator = clause, clause.facets(), is_numerator
        self.is_large = abs(clause.amount.number or Decimal(0)) > _DIVISOR
        self.before = _operator_before(clause)
        after = _NEXT_OPERATOR.match(clause.after)
        self.after = after[1].replace("≒", "=").replace("→", "=") if after else ""
        label = clause.label
        parted = (
            label is None or any(token.operator for token in clause.tokens[label:]) or not clause.is_glued_from(label)
        )
        # In "平均燃料価格-27,400円" the label is the other operand's.
        self.name = None if parted or (self.is_large and clause.amount.sign == "-") else clause.measure
        if not after and following and following.amount.number != _DIVISOR and _operator_before(following) == "-":
            self.after = "-"
        elif not after and following and following.piece is clause.piece and not following.tokens:
            self.after = "?"  # two amounts with no operator between them: one was lost


def _operator_before(clause: Clause) -> str:
    """A dash that follows no other operator, and no label, is a subtraction, though it was scanned as a sign."""
    if clause.amount.sign == "-" and clause.phrase[-1:] not in ("=", "(", "×", "+", ":"):
        return "-"
    return clause.operators[-1] if clause.operators else ""


class _Formula:
    def __init__(self, pieces: Sequence[Piece], clauses: list[Clause], outer: Labels) -> None:
        self._outer = outer
        in_sen = any(clause.amount.number == _DIVISOR and clause.amount.scale == "銭" for clause in clauses)
        self._scale = "銭" if in_sen else ""
        self._is_adjustment = any(abs(clause.amount.number or Decimal(0)) >= _DIVISOR for clause in clauses) or any(
            token.facets.measure in (*_OPERANDS, Measure.BASE_UNIT) for piece in pieces for token in piece.said.tokens
        )
        """It multiplies by a base unit price, and not by a count of kWh."""
        self._begin(NOTHING)

    def _begin(self, subject: Facets) -> None:
        self._subject, self._products, self._lacks_unit, self._equation = subject, 0, False, object()

    def note_subject(self, place: _Place) -> None:
        """The labels that open a clause, and end in `=` or in the first operand, begin a new equation."""
        tokens = place.clause.tokens
        operator = next((index for index, token in enumerate(tokens) if token.operator), None)
        opens = (
            tokens[operator].operator == "="
            if operator is not None
            else place.after in ("-", "+") and not place.is_large
        )
        if not opens or (operator is None and place.name not in (None, Measure.FUEL) and not place.own.stages):
            return
        side = combine(tokens[:operator])
        names = [token.facets for token in tokens[:operator] if token.facets.measures]
        results = [name for name in names if name.measure in _RESULTS or name.measure in NOT_OURS]
        if results or (len(names) == 1 and names[0].measure in (*_OPERANDS, Measure.MARKET_AVERAGE)):
            name = (results or names)[-1]
            self._begin(replace(side, measures=name.measures, formulas=name.formulas, fuels=(), symbols=()))
        elif side.stages:
            self._begin(replace(side, measures=()))
        elif side.qualifies and not names:  # the same sum again, with tax or for another voltage
            self._begin(over(side, self._subject))

    @property
    def _measure(self) -> Measure | None:
        return self._subject.measure or facets_of(self._outer).measure

    def read(self, place: _Place) -> Mention:
        if self._subject.measure in NOT_OURS or self._subject.measure is Measure.MARKET_AVERAGE:
            is_result = place.before == "=" and not place.after
            return self._mention(place, self._subject, reason=None if is_result else Reason.FOR_COMPARISON)
        if self._measure is Measure.MARKET and not place.is_large:
            return self._of_market(place)
        is_average = self._measure is Measure.AVERAGE
        if place.before == "=" and place.after == "×" and not is_average and self._is_adjustment:
            mention = self._result(place, Kind.GAP)
        else:
            mention = self._of_fuel(place) if place.is_large else self._of_power(place, is_average)
        is_operand = place.is_large and "-" in (place.before, place.after)
        if is_operand or (place.before == "=" and not is_average) or place.name in _RESULTS:
            mention.equation = self._equation
        return mention

    def _of_power(self, place: _Place, is_average: bool) -> Mention:
        own, before, after = place.own, place.before, place.after
        if own.symbols or (before == "×" and is_average):
            self._products += 1
            return self._term(place, Measure.WEIGHT, own.symbols or self._symbol(self._products - 1))
        if not self._is_adjustment and "×" in (before, after):
            return self._mention(place, reason=Reason.BILL)
        if before == "×" or place.is_numerator:
            self._scale, self._lacks_unit = place.clause.amount.scale or self._scale, False
            return self._term(place, Measure.BASE_UNIT, scale=self._scale)
        if self._subject.stages == (Stage.AFTER,) and self._measure is Measure.FUEL and {before, after} & {"-", "+"}:
            is_first = before in ("=", "") and after != "="
            said = Facets((Measure.FUEL,), stages=(Stage.BEFORE,)) if is_first else Facets((Measure.RELIEF,))
            is_relief = not is_first and after == "=" and (before == "-" or (place.clause.amount.number or 0) < 0)
            if is_first or is_relief:
                return self._mention(place, over(said, replace(self._subject, stages=())))
        elif place.name in (*_RESULTS, Measure.RELIEF, Measure.BASE_UNIT):
            return self._mention(place, own)
        # After "(average − base) ×", a bare number is in the unit of the base unit price: yen or 銭.
        if before == "=" and after in ("", "=") and (place.clause.amount.scale or not self._lacks_unit):
            return self._result(place, Kind.UNROUNDED_PRICE if self._is_unrounded(place) else None)
        return self._mention(place, reason=Reason.NO_LABEL)

    def _of_fuel(self, place: _Place) -> Mention:
        clause, name = place.clause, place.name
        if name is Measure.TRADE or (self._measure is Measure.AVERAGE and place.after == "×"):
            return self._term(place, Measure.TRADE, self._symbol(self._products))
        if place.before == "-":
            was_signed = _take_sign_as_operator(clause)
            from_base = was_signed and clause.measure is Measure.BASE and "-" not in clause.operators
            return self._term(place, Measure.AVERAGE if name is Measure.AVERAGE or from_base else Measure.BASE)
        if place.after == "-":
            self._lacks_unit = not self._scale
            names = {token.facets.measure for token in clause.tokens}  # a row of names may stand over all operands
            if grammar.LESS_AVERAGE.re.match(clause.after):
                return self._term(place, Measure.BASE)
            is_named = name in (Measure.BASE, Measure.CAP) and Measure.AVERAGE not in names
            return self._term(place, name if name and is_named else Measure.AVERAGE)
        if name and name in _OPERANDS:
            return self._term(place, name)
        if place.before == "=" and self._subject.measure in _OPERANDS:
            return self._mention(place, self._subject, Kind.UNROUNDED_AVERAGE if place.after == "=" else None)
        self._lacks_unit |= place.after == "?"  # an operator was lost, and with it what a bare result is counted in
        return self._mention(place, reason=Reason.NO_LABEL)

    def _of_market(self, place: _Place) -> Mention:
        if place.before == "×":
            return self._term(place, Measure.COEFFICIENT)
        if place.name in (Measure.MARKET_AVERAGE, Measure.MARKET_BASE) and not place.clause.amount.sign:
            return self._term(place, place.name)
        if place.before == "-" and place.after == "×":
            _take_sign_as_operator(place.clause)
            return self._term(place, Measure.MARKET_BASE)
        if place.after == "-":
            return self._term(place, Measure.MARKET_AVERAGE)
        if place.before == "=" and not place.after:
            return self._result(place, None)
        return self._mention(place, reason=Reason.FOR_COMPARISON)

    @staticmethod
    def _symbol(position: int) -> tuple[str, ...]:
        return tuple("αβγ"[position : position + 1])

    def _is_unrounded(self, place: _Place) -> bool:
        amount = place.clause.amount
        places = -int(amount.number.as_tuple().exponent) if amount.number is not None else 0
        return place.after == "=" or places > (0 if (amount.scale or self._scale) == "銭" else 2)

    def _mention(
        self, place: _Place, own: Facets = NOTHING, step: Kind | None = None, reason: Reason | None = None
    ) -> Mention:
        clause = place.clause
        return Mention(
            clause.amount, clause.piece, Place.FORMULA, self._outer, own, clause.phrase, step=step, reason=reason
        )

    def _result(self, place: _Place, step: Kind | None) -> Mention:
        own = Facets(taxes=place.own.taxes, scale="" if step is Kind.GAP else self._scale)
        return self._mention(place, over(own, self._subject), step)

    def _term(self, place: _Place, measure: Measure, symbols: tuple[str, ...] = (), scale: str = "") -> Mention:
        own, subject = place.own, self._subject
        said = Facets(
            (measure,),
            fuels=own.fuels if measure in (Measure.TRADE, Measure.WEIGHT) else (),
            symbols=symbols,
            formulas=tuple(formula for formula in own.formulas if formula != "fuel") or subject.formulas,
            months=subject.months,
            items=own.items or subject.items,
            contracts=subject.contracts,
            areas=subject.areas,
            scale=scale,
            taxes=own.taxes,
        )
        return self._mention(place, said)


def _take_sign_as_operator(clause: Clause) -> bool:
    number, printed = clause.amount.number, clause.amount.printed
    clause.amount = clause.amount._replace(number=number and abs(number), printed=printed.lstrip("-－−‐– "))
    return clause.amount.printed != printed
