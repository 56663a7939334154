"""A clerk's month at the desk, in headless Chromium."""

import base64
import csv
import io
import re
import zipfile
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from pipeline.messages import catalogue
from tests.browsing import PHONE, served, watched
from tests.helpers import SAMPLES, changed, folder, nencho, rows
from tests.pipeline.reference.test_download import sends, serving
from tests.pipeline.review.test_national import fuel_of, price_only, prices_of
from tests.pipeline.verify.test_official import trade
from tests.pipeline.verify.test_proof import bare
from tests.tools.typeset import as_html, as_pdf

DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, data] of files) dataTransfer.items.add(new File([Uint8Array.from(atob(data), c => c.charCodeAt())], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
THANKS = "いつもご利用いただきありがとうございます。\n"


class Clerk:
    def __init__(self, stack, browser, path, files=(), language="en", env=None):
        self.inbox, self.out, self.say = path / "in", path / "out", catalogue(language)
        self.inbox.mkdir(exist_ok=True)
        folder(self.inbox, dict(files))
        self.process, self.address = stack.enter_context(served(self.inbox, self.out, "--lang", language, env=env))
        self.trouble, self.context = [], stack.enter_context(browser.new_context())
        self.tab = self.new_tab()
        if self.tab.locator("#naming[open]").count():
            self.tab.keyboard.insert_text("田中")
            self.tab.keyboard.press("Enter")
        expect(self.tab.locator("#name")).to_have_text("田中")

    def new_tab(self):
        tab = watched(self.context.new_page(), self.trouble, self.address.partition("?")[0])
        tab.goto(self.address)
        return tab

    def drop(self, files):
        self.tab.evaluate(DROP, [[name, base64.b64encode(data).decode()] for name, data in files.items()])

    def press(self, name, within="main"):
        """Waits until the page has been drawn again."""
        button = self.tab.locator(within).get_by_role("button", name=name).first
        button.wait_for()
        before = self.tab.get_attribute("#shown", "data-version")
        button.click()
        expect(self.tab.locator("#shown")).not_to_have_attribute("data-version", before)

    def sees(self, code, **details):
        expect(self.tab.locator("#step")).to_have_text(self.say(code, **details))

    def nets(self):
        return self.tab.locator("#prices .price b").all_inner_texts()


@pytest.fixture
def desk(browser, tmp_path):
    clerks = []
    with ExitStack() as stack:

        def sit_down(*arguments, **options):
            clerks.append(Clerk(stack, browser, tmp_path, *arguments, **options))
            return clerks[-1]

        yield sit_down
    assert [each for clerk in clerks for each in clerk.trouble] == []


def mail(markup):
    head = "From: info@example.com\r\nTo: a@example.com\r\nSubject: info\r\nMIME-Version: 1.0\r\nContent-Type: text/html; charset=utf-8\r\nContent-Transfer-Encoding: 8bit\r\n\r\n"
    return head.encode() + as_html(markup)


@pytest.mark.parametrize("language", ["en", "ja"])
def test_three_issuers_from_an_empty_folder_to_a_closed_month(desk, language):
    clerk = desk(language=language)
    tab, say = clerk.tab, clerk.say
    expect(tab.locator("h1")).to_have_text(say("desk_drop_here"))
    clerk.drop(
        {
            "甲.pdf": as_pdf(bare("2020年5月", "▲0.87", more=THANKS)),
            "乙.pdf": as_pdf(bare("2020年5月", "▲0.78", issuer="乙")),
            "丙.eml": mail(bare("2020年5月", "▲0.87", issuer="丙", more="※上記単価に1.50円/kWhを加算します。")),
        }
    )
    expect(tab.locator("#prices a.badge")).to_have_text([say("state_asking")] * 3)
    expect(tab.locator("#close")).to_be_disabled()
    misprint = tab.locator(".card", has_text="乙でんき")
    misprint.scroll_into_view_if_needed()
    expect(misprint.locator("svg .mark")).to_have_count(1)
    misprint.get_by_text(say("page_each_price")).click()
    misprint.locator("[name=price]").fill("▲0.87円")
    clerk.press(say("choice_own_price"))
    tab.fill(".alone [name=price]", "1.50")
    clerk.press(say("choice_adds"))
    while tab.locator(".card.open[data-is-needed]").count():
        clerk.press(re.compile("Approve|承認する"), "#questions")
    clerk.sees("next_ready")
    assert sorted(clerk.nets()) == ["0.63", "▲0.87", "▲0.87"]

    tab.locator("#prices .price", has_text="0.63").click()
    expect(tab.locator("#panel mark")).to_have_text("▲0.87円")
    assert all(text in tab.inner_text("#panel .decided") for text in ("田中", "1.50"))
    tab.keyboard.press("Escape")
    tab.click("#close")
    clerk.press(say("desk_close"), "#panel")
    assert "田中" in tab.inner_text("#step")
    saved = []
    for name in ("to_bill.csv", "2020-05.zip"):
        with tab.expect_download() as download:
            tab.get_by_role("link", name=name).click()
        saved.append(download.value.path().read_bytes())
    billed = {row["issuer"][0]: row["net"] for row in csv.DictReader(io.StringIO(saved[0].decode("utf-8-sig")))}
    assert billed == {"甲": "-0.87", "乙": "-0.87", "丙": "0.63"}
    assert saved[1] == (clerk.inbox / "closed/2020-05.zip").read_bytes()
    assert "SHA256SUMS" in zipfile.ZipFile(io.BytesIO(saved[1])).namelist()
    assert all(row["closed"] for row in rows(clerk.out / "unit_prices.csv"))
    assert {row["by"] for row in rows(clerk.inbox / "review_log.csv")} == {"田中"}


def test_by_keyboard_on_a_phone_each_answer_leads_to_the_next_and_can_be_taken_back(desk):
    clerk = desk({name: bare("2020年5月", "▲0.78", issuer=name) for name in "甲乙"})
    tab = clerk.tab
    tab.set_viewport_size(PHONE)
    clerk.sees("next_answer", count=2)
    assert tab.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    tab.get_by_role("link", name="Go to the first question").press("Enter")
    for code, count in (("next_answer_one", 1), ("next_ready", 0)):
        for key in ("Tab", "Enter"):
            tab.keyboard.press(key)
        clerk.sees(code, count=count)
        expect(tab.locator("#toast span")).to_have_text(re.compile("Saved: .でんき株式会社 · Bill ▲0.78"))
    tab.keyboard.press("Tab")
    expect(tab.locator("#close")).to_be_focused()
    clerk.press("Take back", "#toast")
    clerk.sees("next_answer_one", count=1)
    tab.click("#answered > summary")
    tab.click("#answered .card > summary")
    clerk.press("Take back", "#answered")
    clerk.sees("next_answer", count=2)


def test_a_copied_file_appears_and_what_is_not_billed_keeps_no_month_open(desk):
    flat = changed(bare("2020年5月", "▲0.87"), ("▲0.87円 |", "▲0.87円 |\n| 電灯 10Wまでの1灯につき | ▲9.99円 |"))
    clerk = desk({"a": flat, "old": bare("2020年4月", "▲0.84", issuer="丙")})
    tab = clerk.tab
    note = tab.locator(".card:has(.sides)", has_text="甲でんき").locator("[name=note]")
    note.fill("書きかけ")
    folder(clerk.inbox, {"b": bare("2020年5月", "9.99", issuer="乙")})
    expect(tab.locator("#prices tbody")).to_have_count(2)
    assert note.input_value() == "書きかけ"
    clerk.press("Approve")
    tab.click(".flat summary")
    clerk.press("We do not bill its flat-rate items")
    tab.get_by_role("button", name="乙でんき株式会社").click()
    clerk.press("We do not bill this issuer", "#panel")
    tab.keyboard.press("Escape")
    clerk.sees("next_awaited", count=1)
    clerk.press("Close the month without it")
    clerk.sees("next_ready")
    assert nencho("close", clerk.inbox, "--month", "2020-05").returncode == 0
    expect(tab.locator("#step")).to_contain_text("Closed by")


def test_the_months_figures_are_downloaded_or_typed(desk):
    figures = {"2027-06": (104_000, 103_500, 24_100), "2027-09": prices_of("2027-09")}
    files = {month: price_only(month, prices=prices) for month, prices in figures.items()}
    with serving(sends(b"<html>busy</html>"), sends(trade())) as ministry:
        clerk = desk(files, env={"NENCHO_TRADE_URL": f"{ministry.address}/d61ma.csv", "no_proxy": "127.0.0.1"})
        tab = clerk.tab
        card = tab.locator(".card", has_text="trade prices?")
        for label, price in zip(("Crude", "LNG", "Coal"), figures["2027-09"], strict=True):
            card.get_by_label(label).fill(f"{price:,}")
        clerk.press("Use this", ".card:has-text('trade prices?')")
        clerk.press("There is no relief")
        assert clerk.nets() == [f"▲{-fuel_of('2027-09')}"]
        tab.select_option("#month", "2027-06")
        tab.get_by_role("button", name="Download the trade statistics").click()
        expect(tab.locator("#toast.failed")).to_contain_text("Nothing was saved")
        clerk.press("Download the trade statistics")
    assert len(list(clerk.inbox.glob("official/*.csv"))) == 1
    expect(tab.locator("#questions .card", has_text="trade prices?")).to_have_count(0)


def test_answers_on_the_samples_never_reach_the_real_folder(desk):
    before = sorted(SAMPLES.rglob("*"))
    clerk = desk()
    clerk.tab.get_by_role("link", name="Try the samples").click()
    clerk.press("Bill ▲0.84")
    assert "▲0.84" in clerk.nets()
    clerk.tab.get_by_role("link", name="Back to my folder").click()
    expect(clerk.tab.locator("h1")).to_have_text("Drop the notices here")
    assert (list(clerk.inbox.iterdir()), list(clerk.out.glob("[!.]*")), sorted(SAMPLES.rglob("*"))) == ([], [], before)


def test_a_killed_desk_has_lost_nothing_and_calls_nothing_more_saved(desk):
    clerk = desk({name: bare("2020年5月", "▲0.78", issuer=name) for name in "甲乙"})
    other = clerk.new_tab()
    clerk.press("Bill ▲0.78")
    expect(other.locator("#step")).to_have_text("Answer 1 question.")
    clerk.process.kill()
    clerk.tab.get_by_role("button", name="Bill ▲0.78").click()
    expect(clerk.tab.locator("#toast.failed")).to_contain_text("nencho does not answer")
    clerk.sees("next_answer_one", count=1)
    again = desk()
    again.sees("next_answer_one", count=1)
    assert again.nets() == ["▲0.78"]


def test_a_saved_web_page_is_shown_as_text(desk):
    page = (
        as_html(bare("2020年5月", "▲0.78"))
        + b"<script>document.title='ran'</script><img src=x onerror=\"document.title='ran'\">"
    )
    clerk = desk({"a.html": page})
    expect(clerk.tab.locator(".card mark")).to_have_text("▲0.78円")
    with clerk.context.expect_page() as opened:
        clerk.tab.click(".card figcaption a")
    expect(opened.value.locator("table")).to_contain_text("▲0.78円")
    assert (opened.value.title(), opened.value.locator("script, img").count()) == ("a.html", 0)


def test_prices_are_decided_one_by_one_and_what_is_typed_for_the_next_stays(desk):
    notice = bare("2021年5月", "1.00").replace("円 |\n", "円 |\n| 高圧 | 2.00円 |\n")
    clerk = desk({"a": notice})
    tab = clerk.tab
    tab.click(".rows summary")
    tab.fill(".rows li:nth-child(2) [name=price]", "▲1.5")
    clerk.press("Bill 1.00", ".rows")
    expect(tab.locator(".rows li")).to_have_count(1)
    assert tab.input_value(".rows [name=price]") == "▲1.5"
    clerk.press("Bill this")
    clerk.sees("next_ready")
    assert clerk.nets() == ["1.00", "▲1.5"]


def test_one_gesture_gives_one_answer(desk):
    clerk = desk({name: bare("2020年5月", "▲0.78", issuer=name) for name in "甲乙丙丁"})
    tab = clerk.tab
    buttons = tab.get_by_role("button", name="Bill ▲0.78")
    clerk.press("Bill ▲0.78")
    buttons.first.hover()
    tab.mouse.down(click_count=2)
    tab.mouse.up(click_count=2)
    buttons.last.focus()
    tab.keyboard.down("Enter")
    clerk.sees("next_answer", count=2)
    buttons.first.focus()
    tab.keyboard.down("Enter")  # still held, so it repeats
    tab.keyboard.up("Enter")
    tab.wait_for_timeout(500)
    assert len(rows(clerk.inbox / "review_log.csv")) == 2


def test_a_flipped_sign_is_queried_and_a_closed_month_says_what_would_change(desk):
    clerk = desk({"a": bare("2020年5月", "▲0.78"), "b": bare("2020年5月", "▲0.87", issuer="乙")})
    tab, toast = clerk.tab, clerk.tab.locator("#toast span")
    assert not re.search(r"-0\.\d", tab.locator(".card").text_content())
    clerk.press("Bill the calculated ▲0.87")
    tab.click("#close")
    clerk.press("Close the month", "#panel")
    tab.locator("#prices tbody", has_text="甲").locator(".price").click()
    tab.fill("#panel [name=price]", "87銭")
    tab.press("#panel [name=price]", "Enter")
    expect(toast).to_contain_text("you typed 0.87, but the notice or the calculation has ▲0.87")
    assert len(rows(clerk.inbox / "review_log.csv")) == 1
    clerk.press("Bill this", "#panel")
    expect(toast).to_contain_text("Saved: 甲でんき株式会社 · Bill 0.87 2020-05 is closed.")
    tab.keyboard.press("Escape")
    card = tab.locator(".card.open").text_content()
    assert ("Closed at" in card, "Expected" in card, "--reopen" in card) == (True, False, False)
    (clerk.inbox / "b").unlink()
    tab.get_by_role("button", name="Close it again").click()
    changes = [re.compile("乙.*: ▲0.87 → removed"), re.compile("甲.*: ▲0.87 → 0.87")]
    for change in changes:
        expect(tab.locator(".changes li", has_text=change)).to_have_count(1)


def test_progress_shows_from_a_drop_until_the_folder_is_read(desk):
    clerk, waiting = desk(), []
    clerk.tab.route(re.compile("fresh=1"), lambda route: waiting.append(route))
    clerk.drop({"a.html": as_html(bare("2020年5月", "▲0.87"))})
    clerk.sees("next_ready")
    clerk.tab.wait_for_timeout(400)
    assert clerk.tab.is_visible("#progress")
    waiting[0].continue_()
    expect(clerk.tab.locator("#progress")).to_be_hidden()
