"""Stage four: go back to the page of each finding, for a second reading and a crop."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.msgpack import Decoder

from parsers.model import Problem
from pipeline.inputs.listing import Location, read_again
from pipeline.results.records import STATUSES, Crop, Finding
from pipeline.results.results import Results
from pipeline.run import cache
from pipeline.run.state import Run, Setup, batches


class _Ask(NamedTuple):
    place: int
    finding: Finding
    wants_crop: bool


class _Job(NamedTuple):
    location: Location
    digest: str
    turns: dict[int, float]
    asks: list[_Ask]
    entry: tuple[str, str] | None


_Answer = tuple[str, Crop | None]
"""What a second reading found amiss, if anything, and the crop."""
_decode = Decoder(list[_Answer]).decode


def _look(setup: Setup, job: _Job) -> list[_Answer]:
    from parsers.readers.pdf.file import opened
    from parsers.readers.pdf.second_reading import SecondReader
    from pipeline.run.crops import crop

    data = read_again(job.location, setup.passwords)
    if hashlib.sha256(data).hexdigest() != job.digest:
        return [(setup.say("changed_meanwhile"), None)] * len(job.asks)
    results = []
    with opened(data, setup.passwords) as (pdf, password):
        reader = SecondReader(pdf, data, password, job.turns)
        for _, finding, wants_crop in job.asks:
            assert finding.spot
            doubt, page = "", finding.spot.page
            to_confirm = [(finding.check.printed, finding.spot), *finding.inputs]
            for printed, spot in to_confirm if finding.check.status == "discrepancy" else ():
                if (again := reader.dissent(printed, spot)) is not None:
                    doubt = setup.say(f"readings_differ_{spot.method}", first=printed, second=again)
                    break
            results.append((doubt, crop(pdf[page - 1], job.turns[page], finding) if wants_crop else None))
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], cache.encode(results), job.entry[1])
    return results


def _answers(run: Run, asks: dict[str, list[_Ask]]) -> Iterator[tuple[list[_Ask], list[_Answer]]]:
    store, say = run.setup.cache, run.setup.say
    jobs = []
    for file in (file for file in run.files if file.name in asks):
        entry = (f"{file.key}.looks", repr((run.rules, [ask[1:] for ask in asks[file.name]])))
        if cached := store and file.cacheable and store.load(entry[0], _decode, entry[1]):
            yield asks[file.name], cached
        else:
            turns = cache.decode(run.payload(file)).turns
            jobs.append(_Job(file.location, file.digest, turns, asks[file.name], entry if file.cacheable else None))
    for job, outcome in run.workers.run(_look, batches(jobs, len(jobs), 4, lambda _: 0)):
        if isinstance(outcome, Problem):
            reason = say(outcome.code, **run.noted(outcome).details)
            outcome = [(say("unconfirmed", reason=reason), None)] * len(job.asks)
        yield job.asks, outcome


def _rank(finding: Finding) -> tuple[int, str]:
    return STATUSES.index(finding.check.status), finding.check.file


def confirm_all(run: Run, most_crops: int) -> None:
    """A discrepancy on a PDF stands only if a second reading agrees. Leaves the findings in the report's order."""
    results = run.results
    findings = sorted(results.findings, key=_rank)
    on_pages = [(place, finding) for place, finding in enumerate(findings) if finding.spot and finding.spot.box]
    asks: dict[str, list[_Ask]] = {}
    on_pages.sort(key=lambda entry: entry[1].check.review == "accepted")
    for count, (place, finding) in enumerate(on_pages):
        if count < most_crops or finding.check.status == "discrepancy":
            asks.setdefault(finding.check.file, []).append(_Ask(place, finding, count < most_crops))
    crops = {}
    for file_asks, answers in _answers(run, asks):
        for ask, (doubt, crop) in zip(file_asks, answers, strict=True):
            crops[ask.place], check = crop, ask.finding.check
            if doubt and check.status == "discrepancy":
                check.status, check.cause, check.message = "warning", "", doubt
    order = sorted(range(len(findings)), key=lambda place: _rank(findings[place]))
    results.findings = [findings[place] for place in order]
    results.crops = {index: crop for index, place in enumerate(order) if (crop := crops.get(place))}
    _restate(results)


def _restate(results: Results) -> None:
    """Bring the counts, and each notice's status, into line with the findings that stand."""
    results.counts.update(finding.check.status for finding in results.findings)
    worst = {(f.check.file, f.check.notice): f.check.status for f in reversed(results.findings)}
    for summary in results.summaries:
        own = [status for number in (str(summary.number), "") if (status := worst.get((summary.file, number)))]
        summary.status = min(own, key=STATUSES.index, default=summary.status)
