"""Tests that need headless Chromium: report.html, and notices as a browser prints them."""

import io
import os
import re
import shutil

import pymupdf
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

from parsers.document import parts
from parsers.readers.formats import read_document
from parsers.readers.pdf import reader as pdf_reader
from parsers.readers.pdf.file import opened
from pipeline.export import page as export
from pipeline.export.outputs import MOST_CROPS
from pipeline.messages import catalogue
from pipeline.results.findings import Finding, Subject
from pipeline.run.batch import Options, run
from tests.helpers import SAMPLES, changed, figures, folder, nencho, read, rows
from tests.parsers.readers.test_pdf import SMALL
from tests.pipeline.pricing.test_account import table
from tests.pipeline.verify.test_proof import bare, before_relief
from tests.tools import samples
from tests.tools.corpus import PRINT_STYLE, has_type3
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


def test_the_first_screen_shows_what_the_verdict_names_and_counts(show, outputs):
    tab = show(outputs / "report.html")
    assert tab.locator("body > :first-child h1").inner_text() == "Discrepancies to settle before billing: 1"
    assert tab.locator(".tally").inner_text() == "Prices: 62 can be billed, 48 held back, 0 could not be checked."
    assert tab.locator("#month").inner_text().startswith("All months: 62 to bill, 48 held, 0 not checked")
    card = tab.locator("article.discrepancy")
    for shown in (card.locator(".sides"), tab.locator("#prices .badge.ok").first):
        assert shown.bounding_box()["y"] < 650
    assert card.locator("button").all_inner_texts() == ["Bill ▲0.84", "Hold"]
    assert all(text in card.text_content() for text in ("▲0.83", "wrong sign", "(21,000 − 27,400) × 0.130"))
    assert card.locator(".where a").evaluate("link => link.href") == (SAMPLES / "misprint.pdf").as_uri()
    assert not re.search(r"\d / \d+$|\b[a-z][a-z]*\d[a-z0-9]{5,6}\b", tab.locator("main").inner_text(), re.MULTILINE)
    assert tab.locator("#charts").count() == 0  # no series has three months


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


def test_three_months_make_a_chart(show, tmp_path):
    files = {
        month: bare(f"2020年{month}月", price) for month, price in (("3", "▲0.82"), ("4", "▲0.84"), ("5", "▲0.87"))
    }
    nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path)
    assert show(tmp_path / "report.html").locator("#charts svg circle").count() == 3


def test_filters(show, outputs):
    tab = show(outputs / "report.html")
    for month, issuer, cards, notices in (("*", "九州電力株式会社", 1, 1), ("2019-04", "*", 0, 2), ("*", "*", 2, 7)):
        tab.select_option("[name=month]", month)
        tab.select_option("[name=issuer]", issuer)
        assert (tab.locator("article:not(.skipped):visible").count(), tab.locator("#notices tbody tr").count()) == (
            cards,
            notices,
        )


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
    assert all(payload in tab.locator(part).inner_text() for part in ("#questions", "#notices", "#prices"))


