"""PNG, JPEG and TIFF files, set as the pages of a PDF, so that they are read and shown as any scan is."""

import io
import warnings

import pymupdf
from PIL import Image, ImageOps, ImageStat

from parsers import limits
from parsers.model import UnreadableError

_LONGER_SIDE = 842
"""In points, as on A4."""
_DARK = 90


def as_pdf(data: bytes) -> pymupdf.Document:
    pdf = pymupdf.open()
    for picture, aspect in _pages(data):
        width, height = picture.width, picture.height * aspect
        scale = _LONGER_SIDE / max(width, height)
        page = pdf.new_page(width=max(width * scale, 1), height=max(height * scale, 1))
        pixmap = pymupdf.Pixmap(pymupdf.csGRAY, picture.width, picture.height, picture.tobytes(), False)
        page.insert_image(page.rect, pixmap=pixmap, keep_proportion=False)
    return pdf


def _pages(data: bytes) -> list[tuple[Image.Image, float]]:
    """Each page in grey and upright, and its pixels' height over their width: a fax's are not square."""
    pages = []
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "TIFF")) as file,
        ):
            count = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
            if count > limits.OCR_PAGES:
                raise UnreadableError("too_many_scans", pages=count, limit=limits.OCR_PAGES)
            for number in range(count):
                file.seek(number)
                if (pixels := file.width * file.height) > limits.IMAGE_PIXELS:
                    raise UnreadableError("image_too_large", pixels=pixels, limit=limits.IMAGE_PIXELS)
                across, down = file.info.get("dpi", (1, 1))
                aspect = float(across / down) if down and 0.25 < across / down < 4 else 1.0
                pages.append((in_grey(ImageOps.exif_transpose(file)), aspect))
    except Image.DecompressionBombError as error:
        raise UnreadableError("image_too_large", pixels=f">{limits.IMAGE_PIXELS}", limit=limits.IMAGE_PIXELS) from error
    except (UnreadableError, MemoryError):
        raise
    except Exception as error:  # Pillow raises anything on a broken file
        raise UnreadableError("damaged_file", kind="PNG/JPEG/TIFF") from error
    return pages


def in_grey(picture: Image.Image) -> Image.Image:
    """Dark ink on light paper, whatever was transparent or dark in a screenshot."""
    if picture.mode.startswith("I;16"):
        picture = picture.convert("I").point(lambda value: value / 256)
    if picture.has_transparency_data:
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    grey = picture.convert("L")
    return ImageOps.invert(grey) if ImageStat.Stat(grey).median[0] < _DARK else grey
