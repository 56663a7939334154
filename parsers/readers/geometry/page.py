"""From the marks on a page to its lines and tables, in reading order."""

from collections.abc import Callable
from typing import Literal

from parsers.document import Block, Document, Line, Table, parts
from parsers.lexicon.text import analyse
from parsers.model import Box, Reason, Spot
from parsers.notation.characters import fold
from parsers.precompiled import compiled
from parsers.readers.geometry.margins import take_print_header
from parsers.readers.geometry.patches import Row
from parsers.readers.geometry.ruled import find_grids, merge_rules, share_out, table_from
from parsers.readers.geometry.runs import Marks, Rule, TextRun, enclose, lines_of, text_of
from parsers.readers.geometry.unruled import find_tables

_HIRAGANA = compiled(r"\p{Hiragana}")


def page_blocks(marks: Marks, page: int, method: Literal["text", "ocr"], document: Document) -> list[Block]:
    """The page's own blocks. What a browser printed around them, and what is not shown, goes to `document`."""
    titles = take_print_header(marks)
    document.margins += [title.text for title in titles]
    document.window_title = document.window_title or next((title.text for title in titles), "")
    for phrase in (*titles, *marks.slanted):
        document.set_aside(phrase.text, Spot(page, phrase.box, method))
    blocks = blocks_of(marks, page, method)
    for phrase in (phrase for line in lines_of(marks.hidden) for phrase in line):
        document.leave_out(phrase.text, Spot(page, phrase.box, method), Reason.HIDDEN)
    for phrase in (phrase for line in lines_of(marks.struck) for phrase in line):
        beside = [r for r in marks.runs if abs(r.middle - phrase.middle) < 1.5 * r.size and _is_near(r, phrase)]
        document.strike_out(phrase.text, Spot(page, phrase.box, method), text_of(lines_of(beside)))
    for phrase in (phrase for line in lines_of(marks.crossed) for phrase in line):
        document.strike_out(phrase.text, Spot(page, phrase.box, method), "")
    for piece in parts(blocks) if marks.red else ():
        left, top, right, bottom = piece.spot.box or (0, 0, 0, 0)
        piece.red = "".join(r.text for r in marks.red if left <= r.centre <= right and top <= r.middle <= bottom)
    return blocks


def _is_near(run: TextRun, phrase: TextRun) -> bool:
    return run.left < phrase.right + 3 * run.size and phrase.left < run.right + run.size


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


def _gutter(runs: list[TextRun], rules: list[Rule]) -> float | None:
    """The blank strip between two pages printed on one sheet."""
    phrases = [phrase for line in lines_of(runs) for phrase in line]
    spans = sorted([(phrase.left, phrase.right) for phrase in phrases] + [(rule.start, rule.end) for rule in rules])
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
                if len(analyse(phrase.text).folded) > 11 and not analyse(phrase.text).amounts
            }
            if len(prose) == 2 and not _rows_run_across(phrases, start):
                return start - 1
        reach = max(reach, end)
    return None


def _rows_run_across(phrases: list[TextRun], gutter: float) -> bool:
    """True if most figures right of the gutter have no label on their own side."""
    right = lines_of([phrase for phrase in phrases if phrase.left >= gutter])
    bare = sum(all(analyse(phrase.text).is_value for phrase in line) for line in right)
    return bare * 2 > len(right)


def _flow(
    runs: list[TextRun], horizontal: list[Rule], vertical: list[Rule], spot: Callable[[Box], Spot]
) -> list[Block]:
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
    previous: TextRun | None = None
    for part in find_tables(lines, rules, spot):
        if isinstance(part, Table):
            blocks.append(part)
            previous = None
            continue
        box = enclose(phrase.box for phrase in part)
        last = blocks[-1] if previous else None
        if previous and isinstance(last, Line) and _is_hanging_mark(part, previous):
            blocks[-1] = Line(f"{part[0].text} {last.text}", last.spot, last.size)
            continue
        if previous and isinstance(last, Line) and last.spot.box and _runs_on(previous, part, margin):
            is_one_number = last.text[-1].isdecimal() and part[0].text[0].isdecimal()
            joint = "" if is_one_number else "\n"
            blocks[-1] = Line(last.text + joint + part[0].text, spot(enclose([last.spot.box, box])), last.size)
        else:
            blocks.append(Line(text_of([part]), spot(box), max(phrase.size for phrase in part)))
        previous = part[-1]
    return blocks


def _is_hanging_mark(line: Row, previous: TextRun) -> bool:
    """A note's mark, set beside the middle of its two lines."""
    mark = line[0]
    is_beside = mark.right <= previous.left and mark.middle - previous.middle < 0.95 * mark.size
    return len(line) == 1 and len(mark.text) < 6 and is_beside and analyse(mark.text).opens_paragraph


def _runs_on(previous: TextRun, line: Row, margin: float) -> bool:
    """Whether `line` continues a paragraph that was cut at the margin."""
    first, ending = line[0], fold(previous.text)
    if (
        len(line) > 1
        or abs(first.size - previous.size) > 0.12 * first.size
        or ending.endswith(("。", "お知らせ", "ご案内"))
    ):
        return False
    if first.middle - previous.middle > 2.2 * first.size or (
        analyse(first.text).opens_paragraph and not _is_cut_inside(ending, first.text)
    ):
        return False
    # Prose breaks early before a long word or amount; a label never has so many particles.
    slack = 7 if len(_HIRAGANA.findall(ending)) > 0.15 * len(ending) or "、" in ending else 2.5
    is_entry = slack < 7 and analyse(previous.text).has_money and previous.right - previous.left < 35 * first.size
    is_full = len(ending) > 20 and not is_entry and previous.right > margin - slack * first.size
    is_in_bracket = len(ending) > 20 and ending.rfind("(") > ending.rfind(")") and ")" in fold(first.text)
    return ending.endswith("、") or is_in_bracket or (is_full and first.left < previous.left + 4 * first.size)


def _is_cut_inside(ending: str, following: str) -> bool:
    """The next line only looks like a numbered one: it begins with the rest of a date or an amount."""
    joined = analyse(ending[-20:] + following[:20])
    return any(token.start < len(ending[-20:]) < token.end for token in joined.tokens)
