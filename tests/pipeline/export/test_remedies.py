"""What the page and the workbook say of prices that could not be checked."""

import openpyxl
import pytest

from pipeline import RunError, ingest
from pipeline.export.remedies import remedies
from pipeline.messages import catalogue
from pipeline.run.batch import Options, run
from tests.helpers import folder, nencho
from tests.pipeline.pricing.test_account import table
from tests.pipeline.verify.test_proof import bare, before_relief, inputs

TERMS = ["27400", "0.0053", "0.1861", "1.0757"]
PRICES = ["104000", "103500", "24100"]
CASES = {
    "trade prices and relief": (
        before_relief("2028年2月", "2.49"),
        {"trade_prices": PRICES, "relief": ["3.5", "1.8"]},
        "-1.01",
    ),
    "relief": (bare("2028年2月", "2.49", more=inputs()), {"relief": ["0", "0"]}, "2.49"),
    "terms": (bare("2018年6月", "▲0.60", "関西"), {"terms": [*TERMS, "0.124"]}, "-0.60"),
    "trade prices, without tax": (
        bare("2028年2月", "2.27", item="低圧（税抜）"),
        {"trade_prices": PRICES, "relief": ["0", "0"]},
        "2.27",
    ),
    "market": (
        table("2020年5月", 燃料費調整単価="▲0.87円", 市場価格調整単価="▲0.35円")
        .replace("2020年5月", "2024年5月")
        .replace("▲0.87", "2.50")
        + "※上記単価から国の値引きを差し引きます。",
        {"market": ["10.82", "0.292", "9.63"]},
        "-1.35",
    ),
    "surcharge": (
        table("2028年2月", 燃料費調整単価="2.49円", 再エネ賦課金単価="4.00円") + inputs(),
        {"relief": ["0", "0"], "surcharge": ["4.00"]},
        "2.49",
    ),
    "area": (bare("2020年5月", "▲0.87", ""), {"notices": ['"九州"']}, "-0.87"),
}


@pytest.mark.parametrize("case", CASES)
def test_the_entries_once_filled_in_release_the_price(tmp_path, case):
    notice, answers, net = CASES[case]
    with run([folder(tmp_path, {"a": notice})], Options(jobs=1)) as results:
        entries = {each.entry[2:].partition("]")[0]: each.entry for each in remedies(results.prices, catalogue("en"))}
    name = "labels.toml" if case == "area" else "terms.toml"

    def with_entries():
        return ingest(folder(tmp_path, {name: "\n".join(["format = 1", *entries.values()]).encode()}), jobs=1)

    assert set(entries) == set(answers)
    with pytest.raises(RunError, match=r"toml: `\S+` still has its “\?”\. \D+$"):
        with_entries()
    for section, values in answers.items():
        for value in values:
            entries[section] = entries[section].replace('"?"', value, 1)
    assert [str(each) for each in with_entries().unit_prices.net] == [net]


def test_the_workbook_opens_on_the_months_price_list_ready_to_print(tmp_path):
    files = {
        "a": bare("2020年4月", "▲0.84"),
        "b": bare("2020年5月", "▲0.87"),
        "c": bare("2020年4月", "▲0.84", "", "乙"),
    }
    nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path, "--xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    sheet = book.worksheets[0]
    lines = list(sheet.values)
    assert lines[1][0] == "Prices: 1 can be billed, 0 held back."
    assert [line[2:7] for line in lines[-2:]] == [
        ("2020-05", "low voltage", -0.87, -0.03, "fuel -0.87 (notice) + relief 0.00 (reference: no relief) = -0.87"),
        ("2020-05", "low voltage", None, None, "No notice yet"),
    ]
    assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)
    assert "[[notices]]" in book["Not checked"]["D2"].value
