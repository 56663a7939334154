"""Bytes to text: UTF-8, UTF-16, Shift_JIS and the other encodings of Japanese."""

import codecs
from contextlib import suppress

import regex

from parsers import limits
from parsers.model import UnreadableError
from parsers.precompiled import compiled

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CANDIDATES = ("utf-8", "cp932", "euc_jp", "iso2022_jp_ext", "utf-16-le", "utf-16-be")
_DAMAGE = compiled(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_COLOUR = compiled(r"\x1b\[[\d;]*m")
_TELLTALE = compiled(r"[ぁ-ん燃料費調整単価年月円\n]")
_ESCAPE_OR_SHIFT = regex.compile(rb"\x1b(?:\$\(?|\()[@A-Z]|\x0e(?P<kana>[\x21-\x5f]*)\x0f")

_AS_WINDOWS = "nencho-windows"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Windows adds ①, ㈱ and 髙 to EUC-JP and ISO-2022-JP, in the rows that they have in its Shift_JIS."""
    assert isinstance(error, UnicodeDecodeError)
    pair = error.object[error.start : error.start + 2]
    is_euc = error.encoding == "euc_jp"
    if len(pair) == 2 and "jp" in error.encoding and all((byte > 0xA0) == is_euc for byte in pair):
        row, cell = (byte % 128 - 32 for byte in pair)
        if (row == 13 or 89 <= row <= 92) and 1 <= cell <= 94:
            lead = (row + (257 if row < 63 else 385)) // 2
            trail = cell + ((64 if cell > 63 else 63) if row % 2 else 158)
            with suppress(UnicodeDecodeError):
                return bytes((lead, trail)).decode("cp932"), error.start + 2
    return "\x00", error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


def text_of(data: bytes) -> str:
    """A notice's text, which has a limit."""
    if len(data) > limits.TEXT_BYTES:
        raise UnreadableError("file_too_large", limit=limits.TEXT_BYTES // limits.MEGABYTE)
    return decode(data)


def decode(data: bytes) -> str:
    """Any bad byte is an error, since it may be a sign. With no byte-order mark, the most Japanese wins.

    A declared charset is not consulted: browsers save pages as UTF-8 and keep the old declaration.
    """
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not marked and b"\x00" not in data and b"\x1b$" not in data:
        with suppress(UnicodeDecodeError):  # no other encoding of Japanese is valid UTF-8 by chance
            marked = data.decode() and "utf-8"
    readings = {name: _decoded(data, name) for name in ([marked] if marked else _CANDIDATES)}
    name = max(readings, key=lambda name: _likeness(readings[name]))
    text = _COLOUR.sub("", readings[name]).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not (damage := _DAMAGE.search(text)):
        return text
    code = "damaged_text" if _likeness(text) > 0 else "unknown_format"
    raise UnreadableError(code, line=text.count("\n", 0, damage.start()) + 1, encoding=name)


def _decoded(data: bytes, name: str) -> str:
    """A byte that does not decode becomes NUL, which is damage like any other control code."""
    if "16-" in name and b"\x00" not in data:
        return "\x00" * len(data)
    if name == "iso2022_jp_ext":
        data = _without_shifts(data)
    return data.decode(name, _AS_WINDOWS).rstrip("\x1a")


def _without_shifts(data: bytes) -> bytes:
    """Windows writes half-width kana between shift-out and shift-in. They get their usual escape instead."""
    character_set = b"\x1b(B"

    def rewritten(match: regex.Match[bytes]) -> bytes:
        nonlocal character_set
        if match["kana"] is None:
            character_set = match[0]
            return character_set
        return b"\x1b(I" + match["kana"] + character_set

    return _ESCAPE_OR_SHIFT.sub(rewritten, data)


def _likeness(text: str) -> int:
    sample = text[:200_000]
    return len(_TELLTALE.findall(sample)) - 3 * len(_DAMAGE.findall(sample))
