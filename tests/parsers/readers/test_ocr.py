"""Scans and broken font maps."""

import io

import numpy as np
import pymupdf
import pytest
from PIL import Image

from parsers import limits
from parsers.readers.pdf import reader as pdf
from parsers.readers.scan import ink, ocr
from tests.helpers import SAMPLES, changed, checks, figures, read, values
from tests.parsers.readers.test_pdf import RIGHT, SMALL, clean, codes, remapped, small
from tests.tools.typeset import as_pdf, scanned


def methods(data):
    return {(figure.spot.page, figure.spot.method) for notice in read(data).notices for figure in notice.figures}


def test_only_the_scanned_page_goes_through_ocr_and_gives_the_same_figures():
    reading = read(scanned((SAMPLES / "retailer_sen.pdf").read_bytes(), pages=[0]))
    [notice] = reading.notices
    assert {(f.month, f.quantity.name, f.item, f.value) for f in notice.figures} == clean("retailer_sen")
    assert {(f.spot.page, f.spot.method) for f in notice.figures} == {(1, "ocr"), (2, "text")}
    assert reading.turns[1] == pytest.approx(0.8, abs=0.1)


@pytest.mark.parametrize("turn", [90, 180])
def test_a_scan_on_its_side_or_upside_down(turn):
    assert values(scanned(as_pdf(SMALL), turn=turn)) == RIGHT


MAPS = {
    "none": lambda char: "\ufffd",
    "another script": lambda char: chr(0xE01 + ord(char) % 40),
    "only the sign is lost": lambda char: "\ue000" if char == "▲" else char,
}


@pytest.mark.parametrize("damage", MAPS)
def test_a_broken_font_map(damage):
    data = remapped(MAPS[damage])
    assert (values(data), methods(data)) == (RIGHT, {(1, "ocr")})


def test_a_sign_that_is_drawn_and_not_typed_is_not_lost():
    document = small(changed(SMALL, ("▲0.87円", "0.87円")))
    figure = document[0].search_for("0.87")[0]
    corners = [(figure.x0 - 8, figure.y1 - 2), (figure.x0 - 5, figure.y0 + 2), (figure.x0 - 2, figure.y1 - 2)]
    document[0].draw_polyline(corners, color=None, fill=(0, 0, 0), closePath=True)
    assert values(document.tobytes()) == RIGHT


def test_without_the_extra_the_row_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(pdf, "has_ocr", lambda: False)
    data = scanned((SAMPLES / "retailer_sen.pdf").read_bytes(), pages=[1])
    assert [(p.status, p.code, p.page) for p in read(data).problems] == [("error", "needs_ocr", 2)]
    assert figures(data) < clean("retailer_sen")
    assert checks(data, "discrepancy") == []


@pytest.mark.parametrize(("limit", "code"), [("OCR_PAGES", "too_many_scans"), ("IMAGE_PIXELS", "image_too_large")])
def test_limits(monkeypatch, limit, code):
    monkeypatch.setattr(limits, limit, 0)
    assert codes(scanned(as_pdf(SMALL))) == [code]


def photographed(kind, turn=0, orientation=1, dpi=200, clip=None):
    pixmap = pymupdf.open(stream=as_pdf(SMALL))[0].get_pixmap(dpi=dpi, clip=clip, alpha=kind == "PNG")
    image = Image.frombytes("RGBA" if pixmap.alpha else "RGB", (pixmap.width, pixmap.height), pixmap.samples)
    (exif := Image.Exif())[0x0112] = orientation
    image.rotate(turn, expand=True).save(data := io.BytesIO(), kind, exif=exif)
    return data.getvalue()


@pytest.mark.parametrize(
    "data",
    [photographed("PNG"), photographed("JPEG", 90, 6), photographed("TIFF", dpi=150, clip=(30, 30, 330, 150))],
    ids=["transparent", "turned by its EXIF", "a small screenshot"],
)
def test_a_picture_is_read_upright(data):
    assert (values(data), methods(data)) == (RIGHT, {(1, "ocr")})
    assert abs(read(data).turns[1]) < 1


def test_a_picture_has_the_same_limits(monkeypatch):
    assert [p.code for p in read(photographed("PNG")[:3000]).problems] == ["damaged_file"]
    monkeypatch.setattr(limits, "IMAGE_PIXELS", 1000)
    assert [p.code for p in read(photographed("PNG")).problems] == ["image_too_large"]


MINIMAL = "# 2020年5月分 燃料費調整単価のお知らせ\n| 区分 | 燃料費調整単価 |\n| 低圧 | ▲0.87円 |\n"
LETTER = "# 事務所移転のご案内\n" + "".join(
    f"このたび第{n}営業所は駅前の新しい建物へ移ることになりましたので、お知らせいたします。\n" for n in range(40)
)


def test_a_scan_that_is_no_notice_gets_only_a_glance(monkeypatch):
    read_phrases, real = [], ocr.recognise
    monkeypatch.setattr(ocr, "recognise", lambda *phrase: read_phrases.append(phrase) or real(*phrase))
    assert [problem.code for problem in read(scanned(as_pdf(LETTER))).problems] == ["not_a_notice"]
    assert len(read_phrases) < 20


def test_a_page_that_was_glanced_at_is_read_once_a_later_one_is_a_notice():
    [notice] = read(scanned(as_pdf(f"見本でんき株式会社\n===\n{MINIMAL}"))).notices
    assert (notice.issuer, len(notice.figures)) == ("見本でんき株式会社", 1)


@pytest.mark.parametrize(
    ("text", "mark"), [*zip("▲△▼■●◆", "▲▲▼■●◆", strict=True), *((each, "") for each in "平国口AVO7")]
)
def test_a_sign_or_bullet_is_told_by_its_shape(text, mark):
    pixmap = pymupdf.open(stream=as_pdf(f"{text} 30"))[0].get_pixmap(dpi=300, colorspace="gray", clip=(0, 0, 200, 99))
    found = ink.ink_of(np.frombuffer(pixmap.samples, np.uint8).reshape(pixmap.height, pixmap.width))
    [phrase], _ = ink.find_phrases(found, [])
    assert ink.leading_mark(phrase.of(found), 24) == mark
