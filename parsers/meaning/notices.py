"""Telling which of a document's sections are notices, and putting each together."""

from msgspec.structs import replace

from parsers import layouts
from parsers.document import Block, Document, Line, Piece, lines_in, parts
from parsers.lexicon import grammar, left_out, units
from parsers.lexicon.facets import ADJUSTMENTS, Measure, only
from parsers.lexicon.teaching import Lesson, Teaching, lexicon_for
from parsers.meaning import trace
from parsers.meaning.figures import write_down
from parsers.meaning.mention import Mention
from parsers.meaning.outline.headings import Part, announces, is_pointer, may_be_title
from parsers.meaning.outline.issuer import Page
from parsers.meaning.outline.setting import announced_month, area_of
from parsers.meaning.outline.windows import windows_of
from parsers.meaning.rules.figures.subjects import Draft
from parsers.meaning.scraps import set_scraps_aside
from parsers.meaning.sections import Section, sections_of
from parsers.meaning.understanding import understood_of
from parsers.misprinted_windows import under_billing_months
from parsers.model import Letter, Notice, Problem, Reading, Reason, Sentence, Spot, Stray
from parsers.notation.characters import fold
from parsers.notation.dates import Sense
from parsers.precompiled import compiled
from parsers.quantities import RELIEF
from parsers.sentences import wording_around, wording_of, wording_of_other
from parsers.sentences.understood import Understood

_MAY_NAME_SUBJECT = compiled(r"調整|燃調|離島")
_LONGEST_BARE_PRICE = 3


def notices_of(document: Document, teaching: Teaching, traced: bool) -> Reading:
    reading = Reading([], list(document.problems), document.turns)
    window_title = Line(document.window_title, Spot(), 7.0)
    lessons = _lessons(document, window_title, teaching)
    reading.taught = _occurring(lessons, [window_title, *parts(document.blocks)]) if lessons else []
    sections = _sections(document, window_title, lessons)
    pages = [_page(section.part, document) for section in sections]
    sole_issuer = only(page.issuer for page in pages if page.issuer) or ""
    besides: list[Sentence] = []
    for section, page in zip(sections, pages, strict=True):
        notice, understood = _notice(section, page.issuer or sole_issuer, window_title, teaching, traced)
        notice.trace = trace.of_subjects([page]) if traced else ()
        notice.wording = wording_of(set_scraps_aside(notice, section.part.blocks), understood)
        if not _take(reading, notice, section, document):
            reading.strays += notice.strays
            besides += [replace(sentence, notes=()) for sentence in notice.wording]
    for notice in reading.notices:
        notice.wording += [*besides, *wording_around(document, notice.signature)]
    reading.has_attachments = document.has_attachments
    if not reading.notices:
        is_covering = besides and document.has_attachments  # its subject is then read as a title
        reading.letter = _letter(document, teaching)
        reading.wording = besides + wording_around(document, "") if is_covering else wording_of_other(document)
    elif document.has_attachments:
        reading.wording = [replace(sentence, notes=()) for notice in reading.notices for sentence in notice.wording]
    return reading


def _letter(document: Document, teaching: Teaching) -> Letter | None:
    text = _text([*document.blocks, *document.asides])
    if not left_out.THE_ADJUSTMENT.search(text):
        return None
    issuer = teaching.issuer or _page(Part(None, document.blocks), document).issuer
    sender = "" if issuer else fold("|".join([document.sender, *left_out.INTRODUCTION.re.findall(text)])).strip("|")
    return Letter(issuer, _has_other_title(parts(document.blocks[:6])), sender) if issuer or sender else None


def _occurring(lessons: tuple[Lesson, ...], pieces: list[Piece]) -> list[str]:
    text = fold("".join(piece.text for piece in pieces))
    return [lesson.text for lesson in lessons if lesson.occurs_in(text)]


def _take(reading: Reading, notice: Notice, section: Section, document: Document) -> bool:
    """Add it to the reading if it is a notice. One that looks like a notice and has no price is an error."""
    prices = [figure for figure in notice.figures if figure.quantity.is_price]
    is_empty = all(figure.quantity == RELIEF for figure in prices) and _looks_like_a_notice(section)
    if is_empty and (not document.has_attachments or any(map(_may_be_a_price, section.mentions))):
        number = section.part.title.spot.page if section.part.title else 0
        named = {"issuer": notice.issuer, "month": notice.month}
        reading.problems.append(Problem("error", "no_figures" if notice.month else "no_month", named, number))
    is_notice = bool(prices) or (is_empty and any(not candidate.reason for candidate in section.candidates))
    if is_notice:
        reading.notices.append(notice)
    return is_notice


def _may_be_a_price(mention: Mention) -> bool:
    """A long run of digits is part of a file's name, or of a reference."""
    return not (mention.amount.printed.isdecimal() and len(mention.amount.printed) > _LONGEST_BARE_PRICE)


def _lessons(document: Document, window_title: Line, teaching: Teaching) -> tuple[Lesson, ...]:
    """Where some are for one issuer, the file is first read without them, to see whose it is."""
    if teaching.issuer or not any(issuer for issuer, _ in teaching.lessons):
        return teaching.lessons_for([teaching.issuer])
    found = [section.part for section in _sections(document, window_title, teaching.lessons_for([]))]
    pages = [_page(part, document) for part in found or [Part(None, document.blocks)]]
    return teaching.lessons_for([page.issuer or teaching.answer for page in pages])


