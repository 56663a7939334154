"""A document's titles and headings: where each notice begins, and which headings govern each passage."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from parsers.document import Block, Line, Piece, Table, lines_in
from parsers.lexicon import grammar, places
from parsers.lexicon.facets import NOTHING, OF_FUEL, Facets, Measure, kinds_of, of, only
from parsers.lexicon.text import Labels, Text
from parsers.meaning.outline.keys import without_key
from parsers.meaning.outline.passages import Passage, has_operator, is_lone_amount, is_scrambled, passages

_LONGEST_HEADING = 90
_LEAD_FACETS = ("stages", "items", "areas", "contracts", "taxes")


class Part(Struct):
    """The blocks from one title up to the next."""

    title: Line | None = None
    blocks: list[Block] = []


class Placed(NamedTuple):
    content: Passage
    outer: Labels
    direct: Labels = ()
    """The labels on the lines right above it, nearest first."""
    is_adrift: bool = False
    """It is what is left of a table that fell apart, so no label is surely its own."""

    @property
    def pieces(self) -> Sequence[Piece]:
        return self.content.cells if isinstance(self.content, Table) else self.content


class _Heading(NamedTuple):
    text: Text
    size: float
    kinds: frozenset[str]
    is_lead: bool = False
    """A sentence that introduces what follows."""


def is_pointer(text: Text) -> bool:
    """A reference to another page, or a page's number, which says nothing of this one."""
    if text.folded.endswith("-") and grammar.PAGE_NUMBER.match(text.folded):
        return True
    return not text.has_money and "。" not in text.folded[:-1] and bool(grammar.POINTS_ELSEWHERE.search(text.folded))


def announces(title: Text) -> bool:
    return bool(grammar.ANNOUNCES.search(title.folded))


def split_at_titles(blocks: list[Block]) -> list[Part]:
    sizes = [line.size for line in lines_in(blocks)]
    largest = max(sizes, default=0.0)
    is_lone_size = sizes.count(largest) == 1
    parts = [Part()]
    for block in blocks:
        if isinstance(block, Line) and _is_title(block, parts[0].title, is_lone_size and block.size == largest):
            if parts[-1].title:
                parts.append(Part())
            parts[-1].title = block
        parts[-1].blocks.append(block)
    return parts


def may_be_title(text: Text) -> bool:
    if text.has_money or len(text.folded) > _LONGEST_HEADING or "。" in text.folded or "=" in text.folded:
        return False
    if not text.names_adjustment or text.marker not in ("", "【", "["):
        return False
    return not (text.is_note or is_pointer(text) or grammar.HEADS_TABLE.match(text.folded))


def _is_title(line: Line, first: Line | None, is_largest: bool) -> bool:
    text = line.said
    if not may_be_title(text) or text.facets.change:
        return False
    if first is None:
        return announces(text) or bool(text.facets.months) or is_largest
    if line.size < 0.9 * first.size:
        return announces(text) and bool(text.facets.months) and not line.spot.box
    same_wording = text.rest == first.said.rest and text.facets.measures == first.said.facets.measures
    return announces(text) or (same_wording and bool(text.facets.months))


def place(part: Part) -> Iterator[Placed]:
    if is_scrambled(part.blocks):
        yield from (Placed(b if isinstance(b, Table) else [b], (), (), is_lone_amount(b)) for b in part.blocks)
        return
    outline = _Outline(part.title)
    found = list(
        passages([b for b in part.blocks if isinstance(b, Table) or b is part.title or not is_pointer(b.said)])
    )
    for index, content in enumerate(found):
        following = found[index + 1 : index + 3]
        if isinstance(content, Table):
            yield Placed(content, outline.over_table(content, _units_below(following)))
        else:
            yield outline.pass_lines(content, following)


def _units_below(following: list[Passage]) -> Labels:
    """A note of the unit or the tax under a table is that table's, unless another table comes right after it."""
    text = following[0][0].said if following and isinstance(following[0], list) else None
    if not text or (len(following) > 1 and isinstance(following[1], Table) and not text.is_note):
        return ()
    facets = without_key(text).facets
    if text.is_unit_note:
        return (text.saying(Facets(scale=facets.scale, per=facets.per, taxes=facets.taxes)),)
    is_on_tax = (text.is_note or text.is_sentence) and facets.taxes and not facets.items and not text.has_money
    return (text.saying(Facets(taxes=facets.taxes)),) if is_on_tax else ()


