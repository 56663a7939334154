"""`nencho calc --csv`: the utilities' prices for a range of months and areas, in one file."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from msgspec import Struct

from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.pricing.utilities import UtilityMonth, Worked
from pipeline.results import tables
from pipeline.results.records import plain


class PriceRow(Struct, array_like=True, gc=False):
    area: str
    month: str
    item: str
    contract: str
    terms: str
    average: str
    fuel: str
    island: str
    market: str
    relief: str
    net: str
    evidence: str
    missing: str


def price_rows(month: UtilityMonth, item: str, contract: str, say: Messages) -> Iterator[PriceRow]:
    for each in [item] if item else month.items:
        for price in month.prices(each, contract):
            yield _row(month.area, month.month, price, say)


def _row(area: str, month: str, price: Worked, say: Messages) -> PriceRow:
    """A utility's discount of its own counts with the relief, so that the columns add up to `net`."""
    values = {name: part.value for name, part in price.parts.items()}
    if "own_discount" in values and "relief" in values:
        values["relief"] += values["own_discount"]
    fuel, island, market, relief = (plain(values.get(name)) for name in ("fuel", "island", "market", "relief"))
    missing = "; ".join(dict.fromkeys(lack.words(say) for lack in price.missing))
    which = area, month, price.item, price.contract, price.terms
    return PriceRow(
        *which, plain(price.average), fuel, island, market, relief, plain(price.net), price.evidence, missing
    )


def write_table(path: Path, rows: Sequence[PriceRow], say: Messages) -> None:
    try:
        path.write_bytes(b"".join(tables.chunks(PriceRow, rows)))
    except OSError as error:
        raise RunError("cannot_write", path=path, reason=error.strerror) from error
    echo(say("calc_written", file=path, count=len(rows), known=sum(1 for row in rows if row.net)))
