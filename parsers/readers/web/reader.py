"""Saved web pages, parsed as a browser does. Nothing is fetched and no script runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser, LexborNode

from parsers import limits
from parsers.document import Block, Cell, Document, Line, Table, lines_in
from parsers.lexicon import left_out
from parsers.lexicon.text import analyse
from parsers.model import Reason, Spot, UnreadableError
from parsers.precompiled import compiled
from parsers.readers.web.images import add_frame, add_image
from parsers.readers.web.styles import PICTURE, Look, Styles

_NEVER_SHOWN = {"script", "style", "template", "noscript", "select", "rt", "rp", "head", "-comment"}
_MARGINS = {"nav", "aside", "button"}
_INLINE = {
    "a", "abbr", "b", "bdi", "big", "cite", "code", "data", "del", "em", "font", "i", "img", "input", "ins", "label",
    "mark", "nobr", "q", "rb", "ruby", "s", "small", "span", "strike", "strong", "sub", "sup", "svg", "time", "tt", "u",
    "wbr",
}  # fmt: skip
_HEADINGS = {f"h{level}": 7.0 - level for level in range(1, 7)}
_SIGN = compiled(r"[▲△▼−－‐–+＋-]|マイナス|プラス")
_SIGNS_IN_ENGLISH = {"minus": "マイナス", "plus": "プラス"}
_FOOTNOTE = compiled(r"[\s(（]*[※*＊注]?\s*(\d{0,2})[)）\s]*")
_BEFORE_NUMBER = compiled(rf"{PICTURE}(?=\s*\d++(?!\s*[年月日]))")
_LONE_SIGN = compiled(r"(?P<sure>[▲△]|マイナス)|[−－-]")
_SPOT = Spot()
_WIDEST_SPAN = 200


class _Context(NamedTuple):
    look: Look = Look()
    size: float = 0.0
    is_link: bool = False
    is_footer: bool = False
    is_in_menu: bool = False
    """Its links are the site's menu."""
    is_aside: bool = False


@dataclass(slots=True)
class _Pending:
    """The line being gathered."""

    shown: list[str] = field(default_factory=list)
    red: list[str] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)
    is_all_link: bool = True
    is_unsure: bool = False


def read_html(text: str, sheets: Sequence[str] = (), files: Mapping[str, bytes] = {}) -> Document:
    """`sheets` are the style sheets that were saved with it, and `files` the pictures, by their address."""
    tree = LexborHTMLParser(text.encode(errors="replace").decode())
    title = tree.css_first("title")
    document = Document([], window_title=" ".join(title.text().split()) if title else "")
    document.margins += [meta.attributes.get("content") or "" for meta in tree.css('meta[property="og:site_name"]')]
    if tree.root:
        styles = Styles(tree, sheets)
        document.blocks = _Walk(document, styles, files, in_cell=False).blocks_of(tree.root, _Context(styles.root))
    return document


