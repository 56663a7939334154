"""Layouts that nobody declared. The fixtures in notices/structures follow real notices, and those in
notices/styles and notices/traps are invented; their answers are model-labelled.
"""

import re
from decimal import Decimal

import pytest

from parsers import layouts
from parsers.layouts.layout import Layout
from parsers.lexicon.teaching import Lesson
from tests.helpers import ROOT, changed, checks, figures, read, strays, structure, values
from tests.tools.samples import markup
from tests.tools.typeset import as_html, as_pdf

TITLE = "# 2022年10月分 燃料費調整単価のお知らせ\n"
FORMS = {
    "html": as_html,
    "pdf": lambda m: as_pdf(m, subset=False),
    "rows": lambda m: as_pdf(m, subset=False, rules="rows"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("path", sorted((ROOT / "tests/notices").glob("st*/*")), ids=lambda path: path.stem)
def test_the_structures_of_real_notices(path, form):
    source, expected = structure(path)
    data = FORMS[form](source)
    [notice] = read(data).notices
    listed = [f for f in notice.figures if not re.match(r"bill_model|base_(crude|lng|coal)_price", f.quantity.name)]
    assert notice.layout == "generic"
    assert {(f.area, f.month, f.quantity.name, f.item, f.value) for f in listed} == expected
    assert checks(data, "discrepancy", "error") == []


@pytest.mark.parametrize("form", ["html", "pdf"])
@pytest.mark.parametrize("path", sorted((ROOT / "tests/notices/traps").iterdir()), ids=lambda path: path.stem)
def test_what_only_looks_like_a_price(path, form):
    source, expected = structure(path)
    reading = read(data := FORMS[form](source))
    assert {(f.area, f.month, f.quantity.name, f.item, f.value) for n in reading.notices for f in n.figures} == expected
    if expected:
        assert checks(data, "discrepancy", "error") == []
    else:
        assert [problem.code for problem in reading.problems] == ["no_figures"]


def test_months_along_rows_under_a_year():
    table = "# 燃料費調整単価一覧\n| 年 | 月 | 低圧 |\n| 2021年 | 12月 | 0.00 |\n| 2022年 | 1月 | 0.33 |\n| ^ | 2月 | 0.88 |\n"
    assert {(month, str(value)) for month, _, _, value in figures(table)} == {
        ("2021-12", "0.00"),
        ("2022-01", "0.33"),
        ("2022-02", "0.88"),
    }


def test_components_along_rows_with_a_summed_row():
    table = """# 令和5年3月分 燃料費等調整単価のご案内
九州エリア
| 項目 | 低圧 | 特別高圧 |
| ①燃料費調整単価 | 8.11円 | 7.63円 |
| ②離島ユニバーサルサービス調整単価 | 0.08円 | 0.08円 |
| ③政府支援による値引き | 7.00円 | ― |
| ご請求単価（①＋②－③） | 1.19円 | 7.71円 |
"""
    assert values(table, "relief") == {"low": "-7.00"}
    assert values(table, "total_adjustment") == {"low": "1.19", "extra_high": "7.71"}
    assert {row.status for row in checks(table)} == {"ok"}


def test_before_and_after_under_the_programmes_name_are_prices():
    table = TITLE + "| | 激変緩和措置 | < |\n| ^ | 反映前 | 反映後 |\n| 低圧 | 6.19円 | ▲0.81円 |\n"
    assert {(q, str(v)) for _, q, _, v in figures(table)} == {
        ("fuel_adjustment", "6.19"),
        ("fuel_adjustment_after_relief", "-0.81"),
    }


def test_tax_in_brackets_follows_the_header_and_a_bracket_with_no_key_is_unexplained():
    table = TITLE + "| 区分 | 単価 税抜（税込） |\n| 低圧 | 6.15円（6.76円） |\n"
    assert {(f.tax, str(f.value)) for f in read(table).notices[0].figures} == {
        ("excluded", "6.15"),
        ("included", "6.76"),
    }
    assert strays(changed(table, (" 税抜（税込）", ""))) == ["6.76円"]


def test_sentences_carry_their_quantity_on_but_a_movement_is_no_price():
    text = (
        TITLE
        + "燃料費調整単価は、低圧が▲0.87円/kWh、高圧が▲0.83円/kWhとなります。\n燃料費調整単価は0.03円の値下がりです。\n"
    )
    assert (values(text), strays(text)) == ({"low": "-0.87", "high": "-0.83"}, ["0.03円"])


@pytest.mark.parametrize("label", ["謎の加算額", "適用単価"])
def test_a_column_that_is_something_else_is_unexplained(label):
    table = TITLE + f"| | 燃料費調整単価 | {label} |\n| 低圧 | 5.74円 | 1.20円 |\n"
    assert (values(table), strays(table)) == ({"low": "5.74"}, ["1.20円"])


@pytest.mark.parametrize(
    ("label", "value"), [("電源調達調整単価", "1.20"), ("容量拠出金相当額", "1.20"), ("滋賀県の補助", "-1.20")]
)
def test_a_charge_or_a_local_subsidy_beside_the_price_is_read_under_its_name(label, value):
    [_, charge] = read(TITLE + f"| | 燃料費調整単価 | {label} |\n| 低圧 | 5.74円 | 1.20円 |\n").notices[0].figures
    assert (charge.quantity.name, charge.quantity.label, str(charge.value)) == ("other_charge", label, value)


def test_an_energy_charge_row_is_read_only_under_this_adjustments_name():
    table = TITLE + "| | {} |\n| 低圧 電力量料金 | 3.02円 |\n| 高圧 | 2.89円 |\n"
    assert values(table.format("燃料価格調整項")) == {"low": "3.02", "high": "2.89"}
    assert strays(table.format("単価")) == ["3.02円"]


def test_plans_that_only_their_names_part_become_contracts():
    table = TITLE + "| プラン | 燃料費調整単価 |\n| スタンダード | 5.74円 |\n| ライト | 1.86円 |\n"
    assert {(f.contract, str(f.value)) for f in read(table).notices[0].figures} == {
        ("スタンダード", "5.74"),
        ("ライト", "1.86"),
    }


def test_two_values_that_nothing_parts_are_both_unexplained():
    table = TITLE + "| 低圧 | 5.74円 | 1.86円 |\n| 高圧 | 5.49円 | 5.49円 |\n"
    assert (values(table), strays(table)) == ({"high": "5.49"}, ["5.74円", "1.86円"])


def test_whole_numbers_need_the_unit_sen():
    table = TITLE + "{}| 低圧 | ▲150 |\n| 高圧 | ▲1.45円 |\n"
    assert values(table.format("> (単位:銭/kWh)\n")) == {"low": "-1.50", "high": "-1.45"}
    assert strays(table.format("")) == ["▲150"]


@pytest.mark.parametrize("cell", ["A 0.12円", "0.12円 ▲", "0.12-"])
def test_a_mark_that_may_be_a_sign_is_never_dropped(cell):
    assert values(TITLE + f"| 低圧 | {cell} |\n| 高圧 | 1.00円 |\n") == {"high": "1.00"}


def test_a_sign_in_a_cell_of_its_own_joins_its_figure_but_a_dash_for_none_does_not():
    assert values(TITLE + "| | 燃料費調整単価 | < |\n| 低圧 | - | 0.12円 |\n") == {"low": "-0.12"}
    assert values(TITLE + "| | 値引き | 燃料費調整単価 |\n| 低圧 | - | 0.12円 |\n") == {"low": "0.12"}


def test_two_fuels_and_a_formula_written_as_base_minus_average():
    notice = """# 平成29年4月分電気料金の燃料費調整について
## 1. 平均燃料価格
| 原油 | 34,876円/kl |
| 海外炭 | 10,092円/t |

α：0.4699
β：0.7879
平均燃料価格＝34,876円×0.4699＋10,092円×0.7879＝24,300円/kl
## 2. 燃料費調整単価
燃料費調整単価＝（37,200円－24,300円）×0.193円／1,000＝2.49円
| 低圧 | ▲2円49銭 |
"""
    assert (values(notice, "coal_weight"), values(notice, "base_fuel_price"), values(notice)) == (
        {"": "0.7879"},
        {"": "37200"},
        {"low": "-2.49"},
    )
    assert checks(notice, "discrepancy", "warning") == []


def test_a_cap_as_the_formulas_operand_is_no_second_average():
    notice = (
        TITLE
        + "| 平均燃料価格 | 69,600円/kl |\n\n## 低圧\n燃料費調整単価＝（41,100円－27,400円）×0.136円÷1,000＝1.86円\n"
    )
    assert (values(notice, "average_fuel_price"), values(notice, "cap_fuel_price")) == ({"": "69600"}, {"": "41100"})
    assert checks(notice, "discrepancy") == []


def test_a_flat_rate_row_that_lost_its_label_is_not_taken_for_the_metered_price():
    notice = changed(
        markup("kyushu_low_voltage"), ("深夜電力A | < | 1契約につき", " | < | "), ("定//額//制//供//給", "")
    )
    assert strays(notice) == ["▲12.05円", "▲18.75円", "▲6.70円"]
    assert checks(notice, "discrepancy") == []


def test_the_gas_half_of_a_notice_is_left_alone():
    notice = "# 2022年10月分 ガス料金・電気料金のお知らせ\n## ガス\n| 平均LNG価格 | 110,680円/t |\n\n## 電気（燃料費調整単価）\n| 低圧 | 8.07円/kWh |\n"
    assert figures(notice) == {("2022-10", "fuel_adjustment", "low", Decimal("8.07"))}


def test_a_difference_taken_the_other_way_round_is_unexplained():
    table = TITLE + "| | 9月分(A) | 10月分(B) | 差(A)-(B) |\n| 低圧 | 4.50円 | 5.74円 | ▲1.24円 |\n"
    assert (values(table, "fuel_adjustment_change"), strays(table)) == ({}, ["▲1.24円"])


def test_a_month_of_use_is_billed_in_the_next_and_the_report_says_so():
    notice = "# 2022年9月使用分 燃料費調整単価のお知らせ\n九州エリア\n| 低圧 | 5.74円 |\n"
    assert sorted((row.month, row.check) for row in checks(notice)) == [
        ("2022-10", "month_of_use"),
        ("2022-10", "unit_price"),
    ]


@pytest.mark.parametrize(
    ("line", "issuer"),
    [("> 見本でんき株式会社", "見本でんき株式会社"), ("株式会社見本商事 御中", ""), ("九州電力株式会社殿", "")],
)
def test_the_issuer_is_whoever_signs(line, issuer):
    assert read(f"{line}\n{TITLE}| 低圧 | 5.74円 |\n").notices[0].issuer == issuer


@pytest.mark.parametrize(
    ("document", "status", "code"),
    [
        ("# 2022年11月分 ガス料金の原料費調整のお知らせ\n| 平均LNG価格 | 123,030円/t |\n", "skipped", "not_a_notice"),
        (
            "# 電気需給約款\n第1条\n## 燃料費調整\n2020年4月分の燃料費調整単価は1.00円とします。\n",
            "skipped",
            "not_a_notice",
        ),
        ("# 燃料費調整制度について\n基準燃料価格は27,400円です。\n", "skipped", "not_a_notice"),
        ("2022年10月分\n| | 燃料費調整単価 |\n| 低圧 | A 5.74円 |\n", "error", "no_figures"),
        (TITLE + "単価は別紙をご覧ください。\n", "error", "no_figures"),
        ("# 燃料費調整単価のお知らせ\n| 低圧 | 5.74円 |\n", "error", "no_month"),
    ],
)
def test_other_documents_are_skipped_and_an_empty_notice_is_an_error(document, status, code):
    reading = read(document)
    assert (reading.notices, [(p.status, p.code) for p in reading.problems]) == ([], [(status, code)])


def test_a_figure_that_the_layout_should_have_is_missed_aloud():
    [row] = checks(changed(markup("retailer_sen"), ("| 245円 |", "| |")), "warning")
    assert row.check == "missing_figures"
    assert "crude contribution" in row.message


def test_two_layouts_that_claim_one_notice_are_an_error(monkeypatch):
    monkeypatch.setattr(layouts, "LAYOUTS", (*layouts.LAYOUTS, Layout("rival", signs=("通関統計",))))
    [row] = checks(markup("retailer_sen"), "error")
    assert "retailer_sen, rival" in row.message


def test_a_table_that_repeats_a_bills_lines_is_a_second_example():
    bill = "| 基本料金 | 874.80円 |\n| 燃料費調整額 | -0.19円×{}kWh＝{}円 |\n"
    markup = f"""# 2019年6月分 燃料費調整単価のお知らせ
| 低圧 | 燃料費調整単価 | ▲0.19円 |
## 電気料金計算例
{bill.format(250, "-47.50")}
{bill.format(300, "-57.00")}"""
    assert values(markup, "bill_fuel") == {"": "-47.50", "example_2": "-57.00"}
    assert checks(markup, "discrepancy") == []


def test_a_layouts_own_wording_means_nothing_in_other_notices(monkeypatch):
    layout = Layout("mihon", signs=("見本でんき",), labels=(Lesson("ねんりょうスライド額", "燃料費調整単価"),))
    monkeypatch.setattr(layouts, "LAYOUTS", (layout,))
    notice = "# 2020年5月分 燃料費調整単価のお知らせ\n> {}株式会社\n| 区分 | ねんりょうスライド額 |\n| 低圧 | ▲0.87円/kWh |\n"
    assert [values(notice.format(name)) for name in ("見本でんき", "別のでんき")] == [{"low": "-0.87"}, {}]
