"""Amounts in tables, each with its row labels and column headers."""

from collections.abc import Iterator
from itertools import permutations

from parsers.document import Table
from parsers.lazy import cached
from parsers.lexicon.facets import NOTHING, Facets, Measure, over
from parsers.lexicon.text import Labels
from parsers.meaning.mention import Mention, Place
from parsers.meaning.outline.keys import Key
from parsers.meaning.rules.formulas.operands import read_formula
from parsers.meaning.rules.sentences.phrases import phrases_of
from parsers.meaning.rules.sentences.prose import read_prose
from parsers.meaning.rules.tables.calendar import place_in_run
from parsers.meaning.rules.tables.grid import Box, Chain, Grid, said_by
from parsers.meaning.rules.tables.lanes import Axis, Entry, Lane
from parsers.model import Reason
from parsers.precompiled import compiled

_JOINS_FORMULA = compiled(r"^[=×]|^\)×|[=×]$")
_MOST_COMPARED = 30


def _is_entry(grid: Grid, box: Box, index: int) -> bool:
    """Its row and column label it, and not its own words."""
    is_prose = box.text.is_sentence or box.text.is_formula or box.text.is_note
    return not is_prose and bool(grid.body[index] or _follows_label(grid, box, index))


def read_table(table: Table, outer: Labels, keys: list[Key], previous: Table | None) -> list[Mention]:
    """`previous` is a table right before this one, whose row labels a table without any shares."""
    grid = Grid(table)
    borrowed = _borrowed_labels(grid, previous)
    blocks: dict[int, _CellBlock] = {}
    found: list[Mention | Entry] = []
    equation = None
    for index, row in enumerate(grid.rows):
        if _is_formula_row(grid, index):
            worked = read_formula([box.cell for box in row if box.top == index], outer)
            equation = next((mention.equation for mention in worked if mention.equation), equation)
            found += worked
            continue
        for box in (box for box in row if box.text.amounts):
            if not _is_entry(grid, box, index):
                found += _read_as_text(grid, box, outer) if box.top == index else ()
                continue
            block = grid.block_of(index)
            if block not in blocks:
                blocks[block] = _CellBlock(grid, index, outer, keys, id(table))
            found += blocks[block].add(box, index, borrowed.get(index, ()), equation)
    mentions = {entry: mention for block in blocks.values() for entry, mention in block.mentions().items()}
    return [mentions[each] if isinstance(each, Entry) else each for each in found]


def _follows_label(grid: Grid, box: Box, row: int) -> bool:
    """A cell that names its own amounts, such as 原油 45,000円, is no header if it has a label itself."""
    has_label = grid.row_labels(box, row) or grid.headers(row, box.left)
    return box.text.has_money and bool(has_label) and not any(grid.body[row:])


def _read_as_text(grid: Grid, box: Box, outer: Labels) -> list[Mention]:
    """A sum in a cell works out what its row names, or the row above if it has no label."""
    if not box.text.is_formula or ("=" not in box.text.folded and box.text.is_sentence):
        return read_prose(box.cell, outer)
    rows = range(box.top, max(box.top - 2, -1), -1)
    chains = (tuple(b for b in grid.rows[row] if b.right <= box.left) for row in rows)
    named = said_by(next(filter(None, chains), ()))
    return read_formula([box.cell], outer, Facets(stages=named.stages) if named.stages else NOTHING)


def _is_formula_row(grid: Grid, row: int) -> bool:
    """A formula set in cells, unless its figures have headers that name them."""
    boxes = grid.rows[row]
    if not any(box.text.is_formula and _JOINS_FORMULA.search(box.text.folded) for box in boxes):
        return False
    named = [said_by(grid.headers(row, box.left)).measures for box in boxes if box.text.is_value]
    return not named or not all(named) or any(box.text.is_formula and box.text.amounts for box in boxes)


