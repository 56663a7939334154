"""One misprint gives one discrepancy, on the figure at fault, with the slip that explains it."""

import pytest

from tests.helpers import changed, checks
from tests.tools.samples import markup

LOW, ISLAND, RELIEF, SEN = map(markup, ("kyushu_low_voltage", "remote_island", "mitigation", "retailer_sen"))
FORMULA = changed(markup("misprint"), ("| 0.83 |", "| ▲0.83 |"))
CAPPED = """# 2022年10月分 燃料費調整単価のお知らせ
> 九州電力株式会社
| | 燃料費調整単価 | 離島ユニバーサルサービス調整単価 | 合計 |
| 低圧 特定小売供給約款 | 1.86円 | 0.08円 | 1.94円 |
| 低圧 需給契約条件 | 5.74円 | 0.08円 | 5.82円 |
| 高圧 | 5.49円 | 0.08円 | 5.57円 |
"""
SWAP = [("▲0.40円 | ▲0.62円 | ▲0.22円 |\n| ^ | ^ | ^ | 契約電力1kW以上", "▲0.79円 | ▲1.23円 | ▲0.44円 |\n| ^ | ^ | ^ | 契約電力1kW以上"),
        ("ごとに | ▲0.79円 | ▲1.23円 | ▲0.44円", "ごとに | ▲0.40円 | ▲0.62円 | ▲0.22円")]  # fmt: skip
STALE = [("47,558", "46,241"), ("52,907", "52,990"), ("10,147", "10,302")]

