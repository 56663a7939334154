"""What the look of a text says about its role: a bullet, a note, a sentence, an operator."""

from functools import lru_cache

import regex

from parsers.notation.characters import fold

_MARKER = regex.compile(
    r"\(?(?:参考|別紙)\d\)?|\(\d{1,2}\)|\d{1,2}(?:[.)](?![\d.,]*[円銭]|\d{1,3}(?!\d))| |(?=[^\d.,円銭年月日かヶカkKtWVA/~・%-]))"
    r"|[①-⑳]|[ア-ン]\.|[●○◎◆◇■□▶►▼・•◦【\[<〈《\ufffd](?![\d.,]+(?:[円銭]|$))|-(?![\d.,]+(?:[円銭/]|$))(?=.)"
)
_NOTE = regex.compile(r"[※*↓]|\(?注\d?[).:]|\(\*\)|[A-Cαβγ]:")
_SENTENCE = regex.compile(r"。|(?:です|ます|ません|ください)\)?$")
OPERATORS = ("=", "×", "÷", "≒")


@lru_cache(maxsize=1 << 14)
def marker(text: str) -> str:
    """The kind of bullet or number that opens the text; empty if none. Sibling headings share one."""
    found = _MARKER.match(fold(text))
    return regex.sub(r"[\d①-⑳ア-ン]+", "1", found[0]).strip() if found else ""


def is_note(text: str) -> bool:
    return bool(_NOTE.match(fold(text)))


@lru_cache(maxsize=1 << 14)
def is_sentence(text: str) -> bool:
    return bool(_SENTENCE.search(fold(text)))


def opens_paragraph(text: str) -> bool:
    return bool(marker(text)) or is_note(text)
