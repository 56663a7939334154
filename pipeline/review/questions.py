"""The findings as a reviewer meets them: one question for each issuer and cause."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from parsers.model import Status
from parsers.notation.dates import ordinal
from pipeline.messages import Messages
from pipeline.pricing.deciding import Held
from pipeline.reference.decisions import UNDECIDED
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import STATUSES, worst
from pipeline.review.prices import Price
from pipeline.review.results import Results

_STATES = ("open", "held", "settled")


@dataclass(eq=False)
class Question:
    """A group's findings in one state. Those already answered are another question, so no new answer undoes them."""

    group: str
    state: str
    month_to_close: str
    findings: list[Finding] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    """Those that an answer reaches."""

    @property
    def key(self) -> str:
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
        return {price.account.month for price in self.prices} or {finding.subject.month for finding in self.findings}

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


def questions(results: Results) -> list[Question]:
    """The open ones come first; of those the worst, and then those of the month to close."""
    by_finding: dict[str, list[Price]] = {}
    for price in results.prices:
        if price.account.has_fuel and not price.account.superseded_by:
            for name in dict.fromkeys(price.asked):
                by_finding.setdefault(name, []).append(price)
    by_calendar: dict[str, list[Price]] = {}
    for price in (price for price in results.prices if price.is_due):
        if price.account.calendar:
            by_calendar.setdefault(price.account.calendar.question, []).append(price)
    found: dict[tuple[str, str], Question] = {}
    reached: dict[tuple[str, str], dict[int, Price]] = {}
    month = results.month_to_close
    for finding in (*results.findings, *_only_listed(results)):
        prices = by_finding.get(finding.question, [])
        waiting = [price for price in prices if _is_waiting(price, results)]
        state = _state(finding, results, is_decided_by_price=bool(prices) and not waiting)
        key = finding.group, state
        if key not in found:
            found[key], reached[key] = Question(*key, month), {}
        found[key].findings.append(finding)
        reached[key].update((id(price), price) for price in (waiting if state == "open" else prices))
        if finding.id in by_calendar:  # an answer moves the relief into the months beside, too
            reached[key].update((id(price), price) for price in by_calendar.pop(finding.id))
    for key, question in found.items():
        latest = sorted(reached[key].values(), key=lambda price: price.account.month, reverse=True)
        question.prices = sorted(latest, key=lambda price: price.account.month != month)
    return sorted(found.values(), key=_order)


def _only_listed(results: Results) -> Iterator[Finding]:
    """The sentences that no finding asks about."""
    asking = {finding.id for finding in results.findings}
    for entry in results.wording.entries:
        if entry.id not in asking and asking.isdisjoint(entry.asked):
            yield entry.finding


def _is_waiting(price: Price, results: Results) -> bool:
    return isinstance(price.outcome, Held) and not results.decisions.get(price.account.id, UNDECIDED).review


def _state(finding: Finding, results: Results, is_decided_by_price: bool) -> str:
    if not results.is_open(finding):
        return "settled"
    return "held" if results.review_of(finding) or is_decided_by_price else "open"


def _order(question: Question) -> tuple[object, ...]:
    """A question that holds nothing and alarms no one comes after those that the reviewer holds."""
    is_idle = question.status == "skipped"
    state = _STATES.index("held" if is_idle and question.is_open else question.state)
    return state, STATUSES.index(question.status), question.month_to_close not in question.months, -len(question.prices)
