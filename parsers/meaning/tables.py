"""Amounts in tables, each with its row labels and column headers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import regex
from msgspec.structs import replace

from parsers.document import Table
from parsers.meaning import brackets
from parsers.meaning.brackets import Key
from parsers.meaning.formulas import read_formula
from parsers.meaning.grid import Box, Chain, Grid
from parsers.meaning.lanes import Axis, Lane
from parsers.meaning.mention import Mention, Place
from parsers.meaning.phrases import phrases_of
from parsers.meaning.predicates import share_out
from parsers.meaning.prose import read_prose
from parsers.meaning.roles import judge
from parsers.model import Reason
from parsers.wording import grammar
from parsers.wording.facets import NOTHING, Facets, Measure, over
from parsers.wording.text import Labels, facets_of

_TRAILING_SIGN = regex.compile(r"\S[-－−]$|[▲△]$")
"""A dash apart from the figure only means that the cell's second line is empty."""
_STRAY_MARK = regex.compile(r"[^\d約(\[<〔【※*)/~ ]")
"""One stray character before a figure may be a sign that was misread."""
_JOINS_FORMULA = regex.compile(r"^[=×]|^\)×|[=×]$")
_MOST_COMPARED = 30


@dataclass(slots=True)
class _Entry:
    """An amount where a row and a column cross."""

    mention: Mention
    box: Box
    row: Lane
    column: Lane
    bracket: str


def read_table(table: Table, outer: Labels, keys: Sequence[Key], previous: Table | None) -> Iterator[Mention]:
    """`previous` is a table right before this one, whose row labels a table without any shares."""
    grid = Grid(table)
    borrowed = _borrowed_labels(grid, previous)
    blocks: dict[int, _Block] = {}
    mentions: list[Mention] = []
    equation = None
    for index, row in enumerate(grid.rows):
        if _is_formula_row(grid, index):
            worked = read_formula([box.cell for box in row if box.rows.start == index], outer)
            equation = next((mention.equation for mention in worked if mention.equation), equation)
            mentions += worked
            continue
        for box in row:
            is_prose = box.text.is_sentence or box.text.is_formula or box.text.is_note
            if is_prose or not (grid.body[index] or _follows_label(grid, box, index)):
                mentions += _read_as_text(box, outer) if box.rows.start == index and box.text.amounts else ()
            elif box.text.amounts:
                block = blocks.get(grid.block_of(index)) or blocks.setdefault(
                    grid.block_of(index), _Block(grid, index, outer, id(table))
                )
                for mention in block.add(box, index, borrowed.get(index, ())):
                    mention.equation = equation if not mention.amount.sign and not block.columns_are_headed else None
                    mentions.append(mention)
    for block in blocks.values():
        block.settle(keys)
    yield from mentions


def _follows_label(grid: Grid, box: Box, row: int) -> bool:
    """A cell that names its own amounts, such as 原油 45,000円, is no header if it has a label itself."""
    return (
        box.text.has_money
        and bool(grid.row_labels(box, row) or grid.headers(row, box.columns.start))
        and not any(grid.body[row:])
    )


def _read_as_text(box: Box, outer: Labels) -> Iterator[Mention]:
    is_formula = box.text.is_formula and ("=" in box.text.folded or not box.text.is_sentence)
    yield from read_formula([box.cell], outer) if is_formula else read_prose(box.cell, outer)


def _is_formula_row(grid: Grid, row: int) -> bool:
    """A formula set in cells, unless its figures have headers that name them."""
    boxes = grid.rows[row]
    if not any(box.text.is_formula and _JOINS_FORMULA.search(box.text.folded) for box in boxes):
        return False
    values = [box for box in boxes if box.text.is_value]
    is_cut_up = any(box.text.is_formula and box.text.amounts for box in boxes)
    return (
        is_cut_up
        or not values
        or not all(
            _labels(grid.headers(row, box.columns.start))
            and facets_of(_labels(grid.headers(row, box.columns.start))).measures
            for box in values
        )
    )


def _labels(chain: Chain) -> Labels:
    return tuple([box.text for box in chain])


