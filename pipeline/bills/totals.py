"""The answer of an audit: the yen overcharged and undercharged, which are never set off against each other."""

from dataclasses import dataclass, field
from decimal import Decimal

from pipeline.messages import Messages
from pipeline.results.records import STATUSES, AuditRow
from pipeline.verify.formula import shown

_NOTHING = Decimal("0.00")


@dataclass(slots=True)
class Total:
    over: Decimal = _NOTHING
    under: Decimal = _NOTHING
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(STATUSES, 0))
    parts: dict[str, "Total"] = field(default_factory=dict)
    """By issuer, and within an issuer by site."""

    @property
    def bills(self) -> int:
        return sum(self.counts.values())

    @property
    def unchecked(self) -> int:
        return self.counts["unverified"] + self.counts["error"]

    @property
    def checked(self) -> int:
        return self.bills - self.unchecked

    @property
    def status(self) -> str:
        return next((status for status in STATUSES if self.counts[status]), "skipped")

    def add(self, status: str, difference: Decimal) -> None:
        self.counts[status] += 1
        if difference > 0:
            self.over += difference
        elif difference:
            self.under -= difference

    def part(self, name: str) -> "Total":
        return self.parts.get(name) or self.parts.setdefault(name, Total())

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
        return say("audit_tally", bills=self.bills, checked=self.checked, unchecked=self.unchecked, **counts)


def total_of(rows: list[AuditRow]) -> Total:
    total = Total()
    for row in rows:
        difference = Decimal(row.difference) if row.status == "discrepancy" else _NOTHING
        issuer = total.part(row.issuer)
        for each in (total, issuer, issuer.part(row.site)):
            each.add(row.status, difference)
    return total
