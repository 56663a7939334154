"""Ink from which nothing could be read is a finding. A blank page, a logo and another kind of document are none."""

import io
import random

import docx
import openpyxl
import pymupdf
import pytest
import xlsxwriter
from docx.shared import Mm
from PIL import Image, ImageDraw, ImageFilter

from parsers.readers.mail import attachments
from parsers.readers.pdf import reader as pdf
from tests.helpers import read, values
from tests.parsers.readers.test_mail import mail
from tests.parsers.readers.test_office import RIGHT, SMALL, TITLE, book
from tests.tools.office import as_docx, saved
from tests.tools.typeset import as_pdf

ERRATA = "先にお知らせした単価には誤りがあり、あらためてご案内いたします。\n" * 3
OTHER = "# 事務所移転のご案内\nこのたび本社は駅前の新しい建物へ移ります。家賃は月300円です。\n"
THANKS = "いつも見本でんきをご利用いただき、まことにありがとうございます。\n" * 4
LOWER_HALF, WHOLE_PAGE = (20, 330, 575, 830), (0, 0, 595, 842)


def drawn(markup=ERRATA):
    pixmap = pymupdf.open(stream=as_pdf(markup))[0].get_pixmap(dpi=150, colorspace="gray")
    return Image.frombytes("L", (pixmap.width, pixmap.height), pixmap.samples)


def encoded(picture, kind="PNG", **options):
    picture.copy().save(data := io.BytesIO(), kind, **options)
    return data.getvalue()


def blank_scan(logo=False):
    """Grey, with specks, a shadow at the edge and punched holes."""
    picture, chance = Image.new("L", (1240, 1754), 240), random.Random(1)
    pen = ImageDraw.Draw(picture)
    pen.point([(chance.randrange(1240), chance.randrange(1754)) for _ in range(200)], 0)
    pen.rectangle((0, 0, 12, 1754), 60)
    for top in (630, 1100):
        pen.ellipse((50, top, 85, top + 35), 0)
    if logo:
        pen.ellipse((900, 100, 1100, 220), 0)
    return picture


BLURRED = drawn().filter(ImageFilter.GaussianBlur(6))


def with_picture(picture, box=None, markup=SMALL, is_behind=False):
    document = pymupdf.open(stream=as_pdf(markup))
    page = document[0] if box else document.new_page()
    page.insert_image(box or page.rect, stream=encoded(picture), keep_proportion=False, overlay=not is_behind)
    return document.tobytes()


def with_scribbles(is_one_path):
    document, chance = pymupdf.open(stream=as_pdf(SMALL)), random.Random(2)
    page = document.new_page()
    page.insert_text((290, 800), "2")
    shape = page.new_shape()
    for number in range(50):
        left, top = 80 + number % 25 * 14, 100 + number // 25 * 24
        shape.draw_polyline([(left + chance.uniform(0, 12), top + chance.uniform(0, 12)) for _ in range(7)])
        if not is_one_path or number == 49:
            shape.finish(fill=(0, 0, 0), color=None)
    shape.commit()
    return document.tobytes()


def in_word(picture, width=160, markup=SMALL):
    document = docx.Document(io.BytesIO(as_docx(markup)))
    document.add_page_break()
    document.add_picture(io.BytesIO(encoded(picture)), Mm(width))
    return saved(document)


def in_workbook(picture, width=700):
    workbook, _ = book()
    image = openpyxl.drawing.image.Image(io.BytesIO(encoded(picture)))
    image.width, image.height = width, 1.4 * width
    workbook.create_sheet().add_image(image, "A1")
    return saved(workbook)