class _Block:
    """The rows under one set of headers."""

    def __init__(self, grid: Grid, row: int, outer: Labels, table: int) -> None:
        self._grid, self._first, self._outer, self._table = grid, row, outer, table
        self._rows: dict[object, Lane] = {}
        self._columns: dict[tuple[int, Chain], Lane] = {}
        self._entries: list[_Entry] = []
        self.columns_are_headed = grid.block_of(row) >= 0 and len(grid.rows[row]) > 3

    def add(self, box: Box, index: int, borrowed: Chain) -> Iterator[Mention]:
        grid = self._grid
        chain = grid.row_labels(box, index) or borrowed
        is_shared = any(label.text.facets.fuels for label in chain) and _is_for_all_fuels(grid, box)
        chain = tuple(label for label in chain if not label.text.facets.fuels) if is_shared else chain
        row = self._rows.get((index, chain)) or self._rows.setdefault(
            (index, chain), Lane(chain, _labels(chain), is_shared=is_shared)
        )
        outer = grid.around(index) + self._outer
        for headers, start in {grid.headers(box.rows.start, n): n for n in reversed(box.columns)}.items():
            key = (headers[0].columns.start if headers and len(box.columns) > 1 else start, headers)
            column = self._columns.get(key) or self._columns.setdefault(key, Lane(headers, _labels(headers)))
            for mention, bracket in _read_cell(box, grid, outer):
                mention.table = self._table
                self._entries.append(_Entry(mention, box, row, column, bracket))
                row.mentions.append(mention)
                column.mentions.append(mention)
                if not bracket and (value := mention.amount.yen()) is not None:
                    row.values.setdefault(column, value)
                    column.values.setdefault(row, value)
                yield mention

    def settle(self, keys: Sequence[Key]) -> None:
        columns = [self._columns[key] for key in sorted(self._columns, key=lambda key: key[0])]
        keyed = self._take_keys_from_headers()
        heads = self._grid.around(self._first)
        across = Axis(columns, lambda rows, _: rows, heads)
        down = Axis(list(self._rows.values()), lambda _, columns: columns, heads)
        judge(down, across)
        is_by_column = down.names_quantity and not across.names_quantity
        for entry in self._entries:
            mention, row, column = entry.mention, entry.row, entry.column
            mention.row, mention.column, mention.back = row.labels, column.labels, row.back or column.back
            mention.crosses_year = row.crosses_year or column.crosses_year
            mention.record = column if is_by_column else row
            for lane in (row, column):
                if lane.reason and not (mention.own.names_quantity and lane.reason.is_doubt):
                    mention.leave(lane.reason, lane.unknown)
        self._explain_pairs(keys, keyed)
        self._explain_rows(keys)
        _link_differences(self._entries)

    def _take_keys_from_headers(self) -> dict[Lane, Key]:
        """Only a lane that has amounts both in and out of brackets is explained by the bracket in its label."""
        keyed = {}
        paired = {entry.box for entry in self._entries if entry.bracket and len(entry.box.text.amounts) > 1}
        for lane in dict.fromkeys(
            lane for entry in self._entries if entry.box in paired for lane in (entry.column, entry.row)
        ):
            if found := brackets.key_in_header(lane.labels):
                keyed[lane] = found[1]
                lane.labels = found[0]
        return keyed

    def _explain_pairs(self, keys: Sequence[Key], keyed: dict[Lane, Key]) -> None:
        cells: dict[tuple[Box, Lane, Lane], list[_Entry]] = {}
        for entry in self._entries:
            if entry.bracket or entry.mention.reason is Reason.TWO_VALUES or len(entry.box.text.amounts) > 1:
                cells.setdefault((entry.box, entry.row, entry.column), []).append(entry)
        for (_, row, column), entries in cells.items():
            inside = [entry for entry in entries if entry.bracket]
            if any(entry.mention.reason is Reason.TWO_VALUES for entry in entries):
                _share_out([entry.mention for entry in entries], keys)
            elif inside:
                noted = next((key for key in keys if key.explains(inside[0].bracket)), None)
                around = brackets.key_in_header(entries[0].mention.outer[:2])
                captioned = around[1] if around and around[1].inside.taxes else None
                _explain_bracket(entries, noted or keyed.get(column) or keyed.get(row) or captioned, self._entries)

    def _explain_rows(self, keys: Sequence[Key]) -> None:
        """The upper and the lower figure may also be two rows under one label."""
        key = next((key for key in keys if key.opening == brackets.ROWS), None)
        pairs: dict[tuple[Lane, Chain], list[Mention]] = {}
        for entry in self._entries if key else ():
            if len(entry.box.text.amounts) == 1:
                pairs.setdefault((entry.column, entry.row.chain), []).append(entry.mention)
        for pair in pairs.values():
            if key and len(pair) == 2:
                pair[0].own, pair[1].own = over(pair[0].own, key.outside), over(pair[1].own, key.inside)


def _read_cell(box: Box, grid: Grid, outer: Labels) -> Iterator[tuple[Mention, str]]:
    """Each amount of the cell, and the bracket that it stands in unexplained."""
    text = box.text
    if len(text.tokens) == 1 and text.tokens[0].end - text.tokens[0].start == len(text.folded):
        amount = text.amounts[0]
        own = NOTHING if amount.scale else grid.unit_beside(box)
        yield Mention(amount, box.cell, Place.TABLE, outer, own, reason=Reason.ADRIFT if box.cell.adrift else None), ""
        return
    phrases = phrases_of(text)
    is_unclear = _TRAILING_SIGN.search(text.raw) or any(
        _STRAY_MARK.fullmatch(p.words) and not p.amount.sign and not p.facets.qualifies and not p.facets.names_quantity
        for p in phrases
    )
    for phrase in phrases:
        reason = Reason.ADRIFT if box.cell.adrift else Reason.UNCLEAR if is_unclear else phrase.reason
        if reason is Reason.UNCLEAR and not is_unclear and phrase.after in ("-", "―", "~"):
            reason = None
        own = phrase.facets if phrase.amount.scale else over(phrase.facets, grid.unit_beside(box))
        yield Mention(phrase.amount, box.cell, Place.TABLE, outer, own, phrase.words, reason=reason), phrase.bracket


