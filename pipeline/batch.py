"""A run, from paths to results. The command and the Python function both go through `run`.

read each file → verify each, knowing the folder's trade prices → compare notices → look again at findings
"""

import hashlib
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from parsers import limits
from parsers.model import Problem
from pipeline import cache, jobs
from pipeline.export import tables
from pipeline.export.unit_prices import merge_prices
from pipeline.inputs import Listing, Location, list_files, read_inputs
from pipeline.messages import catalogue
from pipeline.records import PROBLEMS, STATUSES, Check, Finding
from pipeline.reference.loader import load
from pipeline.results import Results
from pipeline.spool import Extent, Spool
from pipeline.verify.across import check_across
from pipeline.verify.trade_prices import FolderPrices, Tally, statements
from pipeline.workers import Workers

Item = TypeVar("Item")
Progress = Callable[[int, int], None]
"""Takes the files read so far, and the number known of."""

_BATCH_BYTES = 400_000
"""Small files travel together; a scan, which is slow, is larger than this and goes alone."""


@dataclass(frozen=True)
class Options:
    terms: tuple[Path, ...] = ()
    passwords: tuple[str, ...] = ()
    language: str = "en"
    jobs: int | None = None
    seconds: float = limits.SECONDS_A_FILE
    out: Path | None = None
    """Where the outputs will go; it is not searched for notices."""
    cache: Path | None = None
    crops: int = 0


@dataclass(slots=True)
class _File:
    name: str
    location: Location
    digest: str = ""
    problem: Problem | None = None


