"""What was understood of a notice, and so what is left over of each of its lines and cells."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from enum import StrEnum

from parsers.document import Line, Piece
from parsers.lazy import cached
from parsers.lexicon import customers, grammar, left_out, places, units
from parsers.lexicon.facets import NOTHING, Measure
from parsers.lexicon.text import Text, analyse
from parsers.lexicon.tokens import Token
from parsers.model import Notice, Spot
from parsers.notation.amounts import Amount
from parsers.notation.characters import fold

_TAX_RATES = ("5%", "8%", "10%")
_MARKS = frozenset("※*注")


class Taken(StrEnum):
    """What an amount was taken for. The value stands in its place in a sentence's key."""

    FIGURE = "\x01"
    WITH_OTHER_SIGN = "\x02"
    MODEL_BILL = "\x03"
    CHANGE = "\x04"


class Understood:
    def __init__(self, notice: Notice, labels: Mapping[str, bool], title: Line | None, is_list: bool) -> None:
        """`labels` has the texts that label its amounts; True for those of a flat rate or a worked sum."""
        self.labels, self.title, self.is_list = labels, title, is_list
        self.signature = notice.signature
        self._fields = {field for figure in notice.figures for field in (figure.item, figure.area, figure.contract)}
        self.strays = {(stray.spot, stray.printed): stray.reason for stray in notice.strays}
        self.windows = {window.spot for window in notice.windows}
        self.read_labels: set[str] = set()
        """Those of its figures."""
        self.sums: set[Spot] = set()
        """The lines and cells of its formulas and worked bills."""
        self.notes: dict[Spot, list[tuple[int, str]]] = {}
        for number, note in enumerate(notice.notes):
            self.notes.setdefault(note.spot, []).append((number, fold(note.text)))
        self._amounts: dict[Spot, dict[Decimal | None, Taken | None]] = {}

    def take(self, spot: Spot, amount: Amount, taken: Taken | None) -> None:
        """Where one number stands twice in a piece, it is left out only if both may be."""
        amounts, size = self._amounts.setdefault(spot, {}), amount.number and abs(amount.number)
        if size not in amounts or (amounts[size] and taken is not Taken.FIGURE):
            amounts[size] = taken

    def taken(self, piece: Piece, amount: Amount) -> Taken | None:
        return self._amounts.get(piece.spot, {}).get(amount.number and abs(amount.number))

    def has_figure(self, piece: Piece) -> bool:
        amounts = self._amounts.get(piece.spot)
        return amounts is not None and any(amounts.values())

    def has_a_part(self, piece: Piece) -> bool:
        """It is the title or the issuer's name, or it gives or labels an amount."""
        if piece is self.title or piece.text in self.read_labels or piece.spot in self.windows:
            return True
        return self.has_figure(piece) or is_signature(piece.text, self.signature)

    def is_all_read(self, piece: Piece) -> bool:
        """No word, number or symbol of it is left over."""
        text = piece.said
        if text.is_sentence:
            return False
        if piece.text in self.read_labels and text.folded.isdecimal():  # a row's number, or its month or year
            return True
        is_sum = piece.spot in self.sums
        is_heading = isinstance(piece, Line) and piece is not self.title and piece.text in self.read_labels
        is_numbered = is_heading and text.marker and text.tokens and not text.tokens[0].start
        amounts = (self.taken(piece, token.amount) for token in text.tokens[bool(is_numbered) :] if token.amount)
        if not all(taken in (Taken.FIGURE, Taken.MODEL_BILL) for taken in amounts):
            return False
        return not left_over(text, self.signature, is_sum, is_heading)

    def narrows(self, piece: Piece) -> bool:
        """Though all its words are known, one sets a scope that does not show in the figures' own fields."""
        said = piece.said.facets
        if piece is self.title and not self._fields.issuperset((*said.items, *said.areas, *said.contracts)):
            return True
        return _narrows(piece.said)


@cached
def _narrows(text: Text) -> bool:
    words = text.folded.replace(text.facets.plan, "")
    return bool(left_out.NARROWS.search(words) or (text.facets.is_name and customers.KIND.search(words)))


def is_signature(text: str, signature: str) -> bool:
    return bool(signature) and len(text) < 100 and places.issuer_key(text) == places.issuer_key(signature)


def says_more(title: str, signature: str = "") -> bool:
    """For the name of a window or a sheet: whether any of it is left over."""
    text = analyse(title)
    return bool(text.amounts or left_over(text, signature).strip("-―"))


@cached
def left_over(text: Text, signature: str, is_sum: bool = False, is_heading: bool = False) -> str:
    """What it has besides amounts, dates, known labels, the issuer's name and a heading's bullet."""
    plain = text.folded
    if is_heading and (marker := grammar.MARKER.match(plain)) and marker[0] != "\ufffd":
        plain = plain[marker.end() :]
    if signature and (name := places.issuer_key(signature)) in plain:
        plain = places.COMPANY_FORM.re.sub("", plain.replace(name, "|"))
    if text.facets.plan:
        plain = plain.replace(text.facets.plan, "|")
    text = text if plain == text.folded else text.part(plain)
    words = "|".join(_unread_parts(text, is_sum))
    if qualifier := left_out.QUALIFIES.search(words):
        return qualifier[0]
    return left_out.IN_ANY_LABEL.re.sub("", units.NEUTRAL.re.sub("|", left_out.DATE.re.sub("|", words)))


def _unread_parts(text: Text, is_sum: bool) -> Iterator[str]:
    position = 0
    for token in text.tokens:
        words = text.folded[token.start : token.end]
        if _is_read(token, words, is_sum) or (words in _TAX_RATES and text.facets.taxes):
            yield text.folded[position : token.start]
            position = token.end
    yield text.folded[position:]


def _is_read(token: Token, words: str, is_sum: bool) -> bool:
    if token.operator:
        return is_sum
    if not _MARKS.isdisjoint(words):
        return False
    if token.amount:
        return True
    if token.facets == NOTHING:  # it is known only so that its digits are taken for no amount
        return not any(map(str.isdecimal, words))
    return token.facets.measure is not Measure.ASIDE