def _share_out(mentions: list[Mention], keys: Sequence[Key]) -> None:
    """Several bare amounts in a cell are the several things that its label lists, or that a note gives its lines."""
    first = mentions[0]
    lines = next(([key.outside, key.inside] for key in keys if key.opening == brackets.ROWS), [])
    listed = (share_out(label.facets, len(mentions)) for label in (*first.labels, *first.outer[:2]))
    shares = lines if len(lines) == len(mentions) else next(filter(None, listed), [])
    is_band = len(mentions) == 2 and "~" in mentions[1].phrase and first.near.measure is Measure.MARKET_BASE
    for mention, share in zip(mentions, shares or [NOTHING] * len(mentions), strict=True):
        if mention.reason is Reason.TWO_VALUES and (shares or is_band):
            mention.own, mention.reason = (
                over(mention.own, replace(share, measures=share.measures * (shares is lines))),
                None,
            )


def _explain_bracket(entries: list[_Entry], key: Key | None, block: list[_Entry]) -> None:
    inside, outside = ([entry for entry in entries if bool(entry.bracket) is side] for side in (True, False))
    if not outside and _is_labelled_aside(inside[0]):
        return
    if not outside:  # the bracket has a row of its own, under the figure that it belongs to
        first = inside[0]
        outside = [e for e in block if e.column is first.column and e.row.labels == first.row.labels and not e.bracket]
    for entry in inside:
        entry.mention.is_bracketed = True
        if key and len(inside) == 1:
            entry.mention.own = over(key.inside, entry.mention.own)
        else:
            entry.mention.leave(Reason.BRACKET)
    for entry in outside if key else ():
        entry.mention.own = over(entry.mention.own, key.outside) if key else entry.mention.own


def _is_labelled_aside(entry: _Entry) -> bool:
    """A lane that is an aside as a whole, such as (うち値引き), has its figures in brackets too."""
    labels = (label for lane in (entry.row, entry.column) for label in lane.labels[:2])
    return any(
        (label.folded[:1] in "([" or grammar.PART_OF.re.search(label.folded))
        and (label.facets.qualifies or label.facets.names_quantity)
        for label in labels
    )


def _borrowed_labels(grid: Grid, previous: Table | None) -> dict[int, Chain]:
    if previous is None or grid.stub:
        return {}
    other = Grid(previous)
    theirs, ours = ([index for index, is_body in enumerate(side.body) if is_body] for side in (other, grid))
    if len(theirs) != len(ours):
        return {}
    chains = [other.row_labels(other.rows[row][-1], row) for row in theirs]
    return (
        {}
        if any(facets_of(_labels(chain)).names_quantity for chain in chains)
        else dict(zip(ours, chains, strict=True))
    )


def _is_for_all_fuels(grid: Grid, box: Box) -> bool:
    """A figure merged over the rows of several fuels, or alone in its column beside them, belongs to none."""
    is_average = facets_of(_labels(grid.headers(box.rows.start, box.columns.start))).measure is Measure.AVERAGE
    if len(box.rows) == 1 and not is_average:
        return False
    column = {b for row in grid.rows for b in row if b.columns == box.columns and b.text.is_value}
    rows = [row for row, is_body in enumerate(grid.body) if is_body] if len(column) == 1 else box.rows
    fuels = {facets_of(_labels(grid.row_labels(grid.rows[row][-1], row))).fuels for row in rows}
    return len(fuels) > 1


def _link_differences(entries: list[_Entry]) -> None:
    """Tell each difference which figures it stands beside: those since the last difference like it."""
    for entry in entries:
        mention = entry.mention
        if mention.own.change:
            mention.compared = tuple(
                e.mention for e in entries if e.box is entry.box and e is not entry and not e.mention.own.change
            )[:1]
        if mention.compared or not mention.near.change:
            continue
        along, lane = (entry.column, entry.row) if entry.row.facets.change else (entry.row, entry.column)
        place = along.mentions.index(mention)
        before = along.mentions[max(place - _MOST_COMPARED, 0) : place][::-1]
        fitting = [
            other
            for other in before or along.mentions[place + 1 :][:_MOST_COMPARED]
            if _is_comparable(mention, other, lane)
        ]
        count = next((n for n, other in enumerate(fitting) if other.near.change), len(fitting))
        mention.compared = tuple(fitting[:count])


def _is_comparable(change: Mention, other: Mention, lane: Lane) -> bool:
    return change.is_bracketed == other.is_bracketed and _may_be_of(over(change.own, lane.facets), other.near)


@lru_cache(maxsize=1 << 12)
def _may_be_of(change: Facets, other: Facets) -> bool:
    pairs = zip(_whom(change), _whom(other), strict=True)
    return all(a == b or not a or (not b and index > 1) for index, (a, b) in enumerate(pairs))


def _whom(facets: Facets) -> tuple[object, ...]:
    return facets.items, facets.fuels, facets.areas, facets.contracts, facets.taxes, facets.stages, facets.measures
