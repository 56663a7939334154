"""`nencho calc --csv`, against the prices that the utilities published."""

import tomllib
from decimal import Decimal

import pytest

from tests.helpers import ROOT, nencho, rows


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("calc") / "prices.csv"
    assert nencho("calc", "--month", "2015-01", "--to", "2026-12", "--area", "all", "--csv", path).returncode == 0
    return rows(path)


def test_every_area_and_month_has_a_net_that_adds_up_or_names_what_is_missing(table):
    assert len({(row["area"], row["month"]) for row in table if row["item"] == "low"}) == 10 * 144
    for row in table:
        parts = sum(Decimal(row[name] or 0) for name in ("fuel", "island", "market", "relief"))
        assert bool(row["net"]) != bool(row["missing"])
        assert not row["net"] or Decimal(row["net"]) == parts


def test_a_cap_that_bites_gives_two_rows(table):
    found = [row for row in table if (row["area"], row["month"], row["item"]) == ("kyushu", "2023-06", "low")]
    assert [(row["contract"], row["fuel"]) for row in found] == [("regulated", "1.86"), ("free", "6.19")]


def test_the_published_fuel_prices_are_in_it(table):
    worked = {(row["area"], row["month"], row["item"], Decimal(row["fuel"])) for row in table if row["fuel"]}
    published = set()
    for path in sorted(ROOT.glob("tests/notices/*.toml")):
        for entry in tomllib.loads(path.read_text("utf-8")).get("published", ()):
            for result in entry["results"]:
                name, value = result.split(" = ")
                quantity, item, *_ = *name.split(), ""
                if quantity == "fuel_adjustment" and item in ("low", "high", "extra_high", "minimum_block"):
                    published.add((entry["area"], entry["month"], item, Decimal(value)))
    assert len(published) > 100
    assert sorted(published - worked) == []
