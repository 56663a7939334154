"""The source's own patterns and templates, compiled once and kept beside its bytecode.

Whoever can write there can change the source too, so loading them is as safe as importing it.
Whatever cannot be loaded or stored is simply compiled again.
"""

import hashlib
import pickle
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path

import regex

from parsers.checksums import payload_of, with_checksum


class Store:
    folder = Path(cache_from_source(__file__)).with_name("precompiled")

    def __init__(self, *compilers: str) -> None:
        """What is kept holds only while none of these files is changed or installed again."""
        self._version = str([(file, Path(file).stat().st_mtime_ns) for file in compilers])

    def _path(self, key: str) -> Path:
        return self.folder / hashlib.sha256(key.encode()).hexdigest()

    def load(self, key: str) -> bytes | None:
        with suppress(OSError):
            return payload_of(self._path(key).read_bytes(), f"{self._version} {key}")
        return None

    def store(self, key: str, payload: bytes) -> None:
        """A half-written entry fails its checksum, so processes need no lock."""
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            self._path(key).write_bytes(with_checksum(payload, f"{self._version} {key}"))


_PATTERNS = Store(regex.__file__)


@cache
def compiled(pattern: str) -> regex.Pattern[str]:
    """It is stored, so it must be the same in every run, and hold no text of a user's."""
    result: regex.Pattern[str]
    if kept := _PATTERNS.load(pattern):
        result = pickle.loads(kept)
    else:
        result = regex.compile(pattern)
        _PATTERNS.store(pattern, pickle.dumps(result))
    return result
