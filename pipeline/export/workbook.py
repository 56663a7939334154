"""`report.xlsx`: findings, unit prices and figures, each on its own sheet."""

import io
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from typing import Any

from xlsxwriter import Workbook

from pipeline.messages import Messages
from pipeline.results.results import Results
from pipeline.results.tables import Value, decode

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
    "item": 18,
}


def workbook(results: Results, say: Messages) -> bytes:
    data = io.BytesIO()
    with Workbook(data, {"constant_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # a fixed date: the same input gives the same bytes
        writer = _Writer(book, say)
        columns, rows = decode(results.report_csv())
        writer.table("sheet_findings", columns, (row for row in rows if row[0] != "ok"))
        writer.table("sheet_prices", *decode(results.prices_csv()))
        writer.table("sheet_figures", *decode(results.figures_csv()))
    return data.getvalue()


class _Writer:
    def __init__(self, book: Any, say: Messages) -> None:
        self._book, self._say = book, say
        self._header = book.add_format({"bold": True, "bg_color": "#24384D", "font_color": "white"})
        self._statuses = {status: book.add_format({"bg_color": colour}) for status, colour in _COLOURS.items()}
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
        count = 0
        for count, row in enumerate(rows, 1):
            for index, value in enumerate(row):
                if isinstance(value, str):  # always as text, so that nothing becomes a formula or a link
                    if value:
                        sheet.write_string(
                            count, index, value, self._statuses.get(value) if columns[index] == "status" else None
                        )
                elif isinstance(value, Decimal):
                    sheet.write_number(count, index, value, self._number(-int(value.as_tuple().exponent)))
                elif value is not None:
                    sheet.write(count, index, value)
        sheet.autofilter(0, 0, count, len(columns) - 1)
