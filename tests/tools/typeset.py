"""Sets a notice, written in a small markup, as a PDF, a web page or tab-separated text.

# title         ## heading        > right-aligned        === new page        ; comment
| a | b//c |    a table row: // breaks a line, < joins the cell on the left, ^ the cell above
~ a | b         a line whose parts stand far apart, as in a displayed formula
"""

import html
import io
import random
import re
from dataclasses import dataclass
from functools import cache

import pymupdf
from PIL import Image

SIZES = {"# ": 13, "## ": 10, "### ": 9}
BODY, CELL = 8, 7
LEFT, RIGHT, TOP, BOTTOM = 36, 559, 44, 806


@dataclass
class Cell:
    text: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1


def blocks(markup):
    """Each line as a string, and each table as a list of cells."""
    rows = []
    for line in [*markup.splitlines(), ""]:
        if line.startswith("|"):
            rows.append([cell.strip() for cell in line.strip()[1:-1].split("|")])
            continue
        if rows:
            yield _cells(rows)
            rows = []
        if line and not line.startswith(";"):
            yield line


def _cells(rows):
    cells, owner = [], {}
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            if text in ("<", "^"):
                cell = owner[r, c] = owner[(r, c - 1) if text == "<" else (r - 1, c)]
                cell.rows, cell.columns = r - cell.row + 1, max(cell.columns, c - cell.column + 1)
            else:
                owner[r, c] = Cell(text.replace("//", "\n"), r, c)
                cells.append(owner[r, c])
    return cells


def marked(line):
    mark = next((mark for mark in ("# ", "## ", "### ", "> ", "~ ") if line.startswith(mark)), "")
    return mark, line[len(mark) :]


def as_html(markup):
    parts = ["<!doctype html><meta charset=utf-8>"]
    for block in blocks(markup):
        if isinstance(block, list):
            parts.append("<table>")
            for row in range(max(cell.row + cell.rows for cell in block)):
                cells = (
                    f"<td rowspan={c.rows} colspan={c.columns}>{html.escape(c.text).replace(chr(10), '<br>')}</td>"
                    for c in block
                    if c.row == row
                )
                parts.append(f"<tr>{''.join(cells)}</tr>")
            parts.append("</table>")
        elif block != "===":
            mark, text = marked(block)
            tag = {"# ": "h1", "## ": "h2", "### ": "h3"}.get(mark, "p")
            parts.append(f"<{tag}>{html.escape(text.replace('|', ''))}</{tag}>")
    return "\n".join(parts).encode()


def as_text(markup):
    """Merged cells become blanks, as they do when a table is pasted from a sheet."""
    lines = []
    for block in blocks(markup):
        if isinstance(block, list):
            grid = [[""] * max(c.column + c.columns for c in block) for _ in range(max(c.row + c.rows for c in block))]
            for cell in block:
                grid[cell.row][cell.column] = cell.text.replace("\n", " ")
            lines += [*map("\t".join, grid), ""]
        elif block != "===":
            lines += [marked(block)[1].replace("|", ""), ""]
    return "\n".join(lines).encode()


@cache
def _font():
    return pymupdf.Font("cjk")


@cache
def _advance(char):
    return _font().glyph_advance(ord(char))


def _width(text, size):
    return max(sum(map(_advance, line)) for line in text.split("\n")) * size


class _Setter:
    def __init__(self, rules, sign_apart, bottom):
        self.rules, self.sign_apart, self.bottom = rules, sign_apart, bottom
        self.pages = []
        self.new_page()

    def new_page(self):
        self.texts, self.lines, self.y = [], [], TOP
        self.pages.append((self.texts, self.lines))

    def line(self, block):
        mark, text = marked(block)
        size = SIZES.get(mark, BODY)
        self.y += size * 0.5 * (mark in SIZES)
        while text:
            if self.y + size > self.bottom:
                self.new_page()
            count = next(n for n in range(len(text), 0, -1) if _width(text[:n], size) <= RIGHT - LEFT)
            part, text = text[:count], text[count:]
            spare = RIGHT - LEFT - _width(part, size)
            x = LEFT + {"# ": spare / 2, "> ": spare, "~ ": 20}.get(mark, 0)
            for piece in part.split(" | ") if mark == "~ " else [part]:
                self.texts.append((x, self.y + size, piece, size))
                x += _width(piece, size) + 2 * size
            self.y += size * 1.55

    def table(self, cells):
        widths = [14.0] * max(c.column + c.columns for c in cells)
        heights = [13.0] * max(c.row + c.rows for c in cells)
        for cell in sorted(cells, key=lambda cell: cell.columns * cell.rows):
            padding = 26 if self.sign_apart and cell.text.startswith("▲") else 14
            _grow(widths, cell.column, cell.columns, _width(cell.text, CELL) + padding)
            _grow(heights, cell.row, cell.rows, (cell.text.count("\n") + 1) * CELL * 1.25 + 5)
        scale = min(1, (RIGHT - LEFT) / sum(widths))
        xs = [LEFT + sum(widths[:n]) * scale for n in range(len(widths) + 1)]
        first = 0
        while first < len(heights):
            fits = [n for n in range(first + 1, len(heights) + 1) if self.y + sum(heights[first:n]) <= self.bottom]
            if len(fits) >= min(2, len(heights) - first):
                self._rows(cells, xs, heights, range(first, fits[-1]), CELL * scale)
                first = fits[-1]
            if first < len(heights):
                self.new_page()
        self.y += 9

    def _rows(self, cells, xs, heights, rows, size):
        ys = {n: self.y + sum(heights[rows.start : n]) for n in range(rows.start, rows.stop + 1)}
        for cell in cells:
            start, stop = max(cell.row, rows.start), min(cell.row + cell.rows, rows.stop)
            if start >= stop:
                continue
            left, right, top, bottom = xs[cell.column], xs[cell.column + cell.columns], ys[start], ys[stop]
            if self.rules != "none":
                self.lines += [(left, top, right, top), (left, bottom, right, bottom)]
            if self.rules in ("grid", "fills"):
                self.lines += [(left, top, left, bottom), (right, top, right, bottom)]
            lines = cell.text.split("\n") if start == cell.row else []
            for index, text in enumerate(lines):
                y = (top + bottom) / 2 + size * (0.35 + 1.25 * (index - (len(lines) - 1) / 2))
                if self.sign_apart and text.startswith("▲"):
                    self.texts += [(left + 2, y, "▲", size), (right - 2 - _width(text[1:], size), y, text[1:], size)]
                elif text:
                    self.texts.append(((left + right - _width(text, size)) / 2, y, text, size))
        self.y = ys[rows.stop]


