"""The rows of `review.csv` and of the log, as they are read and written."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from pathlib import Path

from parsers.notation.characters import tidy
from pipeline.errors import RunError
from pipeline.reference.decisions import About, Decision
from pipeline.reference.toml_file import text_of
from pipeline.reference.typed import amount_of, month_of
from pipeline.results.records import plain
from pipeline.results.tables import guarded

_ID = re.compile(r"[a-z][a-z0-9]{7}(?:[a-z0-9]{8})?")
_NEGATIVE = re.compile(r"-[0-9.]+")
_WORDS = {
    **dict.fromkeys(("accept", "accepted", "承認"), "accepted"),
    **dict.fromkeys(("add", "加算"), "added"),
    **dict.fromkeys(("reject", "rejected", "却下"), "rejected"),
    **dict.fromkeys(("ignore", "ignored", "対象外"), "ignored"),
    **dict.fromkeys(("withdraw", "取消"), "withdrawn"),
}
_DECIDED = ("id", "decision", "note", "price", "decided", "answer")
COLUMNS = (*_DECIDED, "by", *About._fields, "overrules", "end")
END = "."
"""In the last column, to show that the row is whole."""
_JAPAN = timezone(timedelta(hours=9))


def read_review(path: Path) -> list[Decision]:
    """A row with no decision and no date is passed over, so a copy of the report will do."""
    return [decision for line, cells in _rows(path) if (decision := decision_in(cells, path, line))]


def decision_in(cells: dict[str, str], path: Path, line: int) -> Decision | None:
    name, word, note, price, decided, answer = (cells.get(column, "") for column in _DECIDED)
    if not any(map(plain_text, (word, decided, price, answer))):
        return None
    review, amount = _WORDS.get(plain_text(word), ""), amount_of(price.strip().removeprefix("'"))
    time, is_price = _time(plain_text(decided)), amount is not None and amount == round(amount, 4)
    if not _ID.fullmatch(plain_text(name)):
        raise RunError("review_bad_id", found=name).at(path, line)
    for code, cell, is_read in (
        ("review_bad_decision", word, review),
        ("review_bad_price", price, is_price and review in ("accepted", "added")),
        ("review_bad_time", decided, time),
        ("review_loose_answer", answer, review == "accepted"),
    ):
        if plain_text(cell) and not is_read:
            raise RunError(code, found=cell).at(path, line)
    about = About(*(cells.get(column, "").removeprefix("'") for column in About._fields))
    return Decision(
        review={"added": "accepted", "withdrawn": ""}.get(review, review),
        note=note.strip().removeprefix("'"),
        file=path.name,
        line=line,
        adds=review == "added",
        price=amount,
        decided=time,
        answer=tidy(answer).removeprefix("'"),
        id=plain_text(name),
        by=cells.get("by", "").removeprefix("'"),
        about=about._replace(month=month_of(about.month) or about.month) if about.facts else None,
    )


def word_of(typed: str) -> str:
    """A decision's name in English."""
    return next(word for word, review in _WORDS.items() if review == _WORDS[plain_text(typed)])


def cells_of(row: Decision) -> list[str]:
    """Under `COLUMNS`. No cell breaks the line, and none would be run by a spreadsheet."""
    decided = row.decided.isoformat() if row.decided else ""
    texts = [row.id, row.word or "withdraw", row.note, plain(row.price), decided, row.answer, row.by]
    texts += [*(row.about or About()), " ".join(row.overrules or ()), END]
    return [text if _NEGATIVE.fullmatch(text) else guarded(" ".join(text.split())) for text in texts]


def _time(cell: str) -> datetime | None:
    """As the page writes it, or as Excel does. With no zone, it is Japan's."""
    padded = re.sub(r"(?<![\d.])\d(?!\d)", r"0\g<0>", cell.upper().replace("/", "-"))
    try:
        time = datetime.fromisoformat(padded)
    except ValueError:
        return None
    return time if time.tzinfo else time.replace(tzinfo=_JAPAN)


def plain_text(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).strip().lower()


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header, with the line on which it begins."""
    text = text_of(path)
    for delimiter in ",\t;":
        rows = _numbered(text, delimiter, path)
        header = next(
            (names for _, row in rows if {"id", "decision"} <= set(names := list(map(plain_text, row)))), None
        )
        if header:
            if any(header.count(name) > 1 for name in _DECIDED):
                break
            yield from ((line, dict(zip(header, row, strict=False))) for line, row in rows)
            return
    if text.strip():
        raise RunError("review_no_header").at(path, 1)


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
            raise RunError("review_syntax").at(path, line) from error
