"""The visible glyphs and rules of a PDF page, in one pass of pymupdf."""

import math
from collections import Counter
from typing import Any

import pymupdf

from parsers import limits
from parsers.model import Box, UnreadableError
from parsers.notation.characters import UNKNOWN
from parsers.readers.geometry.runs import Marks, Rule, Run

# TEXT_USE_CID_FOR_UNKNOWN_UNICODE stays off, so that an unmapped glyph shows as U+FFFD.
_FLAGS = pymupdf.TEXT_COLLECT_VECTORS | pymupdf.TEXT_CLIP | pymupdf.TEXT_INHIBIT_SPACES
_TEXT = 0
_PAINTED = pymupdf.mupdf.FZ_STEXT_FILLED | pymupdf.mupdf.FZ_STEXT_STROKED
_SPACES = frozenset(filter(str.isspace, map(chr, range(0x3001))))
_THICKEST_RULE = 3.0
_LARGEST_SIGN = 14.0
_NEARBY = 500
"""How many of the fills drawn last a white rule is looked for on."""
_SMALLEST_TYPE = 1.5

Item = dict[str, Any]


def marks_of(page: pymupdf.Page, pictures: list[Box]) -> tuple[Marks, int]:
    """The page's marks, turned so that most of its text is upright, and its count of drawn shapes."""
    blocks: list[Item] = page.get_textpage(flags=_FLAGS).extractRAWDICT()["blocks"]
    lines = [(order, line) for order, block in enumerate(blocks) if block["type"] == _TEXT for line in block["lines"]]
    if len(blocks) + sum(len(span["chars"]) for _, line in lines for span in line["spans"]) > limits.MARKS_ON_A_PAGE:
        raise UnreadableError("page_too_complex", limit=limits.MARKS_ON_A_PAGE)
    turn = _turn([line for _, line in lines])
    matrix = pymupdf.Matrix(turn)
    if turn:
        _turn_blocks(blocks, matrix)
        pictures = [turned(box, matrix) for box in pictures]
    _, _, width, height = page.rect
    marks = Marks(turn=turn, landscape=(width > height) == (round(turn) % 180 == page.rotation % 180))
    fills, shapes = _sort_drawings(blocks, marks)
    if any(block.get("stroked") and not block["isrect"] and _is_large(block["bbox"]) for block in blocks):
        _add_polylines(page, matrix, marks)
    covers = [(order, box) for order, box, colour in fills if _is_white(colour) or colour == 0]
    backdrops = [box for _, box, colour in fills if not _is_white(colour)] + pictures + shapes
    for order, line in lines:
        later = [box for drawn, box in covers if drawn > order] if covers else []
        for span in line["spans"]:
            if not span["char_flags"] & _PAINTED or not span["alpha"] or span["size"] < _SMALLEST_TYPE:
                continue
            for run in _runs(span, line["dir"]):
                pale = span["color"] and _is_white(span["color"]) and not _is_under(run, backdrops)
                if not pale and not (later and _is_under(run, later)):
                    marks.runs.append(run)
    small = [box for box in shapes + pictures if not _is_large(box)]
    if len(small) < len(marks.runs):
        marks.runs += [Run(UNKNOWN, box[0], box[2], (box[1] + box[3]) / 2, 4.0) for box in small]
    return marks, len(shapes)


def turned(box: Box, matrix: pymupdf.Matrix) -> Box:
    a, b, c, d = matrix.a, matrix.b, matrix.c, matrix.d
    xs = box[0] * a + box[1] * c + matrix.e, box[2] * a + box[3] * c + matrix.e
    ys = box[0] * b + box[1] * d + matrix.f, box[2] * b + box[3] * d + matrix.f
    return min(xs), min(ys), max(xs), max(ys)


def _turn(lines: list[Item]) -> float:
    if all(line["dir"] == (1, 0) for line in lines):
        return 0.0
    votes: Counter[tuple[float, float]] = Counter()
    for line in lines:
        if not line["wmode"]:
            votes[line["dir"]] += sum(len(span["chars"]) for span in line["spans"])
    x, y = votes.most_common(1)[0][0] if votes else (1, 0)
    return float(-round(math.degrees(math.atan2(y, x)) / 90) * 90 % 360)