class _Walk:
    """Without recursion, since unclosed tags nest as deep as the page is long."""

    def __init__(self, document: Document, styles: Styles, files: Mapping[str, bytes], in_cell: bool) -> None:
        self._document, self._styles, self._files, self._in_cell = document, styles, files, in_cell
        self._blocks: list[Block] = []
        self._line = _Pending()
        self._stack: list[tuple[LexborNode | str | None, _Context]] = []
        """What is still to be written: nodes, text that a style adds, and None for the end of a line."""

    def blocks_of(self, root: LexborNode, context: _Context) -> list[Block]:
        self._stack = [(None, context), (root, context)]
        while self._stack:
            node, context = self._stack.pop()
            if node is None:
                self._end_line(context)
            elif isinstance(node, str):
                self._write(node, context)
            elif node.is_text_node:
                self._write(node.text_content or "", context)
            elif node.tag not in _NEVER_SHOWN:
                self._enter(node, context)
        return self._blocks

    def _enter(self, node: LexborNode, context: _Context) -> None:
        tag, attributes = node.tag or "", node.attributes
        look, before, after, is_inline = self._styles.of(node, attributes, context.look)
        if look.is_gone or tag == "nav" or (tag in _MARGINS and not context.is_aside):
            self._pass_over(node, context._replace(look=look))
            return
        inner = context._replace(
            look=look,
            is_link=context.is_link or tag in ("a", "button"),
            is_footer=context.is_footer or tag == "footer",
            is_in_menu=context.is_in_menu or _is_menu(node, attributes),
        )
        if (text := self._stand_in(node, attributes, context)) is not None:
            self._write(text, inner)
            return
        is_block = tag not in _INLINE and not (is_inline and tag in ("div", "p"))
        if is_block:
            self._end_line(context)
        if tag == "table" and not self._in_cell and self._add_table(node, inner):
            return
        inner = inner._replace(size=_HEADINGS.get(tag, context.size))
        contents: list[LexborNode | str | None] = [*([before] if before else []), *node.iter(include_text=True)]
        contents += [*([after] if after else []), *([None] if is_block else [])]
        self._stack += [(each, inner) for each in reversed(contents)]

    def _pass_over(self, node: LexborNode, context: _Context) -> None:
        """It gives no figure. What is shown of it is wording, unless it is the menu."""
        texts, is_gone = [text for text in node.text(separator="\n").split("\n") if text.strip()], context.look.is_gone
        self._document.margins += [] if is_gone else texts
        self._document.leave_out(" ".join(texts), _SPOT, Reason.HIDDEN if is_gone else Reason.UNRELATED)
        if not is_gone and node.tag != "nav":
            aside = Document([], pictures=self._document.pictures)
            walk = _Walk(aside, self._styles, self._files, in_cell=True)
            self._document.asides += lines_in(walk.blocks_of(node, context._replace(is_aside=True))) + aside.asides

    def _stand_in(self, node: LexborNode, attributes: dict[str, str | None], context: _Context) -> str | None:
        """The text for an element that is no text itself, or that would run into a figure."""
        match node.tag:
            case "br" if context.size:
                return " "
            case "sup":
                mark = _FOOTNOTE.fullmatch(node.text())
                self._document.set_aside("" if mark else node.text(), _SPOT)
                return (
                    "3"
                    if node.text() == "3" and "".join(self._line.shown).endswith("m")
                    else f"(注{mark[1] if mark else ''})"
                )
            case "input":
                is_button = attributes.get("type") in ("button", "submit")
                self._document.set_aside(attributes.get("value") or "" if is_button else "", _SPOT)
                return attributes.get("value") or "" if attributes.get("type") in (None, "text", "number") else ""
            case "svg":
                self._document.set_aside("\n".join(text.text() for text in node.css("text")), _SPOT)
                return PICTURE
            case "iframe" | "embed" | "object":
                add_frame(self._document, attributes)
                return None if node.tag == "object" else ""
            case "img":
                return self._image(attributes, context)
        return None

    def _image(self, attributes: dict[str, str | None], context: _Context) -> str:
        """It may be a sign, or a heading's words."""
        alt = (attributes.get("alt") or "").strip()
        alt = _SIGNS_IN_ENGLISH.get(alt.lower(), alt)
        if _SIGN.fullmatch(alt):
            return alt
        if not (context.is_in_menu and context.is_link):
            add_image(self._document, attributes, self._files)
            self._document.set_aside("" if context.size else alt, _SPOT)
        if context.size:
            return alt
        self._document.margins.append(alt)
        return PICTURE

    def _write(self, text: str, context: _Context) -> None:
        line, look = self._line, context.look
        if look.is_invisible:
            self._document.leave_out(text, _SPOT, Reason.HIDDEN)
        elif look.is_struck:
            line.struck.append(text)
        else:
            line.shown.append(text)
            line.red += [text] if look.colour == "red" else []
            line.is_unsure |= look.is_unsure and bool(text.strip())
            line.is_all_link &= context.is_link or len(text.strip()) < 2

    def _end_line(self, context: _Context) -> None:
        line = self._line
        if not line.shown and not line.struck:
            return
        self._line = _Pending()
        text = " ".join(_BEFORE_NUMBER.sub("\ufffd", "".join(line.shown)).replace(PICTURE, "").split())
        text = self._after_lone_sign(text)
        if line.is_unsure and analyse(text).has_money:
            self._document.doubt_styling(text)
        if line.struck:
            self._document.strike_out("".join(line.struck), _SPOT, text)
        is_in_text = self._in_cell and not context.is_aside
        is_link = line.is_all_link and not context.size and not is_in_text
        if text and (is_link or context.is_footer) and not analyse(text).has_money and not _LONE_SIGN.fullmatch(text):
            self._document.margins.append(text)
            self._document.set_aside("" if is_link and context.is_in_menu else text, _SPOT)
        elif text:
            self._blocks.append(Line(text, _SPOT, context.size, red=" ".join(line.red)))

    def _after_lone_sign(self, text: str) -> str:
        """Styles set boxes side by side, a sign in one and its number in the next. A dash may be an empty box."""
        last = self._blocks[-1] if self._blocks and text[:1].isdecimal() else None
        sign = _LONE_SIGN.fullmatch(last.text) if isinstance(last, Line) else None
        if not sign or not analyse(text).has_money:
            return text
        self._blocks.pop()
        return (sign["sure"] or "\ufffd") + text

    def _lines(self, node: LexborNode, context: _Context) -> list[Line]:
        walk = _Walk(self._document, self._styles, self._files, in_cell=True)
        blocks = walk.blocks_of(node, context._replace(size=0.0))
        return [block for block in blocks if isinstance(block, Line)]

    def _children(self, node: LexborNode, context: _Context, *tags: str) -> list[tuple[LexborNode, _Context]]:
        shown = []
        for child in node.iter():
            if child.tag in tags:
                look = self._styles.of(child, child.attributes, context.look).look
                if look.is_gone:
                    self._document.leave_out(child.text(separator=" "), _SPOT, Reason.HIDDEN)
                else:
                    shown.append((child, context._replace(look=look)))
        return shown

    def _add_table(self, table: LexborNode, context: _Context) -> bool:
        """False for a table that only lays out the page, or a list of footnotes."""
        if any(child.css_first("table") for child in table.iter()):
            return False
        groups = sorted(
            self._children(table, context, "thead", "tbody", "tfoot"),
            key=lambda group: ("thead", "tbody", "tfoot").index(group[0].tag),
        )
        rows = [self._children(*row, "td", "th") for group in groups for row in self._children(*group, "tr")]
        if not any(len(row) > 1 for row in rows):
            return False
        if all("。" in row[-1][0].text() for row in rows if row):
            for row in rows:
                lines = [line for cell in row for line in self._lines(*cell)]
                if len(lines) > 1 and len(lines[0].text) < 6:  # its mark
                    lines[:2] = [Line(f"{lines[0].text} {lines[1].text}", _SPOT)]
                self._blocks += lines
            return True
        for caption in self._children(table, context, "caption"):
            self._blocks += self._lines(*caption)
        self._blocks.append(self._table(rows))
        return True

    def _table(self, source: list[list[tuple[LexborNode, _Context]]]) -> Table:
        cells = []
        taken: set[tuple[int, int]] = set()
        for top, row in enumerate(source):
            left = 0
            for cell, context in row:
                while (top, left) in taken:
                    left += 1
                rows = range(top, min(top + _span(cell, "rowspan"), len(source)))
                columns = range(left, left + _span(cell, "colspan"))
                taken.update((r, c) for r in rows for c in columns)
                if len(taken) > limits.TABLE_CELLS:
                    raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
                lines = self._lines(cell, context)
                red = " ".join(line.red for line in lines if line.red)
                cells.append(Cell("\n".join(line.text for line in lines), _SPOT, rows, columns, red=red))
        return Table(cells)


def _is_menu(node: LexborNode, attributes: dict[str, str | None]) -> bool:
    """What holds the page's title or a table is none, though its class may tell how the menu is drawn."""
    names = " ".join([attributes.get(name) or "" for name in ("role", "id", "class")]).strip()
    return bool(names and left_out.MENU.search(names)) and node.css_first("h1, table, main, article") is None


def _span(cell: LexborNode, name: str) -> int:
    value = (cell.attributes.get(name) or "").strip()[:6]
    return min(max(int(value), 1), _WIDEST_SPAN) if value.isdecimal() else 1
