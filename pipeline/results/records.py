"""The rows of the outputs. Fields are CSV columns, in order, and hold the text that is written."""

from decimal import Decimal
from operator import attrgetter
from typing import Literal

from msgspec import Struct

from parsers.model import Spot, Status
from pipeline.messages import Messages

STATUSES: tuple[Status, ...] = ("discrepancy", "error", "warning", "unverified", "skipped", "ok")
"""The order of the report: problems first."""
PROBLEMS = STATUSES[:3]

Evidence = Literal["", "arithmetic", "fitted", "confirmed"]
EVIDENCE: tuple[Evidence, ...] = ("", "arithmetic", "fitted", "confirmed")
"""The weakest first."""


def worst(*statuses: Status) -> Status:
    return min(statuses, key=STATUSES.index)


def plain(value: Decimal | None) -> str:
    """A number with no exponent and no negative zero; empty for unknown."""
    if value is None:
        return ""
    return format(value if value else abs(value), "f")


def terms_label(base: Decimal, unit: Decimal | None = None) -> str:
    """A set of terms in `unit_prices.csv`, the same however the notice wrote them: 27400/0.130."""
    return plain(base) if unit is None else f"{plain(base)}/{unit:.3f}"


class FigureRow(Struct, array_like=True, gc=False):
    file: str
    page: str
    notice: str
    layout: str
    issuer: str
    area: str
    month: str
    quantity: str
    item: str
    contract: str
    value: str
    unit: str
    tax: str
    printed: str
    label: str
    method: str


class Check(Struct, array_like=True, gc=False):
    status: Status
    file: str
    page: str = ""
    notice: str = ""
    area: str = ""
    month: str = ""
    quantity: str = ""
    item: str = ""
    contract: str = ""
    check: str = ""
    printed: str = ""
    value: str = ""
    expected: str = ""
    difference: str = ""
    unit: str = ""
    cause: str = ""
    working: str = ""
    basis: str = ""
    message: str = ""
    follows_from: str = ""
    evidence: Evidence = ""
    id: str = ""
    review: str = ""


class Finding(Struct, array_like=True, gc=False):
    """A row of the report, with what it takes to look at the page again."""

    check: Check
    spot: Spot | None = None
    inputs: list[tuple[str, Spot]] = []
    """The other printed figures that the check drew on."""
    root: str = ""
    """The id of the finding that this one follows from."""


class UnitPrice(Struct, array_like=True, gc=False):
    issuer: str
    area: str
    month: str
    item: str
    contract: str
    terms: str
    tax: str
    unit: str
    fuel_before_relief: str = ""
    relief: str = ""
    fuel_after_relief: str = ""
    fuel_relief_unknown: str = ""
    island: str = ""
    market: str = ""
    total: str = ""
    total_before_relief: str = ""
    total_relief_unknown: str = ""
    surcharge: str = ""
    status: Status = "unverified"
    conflict: str = "false"
    sources: str = ""
    net: str = ""
    evidence: Evidence = ""
    review: str = ""


class Lack(Struct, frozen=True, array_like=True, gc=False):
    """What a check needs and cannot find. `code` also names its message."""

    code: str
    month: str = ""
    area: str = ""
    item: str = ""
    quantity: str = ""

    def words(self, say: Messages) -> str:
        names = {name: say.name(getattr(self, name)) for name in ("area", "item", "quantity")}
        return " ".join(say(self.code, month=self.month, **names).split())


class Price(Struct, array_like=True, gc=False):
    """A row of `unit_prices.csv`, and what decides whether it can be billed."""

    row: UnitPrice
    relief: str | None
    """The month's deduction. Empty if the row's price is known to hold it, whatever it is; None if it is unknown."""
    holds: list[str]
    """The ids of the findings that bear on it."""
    unchecked: list[str]
    """The ids of the checks of its parts that could not be made."""
    lack: Lack | None = None
    working: str = ""
    basis: str = ""
    is_held: bool = False
    """One of those findings is not accepted, or one of those checks is rejected."""


PRICE_COLUMNS = UnitPrice.__struct_fields__[8:18]
amounts = attrgetter(*PRICE_COLUMNS)
DECIMAL_COLUMNS = frozenset({"value", "expected", "difference", "net", *PRICE_COLUMNS})
INTEGER_COLUMNS = frozenset({"page", "notice"})


class Summary(Struct, array_like=True, gc=False):
    """What the folder-wide checks and the HTML page need of one notice."""

    file: str
    number: int
    page: int
    layout: str
    issuer: str
    area: str
    month: str
    results: int
    """How many of its figures can be recomputed."""
    verified: int
    status: Status
    prices: list[Price]


class Crop(Struct, array_like=True, gc=False):
    png: bytes
    mark: tuple[float, float, float, float]
    """The figure's left, top, width and height, in per cent of the picture."""
