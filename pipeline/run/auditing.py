"""An audit, from paths to rows. The command and the Python function both go through `audited`."""

import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pipeline.bills.bill import Bill
from pipeline.bills.judging import Auditor
from pipeline.bills.matching import PriceBook
from pipeline.bills.supply import issuer_key_of, names_of
from pipeline.bills.tables.reading import IncompleteTable, read_bills
from pipeline.bills.verdicts import Fault, Judgement
from pipeline.errors import RunError
from pipeline.messages import Messages, catalogue
from pipeline.reference.loader import load
from pipeline.reference.model import Reference
from pipeline.results.records import PROBLEMS, AuditRow
from pipeline.review.prices import Price
from pipeline.run.batch import Options, run
from pipeline.run.reading import Progress


class AuditRequest(NamedTuple):
    bills: Path
    columns: Mapping[str, str]
    """The headers that the user named, by field."""
    offset: int
    issuer: str
    """The one whose bills alone are audited, if any."""


class Audit(NamedTuple):
    verdicts: list[Judgement]
    columns: dict[str, str]
    """The header taken for each field."""
    omitted: list[str]
    """The sheets, rows and columns that were left out."""
    remarks: list[str]
    """On the notices and the user's files that could not be used."""
    addressee: str = ""
    """The fullest name of the issuer whose bills alone were audited."""

    @property
    def rows(self) -> list[AuditRow]:
        return [verdict.row for verdict in self.verdicts]


def audited(
    request: AuditRequest, paths: Sequence[Path], options: Options, progress: Progress = lambda done, total: None
) -> Audit:
    say, contents = catalogue(options.language), read_bills(request.bills, request.columns, request.offset)
    bills, notes = contents.bills, []
    unread = [_on_unread(table, say) for table in contents.unread]
    if request.issuer:
        bills, note = _issuers_bills(bills, request, say)
        notes, unread = [note, *(verdict.row.message for verdict in unread)], []
    months = tuple({bill.month for bill in bills if bill.month})
    prices, reference, remarks = _prices(
        paths, replace(options, no_notice=request.bills, audited_months=months), progress
    )
    if request.issuer:
        prices = [price for price in prices if issuer_key_of(price.account.issuer) == issuer_key_of(request.issuer)]
    has_sheets = len({bill.sheet for bill in bills}) > 1
    names = [request.issuer, *(price.account.issuer for price in prices), *(bill.issuer for bill in bills)]
    addressee = request.issuer and names_of(max(names, key=len))[0]
    book = PriceBook(prices, reference, _ingest_command(paths, options), say)
    auditor = Auditor(book, say, is_for_issuer=bool(request.issuer))
    verdicts = auditor.audit(bills)
    for header in auditor.relief_columns:
        contents.columns.setdefault("relief", header)
        contents.omitted.forget(header)
    if has_sheets:
        for verdict in (verdict for verdict in verdicts if verdict.faults):
            verdict.row.message = f"{verdict.sheet}: {verdict.row.message}"
    return Audit(verdicts + unread, contents.columns, [*notes, *contents.omitted.lines(say)], remarks, addressee)


def _prices(paths: Sequence[Path], options: Options, progress: Progress) -> tuple[list[Price], Reference, list[str]]:
    """With the remarks on files that could not be used."""
    if not paths:
        return [], load(options.terms), []
    with run(paths, options, progress) as results:
        on_files = (finding for finding in results.findings if results.is_open(finding) and not finding.subject.notice)
        remarks = [f"{finding.subject.file}: {finding.message}" for finding in on_files if finding.status in PROBLEMS]
        return results.prices, results.reference, remarks


def _issuers_bills(bills: list[Bill], request: AuditRequest, say: Messages) -> tuple[list[Bill], str]:
    """A table that names no issuer is taken to be this one's. With a line that says what was done."""
    named = dict.fromkeys(bill.issuer for bill in bills if bill.issuer)
    if not named:
        for bill in bills:
            bill.issuer = request.issuer
        return bills, say("left_no_issuer", issuer=request.issuer)
    own = [bill for bill in bills if issuer_key_of(bill.issuer) == issuer_key_of(request.issuer)]
    if not own:
        raise RunError("bills_no_issuer", file=request.bills, issuer=request.issuer, issuers=", ".join(named))
    unnamed = sum(1 for bill in bills if not bill.issuer)
    return own, say("left_other_issuers", count=len(bills) - len(own), unnamed=unnamed)


def _ingest_command(paths: Sequence[Path], options: Options) -> str:
    """As it is typed in this system's shell."""
    words = ["nencho", "ingest", *map(str, paths), *(word for path in options.terms for word in ("--terms", str(path)))]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _on_unread(table: IncompleteTable, say: Messages) -> Judgement:
    verdict = Judgement(AuditRow(str(table.row), table.sheet, ""))
    verdict.give(
        Fault("error", "bill_unread_table", say("bill_unread_table", field=table.field, headers=table.headers))
    )
    return verdict
