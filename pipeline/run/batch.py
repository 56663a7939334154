"""A run, from paths to results. The command and the Python function both go through `run`."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from parsers import limits
from pipeline.inputs.listing import list_files
from pipeline.reference.loader import load
from pipeline.results.results import Results
from pipeline.results.spool import Spool
from pipeline.run.cache import Cache
from pipeline.run.comparing import compare_all
from pipeline.run.confirming import confirm_all
from pipeline.run.reading import Progress, read_all
from pipeline.run.state import Run, Setup
from pipeline.run.verifying import verify_all
from pipeline.run.workers import Workers
from pipeline.verify.merging import merge_prices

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


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def run(paths: Sequence[Path], options: Options, progress: Progress = lambda done, total: None) -> Iterator[Results]:
    """The results can be read until the block ends. Raises RunError if the run cannot be done."""
    listing = list_files(paths, options.out)
    listing.terms.extend(options.terms)
    cache = Cache(options.cache) if options.cache else None
    setup = Setup(load(listing.terms), options.language, options.passwords, cache)
    count = options.jobs or min(_cores(), _MOST_WORKERS)
    with closing(Spool()) as spool, Workers(count, options.seconds, setup) as workers:
        state = Run(setup, workers, Results(spool))
        verify_all(state, read_all(state, listing, progress))
        compare_all(state)
        confirm_all(state, options.crops)
        workers.dismiss()
        state.results.prices = merge_prices(state.results.summaries)
        yield state.results
