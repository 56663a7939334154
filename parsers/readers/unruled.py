"""Tables with few or no rules, rebuilt from how their phrases line up."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import regex

from parsers.document import Cell, Table
from parsers.model import Box, Spot
from parsers.notation.characters import fold
from parsers.readers import shapes
from parsers.readers.runs import Rule, Run, enclose
from parsers.tokens import scan

_CONTINUES = regex.compile(r"\p{Hiragana}{1,5}$")

Row = list[Run]
Span = tuple[float, float]


@dataclass(slots=True)
class _Patch:
    """The phrases of one cell. `band` is the gap between the rules above and below it."""

    phrases: list[Run]
    band: Span
    box: Box
    value: bool

    @property
    def text(self) -> str:
        return "\n".join(phrase.text for phrase in self.phrases)

    @property
    def middle(self) -> float:
        return (self.box[1] + self.box[3]) / 2

    @property
    def centre(self) -> float:
        return (self.box[0] + self.box[2]) / 2


def find_tables(lines: list[Row], rules: list[Rule], spot: Callable[[Box], Spot]) -> Iterator[Row | Table]:
    """The lines in their order, with each stretch that forms a table replaced by it."""
    stretch: list[Row] = []
    # The parts of a fraction stand within two lines' height of its formula.
    formulas = [
        (line[0].middle, line[0].size * (2.1 if "×" in operators else 1.2))
        for line in lines
        if (operators := {fold(phrase.text) for phrase in line}.intersection(shapes.OPERATORS))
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


def _is_value(phrase: Run) -> bool:
    found = scan(phrase.text)
    return found.is_value and (found.has_money or not found.rest) and not shapes.is_sentence(phrase.text)


def _has_value(line: Row) -> bool:
    return any(map(_is_value, line))


def _may_be_row(line: Row, stretch: list[Row], rules: list[Rule]) -> bool:
    first = line[0]
    if len(line) > 1 and _has_value(line):
        return not shapes.is_note(first.text) or not shapes.is_sentence(line[-1].text)
    if shapes.opens_paragraph(first.text) and not _is_value(first):
        return False
    if len(line) == 1 and (shapes.is_unit_note(first.text) or (stretch and first.size > 1.1 * stretch[-1][0].size)):
        return False
    if len(line) == 1 and (shapes.is_sentence(first.text) or "=" in fold(first.text)):
        far_right = (
            any(len(row) > 1 for row in stretch) and first.left > min(row[0].left for row in stretch) + 20 * first.size
        )
        return bool(stretch) and (far_right or _is_boxed(first, rules))
    return True


def _band(phrase: Run, rules: list[Rule]) -> Span:
    crossing = [rule.at for rule in rules if rule.start <= phrase.centre <= rule.end]
    above = max((at for at in crossing if at < phrase.middle), default=float("-inf"))
    return above, min((at for at in crossing if at > phrase.middle), default=float("inf"))


def _is_boxed(phrase: Run, rules: list[Rule]) -> bool:
    """Between two close rules and away from their left end: a wrapped cell, not a paragraph."""
    top, bottom = _band(phrase, rules)
    starts = [rule.start for rule in rules if rule.at == bottom]
    return bottom - top < 4.5 * phrase.size and phrase.left > min(starts) + 8 * phrase.size


def _split_at_headers(stretch: list[Row], rules: list[Rule]) -> Iterator[list[Row]]:
    """A row of labels under the figures begins another table, and takes its caption along."""
    filled = [line for line in stretch if _has_value(line) or any(map(_is_dash, line))]
    start, last_values = 0, None
    for index, line in enumerate(stretch):
        if any(line is other for other in filled):
            last_values = index
        elif last_values is not None and _is_header(line, stretch[last_values], filled, rules):
            yield stretch[start : last_values + 1]
            start, last_values = last_values + 1, None
    yield stretch[start:]


def _is_dash(phrase: Run) -> bool:
    return fold(phrase.text) in ("-", "―")


def _is_header(line: Row, above: Row, filled: list[Row], rules: list[Rule]) -> bool:
    """Labels half a line from a row of figures are that row's own, wrapped."""
    if len(line) < 2 or any(scan(phrase.text).has_money for phrase in line):
        return False
    if any(abs(other[0].middle - line[0].middle) < 0.95 * line[0].size for other in filled):
        return False
    values = [phrase for phrase in above if _is_value(phrase)]
    over = [p for p in line if any(p.left < v.right and v.left < p.right for v in values)]
    if any(_band(p, rules) == _band(values[0], rules) and _is_boxed(p, rules) for p in over):
        return False
    return bool(over) or all(scan(phrase.text).facets.measures for phrase in line)


