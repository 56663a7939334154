"""Plain text and Markdown, with tab, pipe, comma or space-aligned tables."""

import csv
from itertools import groupby, pairwise

import regex

from parsers.document import Document, Line
from parsers.lexicon.text import analyse
from parsers.model import Spot
from parsers.notation.characters import fold
from parsers.precompiled import compiled
from parsers.readers.text import latex
from parsers.readers.text.tables import table_from

_RULER = compiled(r"[\s|:+=]*(?:[-=_─]{3,}[\s|:+]*)+|\|(?:\s*:?-+:?\s*\|)+\s*")
_HEADING = compiled(r"\s*(#{1,6})\s+")
_MARKUP = compiled(r"\*\*|__|</?(?:b|strong|u|span)>|!\[(?P<alt>[^\]]*)\]\([^)]*\)|<sup>(?P<raised>[^<]*)</sup>")
_STRUCK = compiled(r"(?<!~)~~([^~|\t]+)~~(?!~)")
_CELL_EDGE = compiled(r"[|\t]")
_BREAK = compiled(r"<br\s*/?>")
_SPACED_COLUMN = compiled(r"(?<![▲△+＋−－-]\s*)\s+(?![\s円銭年月/／(（])")
_WIDE_GAP = compiled(r"(?<![▲△+＋−－-]\s*)(?:\s{2,}|\u3000)(?![\s円銭])")
_UNIT = compiled(r"\s*[円銭年月日/／のでをがはに]")
_SHORTEST_WRAPPED = 22


def read_text(text: str) -> Document:
    document = Document([])
    blocks = document.blocks
    for match in _MARKUP.finditer(text):
        document.set_aside(match["alt"] or match["raised"] or "", Spot())
    for number, page in enumerate(latex.plain(_MARKUP.sub("", text)).split("\f"), 1):
        spot = Spot(number)
        lines = [_unstruck(line, spot, document) for line in page.split("\n") if not _RULER.fullmatch(line)]
        rows = _comma_rows(lines) or _rows(_without_double_spacing(lines))
        for tabular, group in groupby(rows, key=lambda row: len(row) > 1):
            if tabular:
                blocks += table_from(list(group), spot)
            else:
                blocks += _paragraphs([row[0] for row in group], spot)
    return document


def _unstruck(line: str, spot: Spot, document: Document) -> str:
    """Markdown strikes an amount out between double tildes. Around other text, they only decorate it."""
    struck = [match for match in _STRUCK.finditer(line) if analyse(match[1]).has_money] if "~~" in line else []
    for match in reversed(struck):
        before, after = line[: match.start()], line[match.end() :]
        beside = _CELL_EDGE.split(before[-80:])[-1] + " " + _CELL_EDGE.split(after[:80])[0]
        document.strike_out(match[1], spot, _STRUCK.sub("", beside))
        line = before + after
    return line


def _without_double_spacing(lines: list[str]) -> list[str]:
    """Some tools put a blank line after every line, which would cut each table into single rows."""
    filled = [bool(line.strip()) for line in lines]
    if any(map(all, pairwise(filled))):
        return lines
    return [line for index, line in enumerate(lines) if filled[index] or not filled[index - 1]]


def _comma_rows(lines: list[str]) -> list[list[str]]:
    """A sheet saved as CSV, known by the same number of fields on every line."""
    try:
        rows = [row for row in csv.reader(line + "\n" for line in lines) if row]
    except csv.Error:
        return []
    if len(rows) < 3 or len({len(row) for row in rows}) > 1 or len(rows[0]) < 2:
        return []
    return [_lone_text(row) for row in rows]


def _rows(lines: list[str]) -> list[list[str]]:
    """Each line as its cells; running text is a row of one."""
    rows = [_cells(line) for line in lines]
    for index, row in enumerate(rows):
        spaced = _spaced_cells(row[0]) if len(row) == 1 else None
        if not spaced:
            continue
        rows[index] = spaced
        top = index - 1
        if top > 0 and _is_band(rows[top]) and (len(rows[top - 1]) > 1 or _split_header(rows[top - 1][0])):
            rows[top].append("")
            top -= 1
        if top >= 0 and len(rows[top]) == 1:
            rows[top] = _split_header(rows[top][0]) or rows[top]
    return rows


def _is_band(row: list[str]) -> bool:
    """A line inside a table that names the area of the rows below."""
    return len(row) == 1 and bool(analyse(row[0]).facets.areas) and not _split_header(row[0])


def _cells(line: str) -> list[str]:
    stripped = line.strip()
    if stripped.startswith(("|", "｜")) or " | " in stripped or stripped.endswith(" |"):
        cells = regex.split(r"[|｜]", regex.sub(r"^[|｜]|[|｜]$", "", stripped))
        return [_BREAK.sub("\n", cell).strip() for cell in cells]
    return _lone_text([cell.strip() for cell in line.split("\t")])


def _lone_text(cells: list[str]) -> list[str]:
    """A sheet pads titles and sentences with empty cells; they are running text all the same."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and (analyse(filled[0]).is_sentence or analyse(filled[0]).opens_paragraph):
        return filled
    if len(filled) == 2 and analyse(filled[0] + "字").marker and len(filled[0]) < 4 and not analyse(filled[1]).amounts:
        return [" ".join(filled)]
    return cells if filled else [""]


def _spaced_cells(line: str) -> list[str] | None:
    """The cells of a line that ends in several amounts with only spaces between them."""
    if len(analyse(line).amounts) < 2 or analyse(line).is_sentence or analyse(line).is_formula:
        return None
    cells = _SPACED_COLUMN.split(line.strip())
    labels = len(cells)
    while labels and len(analyse(cells[labels - 1]).amounts) == 1 and analyse(cells[labels - 1]).is_value:
        labels -= 1
    if len(cells) - labels < 2 or analyse(" ".join(cells[:labels])).has_money:
        return None
    return [" ".join(cells[:labels]), *cells[labels:]]


def _split_header(line: str) -> list[str] | None:
    if analyse(line).is_sentence or analyse(line).opens_paragraph or analyse(line).has_money:
        return None
    cells = _WIDE_GAP.split(line.strip())
    cells = cells if len(cells) > 1 else _SPACED_COLUMN.split(line.strip())
    return cells if len(cells) > 1 else None


def _paragraphs(lines: list[str], spot: Spot) -> list[Line]:
    paragraphs: list[Line] = []
    runs_on = False
    for index, line in enumerate(lines):
        heading = _HEADING.match(line)
        if runs_on and line and not heading and not analyse(line).opens_paragraph:
            paragraphs[-1] = Line(f"{paragraphs[-1].text}\n{line}", spot, paragraphs[-1].size)
        elif heading:
            paragraphs.append(Line(line[heading.end() :], spot, 7.0 - len(heading[1])))
        elif line:
            paragraphs.append(Line(line, spot))
        runs_on = bool(line) and not heading and _is_cut(line, lines[index + 1 : index + 6])
    return paragraphs


def _is_cut(line: str, following: list[str]) -> bool:
    """Whether a sentence goes on in the next line."""
    text = fold(line)
    if text.endswith(("、", "▲", "△")):
        return True
    if len(text) < _SHORTEST_WRAPPED or text.endswith(("。", ")", "について", "お知らせ")) or "=" in text:
        return False
    if text[-1].isascii() and not (following and _UNIT.match(following[0])):
        return False  # an address or a telephone number
    ahead = following[: following.index("")] if "" in following else following
    return any(analyse(line).is_sentence for line in ahead)
