"""Putting a dropped file into the folder: whole, inside it, and never in the place of another."""

import os
import re
import threading
import unicodedata
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from parsers import limits
from pipeline.errors import RunError
from pipeline.inputs.listing import CLOSED, is_passed_over
from pipeline.record.log import LOG

_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f\x7f]')
_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d)(?=\s*(?:\.|$))")
"""Windows takes these for devices, whatever follows the dot."""
_ONE_OF_A_KIND = ("terms.toml", "labels.toml")
"""Under another name these would not be read."""
_MOST_BYTES_IN_A_NAME = 200
_placing = threading.Lock()


class Stored(NamedTuple):
    name: str
    """Within the folder."""
    is_new: bool
    """The folder did not have the same file under that name."""


def store(folder: Path, name: str, data: bytes) -> Stored | None:
    """None for what a file manager leaves in a folder. Raises RunError if it cannot be kept."""
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", name))
    if any(not part.strip(". ") for part in parts) or parts[0].lower() in (CLOSED, LOG):
        raise RunError("desk_bad_name", name=name)
    if any(map(is_passed_over, parts)):
        return None
    if len(data) > limits.FILE_BYTES:
        raise RunError("desk_too_large", name=name, limit=limits.FILE_BYTES // limits.MEGABYTE)
    wanted = folder.joinpath(*map(_portable, parts))
    if not wanted.parent.resolve().is_relative_to(folder.resolve()) or is_passed_over(wanted.name):
        raise RunError("desk_bad_name", name=name)
    try:
        with _placing:
            wanted.parent.mkdir(parents=True, exist_ok=True)
            path = next(each for each in _names(wanted) if not os.path.lexists(each) or _holds(each, data))
            if path != wanted and name.lower() in _ONE_OF_A_KIND:
                raise RunError("desk_has_one", name=name)
            if is_new := not path.exists():
                _write(path, data)
    except OSError as error:
        raise RunError("desk_not_stored", name=name, reason=error.strerror) from error
    return Stored(path.relative_to(folder).as_posix(), is_new)


def _portable(part: str) -> str:
    """A name that every system takes, since the folder may be on a shared drive."""
    part = _FORBIDDEN.sub("_", part).strip().rstrip(". ")
    stem, suffix = os.path.splitext(f"_{part}" if _DEVICE.match(part) else part)  # noqa: PTH122
    return stem.encode(errors="replace")[:_MOST_BYTES_IN_A_NAME].decode(errors="ignore") + suffix[:10]


def _names(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem} ({number})") for number in count(2))


def _holds(path: Path, data: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def _write(path: Path, data: bytes) -> None:
    """By way of a hidden name, so that no run meets half a file. A link, unlike a move, replaces nothing."""
    aside = path.with_name(f".dropped-{os.getpid()}")
    try:
        with aside.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        try:
            os.link(aside, path)
        except OSError:
            if os.path.lexists(path):
                raise
            aside.rename(path)  # a file system without hard links
    finally:
        aside.unlink(missing_ok=True)
