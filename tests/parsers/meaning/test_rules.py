"""Rules of Japanese notices, each with the smallest notice that shows it. The answers are model-labelled."""

import pytest

from tests.helpers import checks, doubts, figures, read, values
from tests.tools.typeset import as_html

TITLE = "# 2023年8月分 燃料費調整単価のお知らせ\n"
PRICE = "| | 燃料費調整単価 |\n| 低圧 | 1.20円/kWh |\n\n"
SHORT = {"_adjustment": "", "_fuel_price": "", "2023-": "", "renewable_": ""}


def listing(source):
    """The figures in short: `08 fuel low 1.20`."""
    found = set()
    for figure in (figure for notice in read(source).notices for figure in notice.figures):
        text = " ".join(filter(None, (figure.month, figure.quantity.name, figure.item, str(figure.value))))
        for long, short in SHORT.items():
            text = text.replace(long, short)
        found.add(text)
    return found


def expect(listed):
    return set(filter(None, listed.split("; ")))


BESIDE_A_PRICE = {
    "a bracket belongs to the word before it": ("※平均燃料価格(52,000円/kl)は上限(41,100円/kl)を超えたため、41,100円/klとみなします。", "08 average 52000; 08 cap 41100"),
    "what is supposed and then taken as is the cap": ("平均燃料価格が39,000円を超える場合は、39,000円として計算します。", "08 cap 39000"),
    "a full stop in brackets ends no sentence": ("平均燃料価格が27,400円(改定時の値です。)から変動すると調整します。", "08 base 27400"),
    "a predicate names the list before it": ("国の支援により、低圧は7円/kWh、高圧は3.5円/kWhを値引きします。", "08 relief low -7; 08 relief high -3.5"),
    "a discount with no word of the government is another": ("セット契約では1kWhあたり0.55円を割引します。", ""),
    "a surcharge in hundreds of yen is a bill's": ("この額には再エネ賦課金(364円)が入っています。", ""),
    "a topic outlasts the clauses after it": ("平均燃料価格は、原油が値下がりしたため、前期より900円下がり、51,000円/klとなりました。", "08 average 51000"),
    "each of a list in turn": ("高圧と特別高圧の燃料費調整単価は、それぞれ1.15円、1.13円です。", "08 fuel high 1.15; 08 fuel extra_high 1.13"),
    "an example is no figure": ("例えば燃料費調整単価が2.00円/kWhなら、600円になります。", ""),
    "nor is a sum on a supposed average": ("平均燃料価格が70,000円/klの場合\n燃料費調整単価=(70,000円-80,800円)×0.173円÷1,000=-1.87円/kWh", "08 base 80800; 08 base_unit_price low 0.173"),
    "an operand before the average is the base": ("マイナス調整:燃料費調整単価=(44,200円-平均燃料価格)×基準単価/1,000", "08 base 44200"),
    "a note on another discount says nothing of relief": ("※長期契約割引を含みます。", ""),
    "single months stand beside their average": ("| | 3月 | 4月 | 5月 | 3~5月平均 |\n| 原油(円/kl) | 72,485 | 69,448 | 73,628 | 71,774 |", "08 crude_price 71774"),
    "the most that a price can be is no price": ("## 燃料費調整単価の上限\n| 低圧 | 1.86円/kWh |", ""),
    "a surcharge is for its fiscal year": ("| 再エネ賦課金 | 2022年度 | 3.45円/kWh |\n| ^ | 2023年度 | 1.40円/kWh |", "08 surcharge 1.40"),
    "dates, addresses and numbers are no amounts": ("2023/06/29 9:30\n東京都港区芝5-33-1 (03)1234-5678\n- 2 -", ""),
}  # fmt: skip


@pytest.mark.parametrize("rule", BESIDE_A_PRICE)
def test_beside_a_price(rule):
    text, listed = BESIDE_A_PRICE[rule]
    assert listing(TITLE + PRICE + text) == expect("08 fuel low 1.20; " + listed)
    assert (doubts(TITLE + PRICE + text), checks(TITLE + PRICE + text, "discrepancy")) == ([], [])


