"""Reading a flagged figure once more, by other means, before anyone is accused of a misprint."""

from contextlib import suppress
from functools import cache

import pymupdf

from parsers.model import Spot
from parsers.notation.characters import tidy
from parsers.readers.runs import Run, lines_of, text_of
from parsers.tokens import scan


class SecondReader:
    """pdfplumber for a PDF's text; a sharper crop for a scan."""

    def __init__(self, pdf: pymupdf.Document, data: bytes, password: str) -> None:
        self._pdf, self._data, self._password = pdf, data, password
        self._glyphs = cache(self._plumber_glyphs)

    def _plumber_glyphs(self, page: int, turn: float) -> list[Run]:
        from parsers.readers import plumber

        with suppress(Exception):  # pdfminer raises anything on a broken file; then it confirms nothing
            return plumber.marks_of(self._data, self._password, self._pdf[page - 1], turn).runs
        return []

    def read(self, spot: Spot, turn: float) -> str:
        assert spot.box
        if spot.method == "ocr":
            from parsers.readers import ocr

            return ocr.read_again(self._pdf[spot.page - 1], turn, spot.box)
        left, top, right, bottom = spot.box
        runs = [r for r in self._glyphs(spot.page, turn) if left <= r.centre <= right and top <= r.middle <= bottom]
        return text_of(lines_of(runs)) if runs else ""


def agrees(printed: str, again: str) -> bool:
    """Whether the second reading of the cell or line holds the same number, sign and all."""
    first = scan(printed)
    if not first.amounts:  # a window of months, or a count of kWh
        return first.text in scan(again).text
    number = first.amounts[0].number
    seen = [token for token in scan(tidy(again)).tokens if token.amount]
    text = scan(tidy(again)).text
    # In "(平均燃料価格-27,400円)" the dash is a subtraction and no part of the figure.
    subtracted = {
        -n for t in seen if t.amount and (n := t.amount.number) and n < -1000 and t.start and text[t.start] == "-"
    }
    return number in {token.amount.number for token in seen if token.amount} | subtracted
