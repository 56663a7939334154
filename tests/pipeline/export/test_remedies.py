"""What the page and the workbook say of prices that could not be checked."""

import openpyxl
import pytest

from pipeline import RunError, ingest
from pipeline.export.remedies import remedies
from pipeline.messages import catalogue
from pipeline.results.verdict import Verdict
from pipeline.run.batch import Options, run
from tests.helpers import folder, nencho
from tests.pipeline.verify.test_proof import MARKET, bare

CASES = {
    "trade prices": (bare("2026年12月", "2.49"), "terms.toml", ["104000", "103500", "24100"]),
    "terms": (
        bare("2020年5月", "▲0.79", item="低圧（税抜）"),
        "terms.toml",
        ["27400", "0.0053", "0.1861", "1.0757", "0.124"],
    ),
    "market": (MARKET.format("▲0.35", ""), "terms.toml", ["10.82", "0.292", "9.63"]),
    "area": (bare("2020年5月", "▲0.87", ""), "labels.toml", ['"九州"']),
}


@pytest.mark.parametrize("case", CASES)
def test_the_entry_once_filled_in_verifies_the_price(tmp_path, case):
    notice, name, answers = CASES[case]
    with run([folder(tmp_path, {"a": notice})], Options(jobs=1)) as results:
        [remedy] = remedies(results.prices, catalogue("en"))
    assert (remedy.prices, name in remedy.advice) == (1, True)
    with pytest.raises(RunError, match="cannot be right"):
        ingest(folder(tmp_path, {name: f"format = 1\n{remedy.entry}".encode()}), jobs=1)
    entry = remedy.entry
    for answer in answers:
        entry = entry.replace('"?"', answer, 1)
    assert list(ingest(folder(tmp_path, {name: f"format = 1\n{entry}".encode()}), jobs=1).unit_prices.status) == ["ok"]


def test_the_workbook_opens_on_the_verdict_and_the_latest_prices(tmp_path):
    files = {
        "a": bare("2020年4月", "▲0.84"),
        "b": bare("2020年5月", "▲0.87"),
        "c": bare("2026年12月", "2.49", issuer="乙"),
    }
    nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path, "--xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    lines = list(book.active.values)
    assert lines[1][0] == "Prices: 2 can be billed, 0 held back, 1 could not be checked."
    assert [line[2:6] for line in lines[-2:]] == [
        ("2026-12", "low voltage", None, None),
        ("2020-05", "low voltage", -0.87, -0.03),
    ]
    assert "[[trade_prices]]" in book["Not checked"]["D2"].value


def test_a_price_whose_warning_is_accepted_still_says_what_it_lacks(tmp_path):
    inbox = folder(tmp_path, {"a": bare("2026年12月", "2.49"), "b": bare("2026年12月", "2.50")})
    with run([inbox], Options(jobs=1)) as results:
        [finding] = results.findings
        assert (Verdict(results).prices, remedies(results.prices, catalogue("en"))) == ({"held": 2}, [])
    folder(inbox, {"review.csv": f"id,decision\n{finding.check.id},accept\n".encode()})
    with run([inbox], Options(jobs=1)) as results:
        [remedy] = remedies(results.prices, catalogue("en"))
        assert (Verdict(results).prices, remedy.prices) == ({"unchecked": 2}, 2)
