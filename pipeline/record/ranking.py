"""Which of several rows on one subject is the last word."""

from collections.abc import Iterable

from parsers.grouping import grouped
from pipeline.errors import RunError
from pipeline.reference.decisions import Decision
from pipeline.results.identifiers import code_of
from pipeline.results.records import plain


def stamp_of(row: Decision) -> str:
    """The same for a row in whatever file it is saved."""
    price = plain(row.price and row.price.normalize())
    return code_of(row.id, row.word, price, row.answer, str(_time(row)))


def by_id(rows: Iterable[Decision]) -> dict[str, Decision]:
    return {name: last_word(same, name) for name, same in grouped(rows, lambda row: row.id).items()}


def last_word(rows: list[Decision], present_id: str) -> Decision:
    """The log's last row beats all that it saw. Of the rest the latest wins, or else that with the present id."""
    if len(rows) == 1:
        return rows[0]
    logged = sorted((row for row in rows if row.overrules is not None), key=lambda row: row.line)
    overruled = {stamp for row in logged for stamp in row.overrules or ()}
    last_of_each_log = {row.file: row for row in logged}.values()
    others = [row for row in rows if row.overrules is None]
    standing = [*last_of_each_log, *(row for row in others if stamp_of(row) not in overruled)]

    def rank(row: Decision) -> tuple[bool, float, bool, bool]:
        is_present = row.id == present_id
        return is_present and not row.decided, _time(row), is_present, row.review == "rejected"

    return max(map(_latest, grouped(standing, lambda row: row.id).values()), key=rank)


def _time(row: Decision) -> float:
    return row.decided.timestamp() if row.decided else 0


def _latest(rows: list[Decision]) -> Decision:
    """Where rows with one id differ and their dates do not tell, the run stops."""
    last = max(rows, key=_time)
    for other in rows:
        differs = (other.word, other.price, other.answer) != (last.word, last.price, last.answer)
        if differs and other.decided in (None, last.decided):
            first, second = sorted((last, other), key=rows.index)
            raise RunError("review_both", other=first.file, other_line=first.line, found=last.id).at(
                second.file, second.line
            )
    return last