def _turn_blocks(blocks: list[Item], matrix: pymupdf.Matrix) -> None:
    for block in blocks:
        block["bbox"] = turned(block["bbox"], matrix)
        for line in block.get("lines", ()):
            line["dir"] = turned(line["dir"] * 2, matrix)[:2]
            for char in (char for span in line["spans"] for char in span["chars"]):
                char["bbox"] = turned(char["bbox"], matrix)
                char["origin"] = turned(char["origin"] * 2, matrix)[:2]


def _is_white(colour: int) -> bool:
    return colour & 0xF0F0F0 == 0xF0F0F0


def _is_under(run: Run, boxes: list[Box]) -> bool:
    return any(left <= run.centre <= right and top <= run.middle <= bottom for left, top, right, bottom in boxes)


def _is_large(box: Box) -> bool:
    return max(box[2] - box[0], box[3] - box[1]) > _LARGEST_SIGN


def _touches(box: Box, other: Box) -> bool:
    return box[0] <= other[2] and other[0] <= box[2] and box[1] <= other[3] and other[1] <= box[3]


def _add_frame(box: Box, marks: Marks) -> None:
    left, top, right, bottom = box
    marks.horizontal += [Rule(top, left, right), Rule(bottom, left, right)]
    marks.vertical += [Rule(left, top, bottom), Rule(right, top, bottom)]


def _sort_drawings(blocks: list[Item], marks: Marks) -> tuple[list[tuple[int, Box, int]], list[Box]]:
    """Put the rules into `marks`. Return the opaque fills, and the other shapes: any may be a drawn sign."""
    fills, shapes, dashes = [], [], []
    for order, block in enumerate(blocks):
        if block["type"] == _TEXT or not block["alpha"]:
            continue
        box = left, top, right, bottom = block["bbox"]
        width, height, colour = right - left, bottom - top, block["color"]
        unseen = colour and _is_white(colour)
        if width > _THICKEST_RULE < height:
            # A path of two rectangles, one inside the other, is a frame and covers nothing.
            is_frame = block["stroked"] or block["continues"] or (order and blocks[order - 1].get("continues"))
            if not block["isrect"]:
                shapes += [] if unseen else [box]
            elif not is_frame and block["alpha"] == 255:
                fills.append((order, box, colour))
            elif is_frame and not unseen and _is_large(box):
                _add_frame(box, marks)
        elif unseen and not any(_touches(box, ground) for _, ground, tint in fills[-_NEARBY:] if not _is_white(tint)):
            continue  # a white rule shows only between shaded cells
        elif max(width, height) < 1.5 * min(width, height):  # one dot of a dotted rule
            _add_frame(box, marks)
        elif width >= height:
            marks.horizontal.append(Rule((top + bottom) / 2, left, right))
            if 2 < width < _LARGEST_SIGN / 2 and width > 3 * height:
                dashes.append(box)
        else:
            marks.vertical.append(Rule((left + right) / 2, top, bottom))
    return fills, shapes + (dashes if len(dashes) < 100 else [])


def _add_polylines(page: pymupdf.Page, matrix: pymupdf.Matrix, marks: Marks) -> None:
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


def _runs(span: Item, direction: tuple[float, float]) -> list[Run]:
    size, chars = span["size"], span["chars"]
    if direction[0] < 0.95:  # vertical or slanted: keep the order in which it is written
        left, top, right, bottom = zip(*(char["bbox"] for char in chars), strict=True)
        text = "".join(char["c"] for char in chars).strip()
        slanted = min(abs(direction[0]), abs(direction[1])) > 0.2  # a stamp or a watermark
        return [Run(text, min(left), max(right), (min(top) + max(bottom)) / 2, size)] if text and not slanted else []
    runs = []
    text, edges, end, baseline = "", [0.0], -1e9, 0.0
    slack, overprint = 0.2 * size, 0.1 * size
    for char in chars:  # the hottest loop of the program
        letter = char["c"]
        if letter in _SPACES:
            continue
        start, _, stop, _ = char["bbox"]
        if -slack < start - end < slack and start - edges[-1] > overprint:
            text += letter
            edges.append(start)
        else:
            if text:
                runs.append(Run(text, edges[0], end, baseline - 0.35 * size, size, edges))
            text, edges, baseline = letter, [start], char["origin"][1]
        end = stop
    if text:
        runs.append(Run(text, edges[0], end, baseline - 0.35 * size, size, edges))
    return runs
