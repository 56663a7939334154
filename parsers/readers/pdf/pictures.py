"""The pictures on a PDF's pages of text."""

import re

import pymupdf

from parsers.document import Document
from parsers.model import Spot
from parsers.readers.pdf.drawings import turned

_INLINE = re.compile(rb"BI\s*/[A-Z]")
_MOST_PICTURES = 200
"""Of one page. Some producers cut a picture into hundreds of strips, and the page is then one picture."""


def has_pictures(page: pymupdf.Page) -> bool:
    return bool(page.get_images() or _INLINE.search(page.read_contents()))


def add_pictures(page: pymupdf.Page, document: Document) -> None:
    from parsers.readers.pictures import add_picture

    number = page.number + 1
    upright = pymupdf.Matrix(document.turns.get(number, 0))
    blocks = page.get_textpage(flags=pymupdf.TEXT_PRESERVE_IMAGES).extractDICT()["blocks"]
    pictures = [block for block in blocks if "image" in block]
    if len(pictures) > _MOST_PICTURES:
        area = pymupdf.Rect()
        for picture in pictures:
            area |= picture["bbox"]
        pictures = [{"bbox": area, "image": page.get_pixmap(dpi=150, clip=area * page.rotation_matrix).tobytes()}]
    for picture in pictures:
        add_picture(
            document, picture["image"], Spot(number, turned(picture["bbox"], upright)), picture.get("mask") or b""
        )
