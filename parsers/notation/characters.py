"""Folding the many ways to write a character into one."""

import unicodedata
from functools import cache, lru_cache

from parsers.precompiled import compiled

UNKNOWN = "\ufffd"
"""Stands for a glyph that could not be decoded."""
SOFT_HYPHEN = "\u00ad"
"""Not drawn in a web page or a Word file. Many a PDF's font gives its hyphen this code."""

_SPELLED_OUT = {
    **dict.fromkeys("−‐‑‒–﹣⁻˗", "-"),
    **dict.fromkeys("—─━", "―"),
    **dict.fromkeys("〜∼〰⁓", "~"),
    **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", "※"),
    **dict.fromkeys("✕✖", "×"),
    "·": "・",
    **dict.fromkeys("▴∆Δ▵", "▲"),
    # Radicals and old forms that Unicode normalisation leaves alone.
    **dict(zip("⻄⻑⺠⻘⻩⻝⺟⻯圓錢價壓", "西長民青黄食母竜円銭価圧", strict=True)),
}


@cache
def is_blank(char: str) -> bool:
    """Whether its code stands for nothing to see: a space, a filler, or a mark that only steers the layout."""
    return char.isspace() or char in "\u2800\u3164\uffa0\ufe0e" or unicodedata.category(char) == "Cf"


class _Folding(dict[int, str]):
    """NFKC one character at a time, except where it would invent a digit (①, ㎥, ½)."""

    def __missing__(self, code: int) -> str:
        char = chr(code)
        folded = _SPELLED_OUT.get(char, unicodedata.normalize("NFKC", char))
        if char.isdecimal():
            folded = str(int(char))
        elif char.isspace():
            folded = "\t" if char == "\t" else " "
        elif any(part.isdecimal() for part in folded):
            folded = char
        elif unicodedata.category(char) in ("Co", "Cc", "Cn"):
            folded = UNKNOWN
        elif is_blank(char):
            folded = ""
        self[code] = folded
        return folded


_FOLDING = _Folding()
_SPACED_DIGITS = compiled(r"(?<![\d.,※*注])\d(?:(?: [\d.,]){2,12}(?![\d.,])| \d(?= [年月銭]))")
_CONTROL = compiled(r"[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]")
_SPACE = compiled(r"\s+")


@lru_cache(maxsize=1 << 15)
def fold(text: str) -> str:
    """Plain characters with no spacing, but for one space between two numbers.

    The digits of the result are the digits of `text`, one for one.
    """
    text = text.translate(_FOLDING)
    if " " in text or "\t" in text:
        text = _SPACED_DIGITS.sub(lambda match: match[0].replace(" ", ""), text)
        text = _SPACE.sub(lambda m: " " if _between_digits(text, m.start(), m.end()) else "", text)
    return unicodedata.normalize("NFC", text)


def _between_digits(text: str, start: int, end: int) -> bool:
    return text[start - 1 : start].isdecimal() and text[end : end + 1].isdecimal()


@lru_cache(maxsize=1 << 15)
def tidy(text: str) -> str:
    """The text as printed, on one line."""
    return printable(" ".join(text.split()))


def printable(text: str) -> str:
    """Spell out control codes, so that no text or file name can steer a terminal."""
    return text if text.isprintable() else _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)
