"""The CSV files: UTF-8 with a BOM, plain decimals, and no text that a spreadsheet would run."""

import codecs
import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import islice

from msgspec import Struct
from msgspec.structs import astuple

from parsers.model import Reading
from pipeline.results.records import BOOLEAN_COLUMNS, DECIMAL_COLUMNS, INTEGER_COLUMNS, FigureRow, plain

Value = str | Decimal | int | bool | None

_GUARDED = frozenset("=+-@＝＋－＠'\t\r ")
"""A text that begins with one of these gets a leading '. Guarding ' itself makes that reversible."""
_FREE_TEXT = {
    "file",
    "issuer",
    "contract",
    "printed",
    "label",
    "working",
    "basis",
    "message",
    "sources",
    "superseded_by",
    "reason",
    "site",
    "meter",
    "text",
    "action",
}


def figure_rows(file: str, reading: Reading) -> list[FigureRow]:
    """A malformed number has no value to list; the report shows it."""
    return [
        FigureRow(
            file, str(f.spot.page), str(number), notice.layout, notice.issuer, f.area, f.month,
            f.quantity.name, f.item, f.contract, plain(f.value), f.unit, f.tax, f.printed,
            " / ".join(f.labels), f.spot.method,
        )
        for number, notice in enumerate(reading.notices, 1)
        for f in notice.figures
        if f.value is not None
    ]  # fmt: skip


def header(kind: type[Struct]) -> bytes:
    return codecs.BOM_UTF8 + ",".join(kind.__struct_fields__).encode() + b"\r\n"


@cache
def _free_text(kind: type[Struct]) -> list[int]:
    return [index for index, name in enumerate(kind.__struct_fields__) if name in _FREE_TEXT]


def guarded(text: str) -> str:
    return "'" + text if text[:1] in _GUARDED else text


def encode(records: Sequence[Struct]) -> bytes:
    if not records:
        return b""
    rows = list(map(list, map(astuple, records)))
    for index in _free_text(type(records[0])):
        for row in rows:
            row[index] = guarded(row[index])
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def chunks(kind: type[Struct], records: Iterable[Struct]) -> Iterator[bytes]:
    """A whole file."""
    yield header(kind)
    rest = iter(records)
    while some := list(islice(rest, 5000)):
        yield encode(some)


def decode(parts: Iterable[bytes]) -> tuple[list[str], Iterator[list[Value]]]:
    """The columns and typed rows of a CSV file, given as its header and then whole rows."""
    parts = iter(parts)
    columns = next(parts).decode("utf-8-sig").strip().split(",")
    readers = [_reader(column) for column in columns]
    rows = (row for chunk in parts for row in csv.reader(io.StringIO(chunk.decode(), newline="")))
    return columns, ([read(cell) for read, cell in zip(readers, row, strict=True)] for row in rows)


def _reader(column: str) -> Callable[[str], Value]:
    if column in DECIMAL_COLUMNS:
        return lambda cell: Decimal(cell) if cell else None
    if column in INTEGER_COLUMNS:
        return lambda cell: int(cell) if cell else None
    if column in BOOLEAN_COLUMNS:
        return lambda cell: cell == "true"
    return lambda cell: cell.removeprefix("'")
