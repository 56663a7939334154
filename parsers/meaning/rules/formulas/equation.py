"""A formula's amounts in their places: in which equation, between which operators, and under which name."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise, zip_longest
from typing import NamedTuple

from msgspec.structs import replace

from parsers.document import Piece
from parsers.lexicon.facets import ADJUSTMENTS, NOT_OURS, Facets, Measure, over
from parsers.lexicon.text import Labels, combine, facets_of
from parsers.meaning.resolver import Facet, Subject
from parsers.meaning.rules.formulas.clauses import Clause, clauses_of
from parsers.model import Reason
from parsers.precompiled import compiled
from parsers.quantities import Kind

RESULTS = ADJUSTMENTS | {Measure.SUM}
OPERANDS = (Measure.AVERAGE, Measure.BASE, Measure.CAP)
_DIVISOR = Decimal(1000)
_TIMES_USAGE = compiled(r"\d\dkWh\)?×|×\(?[\d,]{2,9}kWh")
_NEXT_OPERATOR = compiled(r"\)?(?:/k[l1])?(?:\([A-Dα-γa-c]\))?[)\]〕]*([=≒→×+-])")


class Role(NamedTuple):
    said: Facets
    step: Kind | None = None


class Equation:
    def __init__(self, subject: Facets, outer: Labels, has_unit: bool) -> None:
        self.subject = subject
        self.measure = subject.measure or facets_of(outer).measure
        self.has_unit = has_unit
        """Its formula multiplies by a base unit price, and not by a count of kWh."""


class Operand(Subject):
    clause: Clause
    following: Clause | None
    is_numerator: bool
    equation: Equation
    scale: str
    """That of the last base unit price, in which a bare result is counted."""
    previous: "Operand | None" = None
    products: int = 0
    """How many weights its equation has had."""
    lacks_unit: bool = False
    """Its equation has had a gap, or has lost an operator, and no base unit price since."""

    role = Facet[Role | Reason](Reason.NO_LABEL)

    def __post_init__(self) -> None:
        clause = self.clause
        following = self.following
        self.own = self.clause.facets()
        self.amount = clause.amount
        self.is_large = abs(clause.amount.number or Decimal(0)) > _DIVISOR
        self.before = _operator_before(clause)
        after = _NEXT_OPERATOR.match(clause.after)
        self.after = after[1].replace("≒", "=").replace("→", "=") if after else ""
        label = clause.label
        is_own = (
            label is not None and not any(t.operator for t in clause.tokens[label:]) and clause.is_glued_from(label)
        )
        # In "平均燃料価格-27,400円" the label is the other operand's.
        self.name = clause.measure if is_own and not (self.is_large and clause.amount.sign == "-") else None
        if not after and following and following.amount.number != _DIVISOR and _operator_before(following) == "-":
            self.after = "-"
        elif not after and following and following.piece is clause.piece and not following.tokens:
            self.after = "?"  # two amounts with no operator between them: one was lost

    @property
    def words(self) -> str:
        return f"{self.clause.phrase} … {self.after}"

    def follow(self, previous: "Operand") -> None:
        said = None if isinstance(previous.role, Reason) else previous.role.said
        is_unit = bool(said and said.measure is Measure.BASE_UNIT)
        self.previous = previous
        self.scale = (is_unit and said and said.scale) or previous.scale
        if previous.equation is self.equation:
            self.products = previous.products + 1 if said and said.measure is Measure.WEIGHT else previous.products
            is_gap = previous.after == "-" and previous.before != "-" and not self.scale
            is_lost = previous.after == "?" and not said
            self.lacks_unit = not is_unit and (previous.lacks_unit or (previous.is_large and (is_gap or is_lost)))


def _operator_before(clause: Clause) -> str:
    """A dash that follows no other operator, and no label, is a subtraction, though it was scanned as a sign."""
    if clause.amount.sign == "-" and clause.phrase[-1:] not in ("=", "(", "×", "+", ":"):
        return "-"
    return clause.operators[-1] if clause.operators else ""


def operands_of(pieces: Sequence[Piece], outer: Labels, subject: Facets) -> Iterator[Operand]:
    """All but the divisor."""
    clauses = clauses_of(pieces)
    in_sen = any(clause.amount.number == _DIVISOR and clause.amount.scale == "銭" for clause in clauses)
    sizes = [abs(clause.amount.number or Decimal(0)) for clause in clauses]
    is_bill = _DIVISOR not in sizes and any(_TIMES_USAGE.search(piece.said.folded) for piece in pieces)
    has_fuel_price = not is_bill and any(size >= _DIVISOR for size in sizes)
    has_unit = has_fuel_price or any(piece.said.named & {*OPERANDS, Measure.BASE_UNIT} for piece in pieces)
    worked = [piece for piece in pieces if piece.said.amounts or piece.said.is_formula]
    numerators = [top for top, piece in pairwise(worked) if "×" in piece.said.folded and not top.said.is_formula]
    equation = Equation(subject, outer, has_unit)
    previous = None
    for clause, following in zip_longest(clauses, clauses[1:]):
        is_numerator = any(clause.piece is piece for piece in numerators)
        operand = Operand(clause, following, is_numerator, equation, "銭" if in_sen else "")
        if opened := _subject_opened_by(operand, equation.subject):
            operand.equation = equation = Equation(opened, outer, has_unit)
        if clause.amount.number != _DIVISOR or (operand.before, operand.after) == ("=", "×"):
            if previous:
                operand.follow(previous)
            yield (previous := operand)


def _subject_opened_by(operand: Operand, current: Facets) -> Facets | None:
    """The labels that open a clause, and end in `=` or in the first operand, begin a new equation."""
    tokens = operand.clause.tokens
    operator = next((index for index, token in enumerate(tokens) if token.operator), None)
    is_first = operand.after in ("-", "+") and not operand.is_large
    is_price = operand.name in (None, Measure.FUEL) or operand.own.stages
    if not (is_first and is_price if operator is None else tokens[operator].operator == "="):
        return None
    side = combine(tokens[:operator])
    names = [token.facets for token in tokens[:operator] if token.facets.measures]
    results = [name for name in names if name.measure in RESULTS or name.measure in NOT_OURS]
    if results or (len(names) == 1 and names[0].measure in (*OPERANDS, Measure.MARKET_AVERAGE)):
        name = (results or names)[-1]
        return replace(side, measures=name.measures, formulas=name.formulas, fuels=(), symbols=())
    if side.stages:
        return replace(side, measures=())
    return (
        over(side, current) if side.qualifies and not names else None
    )  # the same sum, with tax or for another voltage