def _tabulate(lines: list[Row], rules: list[Rule], spot: Callable[[Box], Spot]) -> Iterator[Row | Table]:
    wide = [index for index, line in enumerate(lines) if len(line) > 1]
    valued = [index for index, line in enumerate(lines) if _has_value(line)]
    if not wide or not valued or (len(wide) == 1 and wide == valued and not rules):
        yield from lines
        return
    priced = [index for index in wide if any(scan(phrase.text).has_money for phrase in lines[index])]
    start, stop = min(wide[0], valued[0]), max(valued + priced) + 1
    leftmost = min(phrase.left for index in valued for phrase in lines[index] if _is_value(phrase))
    while start and _hangs_on(lines[start - 1], lines[start], leftmost):
        start -= 1
    while stop < len(lines) and lines[stop][0].middle - lines[stop - 1][0].middle < 0.95 * lines[stop][0].size:
        stop += 1
    yield from lines[:start]
    yield _table(_patches(lines[start:stop], rules), spot)
    yield from lines[stop:]


def _hangs_on(line: Row, below: Row, leftmost_value: float) -> bool:
    """A lone phrase above the first row is a header if it stands over the figures, or half a line up."""
    phrase = line[0]
    distance = below[0].middle - phrase.middle
    if abs(phrase.size - below[0].size) > 0.15 * phrase.size:
        return False
    return distance < 0.95 * phrase.size or (
        distance < 2.6 * phrase.size and phrase.left > leftmost_value - 4 * phrase.size
    )


def _patches(lines: list[Row], rules: list[Rule]) -> list[_Patch]:
    """Join the lines of a wrapped cell."""
    bands = [[_band(phrase, rules) for phrase in line] for line in lines]
    value_lines: dict[Span, set[int]] = {}
    for index, line in enumerate(lines):
        for phrase, band in zip(line, bands[index], strict=True):
            if _is_value(phrase) and not _is_bracketed(phrase):
                value_lines.setdefault(band, set()).add(index)
    crowded = [band for band, indexes in value_lines.items() if len(indexes) > 1]
    patches: list[_Patch] = []
    for line, line_bands in zip(lines, bands, strict=True):
        earlier = patches[-40:]
        for phrase, band in zip(line, line_bands, strict=True):
            one_row = band[1] < float("inf") and not any(
                band[0] <= top and bottom <= band[1] for top, bottom in crowded
            )
            above = next((p for p in reversed(earlier) if p.band == band and _wraps(p, phrase, one_row)), None)
            if above:
                above.phrases.append(phrase)
                above.box = enclose([above.box, phrase.box])
                above.value = scan(above.text).is_value and not shapes.is_sentence(above.text)
            else:
                patches.append(_Patch([phrase], band, phrase.box, _is_value(phrase)))
    return patches


def _is_bracketed(phrase: Run) -> bool:
    return fold(phrase.text)[:1] in "([<〔"


def _wraps(above: _Patch, phrase: Run, one_row: bool) -> bool:
    last = above.phrases[-1]
    pitch = (phrase.middle - last.middle) / phrase.size
    aligned = min(abs(last.centre - phrase.centre), abs(last.left - phrase.left), abs(last.right - phrase.right))
    if not 0.5 < pitch < 1.7 or aligned > phrase.size:
        return False
    if (
        _is_bracketed(phrase)
        or (_is_dash(phrase) and above.value and pitch < 1.4)
        or (len(last.text) == 1 == len(phrase.text) and not above.value)
    ):
        return True
    if above.value or _is_value(phrase):
        return one_row and above.band[0] > last.middle - 3 * last.size and bool(scan(phrase.text).facets.items)
    if one_row:
        return abs(last.centre - phrase.centre) < phrase.size or abs(last.left - phrase.left) < phrase.size
    # With no rule to go by, two lines are one label only where a word or a date runs across the break.
    whole, halves = scan(last.text + phrase.text), (scan(last.text), scan(phrase.text))
    broken = len(whole.rest) < sum(len(half.rest) for half in halves) or len(whole.tokens) < sum(
        len(half.tokens) for half in halves
    )
    ends_sentence = shapes.is_sentence(phrase.text) and not shapes.is_sentence(last.text)
    broken = broken or ends_sentence or bool(_CONTINUES.match(phrase.text))
    return broken or fold(last.text).endswith("~") or fold(phrase.text).startswith("~")


def _cluster(spans: list[Span]) -> list[Span]:
    clusters: list[Span] = []
    for start, end in sorted(spans):
        if clusters and start < clusters[-1][1]:
            clusters[-1] = clusters[-1][0], max(end, clusters[-1][1])
        else:
            clusters.append((start, end))
    return clusters


def _table(patches: list[_Patch], spot: Callable[[Box], Spot]) -> Table:
    values = [patch for patch in patches if patch.value]
    size = patches[0].phrases[0].size
    top = min((patch.box[1] for patch in values), default=0.0)
    body = [patch for patch in patches if patch.box[3] > top + 0.1 * size]
    columns = _columns(values, body)
    rows = _cluster(
        [(patch.middle - 0.2 * size, patch.middle + 0.2 * size) for patch in _row_makers(patches, values, size)]
    )
    cells = []
    for patch in patches:
        across = (
            _covered(patch.box[0], patch.box[2], columns) if patch.box[3] > top else _headed(patch, patches, columns)
        )
        cells.append(Cell(patch.text, spot(patch.box), _rows_of(patch, patches, rows, size), across))
    figures = [cell for cell, patch in zip(cells, patches, strict=True) if patch.value]
    _widen_groups(
        cells, figures, [cell for cell, patch in zip(cells, patches, strict=True) if not _owns_band(patch, patches)]
    )
    return Table(sorted(cells, key=lambda cell: (cell.rows.start, cell.columns.start)))


