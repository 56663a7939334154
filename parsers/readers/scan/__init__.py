"""Pictures of pages, read by OCR."""

import os
from enum import Enum, auto
from importlib.util import find_spec

# onnxruntime reports its use over the network unless this is set before it loads. Only this package loads it.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

HALF_A_PAGE = 0.4
"""The share of a page that a picture of half of it covers, within margins."""
LARGE_AREA = HALF_A_PAGE * 595 * 842
"""That share of A4, in square points."""


class Ink(Enum):
    NONE = auto()
    LOGO = auto()
    MORE = auto()


def has_ocr() -> bool:
    return all(map(find_spec, ("rapidocr", "onnxruntime")))
