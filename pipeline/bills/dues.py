"""What a bill should charge, and the prices that a slip could have put in its place."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from pipeline.verify.formula import SEN, rounded, shown

_ZERO = Decimal(0)
_TWICE_ROUNDED = Decimal(2)
"""An amount may be cut to the yen before the tax is taken off, and again after."""


class Rate(NamedTuple):
    """A price per kWh, above a minimum block if there is one."""

    per_kwh: Decimal
    block: Decimal = _ZERO
    block_kwh: Decimal = _ZERO
    leeway: Decimal = _ZERO
    """The yen that a bill may be off by, where it cannot be known to the sen."""

    @property
    def is_divided(self) -> bool:
        return self.leeway == _TWICE_ROUNDED

    def line(self, kwh: Decimal, share: Decimal | int = 1) -> Decimal:
        """`share` is the part of the month, by which the block and its kWh are shared out."""
        return self.block * share + self.per_kwh * max(kwh - self.block_kwh * share, _ZERO)

    def plus(self, other: "Rate", times: int) -> "Rate":
        return self._replace(per_kwh=self.per_kwh + times * other.per_kwh, block=self.block + times * other.block)

    def divided(self, by: Decimal) -> "Rate":
        return Rate(
            round(self.per_kwh / by, 8).normalize(), rounded(self.block / by, SEN), self.block_kwh, _TWICE_ROUNDED
        )

    def working(self, kwh: Decimal, line: Decimal) -> str:
        metered = f"{shown(self.per_kwh)} × {shown(max(kwh - self.block_kwh, _ZERO))} kWh"
        whole = f"{shown(self.block)} + ({metered})" if self.block_kwh else metered
        return f"{whole} = {shown(line if line == round(line, 4) else rounded(line, SEN))}"


class Due(NamedTuple):
    """One price that may be a bill's."""

    net: Rate
    parts: dict[str, Rate]
    """Those of `relief`, `island` and `market` that are known. `net` holds them."""
    working: str
    spread: Decimal = _ZERO
    """How far the true price per kWh may lie from it, by what is known of its inputs."""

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


class Basis(NamedTuple):
    """Which of the prices on offer a contract has, from month to month. What is empty fits any."""

    issuer: str = ""
    area: str = ""
    item: str = ""
    plan: str = ""
    tax: str = ""


@dataclass(eq=False)
class Match:
    """The price on one basis in one month."""

    basis: Basis
    authority: Authority
    issuer: str
    sources: str
    dues: list[Due]
    """The lawful ways to bill it, such as with the minimum block and without. The first is the one to expect."""
    no_notice: str = ""
    """Why no notice gave it."""
    others: list[Due] = field(default_factory=list)
    """Those of other plans and voltages."""
    held: list[Due] = field(default_factory=list)
    """The issuer's other prices of the month, which await a reviewer."""
    unknown_block: Decimal = _ZERO
    """The kWh of a minimum block that the plan may have, and whose price is not known."""
    is_block_held: bool = False
    is_divided: bool = False
    """No price without tax is known, so it is the one with tax, less the tax."""
    is_wording_approved: bool = True

    def slips(self, neighbours: list[Due]) -> Iterator[tuple[str, Rate]]:
        """Each cause, with a price that it would give. `neighbours` are of the months before and after."""
        yield from (("sign", due.net.plus(due.net, -2)) for due in self.dues)
        for cause, times in (("relief_omitted", -1), ("relief_twice", 1)):
            yield from ((cause, due.net.plus(due.parts["relief"], times)) for due in self.dues if "relief" in due.parts)
        yield from (("stale_month", due.net) for due in neighbours)
        yield from (("wrong_terms", due.net) for due in self.others)


class NoMatch(NamedTuple):
    reason: str
    """The code of the message."""
    message: str
    basis: Basis = Basis()
    sources: str = ""


Offer = Match | NoMatch


class Offers:
    """All that may be the price of one supply in one month."""

    def __init__(self, every: list[Offer]) -> None:
        self.every = every
        self.matches = [offer for offer in every if isinstance(offer, Match)]
        self.bases = tuple(offer.basis for offer in every if offer.basis.tax)
        self.is_choice = len({basis._replace(tax="") for basis in self.bases}) > 1
        """They differ in more than their tax basis."""
        self._on: dict[tuple[Basis, ...], list[Offer]] = {}

    def on(self, bases: tuple[Basis, ...]) -> list[Offer]:
        if bases not in self._on:
            found = [offer for basis in bases or (Basis(),) for offer in self._on_one(basis)]
            self._on[bases] = [offer for offer in self.every if offer in found]
        return self._on[bases]

    def _on_one(self, basis: Basis) -> list[Offer]:
        left = self.every
        for index, wanted in enumerate(basis):
            same = [offer for offer in left if offer.basis[index] == wanted]
            left = same or [offer for offer in left if not (wanted and offer.basis[index])]
        return left
