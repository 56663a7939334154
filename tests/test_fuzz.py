"""Nothing that a file can hold makes reading or verifying raise. FUZZ_EXAMPLES=20000 runs it for longer."""

import io
import zipfile
from contextlib import suppress
from functools import cache as once

import openpyxl
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.styles import Border, Side
from PIL import Image

from parsers.document import Document, parts
from parsers.lexicon.text import analyse
from parsers.model import UnreadableError
from parsers.parse import parse, read_file
from parsers.readers.geometry.page import blocks_of
from parsers.readers.geometry.page_breaks import join_pages
from parsers.readers.geometry.runs import Marks, Rule, TextRun
from parsers.readers.mail import attachments
from parsers.readers.office.number_formats import number_text
from parsers.readers.scan.pictures import as_pdf
from pipeline.results import tables
from pipeline.run import cache
from tests.helpers import outcome
from tests.parsers.readers.test_mail import mail
from tests.parsers.readers.test_office import SMALL
from tests.tools import samples
from tests.tools.office import as_docx, as_xlsx, saved
from tests.tools.typeset import as_html, as_text

WORDS = st.sampled_from(
    [
        "燃料費調整単価",
        "のお知らせ",
        "2020年5月分",
        "2023年6月分",
        "4月分",
        "2019年12月～2020年2月",
        "平成元年",
        "2022年度",
        "低圧",
        "高圧",
        "特別高圧",
        "離島",
        "合計",
        "平均燃料価格",
        "基準燃料価格",
        "上限価格",
        "基準単価",
        "平均原油価格",
        "LNG",
        "石炭",
        "α",
        "β",
        "γ",
        "激変緩和措置",
        "反映後",
        "前月との差",
        "九州電力株式会社",
        "九州エリア",
        "▲",
        "-",
        "―",
        "+",
        "=",
        "×",
        "÷",
        "(",
        ")",
        "。",
        "、",
        "※1",
        "円",
        "銭",
        "/kWh",
        "0",
        "7",
        "0.87",
        "▲0.87円",
        "6円19銭",
        "27,400円",
        "21,000",
        "1,000",
        "1.2.3",
        "0.136",
        "999999999.999999円",
        "250kWh",
        "計算例",
        "基本料金",
        "小計",
        "税抜",
        "10Wまでの1灯につき",
        "契約電力1kW",
        "15kWhまで",
        "特定小売供給約款",
        "〃",
        "は",
        "です",
        "�",
    ]
)
PHRASE = st.lists(WORDS | st.text(max_size=2), max_size=4).map("".join)
TITLE = "2020年5月分 燃料費調整単価のお知らせ"


def survives(reading):
    assert reading.notices or reading.problems
    assert cache.decode(cache.encode(reading)) == reading
    checks, prices = outcome({"file": reading})
    assert checks or reading.problems or not any(notice.figures for notice in reading.notices)
    assert all(price.status == "ok" for price in prices if price.net)
    _, rows = tables.decode([tables.header(tables.FigureRow), tables.encode(tables.figure_rows("file", reading))])
    assert all(row[10] is not None for row in rows)
    assert all(check.message for check in checks if check.status != "ok")


@given(st.lists(WORDS | st.text(max_size=3), max_size=12).map("".join))
def test_notation(text):
    for amount in analyse(text).amounts:
        assert any(char.isdecimal() for char in amount.printed)
        assert amount.number is None or amount.number >= 0 or amount.sign


@given(st.binary(max_size=60), st.sampled_from([b"", b"<html>", b"%PDF-1.4", b"\xff\xfe"]))
def test_bytes(data, magic):
    survives(read_file(magic + data))


@given(st.lists(st.lists(PHRASE, max_size=5), max_size=9), st.sampled_from(["\t", " | ", "  ", ",", ""]))
def test_text(rows, separator):
    survives(read_file("\n".join([TITLE, *map(separator.join, rows)]).encode(errors="replace")))


@given(st.lists(st.lists(st.tuples(PHRASE, st.integers(0, 3), st.integers(0, 3)), max_size=5), max_size=6))
def test_merged_cells(rows):
    body = "".join("<tr>" + "".join(f"<td rowspan={r} colspan={c}>{text}" for text, r, c in row) for row in rows)
    survives(read_file(f"<html><h1>{TITLE}</h1><table>{body}</table>".encode(errors="replace")))


