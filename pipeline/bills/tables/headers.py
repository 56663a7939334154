"""Finding the tables of a sheet, and what each of their columns is."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from parsers.notation.characters import fold
from pipeline.bills.fields import MEASURES, OF_ANOTHER, ROLE, Named, field_of, is_band, stem
from pipeline.bills.tables.captions import basis_in, facts_in
from pipeline.bills.tables.months import is_month, is_year, month_number
from pipeline.bills.tables.remarks import void_in

TOTAL = re.compile(
    r"(?i)(?:(?<![時会設統主家位])(?<![温湿震濁]度|[流雨水]量)計|平均|total|^[【\[]?(?:年間|通期|[上下]半?期|第?[1-4１-４](?:四半期|Q)|Q[1-4]))"
    r"(?:額|金額|[(（].*[)）]|[】\]>＞])?$"
)
_NUMBER = re.compile(r"(?i)[-−－\u00ad▲△(（¥￥\\\s]*\d[\d,，.．]*\s*(?:[)）-]|円|銭|kWh)?")
_UNITS_NOTE = re.compile(r"\W?単位\W")
_TITLE = re.compile(r"年度?.{3}|.{3}(?:表|一覧|台帳|実績|明細|簿)")
_DEEPEST, _FARTHEST = 3, 6
"""A header's rows, and how far above the first number it may begin."""


@dataclass
class BillColumn:
    place: int
    header: str
    words: str = ""
    """The header without its month and its owner."""
    named: Named | None = None
    month: str = ""
    year: str = ""
    owner: str = ""
    """What stands over a measure's own header, such as a site."""
    void: str = ""
    """The word that makes its month an estimate."""
    is_sum: bool = False

    @property
    def field(self) -> str:
        return self.named.field if self.named else ""

    @property
    def is_role(self) -> bool:
        return bool(ROLE.fullmatch(stem(self.words)))

    def cell(self, row: list[str]) -> str:
        return row[self.place] if self.place < len(row) else ""

    def cells(self, rows: list[list[str]]) -> list[str]:
        return list(map(self.cell, rows))


@dataclass
class BillTable:
    columns: list[BillColumn]
    above: range
    """The rows between it and the table before it. All rows count from 0."""
    header: range
    body: range = field(default=range(0))


def has_number(row: list[str]) -> bool:
    """Other than a year or a month."""
    return any(map(_is_figure, reversed(row)))


def _is_figure(cell: str) -> bool:
    may_be_a_date = cell.startswith(("19", "20", "２０"))
    return bool(_NUMBER.fullmatch(cell)) and not (may_be_a_date and (is_year(cell) or is_month(cell)))


def tables_in(rows: list[list[str]], given: Mapping[str, str]) -> list[BillTable]:
    """A header is looked for in each run of rows that have no number."""
    tables: list[BillTable] = []
    rows[:_FARTHEST] = map(_with_months_marked, rows[:_FARTHEST])
    for run in _wordy_runs(rows):
        if found := _best_header(rows, run, given):
            header, columns = found
            tables.append(BillTable(columns, range(run.start if tables else 0, header.start), header))
    for table, following in zip_longest(tables, tables[1:]):
        table.body = range(table.header.stop, following.above.start if following else len(rows))
    return tables


def _with_months_marked(row: list[str]) -> list[str]:
    """A row whose only numbers run 11, 12, 1 has months."""
    numbers = [month_number(cell) or 0 for cell in row if _is_figure(cell)]
    is_run = len(numbers) > 2 and all(now and following == now % 12 + 1 for now, following in pairwise(numbers))
    return [f"{cell}月" if cell.isdecimal() else cell for cell in row] if is_run else row


def _wordy_runs(rows: list[list[str]]) -> Iterator[range]:
    start = 0
    for index, row in enumerate(rows):
        if has_number(row):
            if index > start:
                yield range(start, index)
            start = index + 1
    yield range(start, len(rows))


def _best_header(rows: list[list[str]], run: range, given: Mapping[str, str]) -> tuple[range, list[BillColumn]] | None:
    """The rows that name the most. Of equals, the fewest."""
    filled = [index for index in run if any(rows[index])]
    best, most = None, 0
    for depth in range(1, _DEEPEST + 1):
        for start in dict.fromkeys(filled[-_FARTHEST:] + filled[:_FARTHEST]):
            header = range(start, min(start + depth, run.stop))
            if any(_is_title(rows[index], given) for index in header):
                continue
            columns = _columns([rows[index] for index in header], given)
            if _is_header(columns) and (score := _score(columns)) > most:
                best, most = (header, columns), score
    return best


