"""The findings as a reviewer meets them: one question for each issuer and cause."""

from dataclasses import dataclass, field
from functools import cached_property

from parsers.model import Status
from parsers.notation.dates import ordinal
from pipeline.messages import Messages
from pipeline.results.records import STATUSES, Finding, Price, worst
from pipeline.results.results import Results


@dataclass(eq=False)
class Question:
    group: str
    month_to_close: str
    findings: list[Finding] = field(default_factory=list)
    prices: list[Price] = field(default_factory=list)
    """Those that wait for its answer, or did."""

    @cached_property
    def lead(self) -> Finding:
        """The finding that speaks for all: the month to close's, or else the latest."""

        def rank(finding: Finding) -> tuple[object, ...]:
            month = finding.check.month
            latest = month != self.month_to_close, -ordinal(month or "0000-01")
            return not finding.is_open, bool(finding.root), *latest, finding.check.file

        return min(self.findings, key=rank)

    @property
    def ids(self) -> list[str]:
        """What an answer decides. A finding that follows from another shares its decision."""
        return list(dict.fromkeys(finding.root or finding.check.id for finding in self.findings))

    @cached_property
    def months(self) -> set[str]:
        """An empty one stands for any."""
        return {price.row.month for price in self.prices} or {finding.check.month for finding in self.findings}

    @property
    def status(self) -> Status:
        return worst(*(finding.check.status for finding in self.findings))

    @property
    def is_open(self) -> bool:
        return any(not finding.check.review and not finding.is_moot for finding in self.findings)

    def title(self, say: Messages) -> str:
        check = self.lead.check
        general = "ask_unlike" if check.status == "warning" and check.expected else f"ask_{check.status}"
        return say(
            f"ask_{check.check}" if check.status != "error" and f"ask_{check.check}" in say.templates else general
        )


def questions(results: Results) -> list[Question]:
    """Those that hold the most prices come first."""
    found: dict[str, Question] = {}
    by_id: dict[str, dict[str, Question]] = {}
    month = results.month_to_close
    for finding in results.findings:
        check = finding.check
        question = found.get(check.group) or found.setdefault(check.group, Question(check.group, month))
        question.findings.append(finding)
        by_id.setdefault(check.id, {})[check.file] = question
    for price in (price for price in results.prices if price.row.has_fuel and not price.row.superseded_by):
        by_file = (by_id[name] for name in price.asked)
        for question in dict.fromkeys(each.get(price.file) or next(iter(each.values())) for each in by_file):
            question.prices.append(price)
    for question in found.values():
        question.prices.sort(key=lambda price: (price.row.month == month, price.row.month), reverse=True)
    return sorted(found.values(), key=lambda question: (-len(question.prices), STATUSES.index(question.status)))


def most_pressing(asked: list[Question], most: int) -> list[Question]:
    """The open questions of the month to close come first."""
    return sorted(asked, key=lambda question: (not question.is_open, question.month_to_close not in question.months))[
        :most
    ]
