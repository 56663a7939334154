"""Reading a flagged figure once more, by other means, before anyone is accused of a misprint.

The engines are imported on use: most findings need only a crop.
"""

from collections import Counter
from contextlib import suppress
from functools import cache
from statistics import median

import pymupdf

from parsers.lexicon.text import analyse
from parsers.model import Spot, UnreadableError
from parsers.notation.characters import UNKNOWN, tidy
from parsers.readers.geometry.runs import TextRun, lines_of, text_of
from parsers.readers.pdf import glyphs
from parsers.readers.pdf.file import opened
from parsers.readers.scan import has_ocr

_MISPLACED = 2.5
"""In points: engines that agree on a page differ by less."""


class SecondReader:
    """pdfplumber for a PDF's text, with OCR of the spot to break a tie; a sharper picture for a scan."""

    def __init__(self, pdf: pymupdf.Document, data: bytes, password: str, turns: dict[int, float]) -> None:
        self._pdf, self._data, self._password, self._turns = pdf, data, password, turns
        self._theirs, self._aligned = cache(self._plumber_glyphs), cache(self._aligned_glyphs)
        self._seen = cache(self._by_ocr)

    def dissent(self, printed: str, spot: Spot) -> str | None:
        """What the second reading sees at `spot`, if it sees something there and that is not `printed`."""
        if spot.method == "ocr":
            return None if _holds(self._seen(spot), printed) else self._seen(spot)
        if _holds(_text_at(self._theirs(spot.page), spot), printed):
            return None
        again = _text_at(self._aligned(spot.page), spot)
        if _holds(again, printed) or UNKNOWN in again or not any(map(str.isdecimal, again)):
            return None
        return None if has_ocr() and _holds(self._seen(spot), printed) else again

    def _plumber_glyphs(self, page: int) -> list[TextRun]:
        from parsers.readers.pdf import plumber

        with suppress(Exception):  # pdfminer raises anything on a broken file; then it has no reading
            return plumber.marks_of(self._data, self._password, self._pdf[page - 1], self._turns[page]).runs
        return []

    def _aligned_glyphs(self, number: int) -> list[TextRun]:
        """pdfplumber's glyphs in the first reading's coordinates, less those that the page does not show."""
        page = self._pdf[number - 1]
        marks, _ = glyphs.marks_of(
            page, glyphs.text_page(page), glyphs.pictures_of(page), lambda: opened(self._data, (self._password,))
        )
        theirs = _moved_onto(self._theirs(number), [glyph for run in marks.runs for glyph in run.characters()])
        for unseen in (glyph for run in marks.hidden + marks.struck for glyph in run.characters()):
            twins = (
                glyph
                for glyph in theirs
                if glyph.text == unseen.text
                and abs(glyph.left - unseen.left) + abs(glyph.middle - unseen.middle) < glyph.size / 2
            )
            if twin := next(twins, None):
                theirs.remove(twin)
        return theirs

    def _by_ocr(self, spot: Spot) -> str:
        from parsers.readers.scan import ocr

        assert spot.box
        with suppress(UnreadableError):
            return tidy(ocr.read_again(self._pdf[spot.page - 1], self._turns[spot.page], spot.box))
        return ""


def _moved_onto(theirs: list[TextRun], ours: list[TextRun]) -> list[TextRun]:
    """Letters that occur once on the page show by how much the engines' coordinates differ."""
    counts = Counter(glyph.text for glyph in theirs), Counter(glyph.text for glyph in ours)
    places = {glyph.text: glyph for glyph in ours}
    pairs = [(glyph, places[glyph.text]) for glyph in theirs if counts[0][glyph.text] == counts[1][glyph.text] == 1]
    across = median([b.left - a.left for a, b in pairs] or [0.0])
    down = median([b.middle - a.middle for a, b in pairs] or [0.0])
    if max(abs(across), abs(down)) < _MISPLACED:
        return list(theirs)
    return [TextRun(g.text, g.left + across, g.right + across, g.middle + down, g.size) for g in theirs]


def _text_at(runs: list[TextRun], spot: Spot) -> str:
    assert spot.box
    left, top, right, bottom = spot.box
    inside = [run for run in runs if left <= run.centre <= right and top <= run.middle <= bottom]
    return tidy(text_of(lines_of(inside))) if inside else ""


def _holds(text: str, printed: str) -> bool:
    """Whether the cell or line holds the same number, sign and all."""

    first, second = analyse(printed), analyse(text)
    if not first.amounts:  # a window of months, or a count of kWh
        return first.folded in second.folded
    numbers = {amount.number for amount in second.amounts}
    # In "(平均燃料価格-27,400円)" the dash is a subtraction and no part of the figure.
    numbers |= {
        -a.number
        for a in second.amounts
        if a.sign == "-" and a.number and a.number < -1000 and second.tokens[0].amount is not a
    }
    return first.amounts[0].number in numbers
