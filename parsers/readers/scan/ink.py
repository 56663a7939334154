"""Finding skew, rules and phrases in the picture of a page.

Phrases are cut from the ink itself and not by a text detector, because a detector drops a lone ▲.
All coordinates here are pixels.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]

_STEEPEST_SKEW = 5.0
_LONG_RULE = 90
_SHORT_RULE = 26


class Region(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    def of(self, image: Image) -> Image:
        return image[max(self.top, 0) : self.bottom, max(self.left, 0) : self.right]


def ink_of(gray: Image) -> Image:
    """1 where there is ink. Dividing by the local paper tone evens out shadows and shaded cells."""
    small = cv2.resize(gray, None, fx=0.125, fy=0.125, interpolation=cv2.INTER_AREA) if min(gray.shape) > 64 else gray
    paper = cv2.resize(cv2.dilate(small, np.ones((7, 7), np.uint8)), gray.shape[::-1])
    even = cv2.divide(cv2.GaussianBlur(gray, (3, 3), 0), paper, scale=255)
    level, _ = cv2.threshold(even, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    return (even < min(level + 25, 210)).astype(np.uint8)


def skew_of(gray: Image) -> float:
    """The turn, in degrees, that makes the rows and columns of ink sharpest."""
    ys, xs = np.nonzero(ink_of(gray))
    if len(ys) < 100:
        return 0.0

    def sharpness(degrees: float) -> float:
        slope = np.tan(np.radians(degrees))
        lines = (ys + xs * slope, xs - ys * slope)
        return sum(float(np.square(np.bincount((line - line.min()).astype(int)).astype(float)).sum()) for line in lines)

    rough = max(np.arange(-_STEEPEST_SKEW, _STEEPEST_SKEW + 0.1, 0.25), key=sharpness)
    return round(float(max(np.arange(rough - 0.25, rough + 0.26, 0.025), key=sharpness)), 3)


def _areas(mask: Image) -> list[Region]:
    """The bounds of its connected parts, top to bottom. Tracing outlines is quicker than labelling every pixel."""
    outlines, nesting = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    boxes = (cv2.boundingRect(outline) for index, outline in enumerate(outlines) if nesting[0][index][3] < 0)
    return sorted((Region(x, y, x + width, y + height) for x, y, width, height in boxes), key=lambda a: (a.top, a.left))


def _kernel(height: int, width: int) -> Image:
    return np.ones((height | 1, width | 1), np.uint8)


def find_rules(ink: Image) -> tuple[list[Region], list[Region], Image]:
    """The horizontal and vertical rules, and a mask of their ink."""
    across = cv2.morphologyEx(cv2.dilate(ink, _kernel(3, 1)), cv2.MORPH_OPEN, _kernel(1, _LONG_RULE))
    horizontal = [area for area in _areas(across) if np.count_nonzero(area.of(across)) < 14 * area.width]
    down = cv2.morphologyEx(cv2.dilate(ink, _kernel(1, 3)), cv2.MORPH_OPEN, _kernel(_SHORT_RULE, 1))
    mask = np.zeros_like(ink)
    for area in horizontal:
        area.of(mask)[:] = area.of(across)
    thin = [area for area in _areas(down) if np.count_nonzero(area.of(down)) < 14 * area.height]
    vertical = [piece for area in thin for piece in _rule_pieces(area, mask, ink)]
    for area in vertical:
        area.of(mask)[:] |= area.of(down)
    return horizontal, vertical, mask


def _rule_pieces(stroke: Region, horizontal: Image, ink: Image) -> Iterator[Region]:
    """The stretches of an upright stroke that are a rule, and not part of a letter in a tight row.

    A rule is long, or runs from one horizontal rule to the next with paper on at least one side.
    """
    crossed = np.flatnonzero(stroke._replace(top=stroke.top - 3, bottom=stroke.bottom + 3).of(horizontal).any(axis=1))
    stops = [stroke.top - 3, *(crossed + max(stroke.top - 3, 0)).tolist(), stroke.bottom + 3]
    for index, (top, bottom) in enumerate(pairwise(stops)):
        is_closed = 0 < index < len(stops) - 2
        if bottom - top > _LONG_RULE or (is_closed and bottom - top > 8):
            sides = (Region(x, top + 4, x + 3, bottom - 3).of(ink) for x in (stroke.left - 3, stroke.right))
            if bottom - top > _LONG_RULE or not all(side.size and side.any(axis=1).mean() > 0.15 for side in sides):
                yield stroke._replace(top=max(top - 3, stroke.top), bottom=min(bottom + 4, stroke.bottom))


def find_phrases(ink: Image, walls: list[Region]) -> tuple[list[Region], int]:
    """The areas of the phrases of `ink`, which holds no rules, and the usual height of a letter."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    heights = stats[1:, cv2.CC_STAT_HEIGHT][stats[1:, cv2.CC_STAT_AREA] > 30]
    if not len(heights):
        return [], 0
    letter = int(np.percentile(heights, 85))
    keep = (stats[:, cv2.CC_STAT_AREA] > letter * letter / 70) & (stats[:, cv2.CC_STAT_HEIGHT] < 5 * letter)
    clean = ink.copy()
    for label in np.flatnonzero(~keep[1:]) + 1:
        left, top, width, height = stats[label, :4]
        speck = Region(left, top, left + width, top + height)
        speck.of(clean)[speck.of(labels) == label] = 0
    smeared = cv2.dilate(clean, _kernel(1, int(1.1 * letter)))
    for wall in walls:
        wall.of(smeared)[:] = 0
    found = [line for area in _areas(smeared) for line in _lines(area, clean, letter)]
    return _join_strokes(found, letter), letter


