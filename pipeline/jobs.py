"""What a worker does with one file: read it, verify it, and look again at what was flagged."""

import hashlib
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from parsers.model import Problem, Reading
from pipeline import cache
from pipeline.export import tables
from pipeline.inputs import Location, read_again
from pipeline.messages import Messages, catalogue
from pipeline.records import PROBLEMS, Check, Crop, Finding, Summary
from pipeline.reference.model import Reference
from pipeline.verify.trade_prices import FolderPrices, Statement, statements


@dataclass(frozen=True)
class Setup:
    reference: Reference
    language: str
    passwords: tuple[str, ...]
    cache: cache.Cache | None


_setup: Setup


def initialise(setup: Setup) -> None:
    global _setup
    _setup = setup


class Read(NamedTuple):
    digest: str
    data: bytes


def read(job: Read) -> tuple[bytes, list[Statement], bool]:
    """The encoded reading, the trade prices that it prints, and whether it holds a notice."""
    from parsers.parse import read_file

    reading = read_file(job.data, _setup.passwords)
    payload = cache.encode(reading)
    # An error may be mended by the next run, and what a password opened must not open without it.
    lasting = all(problem.status != "error" for problem in reading.problems)
    if _setup.cache and lasting and not (_setup.passwords and b"/Encrypt" in job.data):
        _setup.cache.store(job.digest, payload)
    return payload, statements(reading), bool(reading.notices)


class Verify(NamedTuple):
    number: int
    name: str
    payload: bytes
    folder: FolderPrices


class Verified(msgspec.Struct, array_like=True):
    """Rows that need no further thought are already CSV."""

    figures: bytes
    settled: dict[str, bytes]
    counts: dict[str, int]
    findings: list[Finding]
    summaries: list[Summary]
    figure_count: int


decode_verified = msgspec.msgpack.Decoder(Verified).decode


def verify(job: Verify) -> bytes:
    from pipeline.verify.notice import verify_notice
    from pipeline.verify.sources import Context

    reading = cache.decode(job.payload)
    context = Context(_setup.reference, job.folder, catalogue(_setup.language))
    rows = [Finding(about_file(job.name, problem, context.say)) for problem in reading.problems]
    summaries = []
    for number, notice in enumerate(reading.notices, 1):
        found, summary = verify_notice(notice, job.name, number, context)
        rows += found
        summaries.append(summary)
    settled: dict[str, list[Check]] = {}
    for row in rows:
        if row.check.status not in PROBLEMS:
            settled.setdefault(row.check.status, []).append(row.check)
    figures = tables.figure_rows(job.name, reading)
    result = Verified(
        tables.encode(figures),
        {status: tables.encode(checks) for status, checks in settled.items()},
        {status: len(checks) for status, checks in settled.items()},
        [row for row in rows if row.check.status in PROBLEMS],
        summaries,
        len(figures),
    )
    return cache.encode(result)


def about_file(name: str, problem: Problem, say: Messages) -> Check:
    return Check(
        problem.status, name, str(problem.page or ""), check=problem.code, message=say(problem.code, **problem.details)
    )


class Look(NamedTuple):
    name: str
    location: Location
    digest: str
    turns: dict[int, float]
    findings: list[tuple[int, Finding, bool]]
    """Each with its place in the report, and whether it gets a crop."""


def look(job: Look) -> list[tuple[str, Crop | None]]:
    """For each finding, what a second reading found amiss, if anything, and its crop."""
    from parsers.readers.pdf import opened
    from parsers.second_reading import SecondReader, agrees
    from pipeline.export.crops import crop

    say = catalogue(_setup.language)
    data = read_again(job.location, _setup.passwords)
    if hashlib.sha256(data).hexdigest() != job.digest:
        return [(say("changed_meanwhile"), None)] * len(job.findings)
    results = []
    with opened(data, _setup.passwords) as (pdf, password):
        reader = SecondReader(pdf, data, password)
        for _, finding, wants_crop in job.findings:
            assert finding.spot
            doubt = ""
            spots = (
                [(finding.check.printed, finding.spot), *finding.inputs]
                if finding.check.status == "discrepancy"
                else []
            )
            for printed, spot in spots:
                again = reader.read(spot, job.turns[spot.page])
                if not agrees(printed, again):
                    doubt = say(f"readings_differ_{spot.method}", first=printed, second=again)
                    break
            page = finding.spot.page
            results.append((doubt, crop(pdf[page - 1], job.turns[page], finding) if wants_crop else None))
    return results


def unread(problem: Problem) -> bytes:
    """The encoded reading of a file that yielded only `problem`."""
    return cache.encode(Reading(problems=[problem]))
