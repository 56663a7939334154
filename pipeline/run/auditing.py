"""An audit, from paths to rows. The command and the Python function both go through `audited`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.bills.judging import Auditor, Judgement
from pipeline.bills.matching import PriceBook
from pipeline.bills.table import BillFile, IncompleteTable, read_bills
from pipeline.messages import Messages, catalogue
from pipeline.reference.loader import load
from pipeline.results.records import PROBLEMS, AuditRow
from pipeline.review.results import Results
from pipeline.run.batch import Options, run
from pipeline.run.reading import Progress


class Audit(NamedTuple):
    verdicts: list[Judgement]
    columns: dict[str, str]
    """The header taken for each field."""
    omitted: list[str]
    """The sheets, rows and columns that were left out."""
    remarks: list[str]
    """On the notices and the user's files that could not be used."""

    @property
    def rows(self) -> list[AuditRow]:
        return [verdict.row for verdict in self.verdicts]


def audited(
    bills: Path,
    paths: Sequence[Path],
    options: Options,
    columns: Mapping[str, str],
    offset: int,
    progress: Progress = lambda done, total: None,
) -> Audit:
    say, contents = catalogue(options.language), read_bills(bills, columns, offset)
    if not paths:
        return _judged(contents, PriceBook([], load(options.terms), say), [], say)
    months = tuple({bill.month for bill in contents.bills if bill.month})
    with run(paths, replace(options, no_notice=bills, audited_months=months), progress) as results:
        return _judged(contents, PriceBook(results.prices, results.reference, say), _remarks(results), say)


def _remarks(results: Results) -> list[str]:
    on_files = (finding for finding in results.findings if results.is_open(finding) and not finding.subject.notice)
    return [f"{finding.subject.file}: {finding.message}" for finding in on_files if finding.status in PROBLEMS]


def _judged(contents: BillFile, book: PriceBook, remarks: list[str], say: Messages) -> Audit:
    verdicts = Auditor(book, say).audit(contents.bills)
    if len({bill.sheet for bill in contents.bills}) > 1:
        for bill, verdict in zip(contents.bills, verdicts, strict=True):
            verdict.row.message = verdict.row.message and f"{bill.sheet}: {verdict.row.message}"
    verdicts += [_on_unread(table, say) for table in contents.unread]
    return Audit(verdicts, contents.columns, list(contents.omitted.lines(say)), remarks)


def _on_unread(table: IncompleteTable, say: Messages) -> Judgement:
    message = say("bill_unread_table", field=table.field, headers=table.headers)
    return Judgement(AuditRow(str(table.row), table.sheet, "", status="error", message=message), "bill_unread_table")
