"""A run, from paths to results. The command and the Python function both go through `run`."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from parsers import limits
from pipeline.inputs.listing import list_files
from pipeline.pricing.combining import combine
from pipeline.pricing.twins import with_twins_parted
from pipeline.record.archive import read_closings
from pipeline.record.closed_series import cleared_prices
from pipeline.record.log import read_record
from pipeline.record.ranking import by_id
from pipeline.record.torn import torn_rows
from pipeline.reference.labels import load_labels
from pipeline.reference.loader import load
from pipeline.results.spool import Spool
from pipeline.review.national.typed import given_in
from pipeline.review.results import Original, Results
from pipeline.review.reviewing import reviewed
from pipeline.run.cache import Cache
from pipeline.run.confirming import confirmed, located, sources_shown
from pipeline.run.learning import facts_of
from pipeline.run.naming import name_all
from pipeline.run.national import ask_national
from pipeline.run.reading import Progress, Reader
from pipeline.run.rechecking import old_ids_in
from pipeline.run.state import Run, Setup
from pipeline.run.unused_labels import unused_labels
from pipeline.run.verifying import verify_all
from pipeline.run.workers import Workers
from pipeline.verify.folder.knowledge import Survey

_MOST_WORKERS = 8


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
    """For how many questions to show the source."""
    month: str = ""
    reopened: str = ""
    """A month whose archive is disregarded."""
    no_notice: Path | None = None
    """A file that may lie among the notices, and is none."""
    audited_months: tuple[str, ...] = ()
    """Those for which the results' reference is to have the official files' prices."""
    meanwhile: Callable[[], object] | None = None
    """Work for the main process while it waits for the first files."""


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _read(paths: Sequence[Path], options: Options, progress: Progress) -> Iterator[tuple[Run, Survey]]:
    listing = list_files(paths, options.out)
    if options.no_notice:
        listing.files[:] = [each for each in listing.files if each[1].resolve() != options.no_notice.resolve()]
    listing.users["terms"].extend(options.terms)
    labels, (rows, torn) = load_labels(listing.users["labels"]), read_record(listing.users["review"])
    cache = Cache(options.cache) if options.cache else None
    given = given_in(by_id(rows), load(listing.users["terms"]))
    setup = Setup(given.reference, options.language, options.passwords, cache)
    count = options.jobs or min(_cores(), _MOST_WORKERS)
    with closing(Spool()) as spool, Workers(count, options.seconds, setup) as workers:
        found = Results(spool, rows, by_id(rows), options.month)
        for finding in torn_rows(torn, rows, setup.say):
            (found.findings if finding.id else found.unasked).append(finding)
        found.inputs, found.own_files = paths, listing.users["terms"] + listing.users["labels"]
        found.closed = read_closings(listing.users["closed"], besides=options.reopened)
        state = Run(setup, workers, found, labels, given)
        reader = Reader(state, listing, progress)
        reader.read_all(options.meanwhile)
        yield state, name_all(state, reader)


def survey(paths: Sequence[Path], options: Options) -> Survey:
    """What the notices say, with nothing verified."""
    with _read(paths, options, lambda done, total: None) as (_, found):
        return found


@contextmanager
def run(paths: Sequence[Path], options: Options, progress: Progress = lambda done, total: None) -> Iterator[Results]:
    """The results can be read until the block ends. Raises RunError if the run cannot be done."""
    with _read(paths, options, progress) as (state, said):
        found, say, facts = state.results, state.setup.say, facts_of(state, said)
        verify_all(state, facts)
        cleared = partial(cleared_prices, found.closed, found.issuers)
        added, found.accounts, found.wording = combine(
            found.summaries, found.findings, found.names, found.papers, found.rows, cleared, say
        )
        found.unasked += [finding for finding in added if not finding.id]
        found.findings += located(state, [finding for finding in added if finding.id])
        found.findings += unused_labels(state)
        found.findings = confirmed(state, found.findings)
        found.findings, found.accounts = with_twins_parted(found.findings, found.accounts)
        ask_national(state, said, facts)
        found.paths = {file.name: file.location.path for file in state.files}
        found.originals = {f.name: Original(f.location, f.digest, f.reading) for f in state.files if not f.problem}
        found.areas = {publisher: facts.of(publisher).areas for publisher in said.publishers}
        found.reference = state.setup.reference.with_official(said.official.for_months(options.audited_months))
        found.old_ids = old_ids_in(state, facts)
        results = reviewed(found, say)
        results.shown = sources_shown(state, results, options.crops)
        state.workers.dismiss()
        yield results
