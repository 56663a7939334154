"""`review.csv`: what a reviewer has decided about each finding or price."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from parsers.notation.characters import tidy
from pipeline.errors import RunError
from pipeline.reference.toml_file import text_of
from pipeline.reference.typed import amount_of

_ID = re.compile(r"[a-z][a-z0-9]{7}(?:[a-z0-9]{8})?")
_WORDS = {
    **dict.fromkeys(("accept", "accepted", "承認"), "accepted"),
    **dict.fromkeys(("add", "加算"), "added"),
    **dict.fromkeys(("reject", "rejected", "却下"), "rejected"),
}
_COLUMNS = ("id", "decision", "note", "price", "decided", "answer")
_JAPAN = timezone(timedelta(hours=9))


class Decision(NamedTuple):
    review: str
    """`accepted` or `rejected`; empty where an earlier decision is withdrawn."""
    note: str
    file: str
    line: int
    adds: bool = False
    """It accepts a charge, and adds it to the price."""
    price: Decimal | None = None
    decided: datetime | None = None
    answer: str = ""
    is_implied: bool = False
    """No row says it: it follows from the decision on a sentence, or on the finding that asks about one."""

    @property
    def word(self) -> str:
        return "add" if self.adds else self.review.removesuffix("ed")


UNDECIDED = Decision("", "", "", 0)


def load_decisions(paths: Iterable[Path]) -> dict[str, Decision]:
    """By id. A row with no decision and no date is passed over, so a copy of the report will do."""
    found: dict[str, list[Decision]] = {}
    for path in paths:
        for line, (name, word, note, price, decided, answer) in _rows(path):
            if _plain(word) or _plain(decided) or _plain(price) or _plain(answer):
                if not _ID.fullmatch(_plain(name)):
                    raise RunError("review_bad_id", file=path, line=line, found=name)
                decision = _decision(path, line, word, note, price, decided, answer)
                found.setdefault(_plain(name), []).append(decision)
    return {name: _latest(name, decisions) for name, decisions in found.items()}


def _decision(path: Path, line: int, word: str, note: str, price: str, decided: str, answer: str) -> Decision:
    review, amount, time = _WORDS.get(_plain(word), ""), amount_of(price.removeprefix("'")), _time(_plain(decided))
    for code, cell, is_read in (
        ("review_bad_decision", word, review),
        ("review_bad_price", price, amount is not None and review == "accepted" and amount == round(amount, 4)),
        ("review_bad_time", decided, time),
        ("review_loose_answer", answer, review == "accepted"),
    ):
        if _plain(cell) and not is_read:
            raise RunError(code, file=path, line=line, found=cell)
    adds = review == "added"
    note, answer = (text.removeprefix("'") for text in (note.strip(), tidy(answer)))
    return Decision("accepted" if adds else review, note, path.name, line, adds, amount, time, answer)


def _time(cell: str) -> datetime | None:
    """As the page writes it, or as Excel does. With no zone, it is Japan's."""
    padded = re.sub(r"(?<![\d.])\d(?!\d)", r"0\g<0>", cell.upper().replace("/", "-"))
    try:
        time = datetime.fromisoformat(padded)
    except ValueError:
        return None
    return time if time.tzinfo else time.replace(tzinfo=_JAPAN)


def _latest(name: str, decisions: list[Decision]) -> Decision:
    last = max(decisions, key=lambda decision: decision.decided.timestamp() if decision.decided else 0)
    for other in decisions:
        differs = (other.word, other.price, other.answer) != (last.word, last.price, last.answer)
        if differs and other.decided in (None, last.decided):
            first, second = sorted((last, other), key=decisions.index)
            raise RunError(
                "review_both", file=second.file, line=second.line, other=first.file, other_line=first.line, found=name
            )
    return last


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
