"""The rows of the outputs. Fields are CSV columns, in order, and hold the text that is written."""

from decimal import Decimal

from msgspec import Struct

from parsers.model import Spot, Status

STATUSES: tuple[Status, ...] = ("discrepancy", "error", "warning", "unverified", "skipped", "ok")
"""The order of the report: problems first."""
PROBLEMS = STATUSES[:3]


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


class Finding(Struct, array_like=True, gc=False):
    """A row of the report, with what it takes to look at the page again."""

    check: Check
    spot: Spot | None = None
    inputs: list[tuple[str, Spot]] = []
    """The other printed figures that the check drew on."""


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


PRICE_COLUMNS = UnitPrice.__struct_fields__[8:-3]
DECIMAL_COLUMNS = frozenset({"value", "expected", "difference", *PRICE_COLUMNS})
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
    prices: list[UnitPrice]


class Crop(Struct, array_like=True, gc=False):
    png: bytes
    mark: tuple[float, float, float, float]
    """The figure's left, top, width and height, in per cent of the picture."""
