"""Stage two: verify each file's notices, now that it is known what the folder's other notices say."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import PurePosixPath
from typing import NamedTuple

from msgspec import Struct
from msgspec.msgpack import Decoder

from parsers.model import Problem, Reading, Sentence
from pipeline.messages import Messages
from pipeline.pricing.account import Hold, Said, Summary
from pipeline.reference.labels import entries_to_paste
from pipeline.results import tables
from pipeline.results.identifiers import code_of, identify
from pipeline.results.records import PROBLEMS, Check, Finding
from pipeline.review.results import Results
from pipeline.run import cache
from pipeline.run.sharing import Sharing
from pipeline.run.state import File, Run, Setup, apart, batches
from pipeline.verify.folder.knowledge import Folder, FolderFacts

_HOLDING = ("cut_short", "damaged_page", "no_stored_value", "comment", "styling")
"""What was lost may be a part of a price, and a comment may correct one."""
_HELPERS = ("terms_file", "labels_file", "review_file", "own_output", "spot_file", "trade_file")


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
    covering: list[Sentence] = []


_decode = Decoder(_Verified).decode


def _about_file(job: _Verification, problem: Problem, say: Messages) -> Finding:
    check = Check(problem.status, job.name, str(problem.page or ""), check=problem.code)
    check.message = say(problem.code, **problem.details)
    check.id = (
        identify(check, job.digest or job.name, check.page, problem.details.get("text", ""))
        if problem.status in PROBLEMS
        else ""
    )
    check.group = check.id and code_of(problem.code)
    return Finding(check)


def _verify(setup: Setup, job: _Verification) -> bytes:
    from pipeline.pricing.drawing import draw_up
    from pipeline.verify.notice import verify_notice
    from pipeline.verify.sources import Context

    reading = cache.decode(job.payload)
    context = Context(setup.reference, job.folder, setup.say)
    rows = [_about_file(job, problem, setup.say) for problem in reading.problems]
    unknown = [stray.label for stray in reading.strays if stray.reason.is_doubt]
    for row in rows:
        if row.check.check == "no_figures":
            row.check.working = entries_to_paste(unknown, setup.say("labels_remark"))
    lost = tuple(Hold.by(row.check) for row in rows if row.check.check in _HOLDING)
    summaries = []
    for number, notice in enumerate(reading.notices, 1):
        found, summary = draw_up(*verify_notice(notice, job.name, number, context), lost)
        rows += found
        summaries.append(summary)
    result = cache.encode(_sorted_out(job.name, reading, rows, summaries))
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], result, job.entry[1])
    return result


def _sorted_out(name: str, reading: Reading, rows: list[Finding], summaries: list[Summary]) -> _Verified:
    figures = tables.figure_rows(name, reading)
    verified = _Verified(tables.encode(figures), len(figures), {}, [], [], summaries, covering=reading.covering)
    awaited = {hold.question for summary in summaries for account in summary.accounts for hold in account.every_hold}
    settled: dict[str, list[Check]] = {}
    for row in rows:
        if row.check.status in PROBLEMS or row.check.id in awaited:
            verified.findings.append(row)
        elif row.check.id:
            verified.unasked.append(row)
        else:
            settled.setdefault(row.check.status, []).append(row.check)
    verified.settled = {status: (tables.encode(checks), len(checks)) for status, checks in settled.items()}
    verified.skipped_as = next((problem.code for problem in reading.problems if problem.status == "skipped"), "")
    return verified


def verify_all(run: Run, facts: FolderFacts) -> None:
    store, results = run.setup.cache, run.results
    results.figures = [(0, 0)] * len(run.files)
    take = partial(_take, results, Sharing())

    def unverified(files: list[tuple[int, File]]) -> Iterator[_Verification]:
        for number, file in files:
            part = facts.part(file.months, file.publishers)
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
    results.unasked.sort(key=lambda finding: order[finding.check.file])
    for extents in results.settled.values():
        extents.sort()
    for summary in results.summaries:
        for mail in PurePosixPath(summary.file).parents if results.coverings else ():
            summary.wording += map(Said, results.coverings.get(str(mail), ()))


def _take(results: Results, sharing: Sharing, number: int, name: str, verified: _Verified) -> None:
    results.figures[number] = results.spool.put(verified.figures)
    results.figure_count += verified.figure_count
    for status, (rows, count) in verified.settled.items():
        results.settled.setdefault(status, []).append((number, results.spool.put(rows)))
        results.counts[status] += count
    results.findings += verified.findings
    results.unasked += verified.unasked
    if verified.covering:
        results.coverings[name] = verified.covering
    if verified.skipped_as == "not_a_notice":
        results.passed_over += 1
    results.summaries += map(sharing.summary, verified.summaries)
    if not verified.summaries and verified.skipped_as not in _HELPERS:
        results.unread.append((name, verified.findings[0].check.status if verified.findings else "skipped"))
