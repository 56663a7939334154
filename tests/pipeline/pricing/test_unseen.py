"""Changes that hide in known words, in a letter, or outside a notice's running text."""

import io
from email.message import EmailMessage

import openpyxl
import pymupdf
import pytest
from openpyxl.worksheet.datavalidation import DataValidation

from tests.helpers import changed
from tests.pipeline.pricing.months import PRICES, approving, mail, next_month, notice, outcome
from tests.tools.office import as_xlsx, saved
from tests.tools.typeset import as_html, as_pdf, as_text


def billed(april, may):
    return next_month({"4": april}, {"5": may}).billed


@pytest.mark.parametrize(
    ("place", "april", "may"),
    [
        ("お知らせ", "お知らせ", "お知らせ（低圧以外）"),
        ("お知らせ", "お知らせ", "お知らせ（九州エリアを除く）"),
        ("お知らせ", "お知らせ", "お知らせ（法人向け）"),
        ("お知らせ", "お知らせ", "お知らせ（高圧）"),
        ("低圧", "低圧", "低圧（動力）"),
        ("低圧", "低圧", "低圧を除く"),
        ("低圧", "低圧（従量電灯B）", "低圧（従量電灯C）"),
        ("円/kWh", "円/kWh", "円/kWh～"),
    ],
)
def test_a_known_word_that_sets_a_scope_is_asked_about_once(place, april, may):
    later = changed(notice(5), (place, may))
    assert billed(changed(notice(4), (place, april)), later) == [4]
    assert next_month({"4": changed(notice(4), (place, may))}, {"5": later}).passes


@pytest.mark.parametrize(
    ("april", "may"),
    [
        ("前月との差額0.02円/kWhを別途精算します。", "前月との差額0.03円/kWhを別途精算します。"),
        ("標準的なご家庭の電気料金に100円を加算します。", "標準的なご家庭の電気料金に500円を加算します。"),
        ("2018年4月1日以前のご契約に限ります。", "2018年6月30日以前のご契約に限ります。"),
        ("特約は2020年8月31日で終わります。", "特約は2020年8月1日で終わります。"),
        ("【対象】\n\n朝の部\n\n【対象外】\n\n夜の部", "【対象】\n\n夜の部\n\n【対象外】\n\n朝の部"),
    ],
)
def test_the_same_words_may_say_another_thing(april, may):
    files = {"4": notice(4, april), "5": notice(5, may)}
    assert 5 not in billed(*files.values())
    assert outcome(files, approving(files)).billed == [4, 5]


def test_the_rejection_of_a_move_outlasts_the_earlier_notice():
    files = {"4": notice(4, "【甲】\n\n可。\n\n【乙】\n\n否。"), "5": notice(5, "【甲】\n\n否。\n\n【乙】\n\n可。")}
    rows = [f"{name},{'reject' if text == '【甲】 否。' else 'accept'}" for text, name in outcome(files).ids.items()]
    assert outcome({"5": files["5"]}, rows).billed == []


@pytest.mark.parametrize(
    ("april", "may"),
    [
        ("計算例：3000kWh × ▲0.84円 ＝ ▲2,520円", "計算例：3000kWh × ▲0.87円 ＝ ▲2,610円"),
        ("Sent: Friday, March 27, 2020 3:02 PM", "Sent: Tuesday, April 28, 2020 10:15 AM"),
        tuple(
            f"平均燃料価格は{average:,}円/klとなり、基準燃料価格27,400円/klを{27400 - average:,}円下回りました。"
            for average in (21200, 21000)
        ),
        ("【甲】\n\n可。\n\n【乙】\n\n否。", "【乙】\n\n否。\n\n【甲】\n\n可。"),
    ],
)
def test_an_ordinary_month_asks_nothing(april, may):
    found = next_month({"4": notice(4, april)}, {"5": notice(5, may)})
    assert (found.billed, found.passes) == ([4, 5], True)


@pytest.mark.parametrize(
    ("letter", "months"),
    [
        (mail("お世話になります。甲でんき株式会社の山田です。\n5月分の燃料費調整単価は使わないでください。"), [3, 4]),
        (
            mail("お世話になります。乙でんき株式会社の山田です。\n5月分の燃料費調整単価は使わないでください。"),
            [3, 4, 5],
        ),
        (
            mail("5月分の燃調は使わないでください。").replace(b"a@example.jp", "甲でんき 山田 <a@example.jp>".encode()),
            [3, 4],
        ),
        ("甲でんき株式会社\nお詫び\n5月分の単価に誤りがありました。".encode(), [3, 4]),
        ("甲でんき株式会社\nお詫び\n5月分のお知らせは撤回します。".encode(), [3, 4]),
        ("甲でんき株式会社\nご連絡\n2020年4月分をもって燃料費調整を終了します。".encode(), [3]),
        ("甲でんき株式会社\nお詫び\n2020年4月分の単価に誤りがありました。".encode(), [3, 5]),
    ],
    ids=range(7),
)
def test_a_letter_holds_from_the_month_that_it_names(letter, months):
    assert next_month({str(month): notice(month) for month in PRICES}, {"letter": letter}).billed == months


def sent(month, plain="", name="単価"):
    message, file = EmailMessage(), f"{name}_2020{month:02}.txt"
    message["From"], message["To"] = "a@example.jp", "b@example.jp"
    message["Subject"] = f"2020年{month}月分 燃料費調整単価のお知らせ"
    message.set_content(f"*お送りします。* <https://example.jp/{month}>\n添付：tanka_2020{month:02}.txt\n{plain}")
    message.add_alternative(f"<p><b>お送り</b>します。<p>添付：tanka_2020{month:02}.txt", subtype="html")
    message.add_attachment(as_text(notice(month)), "application", "octet-stream", filename=file)
    return message.as_bytes()


def test_a_mails_plain_text_and_the_names_of_its_attachments_are_wording():
    assert next_month({"4": sent(4)}, {"5": sent(5)}).passes
    assert billed(sent(4), sent(5, plain="使わないでください。")) == [4]
    assert billed(sent(4), sent(5, name="【使用不可】単価")) == [4]


@pytest.mark.parametrize("is_drawn", [False, True])
def test_words_that_are_struck_out_in_a_pdf_are_wording(is_drawn):
    pdf = pymupdf.open(stream=as_pdf(notice(5)))
    page = pdf[0]
    [box] = page.search_for("ありがとう")
    if is_drawn:
        page.draw_line((box.tl + box.bl) / 2, (box.tr + box.br) / 2)
    else:
        page.add_strikeout_annot(box)
    assert billed(as_pdf(notice(4)), pdf.tobytes()) == [4]


@pytest.mark.parametrize(
    ("frame", "months"),
    [
        ("<iframe src=b.html></iframe>", [4]),
        ("<embed src=b.pdf>", [4]),
        ("<object data=b.pdf></object>", [4]),
        ("<iframe src=a.html srcdoc='<p>無効'></iframe>", [4]),
        ("<iframe src=a.html?v=2></iframe><iframe src=b.html width=0></iframe>", [4, 5]),
    ],
)
def test_a_frame_is_wording(frame, months):
    assert billed(as_html(notice(4)) + b"<iframe src=a.html></iframe>", as_html(notice(5)) + frame.encode()) == months


def test_a_cells_input_prompt_is_wording():
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(notice(5))))
    book.active.add_data_validation(DataValidation(showInputMessage=True, prompt="使えません", sqref="B4"))
    assert billed(as_xlsx(notice(4)), saved(book)) == [4]
