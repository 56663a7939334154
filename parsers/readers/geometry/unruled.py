"""Finding the stretches of lines that form a table with few or no rules."""

from collections import Counter
from collections.abc import Callable, Iterator

from parsers.document import Table
from parsers.lexicon import places
from parsers.lexicon.text import analyse
from parsers.model import Box, Spot
from parsers.notation.characters import fold
from parsers.readers.geometry.alignment import aligned_table
from parsers.readers.geometry.patches import Row, band_of, is_dash, is_value, patches_of
from parsers.readers.geometry.runs import Rule, TextRun, cut

_OPERATORS = ("=", "×", "÷", "≒")


def find_tables(lines: list[Row], rules: list[Rule], spot: Callable[[Box], Spot]) -> Iterator[Row | Table]:
    """The lines in their order, with each stretch that forms a table replaced by it."""
    stretch: list[Row] = []
    # The parts of a fraction stand within two lines' height of its formula.
    formulas = [
        (line[0].middle, line[0].size * (2.1 if "×" in operators else 1.2))
        for line in lines
        if (operators := {fold(phrase.text) for phrase in line}.intersection(_OPERATORS))
    ]
    for line in [*lines, []]:
        clear = line and all(abs(line[0].middle - middle) > reach for middle, reach in formulas)
        if clear and _may_be_row(line, stretch, rules):
            stretch.append(line)
            continue
        for part in _split_at_headers(stretch, rules):
            yield from _tabulate(part, rules, spot)
        stretch = []
        if line:
            yield line


def _has_value(line: Row) -> bool:
    return any(map(is_value, line))


def _may_be_row(line: Row, stretch: list[Row], rules: list[Rule]) -> bool:
    first = line[0]
    if len(line) > 1 and _has_value(line):
        return not analyse(first.text).is_note or not analyse(line[-1].text).is_sentence
    if analyse(first.text).opens_paragraph and not is_value(first) and not (stretch and len(first.text) == 1):
        return False
    return len(line) > 1 or _may_be_lone_cell(first, stretch, rules)


def _may_be_lone_cell(phrase: TextRun, stretch: list[Row], rules: list[Rule]) -> bool:
    said = analyse(phrase.text)
    if stretch and phrase.size > 1.1 * stretch[-1][0].size:
        return False
    if said.is_unit_note or places.COMPANY.fullmatch(fold(phrase.text)):
        return bool(stretch) and _is_in_cell(phrase, stretch, rules)
    if said.is_sentence or "=" in fold(phrase.text):
        wide = [row for row in stretch if len(row) > 1]
        far_right = wide and phrase.left > min(row[0].left for row in stretch) + 20 * phrase.size
        is_in_column = wide and "=" in fold(wide[-1][-1].text) and abs(phrase.left - wide[-1][-1].left) < 1
        return bool(stretch) and bool(far_right or is_in_column or _is_boxed(phrase, rules))
    return True


def _is_in_cell(phrase: TextRun, stretch: list[Row], rules: list[Rule]) -> bool:
    """In the same ruled band as the line before, as the last line of a header is."""
    return _is_boxed(phrase, rules) and band_of(phrase, rules) == band_of(stretch[-1][0], rules)


def _is_boxed(phrase: TextRun, rules: list[Rule]) -> bool:
    """Between two close rules and away from their left end: a wrapped cell, not a paragraph."""
    top, bottom = band_of(phrase, rules)
    starts = [rule.start for rule in rules if rule.at == bottom]
    return bottom - top < 4.5 * phrase.size and phrase.left > min(starts) + 8 * phrase.size


def _split_at_headers(stretch: list[Row], rules: list[Rule]) -> Iterator[list[Row]]:
    """A row of labels under the figures begins another table, and takes its caption along."""
    filled = [line for line in stretch if _has_value(line) or any(map(is_dash, line))]
    start, last_values = 0, None
    for index, line in enumerate(stretch):
        if last_values == index - 1 and _is_past_its_foot(stretch[index - 1], line, rules):
            yield stretch[start:index]
            start, last_values = index, None
        if any(line is other for other in filled):
            last_values = index
        elif last_values is not None and _is_header(line, stretch[last_values], filled, rules):
            yield stretch[start : last_values + 1]
            start, last_values = last_values + 1, None
    yield stretch[start:]


