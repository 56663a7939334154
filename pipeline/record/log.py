"""`review_log.csv`. It is only ever appended to, and each row is one line, so that damage costs that row alone."""

import codecs
import csv
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from pipeline.errors import RunError
from pipeline.record.rows import COLUMNS, END, cells_of, decision_in, read_review
from pipeline.reference.decisions import Decision

LOG = "review_log.csv"
_PAST_ANY_END = 2**31 - 2
"""Windows keeps readers from a locked byte, so the lock is on one that no log has."""


class Torn(NamedTuple):
    """A line of the log that was cut short."""

    file: str
    line: int
    text: str


def read_record(paths: Iterable[Path]) -> tuple[list[Decision], list[Torn]]:
    """The rows of the review files and of the log. A shared drive may have made a second copy of that."""
    decisions, torn = list[Decision](), list[Torn]()
    for path in paths:
        try:
            data = path.read_bytes()
        except OSError as error:
            raise RunError("terms_unreadable", file=path, reason=error.strerror) from error
        if path.name.lower().startswith(Path(LOG).stem) and _may_be_ours(data):
            whole, cut = _read_log(path, _lines(data))
            decisions, torn = decisions + whole, torn + cut
        else:
            decisions += read_review(path)
    return decisions, torn


def _read_log(path: Path, lines: list[str]) -> tuple[list[Decision], list[Torn]]:
    decisions, torn, header = [], [], list(COLUMNS)
    for number, line in enumerate(lines, 1):
        cells = _cells(line)
        row = dict(zip(header, cells, strict=False))
        if _is_header(cells):
            header = cells
        elif row.get("end", "").strip() != END:
            is_nothing = not any(cells) or ",".join(COLUMNS).startswith(line)
            torn += [] if is_nothing else [Torn(path.name, number, line)]
        elif decision := decision_in(row, path, number):
            decisions.append(decision._replace(overrules=tuple(row.get("overrules", "").split())))
    return decisions, torn


def _may_be_ours(data: bytes) -> bool:
    """It has our header, or no more than the beginning of it. Any other file of the name is a review file."""
    lines = _lines(data)
    return any(_is_header(_cells(line)) for line in lines) or all(map(",".join(COLUMNS).startswith, lines))


def _lines(data: bytes) -> list[str]:
    """Excel may have saved the earlier ones in Shift_JIS."""
    lines = []
    for line in () if codecs.BOM_UTF8.startswith(data) else data.removeprefix(codecs.BOM_UTF8).splitlines():
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(line.decode("cp932", "replace"))
    return lines


def _cells(line: str) -> list[str]:
    with suppress(csv.Error):
        return next(csv.reader([line]), [])
    return [line]


def _is_header(cells: list[str]) -> bool:
    return {"id", "decision", "end"} <= set(cells)


def append(path: Path, decisions: Sequence[Decision]) -> None:
    """When it returns, they are on the disk. If it fails, the log is as it was."""
    try:
        with path.open("a+b", buffering=0) as file, _locked(file):
            file.seek(0)
            earlier = file.read()
            if not _may_be_ours(earlier):
                raise RunError("log_not_ours", path=path)
            try:
                _write(file, _addition(earlier, decisions))
            except OSError:
                file.truncate(len(earlier))
                raise
    except PermissionError as error:
        raise RunError("log_in_use", path=path) from error
    except OSError as error:
        raise RunError("log_not_written", path=path, reason=error.strerror) from error


def _addition(earlier: bytes, decisions: Sequence[Decision]) -> bytes:
    """It begins on a line of its own, and under a header of its own if the last one is not ours."""
    headers = [cells for cells in map(_cells, _lines(earlier)) if _is_header(cells)]
    text = io.StringIO()
    is_new = codecs.BOM_UTF8.startswith(earlier)
    text.write("" if is_new or earlier.endswith(b"\n") else "\r\n")
    writer = csv.writer(text)
    if headers[-1:] != [list(COLUMNS)]:
        writer.writerow(COLUMNS)
    writer.writerows(map(cells_of, decisions))
    if is_new:
        return codecs.BOM_UTF8[len(earlier) :] + text.getvalue().encode()
    with suppress(UnicodeError):
        if _is_shift_jis(earlier):  # Excel has saved it so, and will read it so
            return text.getvalue().encode("cp932")
    return text.getvalue().encode()


def _is_shift_jis(data: bytes) -> bool:
    return not data.startswith(codecs.BOM_UTF8) and data.decode("utf-8", "ignore").encode() != data


def _write(file: BinaryIO, data: bytes) -> None:
    while data:
        data = data[file.write(data) :]
    os.fsync(file.fileno())


@contextmanager
def _locked(file: BinaryIO) -> Iterator[None]:
    """The lock is on the log itself, so that no other file is made in the folder. It goes when the process does."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(_PAST_ANY_END)
        msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
        try:
            yield
        finally:
            file.seek(_PAST_ANY_END)
            msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX)
        yield
