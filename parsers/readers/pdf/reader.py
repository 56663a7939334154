"""PDF files, page by page: pymupdf first, then pdfplumber, then OCR."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec

import pymupdf

from parsers import limits
from parsers.document import Block, Document, parts
from parsers.model import Box, Problem, UnreadableError
from parsers.readers.geometry.page import page_blocks
from parsers.readers.geometry.page_breaks import join_pages
from parsers.readers.pdf import glyphs
from parsers.readers.pdf.file import ENGINE_ERRORS, opened
from parsers.readers.pdf.legibility import hides_a_figure, is_garbled
from parsers.wording.text import analyse

_LARGE_PICTURE = 0.08
"""The share of a page from which a picture may be a scanned table."""
_OUTLINED_TEXT = 40
"""The number of drawn shapes from which a page with no amounts may be text turned to outlines."""


def read_pdf(data: bytes, passwords: tuple[str, ...]) -> Document:
    document = Document([])
    with opened(data, passwords) as (pdf, password):
        if not pdf.page_count:
            raise UnreadableError("damaged_pdf")
        if pdf.page_count > limits.PAGES:
            raise UnreadableError("too_many_pages", pages=pdf.page_count, limit=limits.PAGES)
        cut_short = pdf.is_repaired and b"%%EOF" not in data[-2048:]
        if cut_short:
            document.problems.append(Problem("error", "cut_short"))
        scans = []
        pages: dict[int, list[Block]] = {}
        for number in range(1, pdf.page_count + 1):
            with _page_errors(document, number):
                pages[number], document.turns[number], is_whole = _read_text(pdf[number - 1], data, password, document)
                if not is_whole:
                    scans.append(number)
        if len(scans) > limits.OCR_PAGES:
            raise UnreadableError("too_many_scans", pages=len(scans), limit=limits.OCR_PAGES)
        for number in [] if cut_short else scans:
            with _page_errors(document, number):
                pages[number], document.turns[number] = _read_image(pdf[number - 1], document)
    document.blocks = join_pages(list(pages.values()))
    return document


@contextmanager
def _page_errors(document: Document, number: int) -> Iterator[None]:
    """A page that cannot be read costs only its own `error` row."""
    try:
        yield
    except UnreadableError as error:
        error.problem.page = number
        document.problems.append(error.problem)
    except ENGINE_ERRORS as error:
        document.problems.append(Problem("error", "damaged_page", {"reason": str(error)}, number))


def _read_text(page: pymupdf.Page, data: bytes, password: str, document: Document) -> tuple[list[Block], float, bool]:
    """The page's blocks, its turn, and False if it must go through OCR."""
    pictures = _pictures(page)
    marks, shapes = glyphs.marks_of(page, pictures)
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
    may_be_scan = pictured > _LARGE_PICTURE * page.rect.get_area() or shapes > _OUTLINED_TEXT
    is_scan = may_be_scan and not any(analyse(part.text).has_money for part in parts(blocks))
    return blocks, marks.turn, not is_scan and not hides_a_figure(blocks)


def _pictures(page: pymupdf.Page) -> list[Box]:
    listed = page.get_images()
    if not listed:
        return []
    pixels = max(image[2] * image[3] for image in listed)
    if pixels > limits.IMAGE_PIXELS:
        raise UnreadableError("image_too_large", pixels=pixels, limit=limits.IMAGE_PIXELS)
    return [image["bbox"] for image in page.get_image_info()]


def has_ocr() -> bool:
    return all(map(find_spec, ("rapidocr", "onnxruntime")))


def _read_image(page: pymupdf.Page, document: Document) -> tuple[list[Block], float]:
    if not has_ocr():
        raise UnreadableError("needs_ocr")
    from parsers.readers.scan import ocr

    marks = ocr.marks_of(page)
    return page_blocks(marks, page.number + 1, "ocr", document), marks.turn