class _CellBlock:
    """The rows under one set of headers."""

    def __init__(self, grid: Grid, row: int, outer: Labels, keys: list[Key], table: int) -> None:
        self._grid, self._outer, self._keys, self._table = grid, outer, keys, table
        self._down = Axis(True, grid.around(row))
        self._across = Axis(False, grid.around(row))
        self._rows: dict[object, Lane] = {}
        self._columns: dict[tuple[int, Chain], Lane] = {}
        self._entries: dict[Entry, tuple[int, object]] = {}
        self._has_headers = grid.block_of(row) >= 0 and len(grid.rows[row]) > 3

    def _row(self, box: Box, index: int, borrowed: Chain) -> Lane:
        chain = self._grid.row_labels(box, index) or borrowed
        is_shared = any(label.text.facets.fuels for label in chain) and _is_for_all_fuels(self._grid, box)
        if is_shared:
            chain = tuple(label for label in chain if not label.text.facets.fuels)
        if (index, chain) not in self._rows:
            self._rows[index, chain] = Lane(self._down, chain, is_shared)
        return self._rows[index, chain]

    def add(self, box: Box, index: int, borrowed: Chain, equation: object) -> Iterator[Entry]:
        grid = self._grid
        row = self._row(box, index, borrowed)
        outer = grid.around(index) + self._outer
        text = box.text
        is_lone = len(text.tokens) == 1 and text.tokens[0].end - text.tokens[0].start == len(text.folded)
        for headers, start in {grid.headers(box.top, n): n for n in reversed(box.columns)}.items():
            key = (headers[0].left if headers and len(box.columns) > 1 else start, headers)
            column = self._columns.get(key) or self._columns.setdefault(key, Lane(self._across, headers))
            cell: list[Entry] = []
            for phrase in (None,) if is_lone else phrases_of(text):
                amount = phrase.signed if phrase else text.amounts[0]
                unit = NOTHING if amount.scale else grid.unit_beside(box)
                cell.append(entry := Entry(amount, box, row, column, outer, self._keys, unit, phrase, cell))
                self._entries[entry] = index, None if amount.sign or self._has_headers else equation
                row.entries.append(entry)
                column.entries.append(entry)
                if not entry.bracket and (value := amount.yen()) is not None:
                    row.values.setdefault(column, value)
                    column.values.setdefault(row, value)
                yield entry

    def mentions(self) -> dict[Entry, Mention]:
        self._down.lanes = [lane for lane in self._rows.values() if lane.entries]
        self._across.lanes = [lane for _, lane in sorted(self._columns.items(), key=lambda e: e[0][0]) if lane.entries]
        for axis, other in permutations((self._down, self._across)):
            axis.crosses_a_quantity = any(lane.said.names_quantity for lane in other.lanes)
            for index, lane in enumerate(axis.lanes):
                lane.index = index
        # A lane's facets draw on those of the lanes before it, so asking in order keeps the calls shallow.
        runs = {lane: place_in_run(lane) for lane in (*self._down.lanes, *self._across.lanes) if lane.facets}
        is_by_column = any(lane.facets.names_quantity for lane in self._down.lanes) and not any(
            lane.facets.names_quantity for lane in self._across.lanes
        )
        found = {entry: self._mention(entry, runs, is_by_column) for entry in self._entries}
        for entry, mention in found.items():
            if mention.near.change:
                mention.compared = _compared(entry, found)
        return found

    def _mention(self, entry: Entry, runs: dict[Lane, tuple[int, bool]], is_by_column: bool) -> Mention:
        row, column, phrase, (index, equation) = entry.row, entry.column, entry.phrase, self._entries[entry]
        own = over(entry.key, entry.stated) if entry.bracket else over(entry.stated, entry.key)
        reason, unknown = _reason(entry, own)
        return Mention(
            entry.amount.negated() if row.is_negative or column.is_negative else entry.amount,
            entry.box.cell, Place.TABLE, entry.outer, own, phrase.words if phrase else "", row.labels, column.labels,
            reason, unknown, (entry, row, column, phrase) if phrase else (entry, row, column),
            table=self._table,
            record=column if is_by_column else row,
            corner=len(entry.outer) - len(self._outer),
            equation=equation,
            back=runs[row][0] or runs[column][0],
            crosses_year=runs[row][1] or runs[column][1],
            blanks=self._grid.blanks_beside(entry.box, index),
        )  # fmt: skip


def _reason(entry: Entry, own: Facets) -> tuple[Reason | None, str]:
    """The cell's own comes before its lanes'. A cell that names its quantity needs no label."""
    said = entry.phrase.reason if entry.phrase else None
    is_explained = said is Reason.TWO_VALUES and entry.key is not NOTHING
    if is_explained or (said is Reason.UNCLEAR and entry.phrase and entry.phrase.after in ("-", "―", "~")):
        said = None
    if reason := (entry.unread if entry.unread is not Reason.BRACKET else None) or said:
        return reason, ""
    for lane in (entry.row, entry.column):
        if lane.reason and not (own.names_quantity and lane.reason.is_doubt):
            is_unknown = lane.reason is lane.doubt is Reason.UNKNOWN_LABEL
            return lane.reason, str(lane.claims["doubt"][0].words) if is_unknown else ""
    return entry.unread, ""


def _borrowed_labels(grid: Grid, previous: Table | None) -> dict[int, Chain]:
    if previous is None or grid.stub:
        return {}
    other = Grid(previous)
    theirs, ours = ([index for index, is_body in enumerate(side.body) if is_body] for side in (other, grid))
    chains = [other.row_labels(other.rows[row][-1], row) for row in theirs]
    is_alike = len(theirs) == len(ours) and not any(said_by(chain).names_quantity for chain in chains)
    return dict(zip(ours, chains, strict=True)) if is_alike else {}


def _is_for_all_fuels(grid: Grid, box: Box) -> bool:
    """A figure merged over the rows of several fuels, or alone in its column beside them, belongs to none."""
    is_average = said_by(grid.headers(box.top, box.left)).measure is Measure.AVERAGE
    if len(box.rows) == 1 and not is_average:
        return False
    column = {b for row in grid.rows for b in row if b.columns == box.columns and b.text.is_value}
    rows = [row for row, is_body in enumerate(grid.body) if is_body] if len(column) == 1 else box.rows
    return len({said_by(grid.row_labels(grid.rows[row][-1], row)).fuels for row in rows}) > 1


def _compared(entry: Entry, found: dict[Entry, Mention]) -> tuple[Mention, ...]:
    """The figures that a difference stands beside: in its cell, or those since the last difference like it."""
    own = found[entry].own
    if own.change and (beside := [found[other] for other in entry.cell if not found[other].own.change]):
        return (beside[0],)
    along, lane = (entry.column, entry.row) if entry.row.facets.change else (entry.row, entry.column)
    place = along.entries.index(entry)
    said = over(own, lane.facets)
    others = along.entries[max(place - _MOST_COMPARED, 0) : place][::-1] or along.entries[1 : _MOST_COMPARED + 1]
    alike = [found[e] for e in others if bool(e.bracket) == bool(entry.bracket) and _may_be_of(said, found[e].near)]
    return tuple(alike[: next((n for n, other in enumerate(alike) if other.near.change), len(alike))])


@cached
def _may_be_of(change: Facets, other: Facets) -> bool:
    names = "items", "fuels", "areas", "contracts", "taxes", "stages", "measures"
    pairs = ((getattr(change, name), getattr(other, name)) for name in names)
    return all(a == b or not a or (not b and index > 1) for index, (a, b) in enumerate(pairs))
