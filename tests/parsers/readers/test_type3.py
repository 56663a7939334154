"""Sparing the engine a Type 3 font's unused codes never changes how a page looks."""

import pymupdf
import pytest

from parsers.readers.pdf.file import opened

CHROMIUMS = "/CIDToGIDMap/Identity"


def pdf_with(differences, codes, mark):
    """One font, with a square named g0 and a triangle named g3."""
    pdf = pymupdf.open()
    page = pdf.new_page(width=100, height=30)

    def stream(text):
        pdf.update_object(xref := pdf.get_new_xref(), "<<>>")
        pdf.update_stream(xref, text.encode())
        return f"{xref} 0 R"

    square, triangle = (stream(f"10 0 0 0 9 9 d1 {path} f") for path in ("0 0 9 9 re", "0 0 m 9 0 l 4 9 l"))
    font = (
        f"<</Type/Font/Subtype/Type3/FontMatrix[.1 0 0 .1 0 0]/FontBBox[0 0 9 9]/FirstChar 0/LastChar 3{mark}"
        f"/Widths[10 10 10 10]/Encoding<</Differences {differences}>>/CharProcs<</g0 {square}/g3 {triangle}>>>>"
    )
    pdf.update_object(xref := pdf.get_new_xref(), font)
    pdf.xref_set_key(page.xref, "Resources", f"<</Font<</F {xref} 0 R>>>>")
    pdf.xref_set_key(page.xref, "Contents", stream(f"BT /F 12 Tf 5 9 Td <{codes}> Tj ET"))
    return pdf.tobytes()


@pytest.mark.parametrize(
    ("differences", "codes", "mark"),
    [
        ("[0/g0/g0/g0/g3]", "0003", CHROMIUMS),
        ("[0/g0/g0/g0/g3]", "00010203", ""),
        ("[0/g3/g0/g0/g3]", "00010203", CHROMIUMS),
        ("[]", "0003", CHROMIUMS),
        ("7", "0003", CHROMIUMS),
    ],
)
def test_the_page_looks_the_same(differences, codes, mark):
    data = pdf_with(differences, codes, mark)
    untouched = pymupdf.open(stream=data)[0].get_pixmap()
    assert untouched.is_unicolor == ("g" not in differences)
    with opened(data, ()) as (pdf, _):
        assert [pdf[0].get_pixmap().samples for _ in range(2)] == [untouched.samples] * 2


def test_the_codes_that_chromium_does_not_use_are_not_drawn():
    with opened(pdf_with("[0/g0/g0/g0/g3]", "0102", CHROMIUMS), ()) as (pdf, _):
        assert pdf[0].get_pixmap().is_unicolor
