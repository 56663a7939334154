"""Tables from their rules: the grid, its merged cells, and the text in each."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from parsers import limits
from parsers.document import Cell, Table
from parsers.lexicon.text import analyse
from parsers.model import Box, Spot, UnreadableError
from parsers.precompiled import compiled
from parsers.readers.geometry.runs import Rule, TextRun, lines_of, text_of

_SNAP = 2.6
"""Points within which two rules are one: a doubled rule, or the pieces of a dashed one."""
_SHORTEST_RULE = 6.0
_WRAPPED_NUMBER = compiled(r"(?<=[０-９])\n(?=[０-９])")
"""A narrow cell breaks full-width digits anywhere."""


def merge_rules(rules: list[Rule]) -> list[Rule]:
    """Join the pieces that lie on one line."""
    bands: list[list[Rule]] = []
    for rule in sorted(set(rules), key=attrgetter("at")):
        if bands and rule.at - bands[-1][0].at <= _SNAP:
            bands[-1].append(rule)
        else:
            bands.append([rule])
    merged = []
    for band in bands:
        at = (band[0].at + band[-1].at) / 2
        spans = sorted([(rule.start, rule.end) for rule in band])
        start, end = spans[0]
        for next_start, next_end in spans:
            if next_start > end + _SNAP:
                merged.append(Rule(at, start, end))
                start = next_start
            if next_end > end:
                end = next_end
        merged.append(Rule(at, start, end))
    return [rule for rule in merged if rule.end - rule.start >= _SHORTEST_RULE]


@dataclass(slots=True)
class Lattice:
    xs: list[float]
    ys: list[float]
    horizontal: list[Rule]
    vertical: list[Rule]
    runs: list[TextRun] = field(default_factory=list)

    @property
    def box(self) -> Box:
        return self.xs[0], self.ys[0], self.xs[-1], self.ys[-1]


def find_grids(horizontal: list[Rule], vertical: list[Rule]) -> list[Lattice]:
    """A grid for each set of merged rules that touch, the smallest first."""
    heights = [rule.at for rule in horizontal]
    groups: list[tuple[set[int], list[Rule]]] = []
    for upright in vertical:
        reach = range(bisect_left(heights, upright.start - _SNAP), bisect_right(heights, upright.end + _SNAP))
        crossed = {i for i in reach if horizontal[i].start - _SNAP <= upright.at <= horizontal[i].end + _SNAP}
        if not crossed:
            continue
        uprights = [upright]
        for group in [group for group in groups if not crossed.isdisjoint(group[0])]:
            groups.remove(group)
            crossed |= group[0]
            uprights += group[1]
        groups.append((crossed, uprights))
    grids = []
    for crossed, uprights in groups:
        across = [horizontal[index] for index in sorted(crossed)]
        grid = Lattice(_stops(uprights, across), _stops(across, uprights), across, uprights)
        if len(grid.xs) * len(grid.ys) > limits.TABLE_CELLS:
            raise UnreadableError("table_too_large", limit=limits.TABLE_CELLS)
        if len(grid.xs) > 2 and len(grid.ys) > 1:
            grids.append(grid)
    return sorted(grids, key=lambda grid: (grid.xs[-1] - grid.xs[0]) * (grid.ys[-1] - grid.ys[0]))


def _stops(rules: list[Rule], crossing: list[Rule]) -> list[float]:
    """Where the rules stand, and the ends of a table that is open at its sides."""
    stops = sorted({rule.at for rule in rules})
    first, last = min(rule.start for rule in crossing), max(rule.end for rule in crossing)
    return ([first] if first < stops[0] - 3 * _SNAP else []) + stops + ([last] if last > stops[-1] + 3 * _SNAP else [])


def share_out(runs: list[TextRun], grids: list[Lattice]) -> list[TextRun]:
    """Give each run to the smallest grid around it, and return the others."""
    for grid in grids:
        left, top, right, bottom = grid.box
        outside: list[TextRun] = []
        for run in runs:
            inside = top < run.middle < bottom and 2 * left < run.left + run.right < 2 * right
            (grid.runs if inside else outside).append(run)
        runs = outside
    return runs


def table_from(grid: Lattice, spot: Callable[[Box], Spot]) -> Table | None:
    """The grid's table, or None if the rules do not part its figures (a frame, or too few rules)."""
    spans, owner = _merged_cells(grid)
    xs, ys = grid.xs, grid.ys
    contents: list[list[TextRun]] = [[] for _ in spans]
    for run in grid.runs:
        row = owner[bisect_left(ys, run.middle) - 1]
        first, last = bisect_left(xs, run.left + 1, 1, len(row)) - 1, bisect_left(xs, run.right - 1, 1, len(row)) - 1
        if row[first] == row[last]:
            contents[row[first]].append(run)
            continue
        for glyph in run.characters():
            contents[row[bisect_left(xs, glyph.centre, 1, len(row)) - 1]].append(glyph)
    texts = [runs[0].text if len(runs) == 1 else _cell_text(runs) for runs in contents]
    cells = [
        Cell(text, spot((xs[columns.start], ys[rows.start], xs[columns.stop], ys[rows.stop])), rows, columns)
        for (rows, columns), text in zip(spans, texts, strict=True)
        if text is not None
    ]
    return Table(cells) if len(cells) == len(spans) and not _hides_rows(cells) else None


