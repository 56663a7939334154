"""Stage four: go back to the page of each finding, for a second reading and to show the reviewer."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.msgpack import Decoder
from msgspec.structs import replace

from parsers.model import Problem
from pipeline.inputs.listing import Location, read_again
from pipeline.results.records import Crop, Excerpt, Finding
from pipeline.review.questions import questions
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


def _look(setup: Setup, job: _Confirmation) -> list[_Answer]:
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


def _look_at_pages(setup: Setup, job: _Confirmation, data: bytes) -> Iterator[_Answer]:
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


def confirm_all(run: Run) -> None:
    """A discrepancy on a PDF stands only if a second reading agrees."""
    asks: dict[str, list[_Ask]] = {}
    for finding in run.results.findings:
        if finding.check.status == "discrepancy" and finding.spot and finding.spot.box:
            asks.setdefault(finding.check.file, []).append(_Ask(finding, False))
    for file_asks, answers in _answers(run, "again", asks):
        for (finding, _), (doubt, _, _) in zip(file_asks, answers, strict=True):
            if doubt:
                finding.check.status, finding.check.cause, finding.check.message = "warning", "", doubt


def show_sources(run: Run, most: int) -> None:
    """A question on a whole notice shows a price that it holds."""
    asks: dict[str, list[_Ask]] = {}
    keys: dict[int, str] = {}
    for question in questions(run.results)[:most] if most else ():
        lead = question.lead
        sources = (price.account.source for price in question.prices)
        spot = lead.spot or next((source.spot for source in sources if source.file == lead.check.file), None)
        if spot and not question.is_on_wording and (spot.box or spot.piece >= 0):
            ask = _Ask(replace(lead, spot=spot), True)
            asks.setdefault(lead.check.file, []).append(ask)
            keys[id(ask)] = question.key
    for file_asks, answers in _answers(run, "shown", asks):
        for ask, (_, crop, excerpt) in zip(file_asks, answers, strict=True):
            if source := crop or excerpt:
                run.results.shown[keys[id(ask)]] = source
