"""The wording of a table: each cell that was not wholly read, with the row and the column that it stands in."""

from collections.abc import Iterator

from parsers.document import Cell, Table
from parsers.grouping import grouped
from parsers.lexicon import grammar, left_out
from parsers.model import Sentence
from parsers.notation.characters import fold
from parsers.sentences.building import CELL_EDGE, dates_of, of_label, sentence_of
from parsers.sentences.cutting import spans_of, whole
from parsers.sentences.former import former_key_of_row
from parsers.sentences.keys import says_only_dates
from parsers.sentences.understood import Understood


def wording_in(table: Table, understood: Understood | None) -> Iterator[Sentence]:
    cells = [cell for cell in table.cells if cell.text.strip()]
    if understood and any(map(understood.has_figure, cells)):
        return _PriceTable(cells, understood).sentences()
    return _other_table(cells, understood)


def _is_prose(cell: Cell) -> bool:
    return bool(grammar.SENTENCE.search(fold(cell.text)))


def _other_table(cells: list[Cell], understood: Understood | None) -> Iterator[Sentence]:
    """Nothing was read from it, so each row is compared whole, with the column of each cell."""
    for row in grouped(cells, lambda cell: cell.rows.start).values():
        short = [cell for cell in row if not _is_prose(cell)]
        for sentence in sentence_of(list(map(whole, short)), understood, " ") if short else ():
            if short[-1].columns.stop > sum(len(cell.columns) for cell in row):  # which cells are empty tells too
                sentence.key += CELL_EDGE + ",".join(str(cell.columns.start) for cell in short)
            sentence.former_key = former_key_of_row(row, understood) if understood else sentence.former_key
            yield sentence
        for span in (span for cell in row if cell not in short for span in spans_of(cell)):
            yield from sentence_of([span], understood, place=[cell.text for cell in short[:1]])


class _PriceTable:
    def __init__(self, cells: list[Cell], understood: Understood) -> None:
        self._cells, self._understood = cells, understood
        self._body = min(cell.rows.start for cell in cells if understood.has_figure(cell))
        labels = [cell for cell in cells if self._is_label(cell) and not understood.has_figure(cell)]
        self._label_columns = {cell.columns for cell in labels if cell.rows.start >= self._body}
        self._headers = [cell for cell in labels if cell.rows.start < self._body]
        self._beside: dict[int, list[Cell]] = {}
        for label in labels:
            for row in label.rows:
                self._beside.setdefault(row, []).append(label)
        self._rows = grouped(cells, lambda cell: cell.rows.start)

    def _is_label(self, cell: Cell) -> bool:
        return cell.rows.start < self._body or self._understood.has_a_part(cell)

    def sentences(self) -> Iterator[Sentence]:
        understood, telling, listed = self._understood, list[Cell](), dict[str, Cell]()
        for cell in self._cells:
            is_label = self._is_label(cell)
            if is_label and understood.is_all_read(cell):
                yield from of_label(cell, understood)
            elif says_only_dates(cell.said.folded):  # among the labels, it is a month that has no price yet
                yield from dates_of(cell, is_label or cell.columns in self._label_columns)
            elif cell.said.is_sentence:
                for span in spans_of(cell):
                    yield from self._on_row(sentence_of([span], understood, place=self._place([cell])))
            elif understood.labels.get(cell.text) and not cell.said.marks and not cell.said.amounts:
                listed.setdefault(cell.text, cell)
            elif not left_out.BLANK.fullmatch(cell.said.folded):
                telling.append(cell)
        for row in grouped(telling, lambda cell: cell.rows.start).values():
            yield from self._on_row(self._remarks(row))
        if listed:  # the thirty rows of flat rates are one thing to read
            yield from sentence_of(list(map(whole, listed.values())), understood, " ")

    def _remarks(self, telling: list[Cell]) -> Iterator[Sentence]:
        """A row's marked figures are one sentence, and its other cells another."""
        row = self._rows[telling[0].rows.start]
        former = former_key_of_row(row, self._understood)
        groups = grouped(telling, self._understood.has_figure)
        for cells in (groups[has_figure] for has_figure in sorted(groups)):
            for sentence in sentence_of(list(map(whole, cells)), self._understood, " ", self._place(cells)):
                sentence.former_key, former = former, ""
                yield sentence

    def _on_row(self, sentences: Iterator[Sentence]) -> Iterator[Sentence]:
        for sentence in sentences:
            sentence.is_on_row = self._understood.is_list and bool(sentence.dates)
            yield sentence

    def _place(self, row: list[Cell]) -> list[str]:
        """The labels beside them and the headers over them. A label speaks for itself."""
        remarks = [cell for cell in row if self._understood.has_figure(cell) or not self._is_label(cell)]
        if not remarks:
            return []
        beside = [label for label in self._beside.get(remarks[0].rows.start, ()) if label not in row]
        over = [header for header in self._headers if any(_overlap(header.columns, cell.columns) for cell in remarks)]
        return [label.text for label in (*beside, *over)]


def _overlap(ours: range, theirs: range) -> bool:
    return ours.start < theirs.stop and theirs.start < ours.stop
