"""`nencho calc`: a month's price with its working, or a table of many."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from parsers.lexicon import places
from parsers.lexicon.facets import Area
from parsers.notation.dates import window_of
from parsers.quantities import FUEL_PRICE, ISLAND_PRICE, MARKET_PRICE, Fuel, Kind, Voltage
from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.pricing.price_table import PriceRow, price_rows
from pipeline.pricing.utilities import UtilityMonth, Worked
from pipeline.reference.model import Grade, National, Reference, Terms
from pipeline.results import tables
from pipeline.run.references import reference_for
from pipeline.verify import formula
from pipeline.verify.formula import Node, shown

_PARTS = {
    "fuel": FUEL_PRICE.name,
    "market": MARKET_PRICE.name,
    "island": ISLAND_PRICE.name,
    "relief": "relief",
    "own_discount": "own_discount",
}
"""In the order shown, with the name of each."""


class Market(NamedTuple):
    average: Decimal | None
    base: tuple[Decimal, ...]
    """One price, or the two edges of a band."""
    coefficient: Decimal | None

    @property
    def inputs(self) -> dict[Kind, Decimal]:
        edges = dict(zip((Kind.BASE, Kind.CAP), self.base, strict=False))
        given = {Kind.AVERAGE: self.average, **edges, Kind.BASE_UNIT: self.coefficient}
        return {kind: value for kind, value in given.items() if value is not None}


class Request(NamedTuple):
    months: list[str]
    areas: list[str]
    item: str
    contract: str
    issuer: str
    prices: dict[str, Decimal]
    market: Market


def calc(request: Request, terms: Sequence[Path], paths: Sequence[Path], table: Path | None, say: Messages) -> None:
    """With `table`, that file is written in place of the working."""
    reference, remarks = reference_for(request.months, paths, terms, say)
    for remark in remarks:
        echo(remark, "yellow", err=True)
    _give_prices(reference, request, say)
    wanted = list(_wanted(request, reference, say))
    if table:
        rows = [row for each in wanted for row in price_rows(each, request.item, request.contract, say)]
        _write_table(table, rows, say)
    elif len(wanted) == 1:
        _show_working(wanted[0], request, say)
    else:
        for each in wanted:
            _show_one_of_several(each, request, say)


def _wanted(request: Request, reference: Reference, say: Messages) -> Iterator[UtilityMonth]:
    """Each area's months. Where the issuer has no terms, they are the utility's, and the user is told."""
    own = [terms for terms in reference.issuers_own if terms.is_for(request.issuer, "")]
    for area in request.areas or _issuers_areas(request.issuer, own, say):
        here = [terms for terms in own if terms.area in ("", area)]
        lacking = [month for month in request.months if not any(terms.holds_in(month) for terms in here)]
        if request.issuer and lacking and area != places.home_of(request.issuer):
            details = {"issuer": request.issuer, "area": say.name(area), "months": ", ".join(lacking)}
            echo(say("calc_no_own_terms", **details), "yellow")
        for month in request.months:
            issuer = "" if month in lacking else request.issuer
            yield UtilityMonth(reference, say, area, month, issuer, request.market.inputs)


def _issuers_areas(issuer: str, own: list[Terms], say: Messages) -> list[str]:
    if areas := list(dict.fromkeys(terms.area for terms in own if terms.area)):
        return areas
    if home := places.home_of(issuer):
        return [home]
    echo(say("calc_default_area"), "yellow")
    return [Area.KYUSHU]


def _show_one_of_several(wanted: UtilityMonth, request: Request, say: Messages) -> None:
    """A month that cannot be worked out does not stop the others."""
    try:
        _show_working(wanted, request, say)
    except RunError as error:
        echo(f"{wanted.month} {say.name(wanted.area)}: {say(error.code, **error.details)}", "yellow")
    echo()


def _show_working(wanted: UtilityMonth, request: Request, say: Messages) -> None:
    item = request.item or Voltage.LOW
    prices = wanted.prices(item, request.contract)
    known = {name for price in prices for name in price.parts}
    if request.market.inputs and "market" not in known:
        raise RunError("calc_needs_market")
    if known.isdisjoint(("fuel", "market")):
        raise RunError("calc_missing", missing=prices[0].missing[0].words(say))
    _show_title(wanted, item, say)
    for part, name in _PARTS.items():
        ways = [price.parts[part] for price in prices if part in price.parts]
        _show(say.name(name), [way for way in ways if way.value or part != "relief"], say)
    totals = [price.total for price in prices if not price.missing]
    if any(len(total.args) > 1 for total in totals):
        _show(say.name("total_adjustment"), totals, say)
    _show_lacks(prices, say)
    for part, ways in wanted.left_out(item).items():
        _show(say("calc_left_out", part=say.name(_PARTS[part])), ways, say)


def _show_title(wanted: UtilityMonth, item: str, say: Messages) -> None:
    month = wanted.month
    echo(say("calc_title", month=month, item=say.name(item), area=say.name(wanted.area)), "cyan")
    start, end = window_of(month)
    echo(say("calc_window", first=start, last=end))
    if last := wanted.confirmed_until(item):
        echo(say("calc_carried", last=last, month=month), "yellow")


def _show_lacks(prices: list[Worked], say: Messages) -> None:
    if lacks := dict.fromkeys(lack.words(say) for price in prices for lack in price.missing):
        code = "calc_no_total" if all(price.missing for price in prices) else "calc_other_terms"
        echo()
        echo(say(code, missing="; ".join(lacks)), "yellow")


def _show(name: str, ways: Sequence[Node], say: Messages) -> None:
    """Each different result once: terms may overlap, and a cap may or may not apply."""
    distinct = list({way.value: way for way in reversed(ways)}.values())[::-1]
    for way in distinct:
        echo()
        note = " " + say("calc_capped") if formula.uses(way, formula.CAPPED) and len(distinct) > 1 else ""
        echo(f"{name}: {shown(way.value)}{note}", "green")
        for step in filter(None, way.working().split("; ")):
            echo(f"  {step}")
        for basis in formula.bases_of(way):
            echo(f"  [{basis}]")


def _write_table(path: Path, rows: Sequence[PriceRow], say: Messages) -> None:
    try:
        path.write_bytes(b"".join(tables.chunks(PriceRow, rows)))
    except OSError as error:
        raise RunError("cannot_write", path=path, reason=error.strerror) from error
    echo(say("calc_written", file=path, count=len(rows), known=sum(1 for row in rows if row.net)))


def _give_prices(reference: Reference, request: Request, say: Messages) -> None:
    month = request.months[0]
    known = reference.trade_prices.get(month)
    values = (known.values if known else {}) | request.prices
    if request.prices and (lacking := [fuel for fuel in Fuel if fuel not in values]):
        raise RunError("calc_needs_prices", month=month, options=" ".join(f"--{fuel}" for fuel in lacking))
    if request.prices:
        grade = known.grade if known and len(request.prices) < len(Fuel) else Grade.SURE
        reference.trade_prices[month] = National(values, say("calc_options"), grade)
