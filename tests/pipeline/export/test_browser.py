"""report.html, opened from file:// in headless Chromium."""

import io
import re

import pymupdf
import pytest
from PIL import Image

from pipeline.export.report import file
from pipeline.messages import catalogue
from pipeline.results.findings import Finding, FindingSubject
from pipeline.run.batch import Options, run
from tests.browsing import PHONE, watched
from tests.helpers import SAMPLES, changed, folder, nencho, rows
from tests.parsers.readers.test_pdf import SMALL
from tests.pipeline.pricing.test_account import table
from tests.pipeline.verify.test_proof import bare, before_relief


@pytest.fixture
def show(browser):
    """Opens a report offline, and holds that it asked for nothing else and raised nothing."""
    trouble = []
    tab = watched(browser.new_page(offline=True), trouble, "file:")

    def open_(path):
        tab.goto(path.as_uri())
        return tab

    yield open_
    tab.close()
    assert trouble == []


def unfolded(tab):
    tab.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    return tab


def test_the_first_screen_has_one_count_and_leads_to_the_discrepancy(show, outputs):
    tab = show(outputs / "report.html")
    count = int(re.search(r"\d+", tab.inner_text("#step"))[0])
    assert (tab.inner_text("h1"), count) == ("June 2023", tab.locator(".card.open[data-is-needed]").count())
    assert tab.inner_text(".alert") == "2020-05 has a discrepancy to settle: misprint.pdf"
    card = tab.locator(".card.discrepancy")
    assert card.locator(".sides").bounding_box()["y"] < 650
    assert card.locator("button:visible").all_inner_texts() == ["Accept as printed, and bill ▲0.84", "Hold"]
    assert all(text in card.text_content() for text in ("▲0.83", "wrong sign", "(21,000 − 27,400) × 0.130"))
    assert "starts from the total, ▲0.84" in card.inner_text()
    assert card.locator("figcaption a").evaluate("link => link.href") == (SAMPLES / "misprint.pdf").as_uri()
    text = unfolded(tab).inner_text("main")
    assert "lamp, up to 10W" in text
    assert not re.search(r"lamp_|power_|\b[a-z][a-z]*\d[a-z0-9]{5,6}\b", text)


@pytest.mark.parametrize("rotation", [0, 90])
def test_the_mark_lies_on_the_figure(show, tmp_path, rotation):
    document = pymupdf.open(SAMPLES / "misprint.pdf")
    cell = min(document[0].search_for("0.83"), key=lambda hit: hit.y0) + pymupdf.Rect(-25, 0, 25, 0)
    document[0].draw_rect(cell, color=None, fill=(0, 0, 0), overlay=False, fill_opacity=0.6)
    document[0].set_rotation(rotation)
    nencho("ingest", folder(tmp_path / "in", {"a.pdf": document.tobytes()}), "--out", tmp_path)
    picture = show(tmp_path / "report.html").locator(".card.discrepancy .mark").screenshot()
    marked = Image.open(io.BytesIO(picture)).convert("RGB").getchannel("R")
    assert sum(marked.histogram()[:150]) > 0.15 * marked.width * marked.height  # the grey patch laid in that cell


def test_a_price_shows_its_change_and_opens_its_proof(show, tmp_path):
    files = {f"{n}.txt": bare(f"2020年{n}月", price) for n, price in ((3, "▲0.82"), (4, "▲0.84"), (5, "▲0.87"))}
    inbox = folder(tmp_path / "in", files | {"c": bare("2020年4月", "▲0.84", issuer="乙")})
    nencho("ingest", inbox, "--out", tmp_path)
    tab = show(tmp_path / "report.html")
    assert tab.locator("#prices tbody").inner_text().split() == [
        "甲でんき株式会社",
        "Kyushu",
        "▲0.87",
        "▲0.03",
        "ready",
    ]
    assert "乙でんき株式会社" in tab.locator("#awaited").text_content()
    tab.locator("#prices button.price").press("Enter")
    assert "(21,000 − 27,400) × 0.136" in tab.inner_text("#panel")
    assert tab.locator("#panel .chart circle").count() == 3
    assert tab.locator("#panel a").evaluate("link => link.href") == (inbox / "5.txt").as_uri()
    nencho("ingest", inbox, "--out", tmp_path, "--month", "2020-04")
    assert show(tmp_path / "report.html").locator("#prices .price b").all_inner_texts() == ["▲0.84"] * 2


