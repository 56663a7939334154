"""Reading each part of a document, and joining the parts that make one notice."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from parsers.document import Block, Table, parts
from parsers.meaning import bill
from parsers.meaning.formulas import is_formula, read_formula
from parsers.meaning.mention import Mention, facets_of
from parsers.meaning.outline import Part, place, split_at_titles
from parsers.meaning.reconcile import Draft
from parsers.meaning.resolve import figures_of
from parsers.meaning.sentences import read_sentences
from parsers.meaning.setting import Setting, setting_of
from parsers.meaning.tables import read_table
from parsers.model import UNIT_PRICES
from parsers.readers import shapes
from parsers.tokens import scan

_IN_LINES = -1
"""The table number of a bill that is set as lines."""


@dataclass(slots=True)
class Section:
    """A part once read. Adjacent sections may turn out to be one notice."""

    part: Part
    setting: Setting
    drafts: list[Draft]
    unread: list[Mention]

    @property
    def results(self) -> set[tuple[str, ...]]:
        return {draft.figure.key for draft in self.drafts if draft.figure.quantity in UNIT_PRICES}


def sections_of(blocks: list[Block]) -> list[Section]:
    sections: list[Section] = []
    numbers = count(1)  # runs on through the parts, since tables of two parts may end up in one notice
    for part in split_at_titles(blocks):
        section = _read(part, list(_mentions(part, numbers)), sections[-1].setting.month if sections else "")
        if sections and _continues(sections[-1], section):
            _absorb(sections[-1], section)
        else:
            sections.append(section)
    return sections


def _mentions(part: Part, numbers: Iterator[int]) -> Iterator[Mention]:
    previous: Table | None = None
    for (content, outer), number in zip(place(part), numbers, strict=False):
        if isinstance(content, Table):
            if bill.is_bill([cell.text for cell in content.cells], outer):
                yield from bill.read_bill_table(content, outer, number)
            else:
                yield from read_table(content, outer, number, previous)
            previous = content
            continue
        previous = None
        if not any(scan(line.text).amounts for line in content):
            continue
        in_bill = facets_of(outer).measures == ("bill",) and any(map(bill.names_a_line, content))
        if in_bill or bill.is_bill([line.text for line in content], ()):
            for line in content:
                sentence = shapes.is_sentence(line.text) and not is_formula(line.text)
                yield from read_sentences(line, outer) if sentence else bill.read_bill_line(line, outer, _IN_LINES)
        elif len(content) > 1 or is_formula(content[0].text):
            yield from read_formula(content, outer)
        else:
            yield from read_sentences(content[0], outer)


def _read(part: Part, mentions: list[Mention], earlier_month: str) -> Section:
    setting = setting_of(part, mentions)
    setting.month = setting.month or earlier_month
    section = Section(part, setting, [], [])
    for mention in mentions:
        figures = figures_of(mention, setting)
        section.drafts += [Draft(figure, mention) for figure in figures]
        if not figures:
            section.unread.append(mention)
    if not setting.month and section.results:  # a history table that dates its months by year
        setting.month = max(key[1] for key in section.results)
    return section


def _continues(last: Section, section: Section) -> bool:
    """A title begins a new notice only if the month, the area or the terms change, or the same prices come again."""
    months, areas = ({getattr(s.setting, facet) for s in (last, section)} - {""} for facet in ("month", "area"))
    ours, theirs = last.results, section.results
    if not ours or not theirs:
        if _on_other_terms(last, section):
            return False
        # A title with no amounts under it, on the same page as a notice, is a link to another month's.
        empty = [side for side, results in ((last, ours), (section, theirs)) if not results]
        has_money = any(side.drafts or any(m.amount.looks_like_money for m in side.unread) for side in empty)
        pages = {piece.spot.page for piece in parts([last.part.blocks[-1], section.part.blocks[0]])}
        return len(months) < 2 or (len(pages) == 1 and not has_money)
    repeated = {key[:4] for key in ours} & {key[:4] for key in theirs}
    return len(months) < 2 and len(areas) < 2 and not repeated


def _on_other_terms(last: Section, section: Section) -> bool:
    """The same title over several different weights or bases: more than a misprint would change."""
    if not (last.part.title and section.part.title and last.part.title.text == section.part.title.text):
        return False
    ours, theirs = (
        {
            d.figure.key: d.figure.value
            for d in side.drafts
            if d.figure.quantity.endswith(("_weight", "base_fuel_price"))
        }
        for side in (last, section)
    )
    return sum(ours[key] != theirs[key] for key in ours.keys() & theirs.keys()) > 1


def _absorb(last: Section, section: Section) -> None:
    if not last.results and section.results:
        last.setting, section.setting = section.setting, last.setting
        last.part.title = section.part.title
    last.part.blocks += section.part.blocks
    last.drafts += section.drafts
    last.unread += section.unread
    last.setting.area = last.setting.area or section.setting.area
    last.setting.issuer = last.setting.issuer or section.setting.issuer
