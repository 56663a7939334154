"""The samples' outputs, byte for byte. `make golden` rewrites them; read the diff before committing it."""

import pymupdf
import pytest

from tests.helpers import ROOT, SAMPLES, checks, figures, read, rows
from tests.tools import samples

NAMES = (*samples.LAYOUTS, "misprint")


@pytest.mark.parametrize("table", ["figures", "verification_report", "unit_prices"])
@pytest.mark.parametrize("name", NAMES)
def test_outputs_match_the_golden_files(outputs, request, name, table):
    header, *lines = (outputs / f"{table}.csv").read_text("utf-8-sig").splitlines(keepends=True)
    ours = "".join([header, *(line for line in lines if f"{name}.pdf" in line)])
    golden = ROOT / "tests" / "golden" / f"{name}.{table}.csv"
    if request.config.getoption("--rewrite-golden"):
        golden.write_text(ours, "utf-8")
    assert ours.count("\n") > 1
    assert ours == golden.read_text("utf-8")


@pytest.mark.parametrize("name", samples.LAYOUTS)
def test_each_sample_has_its_layout_and_verifies_in_full(name):
    data = (SAMPLES / f"{name}.pdf").read_bytes()
    assert {notice.layout for notice in read(data).notices} == {name}
    others = [(row.status, row.quantity) for row in checks(data) if row.status != "ok"]
    assert others == []


@pytest.mark.parametrize("name", NAMES)
def test_committed_samples_are_what_the_script_builds_and_say_so_on_every_page(name):
    assert figures((SAMPLES / f"{name}.pdf").read_bytes()) == figures(samples.markup(name))
    assert all("Rebuilt sample" in page.get_text() for page in pymupdf.open(SAMPLES / f"{name}.pdf"))


def test_the_misprint_is_the_one_discrepancy_and_comes_first(outputs):
    first, second = rows(outputs / "verification_report.csv")[:2]
    wanted = {"status": "discrepancy", "file": "misprint.pdf", "value": "0.83", "expected": "-0.83", "cause": "sign"}
    assert wanted.items() <= first.items()
    assert second["status"] == "warning"
