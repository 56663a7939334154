"""Amounts in sentences and in lines that are no table."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from parsers.document import Piece
from parsers.meaning.brackets import Key
from parsers.meaning.mention import Mention, Place
from parsers.meaning.phrases import phrases_of
from parsers.meaning.predicates import Phrase, is_per_kwh
from parsers.model import Reason
from parsers.quantities import BillLine, Voltage, bill
from parsers.wording import grammar
from parsers.wording.facets import NOTHING, Change, Facets, Measure, over
from parsers.wording.text import Labels, Text, facets_of

_MOST_UNKNOWN = 4
"""The letters of unknown words that a line may hold and still be an entry of a list."""


def read_prose(
    piece: Piece, outer: Labels, direct: Labels = (), carried: Facets = NOTHING, keys: Sequence[Key] = ()
) -> Iterator[Mention]:
    """`direct` are the labels on the lines right above; `carried` is the subject of the entry before."""
    text = piece.said
    is_footnote = text.is_note and text.folded[1:2] != ":"
    is_entry = not text.is_sentence and not is_footnote and (len(text.rest) <= _MOST_UNKNOWN or text.facets.is_name)
    phrases = phrases_of(text)
    for phrase, meant in zip(phrases, _by_keys(phrases, keys), strict=True):
        mention = Mention(
            phrase.amount,
            piece,
            Place.ENTRY if is_entry else Place.SENTENCE,
            outer,
            over(meant, phrase.facets),
            phrase.words,
        )
        mention.reason = phrase.reason or (Reason.BRACKET if phrase.bracket and meant is NOTHING else None)
        if _is_debit_discount(phrase, text):
            mention.own, mention.bill, mention.reason = NOTHING, bill(BillLine.DISCOUNT), None
        elif phrase.is_deducted:
            _doubt_deduction(mention, phrase, text)
        elif not phrase.facets.names_quantity and not mention.reason:
            _take_subject(mention, phrase, direct, carried)
        elif is_entry:
            mention.row = tuple(label for label in direct if not label.facets.names_quantity and not label.rest)
        if mention.reason is Reason.NO_LABEL:
            _account_for(mention, phrase, text)
        yield mention


def _by_keys(phrases: Sequence[Phrase], keys: Sequence[Key]) -> list[Facets]:
    """What a note on brackets says of each amount."""
    meant = [NOTHING] * len(phrases)
    for index, phrase in enumerate(phrases):
        if phrase.bracket and index and (key := next((key for key in keys if key.explains(phrase.bracket)), None)):
            meant[index - 1], meant[index] = key.outside, key.inside
    return meant


def _is_debit_discount(phrase: Phrase, text: Text) -> bool:
    return (
        phrase.after.startswith("割引")
        and not is_per_kwh(phrase)
        and bool(grammar.DEBIT_DISCOUNT.re.search(text.folded))
    )


def _doubt_deduction(mention: Mention, phrase: Phrase, text: Text) -> None:
    """A deduction is the government's relief only where the government is spoken of."""
    is_under_relief = facets_of(mention.outer).measure is Measure.RELIEF and not text.is_note
    if not is_under_relief and not grammar.GOVERNMENT.re.search(text.folded):
        is_price = any(token.facets.measure in (Measure.FUEL, Measure.TOTAL) for token in text.tokens)
        mention.leave(Reason.UNSIGNED if is_price else Reason.OTHER_CHARGE)
    elif not is_per_kwh(phrase) and not phrase.facets.items:
        mention.leave(Reason.BILL)


def _take_subject(mention: Mention, phrase: Phrase, direct: Labels, carried: Facets) -> None:
    """An amount with no subject of its own is that of the lines above it, or of its headings."""
    if mention.place is Place.SENTENCE:
        is_aside = mention.piece.said.is_note and not phrase.facets.stages
        if is_aside or not (is_per_kwh(phrase) or phrase.facets.items):
            mention.leave(Reason.NO_LABEL)
    elif direct:
        mention.row = direct
        if direct[0].rest and not (
            direct[0].facets.names_quantity or direct[0].facets.qualifies or phrase.facets.qualifies
        ):
            mention.leave(Reason.UNKNOWN_LABEL, direct[0].printed)
    elif phrase.facets.qualifies:
        kept = replace(carried, months=None, offsets=()) if phrase.facets.names_time else carried
        stages = () if phrase.facets.items == (Voltage.EXTRA_HIGH,) else kept.stages
        mention.own = over(mention.own, replace(kept, change=Change.NONE, stages=stages))
    elif not mention.outer:
        mention.leave(Reason.NO_LABEL)


def _account_for(mention: Mention, phrase: Phrase, text: Text) -> None:
    """Say what is known of an amount that nothing names."""
    measures = {token.facets.measure for token in text.tokens[:200]}
    if phrase.topic.measure is Measure.FOREIGN or (Measure.FOREIGN in measures and not phrase.topic.names_quantity):
        mention.reason = Reason.OTHER_CHARGE
    elif Measure.MODEL in measures and not is_per_kwh(phrase):
        mention.reason = Reason.BILL
    elif not text.is_sentence and text.rest:
        mention.reason, mention.unknown = Reason.UNKNOWN_LABEL, phrase.words.strip(":・")
