"""Running the search for old ids. Where a rejection still meets nothing, the workers verify every file again."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.msgpack import Decoder

from parsers.grouping import grouped
from parsers.model import Problem
from pipeline.pricing.account import Summary
from pipeline.record.matching import OldIds
from pipeline.reference.loader import load
from pipeline.run import cache
from pipeline.run.state import Run, Setup, batches
from pipeline.verify.folder.knowledge import Folder, FolderFacts

_Ids = list[list[list[str]]]
"""For each price of each notice."""
_decode = Decoder(_Ids).decode
_shipped = functools.cache(load)


class _Recheck(NamedTuple):
    name: str
    payload: bytes
    folder: Folder
    entry: tuple[str, str] | None


def old_ids_in(run: Run, facts: FolderFacts) -> OldIds:
    found = run.results
    ids = {row.id for row in found.rows if not row.about}
    bare = {name: row for name, row in found.written.items() if name in ids}
    if not bare:
        return OldIds()
    from pipeline.record import old_ids

    idle = {finding.id for finding in found.unasked}
    present = {finding.id for finding in found.askable} | {
        name for each in found.accounts for name in (each.id, each.series.key)
    }
    sought = {name: row for name, row in bare.items() if name not in present}
    old = old_ids.search(sought, found.askable, found.accounts, found.issuers) if sought else OldIds()
    rejected = (name for name, row in bare.items() if row.review == "rejected")
    if lost := {name for name in rejected if old.meant.get(name, {name} & present) <= idle}:
        old.held = old_ids.prices_once_held(lost, _rechecked(run, facts), found.accounts)
    return old


def _recheck(setup: Setup, job: _Recheck) -> _Ids:
    from pipeline.record.old_ids import ids_on_prices
    from pipeline.verify.sources import Context

    alone = Folder(unsigned=job.folder.unsigned)
    settings = (setup.reference, alone), (_shipped(), alone), (_shipped(), job.folder)
    contexts = [Context(*setting, setup.say, tries_habits) for setting in settings for tries_habits in (True, False)]
    notices = enumerate(cache.decode(job.payload).notices, 1)
    found = [ids_on_prices(notice, job.name, number, contexts) for number, notice in notices]
    if setup.cache and job.entry:
        setup.cache.store(job.entry[0], cache.encode(found), job.entry[1])
    return found


def _rechecked(run: Run, facts: FolderFacts) -> Iterator[tuple[Summary, list[list[str]]]]:
    store, jobs, summaries = run.setup.cache, [], grouped(run.results.summaries, lambda summary: summary.file)
    for file in (file for file in run.files if file.name in summaries):
        part = facts.part(file.months, file.publishers, file.unsigned)
        entry = run.entry(file, "former", part)
        if cached := store and entry and store.load(entry[0], _decode, entry[1]):
            yield from zip(summaries[file.name], cached, strict=True)
        else:
            jobs.append(_Recheck(file.name, run.payload(file), part, entry))
    for job, outcome in run.workers.run(_recheck, batches(jobs, len(jobs), 24, lambda job: len(job.payload))):
        if isinstance(outcome, Problem):
            run.noted(outcome)
        else:
            yield from zip(summaries[job.name], outcome, strict=True)
