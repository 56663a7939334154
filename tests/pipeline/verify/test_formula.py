import tomllib
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsers.lexicon.facets import Area, Stage
from parsers.model import Figure, Notice, Spot
from parsers.quantities import VOLTAGES
from pipeline.messages import catalogue
from pipeline.reference.loader import SHIPPED
from pipeline.results.records import plain
from pipeline.results.report import report_row
from pipeline.verify import formula
from pipeline.verify.folder.knowledge import Folder
from pipeline.verify.formula import Slot
from pipeline.verify.notice import verify_notice
from pipeline.verify.sources import Context
from tests.helpers import NAMED, ROOT, reference

PUBLISHED = tomllib.loads((ROOT / "tests/notices/published.toml").read_text("utf-8"))["published"]

MISPRINTED = {("tohoku", "2026-06", "total_adjustment")}
"""By its source."""


def away_from_zero(value, step):
    steps = int(abs(value) / step + Fraction(1, 2))
    return steps * step * (1 if value >= 0 else -1)


@given(st.integers(100, 1500), st.integers(100, 900), st.integers(1, 20_000), st.none() | st.integers(100, 1500))
def test_the_unit_price_agrees_with_exact_fractions(average, base, unit, cap):
    slots = [Slot(Decimal(value), "") for value in (average * 100, base * 100, Decimal(unit) / 1000)]
    ours = formula.adjustment(*slots, Slot(Decimal(cap * 100), "") if cap else None).value
    exact = Fraction((min(average, cap or average) - base) * 100 * unit, 1_000_000)
    assert Fraction(ours) == away_from_zero(exact, Fraction(1, 100))


@given(st.decimals(-(10**6), 10**6, places=5), st.sampled_from([formula.SEN, formula.YEN, formula.HUNDRED_YEN]))
def test_rounding_is_half_away_from_zero_and_prints_plainly(value, step):
    result = formula.rounded(value, step)
    assert Fraction(result) == away_from_zero(Fraction(value), Fraction(step))
    assert "E" not in plain(result)
    assert result or not plain(result).startswith("-")


def test_a_tie_goes_away_from_zero():
    assert formula.rounded(Decimal("-3.045"), formula.SEN) == Decimal("-3.05")
    assert formula.rounded(Decimal("26950"), formula.HUNDRED_YEN) == 27000


def published_notices(entry):
    """One for each set of tags, as a retailer would print it."""
    area, month, groups = entry["area"], entry["month"], {}
    for result in entry["results"]:
        name, value = result.split(" = ")
        quantity, *tags = name.split()
        item = tags.pop(0) if tags and tags[0] in (*VOLTAGES, "minimum_block") else ""
        contract = "regulated" if {"regulated", "capped"} & set(tags) else "free" * ("free" in tags)
        stage = Stage.AFTER if quantity == "total_adjustment" else None
        figure = Figure(NAMED[quantity], Decimal(value), value, Spot(), month, item, contract, area, stage=stage)
        groups.setdefault(tuple(tags), {}).setdefault(figure.key, figure)
    for tags, figures in groups.items():
        bases = [int(tag[4:]) for tag in tags if tag.startswith("base")]
        bases += [int(tag[6:]) for tag in tags if tag.startswith("island") and tag[6:].isdigit()]
        current = {t.base for t in reference().terms if t.area == area and t.holds_in(month)}
        if current.issuperset(bases) and not {"island_uncapped", "terms2026"} & set(tags):
            yield Notice("generic", [], "", "見本でんき", area, month, 1, [*figures.values()])


@pytest.mark.parametrize("area", Area)
def test_the_reference_gives_what_was_published(area):
    context = Context(reference(), Folder(), catalogue("en"))
    notices = [notice for entry in PUBLISHED if entry["area"] == area for notice in published_notices(entry)]
    rows = [report_row(finding) for notice in notices for finding in verify_notice(notice, "", 1, context)[1]]
    alarms = {(area, row.month, row.quantity) for row in rows if row.status not in ("ok", "unverified")}
    assert alarms == {entry for entry in MISPRINTED if entry[0] == area}
    assert sum(row.status == "ok" for row in rows) > 0.6 * len(rows) > 10


@pytest.mark.parametrize("name", SHIPPED)
def test_every_reference_entry_has_a_source(name):
    data = tomllib.loads((ROOT / "pipeline/reference" / name).read_text("utf-8"))
    entries = [entry for key, section in data.items() if key != "format" for entry in section]
    assert entries
    assert all(entry["source"] for entry in entries)
