"""The decisions that cannot be meant: a price, an answer and `add` each go with one kind of subject."""

from decimal import Decimal

from parsers.quantities import PER_KWH
from pipeline.errors import RunError
from pipeline.pricing.account import Account
from pipeline.reference.decisions import Decision
from pipeline.reference.typed import area_of
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import plain
from pipeline.review.results import Results

_MOST_A_KWH = Decimal(30)
"""A plausible price is within this many yen of zero, or within twice what is printed."""


def limit_of(account: Account) -> Decimal:
    usual = _MOST_A_KWH if account.unit == PER_KWH else 100 * _MOST_A_KWH
    return max(usual, 2 * abs(account.amounts[account.leading]))


def check_decisions(results: Results) -> None:
    """Raises RunError for the first that is wrong."""
    if not results.decisions:
        return
    findings = {finding.id: finding for finding in results.askable}
    accounts = {account.id: account for account in results.accounts}
    for name, decision in results.decisions.items():
        if decision.review and not decision.is_implied:
            try:
                if name in findings:
                    _on_finding(findings[name], decision)
                elif name in accounts:
                    _on_price(accounts[name], decision)
                elif decision.review != "ignored":
                    raise RunError("review_no_series_word", found=name)
            except RunError as error:
                raise error.at(decision.file, decision.line) from None


def _on_finding(finding: Finding, decision: Decision) -> None:
    kind, name = kind_of(finding.kind), finding.id
    is_sentence = kind.is_on_wording and bool(finding.words)
    if decision.review == "ignored":
        raise RunError("review_no_series", found=name)
    if decision.adds and not is_sentence and "add" not in kind.answers:
        raise RunError("review_no_charge", found=name)
    if decision.adds and is_sentence and decision.price is None:
        raise RunError("review_needs_amount", found=name)
    if decision.price is not None and not (decision.adds and is_sentence):
        raise RunError("review_no_price", found=name)
    _check_size(decision, _MOST_A_KWH, name)
    if decision.answer:
        _check_answer(finding, decision.answer, is_sentence)


def _check_answer(finding: Finding, answer: str, is_sentence: bool) -> None:
    kind = kind_of(finding.kind)
    if finding.kind == "which_area" and not area_of(answer):
        raise RunError("review_bad_area", found=answer)
    is_listed = f"accept:{answer}" in kind.answers or (is_sentence and answer in ("each_month", "varies"))
    if not kind.takes_a_name and not is_listed:
        raise RunError("review_no_answer", found=finding.id)


def _on_price(account: Account, decision: Decision) -> None:
    if decision.review == "ignored":
        raise RunError("review_no_series", found=account.id)
    if decision.adds:
        raise RunError("review_no_charge", found=account.id)
    if decision.answer:
        raise RunError("review_no_answer", found=account.id)
    _check_size(decision, limit_of(account), account.id)


def _check_size(decision: Decision, limit: Decimal, name: str) -> None:
    if decision.price is not None and abs(decision.price) > limit:
        raise RunError("review_implausible", found=name, price=plain(decision.price), limit=limit)
