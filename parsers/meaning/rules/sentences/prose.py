"""Amounts in sentences and in lines that are no table, in their place on the page."""

from collections.abc import Sequence

from msgspec.structs import replace

from parsers.document import Piece
from parsers.lexicon import grammar
from parsers.lexicon.facets import NOTHING, Change, Facets, Measure, over
from parsers.lexicon.text import Labels, Text, facets_of
from parsers.meaning.mention import Mention, Place
from parsers.meaning.outline.keys import Key
from parsers.meaning.resolver import Claim, Claims, Facet, Scope, Subject
from parsers.meaning.rules.sentences.phrase import Phrase
from parsers.meaning.rules.sentences.phrases import phrases_of
from parsers.model import Reason
from parsers.quantities import BillLine, Quantity, Voltage, bill

_MOST_UNKNOWN = 4
"""The letters of unknown words that a line may hold and still be an entry of a list."""


class PlacedPhrase(Subject):
    phrase: Phrase
    following: Phrase | None
    text: Text
    is_entry: bool
    outer: Labels
    direct: Labels
    """The labels on the lines right above."""
    carried: Facets
    """The subject of the entry before."""
    keys: Sequence[Key]

    key = Facet(NOTHING)
    subject = Facet(NOTHING)
    line = Facet[Quantity | None](None)
    unread = Facet[Reason | None](None)

    @property
    def needs_subject(self) -> bool:
        phrase = self.phrase
        return not (phrase.facets.names_quantity or phrase.reason or (phrase.bracket and self.key is NOTHING))


def read_prose(
    piece: Piece, outer: Labels, direct: Labels = (), carried: Facets = NOTHING, keys: Sequence[Key] = ()
) -> list[Mention]:
    text = piece.said
    is_footnote = text.is_note and text.folded[1:2] != ":"
    is_entry = not text.is_sentence and not is_footnote and (len(text.rest) <= _MOST_UNKNOWN or text.facets.is_name)
    phrases = phrases_of(text)
    pairs = zip(phrases, (*phrases[1:], None), strict=False)
    return [_mention(PlacedPhrase(p, after, text, is_entry, outer, direct, carried, keys), piece) for p, after in pairs]


def _mention(placed: PlacedPhrase, piece: Piece) -> Mention:
    phrase = placed.phrase
    place = Place.ENTRY if placed.is_entry else Place.SENTENCE
    if placed.line:
        return Mention(
            phrase.amount, piece, place, placed.outer, phrase=phrase.words, bill=placed.line, sources=(placed,)
        )
    qualifying = tuple(label for label in placed.direct if not label.facets.names_quantity and not label.rest)
    row = () if not placed.is_entry or phrase.is_deducted else placed.direct if placed.needs_subject else qualifying
    own = over(placed.key, over(phrase.facets, placed.subject))
    reason = placed.unread or phrase.reason
    unknown = str(placed.claims["unread"][0].words) if reason is Reason.UNKNOWN_LABEL else ""
    return Mention(
        phrase.signed, piece, place, placed.outer, own, phrase.words, row, (), reason, unknown, (placed, phrase)
    )


@PlacedPhrase.key.rule
def bracket_in_a_line(placed: PlacedPhrase) -> Claims:
    """A note on brackets also explains those in a line of text."""
    phrase = placed.phrase
    following = placed.following
    bracket = phrase.bracket or (following.bracket if following else "")
    for key in [key for key in placed.keys if key.explains(bracket)][:1] if bracket else ():
        if phrase is not phrases_of(placed.text)[0] or not phrase.bracket:
            yield Claim(key.inside if phrase.bracket else key.outside, key.words, Scope.SECTION)


@PlacedPhrase.subject.rule
def next_entry_of_a_list(placed: PlacedPhrase) -> Claims:
    """An entry that names only a voltage or a month has the subject of the entry before it."""
    said = placed.phrase.facets
    carried = placed.carried
    if carried is not NOTHING and placed.is_entry and not placed.direct and said.qualifies and placed.needs_subject:
        kept = replace(carried, months=None, offsets=()) if said.names_time else carried
        stages = () if said.items == (Voltage.EXTRA_HIGH,) else kept.stages
        yield Claim(replace(kept, change=Change.NONE, stages=stages), placed.phrase.words, Scope.SECTION)


@PlacedPhrase.line.rule
def direct_debit_discount(placed: PlacedPhrase) -> Claims:
    """The sentence on 口座振替割引 gives that line of the worked bill."""
    phrase = placed.phrase
    if phrase.after.startswith("割引") and not phrase.is_per_kwh and grammar.DEBIT_DISCOUNT.search(placed.text.folded):
        yield Claim(bill(BillLine.DISCOUNT), placed.text)


@PlacedPhrase.unread.rule
def whose_deduction(placed: PlacedPhrase) -> Claims:
    """A deduction is the government's relief only where the government is spoken of, and only per kWh."""
    phrase = placed.phrase
    text = placed.text
    if not phrase.is_deducted or phrase.reason:
        return
    is_under_relief = facets_of(placed.outer).measure is Measure.RELIEF and not text.is_note
    if not is_under_relief and not grammar.GOVERNMENT.search(text.folded):
        is_price = text.named & {Measure.FUEL, Measure.TOTAL}
        yield Claim(Reason.UNSIGNED if is_price else Reason.OTHER_CHARGE, phrase.after[:12])
    elif not phrase.is_per_kwh and not phrase.facets.items:
        yield Claim(Reason.BILL, phrase.words)


def _lacks_subject(placed: PlacedPhrase) -> bool:
    """A sentence has its headings' subject only for an amount per kWh or for a voltage, and a footnote never."""
    phrase = placed.phrase
    said = placed.phrase.facets
    if not placed.needs_subject:
        return phrase.reason is Reason.NO_LABEL
    if placed.is_entry:
        return not (placed.direct or said.qualifies or placed.outer)
    return (placed.text.is_note and not said.stages) or not (phrase.is_per_kwh or said.items)


@PlacedPhrase.unread.rule
def nothing_names_it(placed: PlacedPhrase) -> Claims:
    """An amount with no subject belongs to the other charge or the model bill that its sentence speaks of, if any."""
    phrase = placed.phrase
    text = placed.text
    if phrase.bracket and placed.key is NOTHING and not phrase.reason and not phrase.name:
        yield Claim(Reason.BRACKET, phrase.bracket)
    elif _lacks_subject(placed):
        if phrase.topic.measure is Measure.FOREIGN or (
            Measure.FOREIGN in text.named and not phrase.topic.names_quantity
        ):
            yield Claim(Reason.OTHER_CHARGE, text)
        elif Measure.MODEL in text.named and not phrase.is_per_kwh:
            yield Claim(Reason.BILL, text)
        else:
            is_label = text.rest and not text.is_sentence
            yield Claim(Reason.UNKNOWN_LABEL if is_label else Reason.NO_LABEL, phrase.words.strip(":・"))


@PlacedPhrase.unread.rule
def unknown_line_above(placed: PlacedPhrase) -> Claims:
    """The line right above a bare amount is its label, known or not."""
    if placed.is_entry and placed.direct and placed.direct[0].rest and placed.needs_subject:
        said = placed.direct[0].facets
        if not (said.names_quantity or said.qualifies or placed.phrase.facets.qualifies):
            yield Claim(Reason.UNKNOWN_LABEL, placed.direct[0])
