"""The findings of an audit: the bills of one issuer that have one fault are one finding, with its total."""

from decimal import Decimal
from typing import NamedTuple

from pipeline.bills.judging import Judgement
from pipeline.bills.totals import Total, total_of
from pipeline.results.records import STATUSES, AuditRow
from pipeline.verify.formula import SEN, rounded


class AuditFinding(NamedTuple):
    rows: list[AuditRow]
    total: Total

    @property
    def first(self) -> AuditRow:
        return self.rows[0]

    @property
    def is_unchecked(self) -> bool:
        return bool(self.total.unchecked)

    @property
    def messages(self) -> list[str]:
        """They may differ in a month or a cell."""
        return list(dict.fromkeys(row.message for row in self.rows))


def findings_of(verdicts: list[Judgement]) -> list[AuditFinding]:
    """The worst first, and of those the largest."""
    groups: dict[object, list[AuditRow]] = {}
    for verdict in verdicts:
        row = verdict.row
        if row.status != "ok":
            groups.setdefault((row.status, row.issuer, verdict.reason, _size(verdict)), []).append(row)
    findings = [AuditFinding(rows, total_of(rows)) for rows in groups.values()]
    return sorted(findings, key=lambda each: (STATUSES.index(each.first.status), -each.total.over - each.total.under))


def _size(verdict: Judgement) -> Decimal | None:
    """Differences with no known cause are one slip if they come to the same for each kWh."""
    row = verdict.row
    if verdict.reason != "bill_differs" or not Decimal(row.kwh):
        return None
    return rounded(Decimal(row.difference) / Decimal(row.kwh), SEN)
