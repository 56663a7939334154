"""Any doubt holds the price."""

import io
import random
from email.message import EmailMessage

import pymupdf
import pytest
from PIL import Image, ImageFilter

from tests.helpers import changed, outcome
from tests.pipeline.pricing.test_account import asked, nets
from tests.pipeline.verify.test_proof import bare
from tests.tools.typeset import as_html, as_pdf

MAY, JUNE = bare("2020年5月", "▲0.87"), bare("2020年6月", "▲0.90")
OTHERS = changed(MAY, ("甲でんき", "乙でんき"))
NOTES = ["ご不明な点は窓口までご連絡ください。\n" * 12, "お支払いの方法は従来どおりです。\n" * 12]
ERRATA = "# 2020年5月分 燃料費調整単価のお知らせ（九州エリア）の正誤表\n> 甲でんき株式会社\n正しい燃料費調整単価は別紙に掲げます。\n"


def billed(files):
    return {(price.issuer[0], price.month) for price in outcome(files)[1] if price.net}


def mail(*attachments):
    message = EmailMessage()
    message["From"], message["Subject"], message["Date"] = (
        "a@example.com",
        "お知らせ",
        "Mon, 30 Mar 2020 09:00:00 +0900",
    )
    message.set_content("お知らせをお送りします。")
    for number, data in enumerate(attachments):
        message.add_attachment(data, "application", "octet-stream", filename=f"{number}.pdf")
    return message.as_bytes()


def picture_of(page, change):
    image = Image.open(io.BytesIO(page.get_pixmap(dpi=50).tobytes("png")))
    change(image).save(data := io.BytesIO(), "png")
    return data.getvalue()


def with_page_damaged(data, number, way, pick):
    pdf = pymupdf.open(stream=data)
    if way == "stream":
        stream = pdf[number].get_contents()[0]
        pdf.update_stream(stream, pick.randbytes(400), compress=False)
        pdf.xref_set_key(stream, "Filter", "/FlateDecode")
    else:
        blurred = picture_of(pdf[number], lambda image: image.filter(ImageFilter.GaussianBlur(pick.uniform(2, 3))))
        pdf.delete_page(number)
        page = pdf.new_page(number if number < len(pdf) else -1)
        page.insert_image(page.rect, stream=blurred)
    return pdf.tobytes()


@pytest.mark.parametrize("seed", range(16))
def test_a_notice_with_any_one_page_or_attachment_damaged_is_never_billed_in_silence(seed):
    pick = random.Random(seed)
    parts = [as_pdf(markup) for markup in (MAY, *pick.sample(NOTES, pick.randint(1, 2)))]
    number = pick.randrange(len(parts))
    if seed % 2:
        whole = pymupdf.open()
        for part in parts:
            whole.insert_pdf(pymupdf.open(stream=part))
        sound = whole.tobytes()
        damaged = with_page_damaged(sound, number, pick.choice(["stream", "blur"]), pick)
    else:
        sound = mail(*parts)
        cut = parts[number][: pick.randrange(len(parts[number]) // 2)]
        parts[number] = pick.choice([cut, with_page_damaged(parts[number], 0, pick.choice(["stream", "blur"]), pick)])
        damaged = mail(*parts)
    assert billed({"a": sound, "b": OTHERS}) == {("甲", "2020-05"), ("乙", "2020-05")}
    found, prices = outcome({"a": damaged, "b": OTHERS})
    assert [price.issuer[0] for price in prices if price.net] == ["乙"]
    assert any(row.file.startswith("a") and row.status in ("error", "warning") for row in found)


def test_a_page_with_no_figure_holds_the_issuer_and_month_that_it_names_until_it_is_accepted():
    files = {"may": MAY, "june": JUNE, "others": OTHERS, "errata": ERRATA}
    assert billed(files) == {("甲", "2020-06"), ("乙", "2020-05")}
    problems = [row.id for row in outcome(files)[0] if row.status in ("error", "warning")]
    assert all(price.net for price in outcome(files, accepted=problems)[1])


def test_an_unsigned_one_holds_the_unsigned_notices_beside_it():
    may, errata = (changed(markup, ("> 甲でんき株式会社\n", "")) for markup in (MAY, ERRATA))
    prices = outcome({"a/may": may, "a/errata": errata, "b/may": may + "\nご案内です。", "a/others": OTHERS})[1]
    assert {price.sources for price in prices if not price.net} == {"a/may"}


def test_a_damaged_attachment_holds_the_notice_that_its_mail_sends_again():
    assert billed({"a": as_html(MAY), "b": mail(as_html(MAY), b"%PDF-1.7 cut")}) == set()


@pytest.mark.parametrize(
    "note",
    [
        "500kW以上のご契約では、国の値引きは9月分からとなり、8月分には適用しません。",
        "国の値引きは8月分から適用します（1日検針のお客さまは9月分から）。",
        "低圧のお客さまには国の値引きを適用します。",
    ],
)
def test_a_relief_that_is_not_printed_is_not_deducted_past_a_note_that_makes_an_exception(note):
    markup = bare("2025年8月", "1.22", item="高圧", more=f"\n{note}\n")
    assert (nets(markup), asked(markup)) == ([""], [("warning", "open_note")])


@pytest.mark.parametrize(("december", "net"), [("0.98", "0.98"), ("1.02", "")])
def test_a_series_that_folds_the_island_part_in_may_not_leave_it_out_once(december, net):
    months = {"2025年11月": "0.97", "2025年12月": december, "2026年1月": "1.03"}
    base = "| 基準燃料価格 | 27,400円/kl |\n"
    for more in ("", f"\n{base}"):
        prices = outcome({month: bare(month, price, more=more) for month, price in months.items()})[1]
        assert [price.net for price in prices] == ["0.97", net, "1.03"]