PLACE = st.integers(0, 12).map(lambda n: n * 20.0)
RUNS = st.builds(
    lambda text, x, y, size: TextRun(text, x, x + size * len(text) / 2, 30 + y * 5.0, size),
    WORDS,
    PLACE,
    st.integers(0, 24),
    st.sampled_from([4.0, 8.0, 12.0]),
)
RULES = st.lists(
    st.builds(lambda at, start, length: Rule(at + 2, start, start + length), PLACE, PLACE, PLACE), max_size=10
)


@given(
    st.lists(
        st.builds(Marks, st.lists(RUNS, max_size=25), RULES, RULES, landscape=st.booleans()), min_size=1, max_size=2
    )
)
def test_geometry(pages):
    for marks in pages:
        marks.runs.append(TextRun(TITLE, 0, 200, 5, 12))
    document = Document(join_pages([blocks_of(marks, number, "text") for number, marks in enumerate(pages, 1)]))
    assert any(TITLE[-4:] in part.text for part in parts(document.blocks))
    survives(parse(document))


@given(
    st.sampled_from(samples.LAYOUTS),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), PHRASE), min_size=1, max_size=5),
    st.booleans(),
)
def test_damaged_samples(name, edits, as_page):
    text = (as_html if as_page else as_text)(samples.markup(name)).decode()
    for share, length, insert in edits:
        at = int(share * len(text))
        text = text[:at] + insert + text[at + length :]
    survives(read_file(text.encode(errors="replace")))


EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 12),
        st.binary(max_size=3) | PHRASE.map(lambda text: text.encode(errors="replace")),
    ),
    min_size=1,
    max_size=3,
)


def edited(data, edits):
    for share, length, insert in edits:
        at = int(share * len(data))
        data = data[:at] + insert + data[at + length :]
    return data


@once
def office_parts(form):
    package = zipfile.ZipFile(io.BytesIO(form(SMALL)))
    parts = {name: package.read(name) for name in package.namelist()}
    return parts | {
        name: b"<w:styles xmlns:w='http://schemas.openxmlformats.org/wordprocessingml/2006/main'/>"
        for name in parts
        if name.startswith("word/styles")
    }


@given(
    st.sampled_from(
        [(as_xlsx, "xl/worksheets/sheet1.xml"), (as_xlsx, "xl/styles.xml"), (as_docx, "word/document.xml")]
    ),
    EDITS,
)
def test_damaged_office_files(target, edits):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as package:
        for name, part in office_parts(target[0]).items():
            package.writestr(name, edited(part, edits) if name == target[1] else part)
    survives(read_file(data.getvalue()))


SMALL_NUMBER = st.integers(1, 6)


@given(
    st.lists(
        st.tuples(
            SMALL_NUMBER, SMALL_NUMBER, WORDS | st.floats(-1e5, 1e5), st.lists(st.booleans(), min_size=4, max_size=4)
        ),
        max_size=20,
    )
)
def test_any_sheet_is_read_and_none_is_called_damaged(cells):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = TITLE
    for row, column, value, edges in cells:
        workbook.active.cell(row + 1, column, value).border = Border(
            *(Side("thin") if edge else None for edge in edges)
        )
    survives(reading := read_file(saved(workbook)))
    assert "damaged_file" not in [problem.code for problem in reading.problems]


@given(
    st.floats(-1e20, 1e20),
    st.lists(
        st.sampled_from([*"0#?.,;%/@()-", '"▲"', "[Red]", "[<0]", "General", "_", "\\", "E+00", '"']), max_size=8
    ).map("".join),
)
def test_number_formats(value, code):
    assert isinstance(number_text(value, code)[0], str)


@given(EDITS)
def test_damaged_mail(edits):
    message = mail(x=b"x")
    message.set_boundary("part")
    data = edited(message.as_bytes(), edits)
    assert all(name for name, _ in attachments(data))
    survives(read_file(data))


@given(st.sampled_from(["PNG", "JPEG", "TIFF"]), EDITS)
def test_damaged_pictures(kind, edits):
    Image.linear_gradient("L").resize((16, 16)).save(data := io.BytesIO(), kind)
    with suppress(UnreadableError):
        assert as_pdf(edited(data.getvalue(), edits)).page_count
