"""`nencho close`. The desk closes a month through `close` too."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from filelock import FileLock

from pipeline.errors import RunError
from pipeline.export.archive import billed, identity_of, parts_of
from pipeline.inputs.listing import CLOSED, read_again
from pipeline.messages import Messages, catalogue
from pipeline.record.archive import ClosingFacts, earlier_path, read_closing, write_archive
from pipeline.results.records import signed
from pipeline.review.prices import name_of
from pipeline.review.results import Results
from pipeline.review.reviewing import reviewed
from pipeline.review.verdict import FAILING, Verdict
from pipeline.run.batch import Options, run
from pipeline.version import VERSION

_FORMAT = 1


class NotReady(Exception):
    def __init__(self, reasons: list[str]) -> None:
        super().__init__(*reasons)
        self.reasons = reasons


def close(folder: Path, month: str, by: str, options: Options, reopen_note: str = "", note: str = "") -> Path:
    """Write the month's archive. With a `reopen_note`, it replaces any earlier one, which is kept beside it."""
    say, path = catalogue(options.language), folder / CLOSED / f"{month}.zip"
    if not reopen_note:
        _refuse_if_closed(path, month, say)
    with run([folder], replace(options, month=month, reopened=month)) as results:
        if Verdict(results).level in FAILING["unread"]:
            raise NotReady(list(dict.fromkeys(_obstacles(results, say))) or [say("close_no_price")])
        identities = [identity_of(price, results) for price in billed(results)]
        try:
            path.parent.mkdir(exist_ok=True)
            with FileLock(path.with_name(".lock")):
                if not reopen_note:  # another may have closed it meanwhile
                    _refuse_if_closed(path, month, say)
                now = datetime.now().astimezone().isoformat(timespec="seconds")
                earlier = earlier_path(path).name if path.exists() else ""
                facts = ClosingFacts(_FORMAT, month, by, now, VERSION, reopen_note or note, earlier, identities)
                write_archive(path, parts_of(results, facts, partial(read_again, passwords=options.passwords), say))
        except OSError as error:
            raise RunError("close_not_written", path=path, reason=error.strerror) from error
    return path


def _refuse_if_closed(path: Path, month: str, say: Messages) -> None:
    if path.exists():
        closing = read_closing(path, month)
        code = "closed_damaged" if closing.damage else "close_again"
        raise NotReady([say(code, month=month, date=closing.date, by=closing.by, part=closing.damage)])


def _obstacles(results: Results, say: Messages) -> Iterator[str]:
    findings = [each for each in Verdict(results).findings if results.is_open(each) and each.status != "skipped"]
    yield from (f"[{each.id}] {each.subject.file}: {each.message}" for each in findings)
    asked = {finding.question for finding in findings}
    for price in results.prices:
        if price.account.month == results.month and price.is_due and not price.is_ignored:
            name = name_of(price.account, say)
            if price.net is None and asked.isdisjoint(price.asked):
                yield f"[{price.account.id}] " + say("close_held", name=name, reason=price.working)
            elif price.net is not None and not price.is_wording_approved:
                yield say("close_unread", name=price.account.issuer or price.account.source.file)


def changes_if_closed_again(results: Results, month: str, say: Messages) -> Iterator[str]:
    """Each price that would change, go or come."""
    assert results.undecided
    others = {name: closing for name, closing in results.closed.items() if name != month}
    reopened = reviewed(replace(results.undecided, month=month, closed=others), say)
    before = {each.account.series: each for each in results.prices if each.closed and each.account.month == month}
    due = (each for each in reopened.prices if each.account.month == month and each.is_due and not each.is_ignored)
    after = {each.account.series: each for each in due}
    for series, price in (before | after).items():
        old, new = before.get(series), after.get(series)
        if not old or not new or old.net != new.net:
            was = signed(old.net) if old else say("state_ignored")
            now = (signed(new.net) or say("state_held")) if new else say("desk_removed")
            yield f"{name_of(price.account, say)}: {was} → {now}"


def changes_by_reopening(path: Path, month: str, say: Messages) -> Iterator[str]:
    """Each price that the archive no longer has as the one before it did."""
    earlier = sorted(path.parent.glob(f"{month}.earlier-*.zip"), key=lambda each: (len(each.name), each.name))[-1:]
    nets = {price.row["series"]: price.row["net"] for price in read_closing(path, month).prices}
    for row in (price.row for each in earlier for price in read_closing(each, month).prices):
        if nets.get(row["series"]) != row["net"]:
            name = " ".join(
                filter(None, (row["issuer"] or row["sources"], say.name(row["area"]), say.name(row["item"])))
            )
            yield f"{name}: {row['net']} → {nets.get(row['series']) or say('close_dropped')}"