def _columns(values: list[_Patch], body: list[_Patch]) -> list[Span]:
    """Figures fix their columns; labels fix theirs, the narrow ones first, so that a merged label adds none."""
    columns = _cluster([(patch.box[0], patch.box[2]) for patch in values])
    for patch in sorted(body, key=lambda patch: patch.box[2] - patch.box[0]):
        if not any(patch.box[0] < end and start < patch.box[2] for start, end in columns):
            columns.append((patch.box[0], patch.box[2]))
    return sorted(columns)


def _row_makers(patches: list[_Patch], values: list[_Patch], size: float) -> list[_Patch]:
    """Every patch but a label, or a figure, that stands between rows because it is merged over them."""

    columns = [
        [v for v in values if start <= v.centre <= end]
        for start, end in _cluster([(v.box[0], v.box[2]) for v in values])
    ]
    anchors = [value.middle for value in max(columns, key=len, default=[])]

    def between_rows(patch: _Patch) -> bool:
        distance = min((abs(anchor - patch.middle) for anchor in anchors), default=0.0)
        top, bottom = patch.band
        spans_rows = distance < 1.15 * size or (_owns_band(patch, patches) and any(top < a < bottom for a in anchors))
        return distance >= 0.4 * size and spans_rows

    return [patch for patch in patches if not between_rows(patch)]


def _owns_band(patch: _Patch, patches: list[_Patch]) -> bool:
    """Alone in its column between two rules, so it governs every row between them."""
    left, _, right, _ = patch.box
    rivals = (other for other in patches if other is not patch and other.band == patch.band)
    return patch.band[1] - patch.band[0] < float("inf") and not any(
        o.box[0] < right and left < o.box[2] for o in rivals
    )


def _rows_of(patch: _Patch, patches: list[_Patch], rows: list[Span], size: float) -> range:
    if _owns_band(patch, patches):
        return _covered(*patch.band, rows)
    if any(start <= patch.middle <= end for start, end in rows):
        return _covered(patch.middle, patch.middle, rows)
    return _covered(patch.middle - size, patch.middle + size, rows)


def _covered(start: float, end: float, spans: list[Span]) -> range:
    hit = [index for index, span in enumerate(spans) if span[0] <= end and start <= span[1]]
    if not hit:
        hit = [min(range(len(spans)), key=lambda index: abs(sum(spans[index]) - start - end))]
    return range(hit[0], hit[-1] + 1)


def _headed(patch: _Patch, patches: list[_Patch], columns: list[Span]) -> range:
    """A header's columns: those under it, or the run of lower headers that it is centred over."""
    own = _covered(patch.box[0], patch.box[2], columns)
    size = patch.phrases[0].size
    beside = [p for p in patches if p is not patch and p.box[1] < patch.box[3] and patch.box[1] < p.box[3]]
    top = min(p.box[1] for p in patches if p.value)
    lower = sorted(
        (
            p
            for p in patches
            if patch.box[3] - 0.2 * size < p.box[1] < patch.box[3] + 2 * size
            and p.box[3] <= top
            and all(abs(p.centre - patch.centre) <= abs(p.centre - rival.centre) for rival in beside)
        ),
        key=lambda p: p.centre,
    )
    runs = [(a, b) for index, a in enumerate(lower) for b in lower[index + 1 :]]
    centred = [(a, b) for a, b in runs if abs((a.centre + b.centre) / 2 - patch.centre) < 1.5 * size]
    if not centred:
        return own
    first, last = max(centred, key=lambda pair: pair[1].centre - pair[0].centre)
    return _covered(first.box[0], last.box[2], columns)


def _widen_groups(cells: list[Cell], figures: list[Cell], unbounded: list[Cell]) -> None:
    """Stretch a group's label, where no rules bound it, over the rows beside it that leave its column blank."""
    body = {row for cell in figures for row in cell.rows}
    taken = {(row, column) for cell in cells for row in cell.rows for column in cell.columns}
    stub = min((cell.columns.start for cell in figures), default=0)
    for column in range(stub - 1):
        labels = [cell for cell in unbounded if cell.columns.start == column and cell.rows.start in body]

        def free(row: int, column: int = column) -> bool:
            return (
                row in body and (row, column) not in taken and any((row, c) in taken for c in range(column + 1, stub))
            )

        centred = any(len(cell.rows) > 1 for cell in labels) or any(free(cell.rows.start - 1) for cell in labels[:1])
        for cell in labels:
            start, stop = cell.rows.start, cell.rows.stop
            while free(stop) and (not centred or free(start - 1)):
                start, stop = start - centred, stop + 1
            cell.rows = range(start, stop)
            taken.update((row, column) for row in cell.rows)
