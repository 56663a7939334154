"""Word files, written out as a web page: the two have the same paragraphs, tables and ways to hide text."""

import zipfile
from collections.abc import Iterator
from html import escape
from itertools import groupby
from math import prod
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from parsers.document import Document
from parsers.model import Spot
from parsers.notation.characters import UNKNOWN
from parsers.precompiled import compiled
from parsers.readers.office.package import PICTURES, add_pictures, area_of, part, relations, shows_large_picture
from parsers.readers.office.word_styles import WordStyles, has_shade, in_font, is_on, value
from parsers.readers.web.reader import read_html

_LEFT_OUT = {"del", "moveFrom", "Fallback", "rt", "pPr", "rPr", "txbxContent", "sdtPr"}
_CHARACTERS = {"tab": "\t", "br": "<br>", "cr": "<br>", "noBreakHyphen": "-", "footnoteReference": "※"}
_SIDE = compiled(r"(?<![\w-])(?:width|height):([\d.]+)(pt|in|cm|mm)")
_POINTS = {"pt": 1, "in": 72, "cm": 28.35, "mm": 2.835}
_SIGNS = ("▲", "△", "▼", "-", "−", "－")
_SHADED = "background:#888"
_LARGE_TYPE = 26
"""In half points."""


def _within(element: Element, *tags: str) -> Iterator[Element]:
    """The nearest descendants with these tags, through content controls, links and tracked insertions."""
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag not in _LEFT_OUT and all(p.get("hidden") not in ("1", "true") for p in child.iterfind("docPr")):
            yield from _within(child, *tags)


def read_word(package: zipfile.ZipFile, name: str) -> Document:
    source, related = part(package, name), relations(package, name)
    kinds = dict(related.values())

    def of_kind(kind: str) -> Element:
        return part(package, kinds.get(kind, ""))

    def margins_of(kind: str) -> dict[str, Element]:
        shown = (related[each][1] for each in _shown(source, kind, of_kind("settings")) if each in related)
        return {each: part(package, each) for each in shown}

    writer = _Writer(WordStyles(of_kind("styles"), of_kind("numbering")))
    notes = ""
    for kind in ("footnote", "endnote"):
        cited = {reference.get("id") for reference in _within(source, f"{kind}Reference")}
        notes += "".join(writer.blocks(note) for note in of_kind(f"{kind}s") if note.get("id") in cited)
    ground = "" if source.find("background") is None else _SHADED
    headers, footers = margins_of("header"), margins_of("footer")
    above, below = ("".join(map(writer.blocks, margins.values())) for margins in (headers, footers))
    body = f"{above}{writer.blocks(source)}{notes}<footer>{below}</footer>"
    document = read_html(f'<body style="{ground}">{body}')
    for comment in of_kind("comments"):
        document.comment("".join(text.text or "" for text in comment.iter("t")), Spot())
    for page, drawing in _drawings(source):
        if shows_large_picture(package, name, drawing, _area(drawing)):
            document.doubt_picture(page)
    for each, content in (headers | {name: source} | footers).items():
        for page, drawing in _drawings(content):
            add_pictures(package, each, drawing, Spot(page), document)
        for mark in content.iter("textpath"):  # a watermark
            document.set_aside(mark.get("string", ""), Spot())
    return document


def _drawings(source: Element) -> Iterator[tuple[int, Element]]:
    """Each with its page, as far as the file tells."""
    was_laid_out = source.find(".//lastRenderedPageBreak") is not None
    page = 1
    for each in _within(source, "drawing", "pict", "object", "br", "lastRenderedPageBreak"):
        page += each.tag == "lastRenderedPageBreak" if was_laid_out else each.get("type") == "page"
        if len(each):
            yield page, each


def _area(drawing: Element) -> float:
    """In square points. An older kind of drawing has its size in a style."""
    styles = (_SIDE.findall(shape.get("style", "")) for shape in drawing)
    older = (prod(float(length) * _POINTS[unit] for length, unit in sides) for sides in styles)
    return max(area_of(drawing.find("*/extent")), *older)


def _shown(source: Element, kind: str, settings: Element) -> Iterator[str]:
    """The ids of the headers or footers that some page shows. A file keeps those that were switched off."""
    has_pages = any(source.find(f".//{path}") is not None for path in ("lastRenderedPageBreak", "br[@type='page']"))
    for section in source.iter("sectPr"):
        is_titled = is_on(section, "titlePg")
        is_shown = {
            "first": is_titled,
            "default": has_pages or not is_titled,
            "even": has_pages and is_on(settings, "evenAndOddHeaders"),
        }
        references = section.iterfind(f"{kind}Reference")
        yield from (each.get("id", "") for each in references if is_shown.get(each.get("type", "default")))


def _runs(parent: Element) -> Iterator[Element]:
    """An equation draws its fraction bars and brackets, so they are written in as runs."""

    def written(text: str) -> Element:
        run = Element("r")
        SubElement(run, "t").text = text
        return run

    for child in _within(parent, "r", "f", "d", "sup", "sub"):
        if child.tag == "r":
            yield child
            continue
        ends = (value(child, "dPr/begChr", "("), value(child, "dPr/endChr", ")")) if child.tag != "f" else ("", "")
        yield written(ends[0])
        for index, term in enumerate(list(_within(child, "num", "den")) if child.tag == "f" else [child]):
            yield from (written("÷" * index), *_runs(term))
        yield written(ends[1])


