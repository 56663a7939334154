"""The source's own patterns, compiled once and kept beside its bytecode. Compiling them takes longer than a small run.

Whoever can write there can change the source too, so loading them is as safe as importing it.
"""

import hashlib
import os
import pickle
from contextlib import suppress
from functools import cache
from importlib.util import cache_from_source
from pathlib import Path

import regex


@cache
def folder_for(compiler: str) -> Path | None:
    """Where to keep what is compiled by `compiler`, a name with its version. None if the installation is read-only."""
    folder = Path(cache_from_source(__file__)).with_name(compiler)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else None


@cache
def compiled(pattern: str) -> regex.Pattern[str]:
    """Never for a pattern that holds a user's text, since it is stored."""
    folder = folder_for(f"regex-{regex.__version__}")
    if not folder:
        return regex.compile(pattern)
    path = folder / hashlib.sha256(pattern.encode()).hexdigest()
    with suppress(Exception):  # a damaged pickle can raise anything
        kept = pickle.loads(path.read_bytes())
        if isinstance(kept, regex.Pattern) and kept.pattern == pattern:
            return kept
    made = regex.compile(pattern)
    with suppress(OSError):
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_bytes(pickle.dumps(made))
        draft.replace(path)
    return made