def between_cells():
    with xlsxwriter.Workbook(data := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_column(0, 0, [TITLE, "低圧：▲0.87円/kWh", "高圧：▲0.83円/kWh"])
        sheet.insert_image("A9", "scan.png", {"image_data": io.BytesIO(encoded(BLURRED))})
    return data.getvalue()


def found(data):
    return [(problem.code, problem.page) for problem in read(data).problems]


@pytest.fixture(params=["unread_picture", "needs_ocr"])
def code(request, monkeypatch):
    """What an unread page is called, with OCR and without."""
    monkeypatch.setattr(pdf, "has_ocr", lambda: request.param != "needs_ocr")
    return request.param


UNREAD = {
    "a blurred page": (lambda: with_picture(BLURRED), 2),
    "a picture beside the prices": (lambda: with_picture(BLURRED, LOWER_HALF), 1),
    "a scan under a little text": (lambda: with_picture(BLURRED.rotate(180), WHOLE_PAGE, is_behind=True), 1),
    "outlines": (lambda: with_scribbles(is_one_path=False), 2),
    "outlines in one path": (lambda: with_scribbles(is_one_path=True), 2),
}


@pytest.mark.parametrize("kind", UNREAD)
def test_what_cannot_be_read_in_a_pdf_is_a_finding(code, kind):
    make, page = UNREAD[kind]
    reading = read(make())
    assert [(problem.code, problem.page) for problem in reading.problems] == [(code, page)]
    assert [figure.spot.method for figure in reading.notices[0].figures] == ["text"] * 2


def test_each_page_of_a_tiff_counts():
    data = encoded(drawn(SMALL), "TIFF", save_all=True, append_images=[BLURRED.copy()])
    assert (values(data), found(data)) == (RIGHT, [("unread_picture", 2)])


def test_a_legible_picture_beside_the_prices_is_read():
    reading = read(with_picture(drawn().crop((0, 0, 1240, 1100)), LOWER_HALF))
    assert not reading.problems
    assert any("誤り" in sentence.text for sentence in reading.notices[0].wording)


HARMLESS = {
    "a blank scan": lambda: with_picture(blank_scan()),
    "a logo": lambda: with_picture(BLURRED, (450, 700, 550, 780)),
    "a logo on a large ground": lambda: with_picture(blank_scan(logo=True), LOWER_HALF),
    "a background": lambda: with_picture(BLURRED.rotate(180), WHOLE_PAGE, SMALL + THANKS, is_behind=True),
    "a logo in Word": lambda: in_word(BLURRED, 40),
    "a blank scan in Word": lambda: in_word(blank_scan()),
    "a logo in a workbook": lambda: in_workbook(BLURRED, 150),
}


@pytest.mark.parametrize("kind", HARMLESS)
def test_what_says_nothing_is_no_finding(code, kind):
    data = HARMLESS[kind]()
    assert (values(data), found(data)) == (RIGHT, [])


@pytest.mark.parametrize(
    ("make", "page"), [(lambda: in_word(BLURRED), 2), (lambda: in_workbook(BLURRED), 2), (between_cells, 1)]
)
def test_a_large_picture_in_an_office_file_is_a_finding(make, page):
    assert (values(make()), found(make())) == (RIGHT, [("unread_picture", page)])


def test_a_file_that_is_plainly_no_notice_raises_no_alarm(code):
    assert found(with_picture(BLURRED, LOWER_HALF, OTHER)) == [("not_a_notice", 0)]
    assert found(in_word(BLURRED, markup=OTHER)) == [("not_a_notice", 0)]


def test_a_covering_letter_is_not_plainly_no_notice():
    letter = "# ご案内\nいつもありがとうございます。今月の分は別紙のとおりです。\n"
    assert found(in_word(BLURRED, markup=letter)) == [("unread_picture", 2)]


def test_a_picture_by_itself_is_a_finding_unless_it_is_as_small_as_a_logo():
    assert found(encoded(BLURRED)) == [("unread_picture", 1)]
    assert found(encoded(blank_scan(logo=True).crop((880, 80, 1120, 240)))) == [("not_a_notice", 0)]


def test_a_page_in_the_body_of_a_mail_is_no_logo_however_few_its_bytes():
    message = mail()
    for picture in (BLURRED, BLURRED.resize((120, 170))):
        data = encoded(picture, "JPEG", quality=5, optimize=True)
        assert len(data) < 20_000
        message.add_attachment(data, "image", "jpeg", disposition="inline")
    assert [Image.open(io.BytesIO(data)).size for _, data in attachments(message.as_bytes())] == [BLURRED.size]
