"""The ids of findings, groups, series and prices. Users keep them, so how they are made must never change."""

import hashlib
from functools import lru_cache

from pipeline.results.records import Check

_LETTERS = "bcdfghjkmnpqrstvwxz"
"""With a consonant first and no vowel, Excel takes it for neither a number nor a date."""
_SIGNS = _LETTERS + "23456789"
_LENGTH = 8


def identify(check: Check, whose: str, *details: str) -> str:
    """From what was found and in whose notice: never from the file's name, the language or the status."""
    what = check.area, check.month, check.quantity, check.item, check.contract, check.check
    return code_of(whose, *what, check.value or check.printed, check.expected, *details)


@lru_cache(maxsize=4096)
def code_of(*facts: str) -> str:
    text = "\x1f".join(facts)
    number = int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:8])
    signs = []
    for alphabet in (_LETTERS, *[_SIGNS] * (_LENGTH - 1)):
        number, index = divmod(number, len(alphabet))
        signs.append(alphabet[index])
    return "".join(signs)
