"""What there is to say of one month: its issuers, what is left to do, and what lies in other months."""

from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from parsers.grouping import grouped
from parsers.notation.dates import shift
from pipeline.export.report.issuers import IssuerMonth, issuers_of
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Series
from pipeline.pricing.deciding import Held
from pipeline.results.findings import Finding
from pipeline.review.awaited import awaited
from pipeline.review.prices import Price
from pipeline.review.questions import Question, questions
from pipeline.review.results import Results
from pipeline.review.verdict import FAILING, Verdict


class Month:
    def __init__(self, results: Results, name: str, say: Messages, asks_all: bool = False) -> None:
        """With `asks_all`, the questions on other months count as its own, as they do in the verdict on a folder."""
        self.results, self.name, self._say, self._asks_all = results, name or results.month_to_close, say, asks_all
        self.by_month = grouped(results.prices, lambda price: price.account.month)
        self.prices = self.by_month.get(self.name, [])
        self._publishers = {price.account.series.publisher for price in self.prices}
        self.questions = questions(results, "" if asks_all else self.name, for_page=True)
        folds = grouped(self.questions, self._fold_of)
        self.to_do, self.optional = folds.get("to_do", []), folds.get("optional", [])
        self.held, self.answered = folds.get("held", []), folds.get("settled", [])
        self.elsewhere = folds.get("elsewhere", [])
        self.closing = results.closed.get(self.name)
        self._nets: dict[str, dict[Series, Decimal]] = {}

    def _fold_of(self, question: Question) -> str:
        """Where on the page it stands. Empty if nowhere."""
        if not self._asks_all and not self._is_ours(question):
            return "elsewhere" if question.is_needed and question.state != "settled" else ""
        if question.is_open:
            return "to_do" if question.is_needed else "optional"
        return question.state

    def _is_ours(self, question: Question) -> bool:
        """One that names no month is about its issuer's months; or if it is a fault, about any."""
        publisher = question.lead.subject.owner.publisher
        is_any = question.is_needed or not publisher or publisher in self._publishers
        return self.name in question.months or ("" in question.months and is_any)

    @property
    def names(self) -> list[str]:
        """Every month that has something to show, the latest first."""
        asked = (month for question in self.questions if question.is_needed for month in question.months)
        return sorted({self.name, *self.by_month, *self.results.closed, *asked} - {""}, reverse=True)

    @cached_property
    def issuers(self) -> list[IssuerMonth]:
        return self.issuers_in(self.name)

    def issuers_in(self, month: str) -> list[IssuerMonth]:
        asking = (question for question in self.to_do + self.elsewhere if question.is_open and month in question.months)
        return issuers_of(self.by_month.get(month, ()), asking)

    @cached_property
    def awaited(self) -> list[list[Account]]:
        """For each issuer, the last price of each series that has none yet in this month."""
        accounts = [] if self.closing else awaited(self.results, self.name)
        return list(grouped(accounts, lambda account: account.series.publisher).values())

    @cached_property
    def missed(self) -> list[Finding]:
        """The findings on the series that had a price the month before, and that the month waits for."""
        latent = (each for each in self.results.latent if each.kind == "no_notice" and not self.closing)
        return [each for each in latent if each.subject.month == self.name and self.results.is_open(each)]

    @cached_property
    def is_ready(self) -> bool:
        """It can be closed."""
        if self.to_do or self.missed or not self.prices:
            return False
        return Verdict(replace(self.results, month=self.name)).level not in FAILING["unread"]

    def next_step(self) -> tuple[str, str]:
        """The state of things, and one sentence on it."""
        say, prices = self._say, self.results.prices if self._asks_all else self.prices
        held = sum(price.is_due and price.net is None and not price.is_ignored for price in prices)
        missed = {finding.subject.owner.publisher for finding in self.missed}
        if self.to_do:
            step = say("next_answer" if len(self.to_do) > 1 else "next_answer_one", count=len(self.to_do))
            is_wider = self._asks_all and not all(map(self._is_ours, self.to_do))
            return "asking", say("next_in_all_months", step=step) if is_wider else step
        if self.closing:
            return "closed", say("next_closed", by=self.closing.by, when=self.closing.date)
        if not self.prices:
            return "empty", say("next_empty")
        if any(isinstance(price.outcome, Held) and price.outcome.has_rival for price in prices):
            return "held", say("next_rivals")
        if held:
            return "held", say("next_held", count=held)
        if missed:
            return "awaited", say("next_awaited", count=len(missed))
        return ("ready", say("next_ready")) if self.is_ready else ("held", say("next_rejected"))

    def change_of(self, price: Price) -> Decimal | None:
        before = self.nets_in(shift(price.account.month, -1)).get(price.account.series)
        return None if price.net is None or before is None else price.net - before

    def nets_in(self, month: str) -> dict[Series, Decimal]:
        if month not in self._nets:
            prices = self.by_month.get(month, ())
            self._nets[month] = {price.account.series: price.net for price in prices if price.net is not None}
        return self._nets[month]

    @property
    def files(self) -> list[tuple[str, str, str]]:
        """The status, name and issuer of each file that gave no notice, and then of the month's notices."""
        notices = (each for each in self.results.summaries if self._asks_all or each.month == self.name)
        unread = [(status, file, "") for file, status in self.results.unread]
        return list(dict.fromkeys([*unread, *((str(each.status), each.file, each.owner.issuer) for each in notices)]))
