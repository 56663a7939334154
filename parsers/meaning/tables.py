"""Amounts in tables, each with its row labels and column headers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import regex

from parsers.document import Cell, Table
from parsers.facets import NOTHING, Facets, nearest_first
from parsers.meaning.clauses import clauses_of
from parsers.meaning.formulas import is_formula, read_formula
from parsers.meaning.mention import UNPLACED, Labels, Mention, facets_of
from parsers.meaning.sentences import read_sentences
from parsers.readers import shapes
from parsers.tokens import scan

_SIGN = regex.compile(r"[▲△▼+-]|マイナス")
_TRAILING_SIGNS = ("-", "▲", "△")
_BLANK_BELOW = regex.compile(r"\s[-－−]$")
"""A dash apart from the figure means that the cell's second line is empty."""
_UNREAD_MARK = regex.compile(r"[^\d約(\[<〔【※*]")
"""One stray character before a figure may be a sign that was misread."""
_DITTO = ("〃", "同上")
_OPENING = "([<〔【"
_CALENDAR_NUMBER = regex.compile(r"No\.?|番号|^年度?$|^月$")


class _Layout:
    """One table, indexed so that each cell finds its labels."""

    def __init__(self, table: Table) -> None:
        self.rows: list[list[Cell]] = [[] for _ in range(table.height)]
        for cell in sorted(table.cells, key=lambda cell: cell.columns.start):
            if cell.text:
                for row in cell.rows:
                    self.rows[row].append(cell)
        self.body = [
            any((_holds_figure(cell) and cell.rows.start == index) or scan(cell.text).is_value for cell in row)
            for index, row in enumerate(self.rows)
        ]
        self.stub = min((cell.columns.start for cell in table.cells if scan(cell.text).is_value), default=0)
        self._unit_notes = [cell.text for cell in table.cells if shapes.is_unit_note(cell.text)][:1]
        self._headers: dict[tuple[int, int], Labels] = {}

    def is_band(self, row: int) -> bool:
        """A row that holds one label for all the rows below it."""
        cells = [cell for cell in self.rows[row] if cell.rows.start == row]
        return (
            len(cells) == 1
            and not self.body[row]
            and len(cells[0].rows) == 1
            and (cells[0].columns.start < max(self.stub, 1) or any(self.body[:row]))
        )

    def row_labels(self, cell: Cell, row: int) -> Labels:
        labels = []
        for other in self.rows[row]:
            if other.columns.stop <= cell.columns.start and not scan(other.text).has_money:
                labels.append(self._repeated(other) if other.text in _DITTO else other.text)
        return tuple(reversed(labels))

    def _repeated(self, cell: Cell) -> str:
        above = (c for row in reversed(self.rows[: cell.rows.start]) for c in row if cell.columns.start in c.columns)
        return next((other.text for other in above if other.text not in _DITTO), "")

    def headers(self, row: int, column: int) -> Labels:
        """The column's cells in the nearest header rows above, and any bands on the way up."""
        while row and self.body[row - 1]:
            row -= 1
        if (row, column) not in self._headers:
            self._headers[row, column] = self._climb(row, column)
        return self._headers[row, column]

    def _climb(self, row: int, column: int) -> Labels:
        labels: dict[str, None] = {}
        seen_header = False
        for above in reversed(range(row)):
            if self.body[above]:
                if seen_header:
                    break
            elif self.is_band(above):
                band = next(cell.text for cell in self.rows[above] if cell.rows.start == above)
                if not is_formula(band) and not _is_superseded(band, labels):
                    labels[band] = None
            elif any(cell.columns.start >= self.stub and not _is_blank(cell) for cell in self.rows[above]):
                seen_header = True
                labels.update((cell.text, None) for cell in self.rows[above] if column in cell.columns)
        return tuple(labels)

    def corner(self, row: int) -> Labels:
        """The headers over the row labels: they often hold the unit, the year or the voltage."""
        labels = {label: None for column in range(self.stub) for label in self.headers(row, column)}
        return (*(label for label in labels if label not in self.headers(row, self.stub)), *self._unit_notes)

    def unit_beside(self, cell: Cell) -> Facets:
        after = next((c for c in self.rows[cell.rows.start] if c.columns.start >= cell.columns.stop), None)
        found = scan(after.text if after else "")
        is_unit = (
            (found.facets.scale or found.facets.per)
            and not found.amounts
            and not found.rest
            and not found.facets.measures
        )
        return Facets(scale=found.facets.scale, per=found.facets.per) if is_unit else NOTHING


def _is_blank(cell: Cell) -> bool:
    return scan(cell.text).text in ("-", "―", "ー")


