"""The account of a price: what is billed, what is held, and what cannot disturb it. The answers are model-labelled."""

import random
import tomllib

import pytest

from tests.helpers import ROOT, changed, outcome
from tests.pipeline.verify.test_proof import bare
from tests.tools.samples import markup

UTILITY = ("甲でんき株式会社", "九州電力株式会社")
ISLAND = "離島ユニバーサルサービス調整単価"
MAY = bare("2020年5月", "▲0.87")
JUNE = bare("2023年6月", "6.19")


def table(month, **cells):
    return bare(month, "0").replace(
        "| 区分 | 燃料費調整単価 |\n| 低圧 | 0円 |",
        f"| 区分 | {' | '.join(cells)} |\n| 低圧 | {' | '.join(cells.values())} |",
    )


def nets(*notices):
    rows = outcome({str(number): notice for number, notice in enumerate(notices)})[1]
    return [row.net for row in rows if not row.working.startswith("Only a part")]


def asked(*notices):
    checks = outcome({str(number): notice for number, notice in enumerate(notices)})[0]
    return [(check.status, check.check) for check in checks if check.status != "ok"]


def test_the_working_shows_each_line_with_its_source():
    [row] = outcome({"a": JUNE})[1]
    assert row.working == "fuel 6.19 (notice) + relief -7.00 (reference: relief for 2023-06) = -0.81"


def test_a_utilitys_price_waits_for_its_island_notice_and_a_retailers_does_not():
    fuel, island = changed(MAY, UTILITY), changed(bare("2020年5月", "▲0.01", label=ISLAND), UTILITY)
    assert (nets(fuel), asked(fuel)) == ([""], [("warning", "missing_island")])
    assert (nets(fuel, island), nets(MAY)) == (["-0.88"], ["-0.87"])


def test_a_part_that_the_series_has_next_month_is_missing():
    assert nets(bare("2020年4月", "▲0.84"), table("2020年5月", 燃料費調整単価="▲0.87円", **{ISLAND: "▲0.01円"})) == [
        "",
        "-0.88",
    ]


@pytest.mark.parametrize(
    ("notice", "note", "net", "finding"),
    [
        (MAY, f"※{ISLAND}は別途加算します。", "", "missing_island"),
        (MAY, "※上記は暫定の単価です。", "", "estimate"),
        (JUNE, "※国の値引きの扱いは従来どおりです。", "", "open_note"),
        (JUNE, "※国の値引きはありません。", "", "relief_denied"),
        (JUNE, "※国の支援に加え、県の補助をさらに差し引きます。", "", "further_discount"),
        (JUNE, "※上記単価から国の値引きを差し引きます。", "-0.81", None),
        (bare("2023年6月", "▲0.81"), "※国の値引きを含みます。", "-0.81", None),
        (bare("2023年6月", "1.86"), "※当社は上限を設けていません。", "", "unit_price"),
        (bare("2023年6月", "1.86"), "※上限を設けています。", "-5.14", None),
    ],
)
def test_notes_bind(notice, note, net, finding):
    assert (nets(notice + note), [check for _, check in asked(notice + note)[:1]]) == (
        [net],
        [finding] if finding else [],
    )


def test_another_charge_is_asked_about_unless_a_total_holds_it():
    parts = {"燃料費調整単価": "▲0.87円", "電源調達調整単価": "2.00円"}
    assert asked(table("2020年5月", **parts)) == [("warning", "other_charge")]
    assert nets(table("2020年5月", **parts, 合計="1.13円")) == ["1.13"]


def test_a_month_that_leaves_its_series_cap_is_held_unless_a_note_announces_it():
    months = [bare(f"2022年{month}月", price) for month, price in enumerate(("4.50", "5.74", "6.69", "1.86"), 9)]
    assert nets(*months)[-1] == ""
    assert asked(*months[:3], months[3] + "※12月分から上限を設けます。") == [("warning", "new_wording")]


def test_a_correction_replaces_and_two_versions_are_both_held():
    correction = changed(MAY, ("お知らせ", "お知らせ（訂正）")) + "※単価に誤りがありましたので訂正します。"
    rows = outcome({"first": bare("2020年5月", "▲0.78"), "second": correction})[1]
    assert [(row.net, row.superseded_by) for row in rows] == [("", "second"), ("-0.87", "")]
    assert nets(JUNE, bare("2023年6月", "1.86")) == ["", ""]


