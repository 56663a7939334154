"""A notice's wording: all that it says besides its figures and their labels. Nothing here needs to understand it."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from parsers.document import Block, Cell, Line, Piece, Table
from parsers.lazy import cached
from parsers.lexicon import grammar, topics
from parsers.lexicon.facets import Measure, Per
from parsers.lexicon.places import issuer_key
from parsers.lexicon.text import Text
from parsers.model import Notice, Reason, Sentence, Spot
from parsers.notation.amounts import Amount
from parsers.notation.characters import fold, tidy

_FULL_STOP = re.compile(r"。(?![^()]{0,1000}\))")
_ANY_STOP = re.compile("[。｡]")
_CHANGING = re.compile(
    r"https?://[!-~]+|[\d.,]{1,20}[KkM]B"
    r"|(?:令和|平成|(?<![A-Za-z])[RH]\.?)?(?:\d{1,9}|元|[〇一二三四五六七八九十]+)年度?"
    r"|\d{1,9}(?=[~・、,-]\d+月)|(?:\d{1,9}|[一二三四五六七八九十]+)月(?:(?:\d+|末)日(?:~\d+日)?)?"
    r"|(?:20\d\d|R\d+)[/.-]\d\d?(?:[/.-]\d\d?)?(?![\d円])|(?<![\d/])\d\d?/\d\d?(?![\d/円])|\d\d?:\d\d"
    r"|\([月火水木金土日](?:曜日?)?\)"
)
"""Addresses, file sizes, dates and times."""
_PUNCTUATION = re.compile(r"(?![▲△+-]\d|(?<=\d)\.\d|%)\W")
_RATE = re.compile(r"[▲△+-]?[\d.]+%")
_SAYS_NOTHING = re.compile(
    r"(?:お知らせ|ご案内|ご連絡|について|および|及び|[のとはが]|以上|上?記|分|まで|算定|計算|による|ほか|等|[A-Za-z]{1,3}(?![A-Za-z]))*"
)
_IS_UNFINISHED = re.compile(
    r"[はをがにのでとも、].*(?<!について|お知らせ|ください|.ご案内|.ません)(?<!ます|です)(?<![:)】\]])$"
)
_GOES_ON = re.compile(r"[、。)ーぁ-ぉっゃ-ょをんるりれまでのにはがし]")
_NO_WORDING = (Reason.BILL, Reason.FOR_COMPARISON, Reason.MOVEMENT, Reason.IGNORED, Reason.NOT_FILLED_IN)
"""Such amounts change every month, as figures do."""
_NO_NEWS = (Reason.NOT_FILLED_IN, Reason.ADRIFT)
"""Such amounts are the notice's own figures, out of their place."""
_LARGEST_PRICE = Decimal(70)
_LEAST_TARIFF = Decimal(15)
_MOST_LINES = 8


class _Span(NamedTuple):
    """Part of a line or a cell."""

    piece: Piece
    printed: str
    start: int
    end: int
    """In its folded text."""

    @property
    def folded(self) -> str:
        return self.piece.said.folded[self.start : self.end]


def wording_of(blocks: list[Block], notice: Notice | None = None, labels: Mapping[str, bool] = {}) -> list[Sentence]:
    """`labels` has the texts that label the notice's amounts, and whether each is wholly understood.

    With no notice, none of the amounts was read.
    """
    return list(_Wording(notice, labels).sentences(blocks))


def _spans(piece: Piece) -> Iterator[_Span]:
    """Its sentences. A full stop in brackets ends none."""
    folded = piece.said.folded
    ends = {match.end() for match in _FULL_STOP.finditer(folded)}
    stops = zip(_ANY_STOP.finditer(folded), _ANY_STOP.finditer(piece.text), strict=False)
    cuts = [(0, 0), *((ours.end(), raw.end()) for ours, raw in stops if ours.end() in ends)]
    for (start, raw_start), (end, raw_end) in pairwise([*cuts, (len(folded), len(piece.text))]):
        if start < end:
            yield _Span(piece, piece.text[raw_start:raw_end], start, end)


def _is_link(text: Text) -> bool:
    """A page's number, or a pointer to another page that is no sentence."""
    if text.is_sentence or text.has_money:
        return False
    return bool(grammar.PAGE_NUMBER.match(text.folded) or grammar.POINTS_ELSEWHERE.search(text.folded))


@cached
def _key(words: str) -> str:
    if grammar.COMPARES.search(words):
        words = _RATE.sub("", words)
    words = grammar.FOOTNOTE_MARK.re.sub("", _CHANGING.sub("", words))
    return _PUNCTUATION.sub("", grammar.MARKER.re.sub("", words))


def _is_cut(span: _Span, following: list[_Span]) -> bool:
    """Whether the line ends in the middle of a sentence."""
    line, after = span.piece, following[0].piece
    assert isinstance(line, Line) and isinstance(after, Line)
    if span.folded.endswith("。") or after.said.opens_paragraph or abs(line.size - after.size) > 0.12 * line.size:
        return False
    is_unfinished = _GOES_ON.match(following[0].folded) or _IS_UNFINISHED.search(span.folded[-200:])
    return bool(is_unfinished) and any(each.folded.endswith("。") for each in following)