class _Writer:
    def __init__(self, styles: WordStyles) -> None:
        self._styles = styles

    def blocks(self, parent: Element, table: str = "") -> str:
        """Paragraphs in a row that are set out with tabs are a table. `table` is the style of the one around."""
        found = [
            html
            for child in _within(parent, "p", "tbl")
            for html in (self._paragraph(child, table) if child.tag == "p" else [self._table(child)])
        ]
        written = []
        for has_tabs, group in groupby(found, key=lambda html: html.startswith("<p>") and "\t" in html):
            lines = list(group)
            if has_tabs and len(lines) > 1 and len({line.count("\t") for line in lines}) == 1:
                lines = ["<table>", *("<tr><td>" + line[3:-4].replace("\t", "<td>") for line in lines), "</table>"]
            written += lines
        return "".join(written)

    def _paragraph(self, paragraph: Element, table: str) -> Iterator[str]:
        """The paragraph, and then the text boxes that are anchored in it."""
        runs, styles = list(_runs(paragraph)), self._styles
        text = "".join(self._run(run, paragraph, table) for run in runs)
        level = styles.of_paragraph(paragraph, "pPr/outlineLvl")
        sizes = [styles.of_run(run, paragraph, table, "sz") for run in runs]
        is_large = bool(sizes) and all(size.isdecimal() and int(size) >= _LARGE_TYPE for size in sizes)
        tag = f"h{int(level) + 1}" if level in tuple("012345") else "h1" if is_large else "p"
        bullet = styles.bullet(paragraph) if tag == "p" else ""
        # Word turns a typed sign into a bullet, so one that stands before a number may be meant as either.
        is_sign = bullet in _SIGNS and "".join(paragraph.itertext()).strip()[:1].isdecimal()
        if text:
            yield f"<{tag}>{UNKNOWN if is_sign else ('・' if bullet else '')}{text}</{tag}>"
        shown = (run for run in runs if not styles.of_run(run, paragraph, table, "vanish"))
        yield from (
            f'<div style="{_SHADED}">{self.blocks(b)}</div>' for run in shown for b in _within(run, "txbxContent")
        )

    def _run(self, run: Element, paragraph: Element, table: str) -> str:
        def has(name: str) -> str:
            return self._styles.of_run(run, paragraph, table, name)

        styles = ["display:none"] if has("vanish") else []
        styles += ["text-decoration:line-through"] if has("strike") or has("dstrike") else []
        if (colour := has("color")).isalnum() and colour != "auto":
            is_shaded = has("highlight") or has_shade(run.find("rPr")) or self._styles.is_shaded(paragraph, table)
            styles += [f"color:#{colour}", _SHADED if is_shaded else ""]
        tag = "sup" if has("vertAlign") == "superscript" else "span"
        font = next((fonts.get("ascii", "") for fonts in run.iterfind("rPr/rFonts")), "")
        pieces = _within(run, "t", "sym", "symEx", "ddList", *PICTURES, *_CHARACTERS)
        text = "".join(_characters(piece, font) for piece in pieces)
        opening = f'<{tag} style="{";".join(styles)}">'
        return "\t".join(f"{opening}{piece}</{tag}>" if piece else "" for piece in text.split("\t"))

    def _table(self, table: Element) -> str:
        rows: list[list[list[Any]]] = []
        above: dict[int, list[Any]] = {}
        style = value(table, "tblPr/tblStyle")
        for row in (
            row for row in _within(table, "tr") if not value(row, "trPr/del") and not is_on(row, "trPr/hidden")
        ):
            column = int(value(row, "trPr/gridBefore", "0"))
            rows.append([[1, column, "", ""]] if column else [])
            for cell in _within(row, "tc"):
                width = int(value(cell, "tcPr/gridSpan", "1"))
                if value(cell, "tcPr/vMerge") in ("on", "continue") and column in above:
                    above[column][0] += 1
                elif value(cell, "tcPr/hMerge") in ("on", "continue") and rows[-1]:
                    rows[-1][-1][1] += width
                else:
                    ground = _SHADED * (has_shade(cell.find("tcPr")) or has_shade(table.find("tblPr")))
                    above[column] = [1, width, ground, self.blocks(cell, style)]
                    rows[-1].append(above[column])
                column += width
        cells = ("".join('<td rowspan={} colspan={} style="{}">{}</td>'.format(*cell) for cell in row) for row in rows)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def _characters(element: Element, font: str) -> str:
    if element.tag in ("sym", "symEx"):
        return escape(in_font(chr(int(element.get("char", "FFFD"), 16)), element.get("font", "")))
    if element.tag == "ddList":
        entries = [entry.get("val", "") for entry in element.iterfind("listEntry")]
        chosen = int(value(element, "result") or value(element, "default", "0"))
        return escape(entries[chosen]) if chosen < len(entries) else UNKNOWN
    if element.tag in PICTURES:
        return "<img>"
    return _CHARACTERS.get(element.tag) or escape(in_font(element.text or "", font))
