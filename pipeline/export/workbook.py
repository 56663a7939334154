"""`report.xlsx` and `audit.xlsx`: the answer on the first sheet, and then the CSV files."""

import io
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from pipeline.errors import RunError
from pipeline.export import price_list
from pipeline.export.remedies import remedies
from pipeline.export.unit_prices import prices_csv, sources_of
from pipeline.export.wording import wording_csv
from pipeline.messages import Messages
from pipeline.pricing.account import Account
from pipeline.results.records import AuditRow
from pipeline.results.tables import Value, chunks, decode
from pipeline.review.awaited import awaited
from pipeline.review.prices import item_of
from pipeline.review.results import Results
from pipeline.review.verdict import Verdict

SHEET_ROWS = 1_048_575
"""Excel's limit, less the header. Further rows go on to another sheet."""

_COLOURS = {
    "discrepancy": "#F8CBCB",
    "error": "#E3CDEB",
    "warning": "#FFE9A8",
    "unverified": "#E2E6EA",
    "ok": "#D5EDD9",
}
_WIDTHS = {
    "file": 30,
    "sources": 36,
    "issuer": 20,
    "quantity": 28,
    "label": 50,
    "working": 50,
    "basis": 40,
    "message": 80,
    "text": 80,
    "item": 18,
}
_LATEST = {
    "page_issuer": 24, "column_area": 10, "column_month": 13, "page_item": 28, "page_net": 11, "page_change": 10,
    "page_account": 64, "column_status": 14, "page_evidence": 14, "page_working": 60, "page_basis": 60,
    "page_sources": 40,
}  # fmt: skip
_PRINTED = 9
"""How many of those columns go on paper."""
_SITES = {
    "audit_issuer": 28, "column_site": 28, "sheet_over": 28, "sheet_under": 28, "audit_unchecked": 14,
    "sheet_suspected_over": 28, "sheet_suspected_under": 28,
}  # fmt: skip
_MISSING = {"sheet_prices": 10, "page_missing": 60, "page_advice": 80, "page_entry": 60}


def workbook(results: Results, say: Messages) -> bytes:
    def write(writer: _SheetWriter) -> None:
        writer.price_list(results)
        columns, rows = decode(results.report_csv())
        writer.table("sheet_findings", columns, (row for row in rows if row[0] != "ok"))
        writer.table("sheet_prices", *decode(prices_csv(results.prices)))
        writer.table("sheet_figures", *decode(results.figures_csv()))
        writer.missing(results)
        writer.table("sheet_wording", *decode(wording_csv(results)))

    return _written(write, say)


def audit_workbook(rows: list[AuditRow], above: list[str], sites: Iterable[list[Value]], say: Messages) -> bytes:
    def write(writer: _SheetWriter) -> None:
        writer.sites(above, sites)
        writer.table("sheet_bills", *decode(chunks(AuditRow, rows)))

    return _written(write, say)


def _written(write: Callable[["_SheetWriter"], None], say: Messages) -> bytes:
    """Its sheets wait in temporary files, so that memory does not grow with the folder."""
    data = io.BytesIO()
    try:
        with (
            TemporaryDirectory(prefix="nencho-", ignore_cleanup_errors=True) as scratch,
            Workbook(data, {"constant_memory": True, "tmpdir": scratch}) as book,
        ):
            book.set_properties({"created": datetime(2000, 1, 1)})  # a fixed date: the same input gives the same bytes
            write(_SheetWriter(book, say))
    except (OSError, FileCreateError) as error:
        cause = error if isinstance(error, OSError) else error.args[0]
        traceback.clear_frames(cause.__traceback__)  # the library's open archive must close before `data` does
        raise RunError("cannot_write", path=gettempdir(), reason=cause.strerror) from error
    return data.getvalue()


