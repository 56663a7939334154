"""Stage two: verify each file's notices, now that the folder's trade prices are known."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct
from msgspec.msgpack import Decoder

from parsers.model import Problem
from parsers.notation.dates import shift
from parsers.quantities import Fuel
from pipeline.messages import Messages
from pipeline.results import tables
from pipeline.results.records import PROBLEMS, Check, Finding, Summary
from pipeline.results.results import Results
from pipeline.run import cache
from pipeline.run.state import File, Run, Setup, batches
from pipeline.verify.trade_prices import FolderPrices


class _Job(NamedTuple):
    number: int
    name: str
    payload: bytes
    folder: FolderPrices
    entry: tuple[str, str] | None
    """Where in the cache the result goes, and what it depends on."""


class _Verified(Struct, array_like=True):
    """Rows that need no further thought are already CSV."""

    figures: bytes
    figure_count: int
    settled: dict[str, tuple[bytes, int]]
    findings: list[Finding]
    summaries: list[Summary]


_decode = Decoder(_Verified).decode


def _about_file(name: str, problem: Problem, say: Messages) -> Finding:
    message = say(problem.code, **problem.details)
    return Finding(Check(problem.status, name, str(problem.page or ""), check=problem.code, message=message))


def _verify(setup: Setup, job: _Job) -> bytes:
    from pipeline.verify.notice import verify_notice
    from pipeline.verify.sources import Context

    reading = cache.decode(job.payload)
    context = Context(setup.reference, job.folder, setup.say)
    rows = [_about_file(job.name, problem, setup.say) for problem in reading.problems]
    summaries = []
    for number, notice in enumerate(reading.notices, 1):
        found, summary = verify_notice(notice, job.name, number, context)
        rows += found
        summaries.append(summary)
    by_status: dict[str, list[Check]] = {}
    for row in rows:
        by_status.setdefault(row.check.status, []).append(row.check)
    figures = tables.figure_rows(job.name, reading)
    settled = {
        status: (tables.encode(checks), len(checks)) for status, checks in by_status.items() if status not in PROBLEMS
    }
    findings = [row for row in rows if row.check.status in PROBLEMS]
    result = cache.encode(_Verified(tables.encode(figures), len(figures), settled, findings, summaries))
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], result, job.entry[1])
    return result


def verify_all(run: Run, folder: FolderPrices) -> None:
    store, results = run.setup.cache, run.results
    results.figures = [(0, 0)] * len(run.files)

    def unverified() -> Iterator[_Job]:
        for number, file in enumerate(run.files):
            prices = _prices_for(file, folder)
            entry = (f"{file.digest}.checks", repr((run.rules, file.name, prices))) if file.cacheable else None
            if cached := store and entry and store.load(entry[0], _decode, entry[1]):
                _take(results, number, file.name, cached)
            else:
                yield _Job(number, file.name, run.payload(file), prices, entry)

    for job, outcome in run.workers.run(
        _verify, batches(unverified(), len(run.files), 24, lambda job: len(job.payload))
    ):
        if isinstance(outcome, Problem):
            failure = _about_file(job.name, run.noted(outcome), run.setup.say)
            _take(results, job.number, job.name, _Verified(b"", 0, {}, [failure], []))
        else:
            _take(results, job.number, job.name, _decode(outcome))
    # Files finish in any order; the outputs must not vary with it.
    order = {file.name: number for number, file in enumerate(run.files)}
    results.summaries.sort(key=lambda summary: order[summary.file])
    results.unread.sort(key=lambda entry: order[entry[0]])
    for extents in results.settled.values():
        extents.sort()


def _prices_for(file: File, folder: FolderPrices) -> FolderPrices:
    """The part of the folder's prices that its checks can draw on: its months, and those around them."""
    months = sorted({shift(month, by) for month in file.months for by in range(-2, 3)}) if folder else []
    return {key: folder[key] for month in months for fuel in Fuel if (key := (month, fuel)) in folder}


def _take(results: Results, number: int, name: str, verified: _Verified) -> None:
    results.figures[number] = results.spool.put(verified.figures)
    results.figure_count += verified.figure_count
    for status, (rows, count) in verified.settled.items():
        results.settled.setdefault(status, []).append((number, results.spool.put(rows)))
        results.counts[status] += count
    results.findings += verified.findings
    results.summaries += verified.summaries
    if not verified.summaries:
        results.unread.append((name, verified.findings[0].check.status if verified.findings else "skipped"))
