"""The pictures on a page that is not a scan. They give no figure, and their text is wording."""

import hashlib
import io
import warnings
from functools import lru_cache

from PIL import Image, ImageChops, ImageFilter

from parsers import limits
from parsers.document import Document, Picture
from parsers.model import Spot, UnreadableError
from parsers.readers.scan import has_ocr

_LONGEST_SIDE = 1200
_SMALLEST_TYPE = 6
"""In pixels. Rules and spacers are thinner."""
_FAINTEST = 24
_BLUR = ImageFilter.GaussianBlur(1.2)
_MOST_STRETCHED = 1.15
_MOST_UNLIKE = 48
"""Of one pixel, out of 255."""
_MOST_READ = 40
"""Further pictures of one file are compared by their looks."""


def add_picture(document: Document, data: bytes, spot: Spot, mask: bytes = b"") -> None:
    """`mask` is a second picture, which is dark where the first is transparent."""
    if seen := _seen(data, mask, has_ocr() and len(document.pictures) < _MOST_READ):
        document.pictures.append(Picture(spot, *seen))


@lru_cache(maxsize=32)  # an issuer's logo is on all its notices
def _seen(data: bytes, mask: bytes, may_read: bool) -> tuple[bytes, str, str] | None:
    """The picture to show, its text, and its digest if the text cannot be read. None if it has no text."""
    picture = _opened(data, mask)
    if picture is None:
        return b"", "", _digest(data)
    darkest, lightest = picture.convert("L").getextrema()
    if min(picture.size) < _SMALLEST_TYPE or lightest - darkest < _FAINTEST:  # type: ignore[operator]
        return None
    text = _text(picture) if may_read else None
    if text == "":
        return None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    picture.save(shown := io.BytesIO(), "JPEG", quality=80)
    return shown.getvalue(), text or "", "" if text else _digest(picture.tobytes())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _opened(data: bytes, mask: bytes) -> Image.Image | None:
    """On paper that it shows against. None for a drawing, or a picture that is damaged or too large."""
    formats = ("PNG", "JPEG", "JPEG2000", "GIF", "BMP", "TIFF", "WEBP", "PPM")
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data), formats=formats) as file:
            if file.width * file.height > limits.IMAGE_PIXELS:
                return None
            picture = file.convert("RGBA")
            if mask:
                picture.putalpha(Image.open(io.BytesIO(mask), formats=formats).convert("L").resize(picture.size))
    except MemoryError:
        raise
    except Exception:  # Pillow raises anything on a broken file
        return None
    on_white = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
    is_white_ink = on_white.convert("L").getextrema()[0] > 255 - _FAINTEST  # type: ignore[operator]
    if is_white_ink:
        return Image.alpha_composite(Image.new("RGBA", picture.size, "black"), picture).convert("RGB")
    return on_white


def _text(picture: Image.Image) -> str | None:
    """None if OCR cannot tell."""
    from parsers.readers.scan.lettering import lettering_of

    try:
        return lettering_of(picture)
    except UnreadableError:
        return None


def look_alike(ours: bytes, theirs: bytes) -> bool:
    """Whether two JPEG files show the same at some size. They are compared as sharply as the smaller allows."""
    pictures = [Image.open(io.BytesIO(each)).convert("L") for each in (ours, theirs)]
    flatter, taller = sorted(picture.height / picture.width for picture in pictures)
    if taller > _MOST_STRETCHED * flatter:
        return False
    size = min(picture.width for picture in pictures), min(picture.height for picture in pictures)
    blurred = (picture.resize(size, Image.Resampling.LANCZOS).filter(_BLUR) for picture in pictures)
    return not any(ImageChops.difference(*blurred).histogram()[_MOST_UNLIKE:])
