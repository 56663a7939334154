"""The ids of findings, groups, series and prices. Users keep them, so how they are made must never change.

An id is eight signs. Where those could mean several unsigned publishers, two tags follow: one of the folder and one of
a file in it. Moving the notices keeps the second true, and replacing them keeps the first.
"""

import hashlib
from functools import lru_cache

from pipeline.results.owners import Owner, at_top, is_signed

_LETTERS = "bcdfghjkmnpqrstvwxz"
"""With a consonant first and no vowel, Excel takes it for neither a number nor a date."""
_SIGNS = _LETTERS + "23456789"
LENGTH = 8
TAG_LENGTH = 4


def lasting_id(owner: Owner, *facts: str) -> str:
    """For a question whose answer holds in all of a publisher's months."""
    if is_signed(owner.publisher):
        return code_of(owner.publisher, *facts)
    return code_of(at_top(owner.origin), *facts) + tag(owner.publisher) + tag(owner.anchor)


def tags_of(owner: Owner) -> str:
    return tag(owner.origin) + tag(owner.anchor)


def tag(text: str) -> str:
    return code_of(text)[-TAG_LENGTH:]


@lru_cache(maxsize=4096)
def code_of(*facts: str) -> str:
    text = "\x1f".join(facts)
    number = int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:8])
    signs = []
    for alphabet in (_LETTERS, *[_SIGNS] * (LENGTH - 1)):
        number, index = divmod(number, len(alphabet))
        signs.append(alphabet[index])
    return "".join(signs)
