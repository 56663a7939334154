"""Word files and workbooks are read as Office shows them."""

import io
import re
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
from openpyxl.cell.rich_text import CellRichText, InlineFont, TextBlock
from openpyxl.styles import Font, PatternFill

from tests.helpers import doubts, figures, read, values
from tests.parsers.readers.test_office import RIGHT, SMALL, TITLE, book, codes
from tests.tools.office import as_docx, as_xlsx, saved


def edited(data, *edits, added=None):
    """Each edit is the end of a part's name, a pattern that must occur in some such part, and its replacement."""
    source = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: source.read(name) for name in source.namelist()} | (added or {})
    for ending, old, new in edits:
        changed = {n: re.sub(old.encode(), new.encode(), xml) for n, xml in parts.items() if n.endswith(ending)}
        assert any(xml != parts[name] for name, xml in changed.items()), old
        parts |= changed
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as package:
        for name, xml in parts.items():
            package.writestr(name, xml)
    return copy.getvalue()


def titles(value):
    names = (
        f'<definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">{value}</definedName></definedNames>'
    )
    return "workbook.xml", "<definedNames ?/>", names


@pytest.mark.parametrize(
    "edit",
    [
        titles("#N/A"),
        titles("#REF!"),
        ("styles.xml", '<family val="2"', '<family val="18"'),
        ("sheet1.xml", '(<c r="A1".*?</c>)(<c r="B1"[^>]*/>)?', r'\1<c r="B1"><f>A1</f><v/></c>'),
    ],
    ids=["print titles", "lost print titles", "font family", "formula under a merged cell"],
)
def test_what_excel_opens_is_not_damaged(edit):
    workbook, sheet = book()
    sheet.merge_cells("A1:B1")
    data = edited(saved(workbook), edit)
    assert (values(data), codes(data)) == (RIGHT, [])


STYLES = (
    '<w:style w:styleId="Gone"><w:rPr><w:vanish/></w:rPr></w:style>'
    '<w:style w:styleId="Child"><w:basedOn w:val="Gone"/></w:style></w:styles>'
)
SIGN = "<w:r><w:t>▲</w:t></w:r>"
STRICT = ("", r"http://schemas.openxmlformats.org/(\w+ml|officeDocument)/2006/", r"http://purl.oclc.org/ooxml/\1/")


def with_runs(runs):
    """A Word file in which these runs stand before 0.87円."""
    cell = "document.xml", "<w:r><w:t>▲0.87", f"{runs}<w:r><w:t>0.87"
    return edited(as_docx(SMALL), cell, ("styles.xml", "</w:styles>", STYLES))


@pytest.mark.parametrize(
    ("runs", "value"),
    [
        ('<w:r><w:sym w:font="Wingdings 3" w:char="F070"/></w:r>', "-0.87"),
        ('<w:r><w:rPr><w:rFonts w:ascii="Wingdings 3"/></w:rPr><w:t>r</w:t></w:r>', "-0.87"),
        ('<w:r><e:symEx xmlns:e="e" e:font="Segoe UI Emoji" e:char="25B2"/></w:r>', "-0.87"),
        ('<w:r><w:fldChar><w:ffData><w:ddList><w:result w:val="1"/><w:listEntry w:val="+"/><w:listEntry w:val="▲"/></w:ddList></w:ffData></w:fldChar></w:r>', "-0.87"),
        ("<m:oMath><m:r><m:t>−</m:t></m:r></m:oMath>", "-0.87"),
        (f'{SIGN}<w:r><w:rPr><w:rStyle w:val="Child"/></w:rPr><w:t>1</w:t></w:r>', "-0.87"),
        (f'{SIGN}<w:r><w:rPr><w:color w:val="FFFFFF"/></w:rPr><w:t>1</w:t></w:r>', "-0.87"),
        ('<w:r><w:rPr><w:rStyle w:val="Gone"/><w:vanish w:val="0"/></w:rPr><w:t>▲</w:t></w:r>', "-0.87"),
        ('<w:r><w:sym w:font="Webdings" w:char="F021"/></w:r>', None),
        ('<w:r><w:drawing><a:blip xmlns:a="a"/></w:drawing></w:r>', None),
    ],
)  # fmt: skip
def test_what_stands_before_a_number_in_word(runs, value):
    assert (values(with_runs(runs)).get("low"), len(doubts(with_runs(runs)))) == (value, value is None)


def test_a_fraction_keeps_its_terms_apart():
    fraction = "<m:f><m:num><m:r><m:t>1</m:t></m:r></m:num><m:den><m:r><m:t>2</m:t></m:r></m:den></m:f>"
    assert values(with_runs(f"<m:oMath>{fraction}</m:oMath>")).get("low") not in ("120.87", "20.87")


