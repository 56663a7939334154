"""`decide` is the only source of `net`, and gives none that the account and the reviewer do not warrant."""

from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from parsers.lexicon.topics import Says, Topic
from parsers.model import Note, Spot
from pipeline.pricing.account import Charge, Hold, Missing
from pipeline.pricing.deciding import Billed, decide, decide_versions
from pipeline.pricing.notes import EFFECTS, Asks, effect_of
from pipeline.review.answers import Answer
from pipeline.review.choices import supposed
from tests.helpers import ran
from tests.pipeline.pricing.test_account import JUNE, MAY, PARTS, asked, nets, table
from tests.pipeline.verify.test_proof import bare
from tests.tools.samples import markup

SOURCES = [JUNE, bare("2031年5月", "2.49"), markup("misprint"), *(table(month, **cells) for month, cells in PARTS)]
QUESTIONS = st.sampled_from(["q1", "q2", "q3", "q4"])


@cache
def drawn():
    with ran(
        {
            f"{number}/a": source.replace("甲", "甲乙丙丁戊己庚辛壬癸"[number % 10])
            for number, source in enumerate(SOURCES)
        }
    ) as results:
        return [account for account in results.accounts if account.has_fuel]


@st.composite
def accounts(draw):
    account = draw(st.sampled_from(drawn()))
    holds = [Hold("open_note", question, "warning") for question in draw(st.lists(QUESTIONS, max_size=2))]
    charges = [Charge("容量拠出金", Decimal("1.10"), "charge")] if draw(st.booleans()) else []
    holds += [Hold("other_charge", charge.question, "warning") for charge in charges]
    names = draw(st.lists(st.sampled_from(["island", "market", "relief"]), max_size=2))
    missing = {name: Missing("due_by_note") for name in names}
    holds += [Hold(f"missing_{name}", draw(QUESTIONS), "warning") for name in missing]
    return replace(account, holds=(*account.holds, *holds), charges=tuple(charges), **missing)


def needs(account):
    missing = [account.question_on(name) for name, part in account.parts.items() if isinstance(part, Missing)]
    return {*missing, *(hold.question for hold in account.every_hold)}


@given(st.lists(accounts(), min_size=1, max_size=3), st.data())
def test_no_net_with_a_missing_part_or_a_hold_unless_the_reviewer_accepted_it(versions, data):
    ids = sorted({name for account in versions for name in (account.id, *needs(account))} - {""})
    words = data.draw(st.dictionaries(st.sampled_from(ids), st.sampled_from(["accept", "accept", "reject"])))
    decisions = supposed(Answer(*each) for each in words.items())
    outcomes = decide_versions(versions, decisions)
    assert sum(isinstance(outcome, Billed) for outcome in outcomes) <= 1
    for account, outcome in zip(versions, outcomes, strict=True):
        is_answered = account.id not in words and all(words.get(name) == "accept" for name in needs(account))
        is_warranted = words.get(account.id) == "accept" or is_answered
        assert isinstance(decide(account, decisions), Billed) == is_warranted
        assert is_warranted or not isinstance(outcome, Billed)


@pytest.mark.parametrize("pair", [(topic, says) for topic in Topic for says in Says if (topic, says) not in EFFECTS])
def test_a_pair_that_the_table_does_not_list_holds(pair):
    effect = effect_of(Note("", Spot(), *pair, ""))
    assert isinstance(effect, Asks)
    assert effect.when(None, None, None)


@pytest.mark.parametrize(
    "note", ["上記単価に加え、電源調達調整費を別途申し受けます。", "※容量拠出金相当額は含みません。"]
)
def test_a_charge_with_no_amount_holds(note):
    assert (nets(MAY + note), asked(MAY + note)) == ([""], [("warning", "open_note")])
