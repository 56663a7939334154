"""What the stages share."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import filterfalse
from typing import TypeVar

from parsers.lexicon.teaching import UNTAUGHT, Teaching
from parsers.model import Problem, Reading
from pipeline.inputs.listing import Location
from pipeline.messages import Messages, catalogue
from pipeline.reference.labels import Labels
from pipeline.reference.model import Reference
from pipeline.results.spool import Extent
from pipeline.review.national.typed import Given
from pipeline.review.results import Results
from pipeline.run import cache
from pipeline.run.workers import Workers
from pipeline.verify.folder.knowledge import Unsigned

Job = TypeVar("Job")

_BATCH_BYTES = 800_000


@dataclass(frozen=True)
class Setup:
    """What every worker is given once."""

    reference: Reference
    language: str
    passwords: tuple[str, ...]
    cache: cache.Cache | None

    @property
    def say(self) -> Messages:
        return catalogue(self.language)


@dataclass(slots=True)
class File:
    name: str
    location: Location
    digest: str = ""
    key: str = ""
    """In the cache: its digest, and that of what the user teaches about it."""
    teaching: Teaching = UNTAUGHT
    problem: Problem | None = None
    """Why it has no reading of its own."""
    reading: Extent = (0, 0)
    months: tuple[str, ...] = ()
    publishers: tuple[str, ...] = ()
    unsigned: Unsigned = field(default_factory=dict)
    taught: tuple[str, ...] = ()
    cacheable: bool = False
    is_new: bool = False
    """The cache had no reading of it."""


@dataclass
class Run:
    setup: Setup
    workers: Workers[Setup]
    results: Results
    labels: Labels
    given: Given
    files: list[File] = field(default_factory=list)

    @cached_property
    def rules(self) -> str:
        """What cached checks and crops depend on, besides their file."""
        return cache.rules_version(repr((self.setup.reference, self.setup.language))) if self.setup.cache else ""

    def entry(self, file: File, kind: str, inputs: object) -> tuple[str, str] | None:
        """Where in the cache some work on a file goes, and what it depends on."""
        if not file.cacheable:
            return None
        return f"{file.key}.{kind}", f"{self.rules} {file.name} {hashlib.sha256(cache.encode(inputs)).hexdigest()}"

    def payload(self, file: File) -> bytes:
        """The file's reading, encoded."""
        return cache.encode(Reading(problems=[file.problem])) if file.problem else self.results.spool.get(file.reading)

    def noted(self, problem: Problem) -> Problem:
        """A worker's failure, its traceback kept for the terminal."""
        if "traceback" in problem.details:
            self.results.tracebacks.append(problem.details["traceback"])
        return problem


def apart(jobs: list[Job], is_first: Callable[[Job], bool]) -> tuple[list[Job], list[Job]]:
    """Those for which `is_first` holds, and the rest."""
    return list(filter(is_first, jobs)), list(filterfalse(is_first, jobs))


def batches(jobs: Iterable[Job], count: int, most: int, size: Callable[[Job], int]) -> Iterator[list[Job]]:
    """Batches save messages between processes. A small run spreads better without, and so do large files."""
    batch: list[Job] = []
    total, most = 0, min(most, count // 16 + 1)
    for job in jobs:
        if batch and (len(batch) == most or total + size(job) > _BATCH_BYTES):
            yield batch
            batch, total = [], 0
        batch.append(job)
        total += size(job)
    if batch:
        yield batch
