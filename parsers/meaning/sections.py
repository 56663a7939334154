"""Reading each part of a document, and joining the parts that make one notice."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from parsers.document import Document, Line, Table, parts
from parsers.meaning import bill
from parsers.meaning.brackets import Key, keys_in
from parsers.meaning.formulas import read_formula
from parsers.meaning.mention import Draft, Mention, Place
from parsers.meaning.outline import Part, Placed, may_be_title, place, split_at_titles
from parsers.meaning.prose import read_prose
from parsers.meaning.remarks import Remark, remarks_in
from parsers.meaning.resolve import drafts_of
from parsers.meaning.setting import Setting, announced_month, implied_month, setting_of
from parsers.meaning.tables import read_table
from parsers.model import Reason
from parsers.quantities import Kind
from parsers.wording.facets import NOTHING, Facets, Measure
from parsers.wording.text import facets_of


@dataclass(slots=True)
class Section:
    """A part once read. Adjacent sections may turn out to be one notice."""

    part: Part
    mentions: list[Mention] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    notes: Counter[str] = field(default_factory=Counter)
    setting: Setting = field(default_factory=Setting)
    has_titled_month: bool = False
    drafts: list[Draft] = field(default_factory=list)
    doubts: list[tuple[Mention, Reason]] = field(default_factory=list)

    @property
    def results(self) -> set[tuple[object, ...]]:
        return {
            d.figure.key
            for d in self.drafts
            if d.figure.quantity.is_price and d.figure.quantity.kind is not Kind.RELIEF
        }


def sections_of(document: Document, window_title: Line) -> list[Section]:
    found = split_at_titles(document.blocks)
    if not found[0].title and may_be_title(window_title.said):
        found[0].title = window_title
    placed = [list(place(part)) for part in found]
    keys = _Keys([entry for entries in placed for entry in entries])
    sections: list[Section] = []
    for part, entries in zip(found, placed, strict=True):
        section = Section(part)
        _collect(section, entries, keys)
        _resolve(section, window_title, sections[-1].setting.month if sections else "")
        if sections and _continues(sections[-1], section):
            _absorb(sections[-1], section, window_title)
        else:
            sections.append(section)
    for mention, reason in (doubt for section in sections for doubt in section.doubts):
        mention.leave(reason)
    return sections


class _Keys:
    """The notes that explain brackets. A table takes the nearest; one under a model bill speaks of that alone."""

    def __init__(self, placed: list[Placed]) -> None:
        self._order = {id(entry.content): index for index, entry in enumerate(placed)}
        self._keys = [
            (index, _is_under_bill(entry), key)
            for index, entry in enumerate(placed)
            for piece in (entry.content.cells if isinstance(entry.content, Table) else entry.content)
            if not piece.said.is_value
            for key in keys_in(piece.said)
        ][:200]

    def of(self, entry: Placed) -> list[Key]:
        index = self._order[id(entry.content)]
        nearest = sorted(self._keys, key=lambda found: abs(found[0] - index - 0.1))
        return [key for _, is_under_bill, key in nearest if is_under_bill == _is_under_bill(entry)]


def _is_under_bill(entry: Placed) -> bool:
    return facets_of(entry.outer).measure in (Measure.MODEL, Measure.BILL)


def _collect(section: Section, placed: list[Placed], keys: _Keys) -> None:
    previous: Table | None = None
    carried = NOTHING
    for entry in placed:
        content, outer = entry.content, entry.outer
        for piece in content.cells if isinstance(content, Table) else content:
            if piece.said.facets is not NOTHING:
                section.remarks += remarks_in(piece.said, outer)
            if piece.said.is_note:
                section.notes.update(list(piece.said.marks)[:1])
        if isinstance(content, Table):
            is_bill = bill.is_bill(content.cells, outer)
            section.mentions += (
                bill.read_bill_table(content, outer)
                if is_bill
                else read_table(content, outer, keys.of(entry), previous)
            )
            previous, carried = content, NOTHING
            continue
        mentions = (
            list(_read_lines(content, entry, carried, keys)) if any(line.said.amounts for line in content) else []
        )
        section.mentions += mentions
        is_entry = bool(mentions) and mentions[0].place is Place.ENTRY and not mentions[0].reason
        previous, carried = None, mentions[0].near if is_entry else NOTHING


def _read_lines(lines: list[Line], entry: Placed, carried: Facets, keys: _Keys) -> Iterator[Mention]:
    text = lines[0].said
    if bill.is_bill(lines, entry.outer):
        yield from bill.read_bill_lines(lines, entry.outer)
    elif len(lines) > 1 or (text.is_formula and ("=" in text.folded or not text.is_sentence)):
        yield from read_formula(lines, entry.outer)
    else:
        for mention in read_prose(lines[0], entry.outer, entry.direct, carried, keys.of(entry)):
            yield mention.leave(Reason.ADRIFT) if entry.is_adrift else mention


def _resolve(section: Section, window_title: Line, earlier_month: str) -> None:
    """With no month in its title, a notice is for the latest month that it prices or announces."""
    setting = section.setting = setting_of(section.part, window_title.said)
    section.has_titled_month = bool(setting.month)
    if not setting.month:
        _draft(section)
        priced = [str(key[1]) for key in section.results]
        setting.month = max([*priced, announced_month(section.part)]) or earlier_month or implied_month(section.part)
    _draft(section)


def _draft(section: Section) -> None:
    section.drafts, section.doubts = [], []
    for mention in section.mentions:
        found = [] if mention.compared else drafts_of(mention, section.setting)
        if isinstance(found, Reason):
            section.doubts.append((mention, found))
        else:
            section.drafts += found


def _continues(last: Section, section: Section) -> bool:
    """A title begins a new notice only if the month, the area or the terms change, or the same prices come again."""
    months = {side.setting.month for side in (last, section)} - {""}
    ours, theirs = last.results, section.results
    if not ours or not theirs:
        if _on_other_terms(last, section):
            return False
        # A title with no amounts under it, on the same page as a notice, is a link to another month's.
        empty = [side for side, results in ((last, ours), (section, theirs)) if not results]
        has_money = any(mention.amount.looks_like_money for side in empty for mention in side.mentions)
        pages = {piece.spot.page for piece in parts([last.part.blocks[-1], section.part.blocks[0]])}
        return (
            len(months) < 2 or not all(side.has_titled_month for side in empty) or (len(pages) == 1 and not has_money)
        )
    areas = {side.part.title.said.facets.areas for side in (last, section) if side.part.title} - {()}
    repeated = {key[:5] for key in ours} & {key[:5] for key in theirs}
    return len(months) < 2 and len(areas) < 2 and not repeated


def _on_other_terms(last: Section, section: Section) -> bool:
    """The same title over several different weights or bases: more than a misprint would change."""
    if not (last.part.title and section.part.title and last.part.title.text == section.part.title.text):
        return False
    ours, theirs = (
        {d.figure.key: d.figure.value for d in side.drafts if d.figure.quantity.kind in (Kind.WEIGHT, Kind.BASE)}
        for side in (last, section)
    )
    return sum(ours[key] != theirs[key] for key in ours.keys() & theirs.keys()) > 1


def _absorb(last: Section, section: Section, window_title: Line) -> None:
    """The title over the prices is the notice's. Mentions with no month of their own are dated again by it."""
    leader = section if not last.results and (section.results or not last.has_titled_month) else last
    months = last.setting.month, section.setting.month
    last.part.title, last.has_titled_month, month = leader.part.title, leader.has_titled_month, leader.setting.month
    last.part.blocks += section.part.blocks
    last.mentions += section.mentions
    last.remarks += section.remarks
    last.notes += section.notes
    last.drafts += section.drafts
    last.doubts += section.doubts
    if section.mentions or leader is section or section.remarks:
        last.setting = setting_of(last.part, window_title.said)
    last.setting.month = month
    if months[0] != months[1] and (last if leader is section else section).mentions:
        _draft(last)
