"""A finding as a row of `verification_report.csv`."""

from pipeline.results.findings import Finding
from pipeline.results.records import Check, plain


def report_row(finding: Finding, review: str = "", remark: str = "") -> Check:
    subject, value, expected = finding.subject, finding.subject.value, finding.expected
    return Check(
        status=finding.status,
        file=subject.file,
        page=str(subject.page or ""),
        notice=str(subject.notice or ""),
        area=subject.area,
        month=subject.month,
        quantity=subject.quantity,
        item=subject.item,
        contract=subject.contract,
        check=finding.kind,
        printed=subject.printed,
        value=plain(value),
        expected=plain(expected),
        difference="" if value is None or expected is None else plain(value - expected),
        unit=subject.unit,
        cause=finding.cause,
        working=finding.working,
        basis=finding.basis,
        message=f"{finding.message} {remark}" if remark else finding.message,
        follows_from=finding.follows_from,
        evidence=finding.evidence,
        id=finding.id,
        review=review,
        issuer=subject.owner.issuer,
        tax=subject.tax,
        group=finding.group,
    )
