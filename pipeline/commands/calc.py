"""`nencho calc`: the worked calculation for one month and item, by the same checks that verify a notice."""

import dataclasses
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from msgspec.structs import replace

from parsers.model import Figure, Notice, Spot
from parsers.notation.dates import WINDOW_LAG, shift
from parsers.quantities import FUEL_PRICE, ISLAND_PRICE, Fuel
from parsers.wording.places import AREAS
from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.loader import load
from pipeline.reference.model import National, Reference
from pipeline.verify import formula, national
from pipeline.verify.checks import Checks
from pipeline.verify.formula import Calc, Node, shown
from pipeline.verify.sources import Context, Sources


@dataclasses.dataclass(frozen=True)
class Question:
    month: str
    item: str
    area: str
    contract: str
    issuer: str
    prices: dict[str, Decimal]


def calc(question: Question, terms: Sequence[Path], say: Messages) -> None:
    month, reference = question.month, load(terms)
    if question.prices:
        known = reference.trade_prices[month].values if month in reference.trade_prices else {}
        if lacking := [fuel for fuel in Fuel if fuel not in question.prices | known]:
            raise RunError("calc_needs_prices", month=month, options=" ".join(f"--{fuel}" for fuel in lacking))
        reference.trade_prices[month] = National(known | question.prices, say("calc_options"))
    if carried := _carry_forward(reference, question, say("calc_assumed")):
        echo(say("calc_carried", last=carried, month=month), "yellow")
    issuer = question.issuer or _utility(question.area)
    sources = Sources(Notice("", [], "", issuer, question.area, month, 1, []), "", Context(reference, {}, say))
    like = Figure(FUEL_PRICE, None, "", Spot(), month, question.item, question.contract, question.area)
    checks = Checks(sources)
    fuel = checks.fuel.unit_price(like)
    if not fuel.ways:
        raise RunError("calc_missing", missing=fuel.missing)
    echo(say("calc_title", month=month, item=say.name(question.item), area=say.name(question.area)), "cyan")
    echo(say("calc_window", first=shift(month, -WINDOW_LAG - 2), last=shift(month, -WINDOW_LAG)))
    fuels = _show("fuel_adjustment", fuel.ways, say)
    if fuel.missing:
        echo(say("calc_other_terms", missing=fuel.missing))
    islands = _show("island_adjustment", checks.island.unit_price(replace(like, quantity=ISLAND_PRICE)).ways, say)
    reliefs = national.national_relief(sources, like)
    deductions = _show("relief", [slot for slot in reliefs if slot.value], say)
    if not reliefs:
        echo(say("calc_no_relief", month=month))
    elif islands or deductions:
        totals = [
            Calc(formula.SUM, way, *deductions, *island) for way in fuels for island in [[i] for i in islands] or [[]]
        ]
        _show(
            "total_adjustment",
            [Calc(formula.SUM, *(formula.Slot(arg.value, "") for arg in t.args)) for t in totals],
            say,
        )


def _carry_forward(reference: Reference, question: Question, origin: str) -> str:
    """For a month after all known terms, assume that the latest still hold. Returns their last month, if so."""
    serving = [
        t
        for t in reference.terms
        if t.area == question.area and question.item in t.unit_prices and not t.is_issuers_own
    ]
    last = max((terms.last for terms in serving if terms.formula == "fuel"), default=question.month)
    if question.issuer or not question.prices or last >= question.month:
        return ""
    current = [terms for terms in serving if terms.first <= last <= terms.last < question.month]
    reference.terms += [dataclasses.replace(terms, last=question.month, origin=origin) for terms in current]
    return last


def _utility(area: str) -> str:
    return next(name for name, code in AREAS.items() if code == area) + "電力株式会社"


def _show(quantity: str, ways: Sequence[Node], say: Messages) -> list[Node]:
    """Each different result once: terms may overlap, and a cap may or may not apply."""
    distinct = list({way.value: way for way in reversed(ways)}.values())[::-1]
    for way in distinct:
        echo()
        is_capped = (
            isinstance(way, Calc) and isinstance(first := way.args[0], Calc) and first.operation is formula.CAPPED
        )
        note = " " + say("calc_capped") if is_capped and len(distinct) > 1 else ""
        echo(f"{say.name(quantity)}: {shown(way.value)}{note}", "green")
        for step in filter(None, way.working().split("; ")):
            echo(f"  {step}")
        for basis in formula.bases_of(way):
            echo(f"  [{basis}]")
    return distinct