def test_ten_thousand_notices_are_drawn_a_part_at_a_time_and_the_caps_are_stated(show, tmp_path):
    with run([SAMPLES], Options(crops=MOST_CROPS)) as results:
        results.summaries = (results.summaries * 1500)[:10_000]
        results.findings += [Finding("no_text", "error", Subject("a"), id=f"i{n}", group=f"g{n}") for n in range(1997)]
        results.prices *= 2000
        (tmp_path / "report.html").write_bytes(export.page(results, catalogue("en"), MOST_CROPS, tmp_path))
    tab = show(tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 4_000_000
    tab.select_option("[name=month]", "*")
    assert tab.locator(".more").all_inner_texts() == ["Show more (9700 left)"] * 2
    tab.click("#more-notices")
    assert tab.locator("#notices tbody tr").count() == 600
    notes = " ".join(tab.locator("#questions > .note").all_inner_texts())
    assert "1,000 of 2,008 questions" in notes
    assert f"only {MOST_CROPS} questions" in notes


def test_it_prints_with_its_crops_and_without_its_controls(show, outputs):
    printed = pymupdf.open(stream=show(outputs / "report.html").pdf())
    text = "".join(page.get_text() for page in printed).replace("\n", "")
    assert all(part in text for part in ("Discrepancies to settle", "mitigation.pdf"))
    assert "Save review.csv" not in text
    assert sum(len(page.get_images()) for page in printed) == 2


def test_in_japanese(show, tmp_path):
    nencho("ingest", SAMPLES, "--out", tmp_path, "--lang", "ja")
    tab = show(tmp_path / "report.html")
    assert tab.locator("html").get_attribute("lang") == "ja"
    assert "燃料費調整単価 (高圧)" in tab.locator("article.discrepancy").inner_text()
    tab.locator("#prices .price td").first.click()
    words = re.sub(
        r"\S+\.(pdf|csv|toml)|nencho|kWh|kl|LNG|\d+k?(W|VA)|min|\b[a-z][a-z0-9]{7}\n",
        "",
        tab.locator("body").inner_text().replace(samples.STAMP, ""),
    )
    assert re.findall(r"[a-z][a-z_]{2,}", words) == []


def test_a_month_shows_its_changes_and_the_series_that_have_no_notice_yet(show, tmp_path):
    files = {
        "a": bare("2020年4月", "▲0.84"),
        "b": bare("2020年5月", "▲0.87"),
        "c": bare("2020年4月", "▲0.84", issuer="乙"),
    }
    nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path)
    tab = show(tmp_path / "report.html")
    assert "no notice yet" in tab.locator("#prices .price", has_text="乙").first.inner_text()
    assert tab.locator("h1").inner_text() == "Series with no notice yet for 2020-05: 1"
    assert "乙でんき株式会社 Kyushu low voltage" in tab.locator("header").inner_text()
    row = tab.locator("#prices .price", has_text="▲0.87")
    assert all(text in row.inner_text() for text in ("甲", "▲0.87", "▲0.03", "confirmed"))
    row.press("Enter")
    assert "(21,000 − 27,400) × 0.136" in tab.locator(".detail").inner_text()
    nencho("ingest", tmp_path / "in", "--out", tmp_path, "--month", "2020-04")
    assert show(tmp_path / "report.html").locator("#prices .net").all_inner_texts() == ["▲0.84 yen/kWh"] * 2


class Desk:
    """A reviewer's routine: run, answer on the page, save, and run again."""

    def __init__(self, show, path, files):
        self.show, self.inbox, self.out = show, folder(path / "in", files), path / "out"
        self.run()

    def run(self):
        self.code = nencho("ingest", self.inbox, "--out", self.out, "--fail-on", "unverified").returncode
        self.tab, self.prices = self.show(self.out / "report.html"), rows(self.out / "unit_prices.csv")
        return [price["net"] for price in self.prices]

    def press(self, name, within="article"):
        self.tab.locator(within).get_by_role("button", name=name).first.click()

    def save(self, name="review.csv"):
        with self.tab.expect_download() as download:
            self.tab.click("#save")
        download.value.save_as(self.inbox / name)
        return self.run()


def test_one_click_answers_a_group_and_a_row_can_still_differ(show, tmp_path):
    desk = Desk(
        show,
        tmp_path,
        {"a": bare("2021年5月", "1.00", "").replace("円 |\n", "円 |\n| 高圧 | 2.00円 |\n| 特別高圧 | 3.00円 |\n")},
    )
    assert (desk.code, desk.tab.locator("article").count()) == (1, 1)
    assert "[[notices]]" in desk.tab.locator("article").text_content()
    desk.press("Bill 1.00 / 2.00 / 3.00")
    desk.tab.click(".rows summary")
    desk.press("Hold", ".rows li:nth-child(2)")
    assert desk.tab.locator(".outcome").all_inner_texts() == ["→ 1.00", "→ held", "→ 3.00"]
    assert desk.save() == ["1.00", "", "3.00"]


def test_a_reviewers_own_price_outlives_a_reload_and_leads_to_a_clean_run(show, tmp_path):
    earlier = "id,decision,note\nk7f3q9xw,reject,先月の分\n".encode("cp932")
    desk = Desk(show, tmp_path, {"a": bare("2020年5月", "▲0.78"), "review.csv": earlier})
    assert desk.tab.locator("article mark").inner_text() == "▲0.78円"
    desk.tab.click(".rows summary")
    desk.tab.fill(".rows [name=price]", "▲０.８７")
    desk.tab.fill(".rows [name=note]", '=契約書の"別表", 確認済み')
    desk.tab.reload()
    assert (desk.tab.locator(".outcome").inner_text(), desk.tab.locator("#save.unsaved").count()) == ("→ ▲0.87", 1)
    assert (desk.save("review (1).csv"), desk.code, desk.prices[0]["evidence"]) == (["-0.87"], 0, "reviewed")
    assert '=契約書の"別表", 確認済み' in desk.prices[0]["working"]
    assert desk.tab.locator("h1").inner_text().startswith("All clear")
    assert "先月の分" in desk.tab.locator("#lapsed").inner_text()


