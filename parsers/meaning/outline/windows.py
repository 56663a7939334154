"""The notice's own claims about which window of trade prices feeds which billing month."""

from collections.abc import Iterator, Sequence

from parsers.document import Block, Cell, Piece, Table, parts
from parsers.lexicon.facets import NOT_OURS, Measure
from parsers.lexicon.tokens import Token
from parsers.model import Window
from parsers.notation.dates import WINDOW_LAG, Sense, has_year, nearest, shift
from parsers.quantities import Formula

_OTHER_PERIODS = NOT_OURS | {Measure.BASE, Measure.RELIEF, Measure.SURCHARGE}
_WINDOW_LENGTH = 3


def windows_of(blocks: list[Block], month: str) -> list[Window]:
    """Each window that stands with a billing month; and one that stands alone, for the notice's month."""
    claims = [claim for block in blocks for claim in _claims(block, month)]
    paired = {(window.month, window.first, window.last): window for window in reversed(claims) if window.month}
    alone = [window for window in claims if not window.month and window.last not in {key[2] for key in paired}]
    if month and alone and not any(key[0] == month for key in paired):
        fitting = (window for window in alone if shift(window.last, WINDOW_LAG) == month)
        own = next(fitting, max(alone, key=lambda window: window.last))
        paired[month, own.first, own.last] = Window(month, own.first, own.last, own.printed, own.spot)
    return [paired[key] for key in sorted(paired)]


def _month_beside(piece: Piece, block: Block) -> Sequence[Token]:
    """The words of the one dated cell in a row that has one window."""
    if not isinstance(piece, Cell) or not isinstance(block, Table) or piece.said.facets.months:
        return ()
    row = [cell.said for cell in block.cells if cell.rows == piece.rows]
    dated = [other for other in row if other.facets.months]
    return dated[0].tokens if len(dated) == 1 == sum(bool(other.facets.window) for other in row) else ()


def _claims(block: Block, anchor: str) -> Iterator[Window]:
    for piece in parts([block]):
        text = piece.said
        if not text.facets.window or not _is_of_trade(piece):
            continue
        periods = (token.facets.months for token in (*text.tokens, *_month_beside(piece, block)))
        months = list(dict.fromkeys(p for p in periods if p and p.sense is Sense.BILLING and p.is_single))
        windows = [(token, w) for token in text.tokens if (w := token.facets.window) and has_year(w.last)]
        for index, (token, window) in enumerate(windows):
            month = nearest(months[index].last, anchor) if len(months) == len(windows) else ""
            if month or window.length == _WINDOW_LENGTH:
                yield Window(month, window.first, window.last, text.folded[token.start : token.end], piece.spot)


def _is_of_trade(piece: Piece) -> bool:
    """Other runs of months are printed too: the base's, the relief's, the spot market's, an example's."""
    text = piece.said
    measures = {measure for token in text.tokens for measure in token.facets.measures}
    if measures & _OTHER_PERIODS or Formula.MARKET in text.facets.formulas or "例" in text.folded:
        return False
    return bool(measures) or len(text.rest) <= 3
