"""A discrepancy on a PDF stands only if a second reading agrees."""

import pymupdf
import pytest

from parsers.readers.pdf import glyphs, second_reading
from parsers.readers.scan import ocr
from pipeline import ingest
from tests.helpers import SAMPLES, changed, folder
from tests.parsers.readers.test_pdf import with_sign_as
from tests.tools.typeset import as_pdf, scanned

MISPRINT = "# 2020年5月分 燃料費調整単価のお知らせ\n> 九州電力株式会社\n| 区分 | 燃料費調整単価 |\n| 低圧 | ▲0.87円 |\n| 高圧 | 0.83円 |\n"


def finding(tmp_path, data):
    checks = ingest(folder(tmp_path, {"a.pdf": data}), jobs=1).checks
    [row] = checks[(checks.status != "ok") & ~checks.check.isin(["missing_island", "which_issuer"])].itertuples()
    return row


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_both_engines_agree_on_a_turned_and_cropped_page(tmp_path, rotation):
    document = pymupdf.open(SAMPLES / "misprint.pdf")
    document[0].set_cropbox(pymupdf.Rect(20, 10, 580, 760))
    document[0].set_rotation(rotation)
    assert finding(tmp_path, document.tobytes()).status == "discrepancy"


def with_hidden_sign(**how):
    document = pymupdf.open(stream=as_pdf(MISPRINT))
    figure = document[0].search_for("0.83")[0]
    layer = {"oc": document.add_ocg("old", on=False)} if not how else {}
    document[0].insert_text((figure.x0 - 4, figure.y1 - 2), "-", fontsize=7, **how, **layer)
    return document.tobytes()


def with_wide_crop_box():
    document = pymupdf.open(stream=as_pdf(MISPRINT))
    document.xref_set_key(document[0].xref, "CropBox", "[-20 -12 615 854]")
    return document.tobytes()


@pytest.mark.parametrize(
    "data",
    [
        with_hidden_sign(render_mode=3),
        with_hidden_sign(color=(1, 1, 1)),
        with_wide_crop_box(),
        b"junk\n" * 40 + as_pdf(MISPRINT),
    ],
    ids=["invisible", "white", "coordinates", "junk"],
)
def test_what_only_misleads_pdfplumber_is_no_second_reading(tmp_path, monkeypatch, data):
    monkeypatch.setenv("NENCHO_START_METHOD", "fork")
    monkeypatch.setattr(second_reading, "has_ocr", lambda: False)
    assert finding(tmp_path, data).status == "discrepancy"


def test_ocr_breaks_a_tie_for_the_first_reading(tmp_path):
    assert finding(tmp_path, with_hidden_sign()).status == "discrepancy"


def test_a_real_second_reading_that_differs_gives_a_warning_that_shows_both(tmp_path, monkeypatch):
    real = glyphs.marks_of

    def misread(*arguments):
        marks, shapes = real(*arguments)
        for run in marks.runs:
            run.text = run.text.replace("0.83", "0.38")
        return marks, shapes

    monkeypatch.setenv("NENCHO_START_METHOD", "fork")
    monkeypatch.setattr(glyphs, "marks_of", misread)
    row = finding(tmp_path, as_pdf(changed(MISPRINT, ("| 0.83円", "| ▲0.83円"))))
    assert row.status == "warning"
    assert all(reading in row.message for reading in ("“▲0.38円”", "“▲0.83円”"))


def test_a_misprint_on_a_scan_is_a_discrepancy_if_a_sharper_crop_agrees(tmp_path):
    row = finding(tmp_path, scanned(as_pdf(MISPRINT)))
    assert (row.status, row.cause) == ("discrepancy", "sign")


def test_a_misreading_by_ocr_is_only_a_warning(tmp_path, monkeypatch):
    real = ocr.marks_of

    def misread(page, **options):
        marks = real(page, **options)
        for run in marks.runs:
            run.text = run.text.replace("0.83", "0.38")
        return marks

    monkeypatch.setenv("NENCHO_START_METHOD", "fork")
    monkeypatch.setattr(ocr, "marks_of", misread)
    row = finding(tmp_path, scanned(as_pdf(changed(MISPRINT, ("| 0.83円", "| ▲0.83円")))))
    assert row.status == "warning"
    assert all(reading in row.message for reading in ("0.38", "0.83"))


def test_a_soft_hyphen_that_is_a_wrong_minus_stays_a_discrepancy(tmp_path, monkeypatch):
    monkeypatch.setenv("NENCHO_START_METHOD", "fork")
    monkeypatch.setattr(second_reading, "has_ocr", lambda: False)
    row = finding(tmp_path, with_sign_as("\xad", source=changed(MISPRINT, ("| 0.83円", "| ▲0.38円"))))
    assert (row.status, row.printed) == ("discrepancy", "-0.38円")
