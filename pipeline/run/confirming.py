"""Stage four: go back to the page of each finding, for a second reading and to show the reviewer."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.msgpack import Decoder
from msgspec.structs import replace

from parsers.model import Problem
from pipeline.inputs.listing import Location, read_again
from pipeline.results.findings import Finding
from pipeline.results.shown import Crop, Excerpt, MarkedPlace
from pipeline.review.questions import questions
from pipeline.review.results import Results
from pipeline.run import cache
from pipeline.run.state import Run, Setup, batches


class _Ask(NamedTuple):
    finding: Finding
    wants_crop: bool


class _Confirmation(NamedTuple):
    location: Location
    digest: str
    turns: dict[int, float]
    asks: list[_Ask]
    entry: tuple[str, str] | None


_Answer = tuple[str, Crop | None, Excerpt | None]
"""What a second reading found amiss, if anything, and the source."""
_decode = Decoder(list[_Answer]).decode


def _place(finding: Finding) -> MarkedPlace:
    assert finding.subject.spot
    return MarkedPlace.of(finding.subject.spot, finding.subject.printed)


def _look(setup: Setup, job: _Confirmation) -> list[_Answer]:
    data = read_again(job.location, setup.passwords)
    if hashlib.sha256(data).hexdigest() != job.digest:
        return [(setup.say("changed_meanwhile"), None, None)] * len(job.asks)
    results: list[_Answer]
    if job.turns:
        results = list(_look_at_pages(setup, job, data))
    else:
        from pipeline.run.excerpts import excerpts

        results = [("", None, excerpt) for excerpt in excerpts(data, [_place(ask.finding) for ask in job.asks])]
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], cache.encode(results), job.entry[1])
    return results


def _look_at_pages(setup: Setup, job: _Confirmation, data: bytes) -> Iterator[_Answer]:
    from parsers.readers.pdf.file import opened
    from parsers.readers.pdf.second_reading import SecondReader
    from pipeline.run.crops import crop

    with opened(data, setup.passwords) as (pdf, password):
        reader = SecondReader(pdf, data, password, job.turns)
        for finding, wants_crop in job.asks:
            assert finding.subject.spot
            doubt, page = "", finding.subject.spot.page
            to_confirm = [(finding.subject.printed, finding.subject.spot), *finding.inputs]
            for printed, spot in to_confirm if not wants_crop else ():
                if (again := reader.dissent(printed, spot)) is not None:
                    doubt = setup.say(f"readings_differ_{spot.method}", first=printed, second=again)
                    break
            yield doubt, crop(pdf[page - 1], job.turns[page], _place(finding)) if wants_crop else None, None


def _answers(run: Run, kind: str, asks: dict[str, list[_Ask]]) -> Iterator[tuple[list[_Ask], list[_Answer]]]:
    store, say = run.setup.cache, run.setup.say
    jobs = []
    for file in (file for file in run.files if file.name in asks):
        entry = run.entry(file, kind, asks[file.name])
        if cached := store and entry and store.load(entry[0], _decode, entry[1]):
            yield asks[file.name], cached
        else:
            turns = cache.decode(run.payload(file)).turns
            jobs.append(_Confirmation(file.location, file.digest, turns, asks[file.name], entry))
    for job, outcome in run.workers.run(_look, batches(jobs, len(jobs), 4, lambda _: 0)):
        if isinstance(outcome, Problem):
            reason = say(outcome.code, **run.noted(outcome).details)
            outcome = [(say("unconfirmed", reason=reason), None, None)] * len(job.asks)
        yield job.asks, outcome


def confirmed(run: Run, findings: list[Finding]) -> list[Finding]:
    """A discrepancy on a PDF stands only if a second reading agrees."""
    asks: dict[str, list[_Ask]] = {}
    for finding in findings:
        if finding.status == "discrepancy" and finding.subject.spot and finding.subject.spot.box:
            asks.setdefault(finding.subject.file, []).append(_Ask(finding, False))
    doubted = {
        id(finding): replace(finding, status="warning", cause="", message=doubt)
        for file_asks, answers in _answers(run, "again", asks)
        for (finding, _), (doubt, _, _) in zip(file_asks, answers, strict=True)
        if doubt
    }
    return [doubted.get(id(finding), finding) for finding in findings]


def located(run: Run, findings: list[Finding]) -> list[Finding]:
    """A rule sees only values. Find its figure again, to show it as printed and on its page."""
    files = {file.name: file for file in run.files}

    def on_its_page(finding: Finding) -> Finding:
        subject = finding.subject
        for figure in cache.decode(run.payload(files[subject.file])).notices[subject.notice - 1].figures:
            is_same = (figure.quantity.name, figure.month, figure.value) == (
                subject.quantity,
                subject.month,
                subject.value,
            )
            if is_same and figure.item in (subject.item, "") and figure.area in (subject.area, ""):
                return replace(
                    finding, subject=replace(subject, printed=figure.printed, page=figure.spot.page, spot=figure.spot)
                )
        return finding

    return [on_its_page(finding) if finding.subject.quantity else finding for finding in findings]


def sources_shown(run: Run, results: Results, most: int) -> dict[str, Crop | Excerpt]:
    """For the page as a file. Wording speaks for itself."""
    asks: dict[str, list[_Ask]] = {}
    for question in questions(results, results.month, for_page=True)[:most] if most else ():
        lead, spot = question.lead, question.spot
        if spot and not question.is_on_wording and (spot.box or spot.piece >= 0):
            ask = _Ask(replace(lead, subject=replace(lead.subject, spot=spot)), True)
            asks.setdefault(lead.subject.file, []).append(ask)
    shown = {}
    for file_asks, answers in _answers(run, "shown", asks):
        for ask, (_, crop, excerpt) in zip(file_asks, answers, strict=True):
            if source := crop or excerpt:
                shown[ask.finding.id] = source
    return shown
