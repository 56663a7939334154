"""Telling a file's format by its content, and handing it to its reader."""

import re

from parsers import limits
from parsers.document import Document
from parsers.model import UnreadableError

_HTML = re.compile(
    r"(?i)<(?:!doctype\s+html|html|head|body|meta)\b|\A\s*<(?:table|div|h[1-6]|p|section|main|style|title)\b"
)
_XML = re.compile(r"(?i)\A\s*<(?:\?xml|svg)\b")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")
_FIELD = re.compile(rb"(?im)^(from|to|subject|date|received|message-id|mime-version|content-type):")
_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?[A-Za-z][\w-]*:.*\n(?:(?:[!-9;-~]+:|[ \t]).*\n)*")
_UNSUPPORTED = {
    re.compile(magic, re.DOTALL): kind
    for magic, kind in {
        rb"\xd0\xcf\x11\xe0": "Office (.xls, .doc, .msg, protected)",
        rb"\{\\rtf": "RTF",
        rb"%!PS": "PostScript",
        rb"From \S+ [^\n]*\d\d:\d\d": "mbox",
        rb"\d+ *\n(?:Return-Path|Received|From):": "Apple Mail (.emlx)",
        rb"bplist": "Safari (.webarchive)",
        rb"\x60\x0e\x82\x01": "DocuWorks",
        rb"\x78\x9f\x3e\x22": "Outlook (winmail.dat)",
        rb"GIF8[79]a": "GIF",
        rb"RIFF....WEBP": "WebP",
        rb"....ftyp(?:hei|mif1|avif)": "HEIC/AVIF",
    }.items()
}


def is_picture(data: bytes) -> bool:
    return data.startswith(_PICTURES)


def is_mail(data: bytes) -> bool:
    """A message, or a web page saved in the same wrapping (.mhtml)."""
    header = _HEADER.match(data[:65536])
    return bool(header) and len({name.lower() for name in _FIELD.findall(header[0] if header else b"")}) > 1


def read_document(data: bytes, passwords: tuple[str, ...] = ()) -> Document:
    """Readers are imported on use: each brings a heavy library."""
    if not data.strip(b"\x00 \t\r\n"):
        raise UnreadableError("empty_file")
    if data.startswith(b"PK\x03\x04"):
        from parsers.readers.office.package import read_office

        return read_office(data)
    if is_picture(data) or b"%PDF-" in data[:1024]:
        from parsers.readers.pdf.reader import read_pdf

        return read_pdf(data, passwords)
    if is_mail(data):
        from parsers.readers.mail import read_mail

        return read_mail(data)
    if kind := next((kind for magic, kind in _UNSUPPORTED.items() if magic.match(data)), None):
        raise UnreadableError("unsupported_format", kind=kind)
    text = text_of(data)
    if _HTML.search(text[:4096]) and "<?mso-application" not in text[:4096]:
        from parsers.readers.web.reader import read_html

        return read_html(text)
    if _XML.match(text):
        raise UnreadableError("unsupported_format", kind="XML")
    from parsers.readers.text.reader import read_text

    return read_text(text)


def text_of(data: bytes) -> str:
    from parsers.readers.text.encoding import decode

    if len(data) > limits.TEXT_BYTES:
        raise UnreadableError("file_too_large", limit=limits.TEXT_BYTES // limits.MEGABYTE)
    return decode(data)
