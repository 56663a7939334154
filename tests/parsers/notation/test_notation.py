from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsers.lexicon.facets import Measure
from parsers.lexicon.text import analyse
from parsers.notation.characters import fold
from parsers.notation.dates import ordinal, shift

WIDE = str.maketrans("0123456789.,", "０１２３４５６７８９．，")
MINUS = ["▲", "△", "-", "−", "－", "‐", "–", "マイナス"]


def yen(text):
    return [amount.yen() for amount in analyse(text).amounts]


@given(
    st.integers(0, 10**9),
    st.sampled_from([*MINUS, "", "+", "＋"]),
    st.sampled_from(["", " ", "\u3000 "]),
    st.booleans(),
    st.integers(0, 3),
)
def test_every_way_to_write_an_amount_gives_its_value(sen, sign, gap, wide, style):
    value = Decimal(sen).scaleb(-2)
    body = [f"{value:,f}円", f"{sen // 100}円{sen % 100:02}銭", f"{sen} 銭", f"{value:f} 円/kWh"][style]
    text = sign + gap + (body.translate(WIDE) if wide else body)
    assert yen(text) == [-value if sign in MINUS else value]


@given(st.text())
def test_folding_keeps_the_digits_one_for_one(text):
    assert [int(c) for c in fold(text) if c.isdecimal()] == [int(c) for c in text if c.isdecimal()]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-0円99銭", "-0.99"), ("▲98銭", "-0.98"), ("13.00銭", "0.13"), ("6 円 19 銭", "6.19"), ("19銭1厘", "0.191"),
        ("1.86(注1)円/kWh", "1.86"), ("5.13円/kWh※3", "5.13"), ("▲0.19円＊", "-0.19"), ("①3.45", "3.45"), ("1.23¹", "1.23"),
        ("72,625 円/k1", "72625"), ("▲ 0 . 1 2 円", "-0.12"), ("※1 7.00円", "7"), ("¥-1.5", "-1.5"), ("ー0.4円", "-0.4"),
    ],
)  # fmt: skip
def test_amounts(text, value):
    assert yen(text) == [Decimal(value)]


@pytest.mark.parametrize("text", ["-382.5.00円", "1,23,456円", "0,134円", "6円190銭", "1\ufffd5円", "\ufffd0.12円"])
def test_a_malformed_number_has_no_value(text):
    assert yen(text) == [None]


@pytest.mark.parametrize(
    "text", ["―", "1kWhにつき", "100円未満四捨五入", "20,000ボルト", "0120-013-305", "- 2019年5月分", "消費税率10%"]
)
def test_what_is_no_amount(text):
    assert yen(text) == []


def test_printed_is_the_figure_as_the_page_has_it():
    assert [a.printed for a in analyse("低圧（＋０．２０円／ｋＷｈ）と高圧 ▲ １円０５銭です").amounts] == [
        "＋０．２０円／ｋＷｈ",
        "▲ １円０５銭",
    ]


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("平成29年５月分", "2017-05"), ("令和元年7月分", "2019-07"), ("H29年1月分", "2017-01"), ("平 成 2 9 年 ４ 月 分", "2017-04"),
        ("2023年(令和5年)6月検針分", "2023-06"), ("2022/04", "2022-04"), ("2019年5⽉分", "2019-05"), ("10月分", "0000-10"),
    ],
)  # fmt: skip
def test_months(text, month):
    assert analyse(text).facets.months.last == month


@pytest.mark.parametrize(
    "text",
    ["2022年11月～2023年1月", "2022年11月〜1月", "令和4年11月から令和5年1月", "11月~2023年1月", "2022年\n11～1月"],
)
def test_windows(text):
    assert analyse(text).facets.window[:2] == ("2022-11", "2023-01")


def test_an_issue_date_is_no_month():
    assert analyse("2018年5月31日").facets.months is None


@given(st.integers(1990, 2090), st.integers(1, 12), st.integers(-200, 200))
def test_shifting_months(year, month, by):
    start = f"{year}-{month:02}"
    assert ordinal(shift(start, by)) - ordinal(start) == by
    assert 1 <= int(shift(start, by)[-2:]) <= 12


@pytest.mark.parametrize(
    ("label", "facet", "value"),
    [
        ("特別高圧", "items", ("extra_high",)), ("特 別\n⾼ 圧", "items", ("extra_high",)), ("高圧・特別高圧", "items", ("high", "extra_high")),
        ("離島平均燃料価格", "formulas", ("island",)), ("基準値", "formulas", ()), ("基準となる平均燃料価格", "measures", (Measure.BASE,)),
        ("電源調達調整費", "measures", (Measure.FOREIGN,)), ("関⻄エリア", "areas", ("kansai",)), ("東京ガス", "areas", ()),
        ("平均燃料価格(A×α+B×β+C×γ)", "measures", (Measure.AVERAGE,)), ("ｾｲﾌ ﾕﾆﾊﾞｰｻﾙ", "measures", ()),
        ("政府支援反映後", "stages", ("after",)), ("値引き前", "stages", ("before",)), ("割引単価", "measures", (Measure.RELIEF,)),
    ],
)  # fmt: skip
def test_labels(label, facet, value):
    assert getattr(analyse(label).facets, facet) == value
