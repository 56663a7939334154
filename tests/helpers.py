"""What several test modules share."""

import csv
import os
import re
import subprocess
import sys
from decimal import Decimal
from functools import cache
from pathlib import Path

from parsers.parse import read_file
from parsers.quantities import Formula, Fuel, Kind, Quantity
from pipeline.export.unit_prices import row_of
from pipeline.messages import catalogue
from pipeline.pricing.combining import combine
from pipeline.pricing.drawing import draw_up
from pipeline.reference.loader import load
from pipeline.review.choices import supposed
from pipeline.review.prices import outcomes_of, price_of
from pipeline.verify.folder.extracts import extracts_of
from pipeline.verify.folder.knowledge import Survey
from pipeline.verify.notice import verify_notice
from pipeline.verify.sources import Context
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


def drawn_up(readings, terms=()):
    """Each notice's findings and summary, for readings by their file's name."""
    survey = Survey(reference(terms))
    for name, reading in readings.items():
        survey.add(name, name, extracts_of(reading))
    context = Context(reference(terms), survey.folder(), catalogue("en"))
    return [
        draw_up(*verify_notice(notice, name, number, context))
        for name, reading in readings.items()
        for number, notice in enumerate(reading.notices, 1)
    ]


def checks(source, *statuses, terms=()):
    reading = read(source)
    assert reading.notices, reading.problems
    rows = [finding.check for findings, _ in drawn_up({"file": reading}, terms) for finding in findings]
    return [row for row in _without_calendar(rows) if not statuses or row.status in statuses]


def _without_calendar(rows):
    return [row for row in rows if row.check != "relief_calendar"]


def combined(readings, terms=()):
    """The report's rows and the accounts of a folder."""
    results = drawn_up(readings, terms)
    across, accounts, _ = combine([summary for _, summary in results], catalogue("en"))
    return [row.check for rows, _ in results for row in rows] + [row.check for row in across], accounts


def decided(readings, terms=(), accepted=()):
    """Every retailer is taken to have answered that it gives the relief in the state's months."""
    found, accounts = combined(readings, terms)
    calendars = [check.id for check in found if check.check == "relief_calendar"]
    decisions = supposed(dict.fromkeys((*accepted, *calendars), "accept"))
    by_id, outcomes = {check.id: check for check in found}, outcomes_of(accounts, decisions)
    return _without_calendar(found), [
        row_of(price_of(*each, by_id, decisions, catalogue("en"))) for each in zip(accounts, outcomes, strict=True)
    ]


def outcome(files, terms=()):
    """The report's rows and the unit prices of a folder of markup, worked out in this process."""
    return decided({name: read(source) for name, source in files.items()}, terms)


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