WHOLE = {
    "a header's bracket explains its cells'": ("| | 燃料費調整単価//(値引き前) |\n| 低圧 | ▲5.80//(1.20) |", "08 fuel_after_relief low -5.80; 08 fuel low 1.20"),
    "and qualifies the header where they have none": ("| | 燃料費調整単価//(値引き前) |\n| 低圧 | 1.20 |", "08 fuel low 1.20"),
    "a part in brackets is held in the price": ("低圧:▲5.80円/kWh(うち国の値引き▲7.00円/kWh)", "08 fuel_after_relief low -5.80; 08 relief low -7.00"),
    "a note speaks of what its mark points to": ("| | 低圧 |\n| 8月分※1 | ▲5.80 |\n| 7月分 | 2.00 |\n\n※1 国の値引きを含みます。", "08 fuel_after_relief low -5.80; 07 fuel low 2.00"),
    "and of the months that it names": ("| | 低圧 |\n| 2023年2月分 | ▲5.80 |\n| 2023年1月分 | 2.00 |\n\n2023年2月分以降の単価は、激変緩和措置を反映しています。", "02 fuel_after_relief low -5.80; 01 fuel low 2.00"),
    "the table's arithmetic tells a difference": ("| | 8月分 | 7月分 | うごき |\n| 低圧 | 1.20 | 2.00 | ▲0.80 |", "08 fuel low 1.20; 07 fuel low 2.00; 08 fuel_change low -0.80"),
    "and a price after relief": ("| | 燃料費調整単価(A) | 国の支援(B) | 適用単価(A)-(B) |\n| 低圧 | 1.20 | 7.00 | ▲5.80 |", "08 fuel low 1.20; 08 relief low -7.00; 08 fuel_after_relief low -5.80"),
    "last year stands between a price and its difference": ("| | 当月 | 前年同月 | 前月比 |\n| 低圧 | 1.20 | 4.15 | ▲0.80 |", "08 fuel low 1.20; 08 fuel_change low -0.80"),
    "a subtotal before the relief is before it": ("| | 低圧 |\n| 燃料費調整単価 | 1.20 |\n| 離島調整単価 | 0.01 |\n| 小計 | 1.21 |\n| 政府補助 | ▲7.00 |\n| 合計 | ▲5.79 |", "08 fuel low 1.20; 08 island low 0.01; 08 total_before_relief low 1.21; 08 relief low -7.00; 08 total low -5.79"),
    "a sentence says what the table holds": ("次の値引き単価を燃料費調整単価から差し引きます。\n| 低圧 | 7.00円/kWh |", "08 relief low -7.00"),
    "a bullet's figures stay its own": ("・低圧 1.20円/kWh(前月 2.00円/kWh)\n・高圧 1.15円/kWh", "08 fuel low 1.20; 07 fuel low 2.00; 08 fuel high 1.15"),
    "a price runs from one reading to the eve of the next": ("| 2023年6月の検針日~2023年7月の検針日の前日 | 2.00円/kWh |", "07 fuel 2.00"),
    "the reading outranks the invoice": ("| | 2023年7月検針//(8月ご請求) |\n| 低圧 | 2.00円/kWh |", "07 fuel low 2.00"),
    "a market adjustment has a formula of its own": ("市場価格調整単価=(9.63円-10.82円)×0.292=▲0.35円/kWh", "08 average_market_price 9.63; 08 base_market_price 10.82; 08 market_coefficient 0.292; 08 market -0.35"),
}  # fmt: skip


@pytest.mark.parametrize("rule", WHOLE)
def test_whole_notices(rule):
    text, listed = WHOLE[rule]
    assert (listing(TITLE + text), doubts(TITLE + text)) == (expect(listed), [])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("| | 8月分 | ほにゃら |\n| 低圧 | 1.20 | 3.33 |", "unknown_label"),
        ("| | 8月分 | |\n| 低圧 | 1.20 | 3.33 |", "no_label"),
        ("| | 8月分 |\n| 低圧 | 1.20(3.33) |", "bracket"),
        ("| | 8月分 |\n| 低圧 | 1.20 |\n| 高圧 マイナス調整 | 3.33 |", "unsigned"),
        (PRICE + "燃料費調整単価は3.33円/kWhです。", "two_values"),
    ],
)
def test_each_unread_amount_has_its_reason(text, reason):
    [notice] = read(TITLE + text).notices
    assert (listing(TITLE + text), [(stray.printed[:4], stray.reason) for stray in notice.strays]) == (
        {"08 fuel low 1.20"},
        [("3.33", reason)],
    )


def test_a_sentence_never_convicts_a_table():
    text = TITLE + "九州エリア\n| | 燃料費調整単価 |\n| 低圧 | 1.20円/kWh |\n\n低圧の燃料費調整単価は3.99円/kWhです。"
    assert checks(text, "discrepancy") == []
    assert [row.value for row in checks(text, "warning") if row.check == "repeat"] == ["3.99"]


def test_a_quarter_is_read_under_its_last_month_with_its_own_window():
    text = "# 平成19年4~6月分の燃料費調整について\n| | 今回 | 現行 |\n| 低圧 | 31銭 | 42銭 |\n\n| 平成18年10~12月の平均燃料価格 | 23,100円/kl |"
    assert listing(text) == expect("2007-06 fuel low 0.31; 2007-03 fuel low 0.42; 2007-06 average 23100")


