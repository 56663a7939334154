"""A rejection holds its price even when its finding goes away.

A finding goes when terms, other notices or a newer reference bear the figure out. Its id does not tell which figure it
was on, so each file is verified again without those, to see whose it was.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.msgpack import Decoder
from msgspec.structs import replace

from parsers.model import Problem
from pipeline.reference.loader import load
from pipeline.results.identifiers import identify
from pipeline.results.records import Check, Price
from pipeline.run import cache
from pipeline.run.state import Run, Setup, batches
from pipeline.verify.folder.across import differing
from pipeline.verify.folder.knowledge import Folder, FolderFacts

_Ids = list[list[list[str]]]
"""For each price of each notice."""
_decode = Decoder(_Ids).decode
_shipped = functools.cache(load)


class _Job(NamedTuple):
    name: str
    payload: bytes
    folder: Folder
    entry: tuple[str, str] | None


def _former_ids(setup: Setup, job: _Job) -> _Ids:
    from pipeline.verify.notice import verify_notice
    from pipeline.verify.sources import Context

    found: _Ids = []
    settings = (setup.reference, Folder()), (_shipped(), Folder()), (_shipped(), job.folder)
    for number, notice in enumerate(cache.decode(job.payload).notices, 1):
        runs = [verify_notice(notice, job.name, number, Context(*each, setup.say)) for each in settings]
        ids = [[_ids(price, [row.check for row in rows]) for price in summary.prices] for rows, summary in runs]
        found.append([sorted(set().union(*each)) for each in zip(*ids, strict=True)])
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], cache.encode(found), job.entry[1])
    return found


def _ids(price: Price, checks: list[Check]) -> set[str]:
    """Those of its findings, and those that its checks would have if they could not be made."""
    row = price.row
    own = (c for c in checks if (c.month, c.area) == (row.month, row.area) and c.item in (row.item, ""))
    unmade = (
        replace(c, expected="", contract=name)
        for c in own
        if c.contract in (row.contract, "")
        for name in (c.contract, "")
    )
    return {*price.asked, *(identify(check, price.whose) for check in unmade)}


def keep_rejections(run: Run, facts: FolderFacts) -> None:
    results = run.results
    lost = {name for name, decision in results.decisions.items() if decision.review == "rejected"}
    if lost:
        lost -= {name for finding in results.findings for name in (finding.check.id, finding.former)}
        lost -= {price.row.id for price in results.prices}
    if not lost:
        return
    notices = {(summary.file, summary.number): summary for summary in results.summaries}
    merged: dict[tuple[str, str], list[Price]] = {}
    for price in results.prices:
        merged.setdefault((price.row.series, price.row.month), []).append(price)
    for name, found in _of_every_file(run, facts):
        for number, ids in enumerate(found, 1):
            for own, names in zip(notices[name, number].prices, ids, strict=True):
                for price in merged[own.row.series, own.row.month]:
                    if not differing(own.row, price.row):
                        price.former = [*price.former, *lost.intersection(names)]


def _of_every_file(run: Run, facts: FolderFacts) -> Iterator[tuple[str, _Ids]]:
    store, jobs, verified = run.setup.cache, [], {summary.file for summary in run.results.summaries}
    for file in (file for file in run.files if file.name in verified):
        part = facts.part(file.months, file.publishers)
        entry = run.entry(file, "former", part)
        if cached := store and entry and store.load(entry[0], _decode, entry[1]):
            yield file.name, cached
        else:
            jobs.append(_Job(file.name, run.payload(file), part, entry))
    for job, outcome in run.workers.run(_former_ids, batches(jobs, len(jobs), 24, lambda job: len(job.payload))):
        if isinstance(outcome, Problem):
            run.noted(outcome)
        else:
            yield job.name, outcome
