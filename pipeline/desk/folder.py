"""One input folder on the desk: its results, kept in step with its files, and its outputs, kept in step with those."""

import gc
import os
import threading
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.commands.terminal import echo
from pipeline.errors import RunError
from pipeline.export import outputs
from pipeline.inputs.listing import list_files
from pipeline.messages import catalogue
from pipeline.record.log import LOG
from pipeline.review.answers import Answer
from pipeline.review.results import Results
from pipeline.run.batch import Options, run
from pipeline.run.deciding import decide

if TYPE_CHECKING:
    from pipeline.desk.page import ServedPage

Stamps = dict[Path, tuple[int, int, int] | None]
"""For each file, its size and when it was last changed."""

_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_BEFORE_WRITING = 1.0
"""Answers come in bursts, and writing the outputs would slow the next one."""
_SECONDS_BEFORE_RETRYING = 3.0


@dataclass(frozen=True)
class Snapshot:
    """What a page is drawn from. Before the first run it has neither results nor a problem."""

    version: int = 0
    results: Results | None = None
    problem: str = ""
    pages: dict[str, "ServedPage"] = field(default_factory=dict)
    """By month, once drawn."""


class WatchedFolder:
    def __init__(self, path: Path, out: Path, options: Options, xlsx: bool) -> None:
        self.path, self.out, self.options, self._xlsx = path, out, options, xlsx
        self.say = catalogue(options.language)
        self.snapshot = Snapshot()
        self.progress: tuple[int, int] | None = None
        self.unwritten = ""
        """Why the outputs are behind, if they are."""
        self._stamps: Stamps | None = None
        self._open_run = ExitStack()
        self._changing, self._writing = threading.RLock(), threading.RLock()
        self._write_at: float | None = None
        self._has_had_files = False
        """Until it has, the outputs are left alone."""
        self._stopped = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def start(self) -> None:
        self._watcher.start()

    def stop(self) -> None:
        """The outputs get the last answers."""
        self._stopped.set()
        self.write_outputs()

    def refresh(self) -> None:
        """Run again, if any file has changed."""
        with self._changing:
            if (stamps := self._look()) != self._stamps:
                self._run(stamps)

    @contextmanager
    def as_shown(self, version: int) -> Iterator[Results]:
        """For acting on what a page shows. Raises RunError if another tab or program has changed that since."""
        with self._changing:
            self.refresh()
            if self.snapshot.version != version or not self.snapshot.results:
                raise RunError("desk_changed")
            yield self.snapshot.results

    def answer(self, results: Results, answers: Sequence[Answer], by: str) -> None:
        """Within `as_shown`. When it returns, the answers are on the disk."""
        assert self._stamps is not None
        log = self.path / LOG
        lines = _lines_in(log)
        decided = decide(results, self.path, answers, by, self.say)
        stamp = _stamp(log)
        if decided and _lines_in(log) == max(lines, 1) + len(answers):  # nobody else has added to it meanwhile
            decided.shown, self._stamps[log] = results.shown, stamp
            self._publish(decided)
        else:
            self._run(self._look())

    def write_outputs(self) -> None:
        with self._writing:
            is_due, self._write_at = self._write_at is not None, None
            if not is_due or not (results := self.snapshot.results):
                return
            try:
                outputs.prepare(self.out)
                outputs.write_outputs(results, self.out, self.say, self._xlsx)
                self.unwritten = ""
            except RunError as error:
                is_in_use = error.code == "output_in_use"
                why = self.say("desk_in_use", **error.details) if is_in_use else error.words(self.say.language)
                self.unwritten = self.say("desk_unwritten", why=why)
                self._write_at = time.monotonic() + _SECONDS_BEFORE_RETRYING

    def _look(self) -> Stamps:
        try:
            paths = [path for _, path in list_files([self.path], self.out).files]
        except RunError:  # the folder has gone, as the run will say
            paths = [self.path]
        return {path: _stamp(path) for path in (*paths, *self.options.terms)}

    def _run(self, stamps: Stamps) -> None:
        """The results of an earlier run are not shown beside a problem, since they may be wrong by now."""
        self.progress, opened, results, problem = (0, 0), ExitStack(), None, ""
        try:
            results = opened.enter_context(run([self.path], self.options, self._advance))
        except RunError as error:
            problem = error.words(self.say.language)
        except Exception as error:  # a bug: the page names it, and the terminal gets the traceback
            problem = self.say("desk_bug", error=_reported(error))
        with self._writing:
            self._open_run, earlier, self._stamps = opened, self._open_run, stamps
            self._publish(results, problem)
            self.progress = None
            earlier.close()

    def _advance(self, done: int, total: int) -> None:
        self.progress = done, total

    def _publish(self, results: Results | None, problem: str = "") -> None:
        self.snapshot = replace(
            self.snapshot, version=self.snapshot.version + 1, results=results, problem=problem, pages={}
        )
        self._has_had_files |= bool(results and not is_empty(results))
        self._write_at = time.monotonic() + _SECONDS_BEFORE_WRITING if self._has_had_files else None

    def _watch(self) -> None:
        """A change is read once two looks agree, so that a file which is being copied in is not read by halves."""
        self.refresh()
        last, pause = self._stamps, _SECONDS_BETWEEN_LOOKS
        while not self._stopped.wait(pause):
            start = time.monotonic()
            stamps = self._look()
            pause = max(_SECONDS_BETWEEN_LOOKS, 20 * (time.monotonic() - start))
            if stamps == last and stamps != self._stamps:
                self.refresh()
            last = stamps
            if self._write_at is not None and time.monotonic() >= self._write_at:
                try:
                    self.write_outputs()
                except Exception as error:
                    self.unwritten = self.say("desk_unwritten", why=self.say("desk_bug", error=_reported(error)))
                gc.collect()


def is_empty(results: Results) -> bool:
    return not (results.summaries or results.unread or results.prices or results.findings)


def _stamp(path: Path) -> tuple[int, int, int] | None:
    with suppress(OSError):
        facts = os.stat(path)  # noqa: PTH116 - twice as quick
        return facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns
    return None


def _lines_in(path: Path) -> int:
    with suppress(OSError):
        return path.read_bytes().count(b"\n")
    return 0


def _reported(error: Exception) -> str:
    for line in "".join(traceback.format_exception(error)).splitlines():
        echo(line, err=True)
    return type(error).__name__
