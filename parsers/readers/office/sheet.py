"""From a sheet's cells to its lines and tables. Borders say what a table is, as they do to the eye."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, product

import regex

from parsers import limits
from parsers.document import Block, Cell, Line, Table, parts
from parsers.lexicon.text import analyse
from parsers.model import UnreadableError
from parsers.precompiled import compiled
from parsers.readers.text.tables import table_from

_SIGN = compiled(r"[▲△]|マイナス")
_DASH = compiled(r"[−－+＋-]")
_NUMBER = compiled(r"\d[\d.,]*")
_UNIT = compiled(r"(?:[円銭](?:[/／]\w+)?|年|月分?)")
_FARTHEST_BORDER = 80


@dataclass(slots=True)
class SheetCell(Cell):
    """A cell, merged or not, at the sheet's own row and column numbers."""

    size: float = 0.0
    is_boxed: bool = False


@dataclass
class Sheet:
    patches: list[SheetCell] = field(default_factory=list)
    floating: list[SheetCell] = field(default_factory=list)
    """The paragraphs of text boxes, at the row where each box begins."""
    hidden_rows: set[int] = field(default_factory=set)
    walls: set[tuple[int, int]] = field(default_factory=set)
    """The cells that have a border at their left."""
    ceilings: set[tuple[int, int]] = field(default_factory=set)

    def add_borders(self, row: int, column: int, sides: list[str]) -> None:
        for side in sides:
            edges = self.walls if side in ("left", "right") else self.ceilings
            edges.add(((row + 1 if side == "bottom" else row), (column + 1 if side == "right" else column)))


def blocks_of(sheet: Sheet) -> list[Block]:
    patches = _joined(sheet)
    if len(patches) > limits.TABLE_CELLS:
        raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
    _fill_boxes(patches, sheet)
    floating = deque(sorted(sheet.floating, key=lambda patch: patch.rows.start))
    blocks: list[Block] = []
    for band in _bands(patches, sheet.hidden_rows):
        while floating and floating[0].rows.start <= band[0].rows.start:
            blocks += _lines([floating.popleft()])
        blocks += _blocks(band)
    return blocks + [line for patch in floating for line in _lines([patch])]


def _joined(sheet: Sheet) -> list[SheetCell]:
    """A sign, its number and its unit are often typed in cells of their own: ▲ | 0 | 円 | 87 | 銭."""
    joined: list[SheetCell] = []
    for patch in sheet.patches:
        last = joined[-1] if joined and joined[-1].rows == patch.rows else None
        if last and last.text and _goes_on(last, patch, sheet):
            last.spot = patch.spot if _NUMBER.match(patch.text) and not _NUMBER.search(last.text) else last.spot
            last.text, last.red = last.text + patch.text, last.red + patch.red
            last.columns = range(last.columns.start, patch.columns.stop)
        else:
            joined.append(patch)
    return joined


def _goes_on(last: SheetCell, patch: SheetCell, sheet: Sheet) -> bool:
    row, is_number = patch.rows.start, _NUMBER.match(patch.text)
    if _SIGN.fullmatch(last.text):
        return bool(is_number)
    if any((row, column) in sheet.walls for column in range(last.columns.stop, patch.columns.start + 1)):
        return False
    if is_number and (_DASH.fullmatch(last.text) or last.text in ("令和", "平成")):
        return (row, last.columns.start) in sheet.walls or len(last.text) > 1  # elsewhere a dash is an empty cell
    is_sen = len(patch.text) < 4 and "." not in patch.text + last.text and regex.search(r"\d[円年]$", last.text)
    return bool(is_sen and is_number) or bool(last.text[-1].isdecimal() and _UNIT.fullmatch(patch.text))


def _fill_boxes(patches: list[SheetCell], sheet: Sheet) -> None:
    """A cell alone in a box of borders fills that box, merged or not."""
    owners = {place: p for p in patches for place in product(p.rows[:_FARTHEST_BORDER], p.columns[:_FARTHEST_BORDER])}

    def reach(start: int, step: int, edges: set[tuple[int, int]], row: int | None, column: int | None) -> int | None:
        """The first border from `start` on, if no other cell stands before it."""
        for at in range(start, start + step * _FARTHEST_BORDER, step):
            if (row or at, column or at) in edges:
                return at
            if (row or (at - 1 if step < 0 else at), column or (at - 1 if step < 0 else at)) in owners:
                return None
        return None

    for patch in patches if sheet.walls or sheet.ceilings else ():
        row, column = patch.rows.start, patch.columns.start
        left, right = reach(column, -1, sheet.walls, row, None), reach(patch.columns.stop, 1, sheet.walls, row, None)
        top, bottom = (
            reach(row, -1, sheet.ceilings, None, column),
            reach(patch.rows.stop, 1, sheet.ceilings, None, column),
        )
        patch.is_boxed = bool(left and right) or (top == row and bottom == patch.rows.stop and bool(left or right))
        if left and right:
            rows = range(top, bottom) if top and bottom else patch.rows
            places = [*product(rows, range(left, right))]
            if all(owners.get(place, patch) is patch for place in places):
                patch.rows, patch.columns = rows, range(left, right)
                owners |= dict.fromkeys(places, patch)


