"""Word files, written out as a web page: the two have the same paragraphs, tables and ways to hide text."""

import io
from collections.abc import Iterator
from html import escape
from itertools import groupby
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from parsers.document import Document
from parsers.model import Spot
from parsers.readers.web.reader import read_html

Element = Any

_LEFT_OUT = {"del", "moveFrom", "Fallback", "rt", "pPr", "rPr", "txbxContent", "sdtPr"}
_CHARACTERS = {"tab": "\t", "br": "<br>", "cr": "<br>", "noBreakHyphen": "-", "footnoteReference": "※"}
_SYMBOLS = {"2D": "-", "2B": "+", "B4": "×", "B8": "÷", "61": "α", "62": "β", "67": "γ", "44": "△"}
"""The Symbol font's letters. Any other font's is an unknown glyph."""
_LARGE_TYPE = 26
"""In half points."""


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _value(element: Element, path: str, default: str = "") -> str:
    """An element with no value switches its property on."""
    found = element.find("/".join(qn(f"w:{name}") for name in path.split("/"))) if element is not None else None
    return default if found is None else str(found.get(qn("w:val"), "on"))


def _within(element: Element, *tags: str) -> Iterator[Element]:
    """The nearest descendants with these tags, through content controls, links and tracked insertions."""
    for child in element:
        if _tag(child) in tags:
            yield child
        elif _tag(child) not in _LEFT_OUT:
            yield from _within(child, *tags)


def read_word(data: bytes) -> Document:
    source = docx.Document(io.BytesIO(data))
    writer = _Writer({style.get(qn("w:styleId")): style for style in source.styles.element})
    related: dict[str, list[Element]] = {}
    for relation in source.part.rels.values():
        kind = relation.reltype.rpartition("/")[2]
        if kind in ("header", "footer", "footnotes", "endnotes", "comments") and not relation.is_external:
            related.setdefault(kind, []).append(parse_xml(relation.target_part.blob))

    def html(*kinds: str) -> str:
        return "".join(writer.blocks(part) for kind in kinds for part in related.get(kind, ()))

    body = writer.blocks(source.element.body)
    document = read_html(f"{html('header')}{body}{html('footnotes', 'endnotes')}<footer>{html('footer')}</footer>")
    for comment in (comment for part in related.get("comments", ()) for comment in part):
        document.comment("".join(text.text or "" for text in comment.iter(qn("w:t"))), Spot())
    return document


class _Writer:
    def __init__(self, styles: dict[str, Element]) -> None:
        self._styles = styles

    def blocks(self, parent: Element) -> str:
        """Paragraphs in a row that are set out with tabs are a table."""
        found = [
            html
            for child in _within(parent, "p", "tbl")
            for html in (self._paragraph(child) if _tag(child) == "p" else [self._table(child)])
        ]
        written = []
        for has_tabs, group in groupby(found, key=lambda html: html.startswith("<p>") and "\t" in html):
            lines = list(group)
            if has_tabs and len(lines) > 1 and len({line.count("\t") for line in lines}) == 1:
                lines = ["<table>", *("<tr><td>" + line[3:-4].replace("\t", "<td>") for line in lines), "</table>"]
            written += lines
        return "".join(written)

    def _property(self, name: str, run: Element, paragraph: Element) -> str:
        """As the run has it, else its style, else its paragraph's style."""
        styles = (
            self._styles.get(_value(owner, path)) for owner, path in ((run, "rPr/rStyle"), (paragraph, "pPr/pStyle"))
        )
        found = next(filter(None, (_value(owner, f"rPr/{name}") for owner in (run, *styles))), "")
        return "" if found in ("0", "false", "off") else found

    def _paragraph(self, paragraph: Element) -> Iterator[str]:
        """The paragraph, and then the text boxes that are anchored in it."""
        runs = list(_within(paragraph, "r"))
        text = "".join(self._run(run, paragraph) for run in runs)
        style = self._styles.get(_value(paragraph, "pPr/pStyle"))
        level = _value(paragraph, "pPr/outlineLvl") or _value(style, "pPr/outlineLvl")
        sizes = [self._property("sz", run, paragraph) for run in runs]
        is_large = bool(sizes) and all(size.isdecimal() and int(size) >= _LARGE_TYPE for size in sizes)
        tag = f"h{int(level) + 1}" if level in tuple("012345") else "h1" if is_large else "p"
        if text:
            yield f"<{tag}>{'・' * bool(_value(paragraph, 'pPr/numPr') and tag == 'p')}{text}</{tag}>"
        yield from (f"<div>{self.blocks(box)}</div>" for run in runs for box in _within(run, "txbxContent"))

    def _run(self, run: Element, paragraph: Element) -> str:
        styles = ["display:none"] * bool(self._property("vanish", run, paragraph))
        if self._property("strike", run, paragraph) or self._property("dstrike", run, paragraph):
            styles.append("text-decoration:line-through")
        if (colour := self._property("color", run, paragraph)).isalnum():
            styles.append(f"color:#{colour}")
        tag = "sup" if self._property("vertAlign", run, paragraph) == "superscript" else "span"
        text = "".join(map(_characters, _within(run, "t", "sym", *_CHARACTERS)))
        opening = f'<{tag} style="{";".join(styles)}">'
        return "\t".join(f"{opening}{piece}</{tag}>" if piece else "" for piece in text.split("\t"))

    def _table(self, table: Element) -> str:
        rows: list[list[list[Any]]] = []
        above: dict[int, list[Any]] = {}
        for row in (row for row in _within(table, "tr") if not _value(row, "trPr/del")):
            column = int(_value(row, "trPr/gridBefore", "0"))
            rows.append([[1, column, ""]] if column else [])
            for cell in _within(row, "tc"):
                width = int(_value(cell, "tcPr/gridSpan", "1"))
                if _value(cell, "tcPr/vMerge") in ("on", "continue") and column in above:
                    above[column][0] += 1
                elif _value(cell, "tcPr/hMerge") in ("on", "continue") and rows[-1]:
                    rows[-1][-1][1] += width
                else:
                    above[column] = [1, width, self.blocks(cell)]
                    rows[-1].append(above[column])
                column += width
        cells = ("".join("<td rowspan={} colspan={}>{}</td>".format(*cell) for cell in row) for row in rows)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def _characters(element: Element) -> str:
    if _tag(element) == "sym":
        is_symbol = element.get(qn("w:font")) == "Symbol"
        return _SYMBOLS.get(element.get(qn("w:char"), "")[-2:].upper() if is_symbol else "", "\ufffd")
    return _CHARACTERS.get(_tag(element)) or escape(element.text or "")
