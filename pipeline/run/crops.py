"""A picture of a page, or of a strip of it, with the places to mark."""

import pymupdf

from parsers.model import Box
from parsers.readers.geometry.runs import enclose
from parsers.readers.pdf.drawings import turned
from parsers.readers.render import render
from pipeline.results.shown import Crop, Mark, MarkedPlace

_LONG_LINE = 200
_STRIP_WIDTH, _PAGE_WIDTH = 900, 1400
"""Pixels across the page."""
_MARGIN, _NARROWEST = 14, 380
"""In points."""
_ABOVE, _BELOW = 0.09, 0.04
"""How much to show above and below the figure, as shares of the page's width: headers are above."""


def narrowed(page: pymupdf.Page, turn: float, box: Box, printed: str) -> Box:
    """The figure itself, where `box` is a long line that prints it once."""
    if box[2] - box[0] < _LONG_LINE or not printed:
        return box
    hits = page.search_for(printed, clip=pymupdf.Rect(box) * ~pymupdf.Matrix(turn))
    return turned(tuple(hits[0]), pymupdf.Matrix(turn)) if len(hits) == 1 else box


def crop(page: pymupdf.Page, turn: float, place: MarkedPlace) -> Crop | None:
    """The strip around one place."""
    (box,), whole = _boxes(page, turn, [place]), _upright(page, turn)
    strip = whole.x0, box[1] - _ABOVE * whole.width, whole.x1, box[3] + _BELOW * whole.width
    return _marked(*render(page, turn, _STRIP_WIDTH / whole.width, strip), [box])


def whole_page(page: pymupdf.Page, turn: float, places: list[MarkedPlace]) -> Crop | None:
    """Without its empty margins, so that the type is larger."""
    boxes = _boxes(page, turn, places)
    left, top, right, bottom = enclose([_inked(page, turn), *boxes])
    frame = left - _MARGIN, top - _MARGIN, max(right, left + _NARROWEST) + _MARGIN, bottom + _MARGIN
    return _marked(*render(page, turn, _PAGE_WIDTH / (frame[2] - frame[0]), frame, colour=True), boxes)


def _inked(page: pymupdf.Page, turn: float) -> Box:
    from PIL import Image, ImageOps

    pixmap, scale = render(page, turn, 1)
    picture = Image.frombytes("L", (pixmap.width, pixmap.height), pixmap.samples)
    left, top, right, bottom = ImageOps.invert(picture).getbbox() or (0, 0, *picture.size)
    return (left + pixmap.x) / scale, (top + pixmap.y) / scale, (right + pixmap.x) / scale, (bottom + pixmap.y) / scale


def _upright(page: pymupdf.Page, turn: float) -> pymupdf.Rect:
    whole: pymupdf.Rect = page.rect * page.derotation_matrix * pymupdf.Matrix(turn)
    return whole


def _boxes(page: pymupdf.Page, turn: float, places: list[MarkedPlace]) -> list[Box]:
    return [narrowed(page, turn, spot.box, printed) for spot, printed in places if spot.box]


def _marked(pixmap: pymupdf.Pixmap, scale: float, boxes: list[Box]) -> Crop | None:
    def mark(left: float, top: float, right: float, bottom: float) -> Mark:
        x, y = round(left * scale - pixmap.x), round(top * scale - pixmap.y)
        return x, y, round((right - left) * scale), round((bottom - top) * scale)

    if not pixmap.width or not pixmap.height:
        return None
    return Crop(pixmap.tobytes("png"), pixmap.width, pixmap.height, [mark(*box) for box in boxes])
