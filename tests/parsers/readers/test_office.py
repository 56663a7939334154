"""Workbooks and Word files."""

import io
import zipfile
from datetime import date

import docx
import openpyxl
import pytest
import xlsxwriter
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from openpyxl.comments import Comment
from openpyxl.styles import Border, Font, Side

from parsers import limits
from parsers.readers.office.number_formats import date_text, in_japanese, number_text
from tests.helpers import checks, doubts, figures, read, values
from tests.tools import samples
from tests.tools.office import as_docx, as_xlsx, saved

TITLE = "2020年5月分 燃料費調整単価のお知らせ"
SMALL = (
    f"# {TITLE}\n> 見本でんき株式会社\n九州エリア\n| 区分 | 燃料費調整単価 |\n| 低圧 | ▲0.87円 |\n| 高圧 | ▲0.83円 |\n"
)
RIGHT = {"low": "-0.87", "high": "-0.83"}


def codes(data):
    return [(problem.status, problem.code) for problem in read(data).problems]


@pytest.mark.parametrize("name", samples.LAYOUTS)
@pytest.mark.parametrize(
    "form",
    [as_docx, as_xlsx, lambda markup: as_xlsx(markup, width=4, merge=False)],
    ids=["docx", "xlsx", "graph paper"],
)
def test_every_sample_gives_the_same_figures(name, form):
    assert figures(form(samples.markup(name))) == figures(samples.markup(name))


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (-0.8703, '#,##0.00;"▲"#,##0.00', "▲0.87"), (0.125, "0.00", "0.13"), (2.675, "0.00", "2.68"), (-0.004, "0.00", "0.00"),
        (27400, '#,##0"円/kl"', "27,400円/kl"), (1234567, "#,##0_ ", "1,234,567"), (-0.87, "0.00;[Red]0.00", "-0.87"),
        (-0.87, r"0.00_);\(0.00\)", "-0.87"), (0.87, r"\▲0.00", "▲0.87"), (-0.87, "General", "-0.87"), (0.1 + 0.2, "General", "0.3"),
        (-87, '0"円"00"銭";"▲"0"円"00"銭"', "▲0円87銭"), (0, '0.00;-0.00;"―"', "―"), (0.292, "0.0%", "29.2%"), (27400, "#,##0,", "27"),
        (-1.5, '[<0]"△"0.00;0.00', "△1.50"), (1.5, "0.0#", "1.5"), (5, '0"月分"', "5月分"), (1, ";;;", ""), (3, "[$¥-411]0.00", "¥3.00"),
    ],
)  # fmt: skip
def test_a_number_is_what_its_format_displays(value, code, shown):
    assert number_text(value, code)[0] == shown


def test_a_date_is_what_its_format_displays():
    assert date_text(date(2020, 5, 1), '[$-411]ggge"年"m"月分";@') == "令和2年5月分"
    assert date_text(date(2020, 5, 1), 'yyyy"年"m"月"') == "2020年5月"


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        (r"[$-F800]dddd\,\ mmmm\ dd\,\ yyyy", "2020年3月30日"), (r"[$-x-sysdate]dddd, mmmm dd, yyyy", "2020年3月30日"),
        ("d-mmm-yy", "2020年3月30日"), ("[$-409]mmmm yyyy;@", "2020年3月"), ("yyyy/m/d h:mm", "2020/3/30"),
        ("yyyy/m/d dddd", "2020/3/30"),
    ],
)  # fmt: skip
def test_a_date_in_a_foreign_form_or_with_a_time(code, shown):
    assert date_text(date(2020, 3, 30), in_japanese(code)).strip() == shown


def book(*rows):
    workbook = openpyxl.Workbook()
    workbook.active.title = "五月"
    for row in (
        [TITLE],
        ["九州電力株式会社"],
        [],
        ["区分", "燃料費調整単価"],
        *(rows or (["低圧", -0.87], ["高圧", -0.83])),
    ):
        workbook.active.append(row)
    return workbook, workbook.active


def test_with_no_borders_an_area_may_have_a_row_of_its_own():
    workbook, _ = book(["九州エリア"], ["低圧", -0.87], ["中部エリア"], ["低圧", -3.26])
    assert [(f.area, str(f.value)) for f in read(saved(workbook)).notices[0].figures] == [
        ("kyushu", "-0.87"),
        ("chubu", "-3.26"),
    ]


def test_a_finding_names_its_sheet_and_cell():
    [row] = checks(saved(book(["低圧", -0.87], ["高圧", 0.83])[0]), "discrepancy")
    assert row.message.startswith("五月!B6: ")


@pytest.mark.parametrize("how", ["row", "column", "sheet", "struck", "white"])
def test_what_a_workbook_does_not_show_is_no_figure(how):
    workbook, sheet = book()
    if how == "sheet":
        workbook.copy_worksheet(sheet)["B5"] = 9.99
        workbook.worksheets[1].sheet_state = "hidden"
    elif how == "column":
        sheet["C4"], sheet["C5"], sheet.column_dimensions["C"].hidden = "離島ユニバーサルサービス調整単価", 9.99, True
    else:
        sheet.append(["特別高圧", 9.99])
        sheet.row_dimensions[7].hidden = how == "row"
        sheet["B7"].font = Font(strike=how == "struck", color="FFFFFFFF" if how == "white" else None)
    assert {str(value) for *_, value in figures(saved(workbook))} == {*RIGHT.values()}
    assert doubts(saved(workbook)) == ["9.99"] * (how == "struck")


