"""The text of one phrase, by the recognition model that ships with rapidocr.

The model is run directly: importing rapidocr takes as long as reading half a page, and it can download models.
"""

from functools import cache
from importlib.util import find_spec
from math import ceil
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from parsers.model import UnreadableError
from parsers.precompiled import compiled
from parsers.readers.scan.ink import Image

_MODEL = "PP-OCRv6_rec_small.onnx"
_HEIGHT, _NARROWEST = 48, 56

# The model reads Chinese too, and sometimes prefers that form of a character.
_JAPANESE_FORMS = str.maketrans(
    "调单价费压别离岛电灯额钱錢准凖约计气氣实绩换系应际东关间贸统课赋进发缓况场总临农从從稅內对样值满适请针变减补负轻给·",
    "調単価費圧別離島電灯額銭銭準準約計気気実績換係応際東関間貿統課賦進発緩況場総臨農従従税内対様値満適請針変減補負軽給・",
)
_MISREADINGS = [
    (compiled(pattern), right)
    for pattern, right in (
        (r"(?<=\d)[Oo](?=[\d.,円銭])|(?<=[\d][.,])[Oo]|(?<![A-Za-z])[Oo](?=[.円]\d)", "0"),
        (r"(?<=[1/]\s?k)[I1|eℓQ0](?![\d.,])", "l"),
        (r"(?i)k\s?wh", "kWh"),
        (r"^[一ー_](?=\s?\d)|(?<!\p{Katakana})[一ー](?=\s?\d)", "-"),
        (r"(?<=[\d円銭)])一$", "-"),
        (r"(?<=液化)[大夭](?=然)", "天"),
        (r"(?<=電)カ", "力"),
        (r"(?<=[低高電])庄", "圧"),
        (r"工(?=\p{Katakana})", "エ"),
        (r"二(?=\p{Katakana})", "ニ"),
        (r"(?<=\p{Katakana})卜", "ト"),
        (r"(?<=\p{Katakana})[一—-](?![\s\d])", "ー"),
        (r"(?<=\p{Hiragana}|\p{Han})リり?(?=[\p{Hiragana}、。]|$)", "り"),
        (r"サーピス", "サービス"),
        (r"(?<=[1/]\s?k)(?![A-Za-zℓ\d])", "l"),
        (r"(?<![A-Za-z])a(?=\s?[:：]|×|\s?[+＋])", "α"),
        (r"(?<![A-Za-z])[yYr](?=\s?[:：])|(?<=[(（×])[yYr](?![A-Za-z])", "γ"),
        (r"^a$", "α"),
        (r"^[yYr]$", "γ"),
        (r"ß", "β"),
        (r"(?<![D-Za-z])[xX](?![d-zA-Z])", "×"),
        (r"(?<![A-Za-z])[lI|](?=\s?(?:k[WVl]|t?あたり))", "1"),
        (r"(?<=円)(?=k[lW])", "/"),
        (r"(?<=回)つ(?=た)", "っ"),
        (r"(?<=まで|W|VA)こと(?=に|$)", "ごと"),
    )
]


def session_of(name: str) -> Any:
    """For one of rapidocr's models."""
    import onnxruntime

    package = find_spec("rapidocr")
    model = Path(package.origin).parent / "models" / name if package and package.origin else None
    if not model or not model.is_file():
        raise UnreadableError("needs_ocr")
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 4  # files, not threads, run in parallel
    options.enable_mem_pattern = False  # every phrase has its own width
    return onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"])


@cache
def _model() -> tuple[Any, list[str]]:
    """The session, and the letter for each of its outputs."""
    session = session_of(_MODEL)
    return session, ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]


def recognise(crop: Image, narrowing: float) -> tuple[str, float]:
    """The text, and the mean confidence of its letters. The time goes by the width, which `narrowing` scales."""
    session, letters = _model()
    width = ceil(narrowing * _HEIGHT * crop.shape[1] / crop.shape[0])
    pixels = np.zeros((1, 3, _HEIGHT, max(width, _NARROWEST)), np.float32)
    pixels[..., :width] = cv2.resize(crop, (width, _HEIGHT)).astype(np.float32) / 127.5 - 1
    chances = session.run(None, {session.get_inputs()[0].name: pixels})[0][0]
    best = chances.argmax(axis=1)
    steps = np.flatnonzero((best != 0) & (np.diff(best, prepend=-1) != 0))  # a letter lasts for several steps
    text = "".join(letters[best[step]] for step in steps)
    return (_corrected(text), float(chances[steps, best[steps]].mean())) if text else ("", 0.0)


def _corrected(text: str) -> str:
    """Undo confusions of look-alike letters. No digit is ever changed."""
    text = text.strip().translate(_JAPANESE_FORMS)
    for pattern, right in _MISREADINGS:
        text = pattern.sub(right, text)
    return text