def _grow(sizes, start, count, needed):
    lacking = needed - sum(sizes[start : start + count])
    for index in range(start, start + count) if lacking > 0 else ():
        sizes[index] += lacking / count


def set_font_map(pdf, letters):
    """List only these characters in the font, each to be extracted as `letters` says."""
    font = pdf[0].get_fonts()[0][0]
    glyphs = sorted({_font().has_glyph(ord(char)): char for char in letters}.items())
    xref = int(pdf.xref_get_key(font, "ToUnicode")[1].split()[0])
    head = re.split(rb"\d+ beginbf", pdf.xref_stream(xref))[0]
    entries = "".join(f"1 beginbfchar <{glyph:04X}> <{ord(letters[char]):04X}> endbfchar\n" for glyph, char in glyphs)
    pdf.update_stream(xref, head + entries.encode() + b"endcmap CMapName currentdict /CMap defineresource pop end end")
    widths = " ".join(f"{glyph} [{_advance(char) * 1000:.0f}]" for glyph, char in glyphs)
    pdf.xref_set_key(int(pdf.xref_get_key(font, "DescendantFonts")[1].strip("[").split()[0]), "W", f"[{widths}]")


def _pages(markup, rules="grid", sign_apart=False, bottom=BOTTOM):
    setter = _Setter(rules, sign_apart, bottom)
    for block in blocks(markup):
        if block == "===":
            setter.new_page()
        else:
            setter.table(block) if isinstance(block, list) else setter.line(block)
    return setter.pages


def as_quick_pdf(markup, blank):
    """Quick enough to make thousands. `blank` is a PDF from `as_pdf` whose font has all the letters."""
    pdf = pymupdf.open(stream=blank)
    [(texts, lines)], font = _pages(markup), pdf[0].get_fonts()[0][4]
    rules = [f"{x0:.1f} {842 - y0:.1f} m {x1:.1f} {842 - y1:.1f} l S" for x0, y0, x1, y1 in sorted(set(lines))]
    words = [
        f"BT /{font} {size} Tf {x:.1f} {842 - y:.1f} Td <{''.join(map(_glyph, text))}> Tj ET"
        for x, y, text, size in texts
    ]
    [stream] = pdf[0].get_contents()
    pdf.update_stream(stream, "\n".join([".5 w", *rules, *words]).encode())
    return pdf.tobytes(no_new_id=True)


@cache
def _glyph(char):
    return f"{_font().has_glyph(ord(char)):04X}"


def as_pdf(
    markup, *, rules="grid", shuffle=False, double=False, sign_apart=False, bottom=BOTTOM, stamp="", subset=True
):
    """`rules` is grid, fills (thin rectangles), rows (no vertical rules) or none."""
    pdf = pymupdf.open()
    for texts, lines in _pages(markup, rules, sign_apart, bottom):
        page = pdf.new_page()
        if shuffle:
            random.Random(1).shuffle(texts)
        shape = page.new_shape()
        for x0, y0, x1, y1 in sorted(set(lines)):
            if rules == "fills":
                shape.draw_rect((x0, y0, x1 + 0.5, y1 + 0.5))
            else:
                shape.draw_line((x0, y0), (x1, y1))
        shape.finish(**({"color": None, "fill": (0, 0, 0)} if rules == "fills" else {"width": 0.5, "closePath": False}))
        shape.commit()
        writer = pymupdf.TextWriter(page.rect)
        for x, y, text, size in texts + [(LEFT, 28, stamp, BODY)] * bool(stamp):
            for offset in (0, 0.3) if double else (0,):
                writer.append((x + offset, y), text, font=_font(), fontsize=size)
        writer.write_text(page)
    if subset:
        pdf.subset_fonts()
        set_font_map(pdf, {char: char for page in pdf for char in page.get_text() if char != "\n"})
    return pdf.tobytes(garbage=3 * subset, deflate=subset, no_new_id=True)


def scanned(data, skew=0.8, turn=0, pages=None):
    source, scan = pymupdf.open(stream=data), pymupdf.open()
    for page in source:
        if pages is not None and page.number not in pages:
            scan.insert_pdf(source, from_page=page.number, to_page=page.number)
            continue
        pixmap = page.get_pixmap(dpi=300, colorspace="gray")
        image = Image.frombytes("L", (pixmap.width, pixmap.height), pixmap.samples)
        image = image.rotate(skew, Image.BICUBIC, fillcolor=255).rotate(turn, expand=True)
        image.save(jpeg := io.BytesIO(), "JPEG", quality=60)
        sheet = scan.new_page(width=image.width * 0.24, height=image.height * 0.24)
        sheet.insert_image(sheet.rect, stream=jpeg.getvalue())
    return scan.tobytes()
