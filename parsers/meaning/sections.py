"""Reading each part of a document, and joining the parts that make one notice."""

from msgspec import Struct, field
from msgspec.structs import replace

from parsers.document import Document, Line, Table, lines_in, parts
from parsers.lexicon.facets import NOTHING, Facets, Measure
from parsers.lexicon.flat_rates import flat_rate_item
from parsers.lexicon.text import facets_of
from parsers.meaning.mention import Mention, Place
from parsers.meaning.outline.headings import Part, Placed, is_pointer, may_be_title, place, split_at_titles
from parsers.meaning.outline.keys import Key, keys_in
from parsers.meaning.outline.setting import Setting, announced_month, implied_month, setting_of
from parsers.meaning.rules.figures.subjects import Candidate, Draft, Drafts
from parsers.meaning.rules.formulas import bill_example
from parsers.meaning.rules.formulas.operands import read_formula
from parsers.meaning.rules.notes.remarks import LISTED, Remark, remarks_in
from parsers.meaning.rules.sentences.prose import read_prose
from parsers.meaning.rules.tables.reader import read_table
from parsers.model import Reason
from parsers.quantities import Kind

_MOST_REMARKS = 300


class Section(Struct):
    """A part once read. Adjacent sections may turn out to be one notice."""

    part: Part
    mentions: list[Mention] = []
    remarks: list[Remark] = []
    setting: Setting = field(default_factory=Setting)
    has_titled_month: bool = False
    candidates: list[Candidate] = []

    def drafts(self) -> Drafts:
        return Drafts(self.candidates, self.setting, self.remarks)

    @property
    def labels(self) -> dict[str, bool]:
        """The texts that label its amounts. True for a flat-rate row's or a worked sum's: they say no more."""
        labels = {label.raw: False for mention in self.mentions for label in (*mention.labels, *mention.outer)}
        for mention in self.mentions:
            if mention.row and flat_rate_item(mention.row):
                labels |= {label.raw: True for label in mention.row}
            elif mention.bill or mention.place is Place.FORMULA:
                labels |= {mention.piece.text: True, mention.phrase: True}
        return labels

    @property
    def results(self) -> set[tuple[object, ...]]:
        return {_key(draft) for draft in self.drafts().every if draft.is_adjustment}

    def label(self) -> None:
        """Give each amount its meaning under the setting as it now is."""
        setting = replace(self.setting)
        self.candidates = [Candidate(mention, setting) for mention in self.mentions if not mention.compared]


def _key(draft: Draft) -> tuple[object, ...]:
    said = draft.mention.said
    return draft.what, draft.month, draft.named_item, said.contracts, draft.named_area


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
        _drop_labels(section)
        _date(section, window_title, sections[-1].setting.month if sections else "")
        if sections and _continues(sections[-1], section):
            _absorb(sections[-1], section, window_title)
        else:
            sections.append(section)
    return sections