class _SheetWriter:
    def __init__(self, book: Any, say: Messages) -> None:
        self._book, self._say = book, say
        self._header = book.add_format({"bold": True, "bg_color": "#24384D", "font_color": "white"})
        self._statuses = {status: book.add_format({"bg_color": colour}) for status, colour in _COLOURS.items()}
        self._statuses |= {say.name(status): style for status, style in self._statuses.items()}
        self._wrapped = book.add_format({"text_wrap": True})
        self._number = cache(self._number_format)

    def _number_format(self, places: int) -> Any:
        pattern = "#,##0" + ("." + "0" * places if places > 0 else "")
        return self._book.add_format({"num_format": f"{pattern};[Red]-{pattern}"})

    def table(self, name: str, columns: list[str], rows: Iterator[list[Value]]) -> None:
        self._sheet(self._say(name), columns, islice(rows, SHEET_ROWS))
        for number, first in enumerate(rows, 2):
            self._sheet(f"{self._say(name)} {number}", columns, chain([first], islice(rows, SHEET_ROWS - 1)))

    def _sheet(self, name: str, columns: list[str], rows: Iterable[list[Value]]) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(columns):
            sheet.set_column(index, index, _WIDTHS.get(column, max(len(column) + 4, 12)))
            sheet.write_string(0, index, column, self._header)
            sheet.write_comment(0, index, self._say(f"column_{column}"))
        count, status_at = 0, columns.index("status") if "status" in columns else None
        for count, row in enumerate(rows, 1):
            self._row(sheet, count, row, status_at)
        sheet.autofilter(0, 0, count, len(columns) - 1)

    def _row(
        self, sheet: Any, number: int, row: Sequence[Value], status_at: int | None = None, style: Any = None
    ) -> None:
        for index, value in enumerate(row):
            if isinstance(value, str):  # always as text, so that nothing becomes a formula or a link
                if value:
                    sheet.write_string(
                        number,
                        index,
                        value,
                        self._statuses.get(value) if index == status_at else style if index < _PRINTED else None,
                    )
            elif isinstance(value, Decimal):
                sheet.write_number(number, index, value, self._number(-int(value.as_tuple().exponent)))
            elif value is not None:
                sheet.write(number, index, value)

    def _headed(self, name: str, widths: dict[str, int], above: list[str]) -> Any:
        sheet = self._book.add_worksheet(self._say(name))
        for number, line in enumerate(above):
            sheet.write_string(number, 0, line)
        for index, (heading, width) in enumerate(widths.items()):
            sheet.set_column(index, index, width)
            sheet.write_string(len(above), index, self._say(heading), self._header)
        sheet.freeze_panes(len(above) + 1, 0)
        return sheet

    def price_list(self, results: Results) -> None:
        say, month = self._say, results.month_to_close
        verdict = Verdict(replace(results, month=month))
        above = [verdict.headline(say), verdict.tally(say), *verdict.remarks(say), ""]
        sheet = self._headed("sheet_latest", _LATEST, above)
        rows = [*islice(_month_rows(results, month, say), SHEET_ROWS - len(above))]
        for number, cells in enumerate(rows, len(above) + 1):
            self._row(sheet, number, cells, list(_LATEST).index("column_status"), self._wrapped)
        sheet.autofilter(len(above), 0, len(above) + len(rows), len(_LATEST) - 1)
        sheet.print_area(0, 0, len(above) + len(rows), _PRINTED - 1)
        sheet.repeat_rows(len(above))
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(0)
        sheet.set_footer("&C&P / &N")

    def sites(self, above: list[str], rows: Iterable[list[Value]]) -> None:
        sheet = self._headed("audit_by_site", _SITES, above)
        for number, row in enumerate(islice(rows, SHEET_ROWS - len(above)), len(above) + 1):
            self._row(sheet, number, row)

    def missing(self, results: Results) -> None:
        sheet = self._headed("sheet_missing", _MISSING, [])
        for number, remedy in enumerate(remedies(results.prices, self._say), 1):
            self._row(sheet, number, remedy)


def _month_rows(results: Results, month: str, say: Messages) -> Iterator[list[Value]]:
    def which(account: Account) -> list[Value]:
        return [account.issuer or account.source.file, say.name(account.series.area), month, item_of(account, say)]

    for price, change in price_list.price_list(results.prices, month, SHEET_ROWS):
        if price.account.month == month:
            checked, verdicts = (
                price.account.checked,
                (say.name(price.status), say.name(price.evidence or price.review)),
            )
            proof = checked.working, checked.basis, sources_of(price)
            yield [*which(price.account), price.net, change, price.working, *verdicts, *proof]
    for account in awaited(results, month):
        yield [*which(account), None, None, say("ask_no_notice")]