def _cell_text(runs: list[TextRun]) -> str | None:
    """None for a frame around paragraphs, or around figures that stand side by side."""
    lines = lines_of(runs) if runs else []
    if sum(len(phrase.text) > 25 for line in lines for phrase in line) > 4:
        return None
    if any(sum(_is_lone_amount(phrase.text) for phrase in line) > 1 for line in lines if len(line) > 1):
        return None
    text = text_of(lines)
    whole = _WRAPPED_NUMBER.sub("", text) if len(lines) > 1 else text
    is_mended = whole != text and all(
        a.number is not None and a.scale and "．" in a.printed for a in analyse(whole).amounts
    )
    return whole if is_mended else text


def _hides_rows(cells: list[Cell]) -> bool:
    """A cell of several figures beside a cell of as many labels is several rows with no rule between them."""
    for cell in cells:
        count = sum(map(_is_lone_amount, cell.text.split("\n"))) if "\n" in cell.text else 0
        if count > 1 and len(cell.said.amounts) > 1:
            beside = (
                other
                for other in cells
                if other.rows.start in cell.rows and other.columns.stop <= cell.columns.start and not other.said.amounts
            )
            if count > 2 or any(
                other.text.count("\n") + 1 >= count and len(other.said.tokens) >= count for other in beside
            ):
                return True
    return False


def _is_lone_amount(text: str) -> bool:
    found = analyse(text)
    return (
        text[:1] not in "(（[［〔<＜"
        and found.has_money
        and not found.rest
        and not found.facets.items
        and not found.facets.measures
    )


def _merged_cells(grid: Lattice) -> tuple[list[tuple[range, range]], list[list[int]]]:
    """Each cell's rows and columns, and for each slot of the grid the cell that covers it."""
    height, width = len(grid.ys) - 1, len(grid.xs) - 1
    walls, floors = _barriers(grid.vertical, grid.xs, grid.ys), _barriers(grid.horizontal, grid.ys, grid.xs)
    owner = [[-1] * width for _ in range(height)]
    spans: list[tuple[range, range]] = []
    for top in range(height):
        for left in range(width):
            if owner[top][left] >= 0:
                continue
            right, bottom = left + 1, top + 1
            while right < width and top not in walls[right] and owner[top][right] < 0:
                right += 1
            columns = range(left, right)
            while bottom < height and floors[bottom].isdisjoint(columns):
                if any(bottom in walls[column] for column in columns[1:]):
                    break
                bottom += 1
            for row in range(top, bottom):
                owner[row][left:right] = [len(spans)] * len(columns)
            spans.append((range(top, bottom), columns))
    return spans, owner


def _barriers(rules: list[Rule], stops: list[float], along: list[float]) -> list[set[int]]:
    """For each stop, the slots beside which a rule runs."""
    middles = [(start + end) / 2 for start, end in pairwise(along)]
    barriers: list[set[int]] = [set() for _ in stops]
    for rule in rules:
        barriers[bisect_left(stops, rule.at)].update(
            range(bisect_left(middles, rule.start), bisect_right(middles, rule.end))
        )
    return barriers
