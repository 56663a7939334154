"""The account of a price. It is drawn up here alone, and gives `net`, `working` and the reason for a hold.

net = fuel + island + market + relief + what the issuer's printed total adds
"""

from collections.abc import Container, Iterator
from decimal import Decimal
from typing import NamedTuple

from pipeline.messages import Messages
from pipeline.results.records import Price, plain


class Line(NamedTuple):
    name: str
    value: str
    """Empty for a part that is missing."""
    source: str


class Account(NamedTuple):
    lines: list[Line]

    @property
    def total(self) -> str:
        """Of the lines that it has. With none missing, that is `net`."""
        return plain(sum([Decimal(line.value) for line in self.lines if line.value], Decimal("0.00")))

    def working(self) -> str:
        return " + ".join([f"{name} {value or '?'} ({source})" for name, value, source in self.lines])


def draw_up(price: Price, say: Messages, added: Container[str] = (), accepted: Container[str] = ()) -> Account:
    """`added` and `accepted` hold the ids of the charges to add, and of the findings to bill without."""
    lines = [*_printed(price, say)]
    for part, finding in price.missing.items():
        lines.append(Line(say(f"part_{part}"), "", say("line_left_out" if finding in accepted else "line_missing")))
    lines += [Line(charge.label, charge.value, say("line_added")) for charge in price.charges if charge.id in added]
    return Account(lines)


def _printed(price: Price, say: Messages) -> Iterator[Line]:
    """The fullest price that the notice prints, and what that leaves out."""
    row = price.row

    def line(column: str) -> Line:
        return Line(say(f"part_{column}"), getattr(row, column), price.lent.get(column) or say("basis_notice"))

    column = price.billed_column
    yield line(column)
    if not column.startswith("total"):
        yield from (line(part) for part in ("island", "market") if getattr(row, part))
    if column.endswith("before_relief") and price.relief:
        yield Line(say("part_relief"), price.relief, say("basis_notice") if row.relief else price.relief_source)