class _Wording:
    def __init__(self, notice: Notice | None, labels: Mapping[str, bool]) -> None:
        self._labels, self._is_read = labels, notice is not None
        self._issuer = issuer_key(notice.signature) if notice else ""
        self._strays = {(stray.spot, stray.printed): stray.reason for stray in notice.strays} if notice else {}
        self._notes: dict[Spot, list[tuple[int, str]]] = {}
        for number, note in enumerate(notice.notes if notice else ()):
            self._notes.setdefault(note.spot, []).append((number, fold(note.text)))

    def sentences(self, blocks: list[Block]) -> Iterator[Sentence]:
        lines: list[_Span] = []
        for block in blocks:
            if isinstance(block, Table):
                yield from self._running_text(lines)
                yield from self._cells(block)
                lines = []
            elif not _is_link(block.said):
                lines += _spans(block)
        yield from self._running_text(lines)

    def _running_text(self, spans: list[_Span]) -> Iterator[Sentence]:
        start = 0
        for end, span in enumerate(spans, 1):
            if end == len(spans) or not _is_cut(span, spans[end : end + _MOST_LINES]):
                if end - start > 1 or self._says_something(span.piece):
                    yield from self._sentence(spans[start:end], "", may_go_on=not span.folded.endswith("。"))
                start = end

    def _cells(self, table: Table) -> Iterator[Sentence]:
        """A row that says something is given whole, less its figures, so that it can be understood."""
        rows: dict[int, list[Cell]] = {}
        for cell in table.cells:
            if cell.said.is_sentence:
                for span in _spans(cell):
                    yield from self._sentence([span], "")
            elif cell.text and not _is_link(cell.said):
                rows.setdefault(cell.rows.start, []).append(cell)
        for cells in rows.values():
            if telling := [cell for cell in cells if self._says_something(cell)]:
                has_amount = any(cell.said.is_value for cell in telling)
                shown = [cell for cell in cells if cell in telling or (has_amount and not cell.said.is_value)]
                yield from self._sentence([_Span(cell, cell.text, 0, len(cell.said.folded)) for cell in shown], " ")

    def _says_something(self, piece: Piece) -> bool:
        text, said = piece.said, piece.said.facets
        money = (amount for amount in text.amounts if amount.looks_like_money)
        if text.is_sentence or any(self._is_wording(piece, amount) for amount in money):
            return True
        is_label = text.raw in self._labels or bool(text.amounts)
        if self._labels.get(text.raw):
            return False
        if piece.spot in self._notes and (said.contracts or not is_label):
            return True
        if _SAYS_NOTHING.fullmatch(text.rest):
            return not is_label and bool(said.contracts or said.stages or said.taxes)
        is_signature = self._issuer and issuer_key(text.folded) == self._issuer
        return not is_signature and not (is_label and said.is_name and isinstance(piece, Cell))

    def _is_wording(self, piece: Piece, amount: Amount) -> bool:
        """A count, or an amount that is no figure, model bill or comparison."""
        reason = self._strays.get((piece.spot, amount.printed))
        if reason:
            return reason not in _NO_WORDING
        return not self._is_read or (not amount.looks_like_money and not piece.said.is_value)

    def _sentence(self, spans: list[_Span], joint: str, may_go_on: bool = False) -> Iterator[Sentence]:
        key = _key("".join(map(self._without_figures, spans)))
        if not key:
            return
        whole = "".join(span.folded for span in spans)
        notes = {
            number: clause
            for span in spans
            for number, clause in self._notes.get(span.piece.spot, ())
            if clause in whole
        }
        clauses = filter(None, topics.CLAUSE_END.re.split(whole))
        yield Sentence(
            tidy(joint.join(span.printed.replace("\n", joint) for span in spans)),
            key,
            spans[0].piece.spot,
            may_go_on,
            any(self._has_price(span, whole) for span in spans),
            tuple(notes),
            bool(notes) and all(any(noted in clause for noted in notes.values()) for clause in clauses),
        )

    def _amounts(self, span: _Span) -> Iterator[tuple[int, int, Amount]]:
        tokens = span.piece.said.tokens
        first, last = (bisect_left(tokens, edge, key=lambda token: token.start) for edge in (span.start, span.end))
        for token in tokens[first:last]:
            if token.amount:
                yield token.start, token.end, token.amount

    def _without_figures(self, span: _Span) -> str:
        folded, kept, position = span.piece.said.folded, [], span.start
        for start, end, amount in self._amounts(span):
            if not self._is_wording(span.piece, amount):
                kept.append(folded[position:start])
                position = end
        return "|".join([*kept, folded[position : span.end]])

    def _has_price(self, span: _Span, sentence: str) -> bool:
        text = span.piece.said
        for _, _, amount in self._amounts(span):
            value = amount.yen()
            if value is None or abs(value) >= _LARGEST_PRICE or amount.per not in ("", Per.KWH):
                continue
            is_in_sen = amount.scale == "銭" or (amount.scale == "円" and value.as_tuple().exponent == -2)
            is_per_kwh = amount.per == Per.KWH or (text.facets.per is Per.KWH and amount.looks_like_money)
            if (is_in_sen or is_per_kwh) and self._may_be_billed(span.piece, amount, sentence):
                return True
        return False

    def _may_be_billed(self, piece: Piece, amount: Amount, sentence: str) -> bool:
        reason, text = self._strays.get((piece.spot, amount.printed)), piece.said
        if reason is None:
            return not self._is_read
        if not text.is_sentence and not text.is_note:  # a tariff's own rates stand in lists and tables too
            return reason.is_doubt and reason not in _NO_NEWS and abs(amount.yen() or Decimal(0)) < _LEAST_TARIFF
        if reason is Reason.MOVEMENT:
            return not grammar.COMPARES.search(sentence)
        if reason is Reason.BILL:
            return text.named.isdisjoint((Measure.MODEL, Measure.BILL))
        return reason not in (Reason.FOR_COMPARISON, Reason.OTHER_MONTHS, Reason.IGNORED)
