"""`review.csv`: what a reviewer has decided about each finding."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from pipeline.errors import RunError
from pipeline.reference.toml_file import text_of

_ID = re.compile(r"[a-z][a-z0-9]{7}")
_WORDS = {
    **dict.fromkeys(("accept", "accepted", "承認"), "accepted"),
    **dict.fromkeys(("reject", "rejected", "却下"), "rejected"),
}
_COLUMNS = ("id", "decision", "note")


class Decision(NamedTuple):
    review: str
    note: str
    file: str
    line: int
    adds: bool = False
    """It accepts a charge, and adds it to the price."""
    price: Decimal | None = None
    decided: str = ""


def load_decisions(paths: Iterable[Path]) -> dict[str, Decision]:
    """By id. A row with no decision is passed over, so a copy of the report will do."""
    decisions: dict[str, Decision] = {}
    for path in paths:
        for line, (name, word, note) in _rows(path):
            if not _plain(word):
                continue
            if not _ID.fullmatch(_plain(name)):
                raise RunError("review_bad_id", file=path, line=line, found=name)
            if _plain(word) not in _WORDS:
                raise RunError("review_bad_decision", file=path, line=line, found=word)
            decision = Decision(_WORDS[_plain(word)], note.strip().removeprefix("'"), path.name, line)
            earlier = decisions.setdefault(_plain(name), decision)
            if earlier.review != decision.review:
                raise RunError("review_both", file=path, line=line, other=earlier.line, found=name)
    return decisions


def _plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).strip().lower()


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row under the header, with the line on which it begins."""
    text = text_of(path)
    for delimiter in ",\t;":
        rows = _numbered(text, delimiter, path)
        header = next((names for _, row in rows if {"id", "decision"} <= set(names := list(map(_plain, row)))), None)
        if header:
            if any(header.count(name) > 1 for name in _COLUMNS):
                break
            places = [header.index(name) if name in header else None for name in _COLUMNS]
            yield from (
                (line, ["" if at is None or at >= len(row) else row[at] for at in places]) for line, row in rows
            )
            return
    if text.strip():
        raise RunError("review_no_header", file=path)


def _numbered(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Strictly, since an open quote would swallow the decisions after it."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=delimiter != "\t")
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        if line > 1 and delimiter in text.partition("\n")[0]:
            raise RunError("review_syntax", file=path, line=line) from error
