"""Stage one: read every file, or take its reading from the cache."""

import hashlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec import Struct
from msgspec.msgpack import Decoder

from parsers.model import Problem, Reading
from parsers.wording.teaching import Teaching
from pipeline.inputs.listing import Listing, read_inputs
from pipeline.reference.labels import Labels
from pipeline.run import cache
from pipeline.run.own_outputs import is_own_output
from pipeline.run.state import File, Run, Setup, batches
from pipeline.verify.folder.knowledge import Survey
from pipeline.verify.folder.testimony import Testimony, statements_of

Progress = Callable[[int, int], None]
"""Takes the files dealt with so far, and the number known of."""


class _Job(NamedTuple):
    key: str
    data: bytes
    teaching: Teaching


class _Read(Struct, array_like=True):
    """An encoded reading, and the little of it that the main process needs."""

    payload: bytes
    said: list[Testimony]
    months: tuple[str, ...]
    cacheable: bool


_decode = Decoder(_Read).decode


def _read(setup: Setup, job: _Job) -> _Read:
    from parsers.parse import read_file

    is_own = is_own_output(job.data)
    reading = (
        Reading(problems=[Problem("skipped", "own_output")])
        if is_own
        else read_file(job.data, setup.passwords, job.teaching)
    )
    months = tuple(sorted({figure.month for notice in reading.notices for figure in notice.figures}))
    # An error may be gone by the next run, and what a password opened must not open without it.
    has_error = any(problem.status == "error" for problem in reading.problems)
    cacheable = not has_error and not (setup.passwords and b"/Encrypt" in job.data)
    read = _Read(cache.encode(reading), statements_of(reading), months, cacheable)
    if setup.cache and cacheable:
        setup.cache.store(job.key, cache.encode(read))
    return read


def read_all(run: Run, listing: Listing, labels: Labels, progress: Progress) -> Survey:
    """Fill `run.files`, and return what they say that bears on one another."""
    survey, store = Survey(run.setup.reference), run.setup.cache
    originals: dict[str, File] = {}
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1
        progress(done, max(len(listing.files), len(run.files)))

    def keep(file: File, read: _Read | Problem) -> None:
        if isinstance(read, Problem):
            file.problem = run.noted(read)
        else:
            file.reading, file.months, file.cacheable = run.results.spool.put(read.payload), read.months, read.cacheable
            file.voices = survey.add(file.name, read.said)
        advance()

    def unread() -> Iterator[_Job]:
        for name, location, content in read_inputs(listing, run.setup.passwords):
            file = File(name, location)
            run.files.append(file)
            if isinstance(content, Problem):
                keep(file, content)
                continue
            file.digest = hashlib.sha256(content).hexdigest()
            teaching = labels.for_file(name)
            file.key = file.digest + (hashlib.sha256(cache.encode(teaching)).hexdigest()[:16] if any(teaching) else "")
            if originals.setdefault(file.key, file) is not file:
                advance()
            elif cached := store and store.load(file.key, _decode):
                keep(file, cached)
            else:
                yield _Job(file.key, content, teaching)

    for job, read in run.workers.run(_read, batches(unread(), len(listing.files), 8, lambda job: len(job.data))):
        keep(originals[job.key], read)
    for file in run.files:
        original = originals.get(file.key, file)
        if original is not file and original.months:
            file.problem = Problem("skipped", "duplicate", {"file": original.name})
        elif original is not file:  # two empty downloads are two errors
            file.problem, file.reading = original.problem, original.reading
    return survey
