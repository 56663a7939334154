"""The files that `nencho ingest` writes. Their writers are imported late, so that reading starts sooner."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.results.records import ChangeRow
from pipeline.review.results import Results
from pipeline.review.standings import NoticeVerdict, standings

REPORT = "verification_report.csv"
SUMMARY = "summary.csv"
PAGE = "report.html"
WORKBOOK = "report.xlsx"
PRICES = "unit_prices.csv"
CHANGES = "changes.csv"
_SOURCES = ".sources"
MOST_CROPS = 40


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
    from pipeline.export import changes, datapackage, folder  # noqa: F401
    from pipeline.export.report import file

    file.load()


def write_outputs(
    results: Results, out: Path, say: Messages, xlsx: bool, known: list[NoticeVerdict] | None = None
) -> list[ChangeRow]:
    """Returns the prices that differ from those that it replaces. `known` are the standings, if the caller has them."""
    from pipeline.export import datapackage, folder
    from pipeline.export.changes import changes_csv, changes_since, sources_note
    from pipeline.export.report.file import page
    from pipeline.export.short_tables import summary_csv, to_bill_csv
    from pipeline.export.unit_prices import prices_csv
    from pipeline.export.wording import wording_csv

    changes: list[ChangeRow] = []

    def logged() -> Iterator[bytes]:  # not run until the folder is locked
        changes.extend(changes_since(out / PRICES, out / _SOURCES, results, say))
        yield from changes_csv(out / CHANGES, changes)

    files: dict[str, Iterable[bytes]] = {
        SUMMARY: summary_csv(known or standings(results, say), say),
        "to_bill.csv": to_bill_csv(results),
        REPORT: results.report_csv(),
        "figures.csv": results.figures_csv(),
        PRICES: prices_csv(results.prices),
        "wording.csv": wording_csv(results),
        CHANGES: logged(),
        _SOURCES: [sources_note(results)],
        "datapackage.json": [datapackage.describe(say)],
        PAGE: [page(results, say, out)],
    }
    if xlsx:
        from pipeline.export.workbook import workbook

        files[WORKBOOK] = [workbook(results, say)]
    folder.replace_all(out, files)
    return changes
