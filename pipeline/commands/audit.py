"""`nencho audit`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pipeline.bills.findings import AuditFinding, findings_of
from pipeline.bills.totals import Total, total_of
from pipeline.commands.terminal import COLOURS, Meter, echo
from pipeline.errors import RunError
from pipeline.export import folder, outputs
from pipeline.export.page import audit_page
from pipeline.messages import Messages, catalogue
from pipeline.results import tables
from pipeline.results.records import AuditRow
from pipeline.run.auditing import Audit, audited
from pipeline.run.batch import Options

_MOST_LISTED = 10


def audit(
    bills: Path, paths: Sequence[Path], options: Options, out: Path, xlsx: bool, columns: Mapping[str, str], offset: int
) -> str:
    """Write the outputs and sum them up. Returns the level that `--fail-on` goes by."""
    say = catalogue(options.language)
    if any(path.resolve() == out.resolve() for path in paths):
        raise RunError("out_is_input", path=out)
    outputs.prepare(out)
    with Meter.shown(say("progress")) as meter:
        found = audited(bills, paths, options, columns, offset, meter)
    rows = found.rows
    total, findings = total_of(rows), findings_of(found.verdicts)
    files: dict[str, Iterable[bytes]] = {
        "audit.csv": tables.chunks(AuditRow, rows),
        "audit.html": [audit_page(findings, total, found.columns, found.omitted, found.remarks, say)],
    }
    if xlsx:
        from pipeline.export.workbook import audit_workbook

        files["audit.xlsx"] = [audit_workbook(rows, total, found.omitted, say)]
    if any((out / name).resolve() == bills.resolve() for name in files):
        raise RunError("out_is_input", path=bills)
    folder.replace_all(out, files)
    _sum_up(found, findings, total, say)
    echo(say("where_report", page=out / "audit.html", report=out / "audit.csv"))
    return _level(found, total)


def _level(found: Audit, total: Total) -> str:
    if not total.checked:
        return "error"
    is_unread = any(verdict.match and not verdict.match.is_wording_approved for verdict in found.verdicts)
    return "unread" if total.status == "ok" and is_unread else total.status


def _sum_up(found: Audit, findings: list[AuditFinding], total: Total, say: Messages) -> None:
    echo(total.tally(say), COLOURS.get(total.status))
    _list([each for each in findings if each.is_unchecked], say)
    for line in found.omitted:
        echo(f"  {line}")
    echo()
    echo(total.headline(say), COLOURS.get(total.status))
    _list([each for each in findings if not each.is_unchecked], say)
    echo()
    for line in found.remarks[:_MOST_LISTED]:
        echo(line, COLOURS["warning"])
    echo(say("audit_columns", columns=", ".join(f"{field} = {header}" for field, header in found.columns.items())))


def _list(findings: list[AuditFinding], say: Messages) -> None:
    for finding in findings[:_MOST_LISTED]:
        first = finding.first
        which = f"{first.site} {first.month}" if len(finding.rows) == 1 else say("audit_bills", count=len(finding.rows))
        yen = finding.total.headline(say) if first.status == "discrepancy" else ""
        echo("  " + " ".join(f"{first.issuer} {which}: {first.message} {yen}".split()))
    if len(findings) > _MOST_LISTED:
        echo("  " + say("more_findings", count=len(findings) - _MOST_LISTED))
