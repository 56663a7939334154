"""The findings of an audit: the bills of one issuer that have one fault, with one cause, are one finding."""

from decimal import Decimal
from typing import NamedTuple

from parsers.grouping import grouped
from pipeline.bills.totals import Total
from pipeline.bills.verdicts import Fault, Judgement
from pipeline.results.records import STATUSES
from pipeline.verify.formula import SEN, rounded


class AuditFinding(NamedTuple):
    verdicts: list[Judgement]
    faults: list[Fault]
    """One for each bill. Their messages may differ in a month or a cell."""
    total: Total

    @property
    def issuer(self) -> str:
        return self.verdicts[0].row.issuer

    @property
    def fault(self) -> Fault:
        return self.faults[0]

    @property
    def is_unchecked(self) -> bool:
        return bool(self.total.unchecked) and not self.total.suspected


def findings_of(verdicts: list[Judgement]) -> list[AuditFinding]:
    """The worst first, and of those the largest."""
    faults = ((verdict, fault) for verdict in verdicts for fault in verdict.faults if fault.status != "skipped")
    findings = []
    for pairs in grouped(faults, lambda pair: _kind(*pair)).values():
        finding = AuditFinding([verdict for verdict, _ in pairs], [fault for _, fault in pairs], Total())
        for fault in finding.faults:
            finding.total.add(fault.status, [fault])
        findings.append(finding)
    return sorted(findings, key=lambda f: (STATUSES.index(f.fault.status), -f.total.confirmed - f.total.suspected))


def _kind(verdict: Judgement, fault: Fault) -> tuple[object, ...]:
    """Differences with no known cause are one slip if they come to the same for each kWh."""
    kwh = Decimal(verdict.row.kwh) if fault.reason == "bill_differs" else 0
    return fault.status, verdict.row.issuer, fault.reason, fault.cause, kwh and rounded(fault.yen / kwh, SEN)
