"""`nencho calc`: the worked calculation for one month and item, by the same checks that verify a notice."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from parsers.model import Figure, Notice, Spot
from parsers.notation.dates import window_of
from parsers.quantities import FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE, Formula, Fuel, Kind, Quantity
from parsers.wording.places import AREAS
from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.loader import load
from pipeline.reference.model import Grade, National, Reference
from pipeline.verify import formula, national
from pipeline.verify.checks import Checks
from pipeline.verify.folder.knowledge import Folder
from pipeline.verify.formula import Calc, Node, Slot, shown
from pipeline.verify.relation import Firmness
from pipeline.verify.sources import Context, Sources


class Market(NamedTuple):
    average: Decimal | None
    base: tuple[Decimal, ...]
    """One price, or the two edges of a band."""
    coefficient: Decimal | None


class Question(NamedTuple):
    month: str
    item: str
    area: str
    contract: str
    issuer: str
    prices: dict[str, Decimal]
    market: Market


def calc(question: Question, terms: Sequence[Path], say: Messages) -> None:
    month, reference = question.month, load(terms)
    _give_prices(reference, question, say)
    like = Figure(FUEL_PRICE, None, "", Spot(), month, question.item, question.contract, question.area)
    given = _market_figures(question.market, like)
    notice = Notice("", [], "", question.issuer or _utility(question.area), question.area, month, 1, given)
    sources = Sources(notice, "", Context(reference, Folder(), say))
    for slot in sources.ledger.slots:
        slot.basis = say("calc_options")
    checks = Checks(sources)
    fuel, island, market = (checks.expect(replace(like, quantity=q)) for q in (FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE))
    assert fuel and fuel.missing and island and market
    if given and not market.ways:
        raise RunError("calc_needs_market")
    if not fuel.ways and not market.ways:
        raise RunError("calc_missing", missing=fuel.missing.words(say))
    echo(say("calc_title", month=month, item=say.name(question.item), area=say.name(question.area)), "cyan")
    start, end = window_of(month)
    echo(say("calc_window", first=start, last=end))
    if last := max((t.last for t in sources.terms(Formula.FUEL, like) if t.last < month), default=""):
        echo(say("calc_carried", last=last, month=month), "yellow")
    parts = [
        _show(q.name, each.ways, say)
        for q, each in ((FUEL_PRICE, fuel), (ISLAND_PRICE, island), (MARKET_PRICE, market))
    ]
    if not fuel.ways:
        echo(say("calc_missing", missing=fuel.missing.words(say)))
        return
    if fuel.firmness is Firmness.OPEN:
        echo(say("calc_other_terms", missing=fuel.missing.words(say)))
    reliefs = national.national_relief(sources, like)
    parts.insert(1, _show("relief", [slot for slot in reliefs if slot.value], say))
    if not reliefs:
        echo(say("calc_no_relief", month=month))
    elif any(parts[1:]):
        choices = _choices(parts)
        if any(terms.is_issuers_own for terms in sources.terms(Formula.FUEL, like)) and not any(
            terms.is_issuers_own for terms in sources.terms(Formula.ISLAND, like)
        ):  # an issuer with terms of its own need not pass the utility's island adjustment on
            choices = _choices([part for part in parts if part is not parts[2]]) + choices
        _show("total_adjustment", [Calc(formula.SUM, *choice) for choice in choices], say)


def _choices(parts: list[list[Node]]) -> list[tuple[Slot, ...]]:
    return list(product(*([Slot(way.value, "") for way in part] for part in parts if part)))


def _give_prices(reference: Reference, question: Question, say: Messages) -> None:
    month = question.month
    known = reference.trade_prices.get(month)
    values = (known.values if known else {}) | question.prices
    if question.prices and (lacking := [fuel for fuel in Fuel if fuel not in values]):
        raise RunError("calc_needs_prices", month=month, options=" ".join(f"--{fuel}" for fuel in lacking))
    if question.prices:
        grade = known.grade if known and len(question.prices) < len(Fuel) else Grade.SURE
        reference.trade_prices[month] = National(values, say("calc_options"), grade)


def _market_figures(market: Market, like: Figure) -> list[Figure]:
    """The market options, as a notice would print them."""
    given = [
        (Kind.AVERAGE, market.average),
        *zip((Kind.BASE, Kind.CAP), market.base, strict=False),
        (Kind.BASE_UNIT, market.coefficient),
    ]
    return [replace(like, quantity=Quantity(k, Formula.MARKET), value=value) for k, value in given if value is not None]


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
