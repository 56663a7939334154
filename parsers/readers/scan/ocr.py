"""Scanned pages: turning them upright, and finding their rules and text."""

import cv2
import numpy as np
import pymupdf
import regex

from parsers import limits
from parsers.lexicon.grammar import MAY_BE_A_NOTICE
from parsers.model import Box, UnreadableError
from parsers.readers.geometry.runs import Marks, Rule, TextRun, lines_of, text_of
from parsers.readers.render import render
from parsers.readers.scan import ink
from parsers.readers.scan.ink import Image, Region
from parsers.readers.scan.recogniser import recognise

_PAGE_PIXELS = 3500
"""Along the longer side: 300 dpi on A4."""
_SHARPER = 1.5
_SURE = 0.9
"""The mean confidence below which a page may be lying on its side or upside down."""
_LEGIBLE = 0.6
_FEWEST_LETTERS, _ENOUGH_LETTERS = 8, 100
_MOST_PHRASES = limits.MARKS_ON_A_PAGE // 100

_LONG_PHRASE, _NARROWED = 6, 0.75
"""A phrase of more letters reads as well at this share of its width. A shorter one, such as a lone figure, does not."""
_SKIMMED = 0.6
"""The same for a glance, which looks only for words."""
_GLANCE = 400
"""In letters: about half a notice's page."""


def _gray(pixmap: pymupdf.Pixmap) -> Image:
    return np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.height, pixmap.width)


class _Picture:
    """A page, or a part of one, with its rules and phrases found."""

    def __init__(self, page: pymupdf.Page, turn: float, scale: float, box: Box | None = None) -> None:
        pixmap, self.scale = render(page, turn, scale, box)
        self.turn, self.origin = turn, (pixmap.x, pixmap.y)
        self._narrowing = 1.0 if box else _NARROWED
        gray = _gray(pixmap)
        found = ink.ink_of(gray)
        self.horizontal, self.vertical, ruled = ink.find_rules(found)
        self.gray = np.where(ruled, np.uint8(np.median(gray[::8, ::8])), gray)
        self.ink = found & (1 - ruled)
        self.phrases, self.letter = ink.find_phrases(self.ink, self.vertical)
        self._readings: dict[tuple[Region, float], tuple[str, float]] = {}
        if len(self.phrases) > _MOST_PHRASES:
            raise UnreadableError("page_too_complex", limit=_MOST_PHRASES)

    def _crop(self, area: Region) -> Image:
        edge = max(self.letter - area.height, 0) // 2
        crop = Region(area.left - 2, area.top - 2, area.right + 2, area.bottom + 2).of(self.gray)
        above, beside = edge + self.letter // 7, self.letter // 3
        return cv2.copyMakeBorder(
            crop, above, above, beside, beside, cv2.BORDER_CONSTANT, value=[int(np.percentile(crop, 90))]
        )

    def _read(self, area: Region, is_glance: bool = False) -> tuple[str, float]:
        is_long = area.width > _LONG_PHRASE * max(self.letter, area.height)
        narrowing = 1.0 if not is_long else _SKIMMED if is_glance else self._narrowing
        if (area, narrowing) not in self._readings:
            self._readings[area, narrowing] = recognise(self._crop(area), narrowing)
        return self._readings[area, narrowing]

    def is_other_document(self) -> bool:
        """True if its larger type, its labels and its first lines have no word that a notice would have."""
        letters, is_japanese = 0.0, False
        for area in sorted(self.phrases, key=lambda a: (a.height < 1.3 * self.letter, a.width > 20 * a.height, a.top)):
            if MAY_BE_A_NOTICE.search(text := self._read(area, is_glance=True)[0]):
                return False
            is_japanese |= any(letter >= "ぁ" for letter in text)
            if (letters := letters + max(area.width / max(area.height, self.letter), 2)) > _GLANCE / (
                1 if is_japanese else 3
            ):
                break
        return bool(self.phrases)

    def untyped(self, typed: tuple[Box, ...]) -> list[Region]:
        """The phrases that lie in none of these boxes, which are on the page before its rotation."""
        x, y = self.origin
        to_pixels = pymupdf.Matrix(self.turn) * pymupdf.Matrix(self.scale, 0, 0, self.scale, -x, -y)
        boxes = [tuple(pymupdf.Rect(box) * to_pixels) for box in typed]

        def is_typed(area: Region) -> bool:
            middle = (area.top + area.bottom) / 2
            return any(
                top < middle < bottom and left < area.right and area.left < right for left, top, right, bottom in boxes
            )

        return [area for area in self.phrases if not is_typed(area)]

    def is_legible(self, phrases: list[Region]) -> bool:
        """Whether those that were read so far gave more than scraps: sure words, of a length that fits their ink."""
        readings = {area: reading for (area, _), reading in self._readings.items() if area in phrases}
        words = {
            area: text
            for area, (text, score) in readings.items()
            if score > _SURE and len(text) >= max(2, 0.5 * area.width / area.height)
        }
        letters = sum(map(len, words.values()))
        is_most = 2 * sum(area.width for area in words) > sum(area.width for area in readings)
        return letters >= (_FEWEST_LETTERS if is_most else _ENOUGH_LETTERS)

    def confidence(self) -> float:
        """Over a few of the longer phrases. A long phrase that yields a letter or two was not read."""
        longer = sorted(
            (a for a in self.phrases if 3 * a.height < a.width), key=lambda a: (a.width > 16 * a.height, -a.width)
        )
        sample = [a if a.width <= 16 * a.height else a._replace(right=a.left + 10 * a.height) for a in longer[:6]]
        readings = zip(sample, map(self._read, sample), strict=True)
        scores = [score * min(1, len(text) / (0.6 * area.width / area.height)) for area, (text, score) in readings]
        return sum(scores) / max(len(sample), 2)

    def keep_within(self, box: Box) -> None:
        left, top, right, bottom = (edge * self.scale - start for edge, start in zip(box, self.origin * 2, strict=True))
        self.phrases = [
            a for a in self.phrases if left < (a.left + a.right) / 2 < right and top < (a.top + a.bottom) / 2 < bottom
        ]

    def runs(self) -> list[TextRun]:
        runs = []
        (x, y), scale = self.origin, self.scale
        for area in self.phrases:
            if text := self._with_mark(self._read(area)[0], area):
                # Digits and brackets are shorter and taller than kanji: only a clearly larger phrase is larger type.
                size = area.height if area.height > 1.3 * self.letter else self.letter * 1.1
                runs.append(
                    TextRun(
                        text,
                        (area.left + x) / scale,
                        (area.right + x) / scale,
                        ((area.top + area.bottom) / 2 + y) / scale,
                        size / scale,
                    )
                )
        return runs

    def _with_mark(self, text: str, area: Region) -> str:
        """The shape of the ink has the last word on a sign, and on a heading's bullet."""
        sign = ink.leading_mark(area.of(self.ink), self.letter)
        if sign in ("■", "●", "◆"):
            return sign + regex.sub(r"^[\p{So}•・]", "", text)
        if area.width < 1.4 * self.letter and (sign or (area.height < 0.5 * self.letter and text not in ("α", "×"))):
            return sign or ("=" if not area.of(self.ink).any(axis=1).all() else "~")
        if sign and (number := regex.match(r"[^\d\p{Han}\p{Hiragana}\p{Katakana}]?\s?(\d.*)", text)):
            return sign + number[1]
        return text

    def rules(self) -> tuple[list[Rule], list[Rule]]:
        (x, y), scale = self.origin, self.scale
        return (
            [
                Rule(((a.top + a.bottom) / 2 + y) / scale, (a.left + x) / scale, (a.right + x) / scale)
                for a in self.horizontal
            ],
            [
                Rule(((a.left + a.right) / 2 + x) / scale, (a.top + y) / scale, (a.bottom + y) / scale)
                for a in self.vertical
            ],
        )


