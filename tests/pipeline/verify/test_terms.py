"""Which terms a notice is held to: its own, the reference's, or the user's."""

import pytest

from pipeline import RunError
from pipeline.reference.loader import load
from tests.helpers import ROOT, changed, checks, folder, nencho, outcome, rows
from tests.tools.samples import markup

FORMULA = changed(markup("misprint"), ("| 0.83 |", "| ▲0.83 |"))


def results_only(month, price, item="低圧", intro="九州エリア", more=""):
    return f"# {month}分 燃料費調整単価のお知らせ\n{intro}\n| {item} | {price}円/kWh |\n\n{more}"


def only(source, quantity="fuel_adjustment", **options):
    [row] = [row for row in checks(source, **options) if row.quantity == quantity]
    return row


def test_a_month_newer_than_the_reference_verifies_from_its_own_terms():
    future = changed(
        FORMULA,
        ("2020年5月分", "2030年5月分"),
        ("2021年4月分", "2031年4月分"),
        ("2019年12月～2020年2月", "2029年12月～2030年2月"),
    )
    statuses = {(row.check, row.status) for row in checks(future)}
    assert {status for check, status in statuses if check in ("average", "unit_price", "total", "window")} == {"ok"}
    assert {status for check, status in statuses if check in ("trade_price", "surcharge")} == {"unverified"}
    assert {status for check, status in statuses if check == "terms"} == {"ok"}  # it keeps the former island base


def test_own_terms_unlike_the_utilitys_are_a_warning_and_its_results_verify():
    own = changed(FORMULA, ("0.136 | ▲0.87", "0.134 | ▲0.86"), ("▲0.88", "▲0.87"))
    [found] = [row for row in checks(own) if row.status != "ok"]
    assert (found.status, found.quantity, found.expected, found.cause) == (
        "warning",
        "base_unit_price",
        "0.136",
        "wrong_terms",
    )


@pytest.mark.parametrize(("price", "base"), [("0.09", "33,500"), ("-0.05", "27,400")])
def test_where_terms_overlap_any_may_fit_and_basis_names_it(price, base):
    row = only(results_only("2019年4月", price))
    assert row.status == "ok"
    assert f"base {base}" in row.basis


def test_a_retailers_price_on_unknown_terms_is_no_accusation():
    row = only(results_only("2020年5月", "1.23"))
    assert (row.status, row.expected) == ("warning", "-0.87")


@pytest.mark.parametrize("price", ["1.86", "5.74"])
def test_a_retailer_may_keep_the_cap_or_drop_it(price):
    assert only(results_only("2022年10月", price)).status == "ok"


def test_terms_that_cannot_be_worked_out_leave_the_price_unverified():
    row = only(results_only("2027年6月", "-0.35", "高圧", "> 九州電力株式会社"))
    assert row.status == "unverified"
    assert "trade prices" in row.message


def test_an_area_is_inferred_only_from_prices_that_fit_its_weights():
    prices = "| 平均原油価格 | 平均LNG価格 | 平均石炭価格 | 平均燃料価格 |\n| 45,254円 | 52,062円 | 12,034円 | {}円 |\n"
    row = only(results_only("2018年7月", "-3.34", intro="", more=prices.format("31,300")))
    assert (row.status, row.area) == ("ok", "chubu")
    assert "inferred" in row.basis
    row = only(results_only("2018年7月", "-3.34", intro="", more=prices.format("31,400")))
    assert (row.status, row.area) == ("unverified", "")


@pytest.mark.parametrize(("price", "status"), [("-0.79", "ok"), ("-0.87", "warning")])
def test_prices_without_tax_have_base_unit_prices_of_their_own(price, status):
    assert only(results_only("2020年5月", price, "低圧（税抜）")).status == status


def test_derived_values_say_so():
    bases = {row.month: row.basis for row in checks(markup("remote_island")) if row.check == "flat_rate"}
    assert all("proves little" in basis for basis in bases.values())
    assert "derived" in only(results_only("2018年9月", "-2.33", "電灯 10Wまでの1灯につき")).basis


@pytest.mark.parametrize(("second", "status"), [("▲3.39", "ok"), ("▲3.93", "discrepancy"), ("3.39", "discrepancy")])
def test_with_no_flat_rate_terms_one_base_unit_price_must_explain_both_months(second, status):
    notice = f"# 2020年5月分 燃料費調整単価のお知らせ\n九州エリア\n| | 2020年4月分 | 2020年5月分 |\n| 10Wまでの1灯につき | ▲3.29円 | {second}円 |\n\n基準燃料価格：27,400円\n"
    found = {row.status for row in checks(notice) if row.check == "flat_rate"}
    assert found - {"ok"} == {status} - {"ok"}


