"""What the second amount in a cell is: the key to its bracket, in a note or in its header."""

from typing import NamedTuple

from msgspec.structs import replace

from parsers.lazy import cached
from parsers.lexicon import grammar
from parsers.lexicon.facets import NOTHING, Change, Facets, Measure, opposite, over
from parsers.lexicon.text import Labels, Text
from parsers.precompiled import compiled

_SPLIT = compiled(r"(?P<outside>.*?)[(\[<〔【](?P<inside>[^()\[\]]*)[)\]>〕】](?P<tail>.*)")
_BETWEEN_KEYS = compiled(r"。|、(?=[(\[][)\]])")
_AMOUNT_ASIDE = compiled(r"\([^()]*\d円[^()]*\)")
_SHAPES = {"〔": "[", "【": "["}


class Key(NamedTuple):
    """What a note says of the amounts in one kind of bracket, or of a cell's upper and lower lines."""

    opening: str
    inside: Facets
    outside: Facets
    words: Text

    def explains(self, opening: str) -> bool:
        return self.opening in ("", _SHAPES.get(opening, opening))


ROWS = "\n"
"""The `opening` of a key to a cell's lower line."""


@cached
def keys_in(text: Text) -> tuple[Key, ...]:
    if text.facets is NOTHING:
        return ()
    keys = []
    for sentence in _BETWEEN_KEYS.split(text.folded[:2000]):
        if note := grammar.BRACKET_NOTE.search(sentence):
            inside = _meaning(text.part(_AMOUNT_ASIDE.sub("", note["meaning"])).facets)
            keys.append(Key(_SHAPES.get(note["open"], note["open"] or ""), inside, opposite(inside), text))
        elif note := grammar.ROWS_NOTE.search(sentence):
            lower, upper = (_meaning(text.part(note[name]).facets) for name in ("lower", "upper"))
            keys.append(Key(ROWS, lower, upper, text))
    return tuple(key for key in keys if key.inside != NOTHING)


@cached
def without_key(text: Text) -> Text:
    """What a line says of the figures outside brackets."""
    note = grammar.BRACKET_NOTE.search(text.folded) or grammar.ROWS_NOTE.search(text.folded)
    return text.saying(text.part(text.folded[: note.start()]).facets) if note else text


def key_in_header(labels: Labels) -> tuple[Labels, Key] | None:
    """A header's bracket explains the brackets in its cells. Returns the headers without it, too."""
    for index, label in enumerate(labels):
        rest = label.folded
        outside = ""
        while parts := _SPLIT.fullmatch(rest):
            rest = parts["tail"]
            outside = outside + parts["outside"]
            inside = _meaning(label.part(parts["inside"]).facets)
            stays = label.part(outside + rest).facets
            # 単価(税込) says the same of both amounts; 税抜(税込) does not.
            inside = inside if stays.taxes else replace(inside, taxes=())
            inside = inside if stays.names_time else replace(inside, months=None)
            if inside != NOTHING:
                key = Key("", inside, over(Facets(stages=stays.stages), opposite(inside)), label)
                return (*labels[:index], label.saying(stays), *labels[index + 1 :]), key
            outside += f"({parts['inside']})"
    return None


def _meaning(facets: Facets) -> Facets:
    """The little that can part two amounts in one cell."""
    measures = (
        facets.measures[:1]
        if facets.measure in (Measure.RELIEF, Measure.ISLAND, Measure.MARKET, Measure.FOREIGN, Measure.ASIDE)
        else ()
    )
    if facets.change:
        return Facets(measures, change=Change.OF_MONTH)
    listed = {
        name: values
        for name in ("stages", "taxes", "offsets", "contracts")
        if len(values := getattr(facets, name)) == 1
    }
    months = facets.months if facets.months and facets.months.is_single and not listed and not measures else None
    return Facets(() if facets.stages else measures, months=months, **listed)