def _scale(page: pymupdf.Page) -> float:
    """A long screenshot of a web page goes by its width."""
    width, height = page.rect.width, page.rect.height
    return float(_PAGE_PIXELS / max(width, min(height, 1.6 * width)))


def marks_of(
    page: pymupdf.Page, *, may_skip: bool, typed: tuple[Box, ...], must_say: bool, keeps_typed: bool
) -> Marks | None:
    """With `may_skip`, None for a page that at a glance is no part of a notice.

    With `must_say`, nothing if only scraps can be read besides what is `typed`.
    """
    scale = _scale(page)
    turn = page.rotation + ink.skew_of(_gray(render(page, page.rotation, scale / 3)[0]))
    picture = _Picture(page, turn, scale)
    best = picture.confidence() if picture.phrases else 1.0
    for quarter in (90, 270, 180):
        if best < _SURE:
            turned = _Picture(page, turn + quarter, scale)
            if (confidence := turned.confidence()) > best:
                picture, best = turned, confidence
    if best < _LEGIBLE and len(picture.phrases) > 30 and not typed:
        raise UnreadableError("illegible")
    untyped = picture.untyped(typed)
    if not keeps_typed:
        picture.phrases = untyped
    if may_skip and picture.is_other_document() and (not must_say or picture.is_legible(untyped)):
        return None
    runs = picture.runs()
    if must_say and not picture.is_legible(untyped):
        return Marks()
    height, width = picture.gray.shape
    return Marks(runs, *picture.rules(), turn=picture.turn, landscape=width > height)


def read_again(page: pymupdf.Page, turn: float, box: Box) -> str:
    """The text of one spot, from a sharper picture with enough around it to tell rules from letters."""
    margin = 150 / _scale(page)
    around = box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
    picture = _Picture(page, turn, _scale(page) * _SHARPER, around)
    picture.keep_within(box)
    runs = picture.runs()
    return text_of(lines_of(runs)) if runs else ""
