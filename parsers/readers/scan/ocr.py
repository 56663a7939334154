"""Scanned pages, through the recogniser that ships with rapidocr. It runs offline."""

from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pymupdf
import regex

from parsers import limits
from parsers.model import Box, UnreadableError
from parsers.readers.geometry.runs import Marks, Rule, Run, lines_of, text_of
from parsers.readers.pdf.render import render
from parsers.readers.scan import ink
from parsers.readers.scan.ink import Area, Image

_PAGE_PIXELS = 3500
"""Along the longer side: 300 dpi on A4."""
_SHARPER = 1.5
_SURE = 0.9
"""The mean confidence below which a page may be lying on its side or upside down."""
_LEGIBLE = 0.6
_MOST_PHRASES = limits.MARKS_ON_A_PAGE // 100

# The model reads Chinese too, and sometimes prefers that form of a character.
_JAPANESE_FORMS = str.maketrans(
    "调单价费压别离岛电灯额钱錢准凖约计气氣实绩换系应际东关间贸统课赋进发缓况场总临农从從稅內对样值满适请针变减补负轻给·",
    "調単価費圧別離島電灯額銭銭準準約計気気実績換係応際東関間貿統課賦進発緩況場総臨農従従税内対様値満適請針変減補負軽給・",
)
_MISREADINGS = [
    (regex.compile(pattern), right)
    for pattern, right in (
        (r"(?<=\d)[Oo](?=[\d.,円銭])|(?<=[\d][.,])[Oo]|(?<![A-Za-z])[Oo](?=[.円]\d)", "0"),
        (r"(?<=[1/]\s?k)[I1|eℓQ0](?![\d.,])", "l"),
        (r"(?i)k\s?wh", "kWh"),
        (r"^[一ー_](?=\s?\d)|(?<!\p{Katakana})[一ー](?=\s?\d)", "-"),
        (r"(?<=[\d円銭)])一$", "-"),
        (r"(?<=液化)[大夭](?=然)", "天"),
        (r"(?<=電)カ", "力"),
        (r"工(?=\p{Katakana})", "エ"),
        (r"二(?=\p{Katakana})", "ニ"),
        (r"(?<=\p{Katakana})卜", "ト"),
        (r"(?<=\p{Katakana})[一—-](?![\s\d])", "ー"),
        (r"サーピス", "サービス"),
        (r"(?<=[1/]\s?k)(?![A-Za-zℓ\d])", "l"),
        (r"(?<![A-Za-z])a(?=\s?[:：]|×|\s?[+＋])", "α"),
        (r"(?<![A-Za-z])[yYr](?=\s?[:：])|(?<=[(（×])[yYr](?![A-Za-z])", "γ"),
        (r"ß", "β"),
        (r"(?<![D-Za-z])[xX](?![d-zA-Z])", "×"),
        (r"(?<![A-Za-z])[lI|](?=\s?(?:k[WVl]|t?あたり))", "1"),
        (r"(?<=円)(?=k[lW])", "/"),
        (r"(?<=回)つ(?=た)", "っ"),
        (r"(?<=まで|W|VA)こと(?=に|$)", "ごと"),
    )
]


@cache
def _recogniser() -> Any:
    import rapidocr

    # Naming the model's file keeps rapidocr from ever downloading one. Files, not threads, run in parallel.
    models = sorted((Path(rapidocr.__file__).parent / "models").glob("*_rec_*.onnx"))
    if not models:
        raise UnreadableError("needs_ocr")
    params = {
        "Global.log_level": "critical",
        "Global.use_det": False,
        "Global.use_cls": False,
        "Global.use_preprocess_img": False,
        "Rec.model_path": str(models[-1]),
        "Rec.rec_img_shape": [3, 48, 96],
        "EngineConfig.onnxruntime.intra_op_num_threads": 1,
    }
    return rapidocr.RapidOCR(params=params)


def _recognise(crops: list[Image]) -> list[tuple[str, float]]:
    results = [_recogniser()(cv2.cvtColor(crop, cv2.COLOR_GRAY2BGR)) for crop in crops]
    return [(_corrected(r.txts[0]), r.scores[0]) if getattr(r, "txts", None) else ("", 0.0) for r in results]


def _corrected(text: str) -> str:
    """Undo confusions of look-alike letters. No digit is ever changed."""
    text = text.strip().translate(_JAPANESE_FORMS)
    for pattern, right in _MISREADINGS:
        text = pattern.sub(right, text)
    return text


def _gray(pixmap: pymupdf.Pixmap) -> Image:
    return np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.height, pixmap.width)