def test_a_sign_a_number_and_its_unit_may_have_cells_of_their_own():
    workbook, sheet = book(["低圧", "▲", 0, "円", 87, "銭"], ["高圧", "▲", 0, "円", 83, "銭"])
    sheet.merge_cells("B4:F4")
    for row in (4, 5, 6):
        for column in "ABG":
            sheet[f"{column}{row}"].border = Border(left=Side("thin"))
    assert values(saved(workbook)) == RIGHT


def test_a_formula_with_no_stored_value_and_a_comment_with_an_amount_are_reported():
    workbook, sheet = book(["低圧", -0.87], ["高圧", "=B5+0.04"])
    sheet["B5"].comment = Comment("正しくは▲0.97円", "")
    problems = {problem.code: problem for problem in read(saved(workbook)).problems}
    assert (problems["no_stored_value"].status, problems["no_stored_value"].details) == ("error", {"cells": "五月!B6"})
    assert (problems["comment"].status, problems["comment"].details) == ("warning", {"text": "五月!B5 正しくは▲0.97円"})


def test_a_stored_result_and_a_title_in_a_text_box_are_read():
    with xlsxwriter.Workbook(data := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.insert_textbox("A1", TITLE)
        sheet.write_row("A8", ["区分", "燃料費調整単価"])
        sheet.write("A9", "低圧")
        sheet.write_formula("B9", "=-6400*0.136/1000", workbook.add_format({"num_format": "0.00"}), -0.8704)
    assert (values(data.getvalue()), codes(data.getvalue())) == ({"low": "-0.87"}, [])


def word(low, after=""):
    """The small notice, with other runs in its low-voltage cell."""
    document = docx.Document(io.BytesIO(as_docx(SMALL)))
    old = document.tables[0].cell(1, 1).paragraphs[0]._p
    old.getparent().replace(old, parse_xml(f"<w:p {nsdecls('w')}>{low}</w:p>"))
    if after:
        document.tables[0]._tbl.addnext(parse_xml(f"<w:p {nsdecls('w')}>{after}</w:p>"))
    return document


def run(text, style=""):
    return f"<w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r>"


@pytest.mark.parametrize(
    "runs",
    [
        f"<w:del><w:r><w:delText>9.99円</w:delText></w:r></w:del><w:ins>{run('▲0.87円')}</w:ins>",
        f"<w:moveFrom>{run('9')}</w:moveFrom><w:sdt><w:sdtContent>{run('▲0.')}{run('87円')}</w:sdtContent></w:sdt>",
        run("9.99円", "<w:vanish/>") + run("▲0.87円", '<w:vanish w:val="0"/>'),
        run("9.99円", "<w:dstrike/>") + run("▲0.87円"),
        "<w:r><w:noBreakHyphen/></w:r>" + run("0.87") + run("1", '<w:vertAlign w:val="superscript"/>') + run("円"),
        '<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>' + run("0.87円"),
    ],
    ids=["tracked", "moved", "hidden", "struck", "hyphen and footnote", "symbol"],
)
def test_a_word_file_is_read_as_it_prints(runs):
    assert (values(saved(word(runs))), doubts(saved(word(runs)))) == (RIGHT, [])


def test_a_text_box_is_read_once_and_a_comment_is_reported():
    box = f"<w:pict><w:txbxContent><w:p>{run('平均燃料価格：21,000円/kl')}</w:p></w:txbxContent></w:pict>"
    both = f'<w:r><mc:AlternateContent xmlns:mc="urn:mc"><mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback></mc:AlternateContent></w:r>'
    document = word(run("▲0.87円"), both)
    document.add_comment(document.paragraphs[0].runs, "低圧は▲0.97円では")
    [average] = [f for f in read(saved(document)).notices[0].figures if f.quantity.name == "average_fuel_price"]
    assert (average.value, average.times, codes(saved(document))) == (21000, 1, [("warning", "comment")])


def zipped(parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as package:
        for name in parts:
            package.writestr(name, "<a")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (zipped(["[Content_Types].xml", "ppt/presentation.xml"]), "unsupported_format"),
        (zipped(["mimetype", "content.xml"]), "unsupported_format"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "unsupported_format"),
        (
            b'<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook><body/></Workbook>',
            "unsupported_format",
        ),
        (b"From a@example.com Mon Apr 20 09:00:00 2020\nSubject: x\n\n", "unsupported_format"),
        (zipped(["[Content_Types].xml", "xl/workbook.xml"]), "damaged_file"),
        (zipped(["[Content_Types].xml", "word/document.xml"]), "damaged_file"),
    ],
    ids=["pptx", "odt", "xls", "xml", "mbox", "broken xlsx", "broken docx"],
)
def test_other_and_broken_documents_are_errors(data, code):
    assert codes(data) == [("error", code)]


def test_sheets_count_as_pages(monkeypatch):
    monkeypatch.setattr(limits, "PAGES", 1)
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(SMALL)))
    assert codes(saved(book)) == []
    book.create_sheet()
    assert codes(saved(book)) == [("error", "too_many_sheets")]


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 4)
    assert codes(as_xlsx(SMALL)) == codes(as_docx(SMALL)) == [("error", "table_too_large")]
    monkeypatch.setattr(limits, "OFFICE_BYTES", 1000)
    assert codes(as_xlsx(SMALL)) == [("error", "file_too_large")]
