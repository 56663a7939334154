"""Reading a flagged figure once more, by other means, before anyone is accused of a misprint.

The engines are imported on use: most findings need only a crop.
"""

from contextlib import suppress
from functools import cache

import pymupdf

from parsers.model import Spot
from parsers.notation.characters import tidy
from parsers.readers.geometry.runs import Run, lines_of, text_of


class SecondReader:
    """pdfplumber for a PDF's text; a sharper crop for a scan."""

    def __init__(self, pdf: pymupdf.Document, data: bytes, password: str, turns: dict[int, float]) -> None:
        self._pdf, self._data, self._password, self._turns = pdf, data, password, turns
        self._glyphs, self._read = cache(self._plumber_glyphs), cache(self._read_spot)

    def dissent(self, printed: str, spot: Spot) -> str | None:
        """What the second reading sees at `spot`, if that does not hold `printed`."""
        again = self._read(spot)
        return None if _holds(again, printed) else again

    def _plumber_glyphs(self, page: int) -> list[Run]:
        from parsers.readers.pdf import plumber

        with suppress(Exception):  # pdfminer raises anything on a broken file; then it confirms nothing
            return plumber.marks_of(self._data, self._password, self._pdf[page - 1], self._turns[page]).runs
        return []

    def _read_spot(self, spot: Spot) -> str:
        assert spot.box
        if spot.method == "ocr":
            from parsers.readers.scan import ocr

            return tidy(ocr.read_again(self._pdf[spot.page - 1], self._turns[spot.page], spot.box))
        left, top, right, bottom = spot.box
        runs = [r for r in self._glyphs(spot.page) if left <= r.centre <= right and top <= r.middle <= bottom]
        return tidy(text_of(lines_of(runs))) if runs else ""


def _holds(text: str, printed: str) -> bool:
    """Whether the cell or line holds the same number, sign and all."""
    from parsers.wording.text import analyse

    first, second = analyse(printed), analyse(text)
    if not first.amounts:  # a window of months, or a count of kWh
        return first.folded in second.folded
    numbers = {amount.number for amount in second.amounts}
    # In "(平均燃料価格-27,400円)" the dash is a subtraction and no part of the figure.
    numbers |= {
        -a.number
        for a in second.amounts
        if a.sign == "-" and a.number and a.number < -1000 and second.tokens[0].amount is not a
    }
    return first.amounts[0].number in numbers