@pytest.mark.parametrize(
    ("button", "first", "second"), [("Add it", "1.16", "2.13"), ("Leave it out", "-0.84", "-0.87")]
)
def test_a_second_month_asks_nothing_again(show, tmp_path, button, first, second):
    desk = Desk(show, tmp_path, {"a": table("2020年4月", 燃料費調整単価="▲0.84円", 電源調達調整単価="2.00円")})
    desk.press(f"{button}, and bill {first.replace('-', '▲')}")
    folder(desk.inbox, {"b": table("2020年5月", 燃料費調整単価="▲0.87円", 電源調達調整単価="3.00円")})
    assert (desk.save(), desk.code) == ([first, second], 0)
    assert desk.tab.locator("#questions-count").inner_text() == "Questions to answer: 0"


def test_of_two_versions_one_is_chosen_and_the_choice_can_be_taken_back(show, tmp_path):
    desk = Desk(show, tmp_path, {"a": before_relief("2023年6月", "6.19"), "b": before_relief("2023年6月", "1.86")})
    desk.press("Bill ▲5.14 (b)")
    assert (desk.save(), desk.code) == (["", "-5.14"], 0)
    desk.tab.click("#settled > summary")
    desk.press("Bill ▲0.81 (a)")
    assert desk.save("review (1).csv") == ["-0.81", ""]


def test_holding_this_month_leaves_last_months_answer_alone(show, tmp_path):
    desk = Desk(show, tmp_path, {"a": bare("2020年4月", "▲0.48")})
    desk.press("Bill ▲0.48")
    folder(desk.inbox, {"b": bare("2020年5月", "▲0.78")})
    assert desk.save() == ["-0.48", ""]
    assert desk.tab.locator("article:visible .reach").all_inner_texts() == [
        "Your answer reaches these prices (1): 2020-05"
    ]
    desk.press("Hold")
    assert (desk.save(), [price["review"] for price in desk.prices]) == (["-0.48", ""], ["accepted", "rejected"])
    assert desk.tab.locator("#notices tbody tr").count() == 2


def test_a_button_names_no_price_that_another_question_still_holds(show, tmp_path):
    notice = table("2020年5月", 燃料費調整単価="▲0.78円", 電源調達調整単価="2.00円")
    desk = Desk(show, tmp_path, {"a": notice})
    assert "0.78" not in "".join(desk.tab.locator("article button").all_inner_texts())
    desk.press("Add it")
    desk.press("Bill 1.22")
    assert desk.save() == ["1.22"]


def test_an_issuer_and_an_area_are_named_on_the_page(show, tmp_path):
    desk = Desk(show, tmp_path, {"a": changed(bare("2020年5月", "▲0.87", area=""), ("> 甲でんき株式会社\n", ""))})
    desk.tab.fill("input[name=answer]", "見本でんき")
    desk.press("Kyushu: the prices fit")
    assert (desk.save(), desk.code) == (["-0.87"], 0)
    assert (desk.prices[0]["issuer"], desk.prices[0]["area"]) == ("見本でんき", "kyushu")
    assert desk.tab.locator("#questions-count").inner_text() == "Questions to answer: 0"


def test_wording_is_one_card_with_a_redline_and_is_gone_once_approved(show, tmp_path):
    def notice(month, price, days):
        return bare(
            f"2020年{month}月", price, more=f"お支払いは{days}日以内にお願いします。\nご愛顧ありがとうございます。\n"
        )

    desk = Desk(show, tmp_path, {"a": notice(3, "▲0.82", 30), "b": notice(4, "▲0.84", 20)})
    card = desk.tab.locator("article")
    assert (card.count(), card.locator("del").inner_text(), card.locator("ins").inner_text()) == (1, "3", "2")
    desk.press("Reject", ".sentences li:has-text('30日')")
    desk.press("Approve all, and bill ▲0.84")
    folder(desk.inbox, {"c": notice(5, "▲0.87", 20)})
    assert desk.save() == ["", "-0.84", "-0.87"]
    assert [price["status"] for price in desk.prices] == ["ok"] * 3
    assert desk.tab.locator("article:visible .sentences li").count() == 1  # the one that was rejected


def test_a_discrepancy_shows_the_unread_sentences_of_its_notice(show, tmp_path):
    notice = changed(bare("2020年5月", "0.87"), ("甲でんき", "九州電力")) + "今月だけは符号を省きます。"
    assert "符号を省きます" in Desk(show, tmp_path, {"a": notice}).tab.locator("article.discrepancy").inner_text()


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
