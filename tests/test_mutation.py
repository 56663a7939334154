"""Changing any one checkable figure of a sample gets it flagged, and once."""

import re

import pytest

from parsers.wording.text import analyse
from tests.helpers import checks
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
