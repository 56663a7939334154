"""What may and may not change once an issuer's wording is approved."""

import base64
import io

import docx
import openpyxl
import pymupdf
import pytest
from openpyxl.drawing.image import Image as SheetPicture

from parsers.readers import pictures
from parsers.readers.scan import has_ocr
from pipeline.errors import RunError
from tests.helpers import folder, nencho
from tests.pipeline.pricing.months import FORMATS, PRICES, approving, banner, mail, next_month, notice, outcome
from tests.tools.office import as_docx, as_xlsx, saved
from tests.tools.typeset import as_html, as_pdf, as_text

CHANGES = [
    ("※4月分より、上記単価を0.50円/kWh引き上げます。", "※5月分より、上記単価を2.00円/kWh引き上げます。"),
    ("前月に引き続き、0.50円/kWhを上乗せします。", "前月に引き続き、0.80円/kWhを上乗せします。"),
    ("前月より0.02円の値下がりです。", "前月より0.30円の値下がりです。"),
    ("前月比2%の上乗せがあります。", "前月比9%の上乗せがあります。"),
    ("ご請求額に300円を加えます。", "ご請求額に900円を加えます。"),
    ("標準的なご家庭の電気料金は7,440.10円です。", "標準的なご家庭の電気料金は7,540.20円です。"),
    ("減額は単価の1/4まで行います。", "減額は単価の1/5まで行います。"),
    ("適用率：1/20", "適用率：1/30"),
    ("契約から3年は据え置きます。", "契約から1年は据え置きます。"),
    ("22:00以降は適用しません。", "18:00以降は適用しません。"),
    ("単価の適用 ☑", "単価の適用 ☐"),
    ("請求単価＝単価×係数", "請求単価＝単価÷係数"),
    ("2019年3月分は取り消します。", "2020年5月分は取り消します。"),
    ("4月分は取り消します。", "7月分は取り消します。"),
    ("2020年5月分から算定方法を改めます。",) * 2,
    ("5月から算定方法を改めます。",) * 2,
    ("令和2年5月1日から算定方法を改めます。",) * 2,
    ("2018年度の単価は使いません。", "2020年度の単価は使いません。"),
    ("", "訂正のお知らせ（PDF：63KB）"),
    ("", "この単価は税込で、国の支援は含みません。"),
]
HARMLESS = [
    ("令和2年3月27日（金）", "令和2年4月28日（火）"),
    ("発行 2020/3/31", "発行 2020/5/1"),
    ("お支払いは4月30日までです。", "お支払いは6月1日までです。"),
    ("検針は4/2～4/28に行います。", "検針は5/1～5/29に行います。"),
    ("2019年11月～2020年1月の貿易統計によります。", "2019年12月～2020年2月の貿易統計によります。"),
    ("11～1月の実績によります。", "12～2月の実績によります。"),
    ("2019年10月に見直し、4月分も続けます。", "2019年10月に見直し、5月分も続けます。"),
    ("2021年4月分から算定方法を改めます。",) * 2,
    ("2019年度の賦課金を別に申し受けます。", "2020年度の賦課金を別に申し受けます。"),
    ("前月と比べ2銭の値下がりです。", "前月と比べ3銭の値下がりです。"),
    ("3月分より0.02円/kWhの値下がりです。", "4月分より0.03円/kWhの値下がりです。"),
    ("前月比 ▲0.02円", "前月比 ▲0.03円"),
    ("月300kWhをお使いの場合、電気料金は8,104円です。", "月300kWhをお使いの場合、電気料金は8,095円です。"),
    ("モデル世帯では前月より6円下がり、7,440円です。", "モデル世帯では前月より8円下がり、7,432円です。"),
    ("低圧は▲0.84円/kWhとなります。", "低圧は▲0.87円/kWhとなります。"),
    ("資料（PDF 1.2MB） https://example.jp/a?m=4", "資料（PDF 980KB） https://example.jp/b?m=5"),
    ("なお、明細は1通220円です。", "なお明細は１通２２０円です"),
    ("- 1 -", "- 2 -"),
    ("ご不明な点は\nお客さまセンター\n窓口へ", "ご不明な点はお客さま\nセンター窓口へ"),
    ("明細は無料です。", ""),
]


def written(cases):
    """Each case in text, and in one of the other formats by turns."""
    others = list(FORMATS)[1:]
    return [(*case, kind) for number, case in enumerate(cases) for kind in ("text", others[number % len(others)])]


@pytest.mark.parametrize(("april", "may", "kind"), written(CHANGES))
def test_a_change_holds_its_month(april, may, kind):
    write = FORMATS[kind]
    found = next_month({"4": write(notice(4, april))}, {"5": write(notice(5, may))})
    assert 5 not in found.billed and not found.passes


@pytest.mark.parametrize(("april", "may", "kind"), written(HARMLESS))
def test_a_harmless_month_asks_nothing(april, may, kind):
    write = FORMATS[kind]
    found = next_month({"4": write(notice(4, april))}, {"5": write(notice(5, may))})
    assert (found.billed, found.passes) == ([4, 5], True)


