"""`nencho calc --csv`, against the prices that the utilities published."""

import re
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


def published():
    """Each metered fuel price, with its area, month and item, and the base that it is said to be on."""
    for name in ("published", "high_voltage"):
        for entry in tomllib.loads((ROOT / f"tests/notices/{name}.toml").read_text("utf-8"))["published"]:
            for result in entry["results"]:
                if found := re.fullmatch(r"fuel_adjustment (\w+)(?:.* base(\d+))?.* = (\S+)", result):
                    yield (entry["area"], entry["month"], found[1]), found[2] or "", Decimal(found[3])


def test_it_has_each_published_price_whose_terms_are_in_force_and_known(table):
    by_key = {}
    for row in table:
        by_key.setdefault((row["area"], row["month"], row["item"]), []).append(row)
    compared = 0
    for key, base, price in published():
        on_its_terms = [row["fuel"] for row in by_key.get(key, ()) if row["terms"].startswith(base)]
        if on_its_terms and all(on_its_terms):
            assert price in map(Decimal, on_its_terms), key
            compared += 1
    assert compared > 700
