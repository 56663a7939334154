"""Pictures of pages, read by OCR."""

import os
from importlib.util import find_spec

# onnxruntime reports its use over the network unless this is set before it loads. Only this package loads it.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"


def has_ocr() -> bool:
    return all(map(find_spec, ("rapidocr", "onnxruntime")))