class _Picture:
    """A page, or a part of one, with its rules and phrases found."""

    def __init__(self, page: pymupdf.Page, turn: float, scale: float, box: Box | None = None) -> None:
        pixmap, self.scale = render(page, turn, scale, box)
        self.turn, self.origin = turn, (pixmap.x, pixmap.y)
        gray = _gray(pixmap)
        found = ink.ink_of(gray)
        self.horizontal, self.vertical, ruled = ink.find_rules(found)
        self.gray = np.where(ruled, np.uint8(np.median(gray[::8, ::8])), gray)
        self.ink = found & (1 - ruled)
        self.phrases, self.letter = ink.find_phrases(self.ink, self.vertical)
        if len(self.phrases) > _MOST_PHRASES:
            raise UnreadableError("page_too_complex", limit=_MOST_PHRASES)

    def _crop(self, area: Area) -> Image:
        edge = max(self.letter - area.height, 0) // 2
        crop = Area(area.left - 2, area.top - 2, area.right + 2, area.bottom + 2).of(self.gray)
        above, beside = edge + self.letter // 7, self.letter // 3
        return cv2.copyMakeBorder(
            crop, above, above, beside, beside, cv2.BORDER_CONSTANT, value=[int(np.percentile(crop, 90))]
        )

    def confidence(self) -> float:
        """Over a few of the longer phrases. A long phrase that yields a letter or two was not read."""
        sample = sorted((a for a in self.phrases if 3 * a.height < a.width < 16 * a.height), key=lambda a: -a.width)[:6]
        readings = zip(sample, _recognise([self._crop(area) for area in sample]), strict=True)
        scores = [score * min(1, len(text) / (0.6 * area.width / area.height)) for area, (text, score) in readings]
        return sum(scores) / max(len(sample), 2)

    def keep_within(self, box: Box) -> None:
        left, top, right, bottom = (edge * self.scale - start for edge, start in zip(box, self.origin * 2, strict=True))
        self.phrases = [
            a for a in self.phrases if left < (a.left + a.right) / 2 < right and top < (a.top + a.bottom) / 2 < bottom
        ]

    def runs(self) -> list[Run]:
        runs = []
        (x, y), scale = self.origin, self.scale
        for area, (text, _) in zip(self.phrases, _recognise([self._crop(a) for a in self.phrases]), strict=True):
            if text := self._with_sign(text, area):
                # Digits and brackets are shorter and taller than kanji: only a clearly larger phrase is larger type.
                size = area.height if area.height > 1.3 * self.letter else self.letter * 1.1
                runs.append(
                    Run(
                        text,
                        (area.left + x) / scale,
                        (area.right + x) / scale,
                        ((area.top + area.bottom) / 2 + y) / scale,
                        size / scale,
                    )
                )
        return runs

    def _with_sign(self, text: str, area: Area) -> str:
        """The shape of the ink has the last word on a sign."""
        sign = ink.leading_sign(area.of(self.ink), self.letter)
        if area.width < 1.4 * self.letter and (sign or (area.height < 0.5 * self.letter and "α" not in text)):
            return sign or ("=" if not area.of(self.ink).any(axis=1).all() else "~")
        if sign and (number := regex.match(r"[^\d\p{Han}\p{Hiragana}\p{Katakana}]?\s?(\d.*)", text)):
            return sign + number[1]
        return text

    def rules(self) -> tuple[list[Rule], list[Rule]]:
        (x, y), scale = self.origin, self.scale
        return (
            [
                Rule(((a.top + a.bottom) / 2 + y) / scale, (a.left + x) / scale, (a.right + x) / scale)
                for a in self.horizontal
            ],
            [
                Rule(((a.left + a.right) / 2 + x) / scale, (a.top + y) / scale, (a.bottom + y) / scale)
                for a in self.vertical
            ],
        )


def _scale(page: pymupdf.Page) -> float:
    return float(_PAGE_PIXELS / max(page.rect.width, page.rect.height))


def marks_of(page: pymupdf.Page) -> Marks:
    scale = _scale(page)
    turn = page.rotation + ink.skew_of(_gray(render(page, page.rotation, scale / 3)[0]))
    picture = _Picture(page, turn, scale)
    best = picture.confidence() if picture.phrases else 1.0
    for quarter in (90, 270, 180):
        if best < _SURE:
            turned = _Picture(page, turn + quarter, scale)
            if (confidence := turned.confidence()) > best:
                picture, best = turned, confidence
    if best < _LEGIBLE and len(picture.phrases) > 30:
        raise UnreadableError("illegible")
    height, width = picture.gray.shape
    return Marks(picture.runs(), *picture.rules(), turn=picture.turn, landscape=width > height)


def read_again(page: pymupdf.Page, turn: float, box: Box) -> str:
    """The text of one spot, from a sharper picture with enough around it to tell rules from letters."""
    margin = 150 / _scale(page)
    around = box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
    picture = _Picture(page, turn, _scale(page) * _SHARPER, around)
    picture.keep_within(box)
    runs = picture.runs()
    return text_of(lines_of(runs)) if runs else ""
