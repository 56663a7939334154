"""A file of bills as people keep it, reshaped to one record a bill. Every sheet, row and column is used or named."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from parsers.grouping import grouped
from parsers.notation.dates import shift
from pipeline.bills.bill import Bill, Omitted
from pipeline.bills.fields import FIELDS, OF_THE_ADJUSTMENT, RATES
from pipeline.bills.tables.captions import Facts, caption_of
from pipeline.bills.tables.copies import mark_copies
from pipeline.bills.tables.figures import figure_in
from pipeline.bills.tables.headers import BillTable, has_number, tables_in
from pipeline.bills.tables.joining import count_bands_once, joined, part_contracts, void_reversed
from pipeline.bills.tables.layout import Arrangement, layout_of
from pipeline.bills.tables.months import CALENDAR, MonthReader
from pipeline.bills.tables.rows import RowReader
from pipeline.bills.tables.sheets import sheets_of
from pipeline.bills.tables.subtotals import without_totals
from pipeline.bills.tables.titles import month_of_sheet, sheet_caption, table_caption
from pipeline.bills.tables.workbook import BillSheet
from pipeline.errors import RunError

_NAMES_A_MONTH = {"month", "number"}


class IncompleteTable(NamedTuple):
    """A table that seems to hold bills, and lacks a field."""

    sheet: str
    row: int
    field: str
    headers: str


@dataclass
class BillFile:
    bills: list[Bill] = field(default_factory=list)
    unread: list[IncompleteTable] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """The header taken for each field."""
    omitted: Omitted = field(default_factory=Omitted)
    covers: list[Facts] = field(default_factory=list)
    """What the sheets with no table say."""


class _Found(NamedTuple):
    sheet: BillSheet
    table: BillTable
    caption: Facts
    layout: Arrangement

    @property
    def headers(self) -> str:
        return ", ".join(dict.fromkeys(column.header for column in self.table.columns if column.header))

    @property
    def has_month(self) -> bool:
        layout = self.layout
        if "month" in layout.keys or layout.is_across or "month" in self.caption:
            return True
        return (
            bool(self.body)
            and not has_number(self.body[0])
            and bool(_NAMES_A_MONTH & caption_of(self.body[0], {}).keys())
        )

    @property
    def body(self) -> list[list[str]]:
        return list(filter(any, self.sheet.rows[self.table.body.start : self.table.body.stop]))

    @property
    def sums(self) -> set[Decimal]:
        """Of each column, and of each kind of column."""
        kinds = grouped(self.table.columns, lambda column: column.field).values()
        groups = [*kinds, *([column] for column in self.table.columns)]
        cells = ((cell for column in group for cell in column.cells(self.body)) for group in groups)
        return {sum(filter(None, map(figure_in, each)), Decimal(0)) for each in cells}

    @property
    def is_price_list(self) -> bool:
        has_others = any(
            has_number(column.cells(self.body)) for column in self.layout.spare if "単価" not in column.header
        )
        return bool(self.layout.fields) and self.layout.fields <= set(RATES) and not has_others

    @property
    def is_whole(self) -> bool:
        return self.layout.has_use and self.layout.has_line

    @property
    def is_one_measure(self) -> bool:
        """It may be completed by another table, which has the other measures."""
        return not self.is_whole and bool(self.layout.fields) and not any(c.field for c in self.layout.figures)


def read_bills(path: Path, given: Mapping[str, str], offset: int) -> BillFile:
    if unknown := sorted(set(given) - set(FIELDS)):
        raise RunError("bills_no_field", found=unknown[0], fields=", ".join(FIELDS))
    contents = BillFile()
    found = list(_tables(path, given, contents))
    _give_years(found, contents.covers)
    usable = _usable(found)
    if not usable:
        _note_unused(found, contents)
    _check(path, usable, contents, given)
    entries: list[Bill] = []
    for each in usable:
        _note_columns(each, contents)
        reader = RowReader(each.sheet, each.table.body, each.layout, each.caption, given, contents.omitted)
        is_by_row = each.is_whole and not each.layout.label
        (contents.bills if is_by_row else entries).extend(reader.entries(len(each.table.columns)))
    contents.bills += joined(entries)
    count_bands_once(contents.bills)
    void_reversed(contents.bills)
    part_contracts(contents.bills)
    contents.bills = without_totals(contents.bills, contents.omitted)
    mark_copies(contents.bills)
    _note_unused([each for each in found if not any(each is used for used in usable)], contents)
    for bill in contents.bills if offset else ():
        bill.month, bill.month_from = bill.month and shift(bill.month, offset), ""
    return contents


def _tables(path: Path, given: Mapping[str, str], contents: BillFile) -> Iterator[_Found]:
    sheets = sheets_of(path)
    for sheet in sheets:
        name, rows = sheet.name, sheet.rows
        if sheet.is_hidden:
            contents.omitted.name("", "hidden", name)
            continue
        tables = tables_in(rows, given)
        if not tables and any(map(any, rows)):
            _note_no_table(name, rows, contents)
            contents.covers += [caption_of(row, given) for row in rows[:10] if not has_number(row)]
        caption = sheet_caption(name, rows, given, is_one_of_several=len(sheets) > 1)
        parts = [(part, tables_in(part.rows, given)) for part in _side_by_side(sheet, tables)] or [(sheet, tables)]
        is_one_of_several = len(parts) > 1 or len(tables) > 1
        for part, table in ((part, table) for part, own in parts for table in own):
            caption = table_caption(part.rows, table, caption, given, is_one_of_several)
            layout = layout_of(table.columns, part.rows[table.body.start : table.body.stop], caption, given)
            found = _Found(part, table, caption, layout)
            yield found if found.has_month else found._replace(caption=caption | month_of_sheet(name))


def _side_by_side(sheet: BillSheet, tables: list[BillTable]) -> list[BillSheet]:
    """Its parts, if a header and its months come again further right, as for each half of a year."""
    columns = [column for table in tables[:1] for column in table.columns if column.field]
    starts = [column for column in columns if column.named == columns[0].named]
    months = [column for column in columns if column.field == "month"]
    if len(starts) < 2 or len(months) != len(starts) or starts[1].place == starts[0].place + 1:
        return []
    body = sheet.rows[tables[0].body.start : tables[0].body.stop]
    if all(column.cells(body) == months[0].cells(body) for column in months) and starts[0].field == "month":
        return []
    edges = [0, *(column.place for column in starts[1:]), max(map(len, sheet.rows))]
    return [sheet.part(range(*pair)) for pair in pairwise(edges)]


def _give_years(found: list[_Found], covers: list[Facts]) -> None:
    """A year that the file names only once serves all its tables. Tables of a month each are read as one run."""
    captions = [each.caption for each in found] + covers
    titles = [{key: caption[key] for key in (*CALENDAR, "period") if key in caption} for caption in captions]
    periods = {tuple(map(title.get, CALENDAR)): title for title in titles if title.keys() & set(CALENDAR)}
    for each in found if len(periods) == 1 else ():
        if "period" not in each.caption:
            each.caption.update(*periods.values())
    monthly = (each.caption for each in found if "number" in each.caption)
    for run in grouped(monthly, lambda caption: tuple(map(caption.get, CALENDAR))).values():
        calendar = MonthReader(run[0], [caption["number"] for caption in run])
        for caption in (caption for caption in run if "month" not in caption or "until" in caption):
            if month := calendar.month(caption["number"]):
                caption["month"] = month


def _note_no_table(name: str, rows: list[list[str]], contents: BillFile) -> None:
    """A sheet of numbers that speaks of the adjustment may hold bills."""
    contents.omitted.name("", "sheets", name)
    first = next((index for index, row in enumerate(rows) if has_number(row)), None)
    words = [cell for row in rows[: (first or 0) + 5] for cell in row]
    if not name or (first is not None and any(map(OF_THE_ADJUSTMENT.search, words))):
        index = max(range(first or 1), key=lambda index: sum(map(bool, rows[index])))
        contents.unread.append(IncompleteTable(name, index + 1, "month", ", ".join(filter(None, rows[index]))))


def _usable(found: list[_Found]) -> list[_Found]:
    """Tables of one measure each are of use if together they have the kWh and the adjustment."""
    singles = [each for each in found if each.is_one_measure and each.has_month]
    is_complete = any(each.layout.has_use for each in singles) and any(each.layout.has_line for each in singles)
    return [each for each in found if each.has_month and (each.is_whole or (is_complete and each.is_one_measure))]


def _note_unused(tables: list[_Found], contents: BillFile) -> None:
    """One whose kWh are those of all the bills is a summary. With a row of its own total, it has them twice."""
    for each in tables:
        row, kwh = each.table.header.start + 1, sum(bill.kwh for bill in contents.bills if bill.use)
        if kwh and each.sums & {kwh, 2 * kwh}:
            contents.omitted.row(each.sheet.name, "summaries", row)
            continue
        lacking = "month" if not each.has_month else "amount" if each.layout.has_use else "kwh"
        if not (contents.bills and each.is_price_list):
            contents.unread.append(IncompleteTable(each.sheet.name, row, lacking, each.headers))
        contents.omitted.row(each.sheet.name, "tables", row)


def _check(path: Path, usable: list[_Found], contents: BillFile, given: Mapping[str, str]) -> None:
    if not usable:
        nearest = next(iter(contents.unread), IncompleteTable("", 1, "month", ""))
        raise RunError("bills_no_column", file=path, field=nearest.field, headers=nearest.headers)
    for each in usable:
        if rivals := each.layout.rivals:
            names = ", ".join(column.header for column in rivals)
            raise RunError("bills_two_columns", file=path, field=rivals[0].field, rivals=names, headers=each.headers)
    named = {column.named for each in usable for column in each.table.columns if column.named}
    is_labelled = any(each.layout.label for each in usable)
    if sum(1 for each in named if each.rank < 0) < len(given) and not is_labelled:
        lacking = next(name for name in given if (name, -1) not in named)
        raise RunError("bills_no_column", file=path, field=lacking, headers=usable[0].headers)


def _note_columns(found: _Found, contents: BillFile) -> None:
    layout = found.layout
    for name, column in (*layout.keys.items(), *((column.field, column) for column in layout.figures)):
        if name:
            contents.columns.setdefault(name, column.words or column.header)
    if layout.label:
        contents.columns.setdefault(" / ".join(sorted(layout.fields)), layout.label.header)
    for column in (column for column in layout.spare if column not in layout.signs.values()):
        contents.omitted.name(found.sheet.name, "columns", column.header or f"({column.place + 1})")
