"""Known words that have moved from under one heading to another, as a plan does from 【対象】 to 【対象外】."""

from collections.abc import Iterator

from parsers.model import Sentence

_OPENINGS = tuple("【■□◆◇<＜〈《")
_LONGEST = 30


class Headings:
    """Those under which each sentence of one publisher has stood."""

    def __init__(self) -> None:
        self._over: dict[str, set[str]] = {}
        self._known: set[str] = set()

    def take(self, wording: list[Sentence]) -> Iterator[tuple[int, Sentence, bool]]:
        """For the next notice: the number of each sentence under a heading, that heading, and whether it has moved."""
        placed = list(_placed(wording))
        present = {sentence.key for sentence in wording} if placed else set()
        for number, heading in placed:
            before = self._over.get(wording[number].key, set())
            yield number, heading, heading.key in self._known and heading.key not in before and bool(before & present)
        for number, heading in placed:
            self._over.setdefault(wording[number].key, set()).add(heading.key)
            self._known.add(heading.key)


def _placed(wording: list[Sentence]) -> Iterator[tuple[int, Sentence]]:
    heading = None
    for number, sentence in enumerate(wording):
        if sentence.text.startswith(_OPENINGS) and len(sentence.text) <= _LONGEST and "。" not in sentence.text:
            heading = sentence
        elif heading and not sentence.picture:
            yield number, heading
