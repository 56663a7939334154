"""Replacing the output files: each is whole at every moment, and one run's set goes in at a time."""

import os
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from pipeline.errors import RunError

_STAGE = ".staging"


def replace_all(out: Path, files: dict[str, Iterable[bytes]]) -> None:
    stage = out / _STAGE
    try:
        with FileLock(out / ".lock"):
            shutil.rmtree(stage, ignore_errors=True)  # left by a run that was killed
            stage.mkdir(exist_ok=True)  # Windows keeps a link to a file that is open
            try:
                for name, chunks in files.items():
                    with (stage / name).open("wb") as file:
                        file.writelines(chunks)
                        file.flush()
                        os.fsync(file.fileno())
                with _uninterrupted():
                    _swap(stage, out, list(files))
            finally:
                shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        raise RunError("cannot_write", path=out, reason=error.strerror or error) from error


def _swap(stage: Path, out: Path, names: list[str]) -> None:
    """Move the new files in. If one will not go, put the earlier ones back."""
    for name in names:
        if (out / name).exists():
            _keep(out / name, stage / f"{name}.earlier")
    for index, name in enumerate(names):
        try:
            (stage / name).replace(out / name)
        except OSError as error:
            for done in names[:index]:
                with suppress(OSError):
                    earlier = stage / f"{done}.earlier"
                    earlier.replace(out / done) if earlier.exists() else (out / done).unlink()
            if isinstance(error, PermissionError):
                raise RunError("output_in_use", path=out / name) from error
            raise


def _keep(path: Path, earlier: Path) -> None:
    try:
        os.link(path, earlier)
    except OSError:  # a file system without hard links, or a link that could not be cleared away
        try:
            shutil.copyfile(path, earlier)
        except (PermissionError, shutil.SameFileError) as error:
            raise RunError("output_in_use", path=path) from error


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """The swap takes an instant, and finishing it is better than obeying Ctrl-C half way."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = [signal.signal(number, signal.SIG_IGN) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
