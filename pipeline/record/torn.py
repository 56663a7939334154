"""Reporting the lines of the log that were cut short."""

from collections.abc import Iterator

from parsers.model import Status
from parsers.notation.characters import printable
from pipeline.messages import Messages
from pipeline.record.log import Torn
from pipeline.reference.decisions import Decision
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import identified

_QUOTED = 80


def torn_rows(torn: list[Torn], rows: list[Decision], say: Messages) -> Iterator[Finding]:
    """One is a warning until it is accepted, or its question is answered again."""
    for file, line, text in torn:
        name = text.partition(",")[0]
        is_redone = any(row.file == file and row.line > line and row.id.startswith(name) for row in rows)
        message = say("torn_redone" if is_redone else "torn_decision", line=line, text=printable(text[:_QUOTED]))
        status: Status = "skipped" if is_redone else "warning"
        yield identified(Finding("torn_decision", status, FindingSubject(file), message, marks=(str(line), text)))
