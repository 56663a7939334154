"""A discrepancy on a PDF stands only if a second reading agrees."""

import pymupdf
import pytest

from parsers.readers.scan import ocr
from pipeline import ingest
from tests.helpers import SAMPLES, changed, folder
from tests.test_ocr import scanned
from tests.tools.typeset import as_pdf

MISPRINT = "# 2020年5月分 燃料費調整単価のお知らせ\n> 九州電力株式会社\n| 区分 | 燃料費調整単価 |\n| 低圧 | ▲0.87円 |\n| 高圧 | 0.83円 |\n"


def finding(tmp_path, data):
    checks = ingest(folder(tmp_path, {"a.pdf": data}), jobs=1).checks
    [row] = checks[checks.status != "ok"].itertuples()
    return row


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_both_engines_agree_on_a_turned_and_cropped_page(tmp_path, rotation):
    document = pymupdf.open(SAMPLES / "misprint.pdf")
    document[0].set_cropbox(pymupdf.Rect(20, 10, 580, 760))
    document[0].set_rotation(rotation)
    assert finding(tmp_path, document.tobytes()).status == "discrepancy"


def test_engines_that_differ_give_a_warning_that_shows_both(tmp_path):
    document = pymupdf.open(stream=as_pdf(MISPRINT))
    figure = document[0].search_for("0.83")[0]
    document[0].insert_text((figure.x0 - 4, figure.y1 - 2), "-", fontsize=7, render_mode=3)  # only pdfplumber sees it
    row = finding(tmp_path, document.tobytes())
    assert row.status == "warning"
    assert "“0.83円”" in row.message
    assert "“-" in row.message


def test_a_misprint_on_a_scan_is_a_discrepancy_if_a_sharper_crop_agrees(tmp_path):
    row = finding(tmp_path, scanned(as_pdf(MISPRINT)))
    assert (row.status, row.cause) == ("discrepancy", "sign")


def test_a_misreading_by_ocr_is_only_a_warning(tmp_path, monkeypatch):
    real = ocr.marks_of

    def misread(page):
        marks = real(page)
        for run in marks.runs:
            run.text = run.text.replace("0.83", "0.38")
        return marks

    monkeypatch.setenv("NENCHO_START_METHOD", "fork")
    monkeypatch.setattr(ocr, "marks_of", misread)
    row = finding(tmp_path, scanned(as_pdf(changed(MISPRINT, ("| 0.83円", "| ▲0.83円")))))
    assert row.status == "warning"
    assert all(reading in row.message for reading in ("0.38", "0.83"))
