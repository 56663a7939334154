"""From a file's bytes to its notices."""

import regex

from parsers import layouts
from parsers.billing import under_billing_months
from parsers.document import Block, Document, Line, parts
from parsers.meaning.issuer import issuer_of
from parsers.meaning.mention import Mention, Place
from parsers.meaning.outline import announces, is_pointer, may_be_title
from parsers.meaning.reconcile import reconcile
from parsers.meaning.sections import Section, sections_of
from parsers.meaning.setting import announced_month, area_of
from parsers.meaning.strays import strays_of
from parsers.meaning.windows import windows_of
from parsers.model import Notice, Problem, Reading, Spot, UnreadableError
from parsers.notation.characters import fold
from parsers.notation.dates import Sense
from parsers.quantities import RELIEF
from parsers.readers.formats import read_document
from parsers.readers.frames import unframed
from parsers.wording import grammar
from parsers.wording.facets import ADJUSTMENTS, Measure, only, over
from parsers.wording.teaching import UNTAUGHT, Lesson, Teaching, lexicon_for
from parsers.wording.text import facets_of

_MAY_NAME_SUBJECT = regex.compile(r"調整|燃調|離島")


def read_file(data: bytes, passwords: tuple[str, ...] = (), teaching: Teaching = UNTAUGHT) -> Reading:
    """Never raises for bad input: the cause comes back as a problem."""
    try:
        return parse(read_document(data, passwords), teaching)
    except UnreadableError as error:
        return Reading(problems=[error.problem])


def parse(document: Document, teaching: Teaching = UNTAUGHT) -> Reading:
    reading = Reading([], list(document.problems), document.turns)
    document.blocks = unframed(document.blocks)
    window_title = Line(document.window_title, Spot(), 7.0)
    sections = _sections(document, window_title, _lessons(document, window_title, teaching))
    issuers = [teaching.issuer or _issuer(section, document) for section in sections]
    for section, issuer in zip(sections, issuers, strict=True):
        section.setting.issuer = issuer or only(filter(None, issuers)) or ""
        notice = _notice(section, window_title, teaching) if section.drafts else None
        prices = [figure for figure in notice.figures if figure.quantity.is_price] if notice else []
        is_empty = all(figure.quantity == RELIEF for figure in prices) and _looks_like_a_notice(section)
        if is_empty and (section.mentions or not document.has_attachments):
            page = section.part.title.spot.page if section.part.title else 0
            reading.problems.append(Problem("error", "no_figures" if section.setting.month else "no_month", {}, page))
        if notice and (prices or is_empty):
            reading.notices.append(notice)
        else:
            reading.strays += notice.strays if notice else strays_of(section.mentions, [])
    for stray in document.strays:
        notice = next((notice for notice in reversed(reading.notices) if notice.page <= stray.spot.page), None)
        notice = notice or next(iter(reading.notices), None)
        (notice.strays if notice else reading.strays).append(stray)
    if not reading.notices and not reading.problems:
        is_blank = not (
            document.blocks or any(document.margins) or document.has_attachments or document.has_unread_pages
        )
        reason = "covering_mail" if document.has_attachments else "not_a_notice"
        reading.problems.append(Problem("error", "no_text") if is_blank else Problem("skipped", reason))
    return reading


def _lessons(document: Document, window_title: Line, teaching: Teaching) -> tuple[Lesson, ...]:
    """Where some are for one issuer, the file is first read without them, to see whose it is."""
    if teaching.issuer or not any(issuer for issuer, _ in teaching.lessons):
        return teaching.lessons_for([teaching.issuer])
    lines = [block.said for block in document.blocks if isinstance(block, Line)]
    issuers = [_issuer(section, document) for section in _sections(document, window_title, teaching.lessons_for([]))]
    return teaching.lessons_for(issuers or [issuer_of(lines, None, document.window_title, document.margins)])


