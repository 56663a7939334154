"""What reading a file yields. These records are what the cache stores."""

from decimal import Decimal
from enum import StrEnum, auto
from typing import Literal

from msgspec import Struct

from parsers.lexicon.facets import Stage
from parsers.lexicon.topics import Says, Topic
from parsers.quantities import Quantity

Box = tuple[float, float, float, float]
"""Left, top, right, bottom in points, on the page as turned upright (see `Reading.turns`)."""

Status = Literal["discrepancy", "error", "warning", "unverified", "skipped", "ok"]


class Spot(Struct, frozen=True, array_like=True, gc=False):
    """Where something is printed. `box` is its cell or line, and None in text and HTML."""

    page: int = 1
    box: Box | None = None
    method: Literal["text", "ocr"] = "text"
    cell: str = ""
    """In a workbook, as Sheet!B2. Each sheet counts as a page."""
    piece: int = -1
    """Where there is no box, the number of its line or cell in the document."""


class Step(Struct, frozen=True, array_like=True, gc=False):
    """One claim in the trace of a figure, an unread amount or an issuer."""

    facet: str
    value: str
    rule: str
    words: str
    outcome: str
    """`won`, `lost` or `clashed`."""


class Note(Struct, array_like=True, gc=False):
    """A sentence on a topic that can decide a bill. The figures that it speaks of point to it."""

    text: str
    spot: Spot
    topic: Topic
    says: Says
    rule: str
    replaces: tuple[Decimal, ...] = ()
    """For a correction, the values that it shows as wrong."""


class Date(Struct, frozen=True, array_like=True, gc=False):
    """A date in a sentence, as printed."""

    unit: Literal["day", "month", "year"]
    year: int
    """0 if none is printed."""
    month: int
    """For a year, its first."""
    day: int = 0
    names: Literal["", "itself", "run", "onward"] = ""
    """Which billing months it speaks of. A run begins at the date before it."""


class Sentence(Struct, array_like=True, gc=False):
    """A piece of wording: a sentence, a line, a picture, or the cells of a row that were not wholly read."""

    text: str
    key: str
    """What is compared. It depends on nothing outside the notice. Dates and `changes` are only marked in it."""
    spot: Spot
    dates: tuple[Date, ...] = ()
    changes: tuple[str, ...] = ()
    """The amounts that it gives as the change since another month, in yen, each with a sign if it prints one."""
    offsets: tuple[int, ...] = ()
    """The months that it names from the notice's own, as 先月 does."""
    is_on_row: bool = False
    """It is a remark in a list of months, and its dates tell on which row."""
    has_price: bool = False
    """It has an amount per kWh, or in sen, that was not read."""
    notes: tuple[int, ...] = ()
    former_key: str = ""
    """The key from which release 0.1 made its id."""
    picture: bytes = b""
    """As a JPEG file."""


class Letter(Struct, array_like=True, gc=False):
    """A document that is no notice, and speaks of the adjustment over an issuer's name."""

    issuer: str
    is_standing: bool
    """It is supply terms or a report, and no news."""
    sender: str = ""
    """If nobody signs it: the name that it was mailed under, and the words in which its writer says who they are."""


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
    stage: Stage | None = None
    """What the notice says of relief in this price, if anything."""
    beside_unread: bool = False
    """An amount in its own cell or row could not be read, and may be a part of it."""
    is_taught: bool = False
    """One of its labels has its meaning from the user."""
    is_red: bool = False
    """Set in red with no sign, which may be meant as a minus."""
    times: int = 1
    """How often the notice prints it with this value."""
    is_contested: bool = False
    """Its labels and a note differ on whether it holds relief or tax."""
    notes: tuple[int, ...] = ()
    """Those of its notice's notes that speak of it, by number."""
    trace: tuple[Step, ...] = ()

    @property
    def key(self) -> tuple[Quantity, str, str, str, str, str]:
        """Figures of one notice with the same key state the same thing."""
        return self.quantity, self.month, self.item, self.contract, self.area, self.tax


class Reason(StrEnum):
    """Why an amount was left unread. Each also names its message."""

    UNKNOWN_LABEL = auto()
    NO_LABEL = auto()
    SEVERAL_LABELS = auto()
    NO_MONTH = auto()
    NO_ITEM = auto()
    BRACKET = auto()
    UNCLEAR = auto()
    ADRIFT = auto()
    TWO_VALUES = auto()
    REVERSED = auto()
    UNSIGNED = auto()
    MISSHAPEN = auto()
    STRUCK = auto()
    CLASH = auto()
    NOT_FILLED_IN = auto()
    SHEET_ERROR = auto()
    # The rest are accounted for: they are known to be none of the notice's figures.
    OTHER_CHARGE = auto()
    FOR_COMPARISON = auto()
    BILL = auto()
    OTHER_MONTHS = auto()
    MOVEMENT = auto()
    CONDITION = auto()
    UNRELATED = auto()
    IGNORED = auto()
    HIDDEN = auto()
    REPLACED = auto()
    SCRAP = auto()

    @property
    def is_doubt(self) -> bool:
        return self in _DOUBTS


_DOUBTS = frozenset(list(Reason)[: list(Reason).index(Reason.OTHER_CHARGE)])


class Stray(Struct, array_like=True, gc=False):
    """An amount that was left unread."""

    printed: str
    spot: Spot
    reason: Reason
    tabular: bool = False
    label: str = ""
    """The wording that was not understood, if one is the cause."""
    trace: tuple[Step, ...] = ()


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
    notes: list[Note] = []
    is_area_taught: bool = False
    signature: str = ""
    """The issuer that it prints. The user may have named another."""
    wording: list[Sentence] = []
    trace: tuple[Step, ...] = ()


class Reading(Struct, array_like=True):
    """Everything read from one file."""

    notices: list[Notice] = []
    problems: list[Problem] = []
    turns: dict[int, float] = {}
    """For each PDF page, the degrees by which it was turned to stand upright."""
    strays: list[Stray] = []
    """The amounts left unread outside any notice."""
    taught: list[str] = []
    """The user's labels and notes that occur in it."""
    wording: list[Sentence] = []
    """All that it says, if it is no notice or has attachments."""
    has_attachments: bool = False
    letter: Letter | None = None


class UnreadableError(Exception):
    """An expected failure to read a file or a page; it becomes an `error` row."""

    def __init__(self, code: str, **details: object) -> None:
        super().__init__(code)
        self.problem = Problem("error", code, {name: str(value) for name, value in details.items()})