def _is_title(row: list[str], given: Mapping[str, str]) -> bool:
    """Or another line that stands above a table: a date of writing, the units, or pairs of a name and its value."""
    cells = {cell for cell in row if cell and not _UNITS_NOTE.match(fold(cell))}
    if not cells:
        return len(set(row) - {""}) == 1
    if (row[0] and len(cells) == 1) or _has_pair(list(filter(None, row)), given):
        return True
    months = sum(map(is_month, cells))
    if months > 1 or any(field_of(cell, given) or TOTAL.search(cell) for cell in cells):
        return False
    return bool(months or _TITLE.search(fold(row[0])))


def _has_pair(cells: list[str], given: Mapping[str, str]) -> bool:
    """Such as 契約種別 | 従量電灯B, or 年度 | 2025."""
    has_one_year = sum(map(is_year, cells)) == 1
    for name, value in pairwise(cells):
        named = field_of(name, given)
        if named and (named.field in facts_in(value) or (named.field == "year" and has_one_year and is_year(value))):
            return True
    return False


def _is_header(columns: list[BillColumn]) -> bool:
    fields = {column.field for column in columns} - {""}
    if months := {column.month for column in columns} - {""}:
        return len(months) > 1 or any(column.month and column.field for column in columns) or "site" in fields
    roles = {column.words for column in columns if column.is_role}
    has_figures = roles or fields & MEASURES or any(is_band(column.words) for column in columns)
    width = sum(bool(column.header) for column in columns)
    return len(roles) > 2 or bool(fields and has_figures and width > 1) or ("month" in fields and width > 2)


def _score(columns: list[BillColumn]) -> int:
    """A field or a month counts for more than a unit or a year, and two columns that it leaves alike count against."""
    known = [column for column in columns if column.field or column.is_role or is_band(column.words)]
    distinct = {(column.field or column.words, column.owner, column.month, column.year) for column in known}
    months = sum(1 for column in columns if column.month)
    measures = [column for column in columns if column.field in MEASURES or column.month]
    weak = sum(1 for column in measures for sign in (basis_in(column.header), column.year) if sign)
    return 4 * (len(distinct) + months) + weak - (len(known) - len(distinct))


def _columns(rows: list[list[str]], given: Mapping[str, str]) -> list[BillColumn]:
    """A cell of an upper row also stands over the blanks to its right, as if it were merged."""
    columns, over = [], [""] * len(rows)
    for place, cells in enumerate(zip_longest(*rows, fillvalue="")):
        lowest = max((level for level, cell in enumerate(cells) if cell), default=0)
        first = next((level for level, cell in enumerate(cells) if cell), len(cells))
        over = [over[level] if level < min(first, lowest) else cell for level, cell in enumerate(cells)]
        columns.append(_column(place, list(dict.fromkeys(filter(None, over))), given))
    return columns


def _column(place: int, parts: list[str], given: Mapping[str, str]) -> BillColumn:
    column = BillColumn(place, " ".join(" ".join(parts).split()))
    if estimate := next(filter(void_in, parts), ""):
        parts = [part for part in parts if part != estimate or is_month(part)]
        column.void = void_in(estimate)
    is_another = OF_ANOTHER.search(fold(column.header)) and not (column.void and any(map(is_month, parts)))
    if is_another and column.header not in given.values():
        return column
    words = []
    for part in (piece for cell in parts for piece in _apart_from_month(cell)):
        if is_month(part):
            column.month = part
        elif is_year(part):
            column.year = part
        else:
            words.append(part)
    column.words = "".join(words)
    column.named = field_of(column.words, given)
    if not column.named and len(words) > 1:
        _name_by_a_part(column, words, given)
    if column.field not in ("", *MEASURES):
        column.month = column.year = ""
    return column


def _apart_from_month(part: str) -> list[str]:
    """A header may be both: 11月使用量."""
    both = re.fullmatch(r"(.*\d月分?)[\s_の]*(\D{2,})", part)
    return [both[1], both[2]] if both and not is_month(part) else [part]


def _name_by_a_part(column: BillColumn, words: list[str], given: Mapping[str, str]) -> None:
    """The other part is then a group's name, or a site's."""
    for own, other in (("".join(words[1:]), words[0]), (words[0], "".join(words[1:]))):
        named = field_of(own, given)
        is_role = own == words[0] and ROLE.fullmatch(stem(other))
        if named and not is_role and (own != words[0] or named.field in MEASURES):
            column.words, column.named, column.owner = own, named, other
            return
