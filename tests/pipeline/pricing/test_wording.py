"""No sentence passes unseen: an issuer's wording is listed once, and what is new or could matter holds its prices."""

import random
from email.message import EmailMessage

import pytest

from pipeline import ingest
from tests.helpers import changed, folder, nencho, outcome, rows
from tests.pipeline.pricing.test_account import ISLAND, JUNE, MAY, asked, nets
from tests.pipeline.verify.test_proof import bare
from tests.tools.typeset import as_html, as_pdf, as_text

PRICES = {3: "▲0.82", 4: "▲0.84", 5: "▲0.87"}
MONTHS = (3, 4, 5)
SUBJECTS = [
    "このお知らせ",
    "上記単価",
    "法人のお客さまのご契約",
    "今月のご請求",
    "新しいサービスの内容",
    "表の金額",
    "再エネ調達の費用",
]
OBJECTS = [
    "",
    "1kWhあたり1.50円を",
    "2割を",
    "当社の判断により",
    "口座振替の方に限り",
    "30銭だけ",
    "システムの都合で、やむを得ず",
]
VERBS = [
    "撤回します",
    "加算してご請求します",
    "無効となります",
    "半額にいたします",
    "後から精算します",
    "使わないでください",
    "ふくらみます",
]


def sentence(chance):
    return f"{chance.choice(['', '※', '・', 'なお、'])}{chance.choice(SUBJECTS)}は{chance.choice(OBJECTS)}{chance.choice(VERBS)}。"


def usual(month):
    return [
        f"いつも当社の電気をお使いいただき、ありがとうございます。2020年{month}月分の単価が決まりましたので、つぎのとおりお伝えします。",
        f"前月と比べて0.0{month - 2}円の値下がりとなり、標準的なご家庭のお支払い額は7,{month}40円です。",
        f"お支払いの期限は{month + 1}月{20 + month}日です。くわしくは https://example.jp/2020/{month} をご覧ください。",
    ]


def notice(month, paragraphs):
    return bare(f"2020年{month}月", PRICES[month], more="\n".join(paragraphs) + "\n")


def as_mail(markup):
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "a@example.jp", "b@example.jp", "単価のご連絡"
    mail.set_content(as_text(markup).decode())
    return mail.as_bytes()


FORMATS = {"text": as_text, "html": as_html, "mail": as_mail, "pdf": as_pdf}


def run(notices, write, accepted=()):
    found, prices = outcome({str(month): write(markup) for month, markup in notices.items()}, accepted=accepted)
    return [check for check in found if check.status != "ok"], [bool(price.net) for price in prices]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("seed", range(8))
def test_any_new_sentence_holds_its_months_until_it_is_accepted_once(kind, seed):
    chance = random.Random(f"{kind} {seed}")
    added, place, last = sentence(chance), chance.randrange(4), chance.choice([4, 5])

    def paragraphs(month):
        return [*usual(month)[:place], added, *usual(month)[place:]] if 4 <= month <= last else usual(month)

    notices = {month: notice(month, paragraphs(month)) for month in MONTHS}
    found, billed = run(notices, FORMATS[kind])
    [question] = {check.id: check for check in found if check.check != "unexplained"}.values()
    assert billed == [True, False, last < 5]
    assert question.printed.replace(" ", "") == added
    assert run(notices, FORMATS[kind], [question.id])[1] == [True] * 3


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("seed", range(4))
def test_other_dates_figures_widths_and_line_breaks_ask_nothing(kind, seed):
    chance, wide = random.Random(seed), str.maketrans("0123456789,.", "０１２３４５６７８９，．")

    def wrapped(month):
        """As a typesetter does, it breaks no date, amount or address."""
        pieces = (
            piece
            for paragraph in usual(month)
            for piece in paragraph.replace("、", "、|").replace("の", "の|").split("|")
        )
        return "".join(piece + "\n" * (piece.endswith("。") or chance.random() < 0.4) for piece in pieces)

    notices = {month: bare(f"2020年{month}月", PRICES[month], more=wrapped(month)) for month in MONTHS}
    notices[5] = notices[5].translate(wide)
    assert run(notices, FORMATS[kind]) == ([], [True] * 3)


def test_a_menu_asks_nothing_and_any_other_link_or_margin_does():
    def page(month, more):
        return as_html(notice(month, usual(month))) + more.encode()

    menus = "<nav><ul><li>新着情報<li>採用</ul></nav><ul id=gnav><li><a href=x>夏の節電のこつ</a></ul>"
    assert run({4: page(4, ""), 5: page(5, menus)}, bytes)[1] == [True, True]
    for tag in ("footer", "aside", "a", "button"):
        assert run({4: page(4, ""), 5: page(5, f"<{tag}><p>この単価は撤回します。</{tag}>")}, bytes)[1] == [True, False]


def test_an_unused_cell_is_wording():
    april = bare("2020年4月", "▲0.84")
    may = changed(MAY, ("| 燃料費調整単価 |", "| 燃料費調整単価 | 備考 |"), ("▲0.87円 |", "▲0.87円 | 適用見送り |"))
    assert nets(april, may) == ["-0.84", ""]


