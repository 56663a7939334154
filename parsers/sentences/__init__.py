"""A document's wording: all that it shows, less what was read with no word left over. None of it is understood here."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from parsers.document import Block, Document, Line, Picture, Table, parts
from parsers.lexicon import left_out
from parsers.model import Sentence, Spot
from parsers.notation.characters import fold, tidy
from parsers.sentences.building import dates_of, of_label, sentence_of
from parsers.sentences.cutting import Span, sentences_in
from parsers.sentences.keys import key_and_dates, says_only_dates
from parsers.sentences.tables import wording_in
from parsers.sentences.understood import Understood, is_signature, says_more

_MOST_LISTED = 150
_OPENING = 200


def wording_of(blocks: list[Block], understood: Understood | None = None) -> list[Sentence]:
    """With nothing `understood`, none of the amounts was read."""
    wording: list[Sentence] = []
    for _, run in groupby(blocks, key=type):
        same = list(run)
        lines = [_unnumbered(block) for block in same if isinstance(block, Line)]
        wording += [sentence for spans in sentences_in(lines) for sentence in _of_lines(spans, understood)]
        wording += [
            sentence for block in same if isinstance(block, Table) for sentence in wording_in(block, understood)
        ]
    return wording


def wording_around(document: Document, signature: str) -> list[Sentence]:
    """That of its margins, its window's title and its pictures."""
    asides: dict[str, Line] = {}
    for line in document.asides:
        if not left_out.BARE_PAGE_NUMBER.fullmatch(fold(line.text)) and not is_signature(line.text, signature):
            asides.setdefault(line.text, line)
    title = document.window_title
    is_first_line = any(isinstance(block, Line) and block.text == title for block in document.blocks[:1])
    if title and not is_first_line and says_more(title, signature):
        asides.setdefault(title, Line(title, Spot()))
    else:
        asides.pop(title, None)
    return [sentence for line in asides.values() for sentence in wording_of([line])] + list(_of(document.pictures))


def wording_of_other(document: Document) -> list[Sentence]:
    """For a document that is no notice. A long one, such as supply terms, is approved as a whole."""
    pieces, around = parts(document.blocks), wording_around(document, "")
    if len(pieces) <= _MOST_LISTED:
        return wording_of(document.blocks) + around
    texts = [piece.text for piece in pieces]
    digest = hashlib.sha256(repr([texts, [(each.key, each.dates) for each in around]]).encode()).hexdigest()
    return [Sentence(tidy(" ".join(texts[:_MOST_LISTED])[:_OPENING] + " …"), digest, pieces[0].spot)]


def _unnumbered(line: Line) -> Line:
    """Without a page's number that stands by itself, or far from the rest."""
    if len(line.text) > 16 and "\t" not in line.text:
        return line
    phrases = line.text.split("\t")
    kept = [phrase for phrase in phrases if not left_out.PAGE_NUMBER.fullmatch(fold(phrase).replace(" ", ""))]
    return line if kept == phrases else Line("\t".join(kept), line.spot, line.size, lexicon=line.lexicon)


def _of_lines(spans: list[Span], understood: Understood | None) -> Iterator[Sentence]:
    line = spans[0].piece
    is_label = understood is not None and len(spans) == 1 and understood.has_a_part(line)
    if understood and is_label and understood.is_all_read(line):
        yield from of_label(line, understood)
    elif len(spans) == 1 and says_only_dates(fold(line.text)):
        yield from dates_of(line, is_label)
    else:
        for sentence in sentence_of(spans, understood):
            is_row = understood and understood.is_list and understood.has_figure(line) and not line.said.is_sentence
            sentence.is_on_row = bool(is_row and sentence.dates)
            yield sentence


def _of(pictures: list[Picture]) -> Iterator[Sentence]:
    """Each is known by its text, or else by its pixels. One that every page has counts once."""
    counts, seen = Counter[int](), set()
    for spot, jpeg, text, digest in pictures:
        if (text, digest) not in seen:
            seen.add((text, digest))
            counts[spot.page] += 1
            key, dates = key_and_dates(fold(text))
            shown = tidy(f"[画像{spot.page}-{counts[spot.page]}] {text}")
            yield Sentence(shown, f"[画像]{key}{digest}", spot, dates, picture=jpeg)
