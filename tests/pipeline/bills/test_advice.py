"""What a table says of a contract's size and signs, and the advice that follows."""

import pytest

from pipeline.run.auditing import AuditRequest, audited
from pipeline.run.batch import Options
from tests.pipeline.bills.offices import in_short, judged, written


def without_notices(tmp_path, markup):
    return audited(AuditRequest(written(tmp_path / "bills.xlsx", markup), {}, 0, ""), [], Options(jobs=1)).verdicts


@pytest.mark.parametrize(
    ("header", "cell", "item"),
    [
        ("契約電力", "180kW", "high"),
        ("契約電力(kW)", "50", "high"),
        ("受電電圧", "6,600V", "high"),
        ("契約電力", "49kW", "low"),
        ("契約電力", "60", "low"),
    ],
)
def test_a_large_contract_is_not_right_at_the_low_voltage_price(tmp_path, header, cell, item):
    rows = f"東京電力|{cell}|2025/5|9000|{{5:9000}}\n東京電力|{cell}|2025/6|9100|{{6:9100}}"
    verdicts = without_notices(tmp_path, f"電力会社|{header}|請求月|使用量|燃調額\n{rows}")
    assert [verdict.row.status == "ok" for verdict in verdicts] == [item == "low"] * 2


def test_a_minus_under_a_header_of_minus_may_be_a_plus(tmp_path):
    [verdict] = without_notices(tmp_path, "九電 従量電灯B\n請求月|使用量|燃料費調整額（△）\n2025/5|495|-915.75")
    assert (in_short([verdict]), "燃料費調整額（△）" in verdict.row.message) == ("sign_clue", True)


@pytest.mark.parametrize("other", ["", "\n乙|2025/5|70|{5:70}"])
def test_an_offset_is_advised_only_if_it_suits_every_contract(tmp_path, other):
    markup = "施設名|請求月|使用量|燃調額\n甲|2025/5|210|{6:210}\n甲|2025/6|330|{7:330}" + other
    message = judged(written(tmp_path / "bills.xlsx", markup))[0].row.message
    assert ("--month-offset=1" in message, "請求年月" in message) == (not other, bool(other))
