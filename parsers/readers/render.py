"""Pictures of a PDF page, in the upright coordinates that every `Spot` uses."""

import pymupdf

from parsers.model import Box

_LONGEST_SIDE = 12_000


def render(
    page: pymupdf.Page, turn: float, scale: float, box: Box | None = None, colour: bool = False
) -> tuple[pymupdf.Pixmap, float]:
    """The page or `box`, at `scale` pixels a point or less if that is too large, and the scale used.

    Pixel (x, y) shows the point ((x + pixmap.x) / scale, (y + pixmap.y) / scale).
    """
    upright = page.derotation_matrix * pymupdf.Matrix(turn)
    clip = pymupdf.Rect(box) * ~upright & page.rect if box else page.rect
    scale = min(scale, _LONGEST_SIDE / max(clip.width, clip.height, 1))
    space = pymupdf.csRGB if colour else pymupdf.csGRAY
    return page.get_pixmap(matrix=upright * pymupdf.Matrix(scale, scale), clip=clip, colorspace=space), scale
