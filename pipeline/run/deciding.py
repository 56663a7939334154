"""Recording answers. `nencho decide` and the desk both go through `decide`."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.record.log import LOG, append
from pipeline.record.ranking import by_id
from pipeline.reference.decisions import Decision
from pipeline.review.answers import Answer, Subjects
from pipeline.review.results import Results
from pipeline.review.reviewing import reviewed


def decide(results: Results, folder: Path, answers: Sequence[Answer], by: str, say: Messages) -> Results | None:
    """Returns the results with these answers, or None if they take a new run. On RunError, nothing is written."""
    subjects = Subjects(results)
    rows = _rows(results, subjects, answers, by)
    decided = _with_rows(results, rows, say)
    append(folder / LOG, rows)
    return None if any(subjects.takes_typing(row.id) or not subjects.about(row.id) for row in rows) else decided


def _rows(results: Results, subjects: Subjects, answers: Sequence[Answer], by: str) -> list[Decision]:
    now = datetime.now().astimezone().replace(microsecond=0)
    last = max((row.line for row in results.rows if row.file == LOG), default=1)
    return [subjects.row_for(answer, by, now, line) for line, answer in enumerate(answers, last + 1)]


def _with_rows(results: Results, rows: list[Decision], say: Messages) -> Results:
    assert results.undecided
    every = results.rows + rows
    try:
        return reviewed(replace(results.undecided, rows=every, written=by_id(every)), say)
    except RunError as error:
        raise error.at("", 0) from None  # the row is in no file yet
