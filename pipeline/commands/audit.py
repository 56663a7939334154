"""`nencho audit`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from parsers.grouping import grouped
from pipeline.bills.findings import AuditFinding, findings_of
from pipeline.bills.totals import Total, total_of
from pipeline.commands.terminal import COLOURS, Meter, echo
from pipeline.errors import RunError
from pipeline.export import folder, outputs
from pipeline.export.audit.page import AuditPage
from pipeline.messages import Messages, catalogue
from pipeline.results import tables
from pipeline.results.records import AuditRow
from pipeline.run.auditing import Audit, AuditRequest, audited
from pipeline.run.batch import Options
from pipeline.verify.formula import shown

_MOST_LISTED = 10
_WORKBOOK = "audit.xlsx"


def audit(request: AuditRequest, paths: Sequence[Path], options: Options, out: Path, xlsx: bool) -> str:
    """Write the outputs and sum them up. Returns the level that `--fail-on` goes by."""
    say = catalogue(options.language)
    if any(path.resolve() == out.resolve() for path in paths):
        raise RunError("out_is_input", path=out)
    outputs.prepare(out)
    with Meter.shown(say("progress")) as meter:
        found = audited(request, paths, options, meter)
    total, findings = total_of(found.verdicts), findings_of(found.verdicts)
    columns = say("audit_columns", columns=", ".join(f"{field} = {header}" for field, header in found.columns.items()))
    # What is sent to an issuer says nothing of the rest of the table, nor of other issuers' notices.
    notes = [] if request.issuer else [*found.omitted, *found.remarks[:20], columns]
    files: dict[str, Iterable[bytes]] = {
        "audit.csv": tables.chunks(AuditRow, found.rows),
        "audit.html": AuditPage(found.verdicts, findings, total, notes, found.addressee).chunks(say),
    }
    if xlsx:
        from pipeline.export.workbook import audit_workbook

        above = [total.tally(say), *notes, total.confirmed_line(say), total.suspected_line(say), ""]
        files[_WORKBOOK] = [audit_workbook(found.rows, above, _site_rows(found), say)]
    if any((out / name).resolve() == request.bills.resolve() for name in files):
        raise RunError("out_is_input", path=request.bills)
    folder.replace_all(out, files)
    _sum_up(found, findings, total, say)
    echo(columns)
    echo(say("where_report", page=out / "audit.html", report=out / "audit.csv"))
    if (out / _WORKBOOK).exists() and (out / _WORKBOOK).resolve() != request.bills.resolve():
        echo(say("where_workbook" if xlsx else "stale_workbook", path=out / _WORKBOOK))
    return _level(found, total)


def _site_rows(found: Audit) -> Iterator[list[tables.Value]]:
    for (issuer, site), own in grouped(found.verdicts, lambda verdict: (verdict.row.issuer, verdict.name)).items():
        each = total_of(own)
        over, under, *suspected = each.over, each.under, each.suspected_over, each.suspected_under
        yield [issuer, site, *((over, under) if each.checked else (None, None)), each.unchecked, *suspected]


def _level(found: Audit, total: Total) -> str:
    if not total.checked:
        return "error"
    is_unread = not all(verdict.is_wording_approved for verdict in found.verdicts)
    return "unread" if total.status == "ok" and is_unread else total.status


def _sum_up(found: Audit, findings: list[AuditFinding], total: Total, say: Messages) -> None:
    echo(total.tally(say), COLOURS.get(total.status))
    _list([each for each in findings if each.is_unchecked], say)
    for line in found.omitted:
        echo(f"  {line}")
    echo()
    echo(total.confirmed_line(say), COLOURS["discrepancy"] if total.confirmed else None)
    _list([each for each in findings if each.fault.status == "discrepancy"], say)
    if line := total.suspected_line(say):
        echo(line, COLOURS["warning"] if total.suspected else None)
    _list([each for each in findings if each.fault.status != "discrepancy" and not each.is_unchecked], say)
    echo()
    for line in found.remarks[:_MOST_LISTED]:
        echo(line, COLOURS["warning"])


def _list(findings: list[AuditFinding], say: Messages) -> None:
    for finding in findings[:_MOST_LISTED]:
        first, count, total = finding.verdicts[0], len(finding.verdicts), finding.total
        which = f"{first.name} {first.row.month}" if count == 1 else say("audit_bills", count=count)
        sums = (
            ("audit_over_by", total.over + total.suspected_over),
            ("audit_under_by", total.under + total.suspected_under),
        )
        yen = " ".join(say(code, yen=shown(yen)) for code, yen in sums if yen)
        echo("  " + " ".join(f"{finding.issuer} {which}: {yen} {finding.fault.message}".split()))
    if len(findings) > _MOST_LISTED:
        echo("  " + say("more_findings", count=len(findings) - _MOST_LISTED))
