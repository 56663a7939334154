"""A document's titles and headings: where each notice begins, and which headings govern each block."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import regex

from parsers.document import Block, Line, Table
from parsers.facets import NOTHING, Facets
from parsers.meaning.mention import Labels
from parsers.readers import shapes
from parsers.tokens import scan

_SUBJECTS = {"fuel", "total", "charge", "island"}
_ANNOUNCES = regex.compile(
    r"(?:お知らせ|ご案内|について|通知書?|一覧表?|推移)(?:(?:いた)?します)?[】\]]?(?:[(【\[].{0,40})?(?:[|-].{0,40})?$"
)
_INTRODUCES = regex.compile(r"(?:以下|下記|次|下表)の(?:とお|通)り")
_OPERANDS = {"average", "base", "base_unit", "weight", "unknown"}
_LONGEST_HEADING = 90


@dataclass(slots=True)
class Part:
    """The blocks from one title up to the next."""

    title: Line | None = None
    blocks: list[Block] = field(default_factory=list)


class Placed(NamedTuple):
    """A table, or lines to be read together, under its headings."""

    content: Table | list[Line]
    outer: Labels


class _Heading(NamedTuple):
    text: str
    marker: str
    size: float
    kinds: frozenset[str]


def split_at_titles(blocks: list[Block]) -> list[Part]:
    parts = [Part()]
    for block in blocks:
        if isinstance(block, Line) and _is_title(block, parts[0].title):
            if parts[-1].title:
                parts.append(Part())
            parts[-1].title = block
        parts[-1].blocks.append(block)
    return parts


def _is_title(line: Line, first: Line | None) -> bool:
    found = scan(line.text)
    names_subject = any(not _SUBJECTS.isdisjoint(token.facets.measures) for token in found.tokens)
    if not names_subject or found.has_money or len(found.text) > _LONGEST_HEADING or "。" in found.text:
        return False
    if shapes.is_note(line.text) or shapes.marker(line.text) not in ("", "【", "[") or "=" in found.text:
        return False
    if first is None:
        return announces(line.text) or bool(found.facets.months)
    same_wording = found.rest == scan(first.text).rest and found.facets.measures == scan(first.text).facets.measures
    if line.size < 0.9 * first.size:
        return announces(line.text) and bool(found.facets.months) and not line.spot.box
    return announces(line.text) or (same_wording and bool(found.facets.months))


def announces(title: str) -> bool:
    return bool(_ANNOUNCES.search(scan(title).text))


def is_lone_amount(block: Block) -> bool:
    if isinstance(block, Table):
        return False
    found = scan(block.text)
    return found.has_money and not found.rest and found.tokens[0].amount is not None and not found.facets.measures


def is_scrambled(blocks: list[Block]) -> bool:
    """Text in drawing order shows as amount after amount, each on a line of its own."""
    return sum(a and b for a, b in pairwise(map(is_lone_amount, blocks))) >= 5


def place(part: Part) -> Iterator[Placed]:
    if is_scrambled(part.blocks):
        yield from (Placed(block if isinstance(block, Table) else [block], ()) for block in part.blocks)
        return
    title = (part.title.text,) if part.title else ()
    stack: list[_Heading] = []
    lead_in: Labels = ()
    fresh = False
    passages = list(_passages(part.blocks))
    for content, following in zip(passages, [*passages[1:], None], strict=True):
        outer = (*lead_in, *(heading.text for heading in reversed(stack)), *title)
        if isinstance(content, Table):
            yield Placed(content, outer)
            lead_in, fresh = (), False
            continue
        line = content[0]
        if len(content) == 1 and is_lone_amount(line):
            # Only the single amount right under a label is that label's.
            alone = not (isinstance(following, list) and is_lone_amount(following[0]))
            yield Placed(content, outer if fresh and alone else ())
        else:
            yield Placed(content, outer[len(lead_in) :])
        is_heading = len(content) == 1 and _is_heading(line)
        if line is part.title:
            stack.clear()
        elif is_heading:
            _push(stack, line, fresh)
        elif shapes.marker(line.text) and not scan(line.text).has_money and not shapes.is_sentence(line.text):
            _push(stack, line, fresh)  # a bulleted formula
        lead_in = (line.text,) if isinstance(following, Table) and _introduces(line) else ()
        fresh = is_heading and line is not part.title


def _introduces(line: Line) -> bool:
    found = scan(line.text)
    named = {token.facets.measures for token in found.tokens if token.facets.measures}
    return bool(_INTRODUCES.search(found.text)) and len(named) == 1 and not found.has_money and not found.facets.window


def _is_heading(line: Line) -> bool:
    found = scan(line.text)
    if "\t" in line.text and found.facets.window and found.facets.months and not found.facets.measures:
        return False  # a row of the table of windows
    if len(found.text) > _LONGEST_HEADING or shapes.is_sentence(line.text) or shapes.is_note(line.text):
        return False
    return (
        not found.has_money
        and not _has_operator(line)
        and (found.facets is not NOTHING or len(found.rest) > 2 or bool(shapes.marker(line.text)))
    )


def _kinds(facets: Facets) -> frozenset[str]:
    stated = {
        "measure": facets.measures or facets.fuel,
        "month": facets.months or facets.offset or facets.window,
        "year": facets.year or facets.fiscal_year,
        "item": facets.items,
        "area": facets.area,
        "contract": facets.contract,
        "stage": facets.stage,
    }
    return frozenset(kind for kind, value in stated.items() if value)


def _push(stack: list[_Heading], line: Line, under_heading: bool) -> None:
    """A heading closes those in smaller type, and its last sibling with all that is under it."""
    found = scan(line.text)
    kinds = _kinds(found.facets) or frozenset(["name"] * (len(found.rest) > 2))
    heading = _Heading(line.text, shapes.marker(line.text), line.size, kinds)
    while stack and stack[-1].size < 0.93 * heading.size:
        stack.pop()
    for depth in reversed(range(len(stack))):
        other = stack[depth]
        if other.size > 1.07 * heading.size:
            break
        bare_sibling = other.kinds & kinds and not (under_heading and depth == len(stack) - 1 and other.kinds != kinds)
        if other.marker == heading.marker and (heading.marker or bare_sibling):
            del stack[depth:]
            break
    stack.append(heading)


def _has_operator(line: Line) -> bool:
    found = scan(line.text)
    return any(token.operator in ("=", "×") for token in found.tokens) and not shapes.is_sentence(line.text)


def _is_fragment(line: Line) -> bool:
    """A piece of a displayed formula: a numerator, a bar, the name over an operand, half a label."""
    found = scan(line.text)
    if shapes.is_sentence(line.text) or shapes.marker(line.text) not in ("", "<") or shapes.is_note(line.text):
        return found.text.startswith("↓")
    if found.amounts:
        return len(found.rest) < 9 and len(found.amounts) < 3
    half_a_label = found.facets.measures == ("island",) and "調整" not in found.text
    return (
        len(found.rest) < 9 and not found.facets.items and (half_a_label or _OPERANDS.issuperset(found.facets.measures))
    )


def _passages(blocks: list[Block]) -> Iterator[Table | list[Line]]:
    """Each block alone, but the lines of a worked formula together."""
    waiting: list[Line] = []
    formula: list[Line] = []
    for block in blocks:
        if isinstance(block, Line) and _has_operator(block) and not shapes.marker(block.text):
            formula += [*waiting, block]
            waiting = []
        elif isinstance(block, Line) and _is_fragment(block):
            waiting.append(block)
        else:
            yield from _flush(formula, waiting)
            formula, waiting = [], []
            yield block if isinstance(block, Table) else [block]
    yield from _flush(formula, waiting)


def _flush(formula: list[Line], waiting: list[Line]) -> Iterator[list[Line]]:
    trailing = 0
    while (
        formula
        and trailing < len(waiting)
        and (scan(waiting[trailing].text).amounts or not scan(waiting[trailing].text).facets.measures)
    ):
        trailing += 1
    if formula:
        yield formula + waiting[:trailing]
    yield from ([line] for line in waiting[trailing:])
