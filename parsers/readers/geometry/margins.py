"""What a browser prints above and below a page: the time, the window's title, the address, the page's number."""

from parsers.lexicon import grammar
from parsers.lexicon.text import analyse
from parsers.notation.characters import fold
from parsers.readers.geometry.runs import Marks, TextRun, lines_of


def take_print_header(marks: Marks) -> list[TextRun]:
    """Take a browser's lines out of `marks`, and return what they hold besides its stamps."""
    titles = []
    for edge in (min, max) if marks.runs else ():
        middle = edge([run.middle for run in marks.runs], default=0.0)
        line = [run for run in marks.runs if abs(run.middle - middle) < 0.5 * run.size]
        phrases = [phrase for found in lines_of(list(line)) for phrase in found] if line else []
        others = [phrase for phrase in phrases if not _is_stamp(phrase)]
        if len(others) < min(len(phrases), 2) and not any(analyse(phrase.text).is_value for phrase in others):
            taken = set(map(id, line))
            marks.runs = [run for run in marks.runs if id(run) not in taken]
            titles += others
    return titles


def _is_stamp(phrase: TextRun) -> bool:
    return bool(grammar.PRINT_STAMP.fullmatch(fold(phrase.text)))
