"""`nencho calc`: the worked calculation for one month and item, by the same checks that verify a notice."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from parsers.model import Figure, Notice, Problem, Spot
from parsers.notation.dates import window_of
from parsers.quantities import FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE, Formula, Fuel, Kind, Quantity
from pipeline.commands.price_table import price_rows, write_table
from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.inputs.listing import list_files, read_inputs
from pipeline.messages import Messages
from pipeline.pricing.utilities import utility_of
from pipeline.reference.loader import load
from pipeline.reference.model import Grade, National, Official, Reference
from pipeline.reference.official.files import OfficialFiles, content_of
from pipeline.verify import formula, market, national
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


class Request(NamedTuple):
    month: str
    item: str
    area: str
    contract: str
    issuer: str
    prices: dict[str, Decimal]
    market: Market


def calc(
    requests: list[Request], terms: Sequence[Path], paths: Sequence[Path], table: Path | None, say: Messages
) -> None:
    """There is a request for each area and month. With `table`, that file is written in place of the working."""
    reference = load(terms)
    reference = reference.with_official(_official(paths, reference, {request.month for request in requests}, say))
    _give_prices(reference, requests[0], say)
    if table:
        rows = [
            row
            for each in requests
            for row in price_rows(reference, each.area, each.month, each.item, each.contract, each.issuer, say)
        ]
        write_table(table, rows, say)
    elif len(requests) == 1:
        _show_working(requests[0], reference, say)
    else:
        for request in requests:
            _show_one_of_several(request, reference, say)


def _show_one_of_several(request: Request, reference: Reference, say: Messages) -> None:
    """A month that cannot be worked out does not stop the others."""
    try:
        _show_working(request, reference, say)
    except RunError as error:
        echo(f"{request.month} {say.name(request.area)}: {say(error.code, **error.details)}", "yellow")
    echo()


def _show_working(request: Request, reference: Reference, say: Messages) -> None:
    month = request.month
    like = Figure(FUEL_PRICE, None, "", Spot(), month, request.item, request.contract, request.area)
    given = _market_figures(request.market, like)
    notice = Notice("", [], "", request.issuer or utility_of(request.area), request.area, month, 1, given)
    sources = Sources(notice, "", Context(reference, Folder(), say))
    for slot in sources.ledger.slots:
        slot.basis = say("calc_options")
    checks = Checks(sources)
    fuel, island, on_market = (
        checks.expect(replace(like, quantity=q)) for q in (FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE)
    )
    assert fuel and fuel.missing and island and on_market and on_market.missing
    if given and not on_market.ways:
        raise RunError("calc_needs_market")
    if not fuel.ways and not on_market.ways:
        raise RunError("calc_missing", missing=fuel.missing.words(say))
    _show_title(sources, like)
    named = (FUEL_PRICE, fuel), (MARKET_PRICE, on_market), (ISLAND_PRICE, island)
    fuels, markets, islands = (_show(quantity.name, each.ways, say) for quantity, each in named)
    if not fuels:
        echo(say("calc_missing", missing=fuel.missing.words(say)))
        return
    if fuel.firmness is Firmness.OPEN:
        echo(say("calc_other_terms", missing=fuel.missing.words(say)))
    _show_totals(request, sources, like, (fuels, markets, islands), on_market.missing.words(say))


def _show_title(sources: Sources, like: Figure) -> None:
    say, month = sources.say, like.month
    echo(say("calc_title", month=month, item=say.name(like.item), area=say.name(like.area)), "cyan")
    start, end = window_of(month)
    echo(say("calc_window", first=start, last=end))
    if last := max((t.last for t in sources.terms(Formula.FUEL, like) if t.last < month), default=""):
        echo(say("calc_carried", last=last, month=month), "yellow")


def _show_totals(
    request: Request, sources: Sources, like: Figure, parts: tuple[list[Node], list[Node], list[Node]], no_market: str
) -> None:
    """`parts` are the fuel, market and island prices. `no_market` names what the market price lacks, if it does."""
    say, reliefs = sources.say, national.national_relief(sources, like)
    deductions = _show("relief", [slot for slot in reliefs if slot.value], say)
    discounts = _show("own_discount", list(filter(None, [market.own_discount(sources, like)])), say)
    totals, lacks_market = _totals(request, sources, like, *parts, [deductions, discounts])
    if lacks_market:
        echo()
        echo(say("calc_no_market", missing=no_market), "yellow")
    if not reliefs:
        echo(say("calc_no_relief", month=like.month))
    elif any(len(choice) > 1 for choice in totals):
        _show("total_adjustment", [Calc(formula.SUM, *choice) for choice in totals], say)


def _totals(
    request: Request, sources: Sources, like: Figure, fuels: list[Node], markets: list[Node], islands: list[Node],
    deductions: list[list[Node]],
) -> tuple[list[tuple[Slot, ...]], bool]:  # fmt: skip
    """The terms of each total, and whether one is left out for want of its market part."""
    is_own = [any(each.is_issuers_own for each in sources.terms(part, like)) for part in (Formula.FUEL, Formula.ISLAND)]
    totals, lacks_market = list[tuple[Slot, ...]](), False
    for way in fuels:
        has_market = any(request.market) or market.is_due(sources, like, way.tag if isinstance(way, Calc) else "")
        lacks_market |= has_market and not markets
        added = markets if has_market or request.issuer else []
        # An issuer with terms of its own need not pass the utility's island adjustment on.
        for island in ([], islands) if is_own == [True, False] else (islands,):
            totals += _choices([[way], *deductions, island, added]) if markets or not has_market else ()
    return totals, lacks_market


def _choices(parts: list[list[Node]]) -> list[tuple[Slot, ...]]:
    return list(product(*([Slot(way.value, "") for way in part] for part in parts if part)))


def _official(paths: Sequence[Path], reference: Reference, months: set[str], say: Messages) -> Official:
    """Other files in a folder are passed over."""
    files = OfficialFiles(reference)
    for name, location, data in read_inputs(list_files(paths), ()):
        content = None if isinstance(data, Problem) else content_of(data)
        if not content and location.path in paths and not location.members:
            raise RunError("calc_not_official", path=location.path)
        for problem in [*content.problems, *files.add(name, content)] if content else ():
            if problem.status != "skipped":
                echo(f"{name}: {say(problem.code, **problem.details)}", "yellow", err=True)
    return files.for_months(tuple(months))


def _give_prices(reference: Reference, request: Request, say: Messages) -> None:
    month = request.month
    known = reference.trade_prices.get(month)
    values = (known.values if known else {}) | request.prices
    if request.prices and (lacking := [fuel for fuel in Fuel if fuel not in values]):
        raise RunError("calc_needs_prices", month=month, options=" ".join(f"--{fuel}" for fuel in lacking))
    if request.prices:
        grade = known.grade if known and len(request.prices) < len(Fuel) else Grade.SURE
        reference.trade_prices[month] = National(values, say("calc_options"), grade)


def _market_figures(options: Market, like: Figure) -> list[Figure]:
    """The market options, as a notice would print them."""
    given = [
        (Kind.AVERAGE, options.average),
        *zip((Kind.BASE, Kind.CAP), options.base, strict=False),
        (Kind.BASE_UNIT, options.coefficient),
    ]
    return [replace(like, quantity=Quantity(k, Formula.MARKET), value=value) for k, value in given if value is not None]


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
