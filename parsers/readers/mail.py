"""Mail, and web pages saved as one file (.mhtml), which have the same wrapping."""

import email
import email.errors
import email.policy
import re
from collections.abc import Iterator
from contextlib import suppress
from email.header import decode_header
from email.message import Message
from email.utils import parseaddr
from mimetypes import guess_extension
from typing import Any, NamedTuple

from parsers import limits
from parsers.model import UnreadableError
from parsers.readers.quoting import not_on_page, own_and_corrected
from parsers.readers.text.encoding import decode, text_of

_LARGEST_LOGO = 20_000
_NO_DOCUMENTS = ("pkcs7-signature", "pgp-signature", "vcard", "delivery-status")
_ENCODED_WORD = re.compile(r"=\?[\w*-]+\?[bBqQ]\?[^?]*\?=(?:\s+(?==\?))?")
_FORWARDED = re.compile(r"(?i)^(?:\s*(?:re|fwd?|転送)\s*[:：])+")
_CHARSETS = {
    **dict.fromkeys(("gb2312", "gbk", "gb18030", "x-gbk"), "gb18030"),
    **dict.fromkeys(("ks_c_5601-1987", "euc-kr"), "cp949"),
    **{name: name for name in ("big5", "utf-7", "iso-2022-jp-2004", "iso-2022-jp-3", "iso-2022-jp-2")},
}
"""Mailers set to another language send Japanese in these. Japan's own are so often misnamed that the bytes decide."""


class Mail(NamedTuple):
    bodies: list[tuple[str, bool]]
    """Each text, and whether it is a web page."""
    sheets: list[str]
    pictures: dict[str, bytes]
    """Those that are no files of their own, by their address."""
    corrected: str
    """The earlier mail that it quotes in order to correct it."""
    subject: str = ""
    sender: str = ""
    file_names: tuple[str, ...] = ()
    """Those of its attachments."""
    plain_only: str = ""
    """What its plain text says, and the same body as a web page does not."""


class _Part(Message):
    """Puts right what the library takes too literally."""

    def get(self, name: str, failobj: Any = None) -> Any:
        """Raw bytes in a header stay as they are, and a space after the name of an encoding does not count."""
        found = next((value for key, value in self.raw_items() if key.lower() == name.lower()), failobj)
        return found.strip() if isinstance(found, str) else found

    def get_content_maintype(self) -> str:
        """An encoded message is decoded like any other file, and only then parsed."""
        is_encoded = self.get("content-transfer-encoding", "").lower() in ("base64", "quoted-printable")
        return (
            "application"
            if is_encoded and self.get_content_type() == "message/rfc822"
            else super().get_content_maintype()
        )


def _parsed(data: bytes) -> Message:
    try:
        return email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"), _Part)
    except RecursionError as error:
        raise UnreadableError("archive_too_deep", limit=limits.ARCHIVE_DEPTH) from error


def _words(raw: str | bytes) -> str:
    """A header's text. Mailers declare ISO-2022-JP or Shift_JIS and send their Windows forms, so the bytes decide."""

    def payload(match: re.Match[str]) -> str:
        found, charset = decode_header(match[0].strip())[0]
        if not isinstance(found, bytes):
            return str(found)
        return found.decode(_CHARSETS.get(charset or "", "ascii"), "surrogateescape")

    try:
        data = raw if isinstance(raw, bytes) else _ENCODED_WORD.sub(payload, raw).encode("utf-8", "surrogateescape")
        return " ".join(decode(data).split())
    except (UnreadableError, ValueError, email.errors.MessageError):
        return ""


def _name(part: Message) -> str:
    found = part.get_param("filename", header="content-disposition") or part.get_param("name") or ""
    return _words(found[2].encode("latin-1", "surrogateescape") if isinstance(found, tuple) else found)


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


def _passed_over(message: Message) -> list[Message]:
    """The plain bodies that `_leaves` leaves out."""
    if message.get_content_maintype() != "multipart" or not message.is_multipart():
        return []
    children = [child for child in message.get_payload() if isinstance(child, Message)]
    taken = list(_leaves(message))
    own = [child for child in children if _is_body(child) and child not in taken]
    return own + [part for child in children for part in _passed_over(child)]


