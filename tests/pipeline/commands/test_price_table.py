"""`nencho calc --csv`, against the prices that the utilities published."""

import re
import tomllib
from decimal import Decimal

import pytest

from pipeline import calc
from pipeline.review.national.typed import RELIEF, TRADE_PRICES
from tests.helpers import ROOT, folder, nencho, rows
from tests.pipeline.review.test_national import fuel_of, typed
from tests.pipeline.verify.test_official import trade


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


def test_one_row_of_each_area_month_and_item_is_standard(table):
    standard = {(row["area"], row["month"], row["item"]): row for row in table if row["standard"] == "true"}
    assert len(standard) == sum(row["standard"] == "true" for row in table)
    assert standard.keys() == {(row["area"], row["month"], row["item"]) for row in table}
    assert standard["kyushu", "2023-06", "low"]["fuel"] == "1.86"
    assert standard["tokyo", "2023-06", "low"]["terms"] == "86100/0.183"
    assert standard["kyushu", "2025-06", "high"]["terms"] == "46100/0.098"


def test_the_function_gives_the_same_rows_and_they_pivot(table):
    frame = calc("令和5年4月", to="2023-07")
    cells = [["" if cell is None else str(cell) for cell in row[:-1]] for row in frame.itertuples(index=False)]
    assert cells == [list(row.values())[:-1] for row in table if "2023-04" <= row["month"] <= "2023-07"]
    nets = frame[frame.standard & (frame.item == "low")].pivot(index="month", columns="area", values="fuel")
    assert (nets.shape, nets.loc["2023-06", "kyushu"]) == ((4, 10), Decimal("1.86"))
    for wrong in ({"month": "soon"}, {"to": "2023-03"}, {"area": "mars"}, {"item": "medium"}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            calc(**{"month": "2023-04", **wrong})


def test_a_folders_typed_figures_count_and_one_that_the_statistics_contradict_is_named(tmp_path):
    lines = ["id,decision,price,answer", typed(TRADE_PRICES, "2027-06"), typed(RELIEF, "2027-06", "2/1")]
    folder(tmp_path, {"review.csv": "\n".join(lines).encode()})
    assert list(calc("2027-06", area="東京", item="low", paths=tmp_path).net) == [fuel_of("2027-06") - 2]
    with pytest.warns(UserWarning, match="in t it is 104000/103500/24100"):
        calc("2027-06", paths=folder(tmp_path, {"t": trade()}))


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


def test_terms_are_written_to_a_file_but_not_over_the_users_own(tmp_path):
    inbox = folder(tmp_path / "in", {"terms.toml": b"format = 1"})
    assert nencho("terms", inbox, "--out", tmp_path / "learnt.toml", "--lang", "ja").returncode == 0
    assert (tmp_path / "learnt.toml").read_text("utf-8") == nencho("terms", inbox, "--lang", "ja").stdout
    assert nencho("terms", inbox, "--out", inbox / "terms.toml").returncode == 2
    assert (inbox / "terms.toml").read_bytes() == b"format = 1"
