"""Every button does what it says."""

import re

import pytest

from pipeline.messages import catalogue
from pipeline.results.records import signed
from pipeline.review.choices import Controls
from pipeline.review.questions import questions
from tests.helpers import ran, supposing
from tests.pipeline.pricing.test_account import table
from tests.pipeline.verify.test_proof import bare, before_relief
from tests.tools.samples import markup

SAY = catalogue("en")
FOLDERS = {
    "a misprint": [markup("misprint")],
    "a missing part": [markup("kyushu_low_voltage")],
    "a charge": [table("2020年5月", 燃料費調整単価="▲0.87円", 電源調達調整単価="2.00円")],
    "two questions": [table("2020年5月", 燃料費調整単価="▲0.78円", 電源調達調整単価="2.00円")],
    "two versions": [before_relief("2023年6月", "6.19"), before_relief("2023年6月", "1.86")],
    "a calendar": [bare("2023年6月", "6.19"), bare("2023年1月", "8.12")],
    "no area": [bare("2023年6月", "6.19", area="")],
    "no relief known": [bare("2028年2月", "2.49")],
}


def buttons(results):
    controls = Controls(results, SAY)
    for question in (each for each in questions(results) if not each.is_on_wording):
        yield from ((choice, question.prices) for choice in controls.on_question(question).choices)
        yield from (
            (choice, [price]) for price in question.prices[:2] for choice in controls.on_price(price.account).choices
        )


def promised(label):
    return re.findall(r"▲?[\d,]+\.\d+", label.lower().partition("bill ")[2])


@pytest.mark.parametrize("name", FOLDERS)
def test_whatever_was_pressed_before(name):
    with ran({f"{number}": notice for number, notice in enumerate(FOLDERS[name])}) as first:
        states = [first, *(supposing(first, choice.answers, SAY) for choice, _ in buttons(first) if not choice.blanks)]
        assert len(states) > 2
        for results in states:
            for choice, prices in ((choice, prices) for choice, prices in buttons(results) if not choice.blanks):
                after = {price.account.id: price for price in supposing(results, choice.answers, SAY).prices}
                billed = [after[each.account.id] for each in prices if after[each.account.id].net is not None]
                if choice.label != "Hold":
                    assert promised(choice.label) == [signed(price.net) for price in billed[:3]]
                    assert ("with no" in choice.label) == any(" ? (" in price.working for price in billed)
                else:
                    assert {after[answer.id].net for answer in choice.answers if answer.decision == "reject"} == {None}


@pytest.mark.parametrize(
    ("notice", "offered"),
    [
        (bare("2020年5月", "▲0.78"), ["▲0.87"]),
        (before_relief("2023年6月", "6.91"), ["▲0.81"]),  # the relief is taken off
        (FOLDERS["two questions"][0], []),
        (markup("misprint"), []),  # the figure is a part of a printed total
    ],
)
def test_the_calculated_price_is_offered_where_it_is_the_whole_answer(notice, offered):
    with ran({"a": notice}) as results:
        labels = [choice.label for choice, _ in buttons(results) if "calculated" in choice.label]
        assert labels == [f"Bill the calculated {price}" for price in offered]
