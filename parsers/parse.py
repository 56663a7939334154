"""From a file's bytes to its notices."""

from itertools import product

import regex

from parsers import layouts
from parsers.billing import under_billing_months
from parsers.document import Block, Document, parts
from parsers.layouts.layout import Layout
from parsers.meaning.mention import Mention, facets_of
from parsers.meaning.months import windows_of
from parsers.meaning.outline import Part, announces
from parsers.meaning.reconcile import Draft, is_per_item, reconcile
from parsers.meaning.sections import Section, sections_of
from parsers.model import UNIT_PRICES, Notice, Problem, Reading, UnreadableError
from parsers.notation.characters import fold, tidy
from parsers.quantities import _TRAITS, BillLine, Formula, Fuel, Kind, Quantity
from parsers.readers import shapes
from parsers.readers.formats import read_document

_SUBJECT = regex.compile(r"燃料(?:費|価格)?\(?等?\)?調整|燃調|離島ユニバーサル")
_OTHER_DOCUMENT = regex.compile(
    r"(?:約款|規約|要綱|決算短信|報告書|説明書|契約書|請求書|仕様書)(?:\(.{0,20}\)|\[.{0,20}\])?$"
)
_NAMED = {
    quantity.name: quantity
    for kind, formula, change in reversed(list(product(Kind, Formula, (False, True))))
    for fuel in (Fuel if "{fuel}" in _TRAITS[kind].name else [None])
    for line in (BillLine if "{line}" in _TRAITS[kind].name else [None])
    if (quantity := Quantity(kind, formula, fuel, change, line))
} | {"bill_usage": Quantity(Kind.BILL_KWH, line=BillLine.USAGE)}


def read_file(data: bytes, passwords: tuple[str, ...] = ()) -> Reading:
    """Never raises for bad input: the cause comes back as a problem."""
    try:
        return parse(read_document(data, passwords))
    except UnreadableError as error:
        return Reading(problems=[error.problem])


def parse(document: Document) -> Reading:
    reading = Reading([], list(document.problems), document.turns)
    on_subject = any(_SUBJECT.search(fold(piece.text)) for piece in parts(document.blocks))
    sections = sections_of(document.blocks) if on_subject else []
    has_price_table = any(d.mention.table and d.figure.quantity in UNIT_PRICES for s in sections for d in s.drafts)
    if sections and not has_price_table and _is_other_document(sections[0].part):
        sections = []
    issuers = {section.setting.issuer for section in sections} - {""}
    sole_issuer = issuers.pop() if len(issuers) == 1 else ""
    for section in sections:
        is_empty_notice = not section.results and _looks_like_a_notice(section)
        if is_empty_notice:
            page = section.part.title.spot.page if section.part.title else 0
            reading.problems.append(Problem("error", "no_figures" if section.setting.month else "no_month", {}, page))
        if section.results or (is_empty_notice and section.drafts):
            reading.notices.append(_notice(section, section.setting.issuer or sole_issuer))
    if not reading.notices and not reading.problems:
        reading.problems.append(Problem("skipped", "not_a_notice") if document.blocks else Problem("error", "no_text"))
    return reading


def _looks_like_a_notice(section: Section) -> bool:
    """It has a title and a month, or announces amounts, or prices this adjustment by voltage."""
    title, month = section.part.title, section.setting.month
    if title and (month or (announces(title.text) and section.unread)):
        return True
    named = (facets_of(m.labels + m.outer) for m in section.unread if m.table > 0)
    return any(f.items and f.measures in (("fuel",), ("total",)) for f in named)


def _is_other_document(part: Part) -> bool:
    """Supply terms and reports also speak of the adjustment, under a title of their own."""
    opening = parts(part.blocks[:6])
    if part.title in opening:
        return False
    return any(_OTHER_DOCUMENT.search(fold(piece.text)) and not shapes.opens_paragraph(piece.text) for piece in opening)


def _notice(section: Section, issuer: str) -> Notice:
    part, setting = section.part, section.setting
    text = _text(part.blocks)
    claims = layouts.claims(text)
    layout, evidence = claims[0] if len(claims) == 1 else (layouts.GENERIC, [])
    drafts, unread = _with_defaults(section, layout)
    figures, strays = reconcile(drafts, unread, setting.stage)
    for figure in figures:
        figure.quantity = _NAMED[figure.quantity]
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


def _with_defaults(section: Section, layout: Layout) -> tuple[list[Draft], list[Mention]]:
    """Give figures what the whole notice says. A row with no item among flat-rate rows has lost its label."""
    flat_rate_tables = {d.mention.table for d in section.drafts if d.figure.unit == "JPY" and d.figure.item} - {0}
    drafts, unread = [], list(section.unread)
    for draft in section.drafts:
        figure = draft.figure
        figure.area = figure.area or section.setting.area
        if is_per_item(figure.quantity) and not figure.quantity.startswith("bill_"):
            if not figure.item and draft.mention.table in flat_rate_tables and not _is_metered(draft.mention):
                unread.append(draft.mention)
                continue
            figure.item = figure.item or layout.item or section.setting.item
            figure.contract = figure.contract or (layout.contract if "adjustment" in figure.quantity else "")
        drafts.append(draft)
    return drafts, unread


def _is_metered(mention: Mention) -> bool:
    return "kWh" in (mention.amount.per, facets_of(mention.labels).per)


def _text(blocks: list[Block]) -> str:
    return "\n".join([fold(piece.text) for piece in parts(blocks)])
