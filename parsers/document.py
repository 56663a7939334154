"""The one shape that every reader produces: lines and tables, in reading order."""

from dataclasses import dataclass, field
from typing import NamedTuple

from parsers.lazy import lazy
from parsers.lexicon.text import KNOWN, Text, analyse, analysed
from parsers.lexicon.tokens import Lexicon
from parsers.model import Problem, Reason, Spot, Stray
from parsers.notation.characters import fold, tidy
from parsers.precompiled import compiled

UNREAD_PICTURE = "unread_picture"
_MAY_COVER_A_NOTICE = compiled(
    r"燃[料調]|調整(?:単価|額|費)|離島|電気料金|訂正|別[紙添]|添付|送[付信り]|同封|今月|\d月分|[裏次](?:面|頁|ページ)"
)
_FEWEST_LETTERS = 20


@dataclass
class Piece:
    text: str
    spot: Spot
    red: str = field(default="", kw_only=True)
    """The part of the text that is set in red."""
    lexicon: Lexicon = field(default=KNOWN, kw_only=True, repr=False)

    @lazy
    def said(self) -> Text:
        """Kept, so `text` must not change."""
        return analysed(self.text, self.lexicon)

    def read_with(self, lexicon: Lexicon) -> None:
        self.lexicon, self.said = lexicon, analysed(self.text, lexicon)


@dataclass
class Line(Piece):
    """Running text. A tab stands for a wide gap."""

    size: float = 0.0
    """Font size, or heading rank in text and HTML. Only compared within one document."""


@dataclass
class Cell(Piece):
    """A table cell. A merged cell covers several rows or columns."""

    rows: range
    columns: range
    adrift: bool = False
    """The source lost this cell's place, so no column header applies to it."""


@dataclass(slots=True)
class Table:
    cells: list[Cell]

    @property
    def height(self) -> int:
        return max(cell.rows.stop for cell in self.cells)


Block = Line | Table


class Picture(NamedTuple):
    spot: Spot
    jpeg: bytes
    """Empty if the file only points to it."""
    text: str
    """What OCR finds in it, or else what the file calls it."""
    digest: str = ""
    """Of its pixels, where its text cannot be read."""


@dataclass(slots=True)
class Document:
    blocks: list[Block]
    problems: list[Problem] = field(default_factory=list)
    turns: dict[int, float] = field(default_factory=dict)
    window_title: str = ""
    """A page's `<title>`, as a browser's print header also shows it."""
    margins: list[str] = field(default_factory=list)
    """Links, menus, logos and footers. They label no figure, but may name the issuer."""
    asides: list[Line] = field(default_factory=list)
    """All that is shown outside `blocks`, but for menus. No figure is read from it, and it is a part of the wording."""
    pictures: list[Picture] = field(default_factory=list)
    strays: list[Stray] = field(default_factory=list)
    """The amounts that the file stores and does not show as figures."""
    has_unread_pages: bool = False
    """It is a scan that a glance showed to be no notice."""
    has_attachments: bool = False
    """It is a mail, and may only announce them."""
    sender: str = ""
    """The name in a mail's From line."""

    def set_aside(self, text: str, spot: Spot) -> None:
        self.asides += [Line(line, spot) for line in text.splitlines() if line.strip()]

    def comment(self, text: str, spot: Spot) -> None:
        """A comment with an amount in it may be a correction. Any other is wording."""
        if any(map(str.isdecimal, text)) and analyse(text).has_money:
            quoted = f"{spot.cell} {tidy(text)[:200]}".strip()
            self.problems.append(Problem("warning", "comment", {"text": quoted}, spot.page))
        else:
            self.set_aside(text, spot)

    def doubt_styling(self, text: str) -> None:
        """Once for a page."""
        if not any(problem.code == "styling" for problem in self.problems):
            self.problems.append(Problem("warning", "styling", {"text": tidy(text)[:80]}))

    def doubt_picture(self, page: int) -> None:
        """Once for a page."""
        if (problem := Problem("warning", UNREAD_PICTURE, {}, page)) not in self.problems:
            self.problems.append(problem)

    def leave_out(self, text: str, spot: Spot, reason: Reason) -> None:
        amounts = analyse(text).amounts if any(map(str.isdecimal, text)) else ()
        self.strays += [Stray(amount.printed, spot, reason) for amount in amounts if amount.looks_like_money]

    def strike_out(self, text: str, spot: Spot, beside: str) -> None:
        """A struck-out amount is in doubt unless another stands beside it. Struck-out words are still seen."""
        if text.strip() and not analyse(text).has_money:
            self.set_aside(f"[取消線] {tidy(text)}", spot)
        self.leave_out(text, spot, Reason.REPLACED if analyse(beside).has_money else Reason.STRUCK)


def parts(blocks: list[Block]) -> list[Piece]:
    """Every line and cell."""
    return [part for block in blocks for part in (block.cells if isinstance(block, Table) else [block])]


def is_plainly_other(blocks: list[Block]) -> bool:
    """It has text, which neither speaks of the subject nor points to a page that might."""
    text = "".join(fold(part.text) for part in parts(blocks))
    return len(text) >= _FEWEST_LETTERS and not _MAY_COVER_A_NOTICE.search(text)


def lines_in(blocks: list[Block]) -> list[Line]:
    return [block for block in blocks if isinstance(block, Line)]