def test_a_run_of_months_with_no_year_ends_at_the_notices():
    months = [*range(9, 13), *range(1, 9)]
    text = (
        TITLE
        + "| |"
        + "".join(f" {month}月 |" for month in months)
        + "\n| 低圧 |"
        + "".join(f" {month}.00 |" for month in months)
    )
    assert {"2022-09 fuel low 9.00", "01 fuel low 1.00", "08 fuel low 8.00"} <= listing(text)


@pytest.mark.parametrize(
    ("before", "after", "issuer", "area"),
    [
        ("<title>お知らせ｜関西電力</title>", "", "関西電力", "kansai"),
        ("<title>見本でんき - 今月の単価</title>", "", "見本でんき", ""),
        ("", "<footer>Copyright © 2023 見本ガス株式会社 All Rights Reserved.</footer>", "見本ガス株式会社", ""),
        ("", "<p>お問い合わせ先:四国電力株式会社 広報部", "四国電力株式会社", "shikoku"),
        ("<p>いつも見本コープでんきをご利用いただき、ありがとうございます。", "", "見本コープでんき", ""),
        ("<p>見本商事株式会社<p>ご担当者様", "<p>みほん電力株式会社", "みほん電力株式会社", ""),
        ("", "<p>当社の単価です。東京電力は別の単価を用います。", "", "tokyo"),
        ("<p><a>ホーム</a><a>電気</a><a>お知らせ</a>見本でんき株式会社", "", "見本でんき株式会社", ""),
        ("<p>TOP 電気料金 見本でんき株式会社", "", "見本でんき株式会社", ""),
        ("<p>株式会社見本 ホーム 新着情報", "", "株式会社見本", ""),
        ("<p>ホーム &gt; 他所電力株式会社", "<p>トップ電力株式会社", "トップ電力株式会社", ""),
        ("<nav><a>関西エリア</a></nav>", "<p><a>九州エリアの単価</a>", "", ""),
    ],
)
def test_issuer_and_area_come_from_wherever_the_page_states_them(before, after, issuer, area):
    [notice] = read(b"<html>" + before.encode() + as_html(TITLE + PRICE) + after.encode()).notices
    assert (notice.issuer, notice.area) == (issuer, area)


@pytest.mark.parametrize("form", ["<li><a>{}</a>", "<p>{}"])
def test_a_list_of_links_is_no_notice(form):
    links = "".join(form.format(f"2023年{month}月分 燃料費調整単価のお知らせ") for month in (7, 8))
    assert [problem.code for problem in read(f"<html><h1>お知らせ</h1>{links}".encode()).problems] == ["not_a_notice"]


def test_a_formula_that_lost_an_operator_gives_no_price():
    notice = "# 2023年6月分 燃料費調整単価のお知らせ\n| 低圧 | 6.19円/kWh |\n\n燃料費調整単価 ＝ (72,900 27,400) 13.6(銭)÷1,000 ＝ 618.80\n"
    assert [str(value) for _, quantity, _, value in figures(notice) if quantity == "fuel_adjustment"] == ["6.19"]


def test_a_numerator_on_a_line_of_its_own_may_say_whose_it_is():
    formula = "0.134円（低圧の場合）\n＝ ▲1,400円 × ―――――― ＝ ▲0.19円\n1,000\n"
    notice = f"# 2019年6月分 燃料費調整単価のお知らせ\n| 低圧 | ▲0.19円/kWh |\n\n## 燃料費調整単価の計算\n{formula}"
    assert (values(notice, "base_unit_price"), doubts(notice)) == ({"low": "0.134"}, [])


@pytest.mark.parametrize("before", ["", "当社の", "2023年8月分の"])
@pytest.mark.parametrize("plan", ["でんきMプラン(関西D)", "auでんきMプラン", "のんびりプラン", "がっちりプラン"])
def test_a_plans_name_may_hold_a_kana_that_is_also_a_particle(before, plan):
    [notice] = read(f"{TITLE}| プラン | 燃料費調整単価 |\n| {before}{plan} | 1.20円 |\n").notices
    assert [figure.contract for figure in notice.figures] == [plan]


@pytest.mark.parametrize(("label", "item"), [("規制料金", "low"), ("特定小売供給約款以外", ""), ("上限あり", "")])
def test_only_the_regulated_tariff_itself_is_low_voltage(label, item):
    [notice] = read(f"{TITLE}| 区分 | 燃料費調整単価 |\n| {label} | 1.20円 |\n").notices
    assert [figure.item for figure in notice.figures] == [item]