def _is_superseded(band: str, nearer: dict[str, None]) -> bool:
    """An earlier band gives way to a nearer one, unless it names something that the nearer does not."""
    return bool(nearer) and nearest_first([facets_of(tuple(nearer)), scan(band).facets]) == facets_of(tuple(nearer))


def _holds_figure(cell: Cell) -> bool:
    found = scan(cell.text)
    return found.has_money and not found.facets.measures and not shapes.is_sentence(cell.text) and len(found.rest) < 6


def read_table(table: Table, outer: Labels, number: int, previous: Table | None) -> Iterator[Mention]:
    """`previous` is a table right before this one, whose row labels a table without any shares."""
    layout = _Layout(table)
    if _join_split_amounts(table, layout):
        layout = _Layout(table)
    borrowed = _borrowed_labels(layout, previous)
    placed: list[tuple[Cell, int, Mention]] = []
    for index, row in enumerate(layout.rows):
        if any(scan(cell.text).text in ("×", "=") for cell in row) and not _is_headed(layout, index):
            yield from read_formula([cell for cell in row if cell.rows.start == index], outer)
            continue
        corner = layout.corner(index) if layout.body[index] else ()
        for cell in row:
            found = scan(cell.text)
            if not found.amounts:
                continue
            if shapes.is_sentence(cell.text) or is_formula(cell.text):
                if cell.rows.start == index:
                    yield from read_formula([cell], outer) if is_formula(cell.text) else read_sentences(cell, outer)
                continue
            labels = layout.row_labels(cell, index) or borrowed.get(index, ())
            if facets_of(labels).fuel:
                labels = _without_varying_fuel(labels, layout, cell)
            columns = {layout.headers(cell.rows.start, column): None for column in cell.columns}
            for headers in columns:
                for mention in _read_cell(cell, layout):
                    mention.row, mention.column, mention.outer, mention.table = labels, headers, corner + outer, number
                    if cell.adrift or (
                        headers and not found.has_money and _CALENDAR_NUMBER.search(scan(headers[0]).text)
                    ):
                        mention.role = UNPLACED
                    placed.append((cell, index, mention))
    _link_differences(placed)
    yield from (mention for _, _, mention in placed)


def _is_headed(layout: _Layout, row: int) -> bool:
    values = [cell for cell in layout.rows[row] if scan(cell.text).is_value]
    return bool(values) and all(facets_of(layout.headers(row, cell.columns.start)).measures for cell in values)


def _read_cell(cell: Cell, layout: _Layout) -> list[Mention]:
    found = scan(cell.text)
    if len(found.tokens) == 1 and not found.rest:
        amount = found.amounts[0]
        own = NOTHING if amount.scale else layout.unit_beside(cell)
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


def _join_split_amounts(table: Table, layout: _Layout) -> bool:
    """Join a sign, or the yen before the sen, that stands in a cell of its own under the same header."""
    joined = False
    for index, row in enumerate(layout.rows):
        for first, second in pairwise(row):
            head = scan(first.text).text
            if (
                len(head) > 8
                or not scan(second.text).amounts
                or not (_SIGN.fullmatch(head) or (head.endswith("円") and scan(second.text).text.endswith("銭")))
            ):
                continue
            over = layout.headers(index, first.columns.start)
            same_column = over == layout.headers(index, second.columns.start) or not (over or head.endswith("円"))
            whole = scan(first.text + second.text)
            if (same_column or head in "▲△▼") and len(whole.amounts) == 1 and not scan(second.text).amounts[0].sign:
                table.cells[table.cells.index(second)] = replace(second, text=f"{first.text} {second.text}")
                first.text, joined = "", True
    return joined


def _borrowed_labels(layout: _Layout, previous: Table | None) -> dict[int, Labels]:
    if previous is None or layout.stub:
        return {}
    other = _Layout(previous)
    theirs, ours = ([index for index, is_body in enumerate(side.body) if is_body] for side in (other, layout))
    if len(theirs) != len(ours):
        return {}
    labels = [other.row_labels(other.rows[row][-1], row) for row in theirs]
    return (
        {}
        if any(facets_of(row).measures or facets_of(row).fuel for row in labels)
        else dict(zip(ours, labels, strict=True))
    )


def _without_varying_fuel(labels: Labels, layout: _Layout, cell: Cell) -> Labels:
    """A figure merged over the rows of several fuels, or alone in its column beside them, belongs to none."""
    column = {id(c) for row in layout.rows for c in row if c.columns == cell.columns and scan(c.text).is_value}
    rows = [row for row, is_body in enumerate(layout.body) if is_body] if len(column) == 1 else cell.rows
    fuels = {facets_of(layout.row_labels(cell, row)).fuel for row in rows}
    is_shared = len(fuels) > 1 and (
        len(cell.rows) > 1 or facets_of(layout.headers(rows[0], cell.columns.start)).measures == ("average",)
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
