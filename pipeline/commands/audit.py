"""`nencho audit`."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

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
    """Write the outputs and sum them up. Returns the worst status."""
    say = catalogue(options.language)
    if any(path.resolve() == out.resolve() for path in paths):
        raise RunError("out_is_input", path=out)
    outputs.prepare(out)
    with Meter.shown(say("progress")) as meter:
        found = audited(bills, paths, options, columns, offset, meter)
    total = total_of(found.rows)
    files: dict[str, Iterable[bytes]] = {
        "audit.csv": tables.chunks(AuditRow, found.rows),
        "audit.html": [audit_page(found.rows, total, found.columns, found.remarks, say)],
    }
    if xlsx:
        from pipeline.export.workbook import audit_workbook

        files["audit.xlsx"] = [audit_workbook(found.rows, total, say)]
    if any((out / name).resolve() == bills.resolve() for name in files):
        raise RunError("out_is_input", path=bills)
    folder.replace_all(out, files)
    _sum_up(found, total, say)
    echo(say("where_report", page=out / "audit.html", report=out / "audit.csv"))
    return total.status


def _sum_up(found: Audit, total: Total, say: Messages) -> None:
    echo(total.headline(say), COLOURS.get(total.status))
    echo(total.tally(say))
    for issuer, part in total.to_look_at()[:_MOST_LISTED]:
        echo()
        echo(f"{issuer or say('no_issuer')}: {part.headline(say)}")
        sites = [(site, each) for site, each in part.to_look_at() if each.over or each.under or each.unchecked]
        for site, each in sites[:_MOST_LISTED]:
            echo(
                f"  {site}: {each.headline(say)}"
                + f" {say('audit_unchecked')}: {each.unchecked:,}" * bool(each.unchecked)
            )
        if len(sites) > _MOST_LISTED:
            echo("  " + say("more_findings", count=len(sites) - _MOST_LISTED))
    echo()
    advice = dict.fromkeys(row.message for row in found.rows if row.status == "warning")
    for line in (*list(advice)[:3], *found.remarks[:_MOST_LISTED]):
        echo(line, COLOURS["warning"])
    echo(say("audit_columns", columns=", ".join(f"{field} = {header}" for field, header in found.columns.items())))
