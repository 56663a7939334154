"""A correct notice is never accused, in any month of the reference, across every change of terms.

The notices are worked out here with fractions, apart from the product's own arithmetic.
"""

from fractions import Fraction as F

import pytest

from parsers.notation.dates import shift
from tests.helpers import checks, reference
from tests.pipeline.verify.test_formula import away_from_zero

PRICES = reference().trade_prices
MONTHS = [month for month in PRICES if shift(month, -1) in PRICES and "2016-06" <= month <= "2023-03"]
FUELS = {"crude": "平均原油価格", "lng": "平均LNG価格", "coal": "平均石炭価格"}


def terms(month):
    """Base, weights, and the base unit prices of high voltage and of the 10 W lamp."""
    if month < "2019-04":
        return 33500, ("0.1490", "0.2575", "0.7179"), "0.166", "0.684"
    return 27400, ("0.0053", "0.1861", "1.0757"), *(("0.127", "0.521") if month < "2019-11" else ("0.130", "0.530"))


def average(month):
    return away_from_zero(
        sum(F(PRICES[month].values[fuel]) * F(w) for fuel, w in zip(FUELS, terms(month)[1], strict=True)), 100
    )


def sen(month, unit, cap=10**6):
    return away_from_zero((min(average(month), cap) - terms(month)[0]) * F(terms(month)[unit]) / 10, 1)


def billed(month):
    return f"{month[:4]}年{int(month[5:])}月分"


def notice(month, label, unit, cap=10**6):
    last, (base, weights, high, _) = shift(month, -1), terms(month)
    now, before = sen(month, unit, cap), sen(last, unit, cap)
    fuels = "".join(
        f"| {name} | {PRICES[month].values[fuel]:,}円 | {weight} |\n"
        for (fuel, name), weight in zip(FUELS.items(), weights, strict=True)
    )
    return f"""# {billed(month)} 燃料費調整単価のお知らせ
| | {billed(month)} | {billed(last)} | 前月との差 |
| {label} | {now}銭 | {before}銭 | {now - before}銭 |

| | 通関統計実績 | 換算係数 |
{fuels}
| 平均燃料価格 | {average(month):,}円 |
| 基準燃料価格 | {base:,}円 |
| 高圧の基準単価 | {high}円 |
"""


@pytest.mark.parametrize("month", MONTHS)
def test_this_month_and_last_verify_on_the_terms_of_each(month):
    assert {row.status for row in checks(notice(month, "高圧", 2))} == {"ok"}


@pytest.mark.parametrize("month", MONTHS)
def test_a_flat_rate_row_is_never_accused(month):
    rows = checks(notice(month, "10Wまでの1灯につき（規制料金）", 3, cap=41100 if month > "2019-04" else 50300))
    assert [row for row in rows if row.status not in ("ok", "unverified")] == []
    assert any(row.check == "flat_rate" for row in rows)
