"""The lines of a formula as a series of amounts, each with the words and operators that lead up to it."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from parsers.document import Piece
from parsers.lexicon import grammar
from parsers.lexicon.facets import NOTHING, OF_ONE_FUEL, Facets, Measure, over
from parsers.lexicon.text import combine
from parsers.lexicon.tokens import Token
from parsers.notation.amounts import Amount
from parsers.precompiled import compiled

_TRAILER = compiled(r"(?:/kWh)?\(([^()]{1,16})\)")
_OWN_LABEL = compiled(r"[^\d=]+:")
_LONGEST_LABEL = 60


class Clause(Struct):
    """An amount, the tokens since the last amount or full stop, and the text that follows it."""

    amount: Amount
    piece: Piece
    tokens: list[Token]
    gaps: list[str]
    """The text before each token, and last the text before the amount."""
    phrase: str
    after: str

    @property
    def operators(self) -> list[str]:
        return [token.operator for token in self.tokens if token.operator]

    @property
    def label(self) -> int | None:
        """The index of the last token that names a quantity."""
        return max((index for index, token in enumerate(self.tokens) if token.facets.names_quantity), default=None)

    @property
    def measure(self) -> Measure | None:
        return None if self.label is None else self.tokens[self.label].facets.measure or Measure.TRADE

    def is_glued_from(self, index: int) -> bool:
        """True if only particles and other labels stand between token `index` and the amount."""
        return bool(grammar.GLUE.fullmatch("".join(self.gaps[index + 1 :])))

    def facets(self) -> Facets:
        """What the clause says, with its last named quantity alone, and a bracket after the amount."""
        said = combine(self.tokens)
        if self.label is not None:
            named = self.tokens[self.label].facets
            # In "値引き後の単価(激変緩和)" the stage outranks the bare name of the programme.
            measures = said.measures if self.measure is Measure.RELIEF and said.stages else named.measures
            fuels = said.fuels[-1:] if self.measure in OF_ONE_FUEL else ()
            said = replace(said, measures=measures, formulas=named.formulas, fuels=fuels, symbols=named.symbols)
        trailer = _TRAILER.match(self.after)
        extra = self.piece.said.part(trailer[1]).facets if trailer else NOTHING
        return (
            said if extra is NOTHING else over(replace(extra, measures=extra.measures if extra.symbols else ()), said)
        )


def clauses_of(pieces: Sequence[Piece]) -> list[Clause]:
    clauses = []
    tokens: list[Token] = []
    gaps: list[str] = []
    for piece in pieces:
        folded = piece.said.folded
        position = start = 0
        equals = next((index for index, token in enumerate(tokens) if token.operator == "="), None)
        if equals is not None and _OWN_LABEL.match(folded):  # the names of the line above are not this line's labels
            tokens = tokens[: equals + 1]
            gaps = gaps[: equals + 1]
        for token in piece.said.tokens:
            gaps.append(folded[position : token.start])
            position = token.end
            if token.amount:
                phrase = folded[max(start, token.start - _LONGEST_LABEL) : token.start]
                clauses.append(Clause(token.amount, piece, tokens, gaps, phrase, folded[token.end : token.end + 80]))
            elif token.operator != "。":
                tokens.append(token)
                continue
            tokens = []
            gaps = []
            start = token.end
    return clauses
