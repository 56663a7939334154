"""Grouping a part's lines: the lines of a displayed formula are read together, and every other block alone."""

from collections.abc import Iterator
from itertools import pairwise

from parsers.document import Block, Line, Table
from parsers.lexicon import grammar
from parsers.lexicon.facets import Measure
from parsers.lexicon.text import BRACKETED, Text

Passage = Table | list[Line]

_OPERANDS = {Measure.AVERAGE, Measure.BASE, Measure.BASE_UNIT, Measure.WEIGHT, Measure.UNKNOWN}


def is_lone_amount(block: Block) -> bool:
    if isinstance(block, Table):
        return False
    text = block.said
    is_labelled = text.facets.measures or text.facets.areas or text.facets.items
    return text.has_money and not text.rest and text.tokens[0].amount is not None and not is_labelled


def is_scrambled(blocks: list[Block]) -> bool:
    """Text in drawing order shows as amount after amount, each on a line of its own."""
    return sum(a and b for a, b in pairwise(map(is_lone_amount, blocks))) >= 5


def has_operator(text: Text) -> bool:
    return text.is_formula and not text.is_sentence


def _is_fragment(text: Text) -> bool:
    """A piece of a displayed formula: a numerator, a bar, the name over an operand, half a label."""
    if text.is_sentence or text.marker not in ("", "<") or text.is_note:
        return text.folded.startswith("↓")
    if text.amounts:
        # 30,000円の場合 supposes an amount; 0.134円(低圧の場合) only says whose it is.
        after = (BRACKETED.sub("", text.folded[token.end :]) for token in text.tokens if token.amount)
        return len(text.rest) < 9 and len(text.amounts) < 3 and not any(map(grammar.SUPPOSES.match, after))
    half_a_label = text.facets.measure is Measure.ISLAND and "調整" not in text.folded
    return len(text.rest) < 9 and not text.facets.items and (half_a_label or _OPERANDS.issuperset(text.facets.measures))


def _is_entry(line: Line) -> bool:
    """A line that says in full what its amounts are, and so needs no formula beside it."""
    text = line.said
    names_its_own = text.facets.qualifies and text.amounts and not text.tokens[0].amount
    return bool(names_its_own) and not (text.facets.stages and len(text.amounts) == 1)


def passages(blocks: list[Block]) -> Iterator[Passage]:
    waiting: list[Line] = []
    formula: list[Line] = []
    for block in blocks:
        if isinstance(block, Line) and has_operator(block.said) and not block.said.marker:
            formula += [*waiting, block]
            waiting = []
        elif isinstance(block, Line) and _is_fragment(block.said) and not _is_entry(block):
            waiting.append(block)
        else:
            yield from _flush(formula, waiting)
            formula = []
            waiting = []
            yield block if isinstance(block, Table) else [block]
    yield from _flush(formula, waiting)


def _flush(formula: list[Line], waiting: list[Line]) -> Iterator[list[Line]]:
    is_heading = (not line.said.amounts and bool(line.said.facets.measures) for line in waiting)
    trailing = next((index for index, found in enumerate(is_heading) if found), len(waiting)) if formula else 0
    if formula:
        yield formula + waiting[:trailing]
    yield from ([line] for line in waiting[trailing:])
