"""Writing to the terminal."""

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
