"""One edit anywhere in a later notice changes a figure, raises a question, or is one that docs/wording.md leaves out.

The notice itself marks, between « and », what may be left out. The product has no say in that.
"""

import csv
import io
import os
import random
from functools import cache

import pytest

from parsers.parse import read_file
from tests.pipeline.pricing.months import FORMATS, PRICES, approving, outcome

EDITS = int(os.environ.get("WORDING_EDITS", "25"))
LETTERS = "無否半倍休ず別旧ヨx"
SYMBOLS = "×○△※★＋－＝％→！？＊#①²"
DIGITS = "1379"
LINES = [
    "適用中止",
    "×",
    "50",
    "1/3",
    "高圧",
    "税抜",
    "2019年1月",
    "※2",
    "【重要】訂正版はこちら",
    "前月より0.50円/kWh上乗せ",
    "（PDF：63KB）",
    "いつもありがとうございません。",
]


def marked(month):
    change = {4: "0.02", 5: "0.03"}.get(month)
    lines = [
        f"> 2020年{month - 1}月«{20 + month}»日",
        f"# 2020年{month}月分 燃料費調整単価のお知らせ（九州エリア）",
        "> 甲でんき株式会社",
        f"いつもありがとうございます。{month}月分の単価は、次のとおりです。",
        "## «1.»燃料費調整単価",
        "| 区分 | 燃料費調整単価（税込） | 備考 |",
        f"| 低圧 | {PRICES[month]}円/kWh※1 | 従来どおり |",
        "",
        "※1 休止中は1/3、深夜は50%を適用します。",
        "※2 紙の明細は1通220円です。",
        f"前月より{change}円/kWhの値下がりとなります。" if change else "",
        f"標準的なご家庭（260kWh）の電気料金は«7,{month}40»円です。",
        "| 口座振替 | ○ |",
        "| 振込 | × |",
        "",
        f"一覧はこちら «https://example.jp/{month}»",
        f"2019年10月に料金を見直しました（PDF：«6{month}»KB）。",
    ]
    return "\n".join(lines)


def plain(markup):
    return markup.replace("«", "").replace("»", "")


def places(markup):
    """Each place in the shown text, and whether it is in or beside something that may be left out."""
    position = 0
    for line in markup.split("\n"):
        start, is_free = (line.index(" ") + 1 if line[:1] in ("#", ">") else 0), False
        for index, char in enumerate(line[start:], start):
            is_free |= char == "«"
            if char not in "|«» ":
                yield position + index, is_free or line[index - 1] == "»"
            is_free &= char != "»"
        position += len(line) + 1


def edited(markup, chance):
    """The notice with one edit, and whether that may pass."""
    if chance.random() < 0.2:
        lines = markup.split("\n")
        place, line = chance.randrange(len(lines) + 1), chance.choice(LINES)
        is_page_number = place in (0, len(lines)) and line in ("50", "1/3")
        return plain("\n".join([*lines[:place], line, *lines[place:]])), is_page_number
    place, is_free = chance.choice(list(places(markup)))
    char = chance.choice(chance.choice([LETTERS, SYMBOLS, DIGITS]).replace(markup[place], ""))
    is_day_moved = markup[place + 1 : place + 3] == "月«" and char in DIGITS
    is_in_address = char.isascii() or char in "＋－＝％！？＊"
    line = markup[markup.rfind("\n", 0, place) + 1 :].partition("\n")[0]
    is_bullet = line.startswith("## ")
    may_pass = is_day_moved or (is_free and (char in DIGITS or is_bullet or ("http" in line and is_in_address)))
    return plain(markup[:place] + char + markup[place + chance.randrange(2) :]), may_pass


@cache
def approved(kind):
    """Two months, read once, with the rows that approve them, and the figures that the third should add."""
    files = {str(month): read_file(FORMATS[kind](plain(marked(month)))) for month in (3, 4)}
    rows = approving(files)
    unedited = outcome(files | {"5": FORMATS[kind](plain(marked(5)))}, rows)
    assert (unedited.billed, unedited.passes) == ([3, 4, 5], True)
    return files, rows, unedited.figures


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("seed", range(EDITS))
def test_one_edit_changes_a_figure_or_holds_the_month_or_is_left_out(kind, seed):
    files, rows, figures = approved(kind)
    markup, may_pass = edited(marked(5), random.Random(f"{kind} {seed}"))
    found = outcome(files | {"5": FORMATS[kind](markup)}, rows)
    assert may_pass or 5 not in found.billed or values(found.figures) != values(figures), markup


def values(figures):
    """Each figure's meaning and value, without its labels and its place."""
    rows = csv.DictReader(io.StringIO(figures.decode("utf-8-sig")))
    return {
        tuple(row[name] for name in ("issuer", "area", "month", "quantity", "item", "contract", "tax", "value"))
        for row in rows
    }
