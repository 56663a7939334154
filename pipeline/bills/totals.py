"""The answer of an audit: the yen overcharged and undercharged, which are never set off against each other."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from pipeline.messages import Messages
from pipeline.results.records import STATUSES, AuditRow
from pipeline.verify.formula import shown


@dataclass
class Total:
    over: Decimal = Decimal("0.00")
    under: Decimal = Decimal("0.00")
    counts: Counter[str] = field(default_factory=Counter)
    parts: dict[str, "Total"] = field(default_factory=dict)
    """By issuer, and within an issuer by site."""

    @property
    def unchecked(self) -> int:
        return self.counts["unverified"] + self.counts["error"]

    @property
    def checked(self) -> int:
        return self.counts.total() - self.unchecked

    @property
    def status(self) -> str:
        return next((status for status in STATUSES if self.counts[status]), "skipped")

    def add(self, row: AuditRow, *names: str) -> None:
        self.counts[row.status] += 1
        if row.status == "discrepancy":
            difference = Decimal(row.difference)
            if difference > 0:
                self.over += difference
            else:
                self.under -= difference
        if names:
            (self.parts.get(names[0]) or self.parts.setdefault(names[0], Total())).add(row, *names[1:])

    def to_look_at(self) -> list[tuple[str, "Total"]]:
        """The parts that are not all right, the largest differences first."""
        found = [(name, part) for name, part in self.parts.items() if part.status != "ok"]
        return sorted(found, key=lambda entry: -(entry[1].over + entry[1].under))

    def headline(self, say: Messages) -> str:
        if not self.checked:
            return say("audit_none_checked")
        return say("audit_yen", over=shown(self.over), under=shown(self.under))

    def tally(self, say: Messages) -> str:
        counts = {status: self.counts[status] for status in ("ok", "discrepancy", "warning")}
        return say("audit_tally", bills=self.counts.total(), checked=self.checked, unchecked=self.unchecked, **counts)


def total_of(rows: list[AuditRow]) -> Total:
    total = Total()
    for row in rows:
        total.add(row, row.issuer, row.site)
    return total
