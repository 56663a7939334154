"""Worker processes. A job that crashes or hangs its worker costs only its own result."""

import gc
import multiprocessing
import os
import queue
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from decimal import setcontext
from typing import Any, Generic, Self, TypeVar

from pebble import ProcessExpired, ProcessPool

from parsers.model import Problem
from pipeline.errors import RunError
from pipeline.verify.formula import ARITHMETIC

Setup = TypeVar("Setup")
Job = TypeVar("Job")
Result = TypeVar("Result")

START_METHOD = "NENCHO_START_METHOD"
"""An environment variable that overrides the platform's way of starting processes."""
_SECONDS_TO_START = 60
_FILES_TO_A_FULL_COLLECTION = 1000

_setup: Any = None
"""In a worker: what its pool was given."""


def _prepare(setup: object) -> None:
    global _setup
    _setup = setup
    setcontext(ARITHMETIC)

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    gc.freeze()
    gc.set_threshold(1_000_000, 20, 100)  # only for a huge file; `_collect` sees to the rest


def _collect() -> None:
    """Between files. In the middle of one, most objects are still in use, and would be searched for nothing."""
    _, collections, _ = gc.get_count()
    gc.collect(2 if collections > _FILES_TO_A_FULL_COLLECTION else 0)


def _each(function: Callable[[Any, Job], Result], jobs: list[Job]) -> list[Result | Problem]:
    results: list[Result | Problem] = []
    for job in jobs:
        _collect()
        try:
            results.append(function(_setup, job))
        except MemoryError:
            results.append(Problem("error", "out_of_memory"))
        except Exception as error:  # a bug: the row names it, and the terminal gets the traceback
            results.append(
                Problem("error", "bug", {"error": type(error).__name__, "traceback": traceback.format_exc()})
            )
    return results


class Workers(Generic[Setup]):
    def __init__(self, count: int, seconds: float, setup: Setup) -> None:
        self._count, self._seconds, self._setup = count, seconds, setup
        self._has_worked = False
        self._pools: list[ProcessPool] = []
        """The last takes the new jobs."""
        self._is_lone = False

    def expect_one_file(self) -> None:
        """Start only one worker, until there is work for two: the file's later stages then find the engines loaded."""
        self._is_lone = self._count > 1

    def _start(self) -> None:
        context: Any = multiprocessing.get_context(os.environ.get(START_METHOD) or None)
        count = 1 if self._is_lone else self._count
        self._pools.append(ProcessPool(count, initializer=_prepare, initargs=[self._setup], context=context))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()
        for pool in self._pools:
            pool.join()

    def dismiss(self) -> None:
        """Let the workers wind down while the caller goes on."""
        for pool in self._pools:
            pool.stop()

    def _submit(self, function: Callable[[Setup, Job], Result], batch: list[Job], seconds: float) -> Future[Any]:
        if self._pools:
            with suppress(RuntimeError):  # a worker died while it held the pool's lock
                return self._pools[-1].schedule(_each, [function, batch], timeout=seconds)
        self._start()
        return self._pools[-1].schedule(_each, [function, batch], timeout=seconds)

    def _check_start(self) -> None:
        """Before a file is blamed, see that a worker can do anything at all."""
        if not self._has_worked:
            try:
                self._submit(getattr, [], _SECONDS_TO_START).result(_SECONDS_TO_START)
            except (TimeoutError, ProcessExpired, BrokenProcessPool) as error:
                raise RunError("workers_cannot_start") from error
            self._has_worked = True

    def run(
        self,
        function: Callable[[Setup, Job], Result],
        batches: Iterable[list[Job]],
        meanwhile: Callable[[], object] | None = None,
    ) -> Iterator[tuple[Job, Result | Problem]]:
        """Each job with its result, as they finish. The jobs of a batch that fails are tried again one by one.

        `meanwhile` is called when there is first nothing to do but wait.
        """
        waiting, retries = iter(batches), deque[list[Job]]()
        finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        running: dict[Future[Any], list[Job]] = {}
        while True:
            while len(running) < 3 * self._count and (batch := retries.popleft() if retries else next(waiting, None)):
                if running and self._is_lone:
                    self._is_lone = False
                    self._start()
                future = self._submit(function, batch, self._seconds)
                running[future] = batch
                future.add_done_callback(finished.put)
            if not running:
                return
            if meanwhile:
                meanwhile()
                meanwhile = None
            try:
                future = finished.get(timeout=1)  # without a time-out, Windows would not notice Ctrl-C
            except queue.Empty:
                continue
            batch = running.pop(future)
            try:
                results = future.result()
                self._has_worked = True
                yield from zip(batch, results, strict=True)
            except (TimeoutError, ProcessExpired, BrokenProcessPool) as error:
                self._check_start()
                if len(batch) > 1:
                    retries.extend([job] for job in batch)
                elif isinstance(error, TimeoutError):
                    yield batch[0], Problem("error", "timed_out", {"seconds": f"{self._seconds:g}"})
                else:
                    yield batch[0], Problem("error", "crashed")
