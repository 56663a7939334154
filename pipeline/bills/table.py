"""A file of bills as people keep it, reshaped to one record a bill. Every sheet, row and column is used or named."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from parsers.notation.dates import shift
from pipeline.bills.bill import Bill, Omitted
from pipeline.bills.captions import Facts, caption_of
from pipeline.bills.fields import FIELDS, NAMES, OF_THE_ADJUSTMENT
from pipeline.bills.headers import BillTable, has_number, tables_in
from pipeline.bills.layout import Arrangement, layout_of
from pipeline.bills.rows import RowReader
from pipeline.bills.sheets import sheets_of
from pipeline.errors import RunError

_UNNAMED_SHEET = re.compile(r"(?i)(?:sheet|シート)\s*\d*")
_FOOTNOTE = ("※", "注", "*", "(注", "（注")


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
    sheet: str
    rows: list[list[str]]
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
    usable = _usable(found, contents)
    _check(path, usable, contents, given)
    entries: list[Bill] = []
    for each in usable:
        _note_columns(each, contents)
        if each.is_whole and not each.layout.label:
            contents.bills += _entries(each, given, contents.omitted)
        else:
            entries += _entries(each, given, contents.omitted)
    contents.bills += _joined(entries)
    for bill in contents.bills:
        bill.month = bill.month and shift(bill.month, offset)
    return contents


def _tables(path: Path, given: Mapping[str, str], contents: BillFile) -> Iterator[_Found]:
    sheets = sheets_of(path)
    for name, rows in sheets:
        if rows is None:
            contents.omitted.name("", "hidden", name)
            continue
        tables = tables_in(rows, given)
        if not tables and any(map(any, rows)):
            _note_no_table(name, rows, contents)
        caption = _sheet_caption(name, rows, given, is_one_of_several=len(sheets) > 1)
        for table in tables:
            caption = caption | _table_caption(rows, table, given, is_one_of_several=len(tables) > 1)
            layout = layout_of(table.columns, rows[table.body.start : table.body.stop], caption, given)
            yield _Found(name, rows, table, caption, layout)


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
    if is_one_of_several and not facts and not _UNNAMED_SHEET.fullmatch(name):
        facts = {"site": name}
    last = next((index for index in reversed(range(len(rows))) if has_number(rows[index])), len(rows))
    for index, row in enumerate(rows):
        if index > last or next(filter(None, row), "").startswith(_FOOTNOTE):
            facts |= {key: text for key, text in caption_of(row, given).items() if key == "tax" or "unit" in key}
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
    if is_one_of_several and lines and "site" not in facts and "measure" not in facts:
        facts["site"] = next(filter(None, lines[-1])).strip("■□●◆【】[] ")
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
        contents.unread.append(IncompleteTable(each.sheet, each.table.header.start + 1, lacking, each.headers))
        contents.omitted.row(each.sheet, "tables", each.table.header.start + 1)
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
        contents.omitted.name(found.sheet, "columns", column.header or f"({column.place + 1})")


def _entries(found: _Found, given: Mapping[str, str], omitted: Omitted) -> Iterator[Bill]:
    body = found.table.body
    reader = RowReader(found.sheet, found.layout, found.caption, given, omitted)
    return reader.entries(found.rows[body.start : body.stop], body.start + 1, len(found.table.columns))


def _joined(entries: Iterable[Bill]) -> list[Bill]:
    """The entries of one site and month make one bill. A measure that comes again begins another."""
    bills: list[Bill] = []
    latest: dict[tuple[str, ...], Bill] = {}
    for entry in entries:
        key = entry.site, entry.meter, entry.plan, entry.voltage, entry.month
        bill = latest.get(key)
        if bill and bill.amounts.keys() & entry.amounts.keys() <= {"kwh_part"}:
            _absorb(bill, entry)
        else:
            bills.append(entry)
            latest[key] = entry
    return bills


def _absorb(bill: Bill, entry: Bill) -> None:
    if entry.line and not bill.line:
        bill.row, bill.sheet = entry.row, entry.sheet
    for name, amount in entry.amounts.items():
        bill.amounts[name] = bill.amounts.get(name, 0) + amount
    bill.steps |= entry.steps
    for name in (*NAMES, "tax", "days", "is_part_month", "unread_part", "fault"):
        setattr(bill, name, getattr(bill, name) or getattr(entry, name))
    bill.nested += entry.nested
