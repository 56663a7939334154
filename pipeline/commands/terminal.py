"""Writing to the terminal."""

import codecs
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from parsers.notation.characters import printable

COLOURS = {
    "discrepancy": "red",
    "error": "magenta",
    "warning": "yellow",
    "awaited": "yellow",
    "unread": "yellow",
    "ok": "green",
}
_LOOK_ALIKES = {"–": "-", "—": "--", "−": "-", "·": "/", "…": "...", "→": "->", "×": "x", "÷": "/", "\u00a0": " "}


def _look_alike(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_LOOK_ALIKES.get(each) or ascii(each)[1:-1] for each in lacking), error.end


def allow_for_code_page() -> None:
    """Japanese Windows writes to a pipe or a file in cp932, which lacks some of our punctuation."""
    codecs.register_error("look_alike", _look_alike)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="look_alike")


def echo(text: str = "", colour: str | None = None, err: bool = False) -> None:
    """Every line goes through here, so that no notice or file name can send a control code."""
    click.secho(printable(text), fg=colour, err=err)


class Meter:
    """A bar on a terminal; in a log, a line for each tenth of the work."""

    def __init__(self, label: str) -> None:
        self._label, self._tenths = label, 0
        self._bar = (
            click.progressbar(length=1, label=label, show_pos=True, file=sys.stderr) if sys.stderr.isatty() else None
        )

    def __call__(self, done: int, total: int) -> None:
        if self._bar:
            self._bar.length = total
            self._bar.update(done - self._bar.pos)
        elif (tenths := 10 * done // total) > self._tenths and (total >= 50 or tenths == 10):
            self._tenths = tenths
            echo(f"{self._label} {done}/{total}", err=True)

    @classmethod
    @contextmanager
    def shown(cls, label: str) -> Iterator["Meter"]:
        meter = cls(label)
        try:
            yield meter
        finally:
            if meter._bar:
                meter._bar.render_finish()
