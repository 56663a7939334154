"""Saved web pages. Nothing is fetched and no script runs."""

import regex
from lxml import etree, html

from parsers import limits
from parsers.document import Block, Cell, Document, Line, Table
from parsers.model import Spot, UnreadableError

_NOT_CONTENT = {
    "script",
    "style",
    "nav",
    "aside",
    "template",
    "noscript",
    "select",
    "button",
    "svg",
    "del",
    "s",
    "rt",
    "head",
}
_INLINE = {
    "a", "abbr", "b", "big", "code", "em", "font", "i", "img", "ins", "label", "mark", "nobr", "ruby", "small", "span",
    "strong", "sub", "sup", "time", "tt", "u", "wbr",
}  # fmt: skip
_HIDDEN = regex.compile(r"(?i)display\s*:\s*none|visibility\s*:\s*hidden")
_SIGN = regex.compile(r"[▲△−－+＋-]|マイナス|プラス")
_SPOT = Spot()
_WIDEST_SPAN = 200


def read_html(text: str) -> Document:
    parser = html.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True)
    try:
        root = html.document_fromstring(text.encode(errors="replace"), parser=parser)
    except etree.ParserError as error:
        raise UnreadableError("empty_file") from error
    title = " ".join((root.findtext(".//title") or "").split())
    _prune(root)
    blocks = _blocks(root)
    # The window title stands in only where the page itself has no top heading.
    return Document([Line(title, _SPOT, 7.0), *blocks] if title and root.find(".//h1") is None else blocks)


def _prune(root: etree._Element) -> None:
    """Empty what a reader of the page does not see, and spell out marks that touch figures."""
    for element in list(root.iter()):
        if element.tag in _NOT_CONTENT or element.get("hidden") is not None or _HIDDEN.search(element.get("style", "")):
            _reduce_to(element, "")
        elif element.tag == "sup":
            _reduce_to(element, "(注)")
        elif element.tag == "img":
            alt = element.get("alt", "").strip()
            before_number = (element.tail or "").strip()[:1].isdecimal()
            element.text = alt if _SIGN.fullmatch(alt) else "\ufffd" * before_number


def _reduce_to(element: etree._Element, text: str) -> None:
    del element[:]
    element.tag, element.text = "span", text


def _blocks(root: etree._Element) -> list[Block]:
    blocks: list[Block] = []
    pending: list[str] = []

    def end_line(size: float) -> None:
        if text := " ".join("".join(pending).split()):
            blocks.append(Line(text, _SPOT, size))
        pending.clear()

    def walk(element: etree._Element, size: float) -> None:
        tag = str(element.tag)
        inline = tag in _INLINE
        if not inline:
            end_line(size)
        if tag == "table" and _holds_data(element):
            blocks.extend(Line(_text(caption), _SPOT) for caption in element.findall("caption"))
            blocks.append(_table(element))
            return
        if regex.fullmatch(r"h[1-6]", tag):
            size = 7.0 - int(tag[1])
        pending.append(element.text or "")
        for child in element:
            if child.tag == "br" and size:
                pending.append(" ")
            else:
                walk(child, size)
            pending.append(child.tail or "")
        if not inline:
            end_line(size)

    walk(root, 0.0)
    return blocks


def _rows(table: etree._Element) -> list[list[etree._Element]]:
    return [[cell for cell in row if cell.tag in ("td", "th")] for row in table.iter("tr")]


def _holds_data(table: etree._Element) -> bool:
    """False for a table that only lays out the page, or a list of footnotes."""
    rows = [row for row in _rows(table) if row]
    if table.find(".//table") is not None or not any(len(row) > 1 for row in rows):
        return False
    return not all("。" in _text(row[-1]) for row in rows)


def _text(element: etree._Element) -> str:
    return "\n".join(block.text for block in _blocks(element) if isinstance(block, Line))


def _span(cell: etree._Element, name: str) -> int:
    value = cell.get(name, "").strip()[:6]
    return min(max(int(value), 1), _WIDEST_SPAN) if value.isdecimal() else 1


def _table(table: etree._Element) -> Table:
    cells = []
    taken: set[tuple[int, int]] = set()
    source = _rows(table)
    for top, row in enumerate(source):
        left = 0
        for cell in row:
            while (top, left) in taken:
                left += 1
            rows = range(top, min(top + _span(cell, "rowspan"), len(source)))
            columns = range(left, left + _span(cell, "colspan"))
            taken.update((r, c) for r in rows for c in columns)
            if len(taken) > limits.TABLE_CELLS:
                raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
            cells.append(Cell(_text(cell), _SPOT, rows, columns))
    return Table(cells)
