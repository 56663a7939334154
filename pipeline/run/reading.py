"""Stage one: read every file, or take its reading from the cache."""

import hashlib
import os
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct
from msgspec.msgpack import Decoder

from parsers.model import Problem, Reading
from parsers.wording.teaching import Teaching
from pipeline.inputs.listing import Listing, read_inputs
from pipeline.reference.official.files import Content, content_of
from pipeline.results.spool import Extent
from pipeline.run import cache
from pipeline.run.own_outputs import is_own_output
from pipeline.run.state import File, Run, Setup, apart, batches
from pipeline.verify.folder.extracts import Extract, extracts_of
from pipeline.verify.folder.knowledge import Survey

Progress = Callable[[int, int], None]
"""Takes the files dealt with so far, and the number known of."""


class _Job(NamedTuple):
    key: str
    data: bytes
    teaching: Teaching


class _Read(Struct, array_like=True):
    """An encoded reading, and the little of it that the main process needs."""

    payload: bytes
    said: list[Extract]
    months: tuple[str, ...]
    cacheable: bool
    taught: list[str]
    official: Content | None


_decode = Decoder(_Read).decode


def _read(setup: Setup, job: _Job) -> _Read:
    from parsers.parse import read_file

    if official := content_of(job.data):
        reading = Reading(problems=official.problems)
    elif is_own_output(job.data):
        reading = Reading(problems=[Problem("skipped", "own_output")])
    else:
        reading = read_file(job.data, setup.passwords, job.teaching)
    months = tuple(sorted({figure.month for notice in reading.notices for figure in notice.figures}))
    # An error may be gone by the next run, and what a password opened must not open without it.
    has_error = any(problem.status == "error" for problem in reading.problems)
    cacheable = not has_error and not (setup.passwords and b"/Encrypt" in job.data)
    read = _Read(cache.encode(reading), extracts_of(reading), months, cacheable, reading.taught, official)
    if setup.cache and cacheable:
        setup.cache.store(job.key, cache.encode(read))
    return read


class _Reader:
    """Reads each content once, in whatever order the files come."""

    def __init__(self, run: Run, listing: Listing, progress: Progress) -> None:
        self._run, self._listing, self._progress = run, listing, progress
        self._asked: set[str] = set()
        self._done = 0
        self.outcomes: dict[str, tuple[Extent, _Read] | Problem] = {}

    def _advance(self) -> None:
        self._done += 1
        self._progress(self._done, max(len(self._listing.files), len(self._run.files)))

    def keep(self, key: str, read: _Read | Problem) -> None:
        if isinstance(read, Problem):
            self.outcomes[key] = self._run.noted(read)
        else:
            self.outcomes[key] = self._run.results.spool.put(read.payload), read
            read.payload = b""  # it waits in the spool
        self._advance()

    def unread(self, paths: list[tuple[str, Path]]) -> Iterator[_Job]:
        setup = self._run.setup
        for name, location, content in read_inputs(self._listing._replace(files=paths), setup.passwords):
            self._run.files.append(file := File(name, location))
            if isinstance(content, Problem):
                file.problem = content
                self._advance()
                continue
            file.digest = hashlib.sha256(content).hexdigest()
            teaching = self._run.labels.for_file(name)
            file.key = file.digest + (hashlib.sha256(cache.encode(teaching)).hexdigest()[:16] if any(teaching) else "")
            if file.key in self._asked:
                self._advance()
                continue
            self._asked.add(file.key)
            if cached := setup.cache and setup.cache.load(file.key, _decode):
                self.keep(file.key, cached)
            else:
                file.is_new = True
                yield _Job(file.key, content, teaching)


def _is_newer(path: Path, since: float) -> bool:
    try:
        return os.stat(path).st_ctime > since  # noqa: PTH116 - twice as quick
    except OSError:
        return False


def read_all(run: Run, listing: Listing, progress: Progress, meanwhile: Callable[[], object] | None) -> Survey:
    """Fill `run.files`, and return what they say that bears on one another."""
    reader, store = _Reader(run, listing, progress), run.setup.cache
    newer = {name for name, path in listing.files if not store or _is_newer(path, store.last_written)}
    groups = apart(listing.files, lambda entry: entry[0] in newer)
    if len(groups[0]) == 1:
        run.workers.expect_one_file()
    jobs = chain.from_iterable(batches(reader.unread(g), len(g), 8, lambda job: len(job.data)) for g in groups)
    for job, read in run.workers.run(_read, jobs, meanwhile):
        reader.keep(job.key, read)
    order = {path: number for number, (_, path) in enumerate(listing.files)}
    run.files.sort(key=lambda file: order[file.location.path])
    return _survey(run, reader.outcomes)


def _survey(run: Run, outcomes: dict[str, tuple[Extent, _Read] | Problem]) -> Survey:
    """Of several files with one content, the first by name speaks."""
    survey, originals = Survey(run.setup.reference), dict[str, File]()
    for file in (file for file in run.files if file.key):
        outcome, original = outcomes[file.key], originals.setdefault(file.key, file)
        if isinstance(outcome, Problem):
            file.problem = outcome
        elif original is file:
            file.reading, read = outcome
            file.taught = tuple(read.taught)
            if read.official and (differences := survey.official.add(file.name, read.official)):
                file.reading = run.results.spool.put(
                    cache.encode(Reading(problems=differences + read.official.problems))
                )
                read.cacheable = False
            file.months, file.cacheable, file.publishers = read.months, read.cacheable, survey.add(file.name, read.said)
        elif original.months:
            file.problem = Problem("skipped", "duplicate", {"file": original.name})
        else:  # two empty downloads are two errors
            file.reading = original.reading
    return survey