def test_a_notices_text_is_always_escaped_and_a_web_page_is_not_linked(show, tmp_path):
    payload = "<img src=x onerror=document.title=1>"
    plans = changed(
        SMALL,
        ("| 低圧 |", f"| 低圧 プラン{payload}</script> |"),
        ("| 高圧 | ▲0.83円", "| 低圧 ライト | 9.99円"),
        ("▲0.87", "8.88"),
    )
    nencho("ingest", folder(tmp_path / "in", {f"{payload}\"'.html": plans}), "--out", tmp_path)
    tab = unfolded(show(tmp_path / "report.html"))
    assert (tab.title(), tab.locator("img, a[target]").count()) == ("nencho verification report", 0)
    assert all(payload in tab.inner_text(part) for part in ("#questions", "#files", "#prices"))


def test_ten_thousand_notices_make_a_small_page_that_states_its_caps(show, tmp_path):
    with run([SAMPLES], Options()) as results:
        results.summaries = (results.summaries * 1500)[:10_000]
        results.findings += [
            Finding("no_text", "error", FindingSubject("a"), id=f"i{n}", group=f"g{n}") for n in range(2000)
        ]
        results.prices += [price for price in results.prices if price.account.month < "2023"] * 100
        (tmp_path / "report.html").write_bytes(file.page(results, catalogue("en"), tmp_path))
    assert (tmp_path / "report.html").stat().st_size < 2_000_000
    text = unfolded(show(tmp_path / "report.html")).inner_text("main")
    assert re.search(r"1,8\d\d more follow", text)
    assert "The earlier months are in unit_prices.csv" in text


def test_it_prints_with_its_crops_and_without_its_controls(show, outputs):
    printed = pymupdf.open(stream=show(outputs / "report.html").pdf())
    text = "".join(page.get_text() for page in printed).replace("\n", "")
    assert all(part in text for part in ("has a discrepancy", "mitigation.pdf"))
    assert "Save review.csv" not in text
    assert sum(len(page.get_images()) for page in printed) >= 2


def test_in_japanese_and_on_a_phone(show, tmp_path):
    nencho("ingest", SAMPLES, "--out", tmp_path, "--lang", "ja")
    tab = unfolded(show(tmp_path / "report.html"))
    tab.set_viewport_size(PHONE)
    assert tab.locator("html").get_attribute("lang") == "ja"
    assert "燃料費調整単価 (高圧)" in tab.inner_text(".card.discrepancy")
    assert tab.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    status = tab.locator("#prices tbody .status").bounding_box()
    assert status["x"] + status["width"] <= PHONE["width"]
    tab.locator("#prices button.price").first.click()
    allowed = r"\S+\.(pdf|csv|toml)|nencho|make review|kWh|kl|LNG|min|Rebuilt sample, not an issued notice"
    assert re.findall(r"[a-z][a-z_]{2,}", re.sub(allowed, "", tab.inner_text("body"))) == []


class Routine:
    """A reviewer's: run, answer on the page, save, and run again."""

    def __init__(self, show, path, files, name="in"):
        self.show, self.inbox, self.out = show, folder(path / name, files), path / "out"
        self.run()

    def run(self):
        self.code = nencho("ingest", self.inbox, "--out", self.out, "--fail-on", "unverified").returncode
        self.tab, self.prices = unfolded(self.show(self.out / "report.html")), rows(self.out / "unit_prices.csv")
        return [price["net"] for price in self.prices]

    def press(self, name, within="main"):
        self.tab.locator(within).get_by_role("button", name=name).first.click()

    def save(self, name="review.csv"):
        self.tab.fill("#by", "田中")
        with self.tab.expect_download() as download:
            self.tab.keyboard.press("Control+s")
        download.value.save_as(self.inbox / name)
        return self.run()


@pytest.mark.parametrize("order", [1, -1])
def test_one_click_answers_a_group_and_a_row_can_still_differ(show, tmp_path, order):
    notice = bare("2021年5月", "1.00").replace("円 |\n", "円 |\n| 高圧 | 2.00円 |\n| 特別高圧 | 3.00円 |\n")
    routine = Routine(show, tmp_path, {"a": notice})
    assert (routine.code, routine.tab.locator(".card").count()) == (1, 1)
    for press in [("Bill 1.00 / 2.00 / 3.00",), ("Hold", ".rows li:nth-child(2)")][::order]:
        routine.press(*press)
    assert routine.save() == ["1.00", "", "3.00"]


