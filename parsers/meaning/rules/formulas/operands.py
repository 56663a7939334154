"""Amounts in worked formulas, which get their meaning from their place among the operators.

    average = crude × α + LNG × β + coal × γ
    price   = (average − base) × base unit price ÷ 1,000 = gap × … = unrounded = result
    market  = (average − base) × coefficient = result

A fraction's parts lie on other lines than its bar, so only neighbouring operators are relied on.
"""

from collections.abc import Sequence

from msgspec.structs import replace

from parsers.document import Piece
from parsers.lexicon import grammar
from parsers.lexicon.facets import NOT_OURS, NOTHING, Facets, Measure, Stage, over
from parsers.lexicon.text import Labels
from parsers.meaning.mention import Mention, Place
from parsers.meaning.resolver import Claim, Claims, Standing
from parsers.meaning.rules.formulas.equation import OPERANDS, RESULTS, Operand, Role, operands_of
from parsers.model import Reason
from parsers.quantities import Kind


def read_formula(pieces: Sequence[Piece], outer: Labels, subject: Facets = NOTHING) -> list[Mention]:
    """`subject` is what its row says of it."""
    return [_mention(operand, outer) for operand in operands_of(pieces, outer, subject)]


def _mention(operand: Operand, outer: Labels) -> Mention:
    clause = operand.clause
    amount = operand.amount
    role, reason = (Role(NOTHING), operand.role) if isinstance(operand.role, Reason) else (operand.role, None)
    if operand.before == "-" and role.said.measure in (Measure.AVERAGE, Measure.BASE, Measure.MARKET_BASE):
        amount = replace(amount, number=amount.number and abs(amount.number), printed=amount.printed.lstrip("-－−‐– "))
    is_operand = operand.is_large and "-" in (operand.before, operand.after)
    is_result = (operand.before == "=" and operand.equation.measure is not Measure.AVERAGE) or operand.name in RESULTS
    is_tied = (is_operand or is_result) and (operand.is_large or operand.equation.measure is not Measure.MARKET)
    return Mention(
        amount, clause.piece, Place.FORMULA, outer, role.said, clause.phrase,
        reason=reason, sources=(operand,), step=role.step, equation=operand.equation if is_tied else None,
    )  # fmt: skip


def _term(operand: Operand, measure: Measure, standing: Standing = Standing.USUAL, **more: object) -> Claim:
    own = operand.own
    subject = operand.equation.subject
    said = Facets(
        (measure,),
        fuels=own.fuels if measure in (Measure.TRADE, Measure.WEIGHT) else (),
        formulas=tuple(formula for formula in own.formulas if formula != "fuel") or subject.formulas,
        months=subject.months,
        items=own.items or subject.items,
        contracts=subject.contracts,
        areas=subject.areas,
        taxes=own.taxes,
    )
    return Claim(Role(replace(said, **more)), operand.words, standing=standing)


def _result(operand: Operand, step: Kind | None, standing: Standing) -> Claim:
    own = Facets(taxes=operand.own.taxes, scale="" if step is Kind.GAP else operand.scale)
    return Claim(Role(over(own, operand.equation.subject), step), operand.words, standing=standing)


def _symbol(operand: Operand) -> tuple[str, ...]:
    return tuple("αβγ"[operand.products : operand.products + 1])


@Operand.role.rule
def sum_of_something_else(operand: Operand) -> Claims:
    """Of another charge's formula, or the market average's, only the result is a figure."""
    subject = operand.equation.subject
    if subject.measure in NOT_OURS or subject.measure is Measure.MARKET_AVERAGE:
        is_result = operand.before == "=" and not operand.after
        yield Claim(Role(subject) if is_result else Reason.FOR_COMPARISON, operand.words, standing=Standing.CERTAIN)


@Operand.role.rule
def market_formula(operand: Operand) -> Claims:
    """The market adjustment is (average − base) × coefficient, all in yen per kWh."""
    if operand.equation.measure is not Measure.MARKET or operand.is_large:
        return
    before = operand.before
    after = operand.after
    name = operand.name
    is_named = name in (Measure.MARKET_AVERAGE, Measure.MARKET_BASE) and not operand.amount.sign
    by_place = (
        Measure.MARKET_BASE if (before, after) == ("-", "×") else Measure.MARKET_AVERAGE if after == "-" else None
    )
    if measure := Measure.COEFFICIENT if before == "×" else name if is_named else by_place:
        yield _term(operand, measure, Standing.CERTAIN)
    else:
        is_result = before == "=" and not after
        yield (
            _result(operand, None, Standing.CERTAIN)
            if is_result
            else Claim(Reason.FOR_COMPARISON, operand.words, standing=Standing.CERTAIN)
        )


