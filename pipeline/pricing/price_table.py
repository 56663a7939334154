"""The utilities' prices as rows, for `nencho calc --csv` and `pipeline.calc`."""

from collections.abc import Iterator

from msgspec import Struct

from parsers.lexicon.facets import Contract
from pipeline.messages import Messages
from pipeline.pricing.utilities import UtilityMonth, Worked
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
    standard: str


def price_rows(month: UtilityMonth, item: str, contract: str, say: Messages) -> Iterator[PriceRow]:
    for each in [item] if item else month.items:
        prices = month.prices(each, contract)
        standard = _standard(prices)
        yield from (_row(month, price, price is standard, say) for price in prices)


def _standard(prices: list[Worked]) -> Worked | None:
    """The price of the ordinary plan: capped, and where two sets of terms overlap, on the newer."""
    ordinary = (price for price in reversed(prices) if price.contract != Contract.FREE)
    return max(ordinary, key=lambda price: price.since, default=None)


def _row(month: UtilityMonth, price: Worked, is_standard: bool, say: Messages) -> PriceRow:
    """A utility's discount of its own counts with the relief, so that the columns add up to `net`."""
    values = {name: part.value for name, part in price.parts.items()}
    if "own_discount" in values and "relief" in values:
        values["relief"] += values["own_discount"]
    fuel, island, market, relief = (plain(values.get(name)) for name in ("fuel", "island", "market", "relief"))
    missing = "; ".join(dict.fromkeys(lack.words(say) for lack in price.missing))
    evidence = "reviewed" if price.evidence == "confirmed" and month.rests_on_answer(price.item) else price.evidence
    which = month.area, month.month, price.item, price.contract, price.terms
    amounts = plain(price.average), fuel, island, market, relief, plain(price.net)
    return PriceRow(*which, *amounts, evidence, missing, str(is_standard).lower())
