"""The verdict on a run. It counts prices, since those are what is billed."""

from collections import Counter
from collections.abc import Iterator

from pipeline.messages import Messages
from pipeline.results.records import PROBLEMS, Price
from pipeline.results.results import Results

_FAILING = {
    "discrepancy": ("discrepancy", "error"),
    "warning": PROBLEMS,
    "unverified": (*PROBLEMS, "unverified", "skipped"),
}
"""For each level of `--fail-on`, the verdicts that fail it."""


def standing_of(price: Price) -> str:
    row = price.row
    if row.superseded_by or price.is_outvoted or not row.has_fuel:
        return "no_net"
    return "billable" if row.net else "held" if price.is_held else "unchecked"


class Verdict:
    def __init__(self, results: Results) -> None:
        rows = [price.row for price in results.prices]
        self.prices = Counter(map(standing_of, results.prices))
        self._evidence = Counter(row.evidence for row in rows if row.net)
        self._open = Counter(f.check.status for f in results.findings if f.check.review != "accepted" and not f.is_moot)
        self._accepted = sum(f.check.review == "accepted" for f in results.findings)
        self._passed_over, self._lapsed = results.passed_over, len(results.lapsed)

    @property
    def status(self) -> str:
        """`ok` is the all-clear. `partial` is all that was read, where something was skipped or has no `net`."""
        if problem := next((status for status in PROBLEMS if self._open[status]), None):
            return problem
        if self.prices["unchecked"] or self.prices["held"]:
            return "unverified"
        return "skipped" if not self.prices else "partial" if self._passed_over or self.prices["no_net"] else "ok"

    def fails(self, level: str) -> bool:
        return self.status in _FAILING[level]

    def headline(self, say: Messages) -> str:
        count = sum(count for status, count in self._open.items() if status == self.status)
        return say(f"verdict_{self.status}", count=count or self.prices["unchecked"] + self.prices["held"])

    def tally(self, say: Messages) -> str:
        return say("tally", **{name: self.prices[name] for name in ("billable", "held", "unchecked")})

    def remarks(self, say: Messages) -> Iterator[str]:
        counts = {
            "no_net": self.prices["no_net"],
            "arithmetic": self._evidence["arithmetic"],
            "fitted": self._evidence["fitted"],
            "passed_over": self._passed_over,
            "accepted": self._accepted,
            "lapsed": self._lapsed,
        }
        return (say(f"remark_{name}", count=count) for name, count in counts.items() if count)