@pytest.mark.parametrize(
    ("month", "label", "relief", "status"),
    [
        ("2023年9月", "低圧", "7.00", "ok"), ("2023年9月", "低圧", "6.00", "discrepancy"), ("2023年10月", "高圧", "3.50", "warning"),
        ("2023年9月", "高圧（税抜）", "3.19", "ok"), ("2024年7月", "低圧", "1.00", "warning"), ("2028年8月", "低圧", "2.00", "unverified"),
        ("2027年2月", "低圧", "4.50", "ok"), ("2027年2月", "低圧", "4.00", "warning"), ("2025年9月", "低圧", "2.20", "warning"),
        ("2023年7月", "関西エリア 最初の15kWhまで", "105.00", "ok"), ("2023年7月", "沖縄エリア 低圧", "10.00", "ok"),
    ],
)  # fmt: skip
def test_relief(month, label, relief, status):
    assert (
        only(f"# {month}分 燃料費調整単価のお知らせ\n| | 値引き単価 |\n| {label} | {relief}円 |\n", "relief").status
        == status
    )


def test_a_price_that_holds_relief_without_saying_so_is_filed_under_after():
    notice = results_only("2023年6月", "-0.81", intro="> 九州電力株式会社")
    assert (only(notice).status, only(notice).expected) == ("ok", "-0.81")
    [price] = outcome({"a": notice})[1]
    assert (price.fuel_before_relief, price.fuel_after_relief) == ("", "-0.81")


def test_a_cap_in_a_footnote_is_the_regulated_contracts_alone():
    notice = """# 2022年10月分 燃料費調整単価のお知らせ
> 九州電力株式会社
| | 燃料費調整単価 | 前月との差 |
| 低圧 特定小売供給約款 | 1.86円 | 0.00円 |
| 低圧 上記以外 | 5.74円 | 1.24円 |
| 高圧 | 5.49円 | 1.19円 |

(注)平均燃料価格(69,600円/kl)は上限価格(41,100円/kl)を上回りました。
"""
    assert {row.status for row in checks(notice)} == {"ok"}


TERMS = (ROOT / "tests/notices/terms_format_1.toml").read_text("utf-8")
OWN = results_only("2026年8月", "{}", intro="> 見本でんき株式会社") + "\n※上記単価から国の値引きを差し引きます。"


@pytest.mark.parametrize(("price", "status"), [("1.20", "ok"), ("1.30", "discrepancy")])
def test_a_terms_file_in_the_input_folder_adds_an_issuer_and_a_month(tmp_path, price, status):
    inbox = folder(tmp_path / "in", {"a.html": OWN.format(price), "terms.toml": TERMS.encode("cp932")})
    assert nencho("ingest", inbox, "--out", tmp_path / "out").returncode == 0
    report = {row["file"]: row for row in rows(tmp_path / "out/verification_report.csv")}
    assert (report["a.html"]["status"], report["terms.toml"]["status"]) == (status, "skipped")
    assert "terms.toml: 見本でんき" in report["a.html"]["basis"]


def test_a_terms_file_adds_relief_and_the_surcharge_and_binds_no_other_issuer(tmp_path):
    path = folder(tmp_path, {"mine.toml": TERMS.encode()}) / "mine.toml"
    notice = "# 2026年8月分 燃料費調整単価のお知らせ\n> 別のでんき株式会社\n| | 値引き前 | 値引き |\n| 低圧 | 1.30円 | 2.00円 |\n"
    assert only(notice, "relief", terms=(path,)).status == "ok"
    assert only(notice, terms=(path,)).status == "unverified"
    assert str(load([path]).surcharge["2027-06"].values["price"]) == "4.30"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "", "format = 1"), ("format = 1", "format = 2", "Upgrade"), ("base = 30000", "", "`terms[1].base` is missing"),
        ("base = 30000", "bsae = 30000", "`terms[1].bsae` is not a known key. Use: base"), ("base = 30000", 'base = "3,0000"', "base = 27400"),
        ("base = 30000", "base = 30,000", "not valid TOML"), ('to = "2027-03"', 'to = "2025-03"', "`terms[1].to` is before"),
        ('"2026-03", "2026-05"', '"2026-03", "2026-06"', "`trade_prices[1].window`"), ("[[relief]]", "[relief]", "[[relief]]"),
        ("low = 0.150", "lo = 0.150", "`terms[1].unit_prices`"), ('issuer = "見本でんき"', "", "`terms[1].issuer` is missing"),
        ("base = 30000", "base = nan", "`terms[1].base`"),
    ],
)  # fmt: skip
def test_a_mistake_in_a_terms_file_names_the_key_and_the_fix(tmp_path, old, new, said):
    path = folder(tmp_path, {"terms.toml": changed(TERMS, (old, new)).encode()}) / "terms.toml"
    with pytest.raises(RunError) as error:
        load([path])
    assert said in str(error.value)
    assert str(path) in str(error.value)


@pytest.mark.parametrize("month", ["2026/4", "202604", "2026年4月", "令和8年4月", "２０２６年４月分", "R8.4", "2026-4"])
def test_a_terms_file_takes_months_numbers_and_names_as_people_type_them(tmp_path, month):
    typed = f'format = 1\n[[terms]]\narea = "関西"\nfrom = "{month}"\nto = 202703\nbase　＝　“３０,０００円”\nunit_prices = {{ 低圧 = ０.１５０ }}\n'
    terms = load([folder(tmp_path, {"terms.toml": typed.encode("cp932")}) / "terms.toml"]).terms[-1]
    assert (terms.area, terms.first, terms.last, terms.base) == ("kansai", "2026-04", "2027-03", 30000)
    assert str(terms.unit_prices["low"][0]) == "0.150"
