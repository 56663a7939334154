"""ZIP archives, unpacked in memory and within limits."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from parsers import limits
from parsers.model import Problem, UnreadableError

Member = tuple[tuple[str, ...], tuple[int, ...], bytes | Problem]
"""Its name and its index at each level of nesting, and its content or why that cannot be had."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError, OverflowError)
_UTF8_NAME = 0x800
_ENCRYPTED = 0x1
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}


@dataclass
class _Allowance:
    """What an archive and all those inside it may still unpack."""

    size: int
    members: int


def is_archive(file: IO[bytes]) -> bool:
    magic = file.read(4)
    file.seek(0)
    return magic in (b"PK\x03\x04", b"PK\x05\x06")


def decode_name(raw: bytes) -> str:
    """Windows writes Shift_JIS names and macOS UTF-8, and neither says so."""
    for encoding in ("utf-8", "cp932"):
        with suppress(UnicodeError):
            return raw.decode(encoding)
    return raw.decode("cp437")


def _name(info: zipfile.ZipInfo) -> str:
    # `filename` has its backslashes replaced on Windows, and 0x5C is also half of letters such as 表.
    raw = info.orig_filename
    return (raw if info.flag_bits & _UTF8_NAME else decode_name(raw.encode("cp437"))).replace("\\", "/")


def members(file: IO[bytes], passwords: tuple[str, ...], is_passed_over: Callable[[str], bool]) -> Iterator[Member]:
    allowance = _Allowance(limits.ARCHIVE_BYTES, limits.ARCHIVE_MEMBERS)

    def walk(file: IO[bytes], names: tuple[str, ...], indexes: tuple[int, ...]) -> Iterator[Member]:
        archive = _opened(file, len(names), allowance)
        listed = sorted((_name(info), index, info) for index, info in enumerate(archive.infolist()))
        wanted = [
            entry
            for entry in listed
            if not entry[0].endswith("/") and not any(is_passed_over(p) for p in entry[0].split("/") if p.strip("."))
        ]
        if not wanted:
            yield names, indexes, Problem("skipped", "empty_archive")
        for name, index, info in wanted:
            place = (*names, name), (*indexes, index)
            try:
                data = _unpack(archive, info, passwords)
                if is_archive(inner := io.BytesIO(data)):
                    yield from walk(inner, *place)
                else:
                    yield *place, data
            except UnreadableError as error:
                yield *place, error.problem

    return walk(file, (), ())


def _opened(file: IO[bytes], depth: int, allowance: _Allowance) -> zipfile.ZipFile:
    if depth >= limits.ARCHIVE_DEPTH:
        raise UnreadableError("archive_too_deep", limit=limits.ARCHIVE_DEPTH)
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE as error:
        raise UnreadableError("damaged_archive") from error
    if _OFFICE_PARTS.intersection(archive.namelist()):
        raise UnreadableError("unsupported_format", kind="Office")
    allowance.size -= sum(info.file_size for info in archive.infolist())
    allowance.members -= len(archive.infolist())
    if allowance.size < 0 or allowance.members < 0:
        raise UnreadableError(
            "archive_too_large", size=limits.ARCHIVE_BYTES // limits.MEGABYTE, members=limits.ARCHIVE_MEMBERS
        )
    return archive


def _unpack(archive: zipfile.ZipFile, info: zipfile.ZipInfo, passwords: tuple[str, ...]) -> bytes:
    if info.file_size > limits.FILE_BYTES:
        raise UnreadableError("file_too_large", limit=limits.FILE_BYTES // limits.MEGABYTE)
    # Only these two methods are unpacked with a bound on memory.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableError("archive_method")
    is_locked = info.flag_bits & _ENCRYPTED
    for key in [p.encode(e, "replace") for p in passwords for e in ("utf-8", "cp932")] if is_locked else [b""]:
        with suppress(RuntimeError, *_DAMAGE), archive.open(info, pwd=key) as member:
            return member.read(info.file_size + 1)
    raise UnreadableError("damaged_archive" if not is_locked else "wrong_password" if passwords else "needs_password")


def extract(file: IO[bytes], indexes: tuple[int, ...], passwords: tuple[str, ...]) -> bytes:
    archive = zipfile.ZipFile(file)
    data = _unpack(archive, archive.infolist()[indexes[0]], passwords)
    return extract(io.BytesIO(data), indexes[1:], passwords) if indexes[1:] else data
