"""ZIP archives and mail, unpacked in memory and within limits."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import IO

from parsers import limits
from parsers.model import Problem, UnreadableError
from parsers.readers.signatures import is_mail

_Names = tuple[str, ...]
_Indexes = tuple[int, ...]
_Opener = Callable[[], IO[bytes]]
Member = tuple[_Names, _Indexes, bytes | Problem]
"""Its name and its index at each level of nesting, and its content or why that cannot be had."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError, OverflowError)
_UTF8_NAME = 0x800
_ENCRYPTED = 0x1
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}


@dataclass
class _Allowance:
    """What an archive and all those inside it may still unpack."""

    size: int
    members: int


def _is_archive(file: IO[bytes]) -> bool:
    """An Office file is a ZIP archive too, and is read whole."""
    if _beginning(file)[:4] not in (b"PK\x03\x04", b"PK\x05\x06"):
        return False
    with suppress(*_DAMAGE):
        return not _OFFICE_PARTS.intersection(zipfile.ZipFile(file).namelist())
    return True


def _beginning(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read(4)


def _whole(file: IO[bytes]) -> bytes:
    if file.seek(0, io.SEEK_END) > limits.FILE_BYTES:
        raise UnreadableError("file_too_large", limit=limits.FILE_BYTES // limits.MEGABYTE)
    file.seek(0)
    return file.read()


def _attachments(data: bytes) -> list[tuple[str, bytes]]:
    from parsers.readers.mail import attachments

    return attachments(data)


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
    """The file itself, unless it is an archive; and whatever an archive or a mail holds."""
    allowance = _Allowance(limits.ARCHIVE_BYTES, limits.ARCHIVE_MEMBERS)

    def walk(open_it: _Opener, names: _Names, indexes: _Indexes) -> Iterator[Member]:
        try:
            file = open_it()
            if _is_archive(file):
                inner = _archived(file, passwords, allowance, is_passed_over)
                yield from () if inner else [(names, indexes, Problem("skipped", "empty_archive"))]
            else:
                data = _whole(file)
                attached = _attachments(data) if is_mail(data) else []
                inner = [(name, index, partial(io.BytesIO, content)) for index, (name, content) in enumerate(attached)]
                yield names, indexes, data
            if inner and len(names) >= limits.ARCHIVE_DEPTH:
                raise UnreadableError("archive_too_deep", limit=limits.ARCHIVE_DEPTH)
        except UnreadableError as error:
            yield names, indexes, error.problem
            return
        for name, index, open_inner in inner:
            yield from walk(open_inner, (*names, name), (*indexes, index))

    return walk(lambda: file, (), ())


def _archived(
    file: IO[bytes], passwords: tuple[str, ...], allowance: _Allowance, is_passed_over: Callable[[str], bool]
) -> list[tuple[str, int, _Opener]]:
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE as error:
        raise UnreadableError("damaged_archive") from error
    allowance.size -= sum(info.file_size for info in archive.infolist())
    allowance.members -= len(archive.infolist())
    if allowance.size < 0 or allowance.members < 0:
        raise UnreadableError(
            "archive_too_large", size=limits.ARCHIVE_BYTES // limits.MEGABYTE, members=limits.ARCHIVE_MEMBERS
        )

    def opened(info: zipfile.ZipInfo) -> IO[bytes]:
        return io.BytesIO(_unpack(archive, info, passwords))

    return [
        (name, index, partial(opened, info))
        for name, index, info in sorted((_name(info), index, info) for index, info in enumerate(archive.infolist()))
        if not name.endswith("/") and not any(is_passed_over(part) for part in name.split("/") if part.strip("."))
    ]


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
    if not indexes:
        return _whole(file)
    if _is_archive(file):
        archive = zipfile.ZipFile(file)
        data = _unpack(archive, archive.infolist()[indexes[0]], passwords)
    else:
        data = _attachments(_whole(file))[indexes[0]][1]
    return extract(io.BytesIO(data), indexes[1:], passwords)
