"""What the page shows is what counts."""

import io
import zlib

import pymupdf
import pytest
from PIL import Image

from tests.helpers import changed, checks, doubts, outcome, values
from tests.parsers.readers.test_office import RIGHT, SMALL, codes
from tests.tools.typeset import as_html, as_pdf


def drawn_on(draw, text="▲0.83円", markup=SMALL):
    pdf = pymupdf.open(stream=as_pdf(markup))
    draw(pdf[0], pdf[0].search_for(text)[0])
    return pdf.tobytes()


def picture(mode, colour):
    Image.new(mode, (40, 40), colour).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def box(fill, **options):
    return lambda page, at: page.draw_rect(at, color=None, fill=fill, **options)


def annotation(page, at):
    note = page.add_rect_annot(at + pymupdf.Rect(-1, -1, 1, 1))
    note.set_colors(stroke=(1, 1, 1), fill=(1, 1, 1))
    note.update()


@pytest.mark.parametrize(
    "draw",
    [
        box((0.8, 0.8, 0.8)), box((0, 0, 0)), box((1, 1, 1), radius=0.1), annotation, box((0, 0, 0), overlay=False),
        lambda page, at: page.insert_image(at, stream=picture("RGB", "orange"), keep_proportion=False),
    ],
    ids=["grey", "black", "rounded", "annotation", "black beneath", "picture"],
)  # fmt: skip
def test_covered_text_is_no_figure(draw):
    assert values(drawn_on(draw)) == {"low": "-0.87"}


@pytest.mark.parametrize(
    "draw",
    [
        box((1, 1, 0), fill_opacity=0.4), box((1, 1, 0), overlay=False), lambda page, at: page.add_highlight_annot(at),
        lambda page, at: page.add_underline_annot(at),
        lambda page, at: page.insert_image(at, stream=picture("RGBA", (255, 0, 0, 60)), keep_proportion=False),
        lambda page, at: page.insert_image(page.rect, stream=picture("RGB", "orange"), overlay=False, keep_proportion=False),
    ],
    ids=["translucent", "beneath", "highlight", "underline", "stamp", "background"],
)  # fmt: skip
def test_text_that_still_shows_is_read(draw):
    assert values(drawn_on(draw)) == RIGHT


def test_a_covered_sign_and_a_correction_over_a_cover():
    assert values(drawn_on(box((1, 1, 1)), "▲"))["low"] == "0.87"

    def correct(page, at):
        box((0.9, 0.9, 0.6))(page, at)
        page.insert_text((at.x0 + 4, at.y1 - 2), "-0.38", fontsize=7)

    assert values(drawn_on(correct))["high"] == "-0.38"


def test_a_hidden_layer_is_no_figure():
    def layer(page, at):
        page.insert_text((at.x0 - 4, at.y1 - 2), "9", fontsize=7, oc=page.parent.add_ocg("old", on=False))

    assert values(drawn_on(layer)) == RIGHT


def test_white_text_on_a_gradient_is_read():
    def gradient(page, at):
        shading = "<</S <</ShadingType 2/ColorSpace/DeviceRGB/Coords[0 0 600 0]/Function<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 .4]/C1[0 .4 0]>>>>>>"
        pdf, area = page.parent, at * page.transformation_matrix
        pdf.xref_set_key(page.xref, "Resources/Shading", shading)
        last = page.get_contents()[-1]
        paint = f"\nq {area.x0} {area.y0} {area.width} {area.height} re W n /S sh Q"
        pdf.update_stream(last, pdf.xref_stream(last) + paint.encode())
        page.insert_text((at.x0, at.y1 - 2), "-0.83", fontsize=7, color=(1, 1, 1))

    pdf = pymupdf.open(stream=as_pdf(SMALL))
    at = pdf[0].search_for("▲0.83円")[0]
    pdf[0].add_redact_annot(at)
    pdf[0].apply_redactions(graphics=0)
    gradient(pdf[0], at)
    assert values(pdf.tobytes()) == RIGHT


