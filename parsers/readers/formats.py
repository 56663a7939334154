"""Telling a file's format by its content, and handing it to its reader."""

import regex

from parsers import limits
from parsers.document import Document
from parsers.model import UnreadableError

_HTML = regex.compile(r"(?i)<(?:!doctype\s+html|html|head|body|meta)\b|\A\s*<(?:table|div|h[1-6]|p|section|main)\b")
_UNSUPPORTED = {
    b"PK\x03\x04": "Office",
    b"\xd0\xcf\x11\xe0": "Office",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"II*\x00": "TIFF",
    b"MM\x00*": "TIFF",
    b"{\\rtf": "RTF",
}


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024] and not data.startswith(b"PK")


def read_document(data: bytes, passwords: tuple[str, ...] = ()) -> Document:
    """Readers are imported on use: each brings a heavy library."""
    if not data.strip(b"\x00 \t\r\n"):
        raise UnreadableError("empty_file")
    if is_pdf(data):
        from parsers.readers.pdf.reader import read_pdf

        return read_pdf(data, passwords)
    if kind := next((kind for magic, kind in _UNSUPPORTED.items() if data.startswith(magic)), None):
        raise UnreadableError("unsupported_format", kind=kind)
    if len(data) > limits.TEXT_BYTES:
        raise UnreadableError("file_too_large", limit=limits.TEXT_BYTES // limits.MEGABYTE)
    from parsers.readers.text.encoding import decode

    text = decode(data)
    if _HTML.search(text[:4096]):
        from parsers.readers.web.reader import read_html

        return read_html(text)
    from parsers.readers.text.reader import read_text

    return read_text(text)