class _Outline:
    def __init__(self, title: Line | None) -> None:
        self._title = title
        self._stack: list[_Heading] = []
        self._fresh = 0
        """How many of the headings have had nothing under them yet."""
        self._has_fallen_apart = False

    def _outer(self, skip: int = 0) -> Labels:
        headings = self._stack[: len(self._stack) - skip]
        return (*(heading.text for heading in reversed(headings)), *([self._title.said] if self._title else []))

    def over_table(self, table: Table, below: Labels) -> Labels:
        """Under 前月との比較, a table that names no month may hold only the differences."""
        outer = self._outer()
        is_of_change = outer and outer[0].facets.change and not self._has_fallen_apart
        self._fresh, self._has_fallen_apart = 0, False
        if is_of_change and not any(cell.said.facets.names_time or cell.said.facets.change for cell in table.cells):
            outer = (outer[0].saying(of(Measure.UNKNOWN)), *outer[1:])
        outer = tuple(label for label in outer if not label.facets.change or label.facets.measures)
        return (*outer[:-1], *below, *outer[-1:]) if self._title else (*outer, *below)

    def pass_lines(self, lines: list[Line], following: list[Passage]) -> Placed:
        line = lines[0]
        text = lines[0].said
        if len(lines) == 1 and text.has_money and not (text.is_sentence or text.opens_paragraph or text.is_formula):
            return self._entry(line, following)
        placed = Placed(lines, self._outer())
        if line is self._title:
            self._stack = [heading for heading in self._stack if heading.size > 1.07 * line.size]
        elif len(lines) == 1 and _is_heading(text):
            self._push(without_key(text), line.size)
            return placed
        elif text.marker and not text.is_sentence and len(lines) == 1:  # a bulleted formula, or a heading with a figure
            self._push(text.saying(Facets(text.facets.measures, formulas=text.facets.formulas)), line.size)
            placed = Placed(lines, self._outer(1))
        elif lead := _lead_in(text):
            self._stack = [heading for heading in self._stack if not heading.is_lead]
            size = self._stack[-1].size if self._stack else line.size
            self._stack.append(_Heading(lead, size, kinds_of(lead.facets), is_lead=True))
        self._fresh, self._has_fallen_apart = 0, False
        return placed

    def _entry(self, line: Line, following: list[Passage]) -> Placed:
        """Only the single amount right under a label is that label's."""
        direct = tuple(heading.text for heading in reversed(self._stack[len(self._stack) - self._fresh :]))
        is_adrift = self._has_fallen_apart and not line.said.facets.names_quantity
        if is_lone_amount(line):
            after = following[0][0] if following and isinstance(following[0], list) else None
            is_piled = after is not None and is_lone_amount(after) and after.said.folded[0] not in "(["
            is_adrift = is_adrift or is_piled or not direct
        self._fresh, self._has_fallen_apart = 0, is_adrift
        return Placed([line], self._outer(), direct, is_adrift)

    def _push(self, text: Text, size: float) -> None:
        """A heading closes those in smaller type, and its last sibling with all that is under it."""
        stack = self._stack
        kinds = _kinds(text)
        settled = len(stack) - self._fresh
        while stack and (stack[-1].size < 0.93 * size or (stack[-1].is_lead and "quantity" in kinds)):
            stack.pop()
        for depth in reversed(range(max(len(stack) - 30, 0), len(stack))):
            other = stack[depth]
            if other.size > 1.07 * size:
                break
            is_child = self._fresh and depth == len(stack) - 1 and other.kinds != kinds
            is_alike = text.marker or (other.kinds & kinds and not is_child)
            if not other.is_lead and other.text.marker == text.marker and is_alike:
                # Two labels of one kind with no figure between them are the header of a table.
                is_header = depth >= settled and not text.marker and "name" not in kinds
                self._has_fallen_apart |= is_header and size <= other.size
                del stack[depth:]
                break
        self._has_fallen_apart = self._fresh > 0 and (self._has_fallen_apart or bool(text.facets.change))
        stack.append(_Heading(text, size, kinds))
        del stack[:-30]
        self._fresh = max(len(stack) - settled, 1)


def _is_heading(text: Text) -> bool:
    facets = text.facets
    if "\t" in text.raw and facets.window and facets.months and not facets.measures:
        return False  # a row of the table of windows
    if len(text.folded) > _LONGEST_HEADING or text.is_sentence or text.has_money or has_operator(text):
        return False
    is_date = facets.day and not kinds_of(facets)
    if (text.is_note and not text.is_unit_note) or is_date or places.COMPANY_FORM.search(text.folded):
        return False
    return facets is not NOTHING or len(text.rest) > 1 or bool(text.marker)


def _lead_in(text: Text) -> Text | None:
    """ "…は下表のとおりです" says what follows. Of several prices named, the last is its subject."""
    folded = next((part for part in reversed(text.folded.split("。")) if grammar.INTRODUCES.search(part)), "")
    sentence = text.part(folded)
    said = sentence.facets
    if not folded or sentence.has_money:
        return None
    named = _subjects(sentence)
    prices = [facets for facets in named if facets.measure not in OF_FUEL]
    is_list = len(said.measures) > 1 and not OF_FUEL.intersection(said.measures)
    subjects = (prices if is_list else prices[-1:]) + [facets for facets in named if facets.measure in OF_FUEL]
    lead = Facets(
        tuple(dict.fromkeys(facets.measures[0] for facets in subjects)),
        formulas=subjects[0].formulas if subjects else (),
        months=said.months if said.months and said.months.is_single and not said.change else None,
    )
    singles = {name: (value,) for name in _LEAD_FACETS if (value := only(getattr(said, name)))}
    return text.saying(replace(lead, **singles)) if lead != NOTHING or singles else None


def _subjects(sentence: Text) -> list[Facets]:
    """The quantity that it points at; else those that it names, but for what they are taken from or based on."""
    folded = sentence.folded
    stages = sentence.facets.stages
    named = [t for t in sentence.tokens if t.facets.measures and not (stages and t.facets.measure is Measure.RELIEF)]
    pointed = [token for token in named if grammar.POINTS_BELOW.search(folded, 0, token.start)]
    return [
        token.facets
        for token in pointed[:1] or named
        if not grammar.OBJECT.match(folded[token.end :]) or token.facets.measure is Measure.FOREIGN
    ]


def _kinds(heading: Text) -> frozenset[str]:
    """A heading that labels nothing may be a name."""
    is_name = len(heading.rest) > 2 or heading.facets.is_name
    return kinds_of(heading.facets) or frozenset(["name"] if is_name else [])