@pytest.mark.parametrize(
    "draw",
    [
        lambda page, at: page.add_strikeout_annot(at),
        lambda page, at: page.draw_line((at.x0, (at.y0 + at.y1) / 2), (at.x1, (at.y0 + at.y1) / 2), color=(1, 0, 0)),
    ],
    ids=["annotation", "line"],
)
def test_struck_out_text_is_a_doubt_and_no_figure(draw):
    assert (values(drawn_on(draw)), doubts(drawn_on(draw))) == ({"low": "-0.87"}, ["▲0.83円"])


def test_a_comment_with_an_amount_is_a_warning():
    assert codes(drawn_on(lambda page, at: page.add_text_annot(at.tr, "正しくは▲0.93円"))) == [("warning", "comment")]
    assert codes(drawn_on(lambda page, at: page.add_text_annot(at.tr, "4月20日 確認済み"))) == []


def test_a_damaged_page_is_an_error():
    pdf = pymupdf.open(stream=as_pdf(SMALL + "===\n平均燃料価格：21,000円/kl\n"))
    xref = pdf[1].get_contents()[-1]
    stream = bytearray(zlib.compress(pdf.xref_stream(xref)))
    stream[4:12] = b"\xff" * 8
    pdf.update_stream(xref, bytes(stream), compress=False)
    pdf.xref_set_key(xref, "Filter", "/FlateDecode")
    assert (values(pdf.tobytes()), codes(pdf.tobytes())) == (RIGHT, [("error", "damaged_page")])


def page(cell, more="", markup=SMALL):
    return (as_html(markup).decode().replace("▲0.83円", cell) + more).encode()


@pytest.mark.parametrize(
    ("cell", "more"),
    [
        ("<s>9.99円</s>▲0.83円", ""), ('<span style="text-decoration:line-through">9.99円</span>▲0.83円', ""),
        ('<b class="x">9</b>▲0.83円', "<style>td .x { display: none }</style>"), ('<img alt="▲">0.83円', ""),
        ("<font color=red>0.83円</font>", "<p>※赤字はマイナスを示します。"), ("<b>" * 400 + "▲0.83円", ""),
    ],
    ids=["s", "style", "class", "alt text", "red with a key", "400 open tags"],
)  # fmt: skip
def test_a_web_page_is_read_as_it_shows(cell, more):
    assert values(page(cell, more)) == RIGHT


def test_a_page_goes_on_after_its_closing_tag():
    assert values(page("▲0.83円", "</body></html><p>平均燃料価格：21,000円/kl"), "average_fuel_price") == {"": "21000"}


@pytest.mark.parametrize("month", ["2020年5月", "2030年5月"])
def test_red_with_no_sign_is_flagged_unless_the_formula_bears_it_out(month):
    red = page("<font color=red>0.83円</font>", markup=changed(SMALL, ("2020年5月", month), ("見本でんき", "九州電力")))
    assert [(row.status, "red" in row.message) for row in checks(red) if row.item == "high"] == [("warning", True)]
    emphasis = page("<font color=red>5.49円</font>", markup=changed(SMALL, ("2020年5月", "2022年10月")))
    assert [row.status for row in outcome({"a": emphasis})[1] if row.item == "high"] == ["ok"]


def test_red_in_a_pdf():
    def red(page, at):
        box((1, 1, 1))(page, at)
        page.insert_text((at.x0 + 4, at.y1 - 2), "0.83", fontsize=7, color=(1, 0, 0))

    assert [row.status for row in checks(drawn_on(red)) if row.item == "high"] == ["warning"]


@pytest.mark.parametrize("filler", ["あ", "1,", "(", " ", "燃料費調整単価の", "▲1円、", "-"])
def test_a_long_line_is_read_past(filler):
    assert (
        values(f"{SMALL}\n以上です。{filler * ((30_000 if '円' in filler else 100_000) // len(filler.encode()))}。\n")
        == RIGHT
    )
