"""Telling a file's format by its content."""

import re

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")
_FIELD = re.compile(rb"(?im)^(from|to|subject|date|received|message-id|mime-version|content-type):")
_SEPARATOR = rb"From \S+ [^\n]*\d\d:\d\d[^\n]*\n"
"""Begins each message of a mailbox. Some mailers leave it on a single message that they save."""
_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?(%s)?[A-Za-z][\w-]*:.*\n(?:(?:[!-9;-~]+:|[ \t]).*\n)*" % _SEPARATOR)
_UNSUPPORTED = {
    rb"\xd0\xcf\x11\xe0": "Office (.xls, .doc, .msg, protected)",
    rb"\{\\rtf": "RTF",
    rb"%!PS": "PostScript",
    _SEPARATOR: "mbox",
    rb"\d+ *\n(?:Return-Path|Received|From):": "Apple Mail (.emlx)",
    rb"bplist": "Safari (.webarchive)",
    rb"\x60\x0e\x82\x01": "DocuWorks",
    rb"\x78\x9f\x3e\x22": "Outlook (winmail.dat)",
    rb"GIF8[79]a": "GIF",
    rb"RIFF....WEBP": "WebP",
    rb"....ftyp(?:hei|mif1|avif)": "HEIC/AVIF",
}


def is_picture(data: bytes) -> bool:
    return data.startswith(_PICTURES)


def is_mail(data: bytes) -> bool:
    """One message, or a web page saved in the same wrapping (.mhtml)."""
    header = _HEADER.match(data[:65536])
    if not header or (header[1] and re.search(rb"\n%s[\w-]+:" % _SEPARATOR, data)):
        return False
    return len({name.lower() for name in _FIELD.findall(header[0])}) > 1


def unsupported(data: bytes) -> str:
    """The name of a known format that is not read."""
    return next((kind for magic, kind in _UNSUPPORTED.items() if re.match(magic, data, re.DOTALL)), "")
