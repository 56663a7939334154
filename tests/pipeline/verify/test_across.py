"""Checks between notices, and the table of unit prices that merges them."""

from decimal import Decimal

from pipeline import ingest
from tests.helpers import changed, folder
from tests.tools.samples import markup


def notice(month, issuer="甲", price="1.00", last=None, crude=None, more=""):
    """A results-only notice, for a month that the reference does not reach."""
    table = f"| | 今月 | 前月 |\n| 低圧 | {price}円 | {last}円 |" if last else f"| 低圧 | {price}円 |"
    prices = (
        f"| 平均原油価格 | {crude}円/kl |\n| 平均LNG価格 | 90,000円/t |\n| 平均石炭価格 | 20,000円/t |" if crude else ""
    )
    signature = f"> {issuer}でんき株式会社" if issuer else ""
    return f"# {month}分 燃料費調整単価のお知らせ\n{signature}\n{table}\n\n{prices}\n\n{more}\n"


def dataset(tmp_path, **files):
    return ingest(folder(tmp_path, files), jobs=1)


def problems(data):
    found = data.checks[data.checks.status.isin(["discrepancy", "warning", "error"])]
    return [(row.status, row.file, row.check) for row in found.itertuples()]


def test_one_window_has_one_set_of_trade_prices(tmp_path):
    files = {
        name: notice("2027年5月", name, crude=crude)
        for name, crude in (("a", "70,000"), ("b", "70,000"), ("c", "70,900"))
    }
    data = dataset(tmp_path, **files)
    assert problems(data) == [("discrepancy", "c", "trade_price")]
    assert (data.checks.expected[0], data.checks.basis[0]) == (70000, "another file: a")


def test_with_no_majority_of_issuers_nobody_is_accused(tmp_path):
    data = dataset(
        tmp_path,
        a=notice("2027年5月", crude="70,000"),
        b=notice("2027年5月", crude="70,000", more="以上"),
        c=notice("2027年5月", "乙", crude="70,900"),
    )
    assert problems(data) == [("warning", name, "trade_price") for name in "abc"]


def test_missing_trade_prices_come_from_notices_that_agree(tmp_path):
    terms = "α：0.1\nβ：0.2\nγ：1.0\n基準燃料価格：35,000円\n基準単価：0.100円"
    files = {"a": notice("2027年5月", more=terms), "b": notice("2027年5月", "乙", crude="70,000")}

    def price_of_a(data):
        return data.checks.query("file == 'a' and check == 'unit_price'").iloc[0]

    found = price_of_a(dataset(tmp_path, **files))
    assert found.status == "ok"
    assert "another file: b" in found.basis
    assert price_of_a(dataset(tmp_path, c=notice("2027年5月", "丙", crude="71,000"))).status == "unverified"


def test_last_month_must_be_what_the_issuer_printed_then(tmp_path):
    data = dataset(
        tmp_path,
        a=notice("2027年5月"),
        b=notice("2027年6月", price="2.00", last="1.10"),
        c=notice("2027年7月", last="2.00"),
    )
    assert problems(data) == [("discrepancy", "b", "previous_month")]
    assert (data.checks.printed[0], data.checks.expected[0]) == ("1.10円", Decimal("1.00"))
    assert list(data.checks.query("status == 'ok'").file) == ["c"]
    assert list(data.unit_prices.query("month == '2027-05'").conflict) == [True, True]


def test_a_misprint_does_not_convict_the_next_months_correct_restatement(tmp_path):
    utility = "> 九州電力株式会社"
    data = dataset(
        tmp_path,
        a=notice("2020年4月", "", "0.84", more=utility),
        b=notice("2020年5月", "", "-0.87", "-0.84", more=utility),
    )
    assert [row for row in problems(data) if row[2] != "missing_island"] == [("discrepancy", "a", "unit_price")]


def test_two_versions_are_shown_side_by_side(tmp_path):
    data = dataset(tmp_path, first=notice("2027年5月"), second=notice("2027年5月", price="1.10"))
    assert problems(data) == [("warning", "second", "versions")]
    assert data.checks.working[0].endswith("1.10 | 1.00")
    assert [(str(r.fuel_relief_unknown), r.conflict, r.sources) for r in data.unit_prices.itertuples()] == [
        ("1.00", True, "first"),
        ("1.10", True, "second"),
    ]


def test_a_gap_in_an_issuers_months(tmp_path):
    data = dataset(tmp_path, a=notice("2027年5月"), b=notice("2027年8月"), c=notice("2027年6月", "乙"))
    assert problems(data) == [("warning", "b", "gap")]
    assert "2027-06 – 2027-07" in data.checks.message[0]


def test_other_issuers_or_contracts_are_never_a_conflict(tmp_path):
    files = {
        "a": notice("2027年5月", more="基準燃料価格：30,000円"), "b": notice("2027年5月", "乙", "2.00"),
        "d": changed(notice("2027年5月", price="4.00"), ("低圧", "低圧（規制料金）")),
        "x/e": notice("2027年5月", "", "5.00"), "y/f": notice("2027年5月", "", "6.00"),
    }  # fmt: skip
    data = dataset(tmp_path, **files)
    assert problems(data) == []
    assert list(data.unit_prices.conflict) == [False] * 5


def test_an_issuers_repeats_merge_and_so_do_unsigned_ones_of_one_folder(tmp_path):
    files = {
        "a": notice("2027年5月"),
        "b": notice("2027年5月", more="以上"),
        "c": notice("2027年5月", ""),
        "d": notice("2027年5月", "", more="以上"),
    }
    assert list(dataset(tmp_path, **files).unit_prices.sources) == ["a | b", "c | d"]


def test_relief_is_kept_apart_and_unknown_is_empty(tmp_path):
    separate = "# 2023年6月分 燃料費調整単価のお知らせ\n九州エリア\n| | 燃料費調整単価（値引き前） | 離島ユニバーサル | 合計 |\n| 低圧 | 6.19円 | ▲0.02円 | 6.17円 |\n"
    prices = dataset(tmp_path, a=markup("mitigation"), b=separate, c=notice("2023年8月", "")).unit_prices.sort_values(
        "sources"
    )
    filled = [
        {column: str(value) for column, value in row.items() if isinstance(value, Decimal)}
        for _, row in prices.iterrows()
    ]
    assert filled == [
        {
            "fuel_before_relief": "6.19",
            "relief": "-7.00",
            "fuel_after_relief": "-0.81",
            "island": "0.06",
            "total": "-0.75",
            "net": "-0.75",
        },
        {"fuel_before_relief": "6.19", "island": "-0.02", "total_before_relief": "6.17", "net": "-0.83"},
        {"fuel_relief_unknown": "1.00"},
    ]
    assert list(prices.status) == ["ok", "ok", "unverified"]


def test_a_price_worked_out_from_a_misprint_is_not_offered_as_verified(tmp_path):
    carried = changed(
        markup("retailer_sen"),
        ("21,200円", "22,200円"),
        ("-81銭 | -78銭 | -3銭", "-68銭 | -78銭 | 10銭"),
        ("-79銭 | -77銭 | -2銭", "-67銭 | -77銭 | 10銭"),
    )
    prices = dataset(tmp_path, a=carried).unit_prices
    assert {(row.month, row.status) for row in prices.itertuples()} == {("2020-03", "ok"), ("2020-04", "discrepancy")}