class _Keys:
    """The notes that explain brackets. A table takes the nearest; one under a model bill speaks of that alone."""

    def __init__(self, placed: list[Placed]) -> None:
        self._order = {id(entry.content): index for index, entry in enumerate(placed)}
        self._keys = [
            (index, _is_under_bill(entry), key)
            for index, entry in enumerate(placed)
            for piece in entry.pieces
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
    for line in lines_in(section.part.blocks):
        if line.said.is_sentence and is_pointer(line.said):
            section.remarks += remarks_in(line, (), is_title=False)  # it heads nothing, but may name a part
    previous: Table | None = None
    carried = NOTHING
    for entry in placed:
        content = entry.content
        outer = entry.outer
        for piece in entry.pieces:
            if not piece.said.is_value or piece.said.is_note:
                section.remarks += remarks_in(piece, outer, piece is section.part.title)
        if isinstance(content, Table):
            is_bill = bill_example.is_bill(content.cells, outer)
            read = (
                bill_example.read_bill_table(content, outer)
                if is_bill
                else read_table(content, outer, keys.of(entry), previous)
            )
            section.mentions += read
            previous, carried = content, NOTHING
            continue
        mentions = _read_lines(content, entry, carried, keys) if any(line.said.amounts for line in content) else []
        section.mentions += mentions
        is_entry = bool(mentions) and mentions[0].place is Place.ENTRY and not mentions[0].reason
        previous = None
        carried = mentions[0].near if is_entry else NOTHING


def _drop_labels(section: Section) -> None:
    """A cell that labels an amount, or a line that gives one, is no remark just for naming its topic."""
    taken = {mention.piece.text for mention in section.mentions}
    for mention in (mention for mention in section.mentions if mention.table):
        taken |= {mention.phrase, *(label.raw for label in (*mention.labels, *mention.outer[: mention.corner]))}
    remarks = [remark for remark in section.remarks if remark.rule != LISTED or remark.whole.raw not in taken]
    section.remarks = remarks[:_MOST_REMARKS]


def _read_lines(lines: list[Line], entry: Placed, carried: Facets, keys: _Keys) -> list[Mention]:
    text = lines[0].said
    if bill_example.is_bill(lines, entry.outer):
        return list(bill_example.read_bill_lines(lines, entry.outer))
    if len(lines) > 1 or (text.is_formula and ("=" in text.folded or not text.is_sentence)):
        return read_formula(lines, entry.outer)
    mentions = read_prose(lines[0], entry.outer, entry.direct, carried, keys.of(entry))
    for mention in mentions if entry.is_adrift else ():
        mention.reason = mention.reason or Reason.ADRIFT
    return mentions


def _set(section: Section, window_title: Line) -> None:
    section.setting = setting_of(section.part, window_title.said, {remark.says for remark in section.remarks})


def _date(section: Section, window_title: Line, earlier_month: str) -> None:
    """With no month in its title, a notice is for the latest month that it prices or announces."""
    _set(section, window_title)
    part = section.part
    setting = section.setting
    section.has_titled_month = bool(setting.month)
    if not setting.month:
        section.label()
        priced = [str(key[1]) for key in section.results]
        setting.month = max([*priced, announced_month(part, setting)]) or earlier_month or implied_month(part, setting)
    section.label()


def _continues(last: Section, section: Section) -> bool:
    """A title begins a new notice only if the month, the area or the terms change, or the same prices come again."""
    months = {side.setting.month for side in (last, section)} - {""}
    ours = last.results
    theirs = section.results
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
    return len(months) < 2 and len(areas) < 2 and ours.isdisjoint(theirs)


def _on_other_terms(last: Section, section: Section) -> bool:
    """The same title over several different weights or bases: more than a misprint would change."""
    if not (last.part.title and section.part.title and last.part.title.text == section.part.title.text):
        return False
    ours, theirs = (
        {_key(d): d.value for d in side.drafts().every if d.what.kind in (Kind.WEIGHT, Kind.BASE)}
        for side in (last, section)
    )
    return sum(ours[key] != theirs[key] for key in ours.keys() & theirs.keys()) > 1


def _absorb(last: Section, section: Section, window_title: Line) -> None:
    """The title over the prices is the notice's. Mentions with no month of their own are dated again by it."""
    leader = section if not last.results and (section.results or not last.has_titled_month) else last
    months = last.setting.month, section.setting.month
    last.part.title = leader.part.title
    last.has_titled_month = leader.has_titled_month
    month = leader.setting.month
    last.part.blocks += section.part.blocks
    last.mentions += section.mentions
    last.remarks += section.remarks
    last.candidates = last.candidates + section.candidates
    if section.mentions or leader is section or any(remark.rule != LISTED for remark in section.remarks):
        _set(last, window_title)
    last.setting.month = month
    if months[0] != months[1] and (last if leader is section else section).mentions:
        last.label()
