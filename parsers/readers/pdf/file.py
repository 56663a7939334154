"""Opening a PDF."""

from collections.abc import Iterator
from contextlib import contextmanager

import pymupdf

from parsers.model import UnreadableError

pymupdf.TOOLS.mupdf_display_errors(False)

ENGINE_ERRORS = (RuntimeError, ValueError, pymupdf.mupdf.FzErrorBase)


@contextmanager
def opened(data: bytes, passwords: tuple[str, ...]) -> Iterator[tuple[pymupdf.Document, str]]:
    """The open document, and the password that opened it."""
    try:
        pdf = pymupdf.open(stream=data, filetype="pdf")
    except ENGINE_ERRORS as error:
        raise UnreadableError("damaged_pdf") from error
    with pdf:
        password = next(filter(pdf.authenticate, passwords), None) if pdf.needs_pass else ""
        if password is None:
            raise UnreadableError("wrong_password" if passwords else "needs_password")
        yield pdf, password
    pymupdf.TOOLS.reset_mupdf_warnings()  # they are kept in a list that would grow with the folder
