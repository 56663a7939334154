"""The glyphs and rules of a PDF page, in one pass of pymupdf."""

import math
from collections import Counter

import pymupdf

from parsers import limits
from parsers.model import Box, UnreadableError
from parsers.notation.characters import SOFT_HYPHEN, UNKNOWN, fold, is_blank
from parsers.readers.colours import is_red_code
from parsers.readers.geometry.runs import Marks, TextRun
from parsers.readers.pdf.drawings import TEXT, Item, add_polylines, is_large, sort_drawings, turned
from parsers.readers.pdf.visibility import Spare, Written, sort_runs

# TEXT_USE_CID_FOR_UNKNOWN_UNICODE stays off, so that an unmapped glyph shows as U+FFFD.
_FLAGS = pymupdf.TEXT_COLLECT_VECTORS | pymupdf.TEXT_CLIP | pymupdf.TEXT_INHIBIT_SPACES
_PAINTED = pymupdf.mupdf.FZ_STEXT_FILLED | pymupdf.mupdf.FZ_STEXT_STROKED
_BAR = 0.14
"""The greatest height of a dash's ink, in font sizes."""
_FLAT_BY_RIGHT = frozenset("-―ー一~・•‧∙⋅⋯.")
_SMALLEST_TYPE = 1.5


def pictures_of(page: pymupdf.Page) -> list[Box]:
    listed = page.get_images()
    if not listed:
        return []
    pixels = max(image[2] * image[3] for image in listed)
    if pixels > limits.IMAGE_PIXELS:
        raise UnreadableError("image_too_large", pixels=pixels, limit=limits.IMAGE_PIXELS)
    return [image["bbox"] for image in page.get_image_info()]


def text_page(page: pymupdf.Page, has_empty_glyphs: bool = False) -> pymupdf.TextPage:
    """A glyph's box is as high as its ink, if its drawing is in the file. Otherwise it is as high as the line."""
    return page.get_textpage(flags=_FLAGS if has_empty_glyphs else _FLAGS | pymupdf.TEXT_ACCURATE_BBOXES)


def is_clipped(page: pymupdf.Page, text: pymupdf.TextPage) -> bool:
    """Whether a clip took any glyph from `text`."""
    whole = page.get_textpage(flags=pymupdf.TEXT_INHIBIT_SPACES)
    return len("".join(whole.extractText().split())) != len("".join(text.extractText().split()))


def _written(lines: list[tuple[int, Item]], marks: Marks) -> list[Written]:
    """The runs that are painted. Those that are not, and those in red, are noted in `marks`."""
    written = []
    for order, line in lines:
        for span in line["spans"]:
            runs, colour = _runs(span, line["dir"]), span["color"]
            if not span["char_flags"] & _PAINTED or not span["alpha"] or span["size"] < _SMALLEST_TYPE:
                marks.hidden += runs
            elif min(map(abs, line["dir"])) > 0.2 and line["dir"][0] < 0.95:
                marks.slanted += runs
            else:
                written += [Written(run, order, colour) for run in runs]
                marks.red += runs if colour and is_red_code(colour) else ()
    return written


def marks_of(page: pymupdf.Page, text: pymupdf.TextPage, pictures: list[Box], spare: Spare) -> tuple[Marks, int]:
    """The page's marks, turned so that most of its text is upright, and its count of drawn shapes."""
    sheet = text.extractRAWDICT()  # of the page before its rotation
    blocks: list[Item] = sheet["blocks"]
    lines = [(order, line) for order, block in enumerate(blocks) if block["type"] == TEXT for line in block["lines"]]
    if len(blocks) + sum([len(span["chars"]) for _, line in lines for span in line["spans"]]) > limits.MARKS_ON_A_PAGE:
        raise UnreadableError("page_too_complex", limit=limits.MARKS_ON_A_PAGE)
    turn = _turn([line for _, line in lines])
    matrix = pymupdf.Matrix(turn)
    if turn:
        _turn_blocks(blocks, matrix)
        pictures = [turned(box, matrix) for box in pictures]
    marks = Marks(turn=turn, landscape=(sheet["width"] > sheet["height"]) == (round(turn) % 180 == 0))
    drawn = sort_drawings(blocks, marks)
    if any(block.get("stroked") and not block["isrect"] and is_large(block["bbox"]) for block in blocks):
        add_polylines(page, matrix, marks)
    sort_runs(_written(lines, marks), drawn, pictures, marks, page, spare)
    small = [box for box in drawn.shapes + pictures if not is_large(box)]
    if len(small) < len(marks.runs):
        marks.runs += [TextRun(UNKNOWN, box[0], box[2], (box[1] + box[3]) / 2, 4.0) for box in small]
    return marks, len(drawn.shapes)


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


def _as_drawn(char: Item, size: float) -> str:
    """A glyph that is flat, or whose code stands for nothing to see. If ink and code disagree, it may be a sign."""
    letter: str = char["c"]
    left, top, right, bottom = char["bbox"]
    is_wide = right - left > _BAR * size
    if not 0.01 * size < bottom - top < 0.98 * size:  # no ink, or none that is known
        if not is_blank(letter):
            return letter
        return UNKNOWN if is_wide and not letter.isspace() else ""
    is_dash = is_wide and bottom - top < _BAR * size and 0.15 * size < char["origin"][1] - bottom < 0.5 * size
    if is_blank(letter):
        return "-" if is_dash and letter == SOFT_HYPHEN else UNKNOWN
    return UNKNOWN if is_dash and not _FLAT_BY_RIGHT.issuperset(fold(letter)) else letter


def _runs(span: Item, direction: tuple[float, float]) -> list[TextRun]:
    size, chars = span["size"], span["chars"]
    if direction[0] < 0.95:  # vertical or slanted: keep the order in which it is written
        lefts, tops, rights, bottoms = zip(*(char["bbox"] for char in chars), strict=True)
        text = "".join(char["c"] for char in chars).strip().replace(SOFT_HYPHEN, UNKNOWN)
        return [TextRun(text, min(lefts), max(rights), (min(tops) + max(bottoms)) / 2, size)] if text else []
    runs = []
    text, edges, end, baseline = "", [0.0], -1e9, 0.0
    slack, overprint, flat = 0.2 * size, 0.1 * size, _BAR * size
    for char in chars:  # the hottest loop of the program
        letter = char["c"]
        start, top, stop, bottom = char["bbox"]
        if (0 < bottom - top < flat or is_blank(letter)) and not (letter := _as_drawn(char, size)):
            continue
        if -slack < start - end < slack and start - edges[-1] > overprint:
            text += letter
            edges.append(start)
        else:
            if text:
                runs.append(TextRun(text, edges[0], end, baseline - 0.35 * size, size, edges))
            text, edges, baseline = letter, [start], char["origin"][1]
        end = stop
    if text:
        runs.append(TextRun(text, edges[0], end, baseline - 0.35 * size, size, edges))
    return runs
