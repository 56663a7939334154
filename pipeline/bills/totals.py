"""The answer of an audit: the yen that are confirmed, and those that are suspected.

What is overcharged is never set off against what is undercharged.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from pipeline.bills.verdicts import Fault, Judgement
from pipeline.messages import Messages
from pipeline.results.records import STATUSES
from pipeline.verify.formula import shown

_NOTHING = Decimal("0.00")


@dataclass(slots=True)
class Total:
    over: Decimal = _NOTHING
    under: Decimal = _NOTHING
    suspected_over: Decimal = _NOTHING
    suspected_under: Decimal = _NOTHING
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(STATUSES, 0))

    @property
    def bills(self) -> int:
        return sum(self.counts.values()) - self.counts["skipped"]

    @property
    def unchecked(self) -> int:
        return self.counts["unverified"] + self.counts["error"]

    @property
    def checked(self) -> int:
        return self.bills - self.unchecked

    @property
    def status(self) -> str:
        return next((status for status in STATUSES if status != "skipped" and self.counts[status]), "skipped")

    @property
    def confirmed(self) -> Decimal:
        return self.over + self.under

    @property
    def suspected(self) -> Decimal:
        return self.suspected_over + self.suspected_under

    def add(self, status: str, faults: Iterable[Fault]) -> None:
        self.counts[status] += 1
        for fault in faults:
            over, under = max(fault.yen, _NOTHING), max(-fault.yen, _NOTHING)
            if fault.status == "discrepancy":
                self.over, self.under = self.over + over, self.under + under
            else:
                self.suspected_over, self.suspected_under = self.suspected_over + over, self.suspected_under + under

    def confirmed_line(self, say: Messages) -> str:
        if not self.checked:
            return say("audit_none_checked")
        return say("audit_confirmed_yen", over=shown(self.over), under=shown(self.under))

    def suspected_line(self, say: Messages) -> str:
        if not self.suspected:
            return say("audit_none_suspected") if self.checked else ""
        return say("audit_suspected_yen", over=shown(self.suspected_over), under=shown(self.suspected_under))

    def tally(self, say: Messages) -> str:
        counts = {status: self.counts[status] for status in ("ok", "discrepancy", "warning")}
        return say("audit_tally", bills=self.bills, checked=self.checked, unchecked=self.unchecked, **counts)


def total_of(verdicts: Iterable[Judgement]) -> Total:
    total = Total()
    for verdict in verdicts:
        total.add(verdict.row.status, verdict.faults)
    return total
