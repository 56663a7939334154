"""From the marks on a page to its lines and tables, in reading order."""

from collections.abc import Callable
from typing import Literal

from parsers.document import Block, Line, Table
from parsers.model import Box, Spot
from parsers.notation.characters import fold
from parsers.readers import shapes
from parsers.readers.geometry.patches import Row
from parsers.readers.geometry.ruled import find_grids, merge_rules, share_out, table_from
from parsers.readers.geometry.runs import Marks, Rule, Run, enclose, lines_of, text_of
from parsers.readers.geometry.unruled import find_tables
from parsers.tokens import scan


def blocks_of(marks: Marks, page: int, method: Literal["text", "ocr"]) -> list[Block]:
    def spot(box: Box) -> Spot:
        return Spot(page, box, method)

    horizontal, vertical = merge_rules(marks.horizontal), merge_rules(marks.vertical)
    gutter = _gutter(marks.runs, horizontal) if marks.landscape else None
    if gutter is None:
        return _flow(marks.runs, horizontal, vertical, spot)
    return [
        block
        for side in (True, False)
        for block in _flow(
            [run for run in marks.runs if (run.left < gutter) == side],
            [rule for rule in horizontal if (rule.start < gutter) == side],
            [rule for rule in vertical if (rule.at < gutter) == side],
            spot,
        )
    ]


def _gutter(runs: list[Run], rules: list[Rule]) -> float | None:
    """The blank strip between two pages printed on one sheet."""
    phrases = [phrase for line in lines_of(runs) for phrase in line]
    spans = sorted([(phrase.left, phrase.right) for phrase in phrases] + [rule[1:] for rule in rules])
    if not spans:
        return None
    left, right = spans[0][0], max(end for _, end in spans)
    reach = left
    for start, end in spans:
        if start - reach > 10 and 0.3 < (start - left) / (right - left) < 0.75:
            # Columns of an unruled table also leave a strip, but only pages have prose on both sides.
            prose = {
                phrase.left < start
                for phrase in phrases
                if len(scan(phrase.text).text) > 11 and not scan(phrase.text).amounts
            }
            if len(prose) == 2 and not _rows_run_across(phrases, start):
                return start - 1
        reach = max(reach, end)
    return None


def _rows_run_across(phrases: list[Run], gutter: float) -> bool:
    """True if most figures right of the gutter have no label on their own side."""
    right = lines_of([phrase for phrase in phrases if phrase.left >= gutter])
    bare = sum(all(scan(phrase.text).is_value for phrase in line) for line in right)
    return bare * 2 > len(right)


def _flow(runs: list[Run], horizontal: list[Rule], vertical: list[Rule], spot: Callable[[Box], Spot]) -> list[Block]:
    grids = find_grids(horizontal, vertical)
    loose = share_out(runs, grids)
    tables: list[tuple[Box, Table]] = []
    used: set[Rule] = set()
    for grid in grids:
        table = table_from(grid, spot) if grid.runs else None
        if table:
            tables.append((grid.box, table))
            used.update(grid.horizontal)
        else:
            loose += grid.runs
    lines = lines_of(loose) if loose else []
    rules = [rule for rule in horizontal if rule not in used]
    margin = max([line[-1].right for line in lines] + [box[2] for box, _ in tables], default=0.0)
    blocks: list[Block] = []
    for row in _side_by_side(tables):
        count = sum(line[0].middle < row[0][0][1] for line in lines)
        above, lines = lines[:count], lines[count:]
        captions = _captions(above, [box for box, _ in row])
        blocks += _running_text(above, rules, margin, spot)
        for caption, (_, table) in zip(captions, row, strict=True):
            blocks += [*_running_text(caption, [], margin, spot), table]
    return blocks + _running_text(lines, rules, margin, spot)


def _side_by_side(tables: list[tuple[Box, Table]]) -> list[list[tuple[Box, Table]]]:
    rows: list[list[tuple[Box, Table]]] = []
    for entry in sorted(tables, key=lambda entry: entry[0][1]):
        if rows and entry[0][1] < rows[-1][0][0][1] + 8:
            rows[-1].append(entry)
        else:
            rows.append([entry])
    return [sorted(row, key=lambda entry: entry[0][0]) for row in rows]


def _captions(above: list[Row], boxes: list[Box]) -> list[list[Row]]:
    """Take from `above` its last line, if that holds a caption for each of several tables."""
    if len(boxes) > 1 and above:
        shares = [[p for p in above[-1] if left - 2 * p.size < p.centre < right] for left, _, right, _ in boxes]
        if all(shares) and sum(map(len, shares)) == len(above[-1]):
            above.pop()
            return [[share] for share in shares]
    return [[] for _ in boxes]


def _running_text(lines: list[Row], rules: list[Rule], margin: float, spot: Callable[[Box], Spot]) -> list[Block]:
    blocks: list[Block] = []
    previous: Run | None = None
    for part in find_tables(lines, rules, spot):
        if isinstance(part, Table):
            blocks.append(part)
            previous = None
            continue
        box = enclose(phrase.box for phrase in part)
        last = blocks[-1] if previous else None
        if previous and isinstance(last, Line) and last.spot.box and _runs_on(previous, part, margin):
            last.text += "\n" + part[0].text
            last.spot = spot(enclose([last.spot.box, box]))
        else:
            blocks.append(Line(text_of([part]), spot(box), max(phrase.size for phrase in part)))
        previous = part[-1]
    return blocks


def _runs_on(previous: Run, line: Row, margin: float) -> bool:
    """Whether `line` continues a paragraph that was cut at the margin."""
    first, ending = line[0], fold(previous.text)
    if len(line) > 1 or abs(first.size - previous.size) > 0.2 * first.size or ending.endswith("。"):
        return False
    if first.middle - previous.middle > 2.2 * first.size or shapes.opens_paragraph(first.text):
        return False
    return ending.endswith("、") or (
        len(ending) > 20 and previous.right > margin - 2.5 * first.size and first.left < previous.left + 4 * first.size
    )
