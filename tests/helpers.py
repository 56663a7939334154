"""What several test modules share."""

import csv
import io
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from parsers.model import Reading
from parsers.parse import read_file
from parsers.quantities import Formula, Fuel, Kind, Quantity
from pipeline.export.unit_prices import row_of
from pipeline.reference.loader import load
from pipeline.results.records import Check
from pipeline.review.answers import Subjects
from pipeline.run import batch, deciding
from tests.tools.typeset import as_html

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "samples"
COMMAND = [sys.executable, "-m", "pipeline"]
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8", "PYTHONPATH": str(ROOT)}

NAMED = {
    quantity.name: quantity
    for formula in reversed(Formula)
    for kind in reversed(Kind)
    for fuel in (*Fuel, None)
    if (quantity := Quantity(kind, formula, fuel))
}

_PARTS = ("missing_island", "missing_market", "missing_relief")

reference = cache(load)


def read(source):
    """The reading of a file's bytes, or of markup set as a web page."""
    return read_file(as_html(source) if isinstance(source, str) else source)


def figures(source):
    """Every figure as (month, quantity, item, value)."""
    return {(f.month, f.quantity.name, f.item, f.value) for notice in read(source).notices for f in notice.figures}


def values(source, quantity="fuel_adjustment"):
    """One quantity's values, as text, by item."""
    return {item: str(value) for _, name, item, value in figures(source) if name == quantity}


def strays(source):
    """The amounts left unread, for whatever reason."""
    return [stray.printed for notice in read(source).notices for stray in notice.strays]


def doubts(source):
    """Those of them that get a warning."""
    return [stray.printed for notice in read(source).notices for stray in notice.strays if stray.reason.is_doubt]


class _NoWorkers(batch.Workers):
    """Does each job at once, since to start processes takes longer than most tests."""

    def run(self, function, batches, meanwhile=None):
        return ((job, function(self._setup, job)) for jobs in batches for job in jobs)


@contextmanager
def in_this_process():
    """Runs start no workers, and load the shipped reference once."""
    with (
        patch.object(batch, "Workers", _NoWorkers),
        patch.object(batch, "load", lambda paths: load(paths) if paths else reference()),
    ):
        yield


@contextmanager
def ran(files, terms=(), decisions=()):
    """The results of the real run on a folder. A file may be given as a reading, to stand for one that reads so."""
    readings = {name.encode(): each for name, each in files.items() if isinstance(each, Reading)}
    files = {name: name.encode() if name.encode() in readings else each for name, each in files.items()}
    if decisions:
        files["review.csv"] = "\n".join(["id,decision,price,answer", *decisions]).encode()

    def reader(data, *settings):
        return readings.get(data) or read_file(data, *settings)

    with (
        TemporaryDirectory() as scratch,
        in_this_process(),
        patch("parsers.parse.read_file", reader),
        batch.run([folder(Path(scratch), files)], batch.Options(tuple(terms))) as results,
    ):
        yield results


def _report(results):
    lines = csv.reader(io.StringIO(b"".join(results.report_csv()).decode("utf-8-sig"), newline=""))
    found = [Check(*(cell.removeprefix("'") for cell in line)) for line in list(lines)[1:]]
    return [row for row in found if row.check not in ("relief_calendar", "which_issuer", "review_file")]


def checks(source, *statuses, terms=()):
    """The report's rows on the one file's notices, but for those on the parts that another file might give."""
    with ran({"file": source}, terms) as results:
        assert results.summaries, results.findings
        own = (row for row in _report(results) if row.notice and row.check not in _PARTS)
        return [row for row in own if not statuses or row.status in statuses]


def outcome(files, terms=(), accepted=()):
    """The report's rows and the unit prices. Every retailer has answered that it keeps the state's relief calendar."""
    with ran(files, terms, [f"{name},accept" for name in accepted]) as results:
        calendars = {finding.id for finding in results.findings if finding.kind == "relief_calendar"} - {*accepted}
        if not calendars:
            return _report(results), list(map(row_of, results.prices))
    return outcome(files, terms, (*accepted, *calendars))


def supposing(results, answers, say):
    """The results with these answers, which are not written down. One that takes a new run changes nothing."""
    rows = deciding._rows(results, Subjects(results), answers, "")
    return deciding._with_rows(results, rows, say)


def changed(markup, *pairs):
    """The markup with each (old, new) replaced; old must occur."""
    for old, new in pairs:
        assert old in markup, old
        markup = markup.replace(old, new)
    return markup


def nencho(*arguments, env=None, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, env=ENVIRONMENT | (env or {}), **options
    )


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def folder(path, files):
    """Write files, given as bytes or as markup, and return their folder."""
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(as_html(content) if isinstance(content, str) else content)
    return path


def structure(path):
    """A fixture's markup, and the figures listed under its `---` as (area, month, quantity, item, value)."""
    markup, listing = path.read_text("utf-8").split("---\n")
    expected, area = set(), ""
    for line in listing.splitlines():
        if line.startswith("area "):
            area = line[5:].strip("-")
            continue
        month, quantity, entries = re.fullmatch(r"(\S+) (\S+): (.*)", line).groups()
        for entry in entries.split(", "):
            item, _, value = entry.rpartition(" ")
            expected.add((area, month, quantity, item, Decimal(value)))
    return markup, expected
