"""Putting one sentence together from its spans."""

from collections.abc import Iterator, Sequence

from parsers.document import Piece
from parsers.lexicon import grammar
from parsers.model import Sentence
from parsers.notation.characters import fold, tidy
from parsers.sentences.cutting import Span, whole
from parsers.sentences.former import former_key
from parsers.sentences.keys import key_and_dates, of_dates, offsets_in, symbols_in, without_addresses, without_dates
from parsers.sentences.understood import Taken, Understood
from parsers.sentences.unread_prices import has_price

CELL_EDGE = "\x1f"


def sentence_of(
    spans: list[Span], understood: Understood | None, joint: str = "", place: Sequence[str] = ()
) -> Iterator[Sentence]:
    """None or one. `place` has the labels of the row and the column that it stands in."""
    changes: list[str] = []
    marked = [_marked(span, understood, changes) if understood else span.folded for span in spans]
    words = CELL_EDGE.join([*map(fold, place), (CELL_EDGE if joint else "").join(marked)])
    key, dates = key_and_dates(without_addresses(words, " ".join([span.printed for span in spans])))
    if not key.strip(CELL_EDGE):
        return
    printed = joint.join(span.printed.replace("\n", joint) for span in spans)
    yield Sentence(
        tidy(" ".join([*place, printed])),
        key + symbols_in(printed),
        spans[0].piece.spot,
        dates,
        tuple(changes),
        () if changes else offsets_in(words),
        has_price=any(has_price(span, understood) for span in spans),
        notes=_notes(spans, understood) if understood else (),
        former_key=former_key(spans, understood),
    )


def of_label(piece: Piece, understood: Understood) -> Iterator[Sentence]:
    """For one with no word left over. It is still compared for its days, and for a scope that its figures lack."""
    yield from dates_of(piece, is_label=True)
    if understood.narrows(piece):
        yield Sentence(tidy(piece.text), without_dates(_marked(whole(piece), understood, [])), piece.spot)


def dates_of(piece: Piece, is_label: bool) -> Iterator[Sentence]:
    """For a piece that says nothing else. The months and years of a label were read, and its days were not."""
    folded = fold(piece.text)
    dates = key_and_dates(folded)[1] if "日" in folded or "/" in folded or not is_label else ()
    if unread := tuple(date for date in dates if date.unit == "day" or not is_label):
        yield Sentence(tidy(piece.text), of_dates(unread), piece.spot, unread)


def _marked(span: Span, understood: Understood, changes: list[str]) -> str:
    """Its words, with a mark in the place of each amount that may be left out."""
    kept, position = [], 0
    for start, end, amount in span.amounts():
        if taken := understood.taken(span.piece, amount):
            footnotes = (match[0] for match in grammar.FOOTNOTE_MARK.re.finditer(span.folded[start:end]))
            kept += [span.folded[position:start], taken, *footnotes]
            position = end
        if taken is Taken.CHANGE:
            changes.append(format(amount.yen() or 0, "+.4f" if amount.sign else ".4f"))
    return "".join([*kept, span.folded[position:]])


def _notes(spans: list[Span], understood: Understood) -> tuple[int, ...]:
    noted = [note for span in spans for note in understood.notes.get(span.piece.spot, ())]
    words = "".join(span.folded for span in spans) if noted else ""
    return tuple({number: None for number, clause in noted if clause in words})