def _kind_of(row: list[SheetCell], kind_above: str) -> str:
    """`boxed` or `open` for a row of a table with borders or without, and otherwise empty."""
    if any(patch.is_boxed for patch in row):
        return "boxed"
    said = analyse(row[0].text)
    # A row of one cell may be a month over the columns, or an area over the rows below.
    is_header = (said.facets.months and row[0].columns.start > 1) or (kind_above == "open" and said.facets.areas)
    return "open" if len(row) > 1 or (is_header and not said.rest) else ""


def _bands(patches: list[SheetCell], hidden: set[int]) -> Iterator[list[SheetCell]]:
    """Runs of rows that make one table; every other row by itself."""
    band: list[SheetCell] = []
    kind, end = "", 0
    ordered = sorted((p for p in patches if p.text or p.is_boxed), key=lambda p: (p.rows.start, p.columns.start))
    for start, group in groupby(ordered, key=lambda patch: patch.rows.start):
        row = list(group)
        this = _kind_of(row, kind)
        is_inside = start < end and kind
        if band and not is_inside and (not this or this != kind or not hidden.issuperset(range(end, start))):
            yield band
            band = []
        kind = kind if is_inside else this
        band += row
        end = max(end, *(patch.rows.stop for patch in row))
    if band:
        yield band


def _lines(row: list[SheetCell]) -> list[Block]:
    if len(row) == 1:
        patch = row[0]
        texts = [patch.text] if not analyse(patch.text).has_money else patch.text.split("\n")
        return [Line(text, patch.spot, patch.size, red=patch.red) for text in texts if text.strip()]
    spot = next((patch.spot for patch in reversed(row) if analyse(patch.text).has_money), row[0].spot)
    return [Line("\t".join(p.text for p in row), spot, row[0].size, red=" ".join(p.red for p in row).strip())]


def _blocks(band: list[SheetCell]) -> list[Block]:
    if any(patch.is_boxed for patch in band):
        return [_table(side) for side in _side_by_side(band)]
    rows = [list(row) for _, row in groupby(band, key=lambda patch: patch.rows.start)]
    if len(rows) == 1 or any(analyse(patch.text).folded in ("=", "×") for patch in band):
        return [line for row in rows for line in _lines(row)]
    if any(len(patch.rows) > 1 or len(patch.columns) > 1 for patch in band):
        return [_table(band)]
    return _as_pasted(band, rows)


def _as_pasted(band: list[SheetCell], rows: list[list[SheetCell]]) -> list[Block]:
    """With no borders and no merged cells, blanks mean what they mean in a table pasted as text."""
    columns = sorted({patch.columns.start for patch in band})
    if len(rows) * len(columns) > limits.TABLE_CELLS:
        raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
    texts = [{patch.columns.start: patch.text for patch in row} for row in rows]
    blocks = table_from([[row.get(column, "") for column in columns] for row in texts], band[0].spot)
    sources: dict[str, deque[SheetCell]] = {}
    for patch in band:
        sources.setdefault(patch.text, deque()).append(patch)
    for piece in parts(blocks):
        if sources.get(piece.text):
            source = sources[piece.text].popleft()
            piece.spot, piece.red = source.spot, source.red
    return blocks


def _side_by_side(band: list[SheetCell]) -> list[list[SheetCell]]:
    """Two tables are parted by a column that is empty, and has labels again on its right."""
    sides: list[list[SheetCell]] = []
    end = 0
    for patch in sorted(band, key=lambda patch: patch.columns.start):
        if not sides or (patch.columns.start > end and _has_values(sides[-1])):
            sides.append([])
        sides[-1].append(patch)
        end = max(end, patch.columns.stop)
    return sides if all(_has_values(side) and len({p.columns for p in side}) > 1 for side in sides) else [band]


def _has_values(patches: list[SheetCell]) -> bool:
    return any(analyse(patch.text).is_value for patch in patches)


def _table(patches: list[SheetCell]) -> Table:
    """Rows and columns are numbered anew, by where a cell begins: graph paper has dozens to one."""

    def numbering(spans: list[range]) -> dict[range, range]:
        starts = sorted({span.start for span in spans})
        return {span: range(bisect_left(starts, span.start), bisect_left(starts, span.stop)) for span in spans}

    rows, columns = numbering([p.rows for p in patches]), numbering([p.columns for p in patches])
    ordered = sorted(patches, key=lambda patch: (patch.rows.start, patch.columns.start))
    return Table([Cell(p.text, p.spot, rows[p.rows], columns[p.columns], red=p.red) for p in ordered])
