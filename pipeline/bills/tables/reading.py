"""A file of bills as people keep it, reshaped to one record a bill. Every sheet, row and column is used or named."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from parsers.grouping import grouped
from parsers.notation.characters import fold
from parsers.notation.dates import shift
from pipeline.bills.bill import Bill, Omitted
from pipeline.bills.fields import FIELDS, OF_THE_ADJUSTMENT
from pipeline.bills.tables.captions import Facts, caption_of, name_in
from pipeline.bills.tables.headers import BillTable, has_number, tables_in
from pipeline.bills.tables.joining import count_bands_once, joined, part_contracts
from pipeline.bills.tables.layout import Arrangement, layout_of
from pipeline.bills.tables.months import CALENDAR, MonthReader
from pipeline.bills.tables.remarks import FOOTNOTE, speaks_of_settlement, void_in
from pipeline.bills.tables.rows import RowReader
from pipeline.bills.tables.sheets import sheets_of
from pipeline.bills.tables.subtotals import without_totals
from pipeline.bills.tables.workbook import BillSheet
from pipeline.errors import RunError

_UNNAMED_SHEET = re.compile(r"(?i)(?:sheet|シート)\s*\d*")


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
        return "month" in layout.keys or layout.is_across or "month" in self.caption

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
    _give_years(found)
    usable = _usable(found, contents)
    _check(path, usable, contents, given)
    entries: list[Bill] = []
    for each in usable:
        _note_columns(each, contents)
        reader = RowReader(each.sheet, each.table.body, each.layout, each.caption, given, contents.omitted)
        is_by_row = each.is_whole and not each.layout.label
        (contents.bills if is_by_row else entries).extend(reader.entries(len(each.table.columns)))
    contents.bills += joined(entries)
    count_bands_once(contents.bills)
    for sheet in {each.sheet.name: each.sheet for each in usable}.values():
        _heed_footnotes(sheet, contents.bills)
        sheet.rows.clear()
    part_contracts(contents.bills)
    contents.bills = without_totals(contents.bills, contents.omitted)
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
        caption = _sheet_caption(name, rows, given, is_one_of_several=len(sheets) > 1)
        for table in tables:
            own = _table_caption(rows, table, given, is_one_of_several=len(tables) > 1)
            outdated = ("month", "remark") if "number" in own and table is not tables[0] else ()
            caption = {key: text for key, text in caption.items() if key not in outdated} | own
            layout = layout_of(table.columns, rows[table.body.start : table.body.stop], caption, given)
            yield _Found(sheet, table, caption, layout)


def _give_years(found: list[_Found]) -> None:
    """A year that the file names only once serves all its tables. Tables of a month each are read as one run."""
    titles = [{key: each.caption[key] for key in (*CALENDAR, "period") if key in each.caption} for each in found]
    periods = {tuple(map(title.get, CALENDAR)): title for title in titles if title.keys() & set(CALENDAR)}
    for each in found if len(periods) == 1 else ():
        if "period" not in each.caption:
            each.caption.update(*periods.values())
    monthly = (each.caption for each in found if "number" in each.caption)
    for captions in grouped(monthly, lambda caption: tuple(map(caption.get, CALENDAR))).values():
        calendar = MonthReader(captions[0], [caption["number"] for caption in captions])
        for caption in (caption for caption in captions if "month" not in caption or "until" in caption):
            if month := calendar.month(caption["number"]):
                caption["month"] = month


def _footnotes(rows: list[list[str]]) -> Iterator[list[str]]:
    last = next((index for index in reversed(range(len(rows))) if has_number(rows[index])), len(rows))
    return (row for index, row in enumerate(rows) if index > last or next(filter(None, row), "").startswith(FOOTNOTE))


def _heed_footnotes(sheet: BillSheet, bills: list[Bill]) -> None:
    """One that speaks of an estimate or a settlement bears on the months that it names, or else on all."""
    for text in (" ".join(dict.fromkeys(filter(None, row))) for row in _footnotes(sheet.rows)):
        if void_in(text) or speaks_of_settlement(text):
            is_open = re.search("以降|以後|から|~", fold(text))
            numbers = set() if is_open else set(map(int, re.findall(r"(\d\d?)(?=月|[・、,]\d\d?月)", fold(text))))
            for bill in (bill for bill in bills if bill.sheet == sheet.name and bill.month):
                if not numbers or int(bill.month[5:]) in numbers:
                    bill.remark = bill.remark or text


def _note_no_table(name: str, rows: list[list[str]], contents: BillFile) -> None:
    """A sheet of numbers that speaks of the adjustment may hold bills."""
    contents.omitted.name("", "sheets", name)
    first = next((index for index, row in enumerate(rows) if has_number(row)), None)
    words = [cell for row in rows[: (first or 0) + 5] for cell in row]
    if not name or (first is not None and any(map(OF_THE_ADJUSTMENT.search, words))):
        index = max(range(first or 1), key=lambda index: sum(map(bool, rows[index])))
        contents.unread.append(IncompleteTable(name, index + 1, "month", ", ".join(filter(None, rows[index]))))


def _sheet_caption(name: str, rows: list[list[str]], given: Mapping[str, str], is_one_of_several: bool) -> Facts:
    """From its name, and from its footnotes, which may give a unit or the tax basis."""
    facts = caption_of([name], given)
    if is_one_of_several and not facts.keys() & {"measure", "number", "month"} and not _UNNAMED_SHEET.fullmatch(name):
        facts |= {"site": name_in(name)} if name_in(name) else {}
    for row in _footnotes(rows):
        facts |= {
            key: text for key, text in caption_of(row, given).items() if key in ("tax", "unsigned") or "unit" in key
        }
    return facts


def _table_caption(rows: list[list[str]], table: BillTable, given: Mapping[str, str], is_one_of_several: bool) -> Facts:
    """Where a sheet has several tables, the line just above each is taken for its site."""
    lines = [rows[index] for index in table.above if any(rows[index])]
    facts: Facts = {}
    for line in lines:
        said = caption_of(line, given)
        if "tax" in said and facts.get("tax", said["tax"]) != said["tax"]:
            said["tax"] = "either"
        facts |= said
    is_heading = (
        is_one_of_several and lines and not caption_of(lines[-1], given).keys() & {"measure", "number", "month"}
    )
    if is_heading and "site" not in facts and (name := name_in(next(filter(None, lines[-1])))):
        facts["site"] = name
    return facts


def _usable(found: list[_Found], contents: BillFile) -> list[_Found]:
    """Tables of one measure each are of use if together they have the kWh and the adjustment."""
    singles = [each for each in found if each.is_one_measure and each.has_month]
    is_complete = any(each.layout.has_use for each in singles) and any(each.layout.has_line for each in singles)
    usable = []
    for each in found:
        if each.has_month and (each.is_whole or (is_complete and each.is_one_measure)):
            usable.append(each)
            continue
        lacking = "month" if not each.has_month else "amount" if each.layout.has_use else "kwh"
        contents.unread.append(IncompleteTable(each.sheet.name, each.table.header.start + 1, lacking, each.headers))
        contents.omitted.row(each.sheet.name, "tables", each.table.header.start + 1)
    return usable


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
    for column in layout.spare:
        contents.omitted.name(found.sheet.name, "columns", column.header or f"({column.place + 1})")
