"""The words in a picture that stands on a page of text, such as a logo or a banner."""

import numpy as np
import PIL.Image

from parsers.readers.scan import ink
from parsers.readers.scan.ink import Image, Region
from parsers.readers.scan.recogniser import recognise

_AREA = 400_000
"""In pixels. A smaller picture is enlarged, so that a logo reads alike at any size."""
_LONGEST_SIDE = 2400
_BORDER = 16
_SURE = 0.75
_MOST_PHRASES = 150


def lettering_of(picture: PIL.Image.Image) -> str | None:
    """Dark on light, and then light on dark. None if there is too much to tell."""
    width, height = picture.size
    scale = min(max((_AREA / (width * height)) ** 0.5, 1), _LONGEST_SIDE / max(width, height))
    size = max(round(width * scale), 1), max(round(height * scale), 1)
    gray = np.asarray(picture.convert("L").resize(size, PIL.Image.Resampling.LANCZOS))
    found: list[tuple[Region, str]] = []
    sides = (gray, 255 - gray) if np.median(gray) >= gray.mean() else (255 - gray, gray)
    for side in sides:
        framed = np.pad(side, _BORDER, constant_values=np.median(side))
        areas = [area for area in _phrases(framed) if not any(_overlap(area, other) for other, _ in found)]
        if len(areas) > _MOST_PHRASES:
            return None
        found += [(area, text) for area in areas if (text := _read(framed, area))]
    return " ".join(text for _, text in sorted(found, key=lambda each: (each[0].top // 12, each[0].left)))


def _phrases(gray: Image) -> list[Region]:
    inked = ink.ink_of(gray)
    _, walls, ruled = ink.find_rules(inked)
    return ink.find_phrases(inked & (1 - ruled), walls)[0] if len(walls) > 1 else ink.find_phrases(inked, [])[0]


def _read(gray: Image, area: Region) -> str:
    edge = area.height // 6 + 2
    crop = Region(area.left - edge, area.top - edge, area.right + edge, area.bottom + edge).of(gray)
    text, confidence = recognise(crop, 1.0)
    is_a_shape = len(text) == 1 and text.isascii()
    return text if confidence > _SURE and not is_a_shape else ""


def _overlap(ours: Region, theirs: Region) -> bool:
    across = min(ours.right, theirs.right) - max(ours.left, theirs.left)
    down = min(ours.bottom, theirs.bottom) - max(ours.top, theirs.top)
    return across > 0 and down > 0
