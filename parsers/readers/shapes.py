"""What the look of a text says about its role: a bullet, a note, a sentence, an operator."""

from functools import lru_cache

import regex

from parsers.notation.characters import fold

_COUNTS = r"[\d.,円銭年月日かヶカkKtWVA/~・%灯-]|契約に?(?:つき|$)|機器|キロ|トン"
_AMOUNT = r"[\d.,]+(?:[円銭/]|$)"
_MARKER = regex.compile(
    r"\(?(?:参考|別紙)\d\)?|\(\d{1,2}\)|[①-⑳]|[ア-ン]\."
    rf"|\d{{1,2}}(?:[.)](?![\d.,]*[円銭]|\d{{1,3}}(?!\d))| |(?!{_COUNTS}|$))"
    rf"|[●○◎◆◇■□▶►▼・•◦【\[<〈《\ufffd](?!{_AMOUNT})|-(?!{_AMOUNT}|$)"
)
_NOTE = regex.compile(r"[※*↓]|\(?注\d?[).:]|\(\*\)|[A-Cαβγ]:")
_SENTENCE = regex.compile(r"。|(?:です|ます|ません|ください)\)?$")
_UNIT_NOTE = regex.compile(
    r"^[(\[【]?単位[:;]|^\([^()]*[円銭][^()]*[、・,][^()]*\)$|^\([円銭]/kWh\)$|^\(税[込抜].*[円銭].*\)$"
)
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


def is_unit_note(text: str) -> bool:
    """Such as (単位:銭/kWh) or (円、税込): it speaks for the whole table, wherever it stands."""
    return bool(_UNIT_NOTE.search(fold(text)))


def opens_paragraph(text: str) -> bool:
    return bool(marker(text)) or is_note(text)
