"""PDF files and pictures, page by page: pymupdf first, then pdfplumber, then OCR."""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import pymupdf

from parsers import limits
from parsers.document import UNREAD_PICTURE, Block, Document, Picture, is_plainly_other, parts
from parsers.lexicon.grammar import MAY_BE_A_NOTICE
from parsers.model import Problem, Spot, UnreadableError
from parsers.notation.characters import fold
from parsers.readers.geometry.page import page_blocks
from parsers.readers.geometry.page_breaks import join_pages
from parsers.readers.geometry.runs import Marks
from parsers.readers.pdf import glyphs
from parsers.readers.pdf.file import ENGINE_ERRORS, damage, opened
from parsers.readers.pdf.legibility import is_garbled
from parsers.readers.pdf.pictures import add_pictures, has_pictures
from parsers.readers.pdf.scans import Scan, other_ink, scan_of
from parsers.readers.pdf.type3 import drop_glyph_drawings
from parsers.readers.scan import Ink, has_ocr
from parsers.readers.signatures import is_picture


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
        has_empty_glyphs = False
        scans: dict[int, Scan] = {}
        pages: dict[int, list[Block]] = {}
        pictured: list[int] = []
        plain: pymupdf.Document | None = None
        for number in range(1, pdf.page_count + 1):
            with _page_errors(document, number):
                page = pdf[number - 1]
                has_empty_glyphs |= drop_glyph_drawings(page)
                text = glyphs.text_page(page, has_empty_glyphs)
                if has_empty_glyphs and glyphs.is_clipped(page, text):  # only its drawing tells if a glyph is cut off
                    plain = plain or stack.enter_context(opened(data, (password,)))[0]
                    text = glyphs.text_page(page := plain[number - 1])
                pages[number], document.turns[number], scan = _read_text(page, text, data, password, document)
                if scan:
                    scans[number] = scan
                if has_pictures(page):
                    pictured.append(number)
    scans = _worth_reading(scans, pages)
    if scans and not cut_short:
        with opened(data, (password,)) as (pdf, _):  # afresh, with its glyphs' drawings
            _read_scans(pdf, scans, pages, document)
    document.blocks = join_pages(list(pages.values()))
    if unread := [number for number in pictured if all(part.spot.method == "text" for part in parts(pages[number]))]:
        _take_pictures(data, password, unread, document)
    if is_picture(data) and not document.blocks:
        _pass_over_logo(data, document)
    return document


def _take_pictures(data: bytes, password: str, numbers: list[int], document: Document) -> None:
    """Those of the pages that OCR has not read. A document on another subject is known by its bytes, which is quick."""
    if document.has_unread_pages or is_plainly_other(document.blocks) or len(numbers) > limits.OCR_PAGES:
        document.pictures.append(Picture(Spot(numbers[0]), b"", "", hashlib.sha256(data).hexdigest()))
        return
    with opened(data, (password,)) as (pdf, _):
        for number in numbers:
            with _page_errors(document, number):
                add_pictures(pdf[number - 1], document)


def _worth_reading(scans: dict[int, Scan], pages: dict[int, list[Block]]) -> dict[int, Scan]:
    """In a document on another subject, only the pages that may be scans."""
    if scans and is_plainly_other([block for blocks in pages.values() for block in blocks]):
        scans = {number: scan for number, scan in scans.items() if scan.is_likely and not scan.picture}
    if len(scans) > limits.OCR_PAGES:
        raise UnreadableError("too_many_scans", pages=len(scans), limit=limits.OCR_PAGES)
    return scans


def _pass_over_logo(data: bytes, document: Document) -> None:
    """A picture is set as a whole page, however small it is."""
    from parsers.readers.scan.blank import is_small

    if is_small(data):
        document.problems = [problem for problem in document.problems if problem.code != UNREAD_PICTURE]
        document.has_unread_pages = True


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
) -> tuple[list[Block], float, Scan | None]:
    """The page's blocks, its turn, and what is left for OCR."""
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
            return [], marks.turn, Scan(is_undecoded=True)
    blocks = page_blocks(marks, page.number + 1, "text", document)
    return blocks, marks.turn, scan_of(page, marks, blocks, pictures, shapes)


def _read_scans(
    pdf: pymupdf.Document, scans: dict[int, Scan], pages: dict[int, list[Block]], document: Document
) -> None:
    """Until some page speaks of the subject, each gets only a glance. Once one does, all are read."""
    is_notice = any(MAY_BE_A_NOTICE.search(fold(part.text)) for blocks in pages.values() for part in parts(blocks))
    waiting, skipped = list(scans), list[int]()
    while waiting:
        with _page_errors(document, number := waiting.pop(0)):
            scan = scans[number]
            marks = _scanned(pdf[number - 1], scan, document, may_skip=not is_notice)
            if marks is None:
                skipped.append(number)
            elif marks.runs and scan.picture:
                pages[number] += page_blocks(marks, number, "ocr", document)
            elif marks.runs:
                pages[number], document.turns[number] = page_blocks(marks, number, "ocr", document), marks.turn
                is_notice = True
        if is_notice:
            waiting, skipped = skipped + waiting, []
    document.has_unread_pages = bool(skipped)


def _scanned(page: pymupdf.Page, scan: Scan, document: Document, may_skip: bool) -> Marks | None:
    """Empty if there is nothing to be read, and None if a glance was enough."""
    ink = other_ink(page, scan)
    is_much = ink is Ink.MORE
    if not is_much and (scan.picture or not scan.is_likely):
        return Marks()
    if not has_ocr():
        if ink is not Ink.NONE or scan.is_undecoded:
            raise UnreadableError("needs_ocr")
        return Marks()
    from parsers.readers.scan import ocr

    must_say = scan.must_say and is_much
    marks = ocr.marks_of(page, may_skip=may_skip, typed=scan.typed, must_say=must_say, keeps_typed=not scan.picture)
    if marks and must_say and not marks.runs:
        document.doubt_picture(page.number + 1)
    return marks
