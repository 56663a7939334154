"""The CSV files, the data package, the workbook and the Python function."""

import csv
import io
from decimal import Decimal

import frictionless
import openpyxl
import pytest

from pipeline import RunError, ingest
from pipeline.export import workbook
from pipeline.messages import catalogue
from pipeline.run.batch import Options, run
from tests.helpers import SAMPLES, changed, folder, nencho, rows
from tests.parsers.readers.test_pdf import SMALL

FIGURES = "file page notice layout issuer area month quantity item contract value unit tax printed label method"
REPORT = "status file page notice area month quantity item contract check printed value expected difference unit cause working basis message"


@pytest.mark.parametrize(("name", "columns"), [("figures", FIGURES), ("verification_report", REPORT)])
def test_the_promised_columns_after_a_byte_order_mark(outputs, name, columns):
    assert (outputs / f"{name}.csv").read_bytes().startswith(b"\xef\xbb\xbf" + ",".join(columns.split()).encode())


def test_the_data_package_is_valid_and_would_notice_a_bad_row(outputs, tmp_path):
    report = frictionless.validate(outputs / "datapackage.json")
    assert report.valid, report.flatten(["message"])
    assert [task.stats["rows"] > 50 for task in report.tasks[:3]] == [True] * 3
    folder(tmp_path, {path.name: path.read_bytes().replace(b",-0.87,", b",x,") for path in outputs.glob("[!.]*")})
    assert not frictionless.validate(tmp_path / "datapackage.json").valid


def test_the_workbook(outputs):
    _, findings, prices, figures, _, _ = book = openpyxl.load_workbook(outputs / "report.xlsx")
    assert book.sheetnames == ["Latest prices", "Findings", "Unit prices", "Figures", "Not checked", "Wording"]
    assert all(sheet.freeze_panes == "A2" and sheet.auto_filter.ref for sheet in (findings, prices, figures))
    first = {header.value: cell for header, cell in zip(findings[1], findings[2], strict=True)}
    assert (first["expected"].value, first["expected"].data_type, first["printed"].value) == (-0.83, "n", "0.83")
    assert len({findings.cell(row, 1).fill.fgColor.rgb for row in (2, 3)}) == 2
    assert (prices.max_row - 1, figures.max_row - 1) == (
        len(rows(outputs / "unit_prices.csv")),
        len(rows(outputs / "figures.csv")),
    )


def test_rows_past_excels_limit_go_on_to_another_sheet(outputs, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 200)
    with run([SAMPLES], Options()) as results:
        book = openpyxl.load_workbook(io.BytesIO(workbook.workbook(results, catalogue("en"))))
    assert book["Figures"].max_row + book["Figures 2"].max_row - 2 == len(rows(outputs / "figures.csv"))


def test_no_text_becomes_a_formula_or_a_control_code(tmp_path):
    hostile = changed(SMALL, ("| 低圧 | ▲0.87円 |", "| @SUM 低圧\x9b\u202e | -0.87円 |"))
    inbox = folder(tmp_path / "in", {"=cmd(1).html": hostile, "@a\x1b[2J\n.pdf": b"", "+b.pdf": b"", "-c.pdf": b""})
    done = nencho("ingest", inbox, "--out", tmp_path, "--xlsx")
    shown = done.stdout + done.stderr + nencho("explain", inbox).stdout
    assert "@a\\x1b[2J\\n.pdf" in done.stdout
    assert not set("\x1b\x9b\u202e") & set(shown)
    figure = rows(tmp_path / "figures.csv")[0]
    assert (figure["file"], figure["printed"], figure["label"][:5], figure["value"]) == (
        "'=cmd(1).html",
        "'-0.87円",
        "'@SUM",
        "-0.87",
    )
    for name in ("figures", "verification_report", "unit_prices"):
        cells = [cell for row in csv.reader((tmp_path / f"{name}.csv").open(encoding="utf-8-sig")) for cell in row]
        assert all(Decimal(cell) < 0 for cell in cells if cell[:1] in tuple("=+-@"))
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=cmd(1).html"} == {"s"}
    assert "f" not in {cell.data_type for cell in cells}


def test_the_function_gives_the_commands_rows_with_exact_values(outputs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = ingest(str(SAMPLES))
    for frame, name in zip(data, ("figures", "verification_report", "unit_prices"), strict=True):
        theirs = [
            {column: cell.removeprefix("'") for column, cell in row.items()} for row in rows(outputs / f"{name}.csv")
        ]
        ours = [
            {c: "" if v is None else str(v).lower() if c == "conflict" else str(v) for c, v in row.items()}
            for row in frame.to_dict("records")
        ]
        assert ours == theirs
    assert {type(value) for value in data.figures.value} == {Decimal}
    assert list(tmp_path.iterdir()) == []


def test_the_function_on_an_empty_folder_and_on_none(tmp_path):
    assert ingest(tmp_path).figures.shape == (0, len(FIGURES.split()))
    with pytest.raises(RunError, match="no such file"):
        ingest(tmp_path / "nowhere")
