"""A web page is read as its style sheets show it."""

import pytest

from pipeline import ingest
from tests.helpers import folder, read, values
from tests.parsers.readers.test_office import TITLE


def page(css, cell, head=""):
    table = f"<table><tr><td>区分<td>燃料費調整単価<tr><td>低圧<td>{cell}</table>"
    return f"<html>{head}<style>{css}</style><h1>{TITLE}（九州エリア）</h1>{table}<p>※赤字はマイナスです。".encode()


SIGNED = "<b id=i class='a b' data-sign=▲>0.87円</b>"
EXTRA = "▲<i id=i class='a b'>1</i>0.87円"


@pytest.mark.parametrize(
    "css",
    [
        ".a::before{content:'▲'}", ".a:before{content:'\\25b2'}", ".a::before{content:attr(data-sign)}",
        ":root{--s:'−'} .a::before{content:var(--s)}", "td{ .a{ &::before{content:'▲'} } }",
        "#i::before{content:'▲'} .a.b::before{content:'+'}", ":root{--r:#f00} .a{color:var(--no, var(--r))}",
        ".a{color:rgb(220 0 0 / 90%)}", ".a{color:oklch(0.58 0.24 27)}", "td:has(.a){color:red} .a{color:inherit}",
    ],
)  # fmt: skip
def test_a_sign_that_a_style_gives(css):
    assert values(page(css, SIGNED)) == {"low": "-0.87"}


@pytest.mark.parametrize(
    "css",
    [
        "@layer x{.a{display:none}}", "@layer x,y; @layer y{i{display:none}} @layer x{#i{display:inline}}",
        "i{display:none} @layer x{#i{display:inline}}", "@layer x{i{display:none!important}} #i{display:inline!important}",
        "td i{display:none} i{display:inline}", "i{display:none} :where(#i){display:inline}", ":is(.x,.a){display:none}",
        "@media (768px <= width <= 1400px){i{display:none}}", "@media not print{i{display:none}}",
        "i{display:none} @media (width < 48rem){i{display:inline}}", "@supports (display:grid){i{display:none}}",
        "i{position:absolute;clip:rect(0,0,0,0)}", "i{display:inline-block;max-height:0;overflow:hidden}", "i{color:#fff}",
        "i{animation:out 1s forwards} @keyframes out{to{opacity:0}}", "html{--d:none} i{display:var(--d)}",
    ],
)  # fmt: skip
def test_a_digit_that_a_style_hides(css):
    assert values(page(css, EXTRA)) == {"low": "-0.87"}


@pytest.mark.parametrize(
    "css",
    [
        "body{opacity:0;animation:f 1s forwards} @keyframes f{to{opacity:1}}", "td{background:#235;color:#fff}",
        "@media print{td{display:none}}", "@media screen and (max-width:767px){td{display:none}}", "td:hover{display:none}",
    ],
)  # fmt: skip
def test_what_a_desktop_screen_shows_is_read(css):
    data = page(css, "▲0.87円")
    assert (values(data), read(data).problems) == ({"low": "-0.87"}, [])


LINKED = "<link rel=stylesheet href=site.css>"


@pytest.mark.parametrize(
    "data",
    [
        page(".a::before{content:url(m.png)}", SIGNED), page(".a::before{content:'\\f068'}", SIGNED),
        page(".a::before{content:'';border-bottom:8px solid}", SIGNED), page("", "<b class=minus>0.87円</b>", LINKED),
        page("", "<i class='fa fa-minus'></i>0.87円"), page("", "<svg></svg>0.87円"),
    ],
)  # fmt: skip
def test_a_sign_that_may_be_drawn_leaves_no_figure(data):
    assert (values(data), [stray.reason.is_doubt for stray in read(data).strays]) == ({}, [True])


@pytest.mark.parametrize(
    "data",
    [
        page("@container (width > 9em){i{display:none}}", EXTRA), page("@media (foo: bar){i{display:none}}", EXTRA),
        page("", "▲<i class=hidden>1</i>0.87円", LINKED), page("i{opacity:0;transition:opacity 1s}", EXTRA),
    ],
)  # fmt: skip
def test_styling_that_is_not_understood_is_reported(data):
    assert [problem.code for problem in read(data).problems] == ["styling"]


def test_and_holds_a_price_that_is_right(tmp_path):
    data = page("@container (width > 9em){b{display:none}}", "<b>▲0.87円</b>")
    [price] = ingest(folder(tmp_path, {"a": data}), jobs=1).unit_prices.itertuples()
    assert (price.net, "styling may hide" in price.working) == (None, True)


def test_a_sign_in_a_box_of_its_own():
    row = "<div style='display:flex'><div>低圧</div><div>{}</div><div>0.87円/kWh</div></div>"
    found = [values(f"<html><h1>{TITLE}</h1>{row.format(sign)}".encode()) for sign in "▲－"]
    assert found == [{"low": "-0.87"}, {"low": "None"}]