def test_a_month_that_is_only_restated_is_not_held_by_later_words():
    may = "# 2020年5月分 燃料費調整単価のお知らせ（九州エリア）\n> 甲でんき株式会社\n| 区分 | 2020年4月分 | 2020年5月分 |\n| 低圧 | ▲0.84円 | ▲0.87円 |\n\n"
    assert nets(bare("2020年4月", "▲0.84"), may + "上記単価に1kWhあたり1.50円を加算してご請求します。") == ["-0.84", ""]


def test_new_wording_holds_even_if_it_was_understood():
    assert nets(bare("2023年5月", "6.81"), bare("2023年6月", "▲0.81") + "※国の値引きを含みます。")[1] == ""


@pytest.mark.parametrize(
    ("first", "is_held"),
    [
        (MAY + "上記単価に1kWhあたり1.50円を加算してご請求します。", True),
        (MAY + "今月は単価を50銭ふやします。", True),
        (MAY + f"{ISLAND}とは、離島の燃料費をならす制度です。", True),
        (MAY + "容量拠出金については、こちらをご覧ください。", True),
        (MAY + "（誤）税込\n（正）税抜", True),
        (MAY + "（誤）低圧 ▲0.87円\n（正）低圧 ▲0.78円", True),
        (changed(bare("2023年6月", "1.86"), ("| 区分", "上限 なし\n| 区分")), True),
        (changed(JUNE, ("| 区分", "上限 なし\n| 区分")) + "※上記単価から国の値引きを差し引きます。", False),
        (MAY + "上限については約款をご覧ください。", False),
        (MAY + "国の支援についてはこちらをご覧ください。", False),
        (bare("2020年5月", "▲1.41", "東京") + f"{ISLAND}とは、離島の燃料費をならす制度です。", None),
        (MAY + "このお知らせは撤回します。", False),
    ],
)
def test_in_a_first_notice_a_mention_holds_if_it_could_change_the_account(first, is_held):
    assert (("warning", "open_note") in asked(first)) == bool(is_held)
    if is_held is not None:
        assert any(nets(first)) != is_held


def test_a_covering_mails_words_are_its_attachments(tmp_path):
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = "a@example.jp", "b@example.jp", "ご連絡"
    mail.set_content("添付の単価に1kWhあたり1.50円を足してください。")
    mail.add_attachment(as_pdf(MAY), "application", "pdf", filename="a.pdf")
    assert list(ingest(folder(tmp_path, {"a.eml": mail.as_bytes()}), jobs=1).unit_prices.net) == [None]


class Inbox:
    def __init__(self, path, files):
        self.inbox, self.out = folder(path / "in", files), path / "out"

    def run(self, level, **decisions):
        lines = "".join(f"{name},{word}\n" for name, word in decisions.items())
        folder(self.inbox, {"review.csv": f"id,decision\n{lines}".encode()})
        self.done = nencho("ingest", self.inbox, "--out", self.out, "--fail-on", level)
        self.wording = rows(self.out / "wording.csv")
        return self.done.returncode, [(row["net"], row["wording"]) for row in rows(self.out / "unit_prices.csv")]


def test_only_fail_on_unread_minds_wording_that_is_merely_listed(tmp_path):
    desk = Inbox(tmp_path, {"a": MAY + "このお知らせは撤回します。"})
    assert desk.run("unverified") == (0, [("-0.87", "unread")])
    assert "wording is unread: 1" in desk.done.stdout
    assert "All clear" not in desk.done.stdout
    [row] = desk.wording
    assert (row["text"], row["first_month"], row["state"]) == ("このお知らせは撤回します。", "2020-05", "unread")
    assert {check["check"] for check in rows(desk.out / "verification_report.csv")} == {"unit_price", "review_file"}
    assert desk.run("unread")[0] == 1
    assert desk.run("unread", **{row["id"]: "accept"}) == (0, [("-0.87", "approved")])
    assert desk.run("unverified", **{row["id"]: "reject"}) == (1, [("", "unread")])


def test_approving_a_sentence_settles_the_warning_on_its_unread_amount_in_every_month(tmp_path):
    added = "上記単価に1kWhあたり1.50円を加算してご請求します。"
    desk = Inbox(tmp_path, {"a": bare("2020年4月", "▲0.84") + added, "b": MAY + added})
    assert desk.run("warning")[0] == 1
    assert desk.run("unread", **{desk.wording[0]["id"]: "accept"}) == (
        0,
        [("-0.84", "approved"), ("-0.87", "approved")],
    )


def test_where_a_finding_asks_about_a_sentence_either_id_settles_both(tmp_path):
    note = JUNE + "※国の値引きの扱いは従来どおりです。"
    desk, [finding] = Inbox(tmp_path, {"a": note}), [check.id for check in outcome({"a": note})[0] if check.id]
    assert desk.run("unread") == (1, [("", "unread")])
    for name in (finding, desk.wording[0]["id"]):
        assert desk.run("unread", **{name: "accept"}) == (0, [("-0.81", "approved")])
