"""Type 3 fonts, whose glyphs are drawings. Browsers print with them, and the engine draws every glyph as it loads one.

These functions change the open copy of a file, to spare it that work. The low-level calls are ten times as quick.
"""

import pymupdf
from pymupdf import mupdf

_DRAWINGS = mupdf.pdf_new_name("CharProcs")


def _fonts(page: pymupdf.Page) -> list[object]:
    resources = mupdf.pdf_page_resources(mupdf.pdf_page_from_fz_page(page.this))
    listed = mupdf.ll_pdf_dict_gets(resources.m_internal, "Font")
    fonts = (mupdf.ll_pdf_dict_get_val(listed, index) for index in range(mupdf.ll_pdf_dict_len(listed)))
    return [font for font in fonts if mupdf.ll_pdf_dict_gets(font, "CharProcs")]


def empty_unused_codes(page: pymupdf.Page) -> None:
    """The page looks the same afterwards.

    Chromium gives its first glyph, the box `g0` for a missing letter, to every code that a font does not use. That is
    thousands on a page. Only the first code keeps it here, under a new name.
    """
    for font in _fonts(page):
        drawings = mupdf.ll_pdf_dict_gets(font, "CharProcs")
        box = mupdf.ll_pdf_dict_gets(drawings, "g0")
        names = mupdf.ll_pdf_dict_getp(font, "Encoding/Differences")
        is_chromiums = mupdf.ll_pdf_dict_gets(font, "CIDToGIDMap")  # it means nothing in a Type 3 font
        if box and is_chromiums and mupdf.ll_pdf_to_name(mupdf.ll_pdf_array_get(names, 1)) == "g0":
            mupdf.ll_pdf_array_put_name(names, 1, "missing")
            mupdf.ll_pdf_dict_puts(drawings, "missing", box)
            mupdf.ll_pdf_dict_dels(drawings, "g0")


def drop_glyph_drawings(page: pymupdf.Page) -> bool:
    """Empty the fonts that say which letters they hold, and tell whether it has any. It can no longer be rendered."""
    fonts = [font for font in _fonts(page) if mupdf.ll_pdf_dict_gets(font, "ToUnicode")]
    for font in fonts:
        mupdf.ll_pdf_dict_put_dict(font, _DRAWINGS.m_internal, 0)
    return bool(fonts)
