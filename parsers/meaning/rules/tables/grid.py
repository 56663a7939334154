"""Which cells of a table label which."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

import regex
from msgspec import Struct
from msgspec.structs import replace

from parsers.document import Cell, Table
from parsers.lexicon import units
from parsers.lexicon.entries import Cue
from parsers.lexicon.facets import NOTHING, Facets, Measure, kinds_of
from parsers.lexicon.text import Labels, Text, facets_of
from parsers.notation.dates import Sense
from parsers.precompiled import compiled

_SIGN = compiled(r"[▲△▼+-]|マイナス")


class Box(Struct, eq=False):
    """A cell, with the meaning that it has in its place."""

    cell: Cell
    text: Text
    rows: range
    columns: range
    top: int
    left: int
    right: int
    """Its first row, its first column, and the column after its last."""

    @property
    def is_blank(self) -> bool:
        return len(self.text.folded) < 6 and bool(units.NO_VALUE.match(self.text.folded))

    @property
    def is_figure(self) -> bool:
        text = self.text
        return text.is_value or (
            text.has_money and not text.facets.measures and not text.is_sentence and len(text.rest) < 6
        )


def _may_trail(box: Box) -> bool:
    said = box.text.facets
    is_plain = not (box.text.amounts or box.text.rest or said.measures or said.change or said.window)
    return is_plain and bool(said.months or said.items or said.areas)


def _names_part(box: Box) -> bool:
    is_part = box.text.facets.measure in (Measure.ISLAND, Measure.MARKET) or box.text.facets.charge
    return bool(is_part) and not box.text.amounts and not box.text.is_sentence and not box.text.facets.change


Chain = tuple[Box, ...]
"""The labels of a row or of a column, nearest first."""


def said_by(boxes: Iterable[Box]) -> Facets:
    return facets_of(tuple([box.text for box in boxes]))


class Grid:
    def __init__(self, table: Table) -> None:
        self.rows: list[list[Box]] = [[] for _ in range(table.height)]
        for cell in sorted(table.cells, key=lambda cell: cell.columns.start):
            box = Box(cell, cell.said, cell.rows, cell.columns, cell.rows.start, cell.columns.start, cell.columns.stop)
            for row in cell.rows if cell.text else ():
                self.rows[row].append(box)
        self._complete_dates()
        self._give_senses()
        self._index()
        self._repeat_labels()
        if self._join_split_amounts():
            self._index()

    def _index(self) -> None:
        self.body = [
            any(box.is_figure and (box.top == index or box.text.is_value) for box in row)
            for index, row in enumerate(self.rows)
        ]
        self.stub = min((box.left for row in self.rows for box in row if box.text.is_value), default=0)
        self._unit_notes = [
            box.text for row in self.rows for box in row if not box.text.amounts and box.text.is_unit_note
        ][:1]
        self._trailing = [[*takewhile(_may_trail, reversed(row))] for row in self.rows]
        self._parts = [box for row in self.rows for box in row if _names_part(box)][:40]
        self._tops = [0]
        """For each row, the first of the unbroken rows of figures above it: they share their headers."""
        for row, is_body in enumerate(self.body):
            self._tops.append(self._tops[row] if is_body else row + 1)
        self._around: dict[int, Labels] = {}
        self._header_rows: dict[int, tuple[list[int], list[Text]]] = {}
        self._headers: dict[tuple[int, int], Chain] = {}

    def _headed_by(self, cue: Cue) -> Iterator[tuple[Box, regex.Match[str], list[Box]]]:
        """The first few short cells that match, each with its match and the cells under it and beside it."""
        boxes = [box for row in self.rows for box in row]
        short = (box for box in boxes if not box.text.amounts and len(box.text.folded) < 8)
        heads = [(box, match) for box in short if (match := cue.match(box.text.folded))]
        for head, match in heads[:6]:
            below = [b for b in boxes if b.top >= head.rows.stop and b.left == head.right - 1]
            yield head, match, [*below, *self.rows[head.rows.stop - 1]]

    def _give_senses(self) -> None:
        """A plain month is one of use under ご使用月, and dates no figure under 公表月."""
        for head, match, boxes in self._headed_by(units.HEADS_MONTHS):
            sense = match.lastgroup
            for box in boxes:
                said = box.text.facets
                if sense and said.months and said.months.is_plain:
                    box.text = box.text.saying(replace(said, months=said.months._replace(sense=Sense[sense])))
                elif not sense and said.names_time and box.columns == head.columns:
                    box.text = box.text.saying(replace(said, months=None, window=None, during=None, is_name=True))

    def _complete_dates(self) -> None:
        """Numbers under the header 月 or 年度, or beside it, are months or fiscal years."""
        for head, _, boxes in self._headed_by(units.HEADS_DATES):
            for box in boxes:
                folded = box.text.folded
                if "度" not in head.text.folded and folded in _MONTH_NUMBERS:
                    box.text = box.text.part(f"{folded}月")
                elif "度" in head.text.folded and box.text.facets.year and not box.text.rest:
                    box.text = box.text.saying(Facets(fiscal_year=box.text.facets.year))

    def _repeat_labels(self) -> None:
        """A ditto mark repeats the label above it, and so does a blank before a row's other labels."""
        above: dict[int, Box] = {}
        for index, row in enumerate(self.rows):
            if not self.body[index]:
                above = {}
                continue
            for box in row:
                if len(box.text.folded) < 3 and box.left in above and units.DITTO.match(box.text.folded):
                    box.text = above[box.left].text
            if 0 < row[0].left < self.stub and not row[0].text.amounts:
                row[:0] = dict.fromkeys(box for column, box in sorted(above.items()) if box.right <= row[0].left)
            above = {box.left: box for box in row}

    def _join_split_amounts(self) -> bool:
        """Join a sign, or the yen before the sen, that stands in a cell of its own under the same header."""
        joined = False
        for index, row in enumerate(self.rows):
            for first, second in list(pairwise(row)):
                head = first.text.folded
                if len(head) > 8 or not second.text.amounts or second.text.amounts[0].sign:
                    continue
                if not (_SIGN.fullmatch(head) or (head.endswith("円") and second.text.folded.endswith("銭"))):
                    continue
                over = self.headers(index, first.left)
                same_column = over == self.headers(index, second.left) or not (over or head.endswith("円"))
                whole = second.text.part(f"{first.text.raw} {second.text.raw}")
                if (same_column or head in "▲△▼") and len(whole.amounts) == 1:
                    second.text, joined = whole, True
                    row.remove(first)
        return joined

    def block_of(self, row: int) -> int:
        """The same for all rows under the same header rows."""
        headers = self._climb(row)[0]
        return headers[0] if headers else -1

    def row_labels(self, box: Box, row: int) -> Chain:
        """The cells before it that are no figures; and at the row's end, a month, voltage or area that they lack."""
        labels = []
        for other in self.rows[row]:
            if other is box:
                break
            if not (other.text.has_money or other.is_blank or (other.text.is_value and other.left >= self.stub)):
                labels.append(other)
        for other in self._trailing[row]:
            if not kinds_of(other.text.facets) & kinds_of(said_by(labels)):
                labels.insert(0, other)
        return tuple(labels[::-1])

    def headers(self, row: int, column: int) -> Chain:
        """The column's cells in the nearest header rows above."""
        key = self._tops[row], column
        if key not in self._headers:
            self._headers[key] = tuple(
                dict.fromkeys(b for above in self._climb(row)[0] for b in self.rows[above] if column in b.columns)
            )
        return self._headers[key]

    def _climb(self, row: int) -> tuple[list[int], list[Text]]:
        """The header rows over a row, and the bands on the way up to them: one label for all the rows below."""
        row = self._tops[row]
        if row not in self._header_rows:
            headers: list[int] = []
            bands: list[Text] = []
            for above in reversed(range(row)):
                own = [box for box in self.rows[above] if box.top == above]
                if self.body[above]:
                    if headers:
                        break
                elif self._is_band(own, above):
                    if not own[0].text.is_formula and not own[0].text.is_sentence and not own[0].text.is_note:
                        bands.append(own[0].text)
                elif any(box.left >= self.stub and not box.is_blank for box in self.rows[above]):
                    headers.append(above)
            self._header_rows[row] = headers, _without_superseded(bands)
        return self._header_rows[row]

    def _is_band(self, own: list[Box], row: int) -> bool:
        return (
            len(own) == 1
            and len(own[0].rows) == 1
            and (own[0].left < max(self.stub, 1) or any(self.body[:row]))
            and (self.stub > 0 or len(self.rows[row]) == 1)
            and not own[0].is_blank
        )

    def around(self, row: int) -> Labels:
        """The bands, and the headers over the row labels: they often hold the unit, the year or the voltage."""
        row = self._tops[row]
        if row not in self._around:
            over_labels = (box for column in range(self.stub) for box in self.headers(row, column))
            corner = dict.fromkeys(box.text for box in over_labels if box not in self.headers(row, self.stub))
            self._around[row] = (*self._climb(row)[1], *corner, *self._unit_notes)
        return self._around[row]

    def blanks_beside(self, box: Box, row: int) -> Labels:
        """The parts whose cell, in the same row or column, is empty or says that the figure is to come."""
        found = []
        for label in self._parts:
            is_header = label.left >= self.stub
            if is_header and label not in self.headers(row, label.left):
                continue
            rows, columns = ((row,), label.columns) if is_header else (label.rows, box.columns)
            crossing = [b for r in rows for b in self.rows[r] if b is not label and b.left < columns.stop]
            if all(units.PENDING.search(b.text.folded) for b in crossing if b.right > columns.start):
                found += [label.text] if is_header or box.left >= label.right else []
        return tuple(found)

    def unit_beside(self, box: Box) -> Facets:
        after = next((b.text for b in self.rows[box.top] if b.left >= box.right), None)
        is_unit = after and (after.facets.scale or after.facets.per)
        if not after or not is_unit or after.amounts or after.rest or after.facets.measures:
            return NOTHING
        return Facets(scale=after.facets.scale, per=after.facets.per, taxes=after.facets.taxes)


_MONTH_NUMBERS = frozenset(map(str, range(1, 13)))


def _without_superseded(bands: list[Text]) -> list[Text]:
    """An earlier band gives way to a nearer one, unless it names a kind of thing that the nearer does not."""
    kept: list[Text] = []
    for band in bands[:50]:
        if not kept or kinds_of(band.facets) - frozenset().union(*(kinds_of(other.facets) for other in kept)):
            kept.append(band)
    return kept