@dataclass
class _Run:
    options: Options
    workers: Workers
    results: Results
    files: list[_File] = field(default_factory=list)
    readings: dict[str, Extent] = field(default_factory=dict)

    def read(self, listing: Listing, store: cache.Cache | None, tally: Tally, progress: Progress) -> None:
        first: dict[str, _File] = {}
        with_notices = set()

        def uncached() -> Iterator[jobs.Read]:
            for name, location, content in read_inputs(listing, self.options.passwords):
                file = _File(name, location)
                self.files.append(file)
                if isinstance(content, Problem):
                    file.problem = content
                    continue
                file.digest = hashlib.sha256(content).hexdigest()
                if first.setdefault(file.digest, file) is not file:
                    continue
                if entry := store and store.load(file.digest):
                    keep(file.digest, entry[1], statements(entry[0]), bool(entry[0].notices))
                else:
                    yield jobs.Read(file.digest, content)

        def keep(digest: str, payload: bytes, prices: Iterable[jobs.Statement], has_notices: bool) -> None:
            self.readings[digest] = self.results.spool.put(payload)
            tally.add(first[digest].name, prices)
            if has_notices:
                with_notices.add(digest)
            progress(len(self.readings), max(len(listing.files), len(self.files)))

        for job, result in self.workers.run(
            jobs.read, _batches(uncached(), len(listing.files), 6, lambda job: len(job.data))
        ):
            keep(
                job.digest, *((jobs.unread(self._noted(result)), [], False) if isinstance(result, Problem) else result)
            )
        for file in self.files:
            if file.digest in with_notices and first[file.digest] is not file:
                file.problem = Problem("skipped", "duplicate", {"file": first[file.digest].name})

    def _noted(self, problem: Problem) -> Problem:
        if "traceback" in problem.details:
            self.results.tracebacks.append(problem.details["traceback"])
        return problem

    def _payload(self, file: _File) -> bytes:
        return jobs.unread(file.problem) if file.problem else self.results.spool.get(self.readings[file.digest])

    def verify(self, folder: FolderPrices) -> None:
        results, say = self.results, catalogue(self.options.language)
        work = (jobs.Verify(number, file.name, self._payload(file), folder) for number, file in enumerate(self.files))
        early: dict[int, bytes | Problem] = {}
        for job, outcome in self.workers.run(
            jobs.verify, _batches(work, len(self.files), 24, lambda job: len(job.payload))
        ):
            early[job.number] = outcome
            while results.files in early:  # taken in the order of the files, so that the outputs never vary
                name, outcome = self.files[results.files].name, early.pop(results.files)
                results.files += 1
                if isinstance(outcome, Problem):
                    results.findings.append(Finding(jobs.about_file(name, self._noted(outcome), say)))
                    results.unread.append((name, "error"))
                else:
                    self._take(name, jobs.decode_verified(outcome))

    def _take(self, name: str, verified: jobs.Verified) -> None:
        results = self.results
        results.figures.append(results.spool.put(verified.figures))
        for status, rows in verified.settled.items():
            results.settled.setdefault(status, []).append(results.spool.put(rows))
        results.counts.update(verified.counts)
        results.figure_count += verified.figure_count
        results.findings += verified.findings
        results.summaries += verified.summaries
        if not verified.summaries:
            results.unread.append((name, verified.findings[0].check.status if verified.findings else "skipped"))

    def compare(self) -> None:
        results = self.results
        by_name = {file.name: file for file in self.files}
        checks = list(check_across(results.summaries, catalogue(self.options.language)))
        results.findings += [self._located(check, by_name[check.file]) for check in checks if check.status in PROBLEMS]
        confirmed = [check for check in checks if check.status == "ok"]
        results.settled.setdefault("ok", []).append(results.spool.put(tables.encode(confirmed)))
        results.counts["ok"] += len(confirmed)

    def _located(self, check: Check, file: _File) -> Finding:
        figures = cache.decode(self._payload(file)).notices[int(check.notice) - 1].figures if check.quantity else []
        for figure in figures:
            if (
                figure.key[:2] == (check.quantity, check.month)
                and figure.item in (check.item, "")
                and tables.plain(figure.value) == check.value
            ):
                check.printed, check.page = figure.printed, str(figure.spot.page)
                return Finding(check, figure.spot)
        return Finding(check)

    def look_again(self) -> None:
        """A discrepancy on a PDF stands only if a second reading agrees."""
        results, say = self.results, catalogue(self.options.language)
        findings = sorted(results.findings, key=_place)
        wanted: dict[str, list[tuple[int, Finding, bool]]] = {}
        on_pages = [(index, finding) for index, finding in enumerate(findings) if finding.spot and finding.spot.box]
        for rank, (index, finding) in enumerate(on_pages):
            if rank < self.options.crops or finding.check.status == "discrepancy":
                wanted.setdefault(finding.check.file, []).append((index, finding, rank < self.options.crops))
        work = (
            [
                jobs.Look(
                    file.name, file.location, file.digest, cache.decode(self._payload(file)).turns, wanted[file.name]
                )
            ]
            for file in self.files
            if file.name in wanted
        )
        crops = {}
        for job, outcome in self.workers.run(jobs.look, work):
            if isinstance(outcome, Problem):
                outcome = [(say("unconfirmed", reason=say(outcome.code, **self._noted(outcome).details)), None)] * len(
                    job.findings
                )
            for (index, finding, _), (doubt, crop) in zip(job.findings, outcome, strict=True):
                crops[index] = crop
                if doubt and finding.check.status == "discrepancy":
                    finding.check.status, finding.check.cause, finding.check.message = "warning", "", doubt
        order = sorted(range(len(findings)), key=lambda index: _place(findings[index]))
        results.findings = [findings[index] for index in order]
        results.crops = {place: crop for place, index in enumerate(order) if (crop := crops.get(index))}

    def conclude(self) -> None:
        """Bring each notice's status into line with the findings that stand."""
        results = self.results
        results.counts.update(Counter(finding.check.status for finding in results.findings))
        worst = {(f.check.file, f.check.notice): f.check.status for f in reversed(results.findings)}
        for summary in results.summaries:
            own = [status for number in (str(summary.number), "") if (status := worst.get((summary.file, number)))]
            summary.status = min(own, key=STATUSES.index, default=summary.status)
            for row in summary.prices if summary.status != "discrepancy" else ():
                row.status = "warning" if row.status == "discrepancy" else row.status
        results.prices = merge_prices(results.summaries)


def _place(finding: Finding) -> tuple[int, str]:
    return STATUSES.index(finding.check.status), finding.check.file


def _batches(work: Iterable[Item], count: int, most: int, size: Callable[[Item], int]) -> Iterator[list[Item]]:
    """Batches save messages between processes; a small run needs none, and spreads better without."""
    batch: list[Item] = []
    total, most = 0, min(most, count // 16 + 1)
    for item in work:
        if batch and (len(batch) == most or total + size(item) > _BATCH_BYTES):
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += size(item)
    if batch:
        yield batch


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def run(paths: Sequence[Path], options: Options, progress: Progress = lambda done, total: None) -> Iterator[Results]:
    """The results can be read until the block ends. Raises RunError if the run cannot be done."""
    listing = list_files(paths, options.out)
    reference = load([*listing.terms, *options.terms])
    listing.terms.extend(options.terms)
    store = cache.Cache(options.cache) if options.cache else None
    setup = jobs.Setup(reference, options.language, options.passwords, store)
    count = options.jobs or min(_cores(), 8)
    with closing(Spool()) as spool, Workers(count, options.seconds, jobs.initialise, setup) as workers:
        state, tally = _Run(options, workers, Results(spool)), Tally(reference.trade_prices)
        state.read(listing, store, tally, progress)
        state.verify(tally.prices())
        state.compare()
        state.look_again()
        workers.dismiss()
        state.conclude()
        yield state.results
