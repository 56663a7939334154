"""The rows of the outputs. Fields are CSV columns, in order, and hold the text that is written."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from parsers.model import Status
from pipeline.messages import Messages

STATUSES: tuple[Status, ...] = ("discrepancy", "error", "warning", "unverified", "skipped", "ok")
"""The order of the report: problems first."""
PROBLEMS = STATUSES[:3]

Evidence = Literal["", "arithmetic", "fitted", "confirmed", "reviewed"]
EVIDENCE: tuple[Evidence, ...] = ("", "arithmetic", "fitted", "confirmed")
"""The weakest first."""


def worst(*statuses: Status) -> Status:
    return min(statuses, key=STATUSES.index)


def plain(value: Decimal | None) -> str:
    """A number with no exponent and no negative zero; empty for unknown."""
    if value is None:
        return ""
    return format(value if value else abs(value), "f")


def signed(value: Decimal | None) -> str:
    """As notices print it: ▲1,234.50."""
    return "" if value is None else format(value or abs(value), ",f").replace("-", "▲")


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


class Check(Struct, frozen=True, array_like=True, gc=False):
    status: Status
    file: str
    page: str
    notice: str
    area: str
    month: str
    quantity: str
    item: str
    contract: str
    check: str
    printed: str
    value: str
    expected: str
    difference: str
    unit: str
    cause: str
    working: str
    basis: str
    message: str
    follows_from: str
    evidence: Evidence
    id: str
    review: str
    issuer: str
    tax: str
    group: str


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
    series: str = ""
    id: str = ""
    working: str = ""
    superseded_by: str = ""
    wording: str = ""
    closed: str = ""


class WordingRow(Struct, array_like=True, gc=False):
    issuer: str
    text: str
    first_month: str
    last_month: str
    file: str
    page: str
    reading: str
    state: str
    id: str


class Lack(Struct, frozen=True, array_like=True, gc=False):
    """What a check needs and cannot find. `code` also names its message."""

    code: str
    month: str = ""
    area: str = ""
    item: str = ""
    quantity: str = ""
    days: str = ""
    files: str = ""
    """The spot prices that are missing, and the files that have them."""

    def words(self, say: Messages) -> str:
        names = {name: say.name(getattr(self, name)) for name in ("area", "item", "quantity")}
        return " ".join(say(self.code, month=self.month, days=self.days, files=self.files, **names).split())


PRICE_COLUMNS = UnitPrice.__struct_fields__[8:18]
DECIMAL_COLUMNS = frozenset(
    {
        "value",
        "expected",
        "difference",
        "net",
        "was",
        "now",
        "kwh",
        "billed",
        "average",
        "fuel",
        "unit_price",
        *PRICE_COLUMNS,
    }
)
BOOLEAN_COLUMNS = frozenset({"conflict", "standard"})
INTEGER_COLUMNS = frozenset({"page", "notice", "row"})


class ChangeRow(Struct, array_like=True, gc=False):
    date: str
    series: str
    issuer: str
    area: str
    month: str
    item: str
    contract: str
    was: str
    now: str
    reason: str


class AuditRow(Struct, array_like=True, gc=False):
    row: str
    site: str
    issuer: str
    area: str = ""
    month: str = ""
    item: str = ""
    kwh: str = ""
    billed: str = ""
    expected: str = ""
    difference: str = ""
    status: Status = "unverified"
    cause: str = ""
    working: str = ""
    sources: str = ""
    message: str = ""
    meter: str = ""
    unit_price: str = ""
