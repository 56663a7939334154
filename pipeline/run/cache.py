"""What was read from each file, kept by its content and the reading code's version.

Beside it lie the file's checks and crops, valid only for the code, reference, language and name that made them.
An entry is a checksum and MessagePack, decoded into fixed types, so loading one runs no code.
The cache is disposable: whatever cannot be loaded or stored is simply read again.
"""

import hashlib
import os
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar

import msgspec

import parsers
from parsers.checksums import CHECKSUM_SIZE, payload_of, with_checksum
from parsers.limits import MEGABYTE
from parsers.model import Reading

Entry = TypeVar("Entry")

_ENGINES = (
    "pymupdf",
    "pdfminer",
    "pdfplumber",
    "selectolax",
    "regex",
    "openpyxl",
    "tinycss2",
    "rapidocr",
    "onnxruntime",
)
_LARGEST_ENTRY = 64 * MEGABYTE
_VERSION = re.compile(r"[0-9a-f]{16}")

encode = msgspec.msgpack.Encoder().encode
decode = msgspec.msgpack.Decoder(Reading).decode


def _source_digest(package: Path) -> "hashlib._Hash":
    digest = hashlib.sha256()
    for path in sorted([*package.rglob("*.py"), *package.rglob("*.toml")]):
        digest.update(path.read_bytes())
    return digest


def rules_version(settings: str) -> str:
    """Changes with any source file of `pipeline`, and with `settings`."""
    digest = _source_digest(Path(__file__).parents[1])
    digest.update(settings.encode(errors="replace"))
    return digest.hexdigest()


def reading_version() -> str:
    """Changes with any source file of `parsers`, and whenever an engine is installed, removed or replaced."""
    digest = _source_digest(Path(parsers.__file__).parent)
    for room in ("verify", "reference"):  # they take a notice's statements, and read the official files
        digest.update(_source_digest(Path(__file__).parents[1] / room).digest())
    for name in _ENGINES:
        spec = find_spec(name)
        installed = Path(spec.origin).stat() if spec and spec.origin else None
        digest.update(f"{name} {installed and (installed.st_size, installed.st_mtime_ns)}".encode())
    return digest.hexdigest()[:16]


class Cache:
    def __init__(self, root: Path) -> None:
        self._folder = root / reading_version()
        self.last_written = 0.0
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            self.last_written = self._folder.stat().st_mtime
            for other in () if root.is_symlink() else root.iterdir():
                if other != self._folder and _VERSION.fullmatch(other.name):
                    shutil.rmtree(other, ignore_errors=True)

    def _context(self, key: str, depends_on: str) -> str:
        return f"{self._folder.name} {key} {depends_on}"

    def load(self, key: str, decoder: Callable[[bytes], Entry], depends_on: str = "") -> Entry | None:
        path = f"{self._folder}{os.sep}{key}"  # pathlib would double the time of a small entry
        with suppress(OSError, msgspec.DecodeError):
            size = os.path.getsize(path)  # noqa: PTH202 - a pipe or a device has no size
            if CHECKSUM_SIZE < size < _LARGEST_ENTRY:
                with open(path, "rb", buffering=0) as file:  # noqa: PTH123
                    entry = file.read()
                if payload := payload_of(entry, self._context(key, depends_on)):
                    return decoder(payload)
        return None

    def store(self, key: str, payload: bytes, depends_on: str = "") -> None:
        draft = self._folder / f"{key}.{os.getpid()}"
        with suppress(OSError):
            try:
                with draft.open("xb") as file:
                    file.write(with_checksum(payload, self._context(key, depends_on)))
                draft.replace(self._folder / key)
            except OSError:
                draft.unlink()
