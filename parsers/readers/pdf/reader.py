"""PDF files and pictures, page by page: pymupdf first, then pdfplumber, then OCR."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import pymupdf

from parsers import limits
from parsers.document import Block, Document, parts
from parsers.lexicon.grammar import MAY_BE_A_NOTICE
from parsers.lexicon.text import analyse
from parsers.model import Problem, Spot, UnreadableError
from parsers.notation.characters import fold
from parsers.readers.geometry.page import page_blocks
from parsers.readers.geometry.page_breaks import join_pages
from parsers.readers.pdf import glyphs
from parsers.readers.pdf.file import ENGINE_ERRORS, damage, opened
from parsers.readers.pdf.legibility import hides_a_figure, is_garbled
from parsers.readers.pdf.type3 import drop_glyph_drawings
from parsers.readers.scan import has_ocr

_LARGE_PICTURE = 0.08
"""The share of a page from which a picture may be a scanned table."""
_OUTLINED_TEXT = 40
"""The number of drawn shapes from which a page with no amounts may be text turned to outlines."""


def read_pdf(data: bytes, passwords: tuple[str, ...]) -> Document:
    document = Document([])
    with opened(data, passwords) as (pdf, password), ExitStack() as stack:
        if not pdf.page_count:
            raise UnreadableError("damaged_pdf")
        if pdf.page_count > limits.PAGES:
            raise UnreadableError("too_many_pages", pages=pdf.page_count, limit=limits.PAGES)
        cut_short = pdf.is_repaired and b"%%EOF" not in data[-2048:]
        if cut_short:
            document.problems.append(Problem("error", "cut_short"))
        scans, has_empty_glyphs = [], False
        pages: dict[int, list[Block]] = {}
        plain: pymupdf.Document | None = None
        for number in range(1, pdf.page_count + 1):
            with _page_errors(document, number):
                page = pdf[number - 1]
                has_empty_glyphs |= drop_glyph_drawings(page)
                text = glyphs.text_page(page, has_empty_glyphs)
                if has_empty_glyphs and glyphs.is_clipped(page, text):  # only its drawing tells if a glyph is cut off
                    plain = plain or stack.enter_context(opened(data, (password,)))[0]
                    text = glyphs.text_page(page := plain[number - 1])
                pages[number], document.turns[number], is_whole = _read_text(page, text, data, password, document)
                if not is_whole:
                    scans.append(number)
        if len(scans) > limits.OCR_PAGES:
            raise UnreadableError("too_many_scans", pages=len(scans), limit=limits.OCR_PAGES)
    if scans and not cut_short:
        with opened(data, (password,)) as (pdf, _):  # afresh, with its glyphs' drawings
            _read_scans(pdf, scans, pages, document)
    document.blocks = join_pages(list(pages.values()))
    return document


@contextmanager
def _page_errors(document: Document, number: int) -> Iterator[None]:
    """A page that cannot be read costs only its own `error` row."""
    damage()
    try:
        yield
        if (reason := damage()) and not any(
            p.code == "cut_short" or p.page == number for p in document.problems if p.status == "error"
        ):
            raise UnreadableError("damaged_page", reason=reason)
    except UnreadableError as error:
        error.problem.page = number
        document.problems.append(error.problem)
    except ENGINE_ERRORS as error:
        document.problems.append(Problem("error", "damaged_page", {"reason": str(error)}, number))


def _read_text(
    page: pymupdf.Page, text: pymupdf.TextPage, data: bytes, password: str, document: Document
) -> tuple[list[Block], float, bool]:
    """The page's blocks, its turn, and False if it must go through OCR."""
    for note in page.annots() if page.first_annot else ():
        if note.type[0] != pymupdf.mupdf.PDF_ANNOT_FREE_TEXT:  # whose text is on the page
            document.comment(note.info["content"], Spot(page.number + 1))
    pictures = glyphs.pictures_of(page)
    marks, shapes = glyphs.marks_of(page, text, pictures, lambda: opened(data, (password,)))
    if not marks.runs:
        pictures = [image["bbox"] for image in page.get_image_info()]  # inline images are not listed
    if is_garbled(marks.runs):
        from parsers.readers.pdf import plumber

        with suppress(Exception):  # pdfminer raises anything on a broken font; OCR comes next
            marks = plumber.marks_of(data, password, page, marks.turn)
        if not marks.runs or is_garbled(marks.runs):
            return [], marks.turn, False
    blocks = page_blocks(marks, page.number + 1, "text", document)
    pictured = sum((right - left) * (bottom - top) for left, top, right, bottom in pictures)
    may_be_scan = (pictures and pictured > _LARGE_PICTURE * page.rect.get_area()) or shapes > _OUTLINED_TEXT
    is_scan = may_be_scan and not any(analyse(part.text).has_money for part in parts(blocks))
    return blocks, marks.turn, not is_scan and not hides_a_figure(blocks)


def _read_scans(pdf: pymupdf.Document, scans: list[int], pages: dict[int, list[Block]], document: Document) -> None:
    """Until some page speaks of the subject, each gets only a glance. Once one does, all are read."""
    is_notice = any(MAY_BE_A_NOTICE.search(fold(part.text)) for blocks in pages.values() for part in parts(blocks))
    waiting, skipped = list(scans), list[int]()
    while waiting:
        with _page_errors(document, number := waiting.pop(0)):
            if not has_ocr():
                raise UnreadableError("needs_ocr")
            from parsers.readers.scan import ocr

            if marks := ocr.marks_of(pdf[number - 1], may_skip=not is_notice):
                pages[number], document.turns[number] = page_blocks(marks, number, "ocr", document), marks.turn
                is_notice |= bool(marks.runs)
            else:
                skipped.append(number)
        if is_notice:
            waiting, skipped = skipped + waiting, []
    document.has_unread_pages = bool(skipped)
