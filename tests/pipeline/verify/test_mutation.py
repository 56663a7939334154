"""Changing any one checkable figure of a sample gets it flagged, and once."""

import re
from decimal import Decimal

import pytest

from parsers.lexicon.text import analyse
from pipeline.verify.formula import HUNDRED_YEN, price_of, rounded
from tests.helpers import checks, outcome
from tests.tools import samples

NUMBER = re.compile(r"\d[\d,.]*(?:円\d+銭)?")
# Changes that no arithmetic can show: the rate of a tier in which nothing was used; a sen that the subtotal
# cuts off; and the sign of relief, which is a deduction however it is written.
UNCHECKABLE = ("25.58円×0kWh", "25.63円×0kWh")
UNSEEN = ("874.81円", "54.01円", "| 7円00銭 |")
TERMS = ("_weight", "base_fuel_price", "cap_fuel_price", "base_unit_price")


def mutants(markup):
    """The markup with one amount's first digit, last digit or sign changed."""
    start = 0
    for line in markup.splitlines(keepends=True):
        amounts = {amount.printed.lstrip("▲-－ ") for amount in analyse(line).amounts if amount.looks_like_money}
        for match in NUMBER.finditer("" if line.startswith(";") else line):
            rest = line[match.start() :]
            if match[0] == "1,000" or rest.startswith(UNCHECKABLE) or not any(rest.startswith(a) for a in amounts):
                continue
            digits = [start + match.start() + index for index, char in enumerate(match[0]) if char.isdigit()]
            for at in {digits[0], digits[-1]}:
                yield line, markup[:at] + str(int(markup[at]) % 9 + 1) + markup[at + 1 :]
            if markup[digits[0] - 1] in "▲-":
                yield line, markup[: digits[0] - 1] + markup[digits[0] :]
        start += len(line)


def problems(markup):
    return [
        (r.status, r.notice, r.month, r.quantity, r.item, r.printed) for r in checks(markup, "discrepancy", "warning")
    ]


@pytest.mark.parametrize("name", samples.LAYOUTS)
def test_every_mutant_is_flagged_with_at_most_one_discrepancy(name):
    markup = samples.markup(name)
    clean = problems(markup)
    changes = [(line, mutant) for line, mutant in mutants(markup) if not any(text in mutant for text in UNSEEN)]
    outcomes = [(line, [p for p in problems(mutant) if p not in clean]) for line, mutant in changes]
    assert len(outcomes) > 60
    assert [line for line, found in outcomes if not found] == []
    # Terms of its own are an issuer's right: where the printed results still follow from them, they are a warning.
    unaccused = [found for _, found in outcomes if all(p[0] == "warning" for p in found)]
    assert [found for found in unaccused if not any(p[3].endswith(TERMS) for p in found)] == []
    assert [(line, found) for line, found in outcomes if sum(p[0] == "discrepancy" for p in found) > 1] == []


def billed(markup):
    return {
        (p.month, p.item, p.contract, p.net)
        for p in outcome({"file": markup})[1]
        if p.evidence == "confirmed" and p.net
    }


def right_nets(markup):
    """Those of a sample whose own warnings are accepted, or of one that has none."""
    return billed(markup) or {("2023-06", "low", "", "-0.75")}


@pytest.mark.parametrize("name", samples.LAYOUTS)
def test_no_mutant_leaves_a_wrong_net_confirmed(name):
    markup = samples.markup(name)
    right = right_nets(markup)
    assert [(line, wrong) for line, mutant in mutants(markup) if (wrong := billed(mutant) - right)] == []


WORKED = """# 2020年5月分 燃料費調整単価のお知らせ
九州エリア
| 区分 | 基準単価 | 燃料費調整単価 | 離島ユニバーサルサービス調整単価 | 合計 |
| 低圧 | {unit}円/kWh | {fuel}円/kWh | {island}円/kWh | {total}円/kWh |

| 区分 | 2019年12月～2020年2月の貿易統計 | 換算係数 |
| 平均原油価格 | {crude:,}円/kl | {alpha} |
| 平均LNG価格 | {lng:,}円/t | {beta} |
| 平均石炭価格 | {coal:,}円/t | {gamma} |

| 平均燃料価格 | {average:,}円/kl |
| 基準燃料価格 | {base:,}円/kl |
"""
INPUTS = {"crude": "47558", "lng": "52907", "coal": "10147", "alpha": "0.0053", "beta": "0.1861", "gamma": "1.0757", "base": "27400", "unit": "0.136", "island": "-0.01"}  # fmt: skip


def carried_through(name="", slip=None):
    """The notice of an issuer that slipped at one figure, and worked everything after it out correctly."""
    v = {}

    def put(key, value):
        v[key] = slip(value) if key == name else value

    for key, value in INPUTS.items():
        put(key, Decimal(value))
    put("average", rounded(v["crude"] * v["alpha"] + v["lng"] * v["beta"] + v["coal"] * v["gamma"], HUNDRED_YEN))
    put("fuel", price_of(v["average"], v["base"], v["unit"]))
    put("total", v["fuel"] + v["island"])
    return WORKED.format(**v)


@pytest.mark.parametrize("name", [*INPUTS, "average", "fuel", "total"])
def test_no_slip_carried_through_the_arithmetic_leaves_a_wrong_net_confirmed(name):
    right = billed(carried_through())
    assert right == {("2020-05", "low", "", "-0.88")}
    for factor in ("10", "0.1", "1.1", "0.9", "-1", "2"):
        mutant = carried_through(name, lambda value, factor=factor: (value * Decimal(factor)).quantize(value))
        assert billed(mutant) <= right, factor
