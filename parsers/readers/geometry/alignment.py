"""Giving the patches of a table that has few rules their rows and columns."""

from collections import Counter
from collections.abc import Callable

from parsers.document import Cell, Table
from parsers.model import Box, Spot
from parsers.readers.geometry.patches import Patch, Span


def aligned_table(patches: list[Patch], spot: Callable[[Box], Spot]) -> Table:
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
    crowded = Counter((cell.rows.start, cell.columns.start) for cell in figures)
    for cell in figures:
        cell.adrift = crowded[cell.rows.start, cell.columns.start] > 1 and not cell.said.facets.taxes
    _widen_groups(
        cells, figures, [cell for cell, patch in zip(cells, patches, strict=True) if not _owns_band(patch, patches)]
    )
    return Table(sorted(cells, key=lambda cell: (cell.rows.start, cell.columns.start)))


def _cluster(spans: list[Span]) -> list[Span]:
    clusters: list[Span] = []
    for start, end in sorted(spans):
        if clusters and start < clusters[-1][1]:
            clusters[-1] = clusters[-1][0], max(end, clusters[-1][1])
        else:
            clusters.append((start, end))
    return clusters


def _columns(values: list[Patch], body: list[Patch]) -> list[Span]:
    """Figures fix their columns; labels fix theirs, the narrow ones first, so that a merged label adds none."""
    columns = _cluster([(patch.box[0], patch.box[2]) for patch in values])
    for patch in sorted(body, key=lambda patch: patch.box[2] - patch.box[0]):
        if not any(patch.box[0] < end and start < patch.box[2] for start, end in columns):
            columns.append((patch.box[0], patch.box[2]))
    return sorted(columns)


def _row_makers(patches: list[Patch], values: list[Patch], size: float) -> list[Patch]:
    """Every patch but a label, or a figure, that stands between rows because it is merged over them."""

    columns = [
        [v for v in values if start <= v.centre <= end]
        for start, end in _cluster([(v.box[0], v.box[2]) for v in values])
    ]
    anchors = [value.middle for value in max(columns, key=len, default=[])]

    def between_rows(patch: Patch) -> bool:
        distance = min((abs(anchor - patch.middle) for anchor in anchors), default=0.0)
        top, bottom = patch.band
        spans_rows = distance < 1.15 * size or (_owns_band(patch, patches) and any(top < a < bottom for a in anchors))
        return distance >= 0.4 * size and spans_rows

    return [patch for patch in patches if not between_rows(patch)]


def _owns_band(patch: Patch, patches: list[Patch]) -> bool:
    """Alone in its column between two rules, so it governs every row between them."""
    left, _, right, _ = patch.box
    rivals = (other for other in patches if other is not patch and other.band == patch.band)
    return patch.band[1] - patch.band[0] < float("inf") and not any(
        o.box[0] < right and left < o.box[2] for o in rivals
    )


def _rows_of(patch: Patch, patches: list[Patch], rows: list[Span], size: float) -> range:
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


def _headed(patch: Patch, patches: list[Patch], columns: list[Span]) -> range:
    """A header's columns: those under it, or the run of lower headers that it is centred over."""
    own = _covered(patch.box[0], patch.box[2], columns)
    size = patch.phrases[0].size
    # A header that reaches well below this one is merged down to the figures, and has no lower ones.
    beside = [p for p in patches if p is not patch and patch.box[1] < p.box[3] < patch.box[3] + 0.5 * size]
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
                start, stop = (start - 1 if centred else start), stop + 1
            cell.rows = range(start, stop)
            taken.update((row, column) for row in cell.rows)
