"""Stage one: read every file, or take its reading from the cache."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct
from msgspec.msgpack import Decoder

from parsers.lexicon.teaching import Teaching
from parsers.model import Problem, Reading, UnreadableError
from pipeline.inputs.listing import Listing, read_again, read_inputs
from pipeline.reference.official.files import Content, content_of
from pipeline.results.owners import Filed, publisher_of
from pipeline.results.spool import Extent
from pipeline.run import cache
from pipeline.run.own_outputs import is_own_output
from pipeline.run.state import File, Run, Setup, apart, batches
from pipeline.verify.folder.extracts import Extract, extracts_of
from pipeline.verify.folder.knowledge import Survey

Progress = Callable[[int, int], None]
"""Takes the files dealt with so far, and the number known of."""


class _ReadingJob(NamedTuple):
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


def _read(setup: Setup, job: _ReadingJob) -> _Read:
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


class Reader:
    """Reads each content once, in whatever order the files come."""

    def __init__(self, run: Run, listing: Listing, progress: Progress) -> None:
        self._run, self._listing, self._progress = run, listing, progress
        self._asked: set[str] = set()
        self._done = 0
        self._outcomes: dict[str, tuple[Extent, _Read] | Problem] = {}

    def _advance(self) -> None:
        self._done += 1
        self._progress(self._done, max(len(self._listing.files), len(self._run.files)))

    def read_all(self, meanwhile: Callable[[], object] | None) -> None:
        """Fill `run.files`."""
        run, paths, store = self._run, self._listing.files, self._run.setup.cache
        newer = {name for name, path in paths if not store or _is_newer(path, store.last_written)}
        groups = apart(paths, lambda entry: entry[0] in newer)
        if len(groups[0]) == 1:
            run.workers.expect_one_file()
        jobs = chain.from_iterable(batches(self._unread(g), len(g), 8, lambda job: len(job.data)) for g in groups)
        for job, read in run.workers.run(_read, jobs, meanwhile):
            self._keep(job.key, read)
            self._advance()
        order = {path: number for number, (_, path) in enumerate(paths)}
        run.files.sort(key=lambda file: order[file.location.path])

    def read_again(self, teachings: dict[str, Teaching]) -> None:
        """Read the files that have these keys with what they are now taught."""
        files = [file for file in self._run.files if file.key in teachings]
        jobs = (job for file in files if (job := self._job_again(file, teachings[file.key])))
        for job, read in self._run.workers.run(_read, batches(jobs, len(files), 8, lambda job: len(job.data))):
            self._keep(job.key, read)

    def _job_again(self, file: File, teaching: Teaching) -> _ReadingJob | None:
        if self._is_known(file, teaching):
            return None
        with suppress(OSError, UnreadableError):
            data = read_again(file.location, self._run.setup.passwords)
            if hashlib.sha256(data).hexdigest() == file.digest:
                return _ReadingJob(file.key, data, teaching)
        self._keep(file.key, Problem("error", "file_changed"))
        return None

    def _unread(self, paths: list[tuple[str, Path]]) -> Iterator[_ReadingJob]:
        for name, location, content in read_inputs(self._listing._replace(files=paths), self._run.setup.passwords):
            self._run.files.append(file := File(name, location))
            if isinstance(content, Problem):
                file.problem = content
            else:
                file.digest = hashlib.sha256(content).hexdigest()
                if not self._is_known(file, self._run.labels.for_file(name)):
                    yield _ReadingJob(file.key, content, file.teaching)
                    continue
            self._advance()

    def _is_known(self, file: File, teaching: Teaching) -> bool:
        """Give the file its key, and tell whether that is cached or is being read already."""
        store, taught = self._run.setup.cache, hashlib.sha256(cache.encode(teaching)).hexdigest()[:16]
        file.teaching, file.key = teaching, file.digest + taught if any(teaching) else file.digest
        if file.key in self._asked:
            return True
        self._asked.add(file.key)
        cached = store.load(file.key, _decode) if store else None
        if cached:
            self._keep(file.key, cached)
        file.is_new = not cached
        return bool(cached)

    def _keep(self, key: str, read: _Read | Problem) -> None:
        if isinstance(read, Problem):
            self._outcomes[key] = self._run.noted(read)
        else:
            self._outcomes[key] = self._run.results.spool.put(read.payload), read
            read.payload = b""  # it waits in the spool

    def filed(self) -> list[Filed]:
        """Every notice, but for those in copies."""
        notices = []
        for file in {file.key: file for file in reversed(self._run.files) if file.key}.values():
            outcome = self._outcomes[file.key]
            for said in () if isinstance(outcome, Problem) else outcome[1].said:
                origin, what = publisher_of(said.signature, said.title, file.name), (said.title, said.month)
                notices.append(
                    Filed(file.name, file.digest, said.issuer, origin, *what, said.wording, said.is_correction)
                )
        return sorted(dict.fromkeys(notices), key=lambda notice: notice.file)

    def survey(self) -> Survey:
        """What the files say that bears on one another. Of several with one content, the first by name speaks."""
        survey, originals = Survey(self._run.setup.reference), dict[str, File]()
        for file in (file for file in self._run.files if file.key):
            outcome, original = self._outcomes[file.key], originals.setdefault(file.key, file)
            file.problem = None
            if isinstance(outcome, Problem):
                file.problem = outcome
            elif original is file:
                self._add(survey, file, *outcome)
            elif original.months:
                file.problem = Problem("skipped", "duplicate", {"file": original.name})
            else:  # two empty downloads are two errors
                file.reading = original.reading
        return survey

    def _add(self, survey: Survey, file: File, reading: Extent, read: _Read) -> None:
        file.reading, file.taught, file.months, file.cacheable = (
            reading,
            tuple(read.taught),
            read.months,
            read.cacheable,
        )
        file.publishers = survey.add(file.name, read.said, file.unsigned)
        if read.official and (differences := survey.official.add(file.name, read.official)):
            problems = differences + read.official.problems
            file.reading, file.cacheable = self._run.results.spool.put(cache.encode(Reading(problems=problems))), False


def _is_newer(path: Path, since: float) -> bool:
    try:
        return os.stat(path).st_ctime > since  # noqa: PTH116 - twice as quick
    except OSError:
        return False
