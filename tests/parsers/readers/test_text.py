"""Text and web pages."""

import pytest

from parsers import limits
from tests.helpers import checks, doubts, figures, read, strays, values
from tests.parsers.readers.test_pdf import RIGHT, clean, codes
from tests.tools import samples
from tests.tools.typeset import as_html, as_text

TITLE = "2020年5月分 燃料費調整単価のお知らせ\n"


@pytest.mark.parametrize("name", samples.LAYOUTS)
def test_tab_tables_give_the_pdfs_figures(name):
    assert figures(as_text(samples.markup(name))) == clean(name)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932"])
def test_encodings_and_line_ends(encoding, ending):
    text = as_text(samples.markup("retailer_sen")).decode().replace("\n", ending)
    assert figures(text.encode(encoding)) == clean("retailer_sen")


@pytest.mark.parametrize("byte", [b"\x00", b"\xff"])
def test_a_bad_byte_is_an_error_that_names_its_line(byte):
    [problem] = read(TITLE.encode() + "低圧：".encode() + byte + "0.87円\n".encode()).problems
    assert (problem.status, problem.code, problem.details["line"]) == ("error", "damaged_text", "2")


@pytest.mark.parametrize(
    "table",
    [
        "| 区分 | **単価** |\n|:--|--:|\n| 低圧 | ▲0.87円 |\n| 高圧 | ▲0.83円 |",
        "区分\t単価\n\n低圧\t▲0.87円\n\n高圧\t▲0.83円",
        "・低圧：▲0.87円/kWh\n・高圧：▲0.83円/kWh",
        "低圧\n▲0.87円\n高圧\n▲0.83円",
        "区分   低圧    高圧\n単価   ▲ 0.87 円  ▲ 0.83 円",
        "\x1b[31m低圧\x1b[0m\t▲0.87円\n高圧\t▲0.83円",
    ],
)
def test_tables_as_people_type_them(table):
    assert values(f"{TITLE}\n{table}\n".encode()) == RIGHT


def test_a_sheet_saved_as_csv():
    assert (
        values(f'{TITLE.strip()},,\n区分,単位,単価\n低圧,円/kWh,"-0.87"\n高圧,円/kWh,-0.83\n'.encode("cp932")) == RIGHT
    )


def test_ragged_rows_line_up_by_their_last_figure_but_a_row_that_lost_cells_is_not_guessed():
    text = f"{TITLE}区分\t\t2020年4月分\t2020年5月分\t差\n\t低圧\t1kWh\t▲0.84円\t▲0.87円\t▲0.03円\n高圧\t▲0.81円\t▲0.83円\t▲0.02円\n\t\t特別高圧\t▲0.79円\n".encode()
    assert (values(text, "fuel_adjustment_change"), strays(text)) == ({"low": "-0.03", "high": "-0.02"}, ["▲0.79円"])
    assert checks(text, "discrepancy") == []


def test_a_figure_that_fell_off_its_row_is_put_back():
    text = f"{TITLE}区分\t基準単価\t燃料費調整単価\n低圧\t円/kWh\t0.136\n\t\t-0.87\n".encode()
    assert (values(text), values(text, "base_unit_price")) == ({"low": "-0.87"}, {"low": "0.136"})


def test_in_scrambled_text_only_sentences_are_read():
    loose = ["▲1.78円", "0.25円", "▲6.91円", "24,800円", "0.96円", "1.92円", "▲5.95円"]
    lines = [
        "燃料費調整単価",
        *loose,
        "平成29年４月分",
        "燃料費調整単価のお知らせ",
        "低圧",
        "▲9.59円",
        "平成29年５月分の燃料費調整単価は-1.53円/kWhです。",
    ]
    text = "\n\n".join(lines).encode()
    assert (values(text), strays(text)) == ({"low": "-1.53"}, [*loose, "▲9.59円"])


def test_latex_formulas():
    formula = r"$$\text{燃料費調整単価} = (21,000 - 27,400) \times \frac{13.6}{1,000} \text{ (銭)} \\ = \boxed{\blacktriangle 0円87銭}$$"
    text = f"{TITLE}◇低圧の場合\n{formula}\n".encode()
    assert (values(text), values(text, "base_unit_price")) == ({"low": "-0.87"}, {"low": "0.136"})


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp", "utf-8"])
def test_a_saved_page_is_read_as_it_looks(encoding):
    page = f"""<html><meta charset=Shift_JIS><title>お知らせ一覧</title><script>低圧 9.99円</script>
    <nav><a>関西エリア</a></nav><table><tr><td><h1>{TITLE}</h1><p style="display: none">特別高圧 9.99円</p>
    <table><tr><th>低圧<td><del>1.00円</del><img alt="▲" src="m.gif">0.87<sup>1</sup>円<tr><th>高圧<td>&minus;0.83円</table>
    </td><td></td></tr></table>""".encode(encoding)
    assert (values(page), doubts(page), read(page).notices[0].area) == (RIGHT, [], "")
    assert [(s.printed, s.reason) for s in read(page).notices[0].strays] == [
        ("9.99円", "hidden"),
        ("1.00円", "replaced"),
    ]


def test_links_to_other_months_are_no_notices():
    links = "".join(f"<li><a>2020年{month}月分 燃料費調整単価のお知らせ</a>" for month in (3, 4))
    page = f"<html><ul>{links}</ul><h1>{TITLE}</h1><p>1 単価<p>低圧：▲0.87円<p>高圧：▲0.83円<ul>{links}</ul>".encode()
    reading = read(page)
    assert ([(n.title, n.month) for n in reading.notices], reading.problems) == ([(TITLE.strip(), "2020-05")], [])
    assert values(page) == RIGHT


def test_an_unknown_picture_before_a_figure_is_never_ignored():
    page = f"<html><h1>{TITLE}</h1><table><tr><td>低圧<td><img src=m.gif>0.87円<tr><td>高圧<td>▲0.83円</table>".encode()
    assert (values(page), strays(page)) == ({"high": "-0.83"}, ["0.87円"])


@pytest.mark.parametrize(
    ("data", "code"),
    [(b"", "empty_file"), (bytes(range(256)) * 9, "unknown_format"), (b"\x89PNG\r\n", "damaged_file")],
)
def test_what_is_not_text(data, code):
    assert codes(data) == [code]


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 5)
    assert (
        codes(as_html(samples.markup("retailer_sen")))
        == codes(as_text(samples.markup("retailer_sen")))
        == ["table_too_large"]
    )
    assert codes(b"a" * (limits.TEXT_BYTES + 1)) == ["file_too_large"]


def test_an_amount_that_markdown_strikes_out_is_no_figure():
    page = "~~2020年5月分 燃料費調整単価のお知らせ~~\n\n| 区分 | 燃料費調整単価 |\n| 低圧 | ~~▲0.78円~~ ▲0.87円 |\n| 高圧 | ~~▲0.83円~~ |\n"
    assert (values(page.encode()), doubts(page.encode())) == ({"low": "-0.87"}, ["▲0.83円"])
