"""What a notice's notes do to its checks: they bind the terms, and they can make a reading too unsound to accuse."""

from collections.abc import Iterable

from parsers.lexicon.text import analyse
from parsers.lexicon.topics import Says, Topic
from parsers.model import Figure, Note, Notice, Reason
from parsers.notation.dates import Sense
from parsers.quantities import AFTER_RELIEF, RELIEF
from pipeline.messages import Messages

_EXPLAINING = {(Topic.CHARGE, Says.INCLUDED), *((topic, Says.OWN) for topic in Topic), (Topic.TERMS, Says.CHANGED)}
"""What a right notice may say of a figure that the formula does not give."""


def notes_on(notice: Notice, figure: Figure, topic: Topic | None = None) -> list[Note]:
    """Those that say something of it, understood or not."""
    notes = (notice.notes[number] for number in figure.notes)
    return [note for note in notes if note.says is not Says.GENERAL and topic in (None, note.topic)]


def saying(notice: Notice, figure: Figure, topic: Topic, *says: Says) -> Note | None:
    """A note that says one of these things of the figure, unless another on the topic says something else."""
    if not figure.notes:
        return None
    found = notes_on(notice, figure, topic)
    agree = all(note.says in (*says, Says.OPEN) for note in found) or topic is not Topic.CAP
    return next((note for note in found if note.says in says), None) if agree else None


def _may_explain(note: Note, cause: str, prints_relief: bool) -> bool:
    if note.says in (Says.OPEN, Says.ESTIMATE) or (note.topic, note.says) in _EXPLAINING:
        return True
    if note.topic is Topic.RELIEF:
        return cause.startswith("relief") and not prints_relief
    return note.topic is Topic.MONTH and cause == "stale_month"


def unsoundness(notice: Notice, figures: Iterable[Figure], cause: str, say: Messages) -> str:
    """Why a failed check on these figures proves no misprint; empty if it does."""
    figures = list(figures)
    prints_relief = any(figure.quantity in (RELIEF, AFTER_RELIEF) for figure in figures)
    for note in (note for figure in figures for note in notes_on(notice, figure)):
        if _may_explain(note, cause, prints_relief):
            return say("unsound_note", note=note.text)
    period = analyse(notice.title).facets.months if cause == "stale_month" else None
    if period and period.sense in (Sense.INVOICE, Sense.USAGE):
        return say("unsound_month")
    if any(figure.is_contested or figure.beside_unread for figure in figures):
        return say("unsound_reading")
    is_unread = any(stray.reason.is_doubt or stray.reason is Reason.SCRAP for stray in notice.strays)
    is_whole = notice.layout != "generic" or not is_unread
    return "" if is_whole else say("unsound_reading")
