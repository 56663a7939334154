"""Stage two: verify each file's notices, now that it is known what the folder's other notices say."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from msgspec import Struct
from msgspec.msgpack import Decoder

from parsers.grouping import grouped
from parsers.model import Problem, Reading
from pipeline.messages import Messages
from pipeline.pricing.account import Summary
from pipeline.pricing.holds import FileNames
from pipeline.pricing.wording.papers import Paper
from pipeline.reference.labels import entries_to_paste
from pipeline.results import tables
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.kinds import identified
from pipeline.results.records import PROBLEMS
from pipeline.results.report import report_row
from pipeline.review.results import Results
from pipeline.run import cache
from pipeline.run.sharing import Sharing
from pipeline.run.state import File, Run, Setup, apart, batches
from pipeline.verify.folder.knowledge import Folder, FolderFacts

_HELPERS = ("terms_file", "labels_file", "review_file", "closed_file", "own_output", "spot_file", "trade_file")


class _Verification(NamedTuple):
    number: int
    name: str
    digest: str
    payload: bytes
    folder: Folder
    entry: tuple[str, str] | None
    """Where in the cache the result goes, and what it depends on."""


class _Verified(Struct, array_like=True):
    """Rows that need no further thought are already CSV."""

    figures: bytes
    figure_count: int
    settled: dict[str, tuple[bytes, int]]
    findings: list[Finding]
    unasked: list[Finding]
    summaries: list[Summary]
    skipped_as: str = ""
    """The code of the reason, if it was skipped."""
    paper: Paper | None = None
    names: FileNames = FileNames()


_decode = Decoder(_Verified).decode


def _about_file(job: _Verification, problem: Problem, say: Messages, working: str = "") -> Finding:
    subject = FindingSubject(job.name, problem.page, digest=job.digest or job.name)
    message, marks = say(problem.code, **problem.details), (str(problem.page or ""), problem.details.get("text", ""))
    return identified(Finding(problem.code, problem.status, subject, message, working=working, marks=marks))


def _verify(setup: Setup, job: _Verification) -> bytes:
    from pipeline.pricing.drawing import draw_up
    from pipeline.verify.notice import verify_notice
    from pipeline.verify.sources import Context

    reading = cache.decode(job.payload)
    context = Context(setup.reference, job.folder, setup.say)
    unknown = (stray.label for stray in reading.strays if stray.reason.is_doubt)
    entries = {"no_figures": entries_to_paste(unknown, setup.say("labels_remark"))} if reading.problems else {}
    rows = [_about_file(job, problem, setup.say, entries.get(problem.code, "")) for problem in reading.problems]
    summaries = []
    for number, notice in enumerate(reading.notices, 1):
        found, summary = draw_up(*verify_notice(notice, job.name, number, context))
        rows += found
        summaries.append(summary)
    result = cache.encode(_sorted_out(job.name, reading, rows, summaries))
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], result, job.entry[1])
    return result


def _sorted_out(name: str, reading: Reading, rows: list[Finding], summaries: list[Summary]) -> _Verified:
    figures = tables.figure_rows(name, reading)
    verified = _Verified(tables.encode(figures), len(figures), {}, [], [], summaries)
    verified.paper = Paper(reading.wording, reading.has_attachments, reading.letter) if _is_paper(reading) else None
    awaited = {hold.question for summary in summaries for account in summary.accounts for hold in account.every_hold}
    for row in (row for row in rows if row.id):
        (verified.findings if row.status in PROBLEMS or row.id in awaited else verified.unasked).append(row)
    for status, settled in grouped((row for row in rows if not row.id), lambda row: row.status).items():
        verified.settled[status] = tables.encode(list(map(report_row, settled))), len(settled)
    verified.names = _names_of(reading)
    verified.skipped_as = next((problem.code for problem in reading.problems if problem.status == "skipped"), "")
    return verified


def _is_paper(reading: Reading) -> bool:
    return reading.has_attachments or bool(reading.wording)


def _names_of(reading: Reading) -> FileNames:
    said = {name: text for problem in reading.problems for name, text in problem.details.items()}
    is_copy = any(problem.code == "duplicate" for problem in reading.problems)
    return FileNames(said.get("issuer", ""), said.get("month", ""), said["file"] if is_copy else "")


def verify_all(run: Run, facts: FolderFacts) -> None:
    store, results = run.setup.cache, run.results
    results.figures = [(0, 0)] * len(run.files)
    take = partial(_take, results, Sharing())

    def unverified(files: list[tuple[int, File]]) -> Iterator[_Verification]:
        for number, file in files:
            part = facts.part(file.months, file.publishers, file.unsigned)
            entry = run.entry(file, "checks", part)
            if cached := store and entry and store.load(entry[0], _decode, entry[1]):
                take(number, file.name, cached)
            else:
                yield _Verification(number, file.name, file.digest, run.payload(file), part, entry)

    groups = apart(list(enumerate(run.files)), lambda entry: entry[1].is_new)
    jobs = chain.from_iterable(batches(unverified(g), len(g), 24, lambda job: len(job.payload)) for g in groups)
    for job, outcome in run.workers.run(_verify, jobs):
        if isinstance(outcome, Problem):
            failure = _about_file(job, run.noted(outcome), run.setup.say)
            take(job.number, job.name, _Verified(b"", 0, {}, [failure], [], []))
        else:
            take(job.number, job.name, _decode(outcome))
    # Files finish in any order; the outputs must not vary with it.
    order = {file.name: number for number, file in enumerate(run.files)}
    results.summaries.sort(key=lambda summary: order[summary.file])
    results.unread.sort(key=lambda entry: order[entry[0]])
    results.unasked.sort(key=lambda finding: order[finding.subject.file])
    for extents in results.settled.values():
        extents.sort()


def _take(results: Results, sharing: Sharing, number: int, name: str, verified: _Verified) -> None:
    results.figures[number] = results.spool.put(verified.figures)
    results.figure_count += verified.figure_count
    for status, (rows, count) in verified.settled.items():
        results.settled.setdefault(status, []).append((number, results.spool.put(rows)))
        results.counts[status] += count
    results.findings += verified.findings
    results.unasked += verified.unasked
    results.names[name] = verified.names
    if verified.paper:
        results.papers[name] = verified.paper
    if verified.skipped_as == "not_a_notice":
        results.passed_over.add(name)
    results.summaries += map(sharing.summary, verified.summaries)
    if not verified.summaries and verified.skipped_as not in _HELPERS:
        results.unread.append((name, verified.findings[0].status if verified.findings else "skipped"))
