"""Amounts in tables, each with its row labels and column headers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import regex

from parsers.document import Cell, Table
from parsers.facets import NOTHING
from parsers.meaning.clauses import clauses_of
from parsers.meaning.formulas import is_formula, read_formula
from parsers.meaning.mention import UNPLACED, Labels, Mention, facets_of
from parsers.meaning.sentences import read_sentences
from parsers.meaning.table_index import TableIndex
from parsers.readers import shapes
from parsers.tokens import scan

_SIGN = regex.compile(r"[▲△▼+-]|マイナス")
_TRAILING_SIGNS = ("-", "▲", "△")
_BLANK_BELOW = regex.compile(r"\s[-－−]$")
"""A dash apart from the figure means that the cell's second line is empty."""
_UNREAD_MARK = regex.compile(r"[^\d約(\[<〔【※*]")
"""One stray character before a figure may be a sign that was misread."""
_OPENING = "([<〔【"
_CALENDAR_NUMBER = regex.compile(r"No\.?|番号|^年度?$|^月$")


def read_table(table: Table, outer: Labels, number: int, previous: Table | None) -> Iterator[Mention]:
    """`previous` is a table right before this one, whose row labels a table without any shares."""
    grid = TableIndex(table)
    if _join_split_amounts(table, grid):
        grid = TableIndex(table)
    borrowed = _borrowed_labels(grid, previous)
    placed: list[tuple[Cell, int, Mention]] = []
    for index, row in enumerate(grid.rows):
        if any(scan(cell.text).text in ("×", "=") for cell in row) and not _is_headed(grid, index):
            yield from read_formula([cell for cell in row if cell.rows.start == index], outer)
            continue
        corner = grid.corner(index) if grid.body[index] else ()
        for cell in row:
            found = scan(cell.text)
            if not found.amounts:
                continue
            if shapes.is_sentence(cell.text) or is_formula(cell.text):
                if cell.rows.start == index:
                    yield from read_formula([cell], outer) if is_formula(cell.text) else read_sentences(cell, outer)
                continue
            labels = grid.row_labels(cell, index) or borrowed.get(index, ())
            if facets_of(labels).fuel:
                labels = _without_varying_fuel(labels, grid, cell)
            columns = {grid.headers(cell.rows.start, column): None for column in cell.columns}
            for headers in columns:
                for mention in _read_cell(cell, grid):
                    mention.row, mention.column, mention.outer, mention.table = labels, headers, corner + outer, number
                    if cell.adrift or (
                        headers and not found.has_money and _CALENDAR_NUMBER.search(scan(headers[0]).text)
                    ):
                        mention.role = UNPLACED
                    placed.append((cell, index, mention))
    _link_differences(placed)
    yield from (mention for _, _, mention in placed)


def _is_headed(grid: TableIndex, row: int) -> bool:
    values = [cell for cell in grid.rows[row] if scan(cell.text).is_value]
    return bool(values) and all(facets_of(grid.headers(row, cell.columns.start)).measures for cell in values)


def _read_cell(cell: Cell, grid: TableIndex) -> list[Mention]:
    found = scan(cell.text)
    if len(found.tokens) == 1 and not found.rest:
        amount = found.amounts[0]
        own = NOTHING if amount.scale else grid.unit_beside(cell)
        bracketed = found.tokens[0].start and found.text[0] in _OPENING
        unclear = found.text.endswith(_TRAILING_SIGNS) or (found.tokens[0].start and not bracketed)
        return [
            Mention(amount, cell.spot, (), own, bracket="inside" if bracketed else "", role=UNPLACED if unclear else "")
        ]
    clauses = clauses_of([cell])
    mentions = [clause.mention((), clause.facets()) for clause in clauses]
    bare = [
        m
        for m in mentions
        if not (
            m.own.items
            or m.own.measures
            or m.own.fuel
            or m.own.months
            or m.own.area
            or m.own.tax
            or m.own.stage
            or m.own.offset
            or m.own.change
            or m.own.contract
        )
    ]
    inside = [m for m in bare if m.phrase.rstrip("※*")[-1:] in _OPENING and m.phrase]
    for mention in bare:
        mention.bracket = "inside" if any(mention is other for other in inside) else "outside" * bool(inside)
    unclear = (
        len(bare) - len(inside) > 1
        or (len(found.rest) > 2 and not found.facets.measures)
        or any(c.operators for c in clauses)
    )
    unclear = unclear or any(_UNREAD_MARK.fullmatch(mention.phrase) for mention in bare)
    if unclear or (found.text.endswith(_TRAILING_SIGNS) and not _BLANK_BELOW.search(cell.text)):
        for mention in mentions:
            mention.role = UNPLACED
    return mentions


def _join_split_amounts(table: Table, grid: TableIndex) -> bool:
    """Join a sign, or the yen before the sen, that stands in a cell of its own under the same header."""
    joined = False
    for index, row in enumerate(grid.rows):
        for first, second in pairwise(row):
            head = scan(first.text).text
            if (
                len(head) > 8
                or not scan(second.text).amounts
                or not (_SIGN.fullmatch(head) or (head.endswith("円") and scan(second.text).text.endswith("銭")))
            ):
                continue
            over = grid.headers(index, first.columns.start)
            same_column = over == grid.headers(index, second.columns.start) or not (over or head.endswith("円"))
            whole = scan(first.text + second.text)
            if (same_column or head in "▲△▼") and len(whole.amounts) == 1 and not scan(second.text).amounts[0].sign:
                table.cells[table.cells.index(second)] = replace(second, text=f"{first.text} {second.text}")
                first.text, joined = "", True
    return joined


def _borrowed_labels(grid: TableIndex, previous: Table | None) -> dict[int, Labels]:
    if previous is None or grid.stub:
        return {}
    other = TableIndex(previous)
    theirs, ours = ([index for index, is_body in enumerate(side.body) if is_body] for side in (other, grid))
    if len(theirs) != len(ours):
        return {}
    labels = [other.row_labels(other.rows[row][-1], row) for row in theirs]
    return (
        {}
        if any(facets_of(row).measures or facets_of(row).fuel for row in labels)
        else dict(zip(ours, labels, strict=True))
    )


def _without_varying_fuel(labels: Labels, grid: TableIndex, cell: Cell) -> Labels:
    """A figure merged over the rows of several fuels, or alone in its column beside them, belongs to none."""
    column = {id(c) for row in grid.rows for c in row if c.columns == cell.columns and scan(c.text).is_value}
    rows = [row for row, is_body in enumerate(grid.body) if is_body] if len(column) == 1 else cell.rows
    fuels = {facets_of(grid.row_labels(cell, row)).fuel for row in rows}
    is_shared = len(fuels) > 1 and (
        len(cell.rows) > 1 or facets_of(grid.headers(rows[0], cell.columns.start)).measures == ("average",)
    )
    return tuple(label for label in labels if not scan(label).facets.fuel) if is_shared else labels


def _link_differences(placed: list[tuple[Cell, int, Mention]]) -> None:
    """Tell each difference which figures it stands beside."""
    rows: dict[int, list[Mention]] = {}
    columns: dict[int, list[Mention]] = {}
    for cell, row, mention in placed:
        across, down = facets_of(mention.column).change, facets_of(mention.row).change
        if across or down or mention.own.change:
            mention.compared = tuple(reversed((columns.get(cell.columns.start) if down else rows.get(row)) or []))[:12]
        elif mention.bracket != "inside":
            rows.setdefault(row, []).append(mention)
            columns.setdefault(cell.columns.start, []).append(mention)
