"""Which pages of a PDF have more on them than their text gives."""

from typing import NamedTuple

import pymupdf

from parsers.document import Block, parts
from parsers.lexicon.text import analyse
from parsers.model import Box
from parsers.notation.characters import UNKNOWN
from parsers.readers.geometry.runs import Marks, TextRun, enclose
from parsers.readers.pdf.drawings import touches, turned
from parsers.readers.pdf.legibility import hides_a_figure
from parsers.readers.render import render
from parsers.readers.scan import HALF_A_PAGE, Ink

_TABLE_PICTURE = 0.08
"""The share of a page from which a picture may be a scanned table."""
_OUTLINED_TEXT = 40
"""The number of drawn shapes from which a page with no amounts may be text turned to outlines."""
_FEW_LETTERS, _MANY_LETTERS = 20, 150


class Scan(NamedTuple):
    """A page for OCR. Boxes are on the page before its rotation."""

    typed: tuple[Box, ...] = ()
    """Its text that is known already."""
    must_say: bool = True
    """If it has other ink and none of that can be read, that is a finding."""
    picture: Box | None = None
    """Where its text holds amounts and so is kept, the picture that stands beside that."""
    is_likely: bool = True
    """False for a page that may have only a logo."""
    is_undecoded: bool = False


def scan_of(page: pymupdf.Page, marks: Marks, blocks: list[Block], pictures: list[Box], shapes: int) -> Scan | None:
    if hides_a_figure(blocks):
        return Scan(is_undecoded=True)
    sheet = page.rect * page.derotation_matrix
    share = sum((sheet & box).get_area() for box in pictures) / max(sheet.get_area(), 1)
    if share <= _TABLE_PICTURE and not shapes:
        return None
    runs = [run for run in marks.runs if run.text != UNKNOWN]
    letters = sum(len(run.text) for run in runs)
    is_likely = share > _TABLE_PICTURE or shapes > _OUTLINED_TEXT
    if not is_likely and letters >= _FEW_LETTERS:
        return None
    has_amounts = any(analyse(part.text).has_money for part in parts(blocks))
    if share >= HALF_A_PAGE:
        return _of_large_picture(runs, marks.turn, pictures, has_amounts)
    if has_amounts:
        return None
    fewest = _MANY_LETTERS if shapes > _OUTLINED_TEXT else _FEW_LETTERS
    return Scan(_boxes(runs, marks.turn), must_say=letters < fewest, is_likely=is_likely)


def _of_large_picture(runs: list[TextRun], turn: float, pictures: list[Box], has_amounts: bool) -> Scan | None:
    """One with much text on it is a background."""
    typed = _boxes(runs, turn)
    on_it = (run for run, box in zip(runs, typed, strict=True) if any(touches(box, each) for each in pictures))
    is_background = sum(len(run.text) for run in on_it) >= _MANY_LETTERS
    if has_amounts:
        return None if is_background else Scan(typed, picture=enclose(pictures))
    return Scan(typed, must_say=not is_background)


def _boxes(runs: list[TextRun], turn: float) -> tuple[Box, ...]:
    back = pymupdf.Matrix(-turn)
    return tuple(turned(run.box, back) for run in runs)


def other_ink(page: pymupdf.Page, scan: Scan) -> Ink:
    """That which is not typed."""
    from PIL import Image

    from parsers.readers.scan import blank

    pixmap, scale = render(page, 0, 4 * blank.SIDE / max(page.rect.width, page.rect.height), scan.picture)
    picture = Image.frombytes("L", (pixmap.width, pixmap.height), pixmap.samples)
    levels = picture.histogram()
    for box in scan.typed:
        left, top, right, bottom = (
            round(edge * scale) - at for edge, at in zip(box, (pixmap.x, pixmap.y) * 2, strict=True)
        )
        picture.paste(levels.index(max(levels)), (left - 2, top - 2, right + 2, bottom + 2))
    return blank.ink_in(picture)
