"""The verdict on a run. It counts prices, since those are what is billed."""

from collections import Counter
from collections.abc import Iterator

from pipeline.messages import Messages
from pipeline.results.records import PROBLEMS, Finding, Price
from pipeline.results.results import Results

FAILING = {
    "discrepancy": ("discrepancy", "error"),
    "warning": PROBLEMS,
    "unverified": (*PROBLEMS, "unverified", "skipped"),
}
"""For each level of `--fail-on`, the verdicts that fail it."""


def standing_of(price: Price) -> str:
    if not price.is_due:
        return "no_net"
    return "billable" if price.row.net else "held" if price.is_held else "unchecked"


def _of_month(results: Results, prices: list[Price]) -> list[Finding]:
    """Those on its prices, and those on no price that name no other month: an unread file may be this month's."""
    ours, every = ({name for price in each for name in price.asked} for each in (prices, results.prices))
    found = {
        finding.check.id: finding
        for finding in results.findings
        if (name := finding.root or finding.check.id) in ours
        or (name not in every and finding.check.month in ("", results.month))
    }
    return list(found.values())


class Verdict:
    def __init__(self, results: Results) -> None:
        self._month = month = results.month
        prices = [price for price in results.prices if month in ("", price.row.month)]
        self.findings = _of_month(results, prices) if month else results.findings
        self.prices = Counter(map(standing_of, prices))
        self._evidence = Counter(price.row.evidence for price in prices if price.row.net)
        self._open = Counter(finding.check.status for finding in self.findings if finding.is_open)
        self._accepted = sum(finding.check.review == "accepted" for finding in self.findings)
        self._passed_over, self._lapsed = results.passed_over, len(results.lapsed)

    @property
    def status(self) -> str:
        """`ok` is the all-clear. `partial` is all that was read, where something was skipped or has no `net`."""
        if problem := next((status for status in PROBLEMS if self._open[status]), None):
            return problem
        if self.prices["unchecked"] or self.prices["held"]:
            return "unverified"
        return "skipped" if not self.prices else "partial" if self._passed_over or self.prices["no_net"] else "ok"

    def headline(self, say: Messages) -> str:
        count = self._open[self.status] if self.status in PROBLEMS else self.prices["unchecked"] + self.prices["held"]
        headline = say(f"verdict_{self.status}", count=count)
        return say("verdict_of_month", month=self._month, verdict=headline) if self._month else headline

    def tally(self, say: Messages) -> str:
        return say("tally", **{name: self.prices[name] for name in ("billable", "held", "unchecked")})

    def remarks(self, say: Messages) -> Iterator[str]:
        counts = {
            "no_net": self.prices["no_net"],
            "reviewed": self._evidence["reviewed"],
            "arithmetic": self._evidence["arithmetic"],
            "fitted": self._evidence["fitted"],
            "passed_over": self._passed_over,
            "accepted": self._accepted,
            "lapsed": self._lapsed,
        }
        return (say(f"remark_{name}", count=count) for name, count in counts.items() if count)
