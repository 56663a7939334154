"""Bytes to text: UTF-8, UTF-16, Shift_JIS and the other encodings of Japanese."""

import codecs

import regex

from parsers.model import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CANDIDATES = ("utf-8", "cp932", "euc_jp", "iso2022_jp", "utf-16-le", "utf-16-be")
_BINARY = regex.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_TELLTALE = regex.compile(r"[ぁ-ん燃料費調整単価年月円]")


def decode(data: bytes) -> str:
    """Decode strictly. With no byte-order mark, the encoding that gives the most Japanese wins.

    A declared charset is not consulted: browsers save pages as UTF-8 and keep the old declaration.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    readings = []
    for name in [marked] if marked else _CANDIDATES:
        try:
            text = data.decode(name).rstrip("\x00\x1a")
        except UnicodeError:
            continue
        if not _BINARY.search(text) and (marked or "16" not in name or b"\x00" in data):
            readings.append(text)
    if not readings:
        raise UnreadableError("unknown_format")
    best = max(readings, key=lambda text: len(_TELLTALE.findall(text)))
    return best.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