FAULTS = {
    "sign dropped": (LOW, [("につき | ▲0.12円", "につき | 0.12円")], "fuel_adjustment low", "sign"),
    "sign of a difference": (SEN, [("-3銭", "3銭")], "fuel_adjustment_change high", "sign"),
    "flat-rate typo": (ISLAND, [("▲35.70円", "▲35.40円")], "fuel_adjustment lamp_60w", ""),
    "rows swapped": (LOW, SWAP, "fuel_adjustment temp_power", "rows_swapped"),
    "bill total": (LOW, [("6,502円", "6,512円")], "bill_total", ""),
    "cut, not rounded": (FORMULA, [("▲0.82", "▲0.81")], "fuel_adjustment extra_high", "rounding"),
    "average off": (FORMULA, [("21,000円", "22,000円")], "average_fuel_price", ""),
    "weight transposed": (FORMULA, [("0.1861", "0.1816")], "lng_weight", "digits_transposed"),
    "relief omitted": (RELIEF, [("▲0円75銭", "6円25銭")], "total_adjustment low", "relief_omitted"),
    "relief twice": (RELIEF, [("▲0円75銭", "▲7円75銭")], "total_adjustment low", "relief_twice"),
    "relief misprinted in the table": (RELIEF, [("| ▲7円00銭 | ▲0円81銭", "| ▲8円00銭 | ▲0円81銭")], "relief low", ""),
    "relief misprinted in the formula": (RELIEF, [("－ 7円00銭", "－ 8円00銭")], "relief low", ""),
    "sen for yen": (SEN, [("-81銭", "-81円")], "fuel_adjustment high", "unit_slip"),
    "last month's prices": (FORMULA, STALE, "crude_price", "stale_month"),
    "last month's prices and window": (FORMULA, [*STALE, ("2019年12月～2020年2月", "2019年11月～2020年1月")], "crude_price", "stale_month"),
    "last month's window alone": (FORMULA, [("2019年12月～2020年2月", "2019年11月～2020年1月")], "", "stale_month"),
    "last month's unit price": (FORMULA, [("0.136 | ▲0.87", "0.136 | ▲0.84")], "fuel_adjustment low", "stale_month"),
    "old tax rate in one result": (CAPPED, [("5.49円", "5.36円")], "fuel_adjustment high", "wrong_terms"),
    "cap ignored": (CAPPED, [("1.86円", "5.74円")], "fuel_adjustment low", "cap_ignored"),
    "printed twice": (RELIEF, [("| 72,900円/kl |", "| 79,200円/kl |")], "average_fuel_price", "digits_transposed"),
    "an intermediate step": (RELIEF, [("618.80", "681.80")], "unrounded_adjustment low", "digits_transposed"),
    "an input known nowhere else": (LOW, [("17.14円", "17.41円"), ("2,056.80", "2,089.20")], "bill_energy_charge", ""),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_one_misprint_gives_one_discrepancy(fault):
    clean, edits, figure, cause = FAULTS[fault]
    assert checks(clean, "discrepancy") == []
    [found] = checks(changed(clean, *edits), "discrepancy")
    assert f"{found.quantity} {found.item}".startswith(figure)
    assert found.cause == cause


def test_checks_that_fail_because_of_it_are_named_and_then_hold():
    rows = checks(changed(FORMULA, ("21,000円", "22,000円")))
    [found] = [row for row in rows if row.status != "ok"]
    assert (found.value, found.expected, found.difference) == ("22000", "21000", "1000")
    assert all(f"fuel adjustment ({voltage} voltage)" in found.message for voltage in ("low", "high", "extra-high"))
    assert all("corrected" in row.basis for row in rows if row.quantity == "fuel_adjustment")


def test_a_figure_worked_out_from_a_wrong_one_is_never_ok():
    rows = checks(changed(CAPPED, ("1.86円", "5.74円"), ("1.94円", "5.82円")), "discrepancy", "unverified", "warning")
    assert [(r.status, r.quantity, r.expected) for r in rows] == [
        ("discrepancy", "fuel_adjustment", "1.86"),
        ("unverified", "total_adjustment", "1.94"),
    ]
    assert "fuel adjustment" in rows[1].follows_from


def test_two_misprints_give_two_discrepancies():
    found = checks(changed(LOW, ("につき | ▲0.12円", "につき | 0.12円"), ("6,502円", "6,512円")), "discrepancy")
    assert {row.quantity for row in found} == {"fuel_adjustment", "bill_total"}


def test_with_no_reference_an_input_is_blamed_if_it_alone_explains_several_failures():
    future = changed(
        SEN,
        ("2020年4月分", "2030年4月分"),
        ("2020年3月分", "2030年3月分"),
        ("2019年11月～2020年1月", "2029年11月～2030年1月"),
    )
    [found] = checks(changed(future, ("27,400円", "24,700円")), "discrepancy")
    assert (found.quantity, found.expected, found.cause) == ("base_fuel_price", "27400", "digits_transposed")


def test_a_sentence_that_gives_another_relief_is_no_accusation():
    rows = checks(RELIEF + "低圧の激変緩和措置の値引き単価は3.50円/kWhです。\n", "discrepancy", "warning")
    assert [(r.status, r.check, r.value) for r in rows if r.quantity == "relief"] == [("warning", "repeat", "-3.50")]


def test_an_absurd_number_is_blamed_like_any_other():
    [found] = checks(changed(SEN, ("46,241円 | 0.0053", "999999999.999999円 | 0.0053")), "discrepancy")
    assert (found.quantity, found.expected) == ("crude_price", "46241")


def test_a_malformed_number_is_a_warning_with_its_expected_value():
    rows = checks(changed(ISLAND, ("-382.50円", "-382.5.00円")))
    [found] = [row for row in rows if row.status != "ok"]
    assert (found.status, found.printed, found.value, found.expected) == ("warning", "-382.5.00円", "", "-382.50")


@pytest.mark.parametrize(
    ("sample", "slips"),
    [
        ("mitigation", [("| ▲0円75銭", "| ▲0円81銭")]),
        ("misprint", [("0.130 | 0.83", "0.130 | ▲0.83"), ("▲0.88", "▲0.87")]),
    ],
)
def test_in_a_known_layout_a_total_that_leaves_out_a_printed_part_is_a_discrepancy(sample, slips):
    assert [row.check for row in checks(changed(markup(sample), *slips), "discrepancy")] == ["total"]
