"""The findings as a reviewer meets them: one question for each issuer and cause."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from parsers.grouping import grouped
from parsers.model import Spot, Status
from parsers.notation.dates import ordinal
from pipeline.messages import Messages
from pipeline.pricing.deciding import Held
from pipeline.reference.decisions import UNDECIDED
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import PROBLEMS, STATUSES, worst
from pipeline.review.national.needs import needed_by
from pipeline.review.prices import Price
from pipeline.review.results import Results

_STATES = ("open", "held", "settled")


@dataclass(eq=False)
class Question:
    """A group's findings in one state. Those already answered are another question, so no new answer undoes them."""

    group: str
    state: str
    is_aside: bool
    """It has only the findings that do not bear on the month in hand."""
    month_to_close: str
    findings: list[Finding] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    """Those that an answer reaches."""
    resting: set[str] = field(default_factory=set)
    """The months of the prices that rest on it, held or not: they have its sentence, or need its figures."""

    @property
    def key(self) -> str:
        return f"{self.own_key}-aside" if self.is_aside else self.own_key

    @property
    def own_key(self) -> str:
        """On the page of one of its months."""
        return self.group if self.is_open else f"{self.group}-{self.state}"

    @property
    def is_open(self) -> bool:
        return self.state == "open"

    @cached_property
    def lead(self) -> Finding:
        """The finding that speaks for all: the month to close's, or else the latest."""

        def rank(finding: Finding) -> tuple[object, ...]:
            subject, is_naming = finding.subject, kind_of(finding.kind).takes_a_name
            latest = subject.month != self.month_to_close, -ordinal(subject.month or "0000-01")
            return not is_naming, finding.status == "skipped", bool(finding.root), *latest, subject.file

        return min(self.findings, key=rank)

    @property
    def ids(self) -> list[str]:
        """What an answer decides. A finding that follows from another shares its decision."""
        return list(dict.fromkeys(f.question for f in self.findings if not kind_of(f.kind).takes_a_name))

    @cached_property
    def months(self) -> set[str]:
        """An empty one stands for any."""
        priced = {price.account.month for price in self.prices} | self.resting
        return priced.union(*map(_own_month, self.findings)) if priced else {f.subject.month for f in self.findings}

    @property
    def is_needed(self) -> bool:
        """A month cannot be closed while it is open."""
        return bool(self.prices or self.resting) or self.status in PROBLEMS

    @property
    def spot(self) -> Spot | None:
        """Where to look in the lead's file. A question on a whole notice shows a price that it holds."""
        subject, sources = self.lead.subject, (price.account.source for price in self.prices)
        return subject.spot or next((source.spot for source in sources if source.file == subject.file), None)

    @cached_property
    def status(self) -> Status:
        return worst(*(finding.status for finding in self.findings))

    @property
    def is_on_wording(self) -> bool:
        return kind_of(self.lead.kind).group == "wording"

    def title(self, say: Messages) -> str:
        lead = self.lead
        if self.is_on_wording:
            return say("ask_new_wording" if any(f.kind == "new_wording" for f in self.findings) else "ask_wording")
        if lead.status != "error" and f"ask_{lead.kind}" in say.templates:
            return say(f"ask_{lead.kind}")
        return say("ask_unlike" if lead.status == "warning" and lead.expected is not None else f"ask_{lead.status}")


def questions(results: Results, month: str = "", for_page: bool = False) -> list[Question]:
    """The open ones come first; of those the worst, and then those of the month to close.

    With a `month`, the findings that do not bear on it make questions of their own.
    The page asks about an unread amount as the sentence that has it, whose answer settles both.
    """
    first, reach = month or results.month_to_close, _Reach(results)
    typed = {finding.group for finding in results.findings if kind_of(finding.kind).takes_a_name}
    found: dict[tuple[str, str, bool], Question] = {}
    for finding in (*results.findings, *_only_listed(results)):
        state, prices, resting = reach.of(finding)
        if for_page and state == "open" and not prices and reach.is_asked_as_wording(finding):
            continue
        months = {price.account.month for price in prices} | resting | _own_month(finding)
        is_aside = (
            bool(month) and finding.group not in typed and {month, ""}.isdisjoint(months or [finding.subject.month])
        )
        key = finding.group, state, is_aside
        question = found.get(key) or found.setdefault(key, Question(*key, first))
        question.findings.append(finding)
        question.prices += prices
        question.resting |= resting
    for question in found.values():
        unique = {id(price): price for price in question.prices}.values()
        latest = sorted(unique, key=lambda price: price.account.month, reverse=True)
        question.prices = sorted(latest, key=lambda price: price.account.month != first)
    return sorted(found.values(), key=_order)


