"""What a bill should charge, and the prices that a slip could have put in its place."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from pipeline.verify.formula import shown

_ZERO = Decimal(0)


class Rate(NamedTuple):
    """A price per kWh, above a minimum block if there is one."""

    per_kwh: Decimal
    block: Decimal = _ZERO
    block_kwh: Decimal = _ZERO

    def line(self, kwh: Decimal, share: Decimal | int = 1) -> Decimal:
        """`share` is the part of the month, by which the block and its kWh are shared out."""
        return self.block * share + self.per_kwh * max(kwh - self.block_kwh * share, _ZERO)

    def plus(self, other: "Rate", times: int) -> "Rate":
        return self._replace(per_kwh=self.per_kwh + times * other.per_kwh, block=self.block + times * other.block)

    def working(self, kwh: Decimal, line: Decimal) -> str:
        metered = f"{shown(self.per_kwh)} × {shown(max(kwh - self.block_kwh, _ZERO))} kWh"
        whole = f"{shown(self.block)} + ({metered})" if self.block_kwh else metered
        return f"{whole} = {shown(line)}"


class Due(NamedTuple):
    """One price that may be a bill's."""

    net: Rate
    parts: dict[str, Rate]
    """Those of `relief`, `island` and `market` that are known. `net` holds them."""
    item: str
    working: str

    def with_block(self, block: "Due", kwh: Decimal) -> "Due":
        def joined(metered: Rate, whole: Rate | None) -> Rate:
            return Rate(metered.per_kwh, whole.per_kwh if whole else metered.per_kwh * kwh, kwh)

        parts = {name: joined(rate, block.parts.get(name)) for name, rate in self.parts.items()}
        return self._replace(net=joined(self.net, block.net), parts=parts)


class Authority(Enum):
    """What the price rests on, and so what a bill that misses it is."""

    NOTICE = auto()
    PRINTED_TERMS = auto()
    """The issuer is the utility, and its terms and the trade prices were seen in print."""
    DERIVED_TERMS = auto()
    ANOTHERS_TERMS = auto()
    """The issuer is a retailer, which need not follow the utility."""


@dataclass
class Match:
    """The prices for the bills of one issuer, plan and month."""

    authority: Authority
    issuer: str
    area: str
    sources: str
    dues: list[Due]
    """Any of them is right. The first is the one to expect."""
    neighbours: dict[int, list[Due]] = field(default_factory=dict)
    """Those of the month before, at -1, and of the month after."""
    others: list[Due] = field(default_factory=list)
    """Those of other plans and voltages."""
    held: list[Due] = field(default_factory=list)
    """The issuer's other prices of the month, which await a reviewer."""
    unknown_block: Decimal = _ZERO
    """The kWh of a minimum block that the plan may have, and whose price is not known."""
    is_block_held: bool = False
    is_tax_guessed: bool = False
    is_wording_approved: bool = True

    @cached_property
    def months_alike(self) -> tuple[int, ...]:
        """The neighbouring months that have the same price."""
        nets = {due.net for due in self.dues}
        return tuple(by for by, dues in self.neighbours.items() if any(due.net in nets for due in dues))

    def slips(self) -> Iterator[tuple[str, Rate]]:
        """Each cause, with a price that it would give."""
        yield from (("sign", due.net.plus(due.net, -2)) for due in self.dues)
        for cause, times in (("relief_omitted", -1), ("relief_twice", 1)):
            yield from ((cause, due.net.plus(due.parts["relief"], times)) for due in self.dues if "relief" in due.parts)
        yield from (("stale_month", due.net) for dues in self.neighbours.values() for due in dues)
        yield from (("wrong_terms", due.net) for due in self.others)


class NoMatch(NamedTuple):
    reason: str
    """The code of the message."""
    message: str
    area: str = ""
    item: str = ""
    sources: str = ""
