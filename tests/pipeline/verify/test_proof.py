"""What makes a price safe to bill: its evidence, its `net`, and what is borrowed from other notices."""

import pytest

from tests.helpers import changed, folder, outcome


def bare(month, price, area="九州", issuer="甲", label="燃料費調整単価", item="低圧", more=""):
    place = f"（{area}エリア）" if area else ""
    return f"# {month}分 燃料費調整単価のお知らせ{place}\n> {issuer}でんき株式会社\n| 区分 | {label} |\n| {item} | {price}円 |\n\n{more}"


def before_relief(month, price, *arguments, **options):
    """Its label mentions the relief, so its issuer is not asked for a calendar."""
    return bare(month, price, *arguments, label="燃料費調整単価（値引き前）", **options)


def ahead(price, area="九州", month="2027年6月", more="", **others):
    """A notice for a month that the reference does not reach."""
    return bare(month, price, area, more=f"{more}\n※今月は国の値引きはありません。\n", **others)


def inputs(crude="104,000", lng="103,500", coal="24,100", average="45,700"):
    return f"| 平均原油価格 | {crude}円/kl |\n| 平均LNG価格 | {lng}円/t |\n| 平均石炭価格 | {coal}円/t |\n| 平均燃料価格 | {average}円/kl |\n"


def price_in(file, **files):
    [price] = [row for row in outcome(files)[1] if row.sources == file]
    return price.status, price.evidence, price.net


def alarms(**files):
    return [row for row in outcome(files)[0] if row.status in ("discrepancy", "warning")]


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        (bare("2020年5月", "▲0.87"), ("ok", "confirmed", "-0.87")),
        (bare("2026年7月", "▲7.19", "東京"), ("ok", "fitted", "-7.19")),
        (ahead("2.49", more=inputs()), ("ok", "arithmetic", "2.49")),
        (bare("2023年6月", "6.19", label="燃料費調整単価（値引き前）"), ("ok", "confirmed", "-0.81")),
        (bare("2027年2月", "2.49", more=inputs()), ("ok", "arithmetic", "-2.01")),  # its relief is second-hand
        (bare("2028年2月", "2.49", more=inputs()), ("unverified", "", "")),
        (bare("2020年5月", "▲0.01", label="離島ユニバーサルサービス調整単価"), ("ok", "confirmed", "")),
        (bare("2018年9月", "▲2.33", item="電灯 10Wまでの1灯につき"), ("ok", "fitted", "-2.33")),
        (ahead("2.49"), ("unverified", "", "")),
    ],
)
def test_evidence_and_net(notice, expected):
    assert price_in("a", a=notice) == expected


@pytest.mark.parametrize(("price", "status"), [("▲7.21", "unverified"), ("▲7.91", "warning"), ("7.19", "warning")])
def test_solved_values_never_convict_even_the_utility(price, status):
    notice = changed(bare("2026年7月", price, "東京"), ("甲でんき", "東京電力エナジーパートナー"))
    [row] = [row for row in outcome({"a": notice})[0] if row.quantity]
    assert (row.status, row.expected) == (status, "-7.19")


def test_the_doubtful_crude_price_and_a_second_hand_surcharge_convict_nobody():
    rows = outcome({"a": bare("2019年7月", "▲0.23", more="| 平均原油価格 | 45,818円/kl |\n")})[0]
    assert [row.status for row in rows if row.quantity == "crude_price"] == ["unverified"]
    [row] = alarms(a=bare("2020年5月", "▲0.87", more="| 再エネ賦課金 | 3.45円/kWh |\n"))
    assert (row.status, row.expected) == ("warning", "2.98")


@pytest.mark.parametrize(
    ("price", "more", "cause"),
    [
        ("34.23", inputs(coal="241,000", average="279,100"), ""),
        ("1.33", inputs("65,969", "87,003", "19,176", "37,200"), "stale_month"),
        ("58.43", "| 平均燃料価格 | 457,000円/kl |\n", ""),
        ("24.89", "| 平均燃料価格 | 45,700円/kl |\n| 基準単価 | 1.360円/kWh |\n", ""),
    ],
)
def test_a_finding_on_an_input_reaches_the_price(price, more, cause):
    notice = ahead(price, more=more)
    assert price_in("a", a=notice) == ("warning", "", "")
    assert [row.cause for row in alarms(a=notice) if not row.follows_from] == [cause]


