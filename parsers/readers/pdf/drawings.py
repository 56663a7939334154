"""What a PDF page draws besides text: rules, fills and other shapes."""

from dataclasses import dataclass, field
from typing import Any

import pymupdf
from msgspec import Struct

from parsers.model import Box
from parsers.readers.colours import is_white_code
from parsers.readers.geometry.runs import Marks, Rule

Item = dict[str, Any]

TEXT = 0
_THICKEST_RULE = 3.0
_LARGEST_SIGN = 14.0
_NEARBY = 500
"""How many of the fills drawn last a white rule is looked for on."""


class Paint(Struct, frozen=True, order=True, gc=False):
    order: int
    box: Box
    colour: int


@dataclass
class Drawings:
    fills: list[Paint] = field(default_factory=list)
    """Opaque rectangles."""
    blots: list[Paint] = field(default_factory=list)
    """Other filled shapes, by their bounds."""
    bars: list[Paint] = field(default_factory=list)
    """Horizontal lines, any of which may strike text out."""
    shapes: list[Box] = field(default_factory=list)
    """Any of these may be a drawn sign."""


def turned(box: Box, matrix: pymupdf.Matrix) -> Box:
    a, b, c, d = matrix.a, matrix.b, matrix.c, matrix.d
    xs = box[0] * a + box[1] * c + matrix.e, box[2] * a + box[3] * c + matrix.e
    ys = box[0] * b + box[1] * d + matrix.f, box[2] * b + box[3] * d + matrix.f
    return min(xs), min(ys), max(xs), max(ys)


def is_large(box: Box) -> bool:
    return max(box[2] - box[0], box[3] - box[1]) > _LARGEST_SIGN


def touches(box: Box, other: Box) -> bool:
    return box[0] <= other[2] and other[0] <= box[2] and box[1] <= other[3] and other[1] <= box[3]


def _add_frame(box: Box, marks: Marks) -> None:
    left, top, right, bottom = box
    marks.horizontal += [Rule(top, left, right), Rule(bottom, left, right)]
    marks.vertical += [Rule(left, top, bottom), Rule(right, top, bottom)]


def sort_drawings(blocks: list[Item], marks: Marks) -> Drawings:
    """Put the rules into `marks`, and return the rest."""
    found, dashes = Drawings(), []
    for order, block in enumerate(blocks):
        if block["type"] == TEXT or not block["alpha"]:
            continue
        box = left, top, right, bottom = block["bbox"]
        width, height, colour = right - left, bottom - top, block["color"]
        unseen = colour and is_white_code(colour)
        if width > _THICKEST_RULE < height:
            _sort_area(
                Paint(order, box, colour), block, bool(order and blocks[order - 1].get("continues")), found, marks
            )
        elif unseen and not any(touches(box, f.box) for f in found.fills[-_NEARBY:] if not is_white_code(f.colour)):
            found.blots.append(Paint(order, box, colour))  # a white rule shows only between shaded cells
        elif width < 1.5 * height and height < 1.5 * width:  # one dot of a dotted rule
            _add_frame(box, marks)
        elif width >= height:
            marks.horizontal.append(Rule((top + bottom) / 2, left, right))
            found.bars += [] if unseen else [Paint(order, box, colour)]
            if 2 < width < _LARGEST_SIGN / 2 and width > 3 * height:
                dashes.append(box)
        else:
            marks.vertical.append(Rule((left + right) / 2, top, bottom))
    found.shapes += dashes if len(dashes) < 100 else []
    return found


def _sort_area(paint: Paint, block: Item, goes_on: bool, found: Drawings, marks: Marks) -> None:
    unseen = is_white_code(paint.colour)
    # A path of two rectangles, one inside the other, is a frame and covers nothing.
    is_frame = block["stroked"] or block["continues"] or goes_on
    if not block["isrect"]:
        found.shapes += [] if unseen else [paint.box]
        found.blots += [] if block["stroked"] else [paint]
    elif not is_frame and block["alpha"] == 255:
        found.fills.append(paint)
    elif is_frame and not unseen and is_large(paint.box):
        _add_frame(paint.box, marks)


def add_polylines(page: pymupdf.Page, matrix: pymupdf.Matrix, marks: Marks) -> None:
    """The first pass gives only the bounds of a path with corners; this slower one gives its straight sides."""
    for path in page.get_cdrawings():
        if "s" in path["type"] and min(path.get("color") or [0]) < 0.94:
            for kind, *points in path["items"]:
                if kind == "l":
                    left, top, right, bottom = turned((*points[0], *points[1]), matrix)
                    if bottom - top < 1:
                        marks.horizontal.append(Rule(top, left, right))
                    elif right - left < 1:
                        marks.vertical.append(Rule(left, top, bottom))
