"""From a file's bytes to its notices."""

from msgspec.structs import replace

from parsers.document import UNREAD_PICTURE, Document, is_plainly_other, parts
from parsers.lexicon.teaching import UNTAUGHT, Teaching
from parsers.meaning import notices_of
from parsers.model import Problem, Reading, UnreadableError
from parsers.readers.formats import read_document
from parsers.readers.frames import unframed


def read_file(
    data: bytes, passwords: tuple[str, ...] = (), teaching: Teaching = UNTAUGHT, traced: bool = False
) -> Reading:
    """Never raises for bad input: the cause comes back as a problem. With `traced`, figures keep their claims."""
    try:
        return parse(read_document(data, passwords), teaching, traced)
    except UnreadableError as error:
        return Reading(problems=[error.problem])


def parse(document: Document, teaching: Teaching = UNTAUGHT, traced: bool = False) -> Reading:
    document.blocks = unframed(document.blocks)
    for number, piece in enumerate(parts(document.blocks)):
        if not piece.spot.box:
            piece.spot = replace(piece.spot, piece=number)
    reading = notices_of(document, teaching, traced)
    for stray in document.strays:
        notice = next((notice for notice in reversed(reading.notices) if notice.page <= stray.spot.page), None)
        notice = notice or next(iter(reading.notices), None)
        (notice.strays if notice else reading.strays).append(stray)
    if reading.problems and not reading.notices and is_plainly_other(document.blocks):
        reading.problems = [problem for problem in reading.problems if problem.code != UNREAD_PICTURE]
    if not reading.notices and not reading.problems:
        has_content = document.blocks or any(document.margins) or document.has_attachments or document.has_unread_pages
        reason = "covering_mail" if document.has_attachments else "not_a_notice"
        reading.problems.append(Problem("skipped", reason) if has_content else Problem("error", "no_text"))
    return reading
