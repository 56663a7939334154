"""Drawing a notice's page when it is asked for. A worker does it, so that no file can hang or crash the desk."""

import hashlib
import threading
from functools import lru_cache
from typing import NamedTuple

from parsers.model import Problem, UnreadableError
from pipeline.inputs.listing import Location, read_again
from pipeline.results.shown import Crop, Excerpt, MarkedPlace
from pipeline.review.results import Original, Results
from pipeline.run import cache
from pipeline.run.workers import Workers

_SECONDS = 30
_MOST_KEPT = 48


class _Rendering(NamedTuple):
    location: Location
    digest: str
    turn: float | None
    """None if the file has no pages."""
    places: tuple[MarkedPlace, ...]


def content_of(location: Location, digest: str, passwords: tuple[str, ...]) -> bytes | None:
    """None if the file is no longer the one that was read."""
    try:
        data = read_again(location, passwords)
    except (OSError, UnreadableError):
        return None
    return data if hashlib.sha256(data).hexdigest() == digest else None


def _draw(passwords: tuple[str, ...], job: _Rendering) -> Crop | Excerpt | None:
    from parsers.readers.pdf.file import opened
    from pipeline.run.crops import whole_page
    from pipeline.run.excerpts import whole_text

    if (data := content_of(job.location, job.digest, passwords)) is None:
        return None
    if job.turn is None:
        return whole_text(data, list(job.places))
    number = _page_of(job.places)
    with opened(data, passwords) as (pdf, _):
        return whole_page(pdf[number - 1], job.turn, [each for each in job.places if each.spot.page == number])


def _page_of(places: tuple[MarkedPlace, ...]) -> int:
    return max(places[0].spot.page, 1) if places else 1


class Draughtsman:
    def __init__(self, passwords: tuple[str, ...]) -> None:
        self._workers, self._turn = Workers(1, _SECONDS, passwords), threading.Lock()
        self._drawn = lru_cache(_MOST_KEPT)(self._draw)

    def source(self, results: Results, original: Original, places: tuple[MarkedPlace, ...]) -> Crop | Excerpt | None:
        turns = cache.decode(results.spool.get(original.reading)).turns
        return self._drawn(
            _Rendering(original.location, original.digest, turns.get(_page_of(places), 0) if turns else None, places)
        )

    def _draw(self, job: _Rendering) -> Crop | Excerpt | None:
        with self._turn:
            [(_, drawn)] = self._workers.run(_draw, [[job]])
        return None if isinstance(drawn, Problem) else drawn

    def close(self) -> None:
        self._workers.dismiss()
