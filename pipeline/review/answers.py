"""An answer as a reviewer gives it, and the full row that records it."""

from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from parsers.lexicon import scopes
from pipeline.errors import RunError
from pipeline.pricing.account import Account
from pipeline.record.log import LOG
from pipeline.record.ranking import stamp_of
from pipeline.record.rows import decision_in, plain_text
from pipeline.record.subjects import about_finding, about_price, about_series, hold_code
from pipeline.reference.decisions import About, Decision
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.owners import is_signed
from pipeline.review.national.typed import KINDS, check_answer
from pipeline.review.results import Results
from pipeline.review.unseen import codes_behind

_MOST_HELD = 3000
"""A cell of Excel holds no more codes."""


class Answer(NamedTuple):
    """As typed. `id` is a finding's, a sentence's or a price's, or a series' key."""

    id: str
    decision: str
    price: str = ""
    answer: str = ""
    note: str = ""


class Subjects:
    """Everything in a run's results that can be decided, by its id."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self._findings = {finding.id: finding for finding in reversed(results.askable)}
        self._sentences = {entry.id for entry in results.wording.entries}
        self._prices = {account.id: account for account in results.accounts}
        signed_last = sorted(results.accounts, key=lambda each: (is_signed(each.source.owner.origin), each.month))
        self._series = {account.series.key: account for account in signed_last}
        self._held: dict[str, list[Account]] = {}
        for account in results.accounts:
            for name in {name for hold in account.every_hold for name in (hold.question, hold.follower)}:
                self._held.setdefault(name, []).append(account)

    def about(self, name: str) -> About | None:
        issuers, name = self._results.issuers, plain_text(name)
        if finding := self._findings.get(name):
            return self._about_finding(finding)
        if account := self._prices.get(name):
            about = about_price(account)._replace(holds=" ".join(codes_behind(account, self._findings).values()))
            return issuers.described(about, account.series.publisher, [each.file for each in account.sources])
        if account := self._series.get(name):
            return issuers.described(
                about_series(account), account.series.publisher, issuers.files_of(account.source.owner)
            )
        return None

    def _about_finding(self, finding: Finding) -> About:
        issuers, is_sentence = self._results.issuers, finding.id in self._sentences
        about, publisher = about_finding(finding, is_sentence), finding.subject.owner.publisher
        if not is_sentence:
            about = about._replace(holds=" ".join(map(hold_code, self._held.get(finding.id, [])[-_MOST_HELD:])))
        files = issuers.files_of(finding.subject.owner) if finding.words else [finding.subject.file]
        return issuers.described(about, publisher, files)

    def row_for(self, answer: Answer, by: str, now: datetime, line: int) -> Decision:
        """Raises RunError if the answer cannot be read, or its id is nothing's."""
        name, results = plain_text(answer.id), self._results
        if not plain_text(answer.decision):
            raise RunError("review_bad_decision", found=answer.decision)
        about, earlier = self.about(name), results.written.get(name)
        if not about and not earlier:
            raise RunError("review_unknown_id", found=answer.id)
        cells = answer._asdict() | {"id": name, "by": by, "decided": now.isoformat()}
        row = decision_in({column: " ".join(text.split()) for column, text in cells.items()}, Path(LOG), 0)
        assert row
        if not about and row.review:  # one that has lapsed can only be withdrawn
            raise RunError("review_unknown_id", found=answer.id)
        if row.review == "accepted" and name in self._findings:
            self._check_acceptance(self._findings[name], row)
        seen = [*results.rows_on.get(name, ()), *(each for each in results.rows if each.id == name)]
        overrules = tuple(dict.fromkeys(stamp_of(each) for each in seen if each.overrules is None))
        return row._replace(about=about or (earlier and earlier.about), overrules=overrules, line=line)

    def _check_acceptance(self, finding: Finding, row: Decision) -> None:
        """These are refused only as they are given. In a file they do nothing, or are taken as meant."""
        kind, subject = kind_of(finding.kind), finding.subject
        if not kind.answers:
            raise RunError("review_needs_price", found=finding.id)
        if kind.takes_a_name and not row.answer:
            raise RunError("review_needs_answer", found=finding.id)
        if finding.kind in KINDS:
            check_answer(finding.kind, subject.month, row.answer, self._results.reference)
        if row.adds and _goes_the_other_way(subject.printed, row.price):
            raise RunError("review_wrong_way", note=subject.printed, price=row.price)

    def takes_typing(self, name: str) -> bool:
        """Its answer bears on how the files are read or checked."""
        return name in self._findings and kind_of(self._findings[name].kind).takes_a_name


def _goes_the_other_way(sentence: str, amount: Decimal | None) -> bool:
    """It speaks only of taking off, and the amount has lost its ▲."""
    return bool(amount and amount > 0 and scopes.LOWERS.search(sentence) and not scopes.RAISES.search(sentence))
