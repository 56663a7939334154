"""Stage four: go back to the page of each finding, for a second reading and to show the reviewer."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.msgpack import Decoder
from msgspec.structs import replace

from parsers.model import Problem
from pipeline.inputs.listing import Location, read_again
from pipeline.results.questions import most_pressing, questions
from pipeline.results.records import STATUSES, Crop, Excerpt, Finding
from pipeline.results.results import Results
from pipeline.run import cache
from pipeline.run.state import Run, Setup, batches


class _Ask(NamedTuple):
    finding: Finding
    wants_crop: bool


class _Job(NamedTuple):
    location: Location
    digest: str
    turns: dict[int, float]
    asks: list[_Ask]
    entry: tuple[str, str] | None


_Answer = tuple[str, Crop | None, Excerpt | None]
"""What a second reading found amiss, if anything, and the source."""
_decode = Decoder(list[_Answer]).decode


def _look(setup: Setup, job: _Job) -> list[_Answer]:
    data = read_again(job.location, setup.passwords)
    if hashlib.sha256(data).hexdigest() != job.digest:
        return [(setup.say("changed_meanwhile"), None, None)] * len(job.asks)
    results: list[_Answer]
    if job.turns:
        results = list(_look_at_pages(setup, job, data))
    else:
        from pipeline.run.excerpts import excerpts

        results = [("", None, excerpt) for excerpt in excerpts(data, [ask.finding for ask in job.asks])]
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], cache.encode(results), job.entry[1])
    return results


def _look_at_pages(setup: Setup, job: _Job, data: bytes) -> Iterator[_Answer]:
    from parsers.readers.pdf.file import opened
    from parsers.readers.pdf.second_reading import SecondReader
    from pipeline.run.crops import crop

    with opened(data, setup.passwords) as (pdf, password):
        reader = SecondReader(pdf, data, password, job.turns)
        for finding, wants_crop in job.asks:
            assert finding.spot
            doubt, page = "", finding.spot.page
            to_confirm = [(finding.check.printed, finding.spot), *finding.inputs]
            for printed, spot in to_confirm if not wants_crop else ():
                if (again := reader.dissent(printed, spot)) is not None:
                    doubt = setup.say(f"readings_differ_{spot.method}", first=printed, second=again)
                    break
            yield doubt, crop(pdf[page - 1], job.turns[page], finding) if wants_crop else None, None


def _answers(run: Run, asks: dict[str, list[_Ask]]) -> Iterator[tuple[list[_Ask], list[_Answer]]]:
    store, say = run.setup.cache, run.setup.say
    jobs = []
    for file in (file for file in run.files if file.name in asks):
        entry = run.entry(file, "looks", asks[file.name])
        if cached := store and entry and store.load(entry[0], _decode, entry[1]):
            yield asks[file.name], cached
        else:
            turns = cache.decode(run.payload(file)).turns
            jobs.append(_Job(file.location, file.digest, turns, asks[file.name], entry))
    for job, outcome in run.workers.run(_look, batches(jobs, len(jobs), 4, lambda _: 0)):
        if isinstance(outcome, Problem):
            reason = say(outcome.code, **run.noted(outcome).details)
            outcome = [(say("unconfirmed", reason=reason), None, None)] * len(job.asks)
        yield job.asks, outcome


def _rank(finding: Finding) -> tuple[int, str]:
    return STATUSES.index(finding.check.status), finding.check.file


def _to_show(results: Results, most: int) -> Iterator[Finding]:
    """A question on a whole notice shows a price that it holds."""
    for question in most_pressing(questions(results), most) if most else ():
        lead = question.lead
        spot = lead.spot or next((price.spot for price in question.prices if price.file == lead.check.file), None)
        if spot and (spot.box or spot.piece >= 0):
            yield replace(lead, spot=spot)


def confirm_all(run: Run, most_crops: int) -> None:
    """A discrepancy on a PDF stands only if a second reading agrees. Leaves the findings in the report's order."""
    results = run.results
    findings = sorted(results.findings, key=_rank)
    asks: dict[str, list[_Ask]] = {}
    for finding in findings:
        if finding.check.status == "discrepancy" and finding.spot and finding.spot.box:
            asks.setdefault(finding.check.file, []).append(_Ask(finding, False))
    results.findings = findings
    for finding in _to_show(results, most_crops):
        asks.setdefault(finding.check.file, []).append(_Ask(finding, True))
    for file_asks, answers in _answers(run, asks):
        for ask, (doubt, crop, excerpt) in zip(file_asks, answers, strict=True):
            check = ask.finding.check
            if source := crop or excerpt:
                results.shown[check.group] = source
            elif doubt and not ask.wants_crop:
                check.status, check.cause, check.message = "warning", "", doubt
    findings.sort(key=_rank)
    _restate(results)


def _restate(results: Results) -> None:
    """Bring the counts, and each notice's status, into line with the findings that stand."""
    results.counts.update(finding.check.status for finding in results.findings)
    worst = {(f.check.file, f.check.notice): f.check.status for f in reversed(results.findings)}
    for summary in results.summaries:
        own = [status for number in (str(summary.number), "") if (status := worst.get((summary.file, number)))]
        summary.status = min(own, key=STATUSES.index, default=summary.status)
