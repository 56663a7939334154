"""How much of their wording two notices have in common, told from a small sample of each."""

import re
import zlib
from collections.abc import Iterable
from functools import lru_cache

Sketch = tuple[int, ...]
"""The least checksums of a text's runs of letters. The record keeps them, so how they are made must never change."""

_RUN = 12
"""Longer than most of the trade's terms, which every issuer uses."""
_MOST = 96
_LEAST = 25
_LEAST_COMPARED = 6
_NO_LETTER = re.compile(r"[\W\d_]")


def sketch_of(sentences: Iterable[str]) -> Sketch:
    text = _NO_LETTER.sub("", "".join(sentences))[:20_000]
    runs = {zlib.crc32(text[start : start + _RUN].encode()) >> 10 for start in range(len(text) - _RUN + 1)}
    return tuple(sorted(runs)[:_MOST])


@lru_cache(maxsize=65_536)
def likeness(one: Sketch, other: Sketch) -> float | None:
    """The share of the shorter wording that the other has. None where there is too little to tell."""
    if min(len(one), len(other)) < _LEAST:
        return None
    limit = min((sketch[-1] for sketch in (one, other) if len(sketch) == _MOST), default=2**32)
    ours, theirs = ({run for run in sketch if run <= limit} for sketch in (one, other))
    fewest = min(len(ours), len(theirs))
    return len(ours & theirs) / fewest if fewest >= _LEAST_COMPARED else None


def cell_of(sketch: Sketch) -> str:
    return "".join(f"x{run:x}" for run in sketch)


def sketch_in(cell: str) -> Sketch:
    return tuple(int(run, 16) for run in re.findall(r"x([0-9a-f]+)", cell))
