"""Which of a page's glyphs the eye sees.

Geometry only names suspects: a glyph under something drawn later, or in the colour of what lies beneath it.
Blending, masks and clips decide the rest, so the page is rendered with its text and without, and compared.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from functools import partial

import pymupdf
from msgspec import Struct

from parsers.grouping import grouped
from parsers.model import Box
from parsers.readers.colours import is_white_code
from parsers.readers.geometry.runs import Marks, Rule, TextRun
from parsers.readers.pdf.drawings import Drawings, Paint, touches
from parsers.readers.pdf.file import ENGINE_ERRORS
from parsers.readers.render import render

Spare = Callable[[], AbstractContextManager[tuple[pymupdf.Document, str]]]
"""Opens another copy of the file, which may be spoilt."""

_STRIP = 16
_SCALE = 2.0
_VISIBLE = 24
"""The least change of a pixel's colour, out of 255, that the eye takes for ink."""
_LAST = 1 << 30
_PICTURE = -1
_STRUCK_WITHIN = 0.22
"""Of a glyph's middle, in font sizes."""


class Written(Struct, frozen=True, gc=False):
    run: TextRun
    order: int
    colour: int


class _Strips(dict[int, list[Paint]]):
    """Paints by the strips of the page that they cross, so that a run is compared with few."""

    def __init__(self, paints: Iterable[Paint]) -> None:
        for paint in paints:
            top, bottom = max(paint.box[1], -1e4), min(paint.box[3], 2e4)
            for strip in range(int(top // _STRIP), int(bottom // _STRIP) + 1):
                self.setdefault(strip, []).append(paint)

    def over(self, run: TextRun) -> list[Paint]:
        y = run.middle
        near = self.get(int(y // _STRIP), ())
        return [p for p in near if p.box[1] <= y <= p.box[3] and p.box[0] < run.right - 1 and run.left + 1 < p.box[2]]


def _sort_glyphs(run: TextRun, is_hidden: Callable[[TextRun], bool], bars: list[Box], marks: Marks) -> None:
    """The run stays whole if all its glyphs go to one place."""

    def place_of(glyph: TextRun) -> list[TextRun]:
        if is_hidden(glyph):
            return marks.hidden
        return marks.struck if any(bar[0] <= glyph.centre <= bar[2] for bar in bars) else marks.runs

    placed = [(glyph, place_of(glyph)) for glyph in run.characters()]
    first = placed[0][1]
    for glyph, place in [(run, first)] if all(place is first for _, place in placed) else placed:
        place.append(glyph)


def sort_runs(
    written: list[Written], drawn: Drawings, pictures: list[Box], marks: Marks, page: pymupdf.Page, spare: Spare
) -> None:
    """Put each run, or each part of one, into `marks` as seen, hidden or struck out."""
    paints = _Strips([*drawn.fills, *drawn.blots, *_placed(pictures, written, page)])
    doubtful = written if paints else [each for each in written if each.colour]
    suspects = {id(each) for each in doubtful if _is_suspect(each, paints.over(each.run))}
    shows = _prober(page.number, marks.turn, spare) if suspects else None
    crossed = _crossed(written, drawn, paints)
    bars = sorted({bar for bar, glyphs in crossed if any(glyph.text.isdecimal() for glyph in glyphs)})
    marks.crossed += [glyph for bar, glyphs in crossed if bar not in bars for glyph in glyphs]
    if not suspects and not bars:
        marks.runs += [each.run for each in written]
        return

    def is_hidden(each: Written, glyph: TextRun) -> bool:
        return id(each) in suspects and _is_hidden(Written(glyph, each.order, each.colour), paints, written, shows)

    for each in written:
        crossing = [bar.box for bar in bars if _crosses(bar, each.run)]
        if id(each) in suspects or crossing:
            _sort_glyphs(each.run, partial(is_hidden, each), crossing, marks)
        else:
            marks.runs.append(each.run)
    strokes = {Rule((bar.box[1] + bar.box[3]) / 2, bar.box[0], bar.box[2]) for bar in bars}
    marks.horizontal = [rule for rule in marks.horizontal if rule not in strokes]


def _placed(pictures: list[Box], written: list[Written], page: pymupdf.Page) -> list[Paint]:
    """Pictures count as drawn last, unless each comes before the text that it touches, as a background does."""
    touching = [box for box in pictures if any(touches(box, each.run.box) for each in written)]
    texts: list[Box] = []
    for kind, box in page.get_bboxlog() if touching else ():
        if kind.endswith("-text"):
            texts.append(box)
        elif kind in ("fill-image", "fill-imgmask") and any(touches(box, text) for text in texts):
            return [Paint(_LAST, box, _PICTURE) for box in touching]
    return [Paint(-1, box, _PICTURE) for box in touching]


def _is_suspect(each: Written, paints: list[Paint]) -> bool:
    if not paints:
        return is_white_code(each.colour)
    ground = max(paints)
    return ground.order > each.order or (ground.colour ^ each.colour) & 0xF0F0F0 == 0


def _is_hidden(
    glyph: Written, paints: _Strips, written: list[Written], shows: Callable[[TextRun], bool] | None
) -> bool:
    run = glyph.run
    over = [paint for paint in paints.over(run) if paint.box[0] <= run.centre <= paint.box[2]]
    if not _is_suspect(glyph, over):
        return False
    covers = [paint.order for paint in over if glyph.order < paint.order < _LAST]
    if not shows:
        return bool(covers) or not over
    # Ink in its place may be a correction's, written over the cover.
    is_replaced = covers and any(
        other.order > min(covers)
        and abs(other.run.middle - run.middle) < 0.7 * run.size
        and touches(other.run.box, _core(run))
        for other in written
    )
    return bool(is_replaced) or not shows(run)


def _core(run: TextRun) -> Box:
    inset = min(0.15 * (run.right - run.left), 0.15 * run.size)
    return run.left + inset, run.middle - 0.45 * run.size, run.right - inset, run.middle + 0.5 * run.size


def _prober(number: int, turn: float, spare: Spare) -> Callable[[TextRun], bool] | None:
    """Tells whether a glyph leaves ink on the page. None if the text cannot be taken off for comparison."""
    from PIL import Image, ImageChops

    with suppress(*ENGINE_ERRORS), spare() as (pdf, _):
        pdf.bake()  # so that the text of form fields goes too
        page = pdf[number]
        before, scale = render(page, turn, _SCALE, colour=True)
        page.add_redact_annot(page.rect * page.derotation_matrix, cross_out=False)
        page.apply_redactions(images=0, graphics=0)
        if page.get_text().strip():
            return None
        after, _ = render(page, turn, _SCALE, colour=True)
        pair = (Image.frombytes("RGB", (each.width, each.height), each.samples) for each in (before, after))
        ink = ImageChops.difference(*pair).point(lambda change: 255 if change > _VISIBLE else 0)
        origin = before.x, before.y

        def shows(run: TextRun) -> bool:
            left, top, right, bottom = (edge * scale - at for edge, at in zip(_core(run), origin * 2, strict=True))
            return ink.crop((int(left), int(top), int(right) + 1, int(bottom) + 1)).getbbox() is not None

        return shows
    return None


def _crosses(bar: Paint, run: TextRun) -> bool:
    left, top, right, bottom = bar.box
    return abs((top + bottom) / 2 - run.middle) < _STRUCK_WITHIN * run.size and left < run.right and run.left < right


def _crossed(written: list[Written], drawn: Drawings, paints: _Strips) -> list[tuple[Paint, list[TextRun]]]:
    """Each line through a run, and its glyphs; but not a grid's line that a merged cell's fill has covered."""
    levels = grouped(drawn.bars, lambda bar: (bar.box[1] + bar.box[3]) / 2)
    heights = sorted(levels)
    return [
        (bar, [glyph for glyph in run.characters() if bar.box[0] <= glyph.centre <= bar.box[2]])
        for run in (each.run for each in written)
        for reach in (_STRUCK_WITHIN * run.size,)
        for height in heights[bisect_left(heights, run.middle - reach) : bisect_left(heights, run.middle + reach)]
        for bar in levels[height]
        if _crosses(bar, run) and not any(bar.order < paint.order < _LAST for paint in paints.over(run))
    ]
