"""An issuer's terms, learnt from its own months."""

from decimal import Decimal

import pytest

from parsers.notation.dates import shift
from pipeline.verify.formula import HUNDRED_YEN, price_of, rounded
from tests.helpers import folder, nencho, outcome, reference

CHUBU = {"crude": "0.0275", "lng": "0.4792", "coal": "0.4275"}
OLD_KYUSHU = {"crude": "0.1490", "lng": "0.2575", "coal": "0.7179"}


def series(
    months=12,
    base=45900,
    unit="0.210",
    first="2020-01",
    area="中部",
    weights=CHUBU,
    issuer="甲",
    prints="average",
    odd=None,
):
    files = {}
    for month in (shift(first, by) for by in range(months)):
        prices = reference().trade_prices[month].values
        average = rounded(sum(prices[fuel] * Decimal(weight) for fuel, weight in weights.items()), HUNDRED_YEN)
        price = price_of(average, Decimal(base), Decimal(unit)) + Decimal((odd or {}).get(month, 0))
        lines = [
            f"# {month[:4]}年{int(month[5:])}月分 燃料費調整単価のお知らせ（{area}エリア）",
            f"> {issuer}でんき株式会社" if issuer else "",
            f"| 区分 | 燃料費調整単価 |\n| 低圧 | {price}円 |\n",
            f"平均燃料価格：{average:,}円/kl" if "average" in prints else "",
            f"基準燃料価格：{base:,}円/kl\n基準単価：{unit}円/kWh" if "terms" in prints else "",
        ]
        files[f"a/{month}"] = "\n".join(lines)
    return files


def alarms(files):
    return [(row.status, row.month, row.difference) for row in outcome(files)[0] if row.status != "ok"]


@pytest.mark.parametrize(
    "files",
    [
        series(5),
        series(6, base=44000, unit="0.222", first="2020-06"),
        series(issuer="", base=44000),
        series(prints=""),
        series(base=33500, unit="0.179", area="九州", weights=OLD_KYUSHU, prints=""),
        series(base=33500, unit="0.179", area="九州", weights=OLD_KYUSHU),
        series(4, prints="average terms"),
        series(8) | series(8, base=50000, unit="0.250", first="2020-09"),
    ],
    ids=["unit price", "base too", "no issuer", "no average", "old weights", "old average", "printed", "a change"],
)
def test_enough_months_verify_one_another(files):
    assert alarms(files) == []
    assert {row.evidence for row in outcome(files)[1]} == {"fitted"}


def test_too_few_months_prove_nothing():
    assert {status for status, _, _ in alarms(series(4))} == {"warning"}
    assert {status for status, _, _ in alarms(series(3, prints="average terms"))} == {"warning"}


@pytest.mark.parametrize("month", ["2020-01", "2020-06", "2020-12"])
@pytest.mark.parametrize("slip", ["0.02", "-1.00"])
def test_an_odd_month_is_a_warning_with_what_the_others_predict(month, slip):
    assert alarms(series(odd={month: slip})) == [("warning", month, slip)]


def test_an_issuer_on_the_utilitys_terms_is_confirmed_and_a_sen_off_is_not_learnt_away():
    assert {row.evidence for row in outcome(series(unit="0.233"))[1]} == {"confirmed"}
    assert alarms(series(unit="0.233", odd={"2020-05": "0.01"})) == [("warning", "2020-05", "0.01")]


def test_notices_with_no_issuer_are_a_series_only_within_one_folder():
    apart = {f"{'abc'[number % 3]}/{name}": text for number, (name, text) in enumerate(series(issuer="").items())}
    assert {status for status, _, _ in alarms(apart)} == {"warning"}


@pytest.mark.parametrize("issuer", ["甲", ""])
def test_the_terms_command_prints_a_file_that_verifies_the_next_month(tmp_path, issuer):
    printed = nencho("terms", folder(tmp_path / "in", series(issuer=issuer, prints=""))).stdout
    assert all(line in printed for line in ("base = 45900", "low = 0.210", "derived = true"))
    terms = (folder(tmp_path, {"t.toml": printed.replace('to = "2020-12"', 'to = "2021-01"').encode()}) / "t.toml",)
    for odd, expected in (("0", ("ok", "fitted")), ("0.10", ("warning", ""))):
        [row] = outcome(series(1, first="2021-01", issuer=issuer, prints="", odd={"2021-01": odd}), terms)[1]
        assert (row.status, row.evidence) == expected
