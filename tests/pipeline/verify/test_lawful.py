"""Notices that are right in their own way: on the utility's former terms, or with a relief for each kind of customer."""

import pytest

from tests.helpers import changed, outcome

ISLAND = """# 2025年6月分 燃料費調整単価のお知らせ（九州エリア）
> 見本でんき株式会社
| 区分 | 燃料費調整単価（値引き前） | 離島ユニバーサルサービス調整単価 | 合計 |
| 低圧 | 1.92円 | 0.07円 | 1.99円 |

| 離島基準燃料価格 | 52,500円/kl |
"""
FUEL = """# 2025年12月分 燃料費調整単価のお知らせ（四国エリア）
> 見本でんき株式会社
| 区分 | 燃料費調整単価 |
| 低圧 | 2.20円 |

| 基準燃料価格 | 26,000円/kl |
| 基準単価 | 0.196円/kWh |
| 原油換算係数 α | 0.2104 |
| LNG換算係数 β | 0.0541 |
| 石炭換算係数 γ | 1.0588 |
"""


def judged(notice):
    """The quantities that are objected to, and each price's `net`."""
    checks, prices = outcome({"a": notice})
    alarms = [row for row in checks if row.status in ("discrepancy", "warning") and row.check != "relief_calendar"]
    return [row.quantity or row.check for row in alarms], [row.net for row in prices]


@pytest.mark.parametrize(("notice", "net"), [(ISLAND, "1.99"), (FUEL, "2.20")])
def test_a_retailer_may_print_the_utilitys_former_terms(notice, net):
    assert judged(notice) == ([], [net])


@pytest.mark.parametrize(
    ("notice", "slip", "quantity"),
    [
        (ISLAND, ("52,500", "55,200"), "island_base_fuel_price"),
        (ISLAND, ("0.07円 | 1.99", "▲0.01円 | 1.91"), "island_base_fuel_price"),
        (ISLAND, ("見本でんき", "九州電力"), "island_base_fuel_price"),
        (FUEL, ("26,000", "62,000"), "base_fuel_price"),
        (FUEL, ("26,000", "80,000"), "fuel_adjustment"),
        (FUEL, ("0.196", "0.192"), "base_unit_price"),
        (FUEL, ("0.0541", "0.0542"), "lng_weight"),
        (FUEL, ("2.20", "2.02"), "fuel_adjustment"),
    ],
)
def test_a_slip_beside_former_terms_is_caught(notice, slip, quantity):
    alarms, nets = judged(changed(notice, slip))
    assert (quantity in alarms, nets) == (True, [""])


def with_reliefs(words, late="1日検針", others="分散検針"):
    return f"""# 2025年9月分 燃料費調整単価のお知らせ（九州エリア）
> 見本でんき株式会社
| 区分 | 燃料費調整単価（値引き前） | 燃料費調整単価（値引き後） |
| 高圧（{late}） | 1.04円 | 0.04円 |
| 高圧（{others}） | 1.04円 | ▲0.16円 |

{words}
"""


@pytest.mark.parametrize(
    "notice",
    [
        with_reliefs("※値引き単価は、繰上検針の高圧で1.00円/kWh、分散検針の高圧で1.20円/kWhとなります。"),
        with_reliefs("※検針日が毎月1日のお客さまの値引き単価は1.00円/kWhです。\n※高圧の値引き単価は1.20円/kWhです。"),
        with_reliefs("※国の値引き単価は1.20円/kWh（1日検針は1.00円/kWh）です。", others="1日検針以外"),
        with_reliefs("| 区分 | 国の値引き単価 |\n| 1日検針 | 1.00円 |\n| 分散検針 | 1.20円 |"),
        with_reliefs(
            "※値引き単価は、500kW以上の場合1.00円/kWh、500kW未満の場合1.20円/kWhです。", "500kW以上", "500kW未満"
        ),
    ],
)
def test_each_relief_goes_with_its_customers(notice):
    assert judged(notice) == ([], ["0.04", "-0.16"])
    assert judged(changed(notice, ("0.04円", "▲0.15円")))[0] == ["fuel_adjustment_after_relief"]


def test_a_price_with_the_other_customers_relief_is_caught():
    notice = with_reliefs("※値引き単価は、1日検針が1.00円/kWh、分散検針が1.20円/kWhです。")
    notice = changed(notice, ("0.04円", "x"), ("▲0.16円", "0.04円"), ("x", "▲0.16円"))
    assert judged(notice)[1] == ["", ""]


def test_reliefs_that_no_label_places_accuse_no_price():
    words = "※甲種のお客さまの値引き単価は1.00円/kWhです。\n※乙種のお客さまの値引き単価は1.20円/kWhです。"
    checks, prices = outcome({"a": with_reliefs(words, "甲種", "乙種")})
    assert {row.status for row in checks if row.check == "after_relief"} == {"ok"}
    assert ("discrepancy" in {row.status for row in checks}, [row.net for row in prices]) == (False, ["", ""])
