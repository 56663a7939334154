"""Whether a picture may say anything: told without OCR, which need not be installed."""

import io
import warnings
from contextlib import suppress

from PIL import Image, ImageChops, ImageFilter

from parsers.readers.scan import LARGE_AREA, Ink
from parsers.readers.scan.pictures import in_grey

SIDE = 200
"""In pixels. At this size the specks of a scan are gone, and a line of text is still darker than its paper."""
_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "BMP")
_FAINTEST, _SOLID = 10, 110
"""By how much ink is darker than its paper, out of 255. Small or blurred print is never solid at this size."""
_SPECKS = 10
_LONGEST_LOGO, _FLATTEST_LOGO = 0.4, 6


def ink_in(picture: Image.Image) -> Ink:
    """Its edges do not count, since they may hold shadows and punched holes."""
    grey = picture.copy()
    grey.thumbnail((SIDE, SIDE), Image.Resampling.BOX)
    width, height = grey.size
    paper = grey.filter(ImageFilter.MaxFilter(7))
    inside = width // 13, height // 30, width - width // 13, height - height // 30
    depths = ImageChops.subtract(paper, grey).crop(inside)
    dots = depths.point(lambda depth: 255 * (depth > _FAINTEST))
    ink = ImageChops.darker(dots, dots.filter(ImageFilter.BoxBlur(1)).point(lambda near: 255 * (near > 70)))
    box = ink.getbbox()
    if not box or ink.histogram()[255] < _SPECKS:
        return Ink.NONE
    shorter, longer = sorted((box[2] - box[0], box[3] - box[1]))
    is_compact = longer < min(_LONGEST_LOGO * min(width, height), _FLATTEST_LOGO * shorter)
    return Ink.LOGO if is_compact and any(depths.histogram()[_SOLID:]) else Ink.MORE


def is_small(data: bytes) -> bool:
    """A picture file with too few pixels for half a page, or none that can be counted."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data), formats=_FORMATS) as picture:
            return min(picture.size) ** 2 < LARGE_AREA
    except Exception as error:  # Pillow raises anything on a broken file
        return not isinstance(error, Image.DecompressionBombError)


def may_say_something(data: bytes) -> bool:
    """A picture file that is neither blank nor a logo on a blank ground."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # Pillow raises anything on a broken file
        picture = Image.open(io.BytesIO(data), formats=_FORMATS)
        return ink_in(in_grey(picture)) is Ink.MORE
    return True