@pytest.mark.parametrize("lent", [inputs(), "| 平均燃料価格 | 45,700円/kl |\n"], ids=["trade prices", "average"])
def test_a_notice_that_prints_only_its_price_borrows_from_another(lent):
    lender = ahead("2.49", issuer="乙", more=lent)
    assert price_in("a", a=ahead("2.49"), b=lender) == ("ok", "confirmed", "2.49")
    [row] = alarms(a=ahead("2.94"), b=lender)
    assert (row.status, row.file, row.expected) == ("warning", "a", "2.49")
    assert "another file: b" in row.basis


def test_implausible_or_stale_trade_prices_are_not_lent():
    for lender in (inputs(coal="241,000", average="279,100"), inputs("105,096", "121,775", "23,331", "48,300")):
        files = {"a": ahead("2.49"), "b": ahead("9.99", issuer="乙", more=lender)}
        assert price_in("a", **files)[0] == "unverified"


def test_of_two_months_with_the_same_trade_prices_the_later_is_stale():
    found = alarms(a=ahead("2.49", more=inputs(), month="2027年5月"), b=ahead("2.49", more=inputs()))
    assert [(row.file, row.cause) for row in found if not row.follows_from] == [("b", "stale_month")]


def test_an_area_is_inferred_from_two_prices_and_not_from_one():
    assert price_in("a", a=bare("2020年5月", "▲0.87", "")) == ("unverified", "", "")
    rows = outcome({"a": bare("2020年5月", "▲0.87円 |\n| 高圧 | ▲0.83", "")})[1]
    assert [(row.area, row.evidence) for row in rows] == [("kyushu", "fitted")] * 2


MARKET = "# 2024年5月分 市場価格調整単価のお知らせ\n> 甲でんき株式会社\n| 区分 | 市場価格調整単価 |\n| 高圧 | {}円/kWh |\n\n平均市場価格：9.63円/kWh\n{}"


@pytest.mark.parametrize(
    ("price", "base", "status"),
    [
        ("▲0.35", "10.82円", "ok"), ("0.35", "10.82円", "discrepancy"), ("0.00", "10.82円", "warning"),
        ("0.00", "7.00円～14.00円", "ok"), ("0.18", "7.00円～9.00円", "ok"), ("▲0.11", "10.00円～14.00円", "ok"),
    ],
)  # fmt: skip
def test_the_market_formula(price, base, status):
    assert price_in("a", a=MARKET.format(price, f"基準市場価格：{base}\n調整係数：0.292\n"))[0] == status


def test_the_market_formula_takes_what_is_not_printed_from_a_terms_file(tmp_path):
    entry = 'format = 1\n[[market]]\nissuer = "甲でんき"\nfrom = "2024-04"\nto = "2025-03"\nbase = 10.82\ncoefficients = { high = 0.292 }\n'
    terms = (folder(tmp_path, {"t.toml": entry.encode()}) / "t.toml",)
    assert price_in("a", a=MARKET.format("▲0.35", ""))[0] == "unverified"
    assert [outcome({"a": MARKET.format(p, "")}, terms)[1][0].status for p in ("▲0.35", "▲0.53")] == [
        "ok",
        "discrepancy",
    ]


def test_a_high_voltage_price_that_may_hold_a_market_part_is_not_convicted():
    more = "| 平均燃料価格 | 50,000円/kl |\n| 基準燃料価格 | 42,000円/kl |\n| 基準単価 | 0.196円/kWh |\n"
    for item, status in (("高圧", "warning"), ("低圧", "discrepancy")):
        found = alarms(a=ahead("0.77", "", item=item, more=more))
        assert [row.status for row in found] == [status]


def test_two_values_for_one_price_give_two_rows_in_conflict():
    notice = bare("2020年5月", "▲0.87", more="| 区分 | 燃料費調整単価 |\n| 低圧 | ▲0.78円 |\n")
    assert [(row.fuel_before_relief, row.conflict, row.net) for row in outcome({"a": notice})[1]] == [
        ("-0.87", "true", ""),
        ("-0.78", "true", ""),
    ]


def test_an_unread_amount_in_a_prices_own_cell_holds_it_back():
    assert price_in("a", a=bare("2020年5月", "▲0.87円（0.55円）").replace("）円", "）")) == ("warning", "", "")


def test_a_company_is_one_issuer_with_its_legal_form_and_without():
    short = bare("2020年5月", "▲0.87").replace("甲でんき株式会社", "九州電力")
    [row] = outcome({"a": short, "b": short.replace("九州電力", "九州電力株式会社")})[1]
    assert row.sources == "a | b"
