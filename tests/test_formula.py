import tomllib
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsers.model import Figure, Notice, Spot
from parsers.quantities import BASE
from pipeline.messages import catalogue
from pipeline.reference.loader import SHIPPED
from pipeline.results.records import plain
from pipeline.verify import formula
from pipeline.verify.formula import Slot
from pipeline.verify.notice import verify_notice
from pipeline.verify.sources import Context
from tests.helpers import NAMED, ROOT, reference

PUBLISHED = tomllib.loads((ROOT / "tests/notices/kyushu_published.toml").read_text("utf-8"))["published"]

# What the reference cannot reproduce: no source gives these months' trade prices, the weights that go with
# the base of 46,100, or the market formula.
UNVERIFIABLE = {
    "2024-03": {"fuel_adjustment", "island_adjustment"},
    "2024-06": {"average_fuel_price", "island_adjustment", "market_adjustment"},
    "2025-01": {"island_adjustment"},
}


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


def published_notice(entry):
    figures = []
    for result in entry["results"]:
        name, value = result.split(" = ")
        quantity, *facets = name.split()
        item = next((f for f in facets if f in ("low", "high", "extra_high")), "")
        contract = next((f for f in facets if f != item), "")
        figures.append(Figure(NAMED[quantity], Decimal(value), value, Spot(), entry["month"], item, contract, "kyushu"))
    for base in {f.contract for f in figures if f.contract.isdigit()}:
        figures.append(Figure(BASE, Decimal(base), base, Spot(), entry["month"], "", base, "kyushu"))
    return Notice("generic", [], "", "九州電力株式会社", "kyushu", entry["month"], 1, figures)


@pytest.mark.parametrize("entry", PUBLISHED, ids=lambda entry: entry["month"])
def test_the_formula_gives_what_kyushu_electric_published(entry):
    findings, _ = verify_notice(published_notice(entry), "", 1, Context(reference(), {}, catalogue("en")))
    assert len(findings) >= len(entry["results"])
    for row in (finding.check for finding in findings):
        no_weights = row.contract == "46100" and (
            row.quantity == "average_fuel_price" or (row.month, row.quantity) == ("2024-06", "fuel_adjustment")
        )
        unknown = no_weights or row.quantity in UNVERIFIABLE.get(row.month, ())
        assert row.status == ("unverified" if unknown else "ok"), row


@pytest.mark.parametrize("name", SHIPPED)
def test_every_reference_entry_has_a_source(name):
    data = tomllib.loads((ROOT / "pipeline/reference" / name).read_text("utf-8"))
    entries = [entry for key, section in data.items() if key != "format" for entry in section]
    assert entries
    assert all(entry["source"] for entry in entries)
