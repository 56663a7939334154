"""Opening a PDF, or a picture as one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import pymupdf
from pymupdf import mupdf

from parsers.model import UnreadableError
from parsers.readers.pdf.type3 import empty_unused_codes
from parsers.readers.signatures import is_picture

pymupdf.TOOLS.mupdf_display_errors(False)

ENGINE_ERRORS = (RuntimeError, ValueError, mupdf.FzErrorBase)

_LOSS = re.compile(
    r".*(?:zlib error|read error|syntax error|premature end|not a stream|cannot (?:load|find|parse) (?:x?object|page)"
    r"|cannot load image|unknown keyword|page may not be correct|truncated|corrupt).*",
    re.IGNORECASE,
)
"""The engine's warnings that mean lost content. The others are about fonts, colours and repairs that worked."""


class _Pages(pymupdf.Document):
    """A PDF whose pages load quickly."""

    def init_doc(self) -> None:
        """Leave out the outline and the metadata, which are not used and take as long as the rest of opening."""

    def load_page(self, page_id: int) -> pymupdf.Page:
        page: pymupdf.Page = super().load_page(page_id)  # type: ignore[no-untyped-call]
        empty_unused_codes(page)
        return page


@contextmanager
def opened(data: bytes, passwords: tuple[str, ...]) -> Iterator[tuple[pymupdf.Document, str]]:
    """The open document, and the password that opened it."""
    try:
        if is_picture(data):
            from parsers.readers.scan.pictures import as_pdf

            pdf = as_pdf(data)
        else:
            pdf = _Pages(stream=data, filetype="pdf")  # type: ignore[no-untyped-call]
    except ENGINE_ERRORS as error:
        raise UnreadableError("damaged_pdf") from error
    with pdf:
        password = next(filter(pdf.authenticate, passwords), None) if pdf.needs_pass else ""
        if password is None:
            raise UnreadableError("wrong_password" if passwords else "needs_password")
        yield pdf, password


def damage() -> str:
    """What the engine has failed to read since this was last asked; empty if nothing."""
    found = _LOSS.search(pymupdf.TOOLS.mupdf_warnings())
    return found[0].strip() if found else ""
