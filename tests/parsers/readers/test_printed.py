"""Notices as headless Chromium prints them."""

import pymupdf
import pytest

from parsers.document import parts
from parsers.readers.formats import read_document
from parsers.readers.pdf import reader as pdf_reader
from parsers.readers.pdf.file import opened
from tests.helpers import figures, read
from tests.parsers.readers.test_pdf import SMALL
from tests.tools import samples
from tests.tools.corpus import PRINT_STYLE, has_type3
from tests.tools.typeset import as_html

STYLES = {
    "collapsed": "td { border: .6pt solid }",
    "doubled": "table { border-collapse: separate; border: 1px solid } td { border: 1px solid }",
    "white on shade": "td { border: 1px solid #fff; background: #dde } tr:first-child td { background: #235; color: #fff }",
    "white on a gradient": "td { border: .6pt solid #000; color: #fff; background: linear-gradient(#235, #253) }",
    "short pages": "td { border: .6pt solid } @page { size: 210mm 110mm }",
}


@pytest.mark.parametrize("style", STYLES)
def test_a_notice_that_a_browser_printed_gives_the_same_figures(browser, style):
    source = samples.markup("kyushu_low_voltage")
    base = "@page { margin: 12mm } body { font-size: 8pt } table { border-collapse: collapse; margin: 6pt 0 } td { padding: 2pt 8pt }"
    tab = browser.new_page(offline=True)
    tab.set_content(f"{as_html(source).decode()}<style>{base} {STYLES[style]}</style>")
    assert figures(tab.pdf(prefer_css_page_size=True, print_background=True)) == figures(source)


@pytest.mark.parametrize("height", range(62, 110, 8))
def test_a_table_goes_on_under_a_browsers_print_header(browser, height):
    rows = "".join(
        f"| {area} | 低圧 | ▲{n}.10 | ▲{n + 7}.10 |\n| ^ | 高圧 | ▲{n}.20 | ▲{n + 3}.70 |\n"
        for n, area in enumerate(("東北", "東京", "中部", "関西", "九州"), 1)
    )
    source = f"# 2023年8月分 燃料費調整単価のお知らせ\n| エリア | 区分 | 値引き前 | 値引き後 |\n{rows}"
    tab = browser.new_page(offline=True)
    tab.set_content(
        f"{as_html(source).decode()}<title>料金｜見本でんき</title><style>table {{ border-collapse: collapse }} td {{ border: 1px solid }}</style>"
    )
    margins = dict.fromkeys(("top", "bottom", "left", "right"), "12mm")
    data = tab.pdf(width="210mm", height=f"{height}mm", margin=margins, display_header_footer=True)
    [notice] = read(data).notices
    assert {figure.key: figure.value for figure in notice.figures} == {
        f.key: f.value for f in read(source).notices[0].figures
    }
    assert (notice.issuer, notice.strays) == ("見本でんき", [])


@pytest.mark.parametrize(
    "style", ["", "td { overflow: hidden; padding: 0 }", "td div { overflow: hidden; width: 3em }"]
)
def test_emptying_type_3_fonts_changes_nothing_that_is_read(browser, monkeypatch, style):
    tab = browser.new_page(offline=True)
    source = as_html(SMALL).decode().replace("<td>", "<td><div>")
    tab.set_content(f"{source}<style>td {{ border: 1px solid; white-space: nowrap }} {style}</style>")
    data = tab.pdf()
    quick = read_document(data).blocks
    monkeypatch.setattr(pdf_reader, "drop_glyph_drawings", lambda page: False)
    assert has_type3(data)
    assert [piece.text for piece in parts(quick)] == [piece.text for piece in parts(read_document(data).blocks)]


def test_a_printed_page_looks_the_same_without_its_unused_codes(browser):
    tab = browser.new_page(offline=True)
    tab.set_content(f"{as_html(SMALL).decode()}<p>No font has \U0010fffd.</p>{PRINT_STYLE}")
    data = tab.pdf()
    untouched = pymupdf.open(stream=data)[0]
    with opened(data, ()) as (pdf, _):
        assert pdf[0].get_pixmap().samples == untouched.get_pixmap().samples
        assert any("/missing" in pdf.xref_object(font[0]) for font in untouched.get_fonts())
