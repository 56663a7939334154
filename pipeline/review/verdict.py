"""The verdict on a run. It counts prices, since those are what is billed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from pipeline.messages import Messages
from pipeline.pricing.deciding import Superseded
from pipeline.results.findings import Finding
from pipeline.results.records import PROBLEMS
from pipeline.review.awaited import awaited
from pipeline.review.national.needs import needed_by
from pipeline.review.national.typed import KINDS
from pipeline.review.prices import Price, name_of
from pipeline.review.questions import Question, questions
from pipeline.review.results import Results

FAILING = {
    "discrepancy": ("discrepancy", "error"),
    "warning": PROBLEMS,
    "unverified": (*PROBLEMS, "unverified", "skipped"),
    "unread": (*PROBLEMS, "unverified", "skipped", "unread"),
}
"""For each level of `--fail-on`, the verdicts that fail it."""
_MOST_NAMED = 5


def _asked_of(prices: Iterable[Price], results: Results) -> set[str]:
    return {name for price in prices for name in (*price.asked, *needed_by(price, results.decisions))}


def _of_month(results: Results, prices: list[Price]) -> list[Finding]:
    """Those on its prices, and those on no price that name no other month: an unread file may be this month's.

    A price that the reviewer gives settles its questions for that month alone.
    """
    live = (price for price in prices if price.evidence != "reviewed" and not isinstance(price.outcome, Superseded))
    ours, every = _asked_of(live, results), _asked_of(results.prices, results)
    found = {
        finding.id: finding
        for finding in results.findings
        if (name := finding.question) in ours or (name not in every and finding.subject.month in ("", results.month))
    }
    return list(found.values())


class Verdict:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._month, self.month_to_close = results.month, results.month_to_close
        of_month = [price for price in results.prices if results.month in ("", price.account.month)]
        prices = [price for price in of_month if not price.is_ignored]
        self.findings = _of_month(results, prices) if results.month else results.findings
        self._has_prices = bool(of_month)
        self.prices = Counter(price.standing for price in prices)
        self.awaited = awaited(results, self.month_to_close)
        self._unread = {p.account.series.publisher for p in prices if p.is_due and not p.is_wording_approved}
        self._reviewed = sum(price.evidence == "reviewed" for price in prices)
        self._open = Counter(finding.status for finding in self.findings if results.is_open(finding))
        self.national = [each for each in self.findings if each.kind in KINDS and results.is_open(each)]
        """The open questions on a month's trade prices, relief or surcharge."""
        self._passed_over = len(results.passed_over - results.wording.papers)  # those were read, as wording
        self._lapsed = len(results.lapsed)

    @cached_property
    def questions(self) -> list[tuple[Question, list[Finding]]]:
        """Those that are still to settle, each with its findings that count here."""
        pending = {each.id for each in self.findings if self._results.is_open(each) and each.status != "skipped"}
        every = questions(self._results) if pending else []
        found = ((question, [each for each in question.findings if each.id in pending]) for question in every)
        return [(question, findings) for question, findings in found if findings]

    @property
    def status(self) -> str:
        """`ok` is the all-clear. `partial` is all that was read, where something was skipped or has no `net`."""
        if problem := next((status for status in PROBLEMS if self._open[status]), None):
            return problem
        if self.prices["unchecked"] or self.prices["held"] or self.national:
            return "unverified"
        if not self._has_prices:
            return "skipped"
        if self.awaited:
            return "awaited"
        if self._unread:
            return "unread"
        return "partial" if self._passed_over or self.prices["no_net"] else "ok"

    @property
    def level(self) -> str:
        """What `--fail-on` goes by."""
        return "unread" if self.status == "awaited" and self._unread else self.status

    def headline(self, say: Messages) -> str:
        code = self.status
        if code == "unverified" and not self.prices["unchecked"]:
            code = "held" if self.prices["held"] else "national"
        counts = {
            code: sum(any(each.status == code for each in findings) for _, findings in self.questions),
            "error": self._open["error"],
            "unverified": self.prices["unchecked"],
            "held": self.prices["held"],
            "national": len(self.national),
            "awaited": len(self.awaited),
            "unread": len(self._unread),
        }
        headline = say(f"verdict_{code}", count=counts.get(code), month=self.month_to_close)
        return say("verdict_of_month", month=self._month, verdict=headline) if self._month else headline

    def tally(self, say: Messages) -> str:
        billable, held, unchecked = (self.prices[name] for name in ("billable", "held", "unchecked"))
        return say(
            "tally_unchecked" if unchecked else "tally", billable=billable, held=held + unchecked, unchecked=unchecked
        )

    def remarks(self, say: Messages) -> Iterator[str]:
        if self.awaited:
            names = ", ".join(name_of(account, say) for account in self.awaited[:_MOST_NAMED])
            if len(self.awaited) > _MOST_NAMED:
                names += say("and_more", count=len(self.awaited) - _MOST_NAMED)
            yield say("remark_awaited", month=self.month_to_close, names=names)
        counts = {
            "unread": 0 if self.status == "unread" else len(self._unread),
            "reviewed": self._reviewed,
            "passed_over": self._passed_over,
            "lapsed": self._lapsed,
        }
        yield from (say(f"remark_{name}", count=count) for name, count in counts.items() if count)