def test_a_date_that_goes_back_to_an_earlier_notices_is_asked_about():
    first = {str(month): notice(month, f"{month}月分が決まりました。") for month in (3, 4)}
    assert 5 not in next_month(first, {"5": notice(5, "3月分が決まりました。")}).billed


def test_a_mark_on_a_price_is_wording():
    notes = "※1 税込です。", "※2 見送ります。"
    first = {"4": notice(4, *notes, price="※1")}
    assert next_month(first, {"5": notice(5, *notes, price="※1")}).billed == [4, 5]
    assert next_month(first, {"5": notice(5, *notes, price="※2")}).billed == [4]


def listed(*remarks):
    rows = [
        f"| 2020年{month}月分 | {PRICES[month]}円/kWh | {month - 1}月25日 | {remark} |"
        for month, remark in enumerate(remarks, 3)
    ]
    header = "| 適用月 | 低圧の燃料費調整単価（税込） | 公表日 | 備考 |"
    return "\n".join(
        ["# 燃料費調整単価の一覧（九州エリア）", "> 甲でんき株式会社", header, *rows, "", "毎月更新します。"]
    )


@pytest.mark.parametrize("name", ["list", "later"])
def test_a_list_may_grow_but_a_remark_is_tied_to_its_row(name):
    first = {"list": listed("", "見送り")}
    assert next_month(first, {name: listed("", "見送り", "")}).passes
    assert 5 not in next_month(first, {name: listed("", "見送り", "見送り")}).billed


@pytest.mark.parametrize(
    ("words", "billed"),
    [
        ("4月分は取り消します。", [3]),
        ("先月分は取り消します。", [3]),
        ("3月分から取り消します。", []),
        ("取り消します。", [3, 4]),
    ],
)
def test_new_wording_holds_the_months_that_it_names(words, billed):
    assert next_month({"3": notice(3), "4": notice(4)}, {"5": notice(5, words)}).billed == billed


@pytest.mark.parametrize(
    ("letter", "billed"),
    [
        ("甲でんき株式会社\nお詫び\n2020年5月分の燃料費調整単価は取り消します。", [4]),
        ("甲でんき株式会社\nお詫び\n5月分の燃調は取り消します。", [4]),
        ("甲でんき株式会社\nお詫び\n先日の燃料費調整単価は取り消します。", []),
        ("甲でんき株式会社\n夏季休業のご案内\n8月は休みます。", [4, 5]),
        ("乙でんき株式会社\nお詫び\n2020年5月分の燃料費調整単価は取り消します。", [4, 5]),
    ],
)
def test_an_issuers_letter_on_the_adjustment_is_its_wording(letter, billed):
    files = {"4": notice(4), "5": notice(5)}
    assert next_month(files, {"letter": as_pdf(letter)}).billed == billed
    files["letter"] = as_pdf(letter)
    assert outcome(files, approving(files)).billed == [4, 5]


def test_all_that_comes_in_a_mail_is_its_notices_wording():
    def sent(month, *more, body="お送りします。"):
        return mail(body, as_text(notice(month)), *more)

    first = {"4.eml": sent(4)}
    assert next_month(first, {"5.eml": sent(5)}).passes
    assert next_month(first, {"5.eml": sent(5, as_docx("別紙\n今月は半額にします。"))}).billed == [4]
    assert next_month(first, {"5.eml": sent(5, banner("半額にします"))}).billed == [4]
    for name in ("0.eml", "6.eml"):  # whichever of the two copies is taken for the original
        assert next_month(first | {"5.eml": sent(5)}, {name: sent(5, body="取り消します。")}).billed == [4]


def on_pdf(markup, text="", picture=b"", turn=0):
    pdf = pymupdf.open(stream=as_pdf(markup))
    pdf[0].insert_text((500, 825), "1/1")
    place = pymupdf.Point(60, 600 if turn else 825)
    pdf[0].insert_text(place, text, fontname="japan", morph=(place, pymupdf.Matrix(turn)))
    if picture:
        pdf[0].insert_image((60, 400, 360, 430), stream=picture)
    return pdf.tobytes()


def on_sheet(markup, text="", picture=b"", name=""):
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(markup)))
    book.active.oddFooter.center.text, book.active.oddFooter.right.text = text, "&P / &N"
    book.active.title = name or book.active.title
    if picture:
        book.active.add_image(SheetPicture(io.BytesIO(picture)), "A20")
    return saved(book)


def on_word(markup, text="", picture=b""):
    document = docx.Document(io.BytesIO(as_docx(markup)))
    document.sections[0].footer.paragraphs[0].text = text
    if picture:
        document.add_picture(io.BytesIO(picture))
    return saved(document)


def on_page(markup, text="", picture=b""):
    image = f'<img src="data:image/png;base64,{base64.b64encode(picture).decode()}">' if picture else ""
    return as_html(markup) + f"<footer>{text}</footer>{image}".encode()


