"""The files that `nencho ingest` writes. Their writers are imported late, so that reading starts sooner."""

import os
from collections.abc import Iterable
from pathlib import Path

from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.results.results import Results

REPORT = "verification_report.csv"
PAGE = "report.html"
WORKBOOK = "report.xlsx"
MOST_CROPS = 30


def prepare(out: Path) -> None:
    """Fail before the work is done, not after."""
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RunError("cannot_write", path=out, reason=error.strerror) from error
    if not os.access(out, os.W_OK):
        raise RunError("cannot_write", path=out, reason="Permission denied")


def load_writers() -> None:
    """Do now what `write_outputs` would have to do first."""
    from pipeline.export import datapackage, folder, page  # noqa: F401

    page.template()


def write_outputs(results: Results, out: Path, say: Messages, xlsx: bool) -> None:
    from pipeline.export import datapackage, folder
    from pipeline.export.page import page

    files: dict[str, Iterable[bytes]] = {
        REPORT: results.report_csv(),
        "figures.csv": results.figures_csv(),
        "unit_prices.csv": results.prices_csv(),
        "datapackage.json": [datapackage.describe()],
        PAGE: [page(results, say, MOST_CROPS)],
    }
    if xlsx:
        from pipeline.export.workbook import workbook

        files[WORKBOOK] = [workbook(results, say)]
    folder.replace_all(out, files)
