"""pdfplumber as an independent engine: for pages that pymupdf cannot decode, and for second readings."""

import io
import logging

import pdfplumber
import pymupdf
from pdfplumber.page import Page

from parsers.model import Box
from parsers.notation.characters import UNKNOWN, is_blank
from parsers.readers.geometry.runs import Marks, Rule, TextRun
from parsers.readers.pdf.drawings import turned

logging.getLogger("pdfminer").setLevel(logging.CRITICAL)


def _unrotated(theirs: Page, page: pymupdf.Page) -> pymupdf.Matrix:
    """pdfplumber measures on the rotated media box, pymupdf on the unrotated crop box."""
    back = pymupdf.Matrix(-page.rotation)
    media = pymupdf.Rect(theirs.mediabox) * back
    shift = pymupdf.Matrix(1, 0, 0, 1, page.mediabox.x0 - page.cropbox.x0 - media.x0, -page.cropbox.y0 - media.y0)
    return pymupdf.Matrix(back * shift)


def marks_of(data: bytes, password: str, page: pymupdf.Page, turn: float) -> Marks:
    """The same page as pdfplumber sees it, in the coordinates of `glyphs.marks_of`."""
    with pdfplumber.open(
        io.BytesIO(data[max(data.find(b"%PDF-", 0, 1024), 0) :]), password=password, pages=[page.number + 1]
    ) as pdf:
        theirs = pdf.pages[0]
        matrix = _unrotated(theirs, page) * pymupdf.Matrix(turn)

        def upright(item: dict[str, float]) -> Box:
            return turned((item["x0"], item["top"], item["x1"], item["bottom"]), matrix)

        whole = turned(tuple(page.rect), page.derotation_matrix * pymupdf.Matrix(turn))
        marks = Marks(turn=turn, landscape=whole[2] - whole[0] > whole[3] - whole[1])
        for char in theirs.chars:
            x0, y0, x1, y1 = upright(char)
            text = char["text"].strip()
            if text.startswith("(cid:") or any(map(is_blank, text)):  # this engine does not know what it looks like
                text = UNKNOWN if x1 > x0 else ""
            if text and y1 > y0 and whole[0] <= x0 <= whole[2]:
                marks.runs.append(TextRun(text, x0, x1, (y0 + y1) / 2, y1 - y0))
        for x0, y0, x1, y1 in map(upright, theirs.edges):
            if x1 - x0 > y1 - y0:
                marks.horizontal.append(Rule(y0, x0, x1))
            else:
                marks.vertical.append(Rule(x0, y0, y1))
    return marks
