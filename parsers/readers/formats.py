"""Handing a file, and whatever it contains, to its reader. Readers are imported on use: each brings a library."""

import re

from parsers.document import Document, Line
from parsers.model import Reason, Spot, UnreadableError
from parsers.readers.signatures import is_mail, is_picture, unsupported
from parsers.sentences.understood import says_more

_HTML = r"(?i)<(?:!doctype\s+html|html|head|body|meta)\b|\A\s*<(?:table|div|h[1-6]|p|section|main|style|title)\b"
_XML = r"(?i)\A\s*<(?:\?xml|svg)\b"
_STAMP = r"\.\w+$|\d{4,}(?![\d年])|_"
"""In a file's name: its extension, and a date or a serial number in bare digits."""
_TITLE_SIZE = 6.0


def read_document(data: bytes, passwords: tuple[str, ...] = ()) -> Document:
    if not data.strip(b"\x00 \t\r\n"):
        raise UnreadableError("empty_file")
    if data.startswith(b"PK\x03\x04"):
        from parsers.readers.office.reader import read_office

        return read_office(data)
    if is_picture(data) or b"%PDF-" in data[:1024]:
        from parsers.readers.pdf.reader import read_pdf

        return read_pdf(data, passwords)
    if is_mail(data):
        return _read_mail(data)
    if kind := unsupported(data):
        raise UnreadableError("unsupported_format", kind=kind)
    from parsers.readers.text.encoding import text_of

    text = text_of(data)
    is_page = bool(re.search(_HTML, text[:4096])) and "<?mso-application" not in text[:4096]
    if not is_page and re.match(_XML, text):
        raise UnreadableError("unsupported_format", kind="XML")
    return _read_text(text, is_page, [], {})


def _read_text(text: str, is_page: bool, sheets: list[str], pictures: dict[str, bytes]) -> Document:
    if is_page:
        from parsers.readers.web.reader import read_html

        return read_html(text, sheets, pictures)
    from parsers.readers.text.reader import read_text

    return read_text(text)


def _read_mail(data: bytes) -> Document:
    """The body, under its subject. Attachments are files of their own."""
    from parsers.readers.mail import mail_of

    mail = mail_of(data)
    bodies = [_read_text(text, is_page, mail.sheets, mail.pictures) for text, is_page in mail.bodies]
    document, *others = bodies or [Document([])]
    for picture in mail.pictures.values() if not any(is_page for _, is_page in mail.bodies) else ():
        from parsers.readers.pictures import add_picture

        add_picture(document, picture, Spot())
    for other in others:
        document.blocks += other.blocks
        document.asides += other.asides
        document.pictures += other.pictures
        document.strays += other.strays
        document.problems += other.problems
    document.leave_out(mail.corrected, Spot(), Reason.REPLACED)
    if mail.subject:
        document.window_title = mail.subject
        document.blocks.insert(0, Line(mail.subject, Spot(), _TITLE_SIZE))
    document.margins += [mail.sender] if mail.sender else []
    document.sender, document.has_attachments = mail.sender, bool(mail.file_names)
    document.set_aside(mail.plain_only, Spot())
    for name in (re.sub(_STAMP, " ", name).strip() for name in mail.file_names if not name.isascii()):
        document.set_aside(f"[添付] {name}" if says_more(name) else "", Spot())
    return document