def _is_past_its_foot(above: Row, line: Row, rules: list[Rule]) -> bool:
    """Between the two lines lie the last rule of one table and the first of another, of another width."""
    between = [rule for rule in rules if above[0].middle < rule.at < line[0].middle]
    if len(between) < 2 or not _has_value(line):
        return False
    return between[-1].at - between[0].at > 0.8 * line[0].size and abs(between[-1].end - between[0].end) > line[0].size


def _is_header(line: Row, above: Row, filled: list[Row], rules: list[Rule]) -> bool:
    """Labels half a line from a row of figures are that row's own, wrapped."""
    if len(line) < 2 or any(analyse(phrase.text).has_money for phrase in line):
        return False
    if any(abs(other[0].middle - line[0].middle) < 0.95 * line[0].size for other in filled):
        return False
    values = [phrase for phrase in above if is_value(phrase)]
    over = [p for p in line if any(p.left < v.right and v.left < p.right for v in values)]
    if any(band_of(p, rules) == band_of(values[0], rules) and _is_boxed(p, rules) for p in over):
        return False
    return bool(over) or all(analyse(phrase.text).facets.measures for phrase in line)


def _priced(lines: list[Row], wide: list[int]) -> list[int]:
    """The lines of several phrases that have an amount, and the formulas right under them."""
    priced = [index for index in wide if any(analyse(phrase.text).has_money for phrase in lines[index])]
    return priced + [index for index, line in enumerate(lines) if index - 1 in priced and "=" in fold(line[0].text)]


def _tabulate(lines: list[Row], rules: list[Rule], spot: Callable[[Box], Spot]) -> Iterator[Row | Table]:
    wide = [index for index, line in enumerate(lines) if len(line) > 1]
    valued = [index for index, line in enumerate(lines) if _has_value(line)]
    if not wide or not valued or (len(wide) == 1 and wide == valued and not rules):
        yield from lines
        return
    start, stop = min(wide[0], valued[0]), max(valued + _priced(lines, wide)) + 1
    leftmost = min(phrase.left for index in valued for phrase in lines[index] if is_value(phrase))
    while start and _hangs_on(lines[start - 1], lines[start], leftmost):
        start -= 1
    while stop < len(lines) and lines[stop][0].middle - lines[stop - 1][0].middle < 0.95 * lines[stop][0].size:
        stop += 1
    yield from lines[:start]
    yield aligned_table(patches_of(_cut_at_columns(lines[start:stop]), rules), spot)
    yield from lines[stop:]


def _cut_at_columns(lines: list[Row]) -> list[Row]:
    """With no borders, cells may be only a space apart. Where figures begin in line after line, a column begins."""
    valued = [phrase for line in lines if _has_value(line) for phrase in line if analyse(phrase.text).has_money]
    starts = Counter(round(run.left) for phrase in valued for run in _amount_starts(phrase))
    edges = [float(left) for left, count in starts.items() if count > 1]
    return [[part for phrase in line for part in cut(phrase, edges)] for line in lines]


def _amount_starts(phrase: TextRun) -> list[TextRun]:
    """The run at which it ends in one whole amount, after no other."""
    runs = phrase.parts or [phrase]
    for index, run in enumerate(runs[:12]):
        rest = analyse("".join(other.text for other in runs[index:]))
        if len(rest.tokens) == 1 and rest.has_money and rest.tokens[0].start == 0:
            is_after_month = index and analyse("".join(other.text for other in runs[:index])).facets.months
            return [run] if is_after_month or not index else []
    return []


def _hangs_on(line: Row, below: Row, leftmost_value: float) -> bool:
    """A lone phrase above the first row is a header if it stands over the figures, or half a line up."""
    phrase = line[0]
    distance = below[0].middle - phrase.middle
    if abs(phrase.size - below[0].size) > 0.15 * phrase.size:
        return False
    return distance < 0.95 * phrase.size or (
        distance < 2.6 * phrase.size and phrase.left > leftmost_value - 4 * phrase.size
    )
