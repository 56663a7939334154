"""Awkward PDFs give the clean file's figures, or a row that names the cause."""

from functools import cache

import pymupdf
import pytest

from parsers import limits
from parsers.readers.geometry.runs import TextRun
from parsers.readers.pdf import glyphs
from parsers.readers.pdf import reader as pdf
from tests.helpers import SAMPLES, changed, checks, doubts, figures, read, strays, values
from tests.tools import samples
from tests.tools.typeset import as_pdf, set_font_map

SMALL = "# 2020年5月分 燃料費調整単価のお知らせ\n九州エリア\n| 区分 | 燃料費調整単価 |\n| 低圧 | ▲0.87円 |\n| 高圧 | ▲0.83円 |\n"
RIGHT = {"low": "-0.87", "high": "-0.83"}


@cache
def clean(name):
    return figures(samples.markup(name))


def small(source=SMALL):
    return pymupdf.open(stream=as_pdf(source))


def codes(data):
    return [problem.code for problem in read(data).problems]


STYLES = {
    "thin rectangles, any order, signs apart": {"rules": "fills", "shuffle": True, "sign_apart": True},
    "printed twice": {"double": True},
    "no vertical rules": {"rules": "rows"},
    "no vertical rules, signs apart": {"rules": "rows", "sign_apart": True},
    "no rules": {"rules": "none"},
    "tables run on to the next page": {"bottom": 290},
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", samples.LAYOUTS)
def test_styles(name, style):
    data = samples.build(name, subset=False, **STYLES[style])
    assert figures(data) == clean(name)
    assert strays(data) == []


@pytest.mark.parametrize("name", ["kyushu_low_voltage", "remote_island"])
def test_an_unruled_bill_cut_by_a_page_break_stays_one_example(name):
    data = samples.build(name, subset=False, rules="none", bottom=225)
    assert figures(data) <= clean(name)
    assert "bill_total" in {quantity for _, quantity, _, _ in figures(data)}
    assert checks(data, "discrepancy") == []


def test_two_notices_stay_apart_when_a_page_break_hides_their_prices():
    data = samples.build("retailer_formula", subset=False, rules="none", bottom=275)
    assert len(read(data).notices) == 2
    assert figures(data) <= clean("retailer_formula")
    assert checks(data, "discrepancy") == []
    assert "0.09" in strays(data)


@pytest.mark.parametrize("degrees", [90, 180, 270])
@pytest.mark.parametrize("how", ["page", "content"])
def test_rotated(degrees, how):
    source = pymupdf.open(SAMPLES / "misprint.pdf")
    turned = source if how == "page" else pymupdf.open()
    if how == "page":
        source[0].set_rotation(degrees)
    else:
        turned.new_page(width=842, height=842).show_pdf_page(pymupdf.Rect(0, 0, 842, 842), source, rotate=degrees)
    assert figures(turned.tobytes()) == clean("misprint")


@pytest.mark.parametrize("name", ["kyushu_low_voltage", "retailer_formula", "retailer_sen"])
def test_two_pages_to_a_sheet(name):
    source, sheets = pymupdf.open(SAMPLES / f"{name}.pdf"), pymupdf.open()
    sheet = sheets.new_page(width=842, height=595)
    for number in (0, 1):
        sheet.show_pdf_page(pymupdf.Rect(421 * number, 0, 421 * (number + 1), 595), source, number)
    assert figures(sheets.tobytes()) == clean(name)


def test_fonts_not_embedded():
    page = pymupdf.open().new_page()
    page.insert_text((50, 50), "2020年5月分 燃料費調整単価のお知らせ\n低圧：▲0.87円\n高圧：▲0.83円", fontname="japan")
    assert page.get_fonts()[0][1] == "n/a"
    assert values(page.parent.tobytes()) == RIGHT


def remapped(letter):
    """The small notice, with a font map that gives `letter(char)` for each character."""
    document = small()
    set_font_map(document, {char: letter(char) for char in SMALL if char != "\n"})
    return document.tobytes()


def test_radicals_for_kanji():
    data = remapped(lambda char: {"月": "⽉", "高": "⾼"}.get(char, char))
    assert "⾼" in pymupdf.open(stream=data)[0].get_text()
    assert values(data) == RIGHT


@pytest.mark.parametrize("how", ["invisible", "white", "transparent", "off the page", "clipped", "covered"])
def test_text_that_cannot_be_seen_is_not_read(how):
    document = small()
    page = document[0]
    options = {"invisible": {"render_mode": 3}, "white": {"color": (1, 1, 1)}, "transparent": {"fill_opacity": 0}}
    page.insert_text(
        (40, 900 if how == "off the page" else 300), "特別高圧：9.99円", fontname="japan", **options.get(how, {})
    )
    if how == "clipped":
        xref = page.get_contents()[-1]
        document.update_stream(xref, b"q 0 0 1 1 re W n " + document.xref_stream(xref) + b" Q")
    if how == "covered":
        page.draw_rect((30, 280, 300, 310), color=None, fill=(1, 1, 1))
    assert (values(document.tobytes()), doubts(document.tobytes())) == (RIGHT, [])


def test_white_text_on_a_dark_ground_is_read():
    document = small()
    document[0].draw_rect((30, 280, 300, 310), color=None, fill=(0, 0, 0.5))
    document[0].insert_text((40, 300), "特別高圧：▲0.82円", fontname="japan", color=(1, 1, 1))
    assert values(document.tobytes()) == RIGHT | {"extra_high": "-0.82"}


def test_an_invisible_rectangle_splits_no_cell():
    document = small()
    figure = document[0].search_for("0.87")[0]
    document[0].draw_rect((figure.x0 + 5, figure.y0 - 30, figure.x1 + 60, figure.y1 + 30), color=(1, 1, 1))
    assert values(document.tobytes()) == RIGHT


def test_dotted_rules():
    document = pymupdf.open(stream=as_pdf(SMALL, rules="none"))
    shape = document[0].new_shape()
    for _, start, end in small()[0].get_drawings()[0]["items"]:
        for step in range(int(abs(end - start) / 1.5) + 1):
            dot = start + (end - start).unit * 1.5 * step
            shape.draw_rect((dot.x, dot.y, dot.x + 0.5, dot.y + 0.5))
    shape.finish(color=None, fill=(0, 0, 0))
    shape.commit()
    dotted, solid = (read(pdf.tobytes()).notices[0].figures for pdf in (document, small()))
    assert [f.spot.box for f in dotted] == [pytest.approx(f.spot.box, abs=1) for f in solid]


def test_a_superscript_footnote_is_no_digit():
    document = small(changed(SMALL, ("▲0.87円", "▲0.87")))
    figure = document[0].search_for("0.87")[0]
    document[0].insert_text((figure.x1, figure.y0 + 4), "1", fontsize=4)
    assert values(document.tobytes()) == RIGHT


def test_a_second_notice_that_yields_nothing_is_an_error_of_its_page():
    reading = read(as_pdf(SMALL + "===\n# 2020年6月分 燃料費調整単価のお知らせ\n"))
    assert (len(reading.notices), [(p.code, p.page) for p in reading.problems]) == (1, [("no_figures", 2)])


def test_copy_protection_is_no_obstacle_but_a_password_is():
    protected = small().tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, owner_pw="owner", permissions=0)
    locked = small().tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, owner_pw="owner", user_pw="open")
    assert values(protected) == RIGHT
    assert codes(locked) == ["needs_password"]