def test_two_plans_are_two_series():
    plans = [
        changed(bare("2023年6月", price), ("分 燃料", f"分 {plan}プラン 燃料"))
        for plan, price in (("安心", "1.86"), ("お得", "6.19"))
    ]
    assert sorted(nets(*plans)) == ["-0.81", "-5.14"]
    rows = [row for row in outcome({"a": markup("retailer_formula")})[1] if row.item == "low"]
    assert [(row.contract, row.net) for row in rows] == [("", "-0.05"), ("基準燃料価格33500円", "0.09")]


def test_a_note_that_explains_a_departure_leaves_no_accusation():
    wrong = changed(bare("2020年5月", "0.87"), UTILITY)
    assert ("discrepancy", "unit_price") in asked(wrong)
    assert ("warning", "unit_price") in asked(wrong + "※当社独自の算定方法によります。")


def test_a_total_that_a_forgotten_island_part_gives_too_is_held():
    total = (
        bare("2026年9月", "▲2.54", label="燃料費等調整単価")
        + f"※単価は、燃料費調整単価と{ISLAND}の合計から国の値引きを差し引いたものです。"
    )
    assert (nets(total), nets(total.replace("2.54", "2.44"))) == ([""], ["-2.44"])


# Properties, on notices that each have a net
PARTS = [
    ("2020年5月", {"燃料費調整単価": "▲0.87円", ISLAND: "▲0.01円"}),
    ("2020年5月", {"燃料費調整単価": "▲0.87円", ISLAND: "▲0.01円", "合計": "▲0.88円"}),
    ("2023年6月", {"燃料費調整単価": "6.19円", "国の値引き": "▲7.00円", ISLAND: "▲0.02円"}),
    ("2023年6月", {"燃料費調整単価": "6.19円", ISLAND: "▲0.02円", "国の値引き": "▲7.00円", "合計": "▲0.83円"}),
]
NOTED = [
    (bare("2023年6月", "▲0.81"), "国の値引き", "を含みます。"),
    (JUNE, "国の値引き", "は別途差し引きます。"),
    (bare("2023年6月", "1.86"), "上限", "を設けています。"),
    (bare("2020年5月", "▲0.88"), ISLAND, "を含みます。"),
]
HARMLESS = [
    "お支払い期日は検針日の翌日から30日目です。", "詳しくは電気需給約款をご覧ください。", "単価には消費税等相当額を含みます。",
    "燃料費調整制度とは、燃料価格の変動を電気料金に反映する制度です。", "再生可能エネルギー発電促進賦課金は別途申し受けます。",
    "ご不明な点はお客さまセンターへお問い合わせください。", "燃料費調整額は、単価にご使用量を乗じて算定します。", "▲はマイナスを表します。",
]  # fmt: skip
RIGHT = [table(month, **cells) for month, cells in PARTS] + [
    f"{notice}※{topic}{rest}\n" for notice, topic, rest in NOTED
]


@pytest.mark.parametrize(("month", "cells"), PARTS)
def test_blanking_a_cell_gives_the_same_net_or_none(month, cells):
    [net] = nets(table(month, **cells))
    found = {
        each
        for label in cells
        for blank in ("", "未定", "#REF!")
        for each in nets(table(month, **cells | {label: blank}))
    }
    assert net
    assert found <= {net, ""}


@pytest.mark.parametrize(("notice", "topic", "rest"), NOTED)
def test_garbling_a_note_gives_the_same_net_or_none(notice, topic, rest):
    [net], chance = nets(f"{notice}※{topic}{rest}"), random.Random(topic)
    garbled = ("".join(chance.choices("あかさたなはまやらをんのにです", k=8)) for _ in range(15))
    assert net
    assert {each for words in garbled for each in nets(f"{notice}※{topic}{words}。")} <= {net, ""}


@pytest.mark.parametrize("number", range(len(RIGHT)))
def test_harmless_notes_and_other_issuers_change_no_net(number):
    notice, chance = RIGHT[number], random.Random(number)
    [net] = nets(notice)
    for _ in range(4):
        assert nets(notice + "".join(f"※{note}\n" for note in chance.sample(HARMLESS, 3))) == [net]
        others = {
            f"other{n}": other.replace("甲でんき", f"{'乙丙'[n]}でんき")
            for n, other in enumerate(chance.sample(RIGHT, 2))
        }
        assert [row.net for row in outcome({"ours": notice, **others})[1] if row.sources == "ours"] == [net]


FOOTNOTES = tomllib.loads((ROOT / "tests/notices/footnotes.toml").read_text("utf-8"))


@pytest.mark.parametrize("name", FOOTNOTES)
def test_a_notice_with_footnotes(name):
    data = FOOTNOTES[name]["text"].encode()
    assert (nets(data), "discrepancy" in dict(asked(data))) == (FOOTNOTES[name]["nets"], False)
