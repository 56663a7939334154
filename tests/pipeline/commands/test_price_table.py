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


OWN = """format = 1
[[terms]]
issuer = "見本でんき"
area = "tohoku"
from = "2026-04"
to = "2026-08"
base = 30000
weights = { lng = 0.2, coal = 1.0 }
unit_prices = { low = 0.150 }
cap = 31000
"""
OWN_ISLAND = """[[terms]]
issuer = "見本でんき"
formula = "island"
from = "2026-04"
to = "2026-08"
base = 50000
weights = { crude = 1 }
unit_prices = { low = 0.010 }
"""


def both_ways(tmp_path, arguments, terms=OWN):
    """What `calc` shows, and the rows of its table."""
    (tmp_path / "terms.toml").write_text(terms, "utf-8")
    command = "calc", "--item", "low", "--terms", "terms.toml", *arguments.split()
    nencho(*command, "--csv", "prices.csv", cwd=tmp_path)
    return nencho(*command, cwd=tmp_path).stdout, rows(tmp_path / "prices.csv")


def test_the_working_and_the_table_give_the_same_prices(tmp_path):
    shown, table = both_ways(tmp_path, "--month 2018-12 --to 2027-02 --area all")
    blocks = re.split(r"^(?=\d{4}-\d\d[, ])", shown, flags=re.M)[1:]
    nets = {}
    for row in table:
        nets.setdefault((row["area"], row["month"]), set()).update(filter(None, [row["net"]]))
    for block, expected in zip(blocks, nets.values(), strict=True):
        totals, fuels = (set(re.findall(rf"^{name} adjustment: (\S+)", block, re.M)) for name in ("total", "fuel"))
        assert (totals or (set() if "No total" in block else fuels)) == expected, block
    assert nets["tokyo", "2027-01"] == {"-5.32"}


@pytest.mark.parametrize(("terms", "has_island"), [(OWN, False), (OWN + OWN_ISLAND, True)])
def test_an_issuer_is_priced_in_its_own_area_with_its_own_cap_and_parts(tmp_path, terms, has_island):
    shown, [row] = both_ways(tmp_path, "--month 2026-08 --issuer 見本でんき", terms)
    assert (row["area"], row["fuel"], bool(row["island"])) == ("tohoku", "0.15", has_island)
    assert f"total adjustment: {row['net']}" in shown
    assert ("Not in the total" in shown, "Kyushu" in shown) == (not has_island, False)


@pytest.mark.parametrize(
    ("arguments", "area", "is_default", "lacks_terms"),
    [
        ("", "kyushu", True, False),
        ("--area kyushu", "kyushu", False, False),
        ("--issuer 中部電力ミライズ", "chubu", False, False),
        ("--issuer 見本でんき", "tohoku", False, True),
        ("--issuer 見木でんき", "kyushu", True, True),
    ],
)
def test_it_says_what_it_took_for_want_of_an_area_or_of_terms(tmp_path, arguments, area, is_default, lacks_terms):
    shown, table = both_ways(tmp_path, f"--month 2026-09 {arguments}")
    said = "Kyushu is taken" in shown, "the utility's prices are given" in shown
    assert (table[0]["area"], *said) == (area, is_default, lacks_terms)


def test_shikokus_minimum_block_has_a_base_unit_price_of_its_own(table):
    blocks = {r["month"]: r["net"] for r in table if (r["area"], r["item"]) == ("shikoku", "minimum_block")}
    assert [blocks[month] for month in ("2020-11", "2020-12", "2021-01")] == ["-22.62", "-21.76", "-21.32"]


def test_a_relief_that_is_only_announced_gives_no_total_either_way(tmp_path):
    announced = 'format = 1\n[[relief]]\nfrom = "2027-01"\nto = "2027-01"\nlow = 2.0\nhigh = 1.0\npresumed = true\n'
    shown, [row] = both_ways(tmp_path, "--month 2027-01 --area tokyo", announced)
    assert (row["fuel"], row["net"], "No total" in shown, "total adjustment" in shown) == ("-4.32", "", True, False)