def _sections(document: Document, window_title: Line, taught: tuple[Lesson, ...]) -> list[Section]:
    pieces = [*parts(document.blocks), window_title]
    text = _text(document.blocks)
    lessons = tuple(lesson for layout, _ in layouts.claims(text) for lesson in layout.labels) + taught
    for piece in pieces if lessons else ():
        piece.read_with(lexicon_for(lessons))
    candidates = (piece.said for piece in pieces if lessons or _MAY_NAME_SUBJECT.search(fold(piece.text)))
    on_subject = any(text.facets.topic or text.names_adjustment for text in candidates)
    sections = sections_of(document, window_title) if on_subject and document.blocks else []
    return [] if sections and not any(map(_has_price_table, sections)) and _is_other_document(sections[0]) else sections


def _has_price_table(section: Section) -> bool:
    return any(not c.reason and c.mention.in_table and c.what.is_price for c in section.candidates)


def _page(part: Part, document: Document) -> Page:
    lines = [line.said for line in lines_in(part.blocks)]
    return Page(lines, [document.window_title, part.title.text if part.title else ""], document.margins)


def _looks_like_a_notice(section: Section) -> bool:
    """Its title has a month, or announces prices; or it prices this adjustment by voltage. A list of titles is none."""
    title = section.part.title
    unread = [
        c.mention for c in section.candidates if c.reason and c.reason.is_doubt and c.mention.amount.looks_like_money
    ]
    if title and not section.mentions and _is_list_of_titles(section.part.blocks):
        return False
    prices = [m for m in unread if m.near.measure in (*ADJUSTMENTS, Measure.UNKNOWN, None) and m.is_listed]
    if title and (section.has_titled_month or (announces(title.said) and prices)):
        return True
    is_by_voltage = any(m.said.measure in (Measure.FUEL, Measure.TOTAL) and m.near.items for m in prices)
    return is_by_voltage or bool(prices and announced_month(section.part, section.setting))


def _is_list_of_titles(blocks: list[Block]) -> bool:
    lines = (line.said for line in lines_in(blocks))
    titles = (
        text
        for text in lines
        if text.facets.months and not text.is_sentence and (may_be_title(text) or text.marker or is_pointer(text))
    )
    return len({text.facets.months for text in titles if ADJUSTMENTS.intersection(text.facets.measures)}) > 1


def _is_other_document(section: Section) -> bool:
    """Supply terms and reports also speak of the adjustment, under a title of their own."""
    opening = parts(section.part.blocks[:6])
    return section.part.title not in opening and _has_other_title(opening)


def _has_other_title(opening: list[Piece]) -> bool:
    return any(grammar.OTHER_DOCUMENT.search(piece.said.folded) and not piece.said.opens_paragraph for piece in opening)


def _sheet_errors(pieces: list[Piece]) -> list[Stray]:
    broken = (piece for piece in pieces if "#" in piece.text and units.SHEET_ERROR.match(piece.said.folded))
    return [Stray(piece.said.printed, piece.spot, Reason.SHEET_ERROR) for piece in broken]


def _notice(
    section: Section, signature: str, window_title: Line, teaching: Teaching, traced: bool
) -> tuple[Notice, Understood]:
    part = section.part
    setting = section.setting
    issuer = teaching.issuer or signature or teaching.answer
    text = _text(part.blocks)
    claims = layouts.claims(text)
    layout, evidence = claims[0] if len(claims) == 1 else (layouts.GENERIC, [])
    priced = {
        area for c in section.candidates if not c.reason and c.what.is_price and c.mention.is_listed for area in c.area
    }
    setting.area = area_of(part, window_title.said, issuer, priced) or teaching.area_for(issuer)
    setting.layouts_item = layout.item
    setting.layouts_contract = layout.contract
    drafts = section.drafts()
    figures, strays, notes = write_down(drafts, section.mentions, traced)
    strays += _sheet_errors(parts(part.blocks))
    windows = windows_of(part.blocks, setting.month)
    problems = []
    if len(claims) > 1:
        problems.append(Problem("error", "layout_clash", {"layouts": ", ".join(layout.name for layout, _ in claims)}))
    if setting.month and (lacking := layout.lacks(text, under_billing_months(figures, windows), setting.month)):
        details = {"count": str(len(lacking)), "figures": "; ".join(lacking[:12])}
        problems.append(Problem("warning", "missing_figures", details))
    if setting.lags[Sense.USAGE] and any(map(_is_by_use, drafts.every)):
        problems.append(Problem("warning", "month_of_use"))
    page = (part.title or parts(part.blocks)[0]).spot.page
    title = part.title.said.printed if part.title else ""
    is_area_taught = any(teaching) and setting.area != area_of(part, window_title.said, signature, priced)
    where = issuer, setting.area, setting.month, page
    notice = Notice(
        layout.name, evidence, title, *where, figures, windows, strays, problems, notes, is_area_taught, signature
    )
    return notice, understood_of(section, drafts, notice)


def _is_by_use(draft: Draft) -> bool:
    period = draft.mention.said.months
    what = draft.what
    is_price = what.is_price and (draft.mention.is_listed or what != RELIEF)
    return is_price and period is not None and period.sense is Sense.USAGE


def _text(blocks: list[Block]) -> str:
    return "\n".join([fold(piece.text) for piece in parts(blocks)])
