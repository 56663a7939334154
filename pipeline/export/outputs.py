"""The files that `nencho ingest` writes."""

from collections.abc import Iterable
from pathlib import Path

from pipeline.export import datapackage, folder
from pipeline.export.page import page
from pipeline.messages import Messages
from pipeline.results.results import Results

REPORT = "verification_report.csv"
PAGE = "report.html"
WORKBOOK = "report.xlsx"


def write_outputs(results: Results, out: Path, say: Messages, xlsx: bool) -> None:
    files: dict[str, Iterable[bytes]] = {
        REPORT: results.report_csv(),
        "figures.csv": results.figures_csv(),
        "unit_prices.csv": results.prices_csv(),
        "datapackage.json": [datapackage.describe()],
        PAGE: [page(results, say)],
    }
    if xlsx:
        from pipeline.export.workbook import workbook

        files[WORKBOOK] = [workbook(results, say)]
    folder.replace_all(out, files)
