"""The series that had a price last month, and have no notice yet for this one."""

from collections.abc import Iterator

from parsers.notation.dates import shift
from pipeline.messages import Messages
from pipeline.results.identifiers import code_of
from pipeline.results.records import Check, Price


def awaited(prices: list[Price], month: str) -> list[Price]:
    """The last price of each."""
    before, due = shift(month, -1), [price for price in prices if price.is_due]
    present = {price.row.series for price in due if price.row.month == month}
    return list({p.row.series: p for p in due if p.row.month == before and p.row.series not in present}.values())


def awaited_notices(prices: list[Price], month: str, say: Messages) -> Iterator[Check]:
    for price in awaited(prices, month) if month else ():
        check, row = price.check("warning", "no_notice"), price.row
        name = " ".join(filter(None, (row.issuer or price.file, *map(say.name, (row.area, row.item, row.contract)))))
        check.month, check.message = month, say("no_notice", name=name, month=month, before=row.month)
        check.id, check.group = code_of(row.series, month, check.check), code_of(price.publisher, check.check)
        yield check