class _Reach:
    def __init__(self, results: Results) -> None:
        self._results, due = results, [price for price in results.prices if price.is_due]
        self._by_finding: dict[str, list[Price]] = {}
        for price in results.prices:
            if price.account.is_live:
                for name in dict.fromkeys(price.asked):
                    self._by_finding.setdefault(name, []).append(price)
        self._by_calendar = grouped(due, lambda price: price.account.calendar and price.account.calendar.question)
        self._worded = _months_of_sentences(due)
        self._unread = _months_of_sentences(
            [each for each in due if not each.is_wording_approved and not each.is_ignored]
        )
        self._needed: dict[str, set[str]] = {}
        for name, month in self._needs(due):
            self._needed.setdefault(name, set()).add(month)

    def _needs(self, due: list[Price]) -> Iterator[tuple[str, str]]:
        """The findings that keep a month open, though they may hold none of its prices."""
        results = self._results
        for price in due:
            yield from ((name, price.account.month) for name in needed_by(price, results.decisions))
        for part in (price.account for price in results.prices if not price.account.has_fuel and not price.is_ignored):
            yield from ((hold.question, part.month) for hold in part.holds if hold.status in PROBLEMS)
        for entry in (each for each in results.wording.entries if each.asked and not results.review_of(each.finding)):
            yield from product(entry.asked, self._unread.get(entry.id, ()))

    def of(self, finding: Finding) -> tuple[str, list[Price], set[str]]:
        """Its state, the prices that an answer reaches, and the months that rest on it."""
        prices = self._by_finding.get(finding.question, [])
        waiting = [price for price in prices if _is_waiting(price, self._results)]
        state = _state(finding, self._results, is_decided_by_price=bool(prices) and not waiting)
        beside = self._by_calendar.get(finding.id, [])  # an answer moves the relief into the months beside, too
        worded = self._worded if state == "settled" else self._unread
        resting = worded.get(finding.id, set()) | self._needed.get(finding.question, set())
        return state, (waiting if state == "open" else prices) + beside, resting

    def is_asked_as_wording(self, finding: Finding) -> bool:
        results = self._results
        sentences = results.wording.listed_in.get(finding.id, ())
        undecided = (name for name in sentences if not results.decisions.get(name, UNDECIDED).review)
        return any(finding.subject.month in self._unread.get(name, ()) for name in undecided)


def _own_month(finding: Finding) -> set[str]:
    """A fault counts in the month that it names, even if the prices that it holds are another month's."""
    is_fault = finding.status in PROBLEMS and not finding.words
    return {finding.subject.month} - {""} if is_fault else set()


def _months_of_sentences(prices: list[Price]) -> dict[str, set[str]]:
    months: dict[str, set[str]] = {}
    for sentences, month in {(price.account.wording, price.account.month) for price in prices}:
        for name in sentences:
            months.setdefault(name, set()).add(month)
    return months


def _only_listed(results: Results) -> Iterator[Finding]:
    """The sentences that no finding asks about, or whose findings have gone quiet and left them unanswered."""
    asking = {finding.id: finding for finding in results.findings}
    for entry in (entry for entry in results.wording.entries if entry.id not in asking):
        findings = [asking[name] for name in entry.asked if name in asking]
        is_left = not results.review_of(entry.finding) and not any(_may_settle(each, results) for each in findings)
        if not findings or is_left:
            yield entry.finding


def _may_settle(finding: Finding, results: Results) -> bool:
    return results.is_open(finding) and not results.review_of(finding)


def _is_waiting(price: Price, results: Results) -> bool:
    is_decided = price.is_ignored or results.decisions.get(price.account.id, UNDECIDED).review
    return isinstance(price.outcome, Held) and not is_decided


def _state(finding: Finding, results: Results, is_decided_by_price: bool) -> str:
    if not results.is_open(finding):
        return "settled"
    return "held" if results.review_of(finding) or is_decided_by_price else "open"


def _order(question: Question) -> tuple[object, ...]:
    """A question that holds nothing and alarms no one comes after those that the reviewer holds."""
    is_idle = question.status == "skipped"
    state = _STATES.index("held" if is_idle and question.is_open else question.state)
    return state, STATUSES.index(question.status), question.month_to_close not in question.months, -len(question.prices)