def _sections(document: Document, window_title: Line, taught: tuple[Lesson, ...]) -> list[Section]:
    pieces = [*parts(document.blocks), window_title]
    text = _text(document.blocks)
    lessons = tuple(lesson for layout, _ in layouts.claims(text) for lesson in layout.labels) + taught
    for piece in pieces if lessons else ():
        piece.lexicon = lexicon_for(lessons)
    candidates = (piece.said for piece in pieces if lessons or _MAY_NAME_SUBJECT.search(fold(piece.text)))
    on_subject = any(t.facets.topic or t.facets.measure in ADJUSTMENTS for text in candidates for t in text.tokens)
    sections = sections_of(document, window_title) if on_subject and document.blocks else []
    has_price_table = any(
        d.mention.place is Place.TABLE and d.figure.quantity.is_price for s in sections for d in s.drafts
    )
    return [] if sections and not has_price_table and _is_other_document(sections[0]) else sections


def _issuer(section: Section, document: Document) -> str:
    part = section.part
    lines = [block.said for block in part.blocks if isinstance(block, Line)]
    return issuer_of(lines, part.title.said if part.title else None, document.window_title, document.margins)


def _looks_like_a_notice(section: Section) -> bool:
    """Its title has a month, or announces prices; or it prices this adjustment by voltage. A list of titles is none."""
    title = section.part.title
    unread = [m for m in section.mentions if m.reason and m.reason.is_doubt and m.amount.looks_like_money]
    if title and not section.mentions and _is_list_of_titles(section.part.blocks):
        return False
    prices = [m for m in unread if m.near.measure in (*ADJUSTMENTS, Measure.UNKNOWN, None) and m.is_listed]
    if title and (section.has_titled_month or (announces(title.said) and prices)):
        return True
    named = ((over(m.near, facets_of(m.outer)), m.near.items) for m in prices)
    return any(said.measure in (Measure.FUEL, Measure.TOTAL) and items for said, items in named) or bool(
        prices and announced_month(section.part)
    )


def _is_list_of_titles(blocks: list[Block]) -> bool:
    lines = (block.said for block in blocks if isinstance(block, Line))
    titles = (
        text
        for text in lines
        if text.facets.months and not text.is_sentence and (may_be_title(text) or text.marker or is_pointer(text))
    )
    return len({text.facets.months for text in titles if ADJUSTMENTS.intersection(text.facets.measures)}) > 1


def _is_other_document(section: Section) -> bool:
    """Supply terms and reports also speak of the adjustment, under a title of their own."""
    opening = parts(section.part.blocks[:6])
    if section.part.title in opening:
        return False
    return any(
        grammar.OTHER_DOCUMENT.re.search(piece.said.folded) and not piece.said.opens_paragraph for piece in opening
    )


def _notice(section: Section, window_title: Line, teaching: Teaching) -> Notice:
    part, setting = section.part, section.setting
    text = _text(part.blocks)
    claims = layouts.claims(text)
    layout, evidence = claims[0] if len(claims) == 1 else (layouts.GENERIC, [])
    priced = {d.figure.area for d in section.drafts if d.figure.quantity.is_price and d.mention.is_listed}
    taught_area = teaching.area_for(setting.issuer)
    setting.area = area_of(part, window_title.said, setting.issuer, priced) or taught_area
    figures, strays = reconcile(section, layout.item, layout.contract)
    windows = windows_of(part.blocks, setting.month)
    problems = []
    if len(claims) > 1:
        problems.append(Problem("error", "layout_clash", {"layouts": ", ".join(layout.name for layout, _ in claims)}))
    if setting.month and (lacking := layout.lacks(text, under_billing_months(figures, windows), setting.month)):
        details = {"count": str(len(lacking)), "figures": "; ".join(lacking[:12])}
        problems.append(Problem("warning", "missing_figures", details))
    if any(
        _is_by_use(draft.mention)
        for draft in section.drafts
        if draft.figure.quantity.is_price and (draft.mention.is_listed or draft.figure.quantity != RELIEF)
    ):
        problems.append(Problem("warning", "month_of_use"))
    page = (part.title or parts(part.blocks)[0]).spot.page
    title = part.title.said.printed if part.title else ""
    return Notice(
        layout.name,
        evidence,
        title,
        setting.issuer,
        setting.area,
        setting.month,
        page,
        figures,
        windows,
        strays,
        problems,
        bool(teaching.issuer or taught_area),
    )


def _is_by_use(mention: Mention) -> bool:
    period = mention.near.months or facets_of(mention.outer).months
    return period is not None and period.sense is Sense.USAGE


def _text(blocks: list[Block]) -> str:
    return "\n".join([fold(piece.text) for piece in parts(blocks)])
