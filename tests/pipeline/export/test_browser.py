"""Tests that need headless Chromium: report.html, and notices as a browser prints them."""

import io
import os
import re
import shutil

import pymupdf
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

from pipeline.export import page as export
from pipeline.export.outputs import MOST_CROPS
from pipeline.messages import catalogue
from pipeline.run.batch import Options, run
from tests.helpers import SAMPLES, changed, figures, folder, nencho, read
from tests.parsers.readers.test_pdf import SMALL
from tests.pipeline.verify.test_proof import bare
from tests.tools import samples
from tests.tools.typeset import as_html

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(shutil.which, ("chromium", "chromium-browser", "google-chrome")), ""
)
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="needs Chromium on PATH, or CHROMIUM set"
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which(CHROMIUM), args=QUIET)


@pytest.fixture
def show(browser):
    """Opens a report offline, and holds that it asked for nothing else and raised nothing."""
    tab, trouble = browser.new_page(offline=True), []
    tab.on("pageerror", lambda error: trouble.append(error))
    tab.on(
        "request", lambda request: request.url.startswith(("data:", "file:", "blob:")) or trouble.append(request.url)
    )

    def open_(path):
        tab.goto(path.as_uri())
        return tab

    yield open_
    tab.close()
    assert trouble == []


def test_the_verdict_comes_first_then_each_finding_in_full(show, outputs):
    tab = show(outputs / "report.html")
    assert tab.locator("body > :first-child h1").inner_text() == "Discrepancies to settle before billing: 1"
    card = tab.locator("article").first
    assert all(
        text in card.inner_text() for text in ("-0.83", "wrong sign", "(21,000 − 27,400) × 0.130", "Ask the issuer")
    )
    assert "10 / 11" in tab.locator("#notices tbody tr").first.inner_text()
    assert tab.locator("#charts svg circle").count() > 10


@pytest.mark.parametrize("rotation", [0, 90])
def test_the_mark_lies_on_the_figure(show, tmp_path, rotation):
    document = pymupdf.open(SAMPLES / "misprint.pdf")
    document[0].draw_rect(
        min(document[0].search_for("0.83"), key=lambda hit: hit.y0) + pymupdf.Rect(-25, 0, 25, 0),
        color=None,
        fill=(0, 0, 0),
        overlay=False,
        fill_opacity=0.6,
    )
    document[0].set_rotation(rotation)
    nencho("ingest", folder(tmp_path / "in", {"a.pdf": document.tobytes()}), "--out", tmp_path)
    marked = Image.open(io.BytesIO(show(tmp_path / "report.html").locator("article figure span").screenshot())).convert(
        "L"
    )
    assert (
        sum(marked.histogram()[:130]) > 0.15 * marked.width * marked.height
    )  # the grey patch laid in the misprint's cell


def test_filters(show, outputs):
    tab = show(outputs / "report.html")
    for name, value, cards, notices in (
        ("status", "warning", 1, 1),
        ("issuer", "九州電力株式会社", 0, 1),
        ("month", "2019-04", 0, 2),
        ("month", "*", 2, 7),
    ):
        tab.select_option(f"[name={name}]", value)
        assert (tab.locator("article:visible").count(), tab.locator("#notices tbody tr").count()) == (cards, notices)
        tab.select_option(f"[name={name}]", "*")


def test_a_notices_text_is_always_escaped(show, tmp_path):
    payload = "<img src=x onerror=document.title=1>"
    plans = changed(
        SMALL,
        ("| 低圧 |", f"| 低圧 プラン{payload}</script> |"),
        ("| 高圧 | ▲0.83円", "| 低圧 ライト | 9.99円"),
        ("▲0.87", "8.88"),
    )
    nencho("ingest", folder(tmp_path / "in", {f"{payload}\"'.html": plans}), "--out", tmp_path)
    tab = show(tmp_path / "report.html")
    assert (tab.title(), tab.locator("img").count()) == ("nencho verification report", 0)
    assert all(payload in tab.locator(part).inner_text() for part in ("#findings", "#notices", "#charts"))