@pytest.mark.parametrize(
    ("first", "last", "net"),
    [
        ("Bill this", "Hold", ""),
        ("Hold", "Bill this", "1.26"),
        ("Bill this", "Bill ▲0.78", "-0.78"),
        ("Bill ▲0.78", "Bill this", "1.26"),
    ],
)
def test_the_later_answer_alone_is_ticked_and_saved_and_only_with_a_name(show, tmp_path, first, last, net):
    routine = Routine(show, tmp_path, {"a": bare("2020年5月", "▲0.78")})
    tab = routine.tab
    for name in (first, last):
        if name == "Bill this":
            tab.fill(".rows [name=price]", "１円２６銭")
        tab.get_by_role("button", name=name).first.dblclick()
    assert tab.locator("[aria-pressed=true]").all_inner_texts() == [last]
    tab.click("#save")
    assert "write your name" in tab.inner_text("#toast")
    assert routine.save() == [net]


def test_a_reviewers_own_price_outlives_a_reload_and_is_saved_as_a_full_row(show, tmp_path):
    earlier = "id,decision,note\nk7f3q9xw,reject,先月の分\n".encode("cp932")
    routine = Routine(show, tmp_path, {"a": bare("2020年5月", "▲0.78"), "review.csv": earlier})
    tab = routine.tab
    assert tab.inner_text(".card mark") == "▲0.78円"
    tab.fill("#by", "田中")
    tab.fill(".rows [name=price]", "▲０.８７円/kWh")
    tab.press(".rows [name=price]", "Enter")
    tab.fill(".rows [name=note]", '=契約書の"別表", 確認済み')
    tab.reload()
    assert (tab.input_value(".rows [name=price]"), tab.locator("body.unsaved").count()) == ("▲０.８７円/kWh", 1)
    assert (routine.save(), routine.code, routine.prices[0]["evidence"]) == (["-0.87"], 0, "reviewed")
    assert '=契約書の"別表", 確認済み' in routine.prices[0]["working"]
    kept, row = rows(routine.inbox / "review.csv")
    assert [row[column] for column in ("by", "about", "issuer", "month", "item")] == [
        "田中",
        "price",
        "甲でんき株式会社",
        "2020-05",
        "low",
    ]
    assert (kept["id"], tab.locator("body.unsaved").count()) == ("k7f3q9xw", 0)
    assert "先月の分" in tab.inner_text("#lapsed")


@pytest.mark.parametrize("typed", ["▲383", "0,87", "約0.87"])
def test_a_price_that_cannot_be_meant_is_neither_taken_nor_dropped(show, tmp_path, typed):
    routine = Routine(show, tmp_path, {"a": bare("2020年5月", "▲0.78")})
    tab, downloads = routine.tab, []
    tab.on("download", lambda download: downloads.append(download))
    routine.press("Bill ▲0.78")
    tab.fill(".rows [name=price]", typed)
    routine.press("Bill this")
    assert "from ▲30 to 30" in tab.locator(".rows [name=price]").evaluate("field => field.validationMessage")
    tab.click("#save")
    assert (tab.inner_text("#toast").startswith("Not saved"), downloads) == (True, [])


def test_marks_stay_with_their_folder(show, tmp_path):
    files = {"a": bare("2020年5月", "▲0.78")}
    first = Routine(show, tmp_path, files)
    first.press("Bill ▲0.78")
    assert Routine(show, tmp_path, files, "other").save() == [""]
    first.run()
    assert first.save() == ["-0.78"]


@pytest.mark.parametrize(
    ("button", "nets", "asked"),
    [
        ("Add it, and bill 1.16", ["1.16", "2.13"], 0),
        ("Leave it out, and bill ▲0.84", ["-0.84", "-0.87"], 0),
        ("Hold", ["", ""], 1),
    ],
)
def test_an_answer_on_a_charge_lasts_and_a_hold_reaches_only_what_was_shown(show, tmp_path, button, nets, asked):
    routine = Routine(show, tmp_path, {"a": table("2020年4月", 燃料費調整単価="▲0.84円", 電源調達調整単価="2.00円")})
    routine.press(button)
    folder(routine.inbox, {"b": table("2020年5月", 燃料費調整単価="▲0.87円", 電源調達調整単価="3.00円")})
    assert (routine.save(), routine.tab.locator(".card.open").count()) == (nets, asked)
    assert routine.prices[1]["review"] != "rejected"


