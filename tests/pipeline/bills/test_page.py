"""`audit.html` in a browser."""

import pymupdf
import pytest

from tests.helpers import nencho
from tests.pipeline.bills.offices import NET
from tests.pipeline.export.test_browser import show  # noqa: F401

# ruff: noqa: F811


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """Twenty shops' year. Shop 7 has a wrong sign, and shop 8, with a retailer, is 300 yen over."""
    path, lines = (
        tmp_path_factory.mktemp("audit"),
        ["店舗,お客さま番号,電力会社,エリア,契約種別,請求年月,使用量,燃料費調整額"],
    )
    for shop in range(20):
        for month, price in NET.items():
            kwh, issuer = 1000 + shop, "見本でんき" if shop % 2 == 0 else "東京電力"
            yen = {(7, 6): -price * kwh, (8, 6): price * kwh + 300}.get((shop, month), price * kwh)
            lines.append(
                f"</script>{shop}号店,55-{shop:03},{issuer},東京,従量電灯B,{2025 + (month < 4)}/{month},{kwh},{yen}"
            )
    (path / "bills.csv").write_text("\n".join(lines), "utf-8")
    nencho("audit", path / "bills.csv", "--out", path / "all")
    nencho("audit", path / "bills.csv", "--out", path / "one", "--issuer", "東電", "--lang", "ja")
    return path


def test_sites_and_bills_are_searched_filtered_sorted_and_opened(show, pages):
    tab = show(pages / "all/audit.html")
    assert ("12,869.46" in tab.inner_text("#confirmed"), "300.00" in tab.inner_text("#suspected")) == (True, True)
    tab.click("[data-view=sites]")
    assert tab.locator("#sites tbody tr").count() == 20
    assert tab.inner_text("#sites tfoot").split() == ["Total", "12,869.46", "0", "300.00", "0", "238", "1", "1", "0"]
    tab.click("[data-view=bills]")
    tab.click("#bills [data-key=difference] button")
    assert [text.split("\t")[1] for text in tab.locator("#bills tbody tr").all_inner_texts()[:2]] == [
        "</script>7号店",
        "</script>8号店",
    ]
    tab.fill("[name=search]", "５５-００３")
    tab.select_option("[name=month]", "2025-06")
    tab.click("#bills tbody tr")
    details = tab.inner_text("#bills tbody")
    assert [words for words in ("-6.39 × 1,003 kWh", "Tokyo terms", "low voltage") if words not in details] == []


def test_a_number_is_found_without_its_hyphens_and_a_utility_by_any_name(show, pages):
    tab = show(pages / "all/audit.html")
    tab.click("[data-view=sites]")
    for words, count in (("55003", 1), ("東電", 10), ("エナジーパートナー", 10), ("九電", 0)):
        tab.fill("[name=search]", words)
        assert tab.locator("#sites tbody tr").count() == count


def test_a_surcharge_shows_and_sorts_by_its_yen_and_a_claim_keeps_remarks_back(show, tmp_path):
    rows = (
        "2025/5,100,-619,-6.19,398,",
        "2025/6,100,-609,-6.39,398,田中氏に確認",
        "2025/7,100,-688,-6.88,898,",
        "2025/8,100,-925,-9,398,",
    )
    lines = [
        "電力会社,契約種別,請求年月,使用量,燃料費調整額,燃料費調整単価,再エネ賦課金,備考",
        *(f"東電,従量電灯B,{row}" for row in rows),
    ]
    (tmp_path / "bills.csv").write_text("\n".join(lines), "utf-8")
    nencho("audit", tmp_path / "bills.csv", "--out", tmp_path / "out", "--issuer", "東電")
    assert [
        name for name in ("audit.csv", "audit.html") if "田中" in (tmp_path / "out" / name).read_text("utf-8")
    ] == []
    tab = show(tmp_path / "out/audit.html")
    tab.click("[data-view=bills]")
    tab.click("#bills [data-key=difference] button")
    assert "surcharge: 500.00" in tab.locator("#bills tbody tr").first.inner_text()
    assert tab.locator("#statement tr").last.locator(".number").all_text_contents() == ["4", "2"]


def test_the_yen_are_in_view_on_a_phone(show, pages):
    tab = show(pages / "all/audit.html")
    tab.set_viewport_size({"width": 390, "height": 800})
    for view in ("findings", "sites", "bills"):
        tab.click(f"[data-view={view}]")
        assert "12,869.46" in tab.inner_text(f"#{view}")
        assert tab.evaluate("document.documentElement.scrollWidth") == 390


def test_with_an_issuer_it_prints_as_a_statement(show, pages):
    with pymupdf.open(stream=show(pages / "one/audit.html").pdf()) as printed:
        text = "".join("".join(page.get_text() for page in printed).split())
    assert [
        words
        for words in ("東京電力エナジーパートナー株式会社御中", "2025年6月東京エリア低圧", "55-007", "12,869.46")
        if words not in text
    ] == []
    assert [words for words in ("見本でんき", "55-008", "印刷", "2025-06東", "86100/") if words in text] == []
