"""The strip of a page around a finding."""

import pymupdf

from parsers.model import Box
from parsers.readers.pdf.drawings import turned
from parsers.readers.render import render
from pipeline.results.findings import Finding
from pipeline.results.records import Crop

_LONG_LINE = 200
_WIDTH = 900
"""Pixels across the page."""
_ABOVE, _BELOW = 0.09, 0.04
"""How much to show above and below the figure, as shares of the page's width: headers are above."""


def narrowed(page: pymupdf.Page, turn: float, box: Box, printed: str) -> Box:
    """The figure itself, where `box` is a long line that prints it once."""
    if box[2] - box[0] < _LONG_LINE or not printed:
        return box
    hits = page.search_for(printed, clip=pymupdf.Rect(box) * ~pymupdf.Matrix(turn))
    return turned(tuple(hits[0]), pymupdf.Matrix(turn)) if len(hits) == 1 else box


def crop(page: pymupdf.Page, turn: float, finding: Finding) -> Crop | None:
    assert finding.subject.spot and finding.subject.spot.box
    left, top, right, bottom = narrowed(page, turn, finding.subject.spot.box, finding.subject.printed.split(" | ")[0])
    whole = page.rect * page.derotation_matrix * pymupdf.Matrix(turn)
    strip = whole.x0, top - _ABOVE * whole.width, whole.x1, bottom + _BELOW * whole.width
    pixmap, scale = render(page, turn, _WIDTH / whole.width, strip)
    if not pixmap.width or not pixmap.height:
        return None
    x, y = 100 / pixmap.width, 100 / pixmap.height
    mark = (
        (left * scale - pixmap.x) * x,
        (top * scale - pixmap.y) * y,
        (right - left) * scale * x,
        (bottom - top) * scale * y,
    )
    return Crop(pixmap.tobytes("png"), mark)
