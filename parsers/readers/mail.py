"""Mail, and web pages saved as one file (.mhtml), which have the same wrapping."""

import email
import email.errors
import email.policy
from collections.abc import Iterator
from email.header import decode_header
from email.message import Message
from email.utils import parseaddr
from mimetypes import guess_extension

import regex

from parsers import limits
from parsers.document import Document, Line
from parsers.model import Spot, UnreadableError
from parsers.readers.formats import text_of
from parsers.readers.text.encoding import decode

_LARGEST_LOGO = 20_000
_NO_DOCUMENTS = ("pkcs7-signature", "pgp-signature", "vcard", "delivery-status")
_ENCODED_WORD = regex.compile(r"=\?[\w*-]+\?[bBqQ]\?[^?]*\?=(?:\s+(?==\?))?")
_FORWARDED = regex.compile(r"(?i)^(?:\s*(?:re|fwd?|転送)\s*[:：])+")
_TITLE_SIZE = 6.0


def _parsed(data: bytes) -> Message:
    try:
        return email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"))
    except RecursionError as error:
        raise UnreadableError("archive_too_deep", limit=limits.ARCHIVE_DEPTH) from error


def _words(raw: str | bytes) -> str:
    """A header's text. Mailers declare ISO-2022-JP or Shift_JIS and send their Windows forms, so the bytes decide."""

    def payload(match: regex.Match[str]) -> str:
        found = decode_header(match[0].strip())[0][0]
        return found.decode("ascii", "surrogateescape") if isinstance(found, bytes) else str(found)

    try:
        data = raw if isinstance(raw, bytes) else _ENCODED_WORD.sub(payload, raw).encode("utf-8", "surrogateescape")
        return " ".join(decode(data).split())
    except (UnreadableError, ValueError, email.errors.MessageError):
        return ""


def _header(message: Message, name: str) -> str:
    return _words(next((value for key, value in message.raw_items() if key.lower() == name), ""))


def _name(part: Message) -> str:
    found = part.get_param("filename", header="content-disposition") or part.get_param("name") or ""
    return _words(found[2].encode("latin-1", "replace") if isinstance(found, tuple) else found)


def _content(part: Message) -> bytes:
    if part.get_content_maintype() == "message" and part.is_multipart():
        inner = part.get_payload(0)
        return (
            inner.as_bytes(policy=email.policy.compat32.clone(max_line_length=0)) if isinstance(inner, Message) else b""
        )
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _leaves(part: Message) -> Iterator[Message]:
    """Of a body given both as text and as a page, only the page."""
    children = part.get_payload() if part.get_content_maintype() == "multipart" else None
    if not isinstance(children, list):
        yield part
        return
    leaves = [leaf for child in children if isinstance(child, Message) for leaf in _leaves(child)]
    has_page = part.get_content_subtype() == "alternative" and any(x.get_content_type() == "text/html" for x in leaves)
    yield from (x for x in leaves if not (has_page and x.get_content_type() == "text/plain" and _is_body(x)))


def _is_body(part: Message) -> bool:
    is_text = part.get_content_type() in ("text/plain", "text/html")
    return is_text and part.get_content_disposition() != "attachment" and not _name(part)


def _is_saved_page(message: Message) -> bool:
    return message.get_content_type() == "multipart/related" and "to" not in message


def _attached(message: Message) -> list[Message]:
    def is_document(part: Message) -> bool:
        is_inline_picture = part.get_content_maintype() == "image" and part.get_content_disposition() != "attachment"
        is_logo = is_inline_picture and len(_content(part)) < _LARGEST_LOGO
        return not _is_body(part) and not is_logo and not part.get_content_subtype().endswith(_NO_DOCUMENTS)

    return [] if _is_saved_page(message) else list(filter(is_document, _leaves(message)))


def attachments(data: bytes) -> list[tuple[str, bytes]]:
    return [
        (_name(part) or f"{number}{guess_extension(part.get_content_type()) or ''}", _content(part))
        for number, part in enumerate(_attached(_parsed(data)), 1)
    ]


def read_mail(data: bytes) -> Document:
    """The body, under its subject. Attachments are files of their own."""
    from parsers.readers.text.reader import read_text
    from parsers.readers.web.reader import read_html

    message = _parsed(data)
    leaves = list(_leaves(message))
    if any(isinstance(defect, email.errors.CloseBoundaryNotFoundDefect) for defect in message.defects):
        raise UnreadableError("damaged_file", kind="MIME")
    sheets = [_content(part).decode(errors="replace") for part in leaves if part.get_content_type() == "text/css"]
    bodies = [
        read_html(text_of(_content(part)), sheets)
        if part.get_content_subtype() == "html"
        else read_text(text_of(_content(part)))
        for part in leaves
        if _is_body(part) and _content(part).strip()
    ]
    document = bodies[0] if bodies else Document([])
    for further in bodies[1:]:
        document.blocks += further.blocks
        document.strays += further.strays
    if not _is_saved_page(message):
        document.window_title = subject = _FORWARDED.sub("", _header(message, "subject")).strip()
        document.blocks[:0] = [Line(subject, Spot(), _TITLE_SIZE)] if subject else []
        document.margins.append(parseaddr(_header(message, "from"))[0])
        document.has_attachments = bool(_attached(message))
    return document