def test_of_two_versions_one_is_chosen_and_the_choice_can_be_changed(show, tmp_path):
    routine = Routine(
        show, tmp_path, {"a": before_relief("2023年6月", "6.19"), "b": before_relief("2023年6月", "1.86")}
    )
    routine.press("Take b, and bill ▲5.14")
    assert (routine.save(), routine.code) == (["", "-5.14"], 0)
    routine.press("Take a, and bill ▲0.81")
    assert routine.save("review (1).csv") == ["-0.81", ""]
    routine.press("Take back")
    assert routine.save("review (2).csv") == ["", ""]


def test_holding_this_month_leaves_last_months_answer_alone(show, tmp_path):
    routine = Routine(show, tmp_path, {"a": bare("2020年4月", "▲0.48")})
    routine.press("Bill ▲0.48")
    folder(routine.inbox, {"b": bare("2020年5月", "▲0.78")})
    assert routine.save() == ["-0.48", ""]
    assert routine.tab.inner_text("#questions .reach") == "Your answer reaches these prices (1): 2020-05"
    routine.press("Hold")
    assert (routine.save(), [price["review"] for price in routine.prices]) == (["-0.48", ""], ["accepted", "rejected"])


def test_a_button_names_no_price_that_another_question_still_holds(show, tmp_path):
    routine = Routine(show, tmp_path, {"a": table("2020年5月", 燃料費調整単価="▲0.78円", 電源調達調整単価="2.00円")})
    assert not re.search(r"\d", "".join(routine.tab.locator(".ask > .control button").all_inner_texts()))
    routine.press("Add it")
    routine.press("Accept as printed")
    assert routine.save() == ["1.22"]


def test_an_issuer_and_an_area_are_named_and_the_area_card_bills_nothing(show, tmp_path):
    notice = changed(before_relief("2023年6月", "6.19", area=""), ("> 甲でんき株式会社\n", ""))
    routine = Routine(show, tmp_path, {"a": notice})
    assert "Bill" not in "".join(routine.tab.locator(".ask > .control button").all_inner_texts())
    routine.tab.fill("input[name=answer]", "見本でんき")
    routine.tab.press("input[name=answer]", "Enter")
    routine.press("Kyushu: the prices fit")
    assert (routine.save(), routine.code) == (["-0.81"], 0)
    assert (routine.prices[0]["issuer"], routine.prices[0]["area"]) == ("見本でんき", "kyushu")


def test_wording_is_one_card_with_a_redline_and_is_gone_once_approved(show, tmp_path):
    def notice(month, price, days):
        return bare(
            f"2020年{month}月", price, more=f"お支払いは{days}日以内にお願いします。\nご愛顧ありがとうございます。\n"
        )

    routine = Routine(show, tmp_path, {"a": notice(3, "▲0.82", 30), "b": notice(4, "▲0.84", 20)})
    card = routine.tab.locator(".card")
    assert (card.count(), card.locator("del").inner_text(), card.locator("ins").inner_text()) == (1, "3", "2")
    routine.press("Reject", ".sentences li:has(p:text-is('お支払いは30日以内にお願いします。'))")
    routine.press("Approve all 3, and bill ▲0.84")
    folder(routine.inbox, {"c": notice(5, "▲0.87", 20)})
    assert routine.save() == ["", "-0.84", "-0.87"]
    assert routine.tab.locator("#questions .sentences li").count() == 1  # the one that was rejected


def test_approving_all_leaves_out_what_is_not_shown_and_what_has_an_amount(show, tmp_path):
    plain = "".join(f"第{n}条の定めによります。\n" for n in range(1, 71))
    routine = Routine(
        show, tmp_path, {"a": bare("2020年5月", "▲0.87", more=f"{plain}※上記単価に1.50円/kWhを加算します。")}
    )
    shown = routine.tab.locator(".sentences li")
    assert (
        shown.count(),
        routine.tab.locator(".sentences").evaluate("list => list.scrollHeight - list.clientHeight"),
    ) == (60, 0)
    assert routine.tab.locator(".card").count() == 1  # no other button approves the amount
    routine.press("Approve the other 59")
    assert routine.save() == [""]
    assert sum(row["state"] == "approved" for row in rows(routine.out / "wording.csv")) == 59
    routine.tab.fill("#questions .alone [name=price]", "1.50")
    routine.press("It adds this amount", "#questions .alone")
    routine.press("Approve the other 11")
    assert routine.save() == ["0.63"]


def test_a_discrepancy_shows_the_unread_sentences_of_its_notice(show, tmp_path):
    notice = changed(bare("2020年5月", "0.87"), ("甲でんき", "九州電力")) + "今月だけは符号を省きます。"
    assert "符号を省きます" in Routine(show, tmp_path, {"a": notice}).tab.inner_text(".card.discrepancy")
