"""An audit, from paths to rows. The command and the Python function both go through `audited`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.bills.judging import Auditor
from pipeline.bills.table import read_bills
from pipeline.messages import catalogue
from pipeline.results.records import PROBLEMS, AuditRow
from pipeline.run.batch import Options, run
from pipeline.run.reading import Progress


class Audit(NamedTuple):
    rows: list[AuditRow]
    columns: dict[str, str]
    """The header taken for each field."""
    remarks: list[str]
    """On the notices and the user's files that could not be used."""


def audited(
    bills: Path,
    paths: Sequence[Path],
    options: Options,
    columns: Mapping[str, str],
    offset: int,
    progress: Progress = lambda done, total: None,
) -> Audit:
    table, taken = read_bills(bills, columns, offset)
    with run(paths, replace(options, no_notice=bills), progress) as results:
        about_files = (
            finding.check
            for finding in results.findings
            if finding.is_open and finding.check.status in PROBLEMS and not finding.check.notice
        )
        remarks = [f"{check.file}: {check.message}" for check in about_files]
        rows = Auditor(results.prices, results.blocks, catalogue(options.language)).audit(table)
    return Audit(rows, taken, remarks)
