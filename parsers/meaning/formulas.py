"""Amounts in worked formulas, which get their meaning from their place among the operators.

    average = crude × α + LNG × β + coal × γ
    price   = (average − base) × base unit price ÷ 1,000 = gap × … = unrounded = result

A fraction's parts lie on other lines than its bar, so only neighbouring operators are relied on.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise, zip_longest

import regex
from msgspec.structs import replace

from parsers.document import Cell, Line
from parsers.facets import NOTHING, Facets, nearest_first
from parsers.meaning.clauses import Clause, clauses_of
from parsers.meaning.mention import ECHO, Labels, Mention, facets_of
from parsers.tokens import combine, scan

_RESULTS = ("fuel", "island", "total", "sum", "market")
_OPERANDS = ("average", "base", "cap")
_DIVISOR = Decimal(1000)
_NEXT_OPERATOR = regex.compile(r"\)?(?:/k[l1])?(?:\([A-Dα-γa-c]\))?[)\]〕]*([=≒→×+-])")


def is_formula(text: str) -> bool:
    return any(token.operator in ("=", "×") for token in scan(text).tokens)


def read_formula(lines: Sequence[Line | Cell], outer: Labels) -> Iterator[Mention]:
    clauses = clauses_of(lines)
    in_sen = any(clause.amount.number == _DIVISOR and clause.amount.scale == "銭" for clause in clauses)
    formula = _Formula(outer, scale="銭" if in_sen else "")
    lines = [line for line in lines if scan(line.text).amounts or is_formula(line.text)]
    numerators = [top for top, line in pairwise(lines) if "×" in scan(line.text).text and not is_formula(top.text)]
    for clause, following in zip_longest(clauses, clauses[1:]):
        formula.note_subject(clause)
        place = _Place(clause, following, any(clause.line is line for line in numerators))
        if clause.amount.number != _DIVISOR or (place.before == "=" and place.after == "×"):
            mention = formula.read(place)
            mention.in_formula = True
            is_operand = place.is_large and "-" in (place.before, place.after)
            mention.equation = (
                formula.equation if is_operand or (place.before == "=" and not formula.is_average) else None
            )
            yield mention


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
        self.name = "" if parted or (self.is_large and clause.amount.sign == "-") else clause.measure
        if not after and following and following.amount.number != _DIVISOR and _operator_before(following) == "-":
            self.after = "-"
        elif not after and following and following.line is clause.line and not following.tokens:
            self.after = "?"  # two amounts with no operator between them: one was lost


def _operator_before(clause: Clause) -> str:
    """A dash that follows no other operator is a subtraction, though it was scanned as a sign."""
    if clause.amount.sign == "-" and clause.phrase[-1:] not in ("=", "(", "×", "+"):
        return "-"
    return clause.operators[-1] if clause.operators else ""


@dataclass(slots=True)
class _Formula:
    outer: Labels
    scale: str
    subject: Facets = NOTHING
    """What the left-hand side says."""
    products: int = 0
    lacks_unit: bool = False
    equation: object = field(default_factory=object)

    def note_subject(self, clause: Clause) -> None:
        """The labels that open a clause and end in `=` begin a new equation."""
        operator = next((index for index, token in enumerate(clause.tokens) if token.operator), None)
        if operator is None or clause.tokens[operator].operator != "=":
            return
        side = tuple(clause.tokens[:operator])
        names = [token.facets for token in side if token.facets.measures]
        results = [name for name in names if name.measures[0] in _RESULTS]
        if results or (len(names) == 1 and names[0].measures[0] in _OPERANDS):
            name = (results or names)[-1]
            self.subject = replace(combine(side, ""), measures=name.measures, scope=name.scope, fuel="", symbol="")
            self.products, self.lacks_unit, self.equation = 0, False, object()

    @property
    def is_average(self) -> bool:
        return (self.subject.measures or facets_of(self.outer).measures) == ("average",)

    def read(self, place: _Place) -> Mention:
        clause, own, before, after = place.clause, place.own, place.before, place.after
        if before == "=" and after == "×" and not self.is_average:
            return self._result(place, "fuel_price_gap")
        if place.is_large:
            return self._price_of_fuel(place)
        if own.symbol or (before == "×" and self.is_average):
            self.products += 1
            return self._term(place, "weight", symbol=own.symbol or self._symbol(self.products - 1))
        if before == "×" or place.is_numerator:
            self.scale, self.lacks_unit = clause.amount.scale or self.scale, False
            return self._term(place, "base_unit", scale=self.scale)
        if (self.subject.measures, self.subject.stage) == (("fuel",), "after") and {before, after} & {"-", "+"}:
            operand = ("fuel", "before") if before == "=" else ("relief", "")
            return clause.mention(self.outer, replace(self.subject, measures=operand[:1], stage=operand[1]))
        if place.name in (*_RESULTS, "relief", "base_unit"):
            return clause.mention(self.outer, own)
        # After "(average − base) ×", a bare number is in the unit of the base unit price: yen or 銭.
        if before == "=" and after in ("", "=") and (clause.amount.scale or not self.lacks_unit):
            return self._result(place, "unrounded_adjustment" if self._is_unrounded(place) else "")
        return clause.mention(self.outer, role=ECHO)

    def _price_of_fuel(self, place: _Place) -> Mention:
        clause, name = place.clause, place.name
        if name == "trade" or (self.is_average and place.after == "×"):
            return self._term(place, "trade", symbol=self._symbol(self.products))
        if place.before == "-":
            number, printed = clause.amount.number, clause.amount.printed
            clause.amount = clause.amount._replace(number=number and abs(number), printed=printed.lstrip("-－−‐– "))
            from_base = clause.amount.printed != printed and clause.measure == "base" and "-" not in clause.operators
            return self._term(place, "average" if name == "average" or from_base else "base")
        if place.after == "-":
            self.lacks_unit = not self.scale
            names = {token.facets.measures for token in clause.tokens}  # a row of names may stand over all operands
            return self._term(place, name if name in ("base", "cap") and ("average",) not in names else "average")
        if name in _OPERANDS:
            return self._term(place, name)
        if place.before == "=" and self.subject.measures and self.subject.measures[0] in _OPERANDS:
            return clause.mention(self.outer, self.subject, "unrounded_average" if place.after == "=" else "")
        return clause.mention(self.outer, role=ECHO)

    @staticmethod
    def _symbol(position: int) -> str:
        return "αβγ"[position : position + 1]

    def _is_unrounded(self, place: _Place) -> bool:
        amount = place.clause.amount
        places = -int(amount.number.as_tuple().exponent) if amount.number is not None else 0
        return place.after == "=" or places > (0 if (amount.scale or self.scale) == "銭" else 2)

    def _result(self, place: _Place, role: str) -> Mention:
        own = Facets(tax=place.own.tax, scale="" if role == "fuel_price_gap" else self.scale)
        return place.clause.mention(self.outer, nearest_first([own, self.subject]), role)

    def _term(self, place: _Place, measure: str, symbol: str = "", scale: str = "") -> Mention:
        own = place.own
        fuel = own.fuel if measure in ("trade", "weight") else ""
        scope = "island" if own.scope == "island" else self.subject.scope
        said = Facets((measure,), fuel, symbol, scope, items=own.items or self.subject.items, scale=scale, tax=own.tax)
        return place.clause.mention(self.outer, said)
