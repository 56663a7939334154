"""The words in a picture that stands on a page of text, such as a logo or a banner.

They come in any size and colour, so rapidocr's detection model finds them, and not the ink as on a scan.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import cv2
import numpy as np
import PIL.Image

from parsers.readers.scan.ink import Image, Region
from parsers.readers.scan.recogniser import recognise, session_of

_MODEL = "PP-OCRv6_det_small.onnx"
_FEWEST_PIXELS, _MOST_PIXELS = 60_000, 1_000_000
_LONGEST_SIDE = 2400
_STEP = 32
"""The model takes pictures whose sides are multiples of this."""
_MAY_BE_TEXT, _IS_TEXT, _IS_READ = 0.3, 0.6, 0.7
_SHRUNK = 1.6
"""The model marks the core of a phrase. This times its area over its perimeter gives back the rest."""
_MOST_PHRASES = 150


@cache
def _detector() -> Any:
    return session_of(_MODEL)


def lettering_of(picture: PIL.Image.Image) -> str | None:
    """None if it seems to have text that cannot be read."""
    pixels = _framed(picture)
    areas = list(_phrases(pixels))
    if len(areas) > _MOST_PHRASES:
        return None
    gray = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    readings = [_read(area.of(gray)) for area in _in_order(areas)]
    if any(confidence < _IS_READ for _, confidence in readings):
        return None
    return " ".join(text for text, _ in readings)


def _framed(picture: PIL.Image.Image) -> Image:
    width, height = picture.size
    scale = (min(max(width * height, _FEWEST_PIXELS), _MOST_PIXELS) / (width * height)) ** 0.5
    scale = min(scale, _LONGEST_SIDE / max(width, height))
    width, height = max(round(width * scale), 1), max(round(height * scale), 1)
    pixels = np.asarray(picture.resize((width, height), PIL.Image.Resampling.LANCZOS))
    below, beside = (_STEP // 2 + -side % _STEP for side in (height, width))
    paper = np.median(pixels[[0, -1]], axis=(0, 1)).tolist()
    return cv2.copyMakeBorder(pixels, _STEP // 2, below, _STEP // 2, beside, cv2.BORDER_CONSTANT, value=paper)


def _phrases(pixels: Image) -> Iterator[Region]:
    planes = pixels[..., ::-1].transpose(2, 0, 1)[None].astype(np.float32) / 127.5 - 1
    chances = _detector().run(None, {_detector().get_inputs()[0].name: planes})[0][0, 0]
    _, labels, stats, _ = cv2.connectedComponentsWithStats((chances > _MAY_BE_TEXT).astype(np.uint8))
    for label, (left, top, width, height, _) in enumerate(stats.tolist()[1:], 1):
        core = Region(left, top, left + width, top + height)
        if min(width, height) > 2 and core.of(chances)[core.of(labels) == label].mean() > _IS_TEXT:
            edge = round(_SHRUNK * width * height / (2 * (width + height)))
            yield Region(left - edge, top - edge, core.right + edge, core.bottom + edge)


def _in_order(areas: list[Region]) -> list[Region]:
    """Line by line, and from the left."""
    lines: list[list[Region]] = []
    for area in sorted(areas, key=lambda area: area.top + area.bottom):
        if lines and area.top + area.bottom - lines[-1][0].top - lines[-1][0].bottom < lines[-1][0].height:
            lines[-1].append(area)
        else:
            lines.append([area])
    return [area for line in lines for area in sorted(line)]


def _read(crop: Image) -> tuple[str, float]:
    height, width = crop.shape
    return recognise(np.ascontiguousarray(np.rot90(crop)) if height > 1.5 * width else crop, 1.0)
