"""What reading a file yields. These records are what the cache stores."""

from decimal import Decimal
from typing import Literal

from msgspec import Struct

from parsers.quantities import Quantity

Box = tuple[float, float, float, float]
"""Left, top, right, bottom in points, on the page as turned upright (see `Reading.turns`)."""

Status = Literal["discrepancy", "error", "warning", "unverified", "skipped", "ok"]

FUELS = ("crude", "lng", "coal")
VOLTAGES = ("low", "high", "extra_high")
TRADE_PRICES = tuple(f"{fuel}_price" for fuel in FUELS)
UNIT_PRICES = (
    "fuel_adjustment",
    "relief",
    "fuel_adjustment_after_relief",
    "island_adjustment",
    "market_adjustment",
    "total_adjustment_before_relief",
    "total_adjustment",
)


class Spot(Struct, frozen=True, array_like=True, gc=False):
    """Where something is printed. `box` is its cell or line, and None in text and HTML."""

    page: int = 1
    box: Box | None = None
    method: Literal["text", "ocr"] = "text"


class Figure(Struct, array_like=True, gc=False):
    """One number as printed, with the meaning that its labels give it."""

    quantity: Quantity
    value: Decimal | None
    """In yen. None when the number is malformed."""
    printed: str
    spot: Spot
    month: str = ""
    item: str = ""
    contract: str = ""
    area: str = ""
    unit: str = ""
    tax: str = ""
    labels: tuple[str, ...] = ()
    """The texts that gave it its meaning, nearest first."""
    prose: bool = False
    """Stated only in a sentence or a formula, and in no table."""
    in_sentence: bool = False
    """Prose that is not a formula."""
    before_relief: bool = False
    """The notice says in so many words that relief is not in this price."""
    times: int = 1
    """How often the notice prints it with this value."""

    @property
    def key(self) -> tuple[Quantity, str, str, str, str, str]:
        """Figures of one notice with the same key state the same thing."""
        return self.quantity, self.month, self.item, self.contract, self.area, self.tax


class Stray(Struct, array_like=True, gc=False):
    """An amount that no label explains."""

    printed: str
    spot: Spot
    tabular: bool = False


class Window(Struct, frozen=True, array_like=True, gc=False):
    """The notice's claim that a trade-price window feeds a billing month."""

    month: str
    first: str
    last: str
    printed: str
    spot: Spot


class Problem(Struct, array_like=True):
    """Something to report that is no check of a figure. `code` also names its message."""

    status: Status
    code: str
    details: dict[str, str] = {}
    page: int = 0


class Notice(Struct, array_like=True):
    layout: str
    evidence: list[str]
    """The wordings by which the layout was recognised."""
    title: str
    issuer: str
    area: str
    month: str
    page: int
    figures: list[Figure]
    windows: list[Window] = []
    strays: list[Stray] = []
    problems: list[Problem] = []


class Reading(Struct, array_like=True):
    """Everything read from one file."""

    notices: list[Notice] = []
    problems: list[Problem] = []
    turns: dict[int, float] = {}
    """For each PDF page, the degrees by which it was turned to stand upright."""


class UnreadableError(Exception):
    """An expected failure to read a file or a page; it becomes an `error` row."""

    def __init__(self, code: str, **details: object) -> None:
        super().__init__(code)
        self.problem = Problem("error", code, {name: str(value) for name, value in details.items()})
