"""Running text as a series of amounts, each with the words that lead up to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import regex
from msgspec.structs import replace

from parsers import vocabulary
from parsers.document import Cell, Line
from parsers.facets import NOTHING, Facets, nearest_first
from parsers.meaning.mention import Labels, Mention
from parsers.notation.amounts import Amount
from parsers.tokens import Token, combine, scan

_GLUE = regex.compile(
    rf"(?:{vocabulary.NEUTRAL}|[\W\dA-Da-d]|は|が|を|の|で|も|と?なる|における|について|では?|に|分|等|約)*+"
)
_TRAILER = regex.compile(r"(?:/kWh)?\(([^()]{1,16})\)")
_LONGEST_LABEL = 60


@dataclass(slots=True)
class Clause:
    """An amount, the tokens since the last amount or full stop, and the text that follows it."""

    amount: Amount
    line: Line | Cell
    tokens: list[Token]
    gaps: list[str]
    """The text before each token, and last the text before the amount."""
    phrase: str
    after: str
    opens_sentence: bool
    operators: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.operators = [token.operator for token in self.tokens if token.operator]

    @property
    def label(self) -> int | None:
        """The index of the last token that names a quantity."""
        named = [index for index, token in enumerate(self.tokens) if token.facets.measures or token.facets.fuel]
        return named[-1] if named else None

    @property
    def measure(self) -> str:
        return "" if self.label is None else next(iter(self.tokens[self.label].facets.measures), "trade")

    def is_glued_from(self, index: int) -> bool:
        """True if only particles and other labels stand between token `index` and the amount."""
        return bool(_GLUE.fullmatch("".join(self.gaps[index + 1 :])))

    def facets(self) -> Facets:
        """What the clause says, with its last named quantity alone, and a bracket after the amount."""
        said = combine(tuple(self.tokens), "")
        if self.label is not None:
            named = self.tokens[self.label].facets
            fuels = [token.facets.fuel for token in self.tokens if token.facets.fuel]
            fuel = fuels[-1] if fuels and self.measure in ("trade", "weight", "contribution") else ""
            # In "値引き後の単価(激変緩和)" the stage outranks the bare name of the programme.
            measures = said.measures if self.measure == "relief" and said.stage else named.measures
            said = replace(
                said, measures=measures, scope=named.scope, fuel=fuel, symbol=named.symbol, change=self._is_change()
            )
        trailer = _TRAILER.match(self.after)
        extra = scan(trailer[1]).facets if trailer else NOTHING
        if extra is NOTHING:
            return said
        return nearest_first([replace(extra, measures=extra.measures if extra.symbol else ()), said])

    def _is_change(self) -> bool:
        return any(token.facets.change and self.is_glued_from(index) for index, token in enumerate(self.tokens))

    def mention(self, outer: Labels, own: Facets = NOTHING, role: str = "") -> Mention:
        return Mention(self.amount, self.line.spot, outer, own, self.phrase, role=role)


def clauses_of(lines: Sequence[Line | Cell]) -> list[Clause]:
    clauses = []
    tokens: list[Token] = []
    gaps: list[str] = []
    opens = True
    for line in lines:
        found = scan(line.text)
        position = start = 0
        for token in found.tokens:
            gaps.append(found.text[position : token.start])
            position = token.end
            if token.amount:
                phrase = found.text[max(start, token.start - _LONGEST_LABEL) : token.start]
                clauses.append(
                    Clause(token.amount, line, tokens, gaps, phrase, found.text[token.end : token.end + 80], opens)
                )
            elif token.operator != "。":
                tokens.append(token)
                continue
            tokens, gaps, opens, start = [], [], not token.amount, token.end
    return clauses