AROUND = [on_pdf, on_sheet, on_word, on_page]


@pytest.mark.parametrize("write", AROUND)
def test_a_margin_is_wording(write):
    first = {"4": write(notice(4), "社外秘")}
    assert next_month(first, {"5": write(notice(5), "社外秘")}).passes
    assert next_month(first, {"5": write(notice(5), "適用中止")}).billed == [4]


@pytest.mark.parametrize(
    "may",
    [
        lambda markup: on_pdf(markup, "無効", turn=30),
        lambda markup: on_sheet(markup, name="撤回済"),
        *(
            lambda markup, more=more: as_html(markup) + more.encode()
            for more in (
                "<img src=a.png>",
                "<img alt=無効>",
                "<svg><text>無効</text></svg>",
                "<sup>無効</sup>",
                "<s>有効</s>",
            )
        ),
    ],
)
def test_so_is_whatever_else_is_shown(may):
    assert next_month({"4": notice(4)}, {"5": may(notice(5))}).billed == [4]


@pytest.mark.parametrize("write", AROUND)
@pytest.mark.parametrize(
    "is_read", [False, pytest.param(True, marks=pytest.mark.skipif(not has_ocr(), reason="no OCR"))]
)
def test_a_picture_is_wording_at_any_size(write, is_read, monkeypatch):
    monkeypatch.setattr(pictures, "has_ocr", lambda: is_read)
    first = {"4": write(notice(4), picture=banner("手数料は1.50円です"))}
    assert next_month(first, {"5": write(notice(5), picture=banner("手数料は1.50円です", 44))}).passes
    assert next_month(first, {"5": write(notice(5), picture=banner("手数料は1.80円です"))}).billed == [4]


def test_a_rejection_outlasts_the_earliest_notice():
    files = {
        "3": notice(3, "3月分は据え置きます。"),
        "4": notice(4, "【重要】", "半額にします。"),
        "5": notice(5, "1月分は据え置きます。"),
    }
    ids = outcome(files).ids
    rows = [f"{name},{'reject' if text[:2] in ('半額', '1月') else 'accept'}" for text, name in ids.items()]
    assert outcome(files, rows).billed == [3]
    del files["3"]
    assert outcome(files, rows).billed == []
    assert outcome(files).ids["半額にします。"] == ids["半額にします。"]


def test_once_an_issuer_has_been_read_its_earliest_month_holds_too():
    first, may = {"4": notice(4, "4月分が決まりました。")}, "5月分が決まりました。"
    assert next_month(first, {"5": notice(5, may)}, keeps_first=False).passes
    assert next_month(first, {"5": notice(5, may, "半額にします。")}, keeps_first=False).billed == []
    assert outcome({"5": notice(5, may, "半額にします。")}).billed == [5]


def test_a_sentence_that_varies_is_not_asked_about_again_while_its_words_stay():
    first = {"4": notice(4, "ご契約は1,200件、為替は108.5円でした。")}
    rows = [f"{name},accept,,{'varies' * ('件' in text)}" for text, name in outcome(first).ids.items()]
    assert outcome(first | {"5": notice(5, "ご契約は987件、為替は110円でした。")}, rows).passes
    assert outcome(first | {"5": notice(5, "ご解約は987件、為替は110円でした。")}, rows).billed == [4]
    with pytest.raises(RunError):
        outcome(first, [rows[0].rpartition(",")[0] + ",often"])


def test_a_picture_that_varies_approves_no_further_picture():
    def page(month, *texts):
        return b"".join([on_page(notice(month)), *(on_page("", picture=banner(text)) for text in texts)])

    first = {"4": page(4, "春の節電")}
    rows = [f"{name},accept,,{'varies' * ('画像' in text)}" for text, name in outcome(first).ids.items()]
    assert outcome(first | {"5": page(5, "夏の特集")}, rows).passes
    assert outcome(first | {"5": page(5, "適用中止", "夏の特集")}, rows).billed == [4]


def test_a_long_attachment_is_one_thing_to_read():
    def sent(month, last):
        terms = "\n".join([*(f"第{number}条 定めます。" for number in range(200)), last])
        return mail("お送りします。", as_text(notice(month)), as_text(terms))

    first = {"4.eml": sent(4, "以上")}
    assert len(outcome(first).ids) < 5
    assert next_month(first, {"5.eml": sent(5, "以上")}).passes
    assert next_month(first, {"5.eml": sent(5, "半額にします。")}).billed == [4]


def test_an_answer_given_by_decide_outlasts_its_notice(tmp_path):
    april = {"4": notice(4, "ご契約は1,200件です。")}
    inbox = folder(tmp_path, april)
    for text, name in outcome(april).ids.items():
        assert not nencho("decide", inbox, name, "accept", *(["--answer", "varies"] * ("件" in text))).returncode
    log = {"review_log.csv": (inbox / "review_log.csv").read_bytes()}
    assert outcome(log | {"5": notice(5, "ご契約は987件です。")}).passes