def test_ten_thousand_notices_are_drawn_a_part_at_a_time_and_the_caps_are_stated(show, tmp_path):
    with run([SAMPLES], Options(crops=MOST_CROPS)) as results:
        results.summaries = (results.summaries * 1500)[:10_000]
        results.findings *= 1000
        results.prices *= 2000
        (tmp_path / "report.html").write_bytes(export.page(results, catalogue("en"), MOST_CROPS))
    tab = show(tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 4_000_000
    assert tab.locator("#notices-count").inner_text() == "300 / 10000"
    assert tab.locator("#prices-count").inner_text() == "300 / 10000"
    tab.click("#more-notices")
    assert tab.locator("#notices tbody tr").count() == 600
    notes = " ".join(tab.locator("#findings .note").all_inner_texts())
    assert "1,000 of 2,000 findings" in notes
    assert f"first {MOST_CROPS} findings" in notes


def test_it_prints_with_its_crops_and_without_its_controls(show, outputs):
    printed = pymupdf.open(stream=show(outputs / "report.html").pdf())
    text = "".join(page.get_text() for page in printed).replace("\n", "")
    assert all(part in text for part in ("Discrepancies to settle", "retailer_sen.pdf"))
    assert "All" not in text
    assert sum(len(page.get_images()) for page in printed) >= 2


def test_in_japanese(show, tmp_path):
    nencho("ingest", SAMPLES, "--out", tmp_path, "--lang", "ja")
    tab = show(tmp_path / "report.html")
    assert tab.locator("html").get_attribute("lang") == "ja"
    assert "燃料費調整単価 (高圧)" in tab.locator("article h3").first.inner_text()
    tab.check("#every-month")
    tab.locator("#prices .price").first.click()
    words = re.sub(
        r"\S+\.(pdf|csv|toml)|nencho|kWh|kl|LNG|\d+k?(W|VA)|min|\b[a-z][a-z0-9]{7}\n",
        "",
        tab.locator("body").inner_text(),
    )
    assert re.findall(r"[a-z][a-z_]{2,}", words) == []


def test_prices_show_the_latest_month_and_open_to_their_working(show, tmp_path):
    files = {
        "a": bare("2020年4月", "▲0.84"),
        "b": bare("2020年5月", "▲0.87"),
        "c": bare("2026年12月", "2.49", issuer="乙"),
    }
    nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path)
    tab = show(tmp_path / "report.html")
    assert tab.locator(".tally").inner_text() == "Prices: 2 can be billed, 0 held back, 1 could not be checked."
    assert tab.locator("#prices .price").count() == 2
    row = tab.locator("#prices .price", has_text="甲")
    assert all(text in row.inner_text() for text in ("2020-05", "-0.87", "-0.03", "confirmed"))
    row.click()
    assert "(21,000 − 27,400) × 0.136" in tab.locator(".detail").inner_text()
    assert "[[trade_prices]]" in tab.locator("#remedies").inner_text()
    tab.select_option("[name=month]", "2020-04")
    assert "-0.84" in tab.locator("#prices .net").inner_text()


def test_from_a_warning_through_the_saved_review_to_a_clean_run(show, tmp_path):
    earlier = "id,decision,note\nk7f3q9xw,reject,先月の分\n".encode("cp932")
    inbox, out = folder(tmp_path / "in", {"a": bare("2020年5月", "▲0.78"), "review.csv": earlier}), tmp_path / "out"
    assert nencho("ingest", inbox, "--out", out, "--fail-on", "warning").returncode == 1
    tab = show(out / "report.html")
    tab.select_option("article [name=decision]", "accept")
    tab.fill("article [name=note]", '=契約書の"別表", 確認済み')
    with tab.expect_download() as download:
        tab.click("#save")
    download.value.save_as(inbox / download.value.suggested_filename)
    assert nencho("ingest", inbox, "--out", out, "--fail-on", "unverified").returncode == 0
    tab = show(out / "report.html")
    assert tab.locator("h1").inner_text().startswith("All clear")
    assert tab.locator("article [name=note]").input_value() == '=契約書の"別表", 確認済み'
    assert "-0.78" in tab.locator("#prices .net").inner_text()
    assert "先月の分" in tab.locator("#lapsed").inner_text()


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
