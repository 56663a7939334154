"""Tables of bills in a small markup, audited against a year of one invented issuer's notices.

Cells are parted by `|`, and `## name` begins a sheet. `{5:200}` is the adjustment of May for 200 kWh, in the year from
April 2025; `{5:200!}` has the wrong sign, and `{5:200+99}` is 99 yen too much. A cell `^` is merged with the one above
it, and `<` with the one to its left. A cell may end in `~strike`, `~red` or `~note:words`.
"""

import re
from decimal import Decimal
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Font

from pipeline.bills.judging import Auditor
from pipeline.bills.matching import PriceBook
from pipeline.bills.tables.reading import read_bills
from pipeline.messages import catalogue
from pipeline.run.batch import Options, run

_NETS = "-7.38 -6.19 -6.39 -6.88 -9.25 -9.90 -9.65 -7.65 -7.70 -7.72 -12.22 -12.09"
NET = dict(zip((*range(4, 13), 1, 2, 3), map(Decimal, _NETS.split()), strict=True))
RELIEF = {month: Decimal(yen) for month, yen in {4: "1.3", 8: "2", 9: "2.4", 10: "2", 2: "4.5", 3: "4.5"}.items()}


def notice(month):
    prices = (f"▲{-price:.2f}円/kWh" for price in (NET[month] + RELIEF.get(month, 0), NET[month]))
    title = f"見本でんき株式会社\n{2025 + (month < 4)}年{month}月分の燃料費調整単価について（東京エリア）\n\n"
    return title + "供給電圧\t値引き前の燃料費調整単価\t値引き後の燃料費調整単価\n低圧\t" + "\t".join(prices) + "\n"


@cache
def book():
    with TemporaryDirectory() as folder:
        for month in NET:
            Path(folder, f"{month}.txt").write_text(notice(month), "utf-8")
        with run([Path(folder)], Options(jobs=1)) as results:
            return PriceBook(results.prices, results.reference, "nencho ingest", catalogue("en"))


def _amount(found):
    yen = NET[int(found[1])] * Decimal(found[2])
    return str(-yen if found[3] == "!" else yen + Decimal(found[3] or 0))


def written(path, markup):
    markup = re.sub(r"\{(\d+):([\d.]+)(!|[-+][\d.]+)?\}", _amount, markup.strip())
    book, merges = openpyxl.Workbook(), {}
    book.remove(book.active)
    for part in (markup if markup.startswith("##") else f"## Sheet1\n{markup}").split("## ")[1:]:
        name, *lines = (line.strip() for line in part.splitlines())
        sheet, origins = book.create_sheet(name), {}
        for row, line in enumerate(lines, 1):
            for column, cell in enumerate(line.split("|"), 1):
                if cell in ("^", "<"):
                    before = (row - 1, column) if cell == "^" else (row, column - 1)
                    origins[row, column] = origins.get(before, before)
                    merges[sheet, origins[row, column]] = row, column
                elif cell:
                    _write(sheet.cell(row, column), *re.split("~(?=[a-z])", cell))
    for (sheet, start), end in merges.items():
        sheet.merge_cells(None, *start, *end)
    book.save(path)
    return path


def _write(cell, text, style=""):
    cell.value = float(text) if re.fullmatch(r"-?(?:0|[1-9]\d{0,9})(?:\.\d+)?", text) else text
    if style.startswith("note:"):
        cell.comment = Comment(style[5:], "")
    elif style:
        cell.font = Font(strike=True) if style == "strike" else Font(color="FFFF0000")


def judged(path):
    contents = read_bills(path, {}, 0)
    assert contents.unread == []
    return Auditor(book(), catalogue("en")).audit(contents.bills)


def in_short(verdicts):
    """`ok`, a discrepancy's yen, or the code of what is doubted."""

    def word(verdict):
        fault = verdict.faults[0] if verdict.faults else None
        if not fault or fault.status == "discrepancy":
            return f"{fault.yen:+.0f}" if fault else "ok"
        return fault.reason.removeprefix("bill_")

    return " ".join(map(word, verdicts))