@pytest.mark.parametrize(
    "edit",
    [
        STRICT,
        ("Types].xml", r"application/vnd.openxmlformats-officedocument.wordprocessingml.document.main", "application/vnd.ms-word.document.macroEnabled.main"),
        ("document.xml.rels", "</Relationships>", '<Relationship Id="x" Type="a/header" Target="../NULL"/></Relationships>'),
    ],
    ids=["strict", "macros", "a relationship to nothing"],
)  # fmt: skip
def test_other_forms_of_a_word_file(edit):
    assert values(edited(as_docx(SMALL), edit)) == RIGHT


@pytest.mark.parametrize(("switch", "month"), [("", "2020-05"), ("<w:titlePg/>", "2020-04")])
def test_only_a_header_that_is_shown_is_read(switch, month):
    headers = {
        f"word/{kind}.xml": f"<hdr><p><r><t>{title}</t></r></p></hdr>".encode()
        for kind, title in (("default", TITLE), ("first", TITLE.replace("5月", "4月")))
    }
    kinds = "default", "first"
    related = "".join(f'<Relationship Id="{kind}" Type="a/header" Target="{kind}.xml"/>' for kind in kinds)
    cited = "".join(f'<w:headerReference w:type="{kind}" r:id="{kind}"/>' for kind in kinds)
    edits = ("document.xml.rels", "(?=</Relationships>)", related), ("document.xml", "(?=</w:sectPr>)", cited + switch)
    data = edited(as_docx(SMALL.partition("\n")[2]), *edits, added=headers)
    assert {figure[0] for figure in figures(data)} == {month}


def workbook(change):
    book = openpyxl.Workbook()
    for row in ([TITLE], [], ["区分", "燃料費調整単価"], ["低圧", -0.87], ["高圧", -0.83]):
        book.active.append(row)
    change(book.active)
    return saved(book)


def cell(place, **properties):
    return lambda sheet: [setattr(sheet[place], name, value) for name, value in properties.items()]


@pytest.mark.parametrize(
    "change",
    [
        cell("B4", value="0.87", number_format='"▲"@'),
        cell("B4", value="0.87", number_format='0;0;0;"▲"@"円"'),
        cell("B4", value=CellRichText("▲", TextBlock(InlineFont(color="FFFFFFFF"), "1"), "0.87")),
        cell("C4", value=9.99, font=Font(color="FF336699"), fill=PatternFill("solid", "FF336699")),
    ],
    ids=["text format", "fourth section", "white run", "the fill's colour"],
)
def test_a_cell_is_what_it_shows(change):
    assert (values(workbook(change)), doubts(workbook(change))) == (RIGHT, [])


@pytest.mark.parametrize("code", ["yyyy-mm", "mmm-yy", "yyyy/m/d", "mm-dd-yy", 'm"月"d"日"', "[$-411]ge.m"])
def test_a_date_in_any_format_heads_a_month(code):
    def months(sheet):
        sheet["A3"], sheet["C4"] = "燃料費調整単価", -0.84
        cell("B3", value=date(2020, 5, 1), number_format=code)(sheet)
        cell("C3", value=date(2020, 4, 1), number_format=code)(sheet)

    assert {(f[0], str(f[3])) for f in figures(workbook(months)) if f[2] == "low"} == {
        ("2020-05", "-0.87"),
        ("2020-04", "-0.84"),
    }


@pytest.mark.parametrize("edit", [STRICT, ("styles.xml", "</fills>", "<fill/></fills>")], ids=["strict", "empty fill"])
def test_other_forms_of_a_workbook(edit):
    assert values(edited(as_xlsx(SMALL), edit)) == RIGHT


def written(more):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet, white = book.add_worksheet(), book.add_format({"font_color": "white"})
        sheet.write("A1", TITLE)
        headers = [{"header": name, "header_format": white} for name in ("区分", "燃料費調整単価")]
        sheet.add_table("A3:B5", {"columns": headers, "data": [["低圧", -0.87], ["高圧", -0.83]]})
        more(sheet)
    return data.getvalue()


def test_a_table_style_shows_a_white_header_and_a_hidden_text_box_shows_nothing():
    data = written(lambda sheet: sheet.insert_textbox("A8", "特別高圧の燃料費調整単価は▲0.82円/kWhです。"))
    assert values(data) == RIGHT | {"extra_high": "-0.82"}
    assert values(edited(data, ("drawing1.xml", "<xdr:cNvPr ", '<xdr:cNvPr hidden="1" '))) == RIGHT


def test_a_formulas_placeholder_is_no_price():
    data = written(lambda sheet: sheet.write_formula("B4", "=-6400*0.136/1000"))
    assert (values(data), codes(data)) == ({"high": "-0.83"}, [("error", "no_stored_value")])


@pytest.mark.parametrize("count", [10, 3000])
def test_a_sheet_of_meter_readings_raises_nothing(count):
    def readings(sheet):
        other = sheet.parent.create_sheet()
        for row in (["日付", "使用量", "力率"], *([date(2020, 5, 1), n + 0.25, f"=B{n}"] for n in range(1, count))):
            other.append(row)

    data = workbook(readings)
    assert (values(data), doubts(data), read(data).problems) == (RIGHT, [], [])
