"""Finding the files of a run, in folders and ZIP archives. Input is only ever read."""

import os
import re
import stat
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from parsers.model import Problem, UnreadableError
from parsers.notation.characters import printable
from pipeline.errors import RunError
from pipeline.inputs import containers

LABELS_FILE = "labels.toml"
_USERS_FILE = re.compile(r"(?i)(?:(terms|labels)\.toml|(review)[^/]*?\.csv)(?P<extra>\.(?:txt|toml))?")
"""At the top of an input folder these are the user's own, and no notices. Notepad may add an ending."""
CLOSED = "closed"
_ARCHIVE = re.compile(rf"(?i){CLOSED}/\d{{4}}-\d\d[^/]*\.zip")
_LITTER = {"thumbs.db", "desktop.ini", "__macosx"}


class Location(NamedTuple):
    path: Path
    members: tuple[int, ...] = ()
    """The way to it through nested archives and mail."""


class Input(NamedTuple):
    name: str
    location: Location
    content: bytes | Problem


class Listing(NamedTuple):
    files: list[tuple[str, Path]]
    users: dict[str, list[Path]]
    """The user's `terms`, `labels` and `review` files, and the archives of `closed` months."""


def is_passed_over(name: str) -> bool:
    """Hidden files, Office lock files, and what file managers leave behind."""
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def list_files(paths: Sequence[Path], out: Path | None = None) -> Listing:
    found: dict[Path, tuple[str, Path]] = {}
    users: dict[str, list[Path]] = {"terms": [], "labels": [], "review": [], CLOSED: []}
    for root in paths:
        if not os.path.lexists(root):
            raise RunError("no_such_path", path=root)
        if not root.is_dir():
            found.setdefault(root.absolute(), (root.name, root))
            continue
        for path in _walk(root, out):
            name = "/".join(path.parts[len(root.parts) :]) or root.name
            found.setdefault(path.absolute(), (name, path))
            if (own := _USERS_FILE.fullmatch(name)) and not own["extra"]:
                users[(own[1] or own[2]).lower()].append(path)
            elif _ARCHIVE.fullmatch(name):
                users[CLOSED].append(path)
    uses = Counter(readable(name) for name, _ in found.values())
    # Files of one name in different input folders are told apart by the path as it was given.
    named = [(readable(name if uses[readable(name)] == 1 else path.as_posix()), path) for name, path in found.values()]
    return Listing(sorted(named), users)


def _walk(root: Path, out: Path | None) -> Iterator[Path]:
    """Follows links, but enters each folder once. A folder that cannot be listed is yielded, to be reported."""
    entered = {os.path.realpath(out)} - {os.path.realpath(root)} if out else set()
    folders, links = [root], list[Path]()
    while folders or links:
        folder = folders.pop() if folders else links.pop(0)
        if (real := os.path.realpath(folder)) in entered:
            continue
        entered.add(real)
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError:
            yield folder
            continue
        for entry in entries:
            if is_passed_over(entry.name):
                continue
            if os.path.isdir(entry):  # noqa: PTH112 - unlike Path.is_dir, this never raises
                (links if entry.is_symlink() else folders).append(Path(entry))
            else:
                yield Path(entry)


def readable(name: str) -> str:
    """Composed, with Shift_JIS bytes decoded and control codes spelled out."""
    if not name.isprintable():
        name = "/".join(_decoded(part) for part in name.split("/"))
    return printable(unicodedata.normalize("NFC", name))


def _decoded(part: str) -> str:
    raw = part.encode("utf-8", "surrogateescape")
    return part if raw.decode("utf-8", "replace") == part else containers.decode_name(raw)


def read_inputs(listing: Listing, passwords: tuple[str, ...]) -> Iterator[Input]:
    """Each file, or each member of an archive, under a name that no other has."""
    uses: Counter[str] = Counter()
    for name, path in listing.files:
        for inner, members, content in _contents(path, listing, passwords):
            full = "/".join([name, *map(readable, inner)])
            uses[full] += 1
            yield Input(full if uses[full] == 1 else f"{full} ({uses[full]})", Location(path, members), content)


def _contents(path: Path, listing: Listing, passwords: tuple[str, ...]) -> Iterator[containers.Member]:
    if path.parent.name.lower() == CLOSED and path in listing.users[CLOSED]:
        yield (), (), Problem("skipped", "closed_file")
        return
    if own := _USERS_FILE.fullmatch(path.name):
        kind = (own[1] or own[2]).lower()
        if path in listing.users[kind]:
            yield (), (), Problem("skipped", f"{kind}_file")
        else:
            yield (
                (),
                (),
                Problem("warning", "misnamed_file" if own["extra"] else f"{kind}_file_unused", {"name": path.stem}),
            )
        return
    try:
        if not stat.S_ISREG(path.stat().st_mode) and not path.is_dir():
            raise UnreadableError("not_a_file")
        with path.open("rb") as file:
            yield from containers.members(file, passwords, is_passed_over)
    except OSError as error:
        yield (), (), Problem("error", "cannot_open", {"reason": error.strerror or str(error)})
    except UnreadableError as error:
        yield (), (), error.problem


def read_again(location: Location, passwords: tuple[str, ...]) -> bytes:
    with location.path.open("rb") as file:
        return containers.extract(file, location.members, passwords)
