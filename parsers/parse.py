"""From a file's bytes to its notices."""

from collections.abc import Iterator
from dataclasses import dataclass

import regex

from parsers import layouts
from parsers.billing import under_billing_months
from parsers.document import Block, Document, Table, parts
from parsers.meaning import bill
from parsers.meaning.formulas import is_formula, read_formula
from parsers.meaning.mention import Mention, facets_of
from parsers.meaning.months import windows_of
from parsers.meaning.outline import Part, announces, place, split_at_titles
from parsers.meaning.reconcile import Draft, is_per_item, reconcile
from parsers.meaning.resolve import figures_of
from parsers.meaning.sentences import read_sentences
from parsers.meaning.setting import Setting, setting_of
from parsers.meaning.tables import read_table
from parsers.model import UNIT_PRICES, Notice, Problem, Reading, UnreadableError
from parsers.notation.characters import fold, tidy
from parsers.readers import shapes
from parsers.readers.formats import read_document
from parsers.tokens import scan

_SUBJECT = regex.compile(r"燃料(?:費|価格)?\(?等?\)?調整|燃調|離島ユニバーサル")
_OTHER_DOCUMENT = regex.compile(
    r"(?:約款|規約|要綱|決算短信|報告書|説明書|契約書|請求書|仕様書)(?:\(.{0,20}\)|\[.{0,20}\])?$"
)
_IN_LINES = -1
"""The table number of a bill that is set as lines."""


@dataclass(slots=True)
class _Section:
    """A part once read. Adjacent sections may turn out to be one notice."""

    part: Part
    setting: Setting
    drafts: list[Draft]
    unread: list[Mention]

    @property
    def results(self) -> set[tuple[str, ...]]:
        return {draft.figure.key for draft in self.drafts if draft.figure.quantity in UNIT_PRICES}


def read_file(data: bytes, passwords: tuple[str, ...] = ()) -> Reading:
    """Never raises for bad input: the cause comes back as a problem."""
    try:
        return parse(read_document(data, passwords))
    except UnreadableError as error:
        return Reading(problems=[error.problem])


def parse(document: Document) -> Reading:
    reading = Reading([], list(document.problems), document.turns)
    sections: list[_Section] = []
    if any(_SUBJECT.search(fold(piece.text)) for piece in parts(document.blocks)):
        for part in split_at_titles(document.blocks):
            _append(sections, _read(part, sections[-1].setting.month if sections else ""))
    if sections and _is_other_document(sections[0].part):
        sections = []
    issuers = {section.setting.issuer for section in sections} - {""}
    for section in sections:
        title = section.part.title
        if section.results:
            reading.notices.append(
                _notice(section, section.setting.issuer or (min(issuers) if len(issuers) == 1 else ""))
            )
        elif (title and (section.setting.month or (announces(title.text) and section.unread))) or _is_undated(section):
            code = "no_figures" if section.setting.month else "no_month"
            reading.problems.append(Problem("error", code, {}, title.spot.page if title else 0))
            if section.drafts:
                reading.notices.append(_notice(section, section.setting.issuer))
    if not reading.notices and not reading.problems:
        reading.problems.append(Problem("skipped", "not_a_notice") if document.blocks else Problem("error", "no_text"))
    return reading


def _is_undated(section: _Section) -> bool:
    """It prices this adjustment per kWh, but names no month."""
    named = (facets_of(m.labels + m.outer) for m in section.unread if m.table > 0)
    return not section.setting.month and any(f.items and f.measures in (("fuel",), ("total",)) for f in named)


def _is_other_document(part: Part) -> bool:
    """Supply terms and reports also speak of the adjustment, under a title of their own."""
    opening = parts(part.blocks[:6])
    if part.title in opening:
        return False
    return any(_OTHER_DOCUMENT.search(fold(piece.text)) and not shapes.opens_paragraph(piece.text) for piece in opening)


def _mentions(part: Part) -> Iterator[Mention]:
    previous: Table | None = None
    for number, (content, outer) in enumerate(place(part), 1):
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


def _read(part: Part, earlier_month: str) -> _Section:
    mentions = list(_mentions(part))
    setting = setting_of(part, mentions)
    setting.month = setting.month or earlier_month
    section = _Section(part, setting, [], [])
    for mention in mentions:
        figures = figures_of(mention, setting)
        section.drafts += [Draft(figure, mention) for figure in figures]
        if not figures:
            section.unread.append(mention)
    if not setting.month and section.results:  # a history table that dates its months by year
        setting.month = max(key[1] for key in section.results)
    return section


def _append(sections: list[_Section], section: _Section) -> None:
    """A title begins a new notice only if the month or the area changes, or the same prices come again."""
    last = sections[-1] if sections else None
    if last and last.results and section.results:
        areas = {last.setting.area, section.setting.area} - {""}
        repeated = {key[:4] for key in last.results} & {key[:4] for key in section.results}
        if last.setting.month != section.setting.month or len(areas) > 1 or repeated:
            last = None
    elif last and len({last.setting.month, section.setting.month} - {""}) > 1 and last.unread + section.unread:
        last = None
    if last is None:
        sections.append(section)
        return
    if not last.results and section.results:
        section.setting.issuer = section.setting.issuer or last.setting.issuer
        last.setting, section.setting = section.setting, last.setting
    last.part.blocks += section.part.blocks
    last.drafts += section.drafts
    last.unread += section.unread
    last.setting.area = last.setting.area or section.setting.area
    last.setting.issuer = last.setting.issuer or section.setting.issuer


def _notice(section: _Section, issuer: str) -> Notice:
    part, setting = section.part, section.setting
    text = _text(part.blocks)
    claims = layouts.claims(text)
    layout, evidence = claims[0] if len(claims) == 1 else (layouts.GENERIC, [])
    for draft in section.drafts:
        figure = draft.figure
        figure.area = figure.area or setting.area
        if is_per_item(figure.quantity):
            figure.item = figure.item or layout.item or setting.item
            figure.contract = figure.contract or (layout.contract if "adjustment" in figure.quantity else "")
    figures, strays = reconcile(section.drafts, section.unread, setting.stage)
    windows = windows_of(part.blocks, setting.month)
    problems = []
    if len(claims) > 1:
        problems.append(Problem("error", "layout_clash", {"layouts": ", ".join(layout.name for layout, _ in claims)}))
    if setting.month and (lacking := layout.lacks(text, under_billing_months(figures, windows), setting.month)):
        problems.append(
            Problem("warning", "missing_figures", {"count": str(len(lacking)), "figures": "; ".join(lacking[:12])})
        )
    if any((p := facets_of(d.mention.labels + d.mention.outer).months) and p.kind == "usage" for d in section.drafts):
        problems.append(Problem("warning", "month_of_use"))
    page = (part.title or parts(part.blocks)[0]).spot.page
    title = tidy(part.title.text) if part.title else ""
    return Notice(
        layout.name, evidence, title, issuer, setting.area, setting.month, page, figures, windows, strays, problems
    )


def _text(blocks: list[Block]) -> str:
    return "\n".join([fold(piece.text) for piece in parts(blocks)])