def _trimmed(area: Region, ink: Image) -> Region | None:
    x, y, width, height = cv2.boundingRect(area.of(ink))
    return Region(area.left + x, area.top + y, area.left + x + width, area.top + y + height) if width else None


def _lines(area: Region, ink: Image, letter: int) -> Iterator[Region]:
    """Part lines that touch, at the row with least ink."""
    trimmed = _trimmed(area, ink)
    if not trimmed:
        return
    margin = int(0.7 * letter)
    rows = trimmed.of(ink).sum(axis=1)
    if trimmed.height > 1.7 * letter:
        cut = margin + int(rows[margin:-margin].argmin())
        if rows[cut] < 0.2 * rows.mean():
            yield from _lines(trimmed._replace(bottom=trimmed.top + cut), ink, letter)
            yield from _lines(trimmed._replace(top=trimmed.top + cut + 1), ink, letter)
            return
    yield trimmed


def _join_strokes(areas: list[Region], letter: int) -> list[Region]:
    """Put back together a letter of loose strokes, such as = or 二, and drop bars and specks."""
    joined: list[Region] = []
    for area in sorted(areas, key=lambda area: -area.height):
        if area.height < 0.3 * letter and area.width > 1.8 * letter:
            continue
        for index, other in enumerate(joined if area.height < 0.75 * letter else ()):
            top, bottom = min(area.top, other.top), max(area.bottom, other.bottom)
            if (
                area.left < other.right + 0.3 * letter
                and other.left < area.right + 0.3 * letter
                and bottom - top < max(1.2 * letter, 1.15 * other.height)
            ):
                joined[index] = Region(min(area.left, other.left), top, max(area.right, other.right), bottom)
                break
        else:
            joined.append(area)
    return [area for area in joined if max(area.width, area.height) > 0.3 * letter]


def leading_mark(ink: Image, letter: int) -> str:
    """The sign or the solid bullet with which the phrase in `ink` begins, if any. The model often drops these."""
    columns = np.asarray(ink.any(axis=0))
    width = int(columns.argmin()) or len(columns)
    first = _trimmed(Region(0, 0, width, len(ink)), ink)
    if not first:
        return ""
    shape = first.of(ink)
    is_level = len(ink) < 0.4 * letter or 0.25 < (first.top + first.bottom) / 2 / len(ink) < 0.8
    if first.height < 0.25 * letter and first.width > 1.5 * first.height and shape.mean() > 0.6 and is_level:
        return "-"
    if first.height < 0.5 * letter or not 0.75 < first.width / first.height < 1.5:
        return ""
    return "▲" if _is_triangle(shape) else _solid_mark(shape)


def _solid_mark(shape: Image) -> str:
    """Only solid ones: hollow, they look like 平, 口 and O."""
    down, across = np.meshgrid(*(np.linspace(-1, 1, size) for size in shape.shape), indexing="ij")
    if shape.mean() > 0.94 and shape[np.maximum(abs(down), abs(across)) < 0.85].all():
        return "■"
    masks = {
        "●": np.hypot(down, across) < 1.05,
        "◆": abs(down) + abs(across) < 1.07,
        "▼": 2 * abs(across) + down < 1.15,
    }
    return next((mark for mark, mask in masks.items() if (shape != mask).mean() < 0.1), "")


def _is_triangle(shape: Image) -> bool:
    """Solid or hollow, with its point at the top."""
    height, width = shape.shape
    widths = width - shape.argmax(axis=1) - shape[:, ::-1].argmax(axis=1)
    is_wedge = np.abs(widths / width - np.linspace(0.1, 1, height)).mean() < 0.15
    has_base = shape.sum(axis=1)[-max(height // 5, 1) :].max() > 0.85 * width  # which the letter A has not
    return bool(is_wedge and has_base)