@Operand.role.rule
def gap_between_the_operands(operand: Operand) -> Claims:
    """Between = and × stands the average less the base."""
    equation = operand.equation
    if (operand.before, operand.after) == ("=", "×") and equation.measure is not Measure.AVERAGE and equation.has_unit:
        yield _result(operand, Kind.GAP, Standing.OVERRULING)


@Operand.role.rule
def price_times_weight(operand: Operand) -> Claims:
    """An average is each fuel's price times its weight, in the order of α, β and γ unless the fuels are named."""
    is_average = operand.equation.measure is Measure.AVERAGE
    previous = operand.previous
    fuels = previous.own.fuels if previous and previous.name is Measure.TRADE and operand.before == "×" else ()
    if operand.is_large and (operand.name is Measure.TRADE or (is_average and operand.after == "×")):
        yield _term(operand, Measure.TRADE, Standing.SPECIAL, symbols=_symbol(operand))
    elif not operand.is_large and (operand.own.symbols or fuels or (is_average and operand.before == "×")):
        symbols = operand.own.symbols or _symbol(operand)
        yield _term(operand, Measure.WEIGHT, Standing.SPECIAL, symbols=symbols, fuels=operand.own.fuels or fuels)


@Operand.role.rule
def average_less_base(operand: Operand) -> Claims:
    """The average comes before the minus and the base after it, unless their names say otherwise."""
    clause = operand.clause
    name = operand.name
    if operand.is_large and operand.before == "-":
        from_base = clause.amount.sign == "-" and clause.measure is Measure.BASE and "-" not in clause.operators
        yield _term(operand, Measure.AVERAGE if name is Measure.AVERAGE or from_base else Measure.BASE)
    elif operand.is_large and operand.after == "-":
        names = {token.facets.measure for token in clause.tokens}  # a row of names may stand over all operands
        named = name if name in (Measure.BASE, Measure.CAP) and Measure.AVERAGE not in names else None
        yield _term(operand, Measure.BASE if grammar.LESS_AVERAGE.match(clause.after) else named or Measure.AVERAGE)


@Operand.role.rule
def times_the_base_unit_price(operand: Operand) -> Claims:
    """The gap is multiplied by the base unit price. With no price of fuel in sight, a product is a line of a bill."""
    if not operand.is_large and not operand.equation.has_unit and "×" in (operand.before, operand.after):
        yield Claim(Reason.BILL, operand.words)
    elif not operand.is_large and (operand.before == "×" or operand.is_numerator):
        yield _term(operand, Measure.BASE_UNIT, scale=operand.amount.scale or operand.scale)


@Operand.role.rule
def price_less_relief(operand: Operand) -> Claims:
    """A price after relief is worked out as the price before it, less the relief."""
    subject = operand.equation.subject
    before = operand.before
    after = operand.after
    is_after_relief = subject.stages == (Stage.AFTER,) and operand.equation.measure is Measure.FUEL
    if is_after_relief and not operand.is_large and {before, after} & {"-", "+"}:
        is_first = before in ("=", "") and after != "="
        is_relief = after == "=" and (before == "-" or (operand.amount.number or 0) < 0)
        said = Facets((Measure.FUEL,), stages=(Stage.BEFORE,)) if is_first else Facets((Measure.RELIEF,))
        role = Role(over(said, replace(subject, stages=())))
        yield Claim(role if is_first or is_relief else Reason.NO_LABEL, operand.words, standing=Standing.INFERRED)


@Operand.role.rule
def named_operand(operand: Operand) -> Claims:
    """An amount right after its own name is what that says."""
    if operand.name and operand.is_large and operand.name in OPERANDS:
        yield _term(operand, operand.name, Standing.WEAK)
    elif not operand.is_large and operand.name in (*RESULTS, Measure.RELIEF, Measure.BASE_UNIT):
        yield Claim(Role(operand.own), operand.words, standing=Standing.WEAK)


@Operand.role.rule
def result_after_equals(operand: Operand) -> Claims:
    """After the last = stands the result, and before that the same unrounded. A bare one needs a known unit."""
    amount = operand.amount
    subject = operand.equation.subject
    if operand.before != "=":
        return
    if operand.is_large and subject.measure in OPERANDS:
        yield Claim(
            Role(subject, Kind.UNROUNDED_AVERAGE if operand.after == "=" else None),
            operand.words,
            standing=Standing.LAST_RESORT,
        )
    elif not operand.is_large and operand.after in ("", "=") and (amount.scale or not operand.lacks_unit):
        places = -int(amount.number.as_tuple().exponent) if amount.number is not None else 0
        is_unrounded = operand.after == "=" or places > (0 if (amount.scale or operand.scale) == "銭" else 2)
        yield _result(operand, Kind.UNROUNDED_PRICE if is_unrounded else None, Standing.LAST_RESORT)
