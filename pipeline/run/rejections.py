"""A rejection holds its price even when its finding goes away.

A finding goes when terms, an area, other notices or a newer release bear the figure out. Its id does not tell which
figure it was on, so each file is verified again without those, to see whose it was.
"""

import functools
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from msgspec.msgpack import Decoder
from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.model import Notice, Problem
from parsers.quantities import CheckCode
from pipeline.pricing.account import Account
from pipeline.pricing.holds import Stock, with_holds
from pipeline.pricing.parts import missing_parts, with_parts_missed
from pipeline.pricing.versions import differing
from pipeline.reference.loader import load
from pipeline.results.findings import Finding
from pipeline.review.matching import Matched, former_ids, match
from pipeline.run import cache
from pipeline.run.state import Run, Setup, batches
from pipeline.verify.folder.knowledge import Folder, FolderFacts, Survey
from pipeline.verify.formula import SEN

_NEAR_SEN = 5
_Ids = list[list[list[str]]]
"""For each price of each notice."""
_decode = Decoder(_Ids).decode
_shipped = functools.cache(load)


class _Search(NamedTuple):
    name: str
    payload: bytes
    folder: Folder
    entry: tuple[str, str] | None


def _former_ids(setup: Setup, job: _Search) -> _Ids:
    from pipeline.pricing.drawing import draw_up
    from pipeline.verify.notice import verify_notice
    from pipeline.verify.sources import Context

    found: _Ids = []
    settings = (setup.reference, Folder()), (_shipped(), Folder()), (_shipped(), job.folder)
    for number, notice in enumerate(cache.decode(job.payload).notices, 1):
        ids: dict[int, set[str]] = {}
        for version, setting, tries_habits in product(_versions(notice), settings, (True, False)):
            context = Context(*setting, setup.say, tries_habits)
            findings, summary = draw_up(*verify_notice(version, job.name, number, context))
            accounts = with_parts_missed(summary.accounts)
            _, accounts = with_holds(accounts, missing_parts(Stock([], [], accounts, [], {}, setup.say)))
            for place, account in enumerate(accounts):
                ids.setdefault(place, set()).update(_ids(account, findings))
        found.append(list(map(sorted, ids.values())))
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], cache.encode(found), job.entry[1])
    return found


def _versions(notice: Notice) -> Iterator[Notice]:
    """The notice, and what it was before the user named its area."""
    yield notice
    if notice.is_area_taught:
        figures = [replace(f, area="") if f.area == notice.area else f for f in notice.figures]
        yield replace(notice, area="", figures=figures)


def _ids(account: Account, findings: list[Finding]) -> set[str]:
    """Those of its findings, and those that its checks would have if they could not be made, or just missed."""
    series, asked = account.series, {hold.question for hold in account.every_hold}
    asked |= {hold.follower for hold in account.holds} | {mention.question for mention in account.mentions}
    asked |= {account.calendar.question} if account.calendar and account.calendar.is_asked else set()
    ids = asked.union(*(former_ids(finding) for finding in findings if finding.id in asked))
    for finding in findings:
        subject = finding.subject
        is_own = (subject.month, subject.area) == (account.month, series.area) and subject.item in (series.item, "")
        if is_own and subject.quantity and subject.contract in (series.plan, ""):
            ids = ids.union(*(former_ids(replace(finding, expected=each)) for each in (None, *_near_misses(finding))))
    return ids


def _near_misses(finding: Finding) -> list[Decimal]:
    """What terms that were once solved from the issuer's months may have given. They cannot be solved again."""
    if finding.kind != CheckCode.UNIT_PRICE or finding.subject.value is None:
        return []
    return [finding.subject.value + SEN * by for by in range(-_NEAR_SEN, _NEAR_SEN + 1) if by]


def matched_in(run: Run, survey: Survey, facts: FolderFacts) -> Matched:
    results = run.results
    sentences = (entry.finding for entry in results.wording.entries)
    matched = match(
        results.written, (*results.findings, *results.unasked, *sentences), results.accounts, survey.origins
    )
    holding = matched.met - {finding.id for finding in results.unasked}
    lost = {name for name, decision in results.written.items() if decision.review == "rejected"} - holding
    for name, price in _rejected_before(run, facts, lost) if lost else ():
        matched.met.add(name)
        matched.decisions.setdefault(price, results.written[name])
    return matched


def _rejected_before(run: Run, facts: FolderFacts, lost: set[str]) -> Iterator[tuple[str, str]]:
    """Each of the `lost` ids that was a finding's on a price, with the id of that price."""
    notices = {(summary.file, summary.number): summary for summary in run.results.summaries}
    merged = grouped(run.results.accounts, lambda account: (replace(account.series, base=""), account.month))
    for name, found in _of_every_file(run, facts):
        for number, ids in enumerate(found, 1):
            for own, names in zip(notices[name, number].accounts, ids, strict=False):
                same = (account for account in merged[own.series, own.month] if not differing(own, account))
                yield from product(lost.intersection(names), [account.id for account in same])


def _of_every_file(run: Run, facts: FolderFacts) -> Iterator[tuple[str, _Ids]]:
    store, jobs, verified = run.setup.cache, [], {summary.file for summary in run.results.summaries}
    for file in (file for file in run.files if file.name in verified):
        part = facts.part(file.months, file.publishers)
        entry = run.entry(file, "former", part)
        if cached := store and entry and store.load(entry[0], _decode, entry[1]):
            yield file.name, cached
        else:
            jobs.append(_Search(file.name, run.payload(file), part, entry))
    for job, outcome in run.workers.run(_former_ids, batches(jobs, len(jobs), 24, lambda job: len(job.payload))):
        if isinstance(outcome, Problem):
            run.noted(outcome)
        else:
            yield job.name, outcome