@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.9, 0.99])
def test_a_half_finished_download_is_an_error(share):
    data = (SAMPLES / "retailer_sen.pdf").read_bytes()
    assert {"damaged_pdf", "cut_short"} & set(codes(data[: int(len(data) * share)]))


def test_pdfplumber_takes_over_a_page_that_pymupdf_cannot_decode(monkeypatch):
    real = glyphs.marks_of

    def undecoded(*arguments):
        marks, shapes = real(*arguments)
        marks.runs = [
            TextRun("\ufffd" * len(run.text), run.left, run.right, run.middle, run.size) for run in marks.runs
        ]
        return marks, shapes

    monkeypatch.setattr(glyphs, "marks_of", undecoded)
    monkeypatch.setattr(pdf, "has_ocr", lambda: False)
    data = (SAMPLES / "retailer_sen.pdf").read_bytes()
    assert figures(data) == clean("retailer_sen")
    assert {row.status for row in checks(data)} == {"ok"}


@pytest.mark.parametrize(
    ("limit", "value", "code"),
    [
        ("PAGES", 1, "too_many_pages"),
        ("MARKS_ON_A_PAGE", 50, "page_too_complex"),
        ("TABLE_CELLS", 10, "table_too_large"),
    ],
)
def test_limits(monkeypatch, limit, value, code):
    monkeypatch.setattr(limits, limit, value)
    assert code in codes((SAMPLES / "retailer_sen.pdf").read_bytes())


def with_sign_as(code, sign="-", source=SMALL):
    source = source.replace("▲", sign)
    document = small(source)
    set_font_map(document, {char: code if char == sign else char for char in source if char != "\n"})
    return document.tobytes()


def test_a_minus_that_the_font_gives_as_a_soft_hyphen():
    assert values(with_sign_as("\xad")) == RIGHT


ODD_CODES = "\x01\t \xa0\u0335\u0378\u200b\u2028\u202a\u2800\u3000\u3164\ue000\ufeff"


@pytest.mark.parametrize(("sign", "codes"), [("-", ODD_CODES + "x_\u2043"), ("▲", ODD_CODES + "\xad")], ids=["-", "▲"])
def test_a_drawn_sign_is_never_lost_whatever_its_code(monkeypatch, sign, codes):
    monkeypatch.setattr(pdf, "has_ocr", lambda: False)
    for code in codes:
        data = with_sign_as(code, sign)
        assert set(values(data).values()) <= {"None"}, ascii(code)
        assert read(data).problems or read(data).notices, ascii(code)


@pytest.mark.parametrize("unseen", "\xad\u200b\u202a\ufe0e")
def test_what_a_web_page_does_not_draw_is_no_sign_and_parts_none(unseen):
    assert values(changed(SMALL, ("▲0.87", f"{unseen}0.87"), ("▲0.83", f"▲{unseen}0.83"))) == RIGHT | {"low": "0.87"}
