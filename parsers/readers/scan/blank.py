"""Whether a picture may say anything: told without OCR, which need not be installed."""

import io
import warnings
from contextlib import suppress

from PIL import Image, ImageChops, ImageFilter

from parsers.readers.scan import LARGE_AREA
from parsers.readers.scan.pictures import in_grey

SIDE = 200
"""In pixels. At this size the specks of a scan are gone, and a line of text is still darker than its paper."""
_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "BMP")
_FAINTEST = 14
_LONGEST_LOGO, _FLATTEST_LOGO = 0.4, 6


def ink_size(picture: Image.Image) -> tuple[float, float] | None:
    """The width and height of its ink, as shares of its shorter side. Its edges may hold shadows and punched holes."""
    grey = picture.copy()
    grey.thumbnail((SIDE, SIDE), Image.Resampling.BOX)
    width, height = grey.size
    paper = grey.filter(ImageFilter.MaxFilter(7))
    ink = ImageChops.subtract(paper, grey).point(lambda depth: 255 * (depth > _FAINTEST))
    box = ink.crop((width // 13, height // 30, width - width // 13, height - height // 30)).getbbox()
    return box and ((box[2] - box[0]) / min(width, height), (box[3] - box[1]) / min(width, height))


def is_more_than_a_logo(size: tuple[float, float] | None) -> bool:
    return size is not None and (max(size) > _LONGEST_LOGO or max(size) > _FLATTEST_LOGO * min(size))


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
        return is_more_than_a_logo(ink_size(in_grey(picture)))
    return True
