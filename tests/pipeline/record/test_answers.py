"""What a sentence does, and the series that are not billed."""

import pytest

from pipeline import RunError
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


@pytest.mark.parametrize(
    ("limit", "nets"),
    [
        ("2020年5月分に限り、", ["0.63", ""]), ("5月分から", ["0.63", "0.60"]), ("2020年6月分より", ["", "0.60"]), ("5月分までは", ["0.63", ""]),
        ("5月分から7月分まで、", ["0.63", "0.60"]), ("高圧のご契約には、", ["", ""]), ("低圧のご契約には、", ["0.63", "0.60"]), ("東京エリアでは、", ["", ""]),
    ],
)  # fmt: skip
def test_an_amount_is_not_added_past_the_sentences_own_limit(clerk, limit, nets):
    clerk.put(
        {
            month: notice(month, f"{limit}お支払いの際に手数料として1.50円/kWhを頂戴します。", True)
            for month in ("2020-05", "2020-06")
        }
    )
    with clerk.results() as results:
        others = {each.id for each in results.findings if each.kind in ("other_charge", "unexplained")}
        ids = [entry.id for entry in results.wording.entries]
    clerk.decide(*((name, "add", "1.50") for name in ids), *((name, "accept") for name in others))
    assert list(clerk.nets().values()) == nets


def test_an_amount_that_a_sentence_takes_off_needs_its_sign(clerk):
    name = clerk.put({"a": notice("2020-05", "会員の方は、ここから1円を差し引いてご請求します。", True)}).sentence(
        "会員"
    )
    with pytest.raises(RunError, match=r"▲1\.00"):
        clerk.decide((name, "add", "1.00"))
    clerk.decide((name, "add", "▲1.00"))
    assert clerk.nets() == {"a": "-1.87"}


@pytest.mark.parametrize(
    ("typed", "answer", "net"),
    [
        ("", ("accept",), "-0.87"),
        ("", ("add", "1.50"), "0.63"),
        ("1.00", ("accept",), "1.00"),
        ("1.00", ("add", "1.50"), ""),
    ],
)
def test_a_decision_on_a_price_does_not_cover_wording_that_comes_later(clerk, typed, answer, net):
    clerk.put({"apr": MONTHS["apr"], "may": notice("2020-05", signed=True)})
    clerk.decide((clerk.prices()["may"].id, "accept", typed))
    assert clerk.put({"may2": MONTHS["may"]}).nets()["may"] == ""
    clerk.decide((clerk.sentence("協力金"), *answer))
    assert clerk.nets()["may"] == net
    clerk.decide((clerk.prices()["may"].id, "accept", "2.00"))
    assert (clerk.nets()["may"], clerk.level()) == ("2.00", "ok")


def test_ignoring_a_signed_series_does_not_follow_a_notice_that_was_misnamed_as_its(clerk):
    clerk.put({"a": notice("2020-04", signed=True), "x/b": notice("2020-05")}).name("x/b", "甲でんき")
    clerk.decide((clerk.prices()["x/b"].series, "ignore"))
    clerk.name("x/b", "乙でんき")
    assert {file: row.review for file, row in clerk.prices().items()} == {"a": "ignored", "x/b": ""}
