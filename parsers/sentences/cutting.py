"""Cutting lines and cells into sentences, and joining the lines of one."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from parsers.document import Line, Piece
from parsers.lexicon import grammar
from parsers.notation.amounts import Amount
from parsers.notation.characters import fold

_FULL_STOP = re.compile(r"。(?![^()]{0,1000}\))")
_ANY_STOP = re.compile("[。｡]")
_IS_UNFINISHED = re.compile(
    r"[はをがにのでとも、].*(?<!について|お知らせ|ください|.ご案内|.ません)(?<!ます|です)(?<![:)】\]])$"
)
_GOES_ON = re.compile(r"[、。)ーぁ-ぉっゃ-ょをんるりれまでのにはがし]")
_DIGIT = re.compile(r"\d")
_START = attrgetter("start")
_MOST_LINES = 8


class Span(NamedTuple):
    """Part of a line or a cell."""

    piece: Piece
    printed: str
    folded: str
    start: int = 0
    """In the piece's folded text."""

    def amounts(self) -> list[tuple[int, int, Amount]]:
        """Each with its place in `folded`."""
        if not _DIGIT.search(self.folded):
            return []
        tokens, start = self.piece.said.tokens, self.start
        first, last = bisect_left(tokens, start, key=_START), bisect_left(tokens, start + len(self.folded), key=_START)
        return [(token.start - start, token.end - start, token.amount) for token in tokens[first:last] if token.amount]


def whole(piece: Piece) -> Span:
    return Span(piece, piece.text, fold(piece.text))


def spans_of(piece: Piece) -> Iterator[Span]:
    """Its sentences. A full stop in brackets ends none."""
    folded = fold(piece.text)
    if "。" not in folded[:-1]:
        yield from [whole(piece)] if folded else ()
        return
    ends = {match.end() for match in _FULL_STOP.finditer(folded)}
    stops = zip(_ANY_STOP.finditer(folded), _ANY_STOP.finditer(piece.text), strict=False)
    cuts = [(0, 0), *((ours.end(), raw.end()) for ours, raw in stops if ours.end() in ends)]
    for (start, raw_start), (end, raw_end) in pairwise([*cuts, (len(folded), len(piece.text))]):
        if start < end:
            yield Span(piece, piece.text[raw_start:raw_end], folded[start:end], start)


def sentences_in(lines: list[Line]) -> Iterator[list[Span]]:
    """The spans of each. A wrong guess here hides nothing, since every span is in some sentence."""
    spans = [span for line in lines for span in spans_of(line)]
    start = 0
    for end, span in enumerate(spans, 1):
        if end == len(spans) or not _is_cut(span, spans[end : end + _MOST_LINES]):
            yield spans[start:end]
            start = end


def _is_cut(span: Span, following: list[Span]) -> bool:
    """Whether the line ends in the middle of a sentence."""
    line, after, rest = span.piece, following[0].piece, following[0].folded
    assert isinstance(line, Line) and isinstance(after, Line)
    if span.folded.endswith("。") or abs(line.size - after.size) > 0.12 * line.size:
        return False
    if grammar.MARKER.match(rest) or grammar.NOTE.match(rest):
        return False
    is_unfinished = _GOES_ON.match(rest) or _IS_UNFINISHED.search(span.folded[-200:])
    return bool(is_unfinished) and any(each.folded.endswith("。") for each in following)
