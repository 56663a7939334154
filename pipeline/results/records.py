"""The rows of the outputs. Fields are CSV columns, in order, and hold the text that is written."""

from decimal import Decimal
from operator import attrgetter
from typing import Literal

from msgspec import Struct

from parsers.model import Spot, Status
from parsers.wording.places import issuer_key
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
    issuer: str = ""
    tax: str = ""
    group: str = ""


class Finding(Struct, array_like=True, gc=False):
    """A row of the report, with what it takes to look at the page again."""

    check: Check
    spot: Spot | None = None
    inputs: list[tuple[str, Spot]] = []
    """The other printed figures that the check drew on."""
    root: str = ""
    """The id of the finding that this one follows from."""
    former: str = ""
    """The id that an earlier release gave it, if that differs."""
    is_moot: bool = False
    """It needs no decision: its prices are replaced by a correction, or the reviewer has given them."""

    @property
    def is_open(self) -> bool:
        return self.check.review != "accepted" and not self.is_moot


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

    @property
    def is_untaxed(self) -> bool:
        return self.tax == "excluded"

    @property
    def has_total(self) -> bool:
        return bool(self.total or self.total_before_relief or self.total_relief_unknown)

    @property
    def has_fuel(self) -> bool:
        """It is more than an island or market part."""
        return bool(self.fuel_before_relief or self.fuel_after_relief or self.fuel_relief_unknown) or self.has_total

    @property
    def leading(self) -> tuple[str, str]:
        """The quantity and value of the first price that it has."""
        return next((quantity, value) for column, quantity in QUANTITIES.items() if (value := getattr(self, column)))


QUANTITIES = {
    "fuel_before_relief": "fuel_adjustment",
    "fuel_after_relief": "fuel_adjustment_after_relief",
    "fuel_relief_unknown": "fuel_adjustment",
    "total": "total_adjustment",
    "total_before_relief": "total_adjustment_before_relief",
    "total_relief_unknown": "total_adjustment",
    "island": "island_adjustment",
    "market": "market_adjustment",
    "relief": "relief",
    "surcharge": "renewable_surcharge",
}
"""By column."""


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


class Charge(Struct, frozen=True, array_like=True, gc=False):
    """Another charge or discount beside a price, which no printed total holds."""

    label: str
    value: str
    id: str
    """Of the finding that asks whether to add it."""


class Price(Struct, array_like=True, gc=False):
    """A row of `unit_prices.csv`, and what decides whether it can be billed."""

    row: UnitPrice
    publisher: str
    """Its issuer; or for an unsigned notice, its folder and title."""
    file: str
    page: str
    notice: str
    holds: list[str] = []
    """The ids of the findings that bear on it."""
    unchecked: list[str] = []
    """The ids of the checks of its parts that could not be made."""
    unchecked_group: str = ""
    lacks: list[Lack] = []
    """All that it takes to make those checks."""
    spot: Spot | None = None
    former: list[str] = []
    """The ids of the findings that it would have without the user's terms, or without the other notices."""
    working: str = ""
    basis: str = ""
    """Those of its checks."""
    relief: str | None = None
    """The month's deduction. Empty if the row's price is known to hold it, whatever it is; None if it is unknown."""
    relief_source: str = ""
    """Where that came from; or the code of the reason why it is unknown."""
    covered: tuple[str, ...] = ()
    """Which of `island` and `market` it prints, or its total was found to hold."""
    due: dict[str, str] = {}
    """For either part, the code of the reason why it must have it; an empty one if a note says that it has none."""
    lent: dict[str, str] = {}
    """The file of each part that it has from another."""
    missing: dict[str, str] = {}
    """The id of the finding on each part that it lacks."""
    charges: list[Charge] = []
    fits: tuple[str, ...] = ()
    """The terms that give it, and whether with their cap."""
    ended: tuple[str, ...] = ()
    """The bases of the area's terms that are no longer in force, as they begin in `fits`."""
    is_over_cap: bool = False
    names_terms: bool = False
    """Its notice prints its terms or says what they are, or they are new in the reference."""
    correction: str = ""
    """The words by which its notice corrects it."""
    replaces: tuple[Decimal, ...] = ()
    is_sound: bool = True
    offer: str = ""
    """What it is billed at once nothing holds it, before any charge is added."""
    is_held: bool = False
    """A finding on it is not accepted, or something of it is rejected."""
    is_outvoted: bool = False
    """Another version of it is billed."""

    @property
    def whose(self) -> str:
        return issuer_key(self.row.issuer)

    @property
    def is_due(self) -> bool:
        """It ought to have a `net`."""
        return self.row.has_fuel and not self.row.superseded_by and not self.is_outvoted

    @property
    def asked(self) -> list[str]:
        return self.holds + self.unchecked

    @property
    def billed_column(self) -> str:
        """The fullest of its printed prices."""
        row = self.row
        if row.total or row.total_relief_unknown:
            return "total" if row.total else "total_relief_unknown"
        if row.total_before_relief and (self.relief or not row.fuel_after_relief):
            return "total_before_relief"
        return next(c for c in ("fuel_after_relief", "fuel_before_relief", "fuel_relief_unknown") if getattr(row, c))

    @property
    def lacks_relief(self) -> bool:
        return self.relief is None or self.billed_column.endswith("unknown")

    @property
    def why_no_relief(self) -> str:
        return self.relief_source if self.relief is None else "relief_unplaced"

    def check(self, status: Status, code: str) -> Check:
        """A row of the report about it."""
        row = self.row
        where = self.file, self.page, self.notice, row.area, row.month
        return Check(status, *where, item=row.item, contract=row.contract, check=code, issuer=row.issuer, tax=row.tax)


PRICE_COLUMNS = UnitPrice.__struct_fields__[8:18]
amounts = attrgetter(*PRICE_COLUMNS)
DECIMAL_COLUMNS = frozenset({"value", "expected", "difference", "net", "was", "now", "kwh", "billed", *PRICE_COLUMNS})
INTEGER_COLUMNS = frozenset({"page", "notice", "row"})


class Change(Struct, array_like=True, gc=False):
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
    publisher: str


class Crop(Struct, array_like=True, gc=False):
    png: bytes
    mark: tuple[float, float, float, float]
    """The figure's left, top, width and height, in per cent of the picture."""


class Excerpt(Struct, array_like=True, gc=False):
    """Part of a table, or a few lines, from a file that has no pages to crop."""

    rows: list[list[str]]
    row: int
    column: int
    around: tuple[str, str, str]
    """The text there: before the figure, the figure, and after it."""
