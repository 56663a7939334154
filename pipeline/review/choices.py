"""The answers that the page offers, and what `decide` would bill after them. The page only looks these up."""

from collections import ChainMap
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice, product
from typing import NamedTuple

from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.pricing.deciding import Billed, decide, decide_versions
from pipeline.reference.decisions import Decision
from pipeline.results.kinds import kind_of
from pipeline.review.questions import Question

Answer = dict[str, str]
"""By id: `accept`, `add` or `reject`, and after a colon any `answer` that goes with it."""
Rivals = dict[int, list[Account]]
"""By the `id()` of an account, the other versions of it."""

_MOST_WAYS = 64
_MOST_VERSIONS = 4


class Way(NamedTuple):
    answer: Answer
    net: Decimal


class Choice(NamedTuple):
    """A button."""

    label: str
    """`{price}` stands for what it would bill."""
    answer: Answer
    spares_rejected: bool = False
    """It leaves alone the sentences that the reviewer has rejected one by one."""


def supposed(answer: Answer) -> dict[str, Decision]:
    decisions = {}
    for name, said in answer.items():
        word, _, detail = said.partition(":")
        review = {"": "", "reject": "rejected"}.get(word, "accepted")
        decisions[name] = Decision(review, "", "", 0, adds=word == "add", answer=detail)
    return decisions


def ways_to_bill(account: Account, rivals: list[Account]) -> Iterator[Way]:
    """Each set of answers to its questions that gives it a `net`. Its other versions must be rejected."""
    codes = {hold.question: hold.kind for hold in account.every_hold}
    against = {rival.id: "reject" for rival in rivals}
    options = {name: kind_of(code).answers for name, code in codes.items()}
    if account.calendar and account.calendar.question not in codes:  # it need not be answered, but an answer counts
        options[account.calendar.question] = ("", *kind_of("relief_calendar").answers)
    for words in islice(product(*options.values()), _MOST_WAYS):
        answer = dict(zip(options, words, strict=True)) | against
        outcome = decide_versions([account, *rivals], supposed(answer))[0]
        if isinstance(outcome, Billed):
            yield Way(answer, outcome.net)


def offer(account: Account, decisions: dict[str, Decision]) -> Decimal | None:
    """What accepting the price itself would bill."""
    outcome = decide(account, ChainMap(supposed({account.id: "accept"}), decisions))
    return outcome.net if isinstance(outcome, Billed) else None


def choices(question: Question, rivals: Rivals, say: Messages) -> list[Choice]:
    ids, kind = question.ids, question.lead.kind
    accounts = [price.account for price in question.prices]
    accept = dict.fromkeys(ids, "accept")
    if question.is_on_wording:
        return _on_wording(question, accept, say)
    if not accounts:
        return [Choice(say("choice_noted"), accept)] if ids else []
    held = (price.account.id for price in question.prices if not set(ids).isdisjoint(price.asked))
    hold = Choice(say("choice_hold"), dict.fromkeys([*ids, *held], "reject"))
    if len(answers := kind_of(kind).answers) > 1:
        return [*(Choice(_label(f"{kind}_{word}", say), dict.fromkeys(ids, word)) for word in answers), hold]
    versions = list(_versions(accounts, rivals, accept, say)) if kind == "versions" else []
    return [*(versions or [Choice(_label(kind, say), accept)]), hold]


def _on_wording(question: Question, accept: Answer, say: Messages) -> list[Choice]:
    """Hold goes by the prices alone, since to reject a sentence would hold the earlier months that have it."""
    if not question.prices:
        return [Choice(say("choice_approve"), accept, spares_rejected=True)]
    hold = Choice(say("choice_hold"), {price.account.id: "reject" for price in question.prices})
    return [Choice(_label("approve_and_bill", say), accept, spares_rejected=True), hold]


def _label(code: str, say: Messages) -> str:
    return say.templates.get(f"choice_{code.replace(':', '_')}", say.templates["choice_bill"])


def _versions(accounts: list[Account], rivals: Rivals, accept: Answer, say: Messages) -> Iterator[Choice]:
    """One for each file: its prices are billed, and their rivals held."""
    for file in list(dict.fromkeys(account.source.file for account in accounts))[:_MOST_VERSIONS]:
        others = [rival for each in accounts if each.source.file == file for rival in rivals.get(id(each), ())]
        if others and all(rival.source.file != file for rival in others):
            yield Choice(f"{_label('bill', say)} ({file})", accept | {rival.id: "reject" for rival in others})
