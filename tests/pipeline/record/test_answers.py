"""What a sentence does, and the series that are not billed."""

import pytest

from tests.pipeline.record.clerk import notice

EXTRA = "地域の協力金として、上記に1.50円/kWhを申し受けます。"
MONTHS = {
    "apr": notice("2020-04", signed=True),
    "may": notice("2020-05", EXTRA, True),
    "june": notice("2020-06", EXTRA, True),
}


def test_an_amount_is_added_in_every_notice_that_has_its_sentence(clerk):
    clerk.put(MONTHS).decide((clerk.sentence("協力金"), "add", "1.50円/kWh"))
    assert (clerk.nets(), clerk.level()) == ({"apr": "-0.84", "may": "0.63", "june": "0.60"}, "ok")
    assert f"“{EXTRA}” 1.50 (added by the reviewer) = 0.60" in clerk.prices()["june"].working


def test_it_is_not_added_where_that_is_not_plain(clerk):
    table = "| | 5月分 | 4月分 | 3月分 |\n| 低圧 | ▲0.87円 | ▲0.84円 | ▲0.82円 |\n"
    may = f"# 2020年5月分 燃料費調整単価のお知らせ（九州エリア）\n> 甲でんき株式会社\n{table}\n{EXTRA}\n"
    flat = notice("2020-06", EXTRA, True, "▲3.49").replace("| 低圧 |", "| 電灯 10Wまでの1灯につき |")
    clerk.put({"apr": MONTHS["apr"], "may": may, "flat": flat}).decide((clerk.sentence("協力金"), "add", "1.50"))
    with clerk.results() as results:
        assert {price.account.month: str(price.net) for price in results.prices} == {
            "2020-03": "None",
            "2020-04": "-0.84",
            "2020-05": "0.63",
            "2020-06": "None",
        }
    assert {finding.subject.month for finding in clerk.findings("own_price")} == {"2020-03", "2020-06"}


@pytest.mark.parametrize("is_answered", [False, True])
def test_a_typed_price_settles_the_wording_of_its_month_alone(clerk, is_answered):
    clerk.put(MONTHS)
    if is_answered:
        clerk.decide((clerk.sentence("協力金"), "accept", "", "each_month"))
        assert clerk.nets() == {"apr": "-0.84", "may": "", "june": ""}
    clerk.decide((clerk.prices()["may"].id, "accept", "0.63"))
    assert clerk.nets() == {"apr": "-0.84", "may": "0.63", "june": ""}
    assert (clerk.level("2020-05"), clerk.level("2020-06")) == ("ok", "warning")


def test_an_ignored_series_keeps_its_rows_and_takes_no_part(clerk):
    ended = notice("2020-04", "hill", True, "▲0.50").replace("甲", "乙")
    clerk.put({"a": notice("2020-04", signed=True), "b": notice("2020-05", signed=True), "ended": ended})
    assert (clerk.level(), clerk.level("2020-05")) == ("warning", "warning")
    clerk.decide((clerk.prices()["ended"].series, "対象外"))
    assert (clerk.level(), clerk.level("2020-05"), clerk.prices()["ended"].review) == ("ok", "ok", "ignored")
    clerk.close("2020-04")
    assert [row.closed != "" for row in clerk.prices().values()] == [False, True, False]


def test_that_a_notice_will_not_come_can_be_accepted(clerk):
    clerk.put({"a": notice("2020-05", signed=True), "ended": notice("2020-04", signed=True).replace("甲", "乙")})
    clerk.decide((clerk.findings("no_notice", "2020-05")[0].id, "accept"))
    assert (clerk.level("2020-05"), clerk.level(), clerk.findings("lapsed")) == ("ok", "ok", [])