def _is_body(part: Message) -> bool:
    is_text = part.get_content_type() in ("text/plain", "text/html")
    return is_text and part.get_content_disposition() != "attachment" and not _name(part)


def _is_saved_page(message: Message) -> bool:
    """A mail to blind copies has no To either, but a browser saves no attachment."""
    is_related = message.get_content_type() == "multipart/related" and "to" not in message
    return is_related and not any(map(_is_attached, _leaves(message)))


def _is_attached(part: Message) -> bool:
    is_named_file = part.get_content_maintype() in ("application", "message") and "content-location" not in part
    return part.get_content_disposition() == "attachment" or (is_named_file and bool(_name(part)))


def _is_logo(picture: bytes) -> bool:
    from parsers.readers.scan.blank import is_small

    return len(picture) < _LARGEST_LOGO and is_small(picture)


def _attached(message: Message) -> list[Message]:
    def is_document(part: Message) -> bool:
        is_inline_picture = part.get_content_maintype() == "image" and part.get_content_disposition() != "attachment"
        is_logo = is_inline_picture and _is_logo(_content(part))
        return not _is_body(part) and not is_logo and not part.get_content_subtype().endswith(_NO_DOCUMENTS)

    return [] if _is_saved_page(message) else list(filter(is_document, _leaves(message)))


def attachments(data: bytes) -> list[tuple[str, bytes]]:
    return [
        (_name(part) or f"{number}{guess_extension(part.get_content_type()) or ''}", _content(part))
        for number, part in enumerate(_attached(_parsed(data)), 1)
    ]


def _text(part: Message) -> str:
    content = _content(part)
    with suppress(KeyError, UnicodeError):
        content = content.decode(_CHARSETS[part.get_content_charset("")]).encode()
    text = text_of(content)
    if str(part.get_param("format", "")).lower() != "flowed":
        return text
    # A line that ends in a space goes on in the next, if that is quoted as deeply (RFC 3676).
    gap = "" if str(part.get_param("delsp", "")).lower() == "yes" else " "
    lines: list[tuple[str, str]] = []
    for marks, line in re.findall(r"(?m)^(>*) ?(.*)$", text):
        if lines and lines[-1][0] == marks and lines[-1][1].endswith(" ") and lines[-1][1] != "-- ":
            line = lines.pop()[1][:-1] + gap + line
        lines.append((marks, line))
    return "\n".join(f"{marks} {line}" if marks else line for marks, line in lines)


def _address(part: Message) -> str:
    name = part.get("content-id", "").strip("<>")
    return str(part.get("content-location") or (name and f"cid:{name}"))


def mail_of(data: bytes) -> Mail:
    message = _parsed(data)
    leaves = list(_leaves(message))
    if any(isinstance(defect, email.errors.CloseBoundaryNotFoundDefect) for defect in message.defects):
        raise UnreadableError("damaged_file", kind="MIME")
    sheets = [_content(part).decode(errors="replace") for part in leaves if part.get_content_type() == "text/css"]
    bodies = [(_text(p), p.get_content_subtype() == "html") for p in leaves if _is_body(p) and _content(p).strip()]
    attached = _attached(message)
    images = (part for part in leaves if part.get_content_maintype() == "image" and part not in attached)
    pictures = {_address(part) or str(number): _content(part) for number, part in enumerate(images)}
    if _is_saved_page(message):
        return Mail(bodies, sheets, pictures, "")
    subject = _words(message.get("subject", ""))
    split = [(*own_and_corrected(text, is_page, subject), is_page) for text, is_page in bodies]
    plain = [_text(part) for part in _passed_over(message)]
    return Mail(
        [(own, is_page) for own, _, is_page in split],
        sheets,
        pictures,
        " ".join(corrected for _, corrected, _ in split),
        _FORWARDED.sub("", subject).strip(),
        parseaddr(_words(message.get("from", "")))[0],
        tuple(map(_name, attached)),
        not_on_page("\n".join(plain), "".join(text for text, _ in bodies)) if plain else "",
    )
