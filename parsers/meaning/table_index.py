"""Which cells of a table label which."""

from parsers.document import Cell, Table
from parsers.facets import NOTHING, Facets, nearest_first
from parsers.meaning.formulas import is_formula
from parsers.meaning.mention import Labels, facets_of
from parsers.readers import shapes
from parsers.tokens import scan

_DITTO = ("〃", "同上")


class TableIndex:
    """One table, indexed so that each cell finds its labels."""

    def __init__(self, table: Table) -> None:
        self.rows: list[list[Cell]] = [[] for _ in range(table.height)]
        for cell in sorted(table.cells, key=lambda cell: cell.columns.start):
            if cell.text:
                for row in cell.rows:
                    self.rows[row].append(cell)
        self.body = [
            any((_holds_figure(cell) and cell.rows.start == index) or scan(cell.text).is_value for cell in row)
            for index, row in enumerate(self.rows)
        ]
        self.stub = min((cell.columns.start for cell in table.cells if scan(cell.text).is_value), default=0)
        self._unit_notes = [cell.text for cell in table.cells if shapes.is_unit_note(cell.text)][:1]
        self._tops = [0]
        """For each row, the first of the unbroken rows of figures above it: they share their headers."""
        for row, is_body in enumerate(self.body):
            self._tops.append(self._tops[row] if is_body else row + 1)
        self._corners: dict[int, Labels] = {}
        self._headers: dict[tuple[int, int], Labels] = {}

    def is_band(self, row: int) -> bool:
        """A row that holds one label for all the rows below it."""
        cells = [cell for cell in self.rows[row] if cell.rows.start == row]
        return (
            len(cells) == 1
            and not self.body[row]
            and len(cells[0].rows) == 1
            and (cells[0].columns.start < max(self.stub, 1) or any(self.body[:row]))
        )

    def row_labels(self, cell: Cell, row: int) -> Labels:
        labels = []
        for other in self.rows[row]:
            if other.columns.stop <= cell.columns.start and not scan(other.text).has_money:
                labels.append(self._repeated(other) if other.text in _DITTO else other.text)
        return tuple(reversed(labels))

    def _repeated(self, cell: Cell) -> str:
        above = (c for row in reversed(self.rows[: cell.rows.start]) for c in row if cell.columns.start in c.columns)
        return next((other.text for other in above if other.text not in _DITTO), "")

    def headers(self, row: int, column: int) -> Labels:
        """The column's cells in the nearest header rows above, and any bands on the way up."""
        row = self._tops[row]
        if (row, column) not in self._headers:
            self._headers[row, column] = self._climb(row, column)
        return self._headers[row, column]

    def _climb(self, row: int, column: int) -> Labels:
        labels: dict[str, None] = {}
        seen_header = False
        for above in reversed(range(row)):
            if self.body[above]:
                if seen_header:
                    break
            elif self.is_band(above):
                band = next(cell.text for cell in self.rows[above] if cell.rows.start == above)
                if not is_formula(band) and not _is_superseded(band, labels):
                    labels[band] = None
            elif any(cell.columns.start >= self.stub and not _is_blank(cell) for cell in self.rows[above]):
                seen_header = True
                labels.update((cell.text, None) for cell in self.rows[above] if column in cell.columns)
        return tuple(labels)

    def corner(self, row: int) -> Labels:
        """The headers over the row labels: they often hold the unit, the year or the voltage."""
        row = self._tops[row]
        if row not in self._corners:
            self._corners[row] = self._corner(row)
        return self._corners[row]

    def _corner(self, row: int) -> Labels:
        labels = {label: None for column in range(self.stub) for label in self.headers(row, column)}
        return (*(label for label in labels if label not in self.headers(row, self.stub)), *self._unit_notes)

    def unit_beside(self, cell: Cell) -> Facets:
        after = next((c for c in self.rows[cell.rows.start] if c.columns.start >= cell.columns.stop), None)
        found = scan(after.text if after else "")
        is_unit = (
            (found.facets.scale or found.facets.per)
            and not found.amounts
            and not found.rest
            and not found.facets.measures
        )
        return Facets(scale=found.facets.scale, per=found.facets.per) if is_unit else NOTHING


def _is_blank(cell: Cell) -> bool:
    return scan(cell.text).text in ("-", "―", "ー")


def _is_superseded(band: str, nearer: dict[str, None]) -> bool:
    """An earlier band gives way to a nearer one, unless it names something that the nearer does not."""
    return bool(nearer) and nearest_first([facets_of(tuple(nearer)), scan(band).facets]) == facets_of(tuple(nearer))


def _holds_figure(cell: Cell) -> bool:
    found = scan(cell.text)
    return found.has_money and not found.facets.measures and not shapes.is_sentence(cell.text) and len(found.rest) < 6
