"""The same invented bills get the same verdicts in every shape of table, and nothing is left out unnamed."""

import random
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from pipeline import RunError, audit
from tests.helpers import SAMPLES, nencho, rows

MONTHS = ("2020-11", "2020-12", "2021-01", "2021-02")
SITES, WHO = ("本館", "別館", "車庫"), [["電力会社", "九州電力"], ["契約種別：従量電灯B"], []]
USES = ("使用量(kWh)", "ご使用量", "使用電力量［kWh］", "電気使用量kWh", "消費電力量")
AMOUNTS = ("燃料費調整額", "・燃料費調整額（円）", "燃調費", "燃料費等調整額", "うち燃料費調整額")


@pytest.fixture(scope="module")
def prices(tmp_path_factory):
    path = tmp_path_factory.mktemp("calc") / "prices.csv"
    nencho("calc", "--month", "2020-11", "--to", "2021-02", "--item", "low", "--csv", path)
    return {row["month"]: Decimal(row["net"]) for row in rows(path)}


def invented(chance, prices):
    """Each site and month's kWh and yen. One bill has the wrong sign."""
    use = {(site, month): chance.randrange(100, 3000) for site in SITES for month in MONTHS}
    slip = chance.choice(sorted(use))
    bills = {key: (kwh, float(kwh * prices[key[1]] * (-1 if key == slip else 1))) for key, kwh in use.items()}
    return bills, slip


def named(month):
    return f"{month[:4]}年{int(month[5:])}月分"


def short(month):
    return f"{int(month[5:])}月"


def sums(bills, site=None):
    return [round(sum(each[n] for key, each in bills.items() if site in (None, key[0])), 2) for n in (0, 1)]


def plain(bills, use, amount):
    table = [["施設名", "請求月", use, amount, "備考"]]
    for site in SITES:
        table += [[site, date(int(m[:4]), int(m[5:]), 9), *bills[site, m], "1階と2階の合計"] for m in MONTHS]
        table.append([None, None, *sums(bills, site)])
    return {"一覧": [*WHO, *table, ["総計", None, *sums(bills)]]}


def written_once(bills, use, amount):
    table = [
        [site if m == "2020-11" else None, 2020 if (site, m) == ("本館", "2020-11") else None, int(m[5:]), *figures]
        for (site, m), figures in bills.items()
    ]
    return {"一覧": [*WHO, ["建物", "年", "月", use, amount], *table]}


def month_written_once(bills, use, amount):
    table = [[named(m) if site == "本館" else None, site, *bills[site, m]] for m in MONTHS for site in SITES]
    return {"一覧": [*WHO, ["年月", "拠点", use, amount], *table]}


def months_across(bills, use, amount):
    table = [["令和2年度 電気料金"], [None, None, *map(short, MONTHS), "年間計"]]
    for site in SITES:
        for n, label in enumerate((use, amount)):
            table.append([None if n else site, label, *(bills[site, m][n] for m in MONTHS), sums(bills, site)[n]])
        table.append([None, "請求金額", *[9999] * 5])
    for n, label in enumerate((use, amount)):
        table.append([None if n else "合計", label, *(sum(bills[site, m][n] for site in SITES) for m in MONTHS)])
    return {"一覧": [*WHO, *table]}


def months_over_measures(bills, use, amount):
    header = [["店舗", *(cell for m in MONTHS for cell in (named(m), None))], [None, *[use, amount] * 4]]
    table = [[site, *(figure for m in MONTHS for figure in bills[site, m])] for site in SITES]
    return {"一覧": [*WHO, *header, *table, [None, *(sum(row[n] for row in table) for n in range(1, 9))]]}


def measures_over_months(bills, use, amount):
    header = [["店舗", use, None, None, None, amount], [None, *map(named, MONTHS), *map(named, MONTHS)]]
    return {"一覧": [*WHO, *header, *([site, *(bills[site, m][n] for n in (0, 1) for m in MONTHS)] for site in SITES)]}


def sites_across(bills, use, amount):
    header = [["請求年月", *(cell for site in SITES for cell in (site, None))], [None, *[use, amount] * 3]]
    return {"一覧": [*WHO, *header, *([named(m), *(x for site in SITES for x in bills[site, m])] for m in MONTHS)]}


def sheet_for_each_site(bills, use, amount):
    title = [["2020年度　九州電力　従量電灯B"], ["月", use, amount]]
    return {"表紙": [["電気料金台帳"]]} | {s: [*title, *([short(m), *bills[s, m]] for m in MONTHS)] for s in SITES}


def sheet_for_each_month(bills, use, amount):
    return {named(m): [*WHO, ["事業所名", use, amount], *([s, *bills[s, m]] for s in SITES)] for m in MONTHS}


def sheet_for_each_measure(bills, use, amount):
    return {
        name: [*WHO, [label], ["事業所", *map(named, MONTHS)], *([s, *(bills[s, m][n] for m in MONTHS)] for s in SITES)]
        for n, (name, label) in enumerate((("A", use), ("B", amount)))
    }


def table_for_each_site(bills, use, amount):
    table = list(WHO)
    for site in SITES:
        table += [[f"■{site}"], ["年月", amount, use], *([named(m), *bills[site, m][::-1]] for m in MONTHS), []]
    return {"一覧": table}


def row_for_each_charge(bills, use, amount):
    table = [["事業所", "請求年月", "内訳", "数量", "単価", "金額(円)"]]
    for (site, month), (kwh, yen) in bills.items():
        table += [[site, named(month), "基本料金", 1, 891, 891], [None, None, amount, kwh, round(yen / kwh, 2), yen]]
        table.append([None, None, "小計", None, None, 891 + yen])
    return {"一覧": [*WHO, *table]}


def in_thousands(bills, use, amount):
    table = [[site, named(month), kwh / 1000, yen / 1000] for (site, month), (kwh, yen) in bills.items()]
    return {"一覧": [*WHO, ["(単位：千円)"], ["事業所", "年月", "使用量(MWh)", "燃料費調整額"], *table]}


SHAPES = (
    plain, written_once, month_written_once, months_across, months_over_measures, measures_over_months, sites_across,
    sheet_for_each_site, sheet_for_each_month, sheet_for_each_measure, table_for_each_site, row_for_each_charge,
    in_thousands,
)  # fmt: skip


def workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(path / "bills.xlsx")
    return path / "bills.xlsx"


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_verdicts(tmp_path, prices, shape, seed):
    bills, slip = invented(random.Random(seed), prices)
    frame = audit(workbook(tmp_path, shape(bills, USES[seed], AMOUNTS[seed])))
    assert sorted(zip(frame.site, frame.month, frame.kwh, strict=True)) == sorted(
        (*key, b[0]) for key, b in bills.items()
    )
    odd = frame[frame.status != "ok"]
    assert list(zip(odd.site, odd.month, odd.cause, strict=True)) == [(*slip, "sign")]
    assert odd.difference.item() == -2 * bills[slip][0] * prices[slip[1]]


def test_what_is_left_out_is_named_before_the_yen(tmp_path, prices):
    bills, _ = invented(random.Random(0), prices)
    sheets = plain(bills, USES[0], AMOUNTS[0]) | {"メモ": [["来年は見直す"]]}
    sheets["支店"] = [["施設名", "請求月", "でんきの量", "燃料費調整額"], ["支店", "2020年11月", 100, -163]]
    done = nencho("audit", workbook(tmp_path, sheets), "--out", tmp_path / "out", "--fail-on", "discrepancy")
    opening = done.stdout.partition("Confirmed")[0]
    expected = ("Checked 12 of 13", "メモ", "でんきの量", "--column kwh=", "備考", "totals: 9, 14, 19, 20")
    assert ([words for words in expected if words not in opening], done.returncode) == ([], 1)


def test_with_no_bill_checked_there_are_no_yen_and_every_level_fails(tmp_path):
    table = [["請求月", "使用量", "燃料費調整額"], *([named(month), 100, -163] for month in MONTHS)]
    done = nencho("audit", workbook(tmp_path, {"一覧": table}), "--out", tmp_path / "out", "--fail-on", "discrepancy")
    page = (tmp_path / "out/audit.html").read_text("utf-8").partition("<body")[2].partition("<script")[0]
    assert (done.returncode, "0.00" in done.stdout, ">0.00" in page, page.count("<article")) == (1, False, False, 1)


def test_a_pdf_is_told_what_to_give_instead():
    with pytest.raises(RunError, match=r"misprint\.pdf is a PDF.*CSV"):
        audit(SAMPLES / "misprint.pdf")


def test_a_number_is_taken_as_the_workbook_means_it(tmp_path, prices):
    yen = float(prices["2020-11"] * 1000)
    table = [
        *WHO,
        ["事業所", "請求月", "使用量", "燃料費調整額"],
        ["甲", date(2020, 11, 1), 1000, -yen],
        ["乙", None, 1000, "=D5"],
    ]
    book = openpyxl.load_workbook(path := workbook(tmp_path, {"一覧": table}))
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.active["D5"].number_format = '"▲"#,##0'
    book.active.merge_cells("B5:B6")
    book.save(path)
    frame = audit(path)
    assert (list(frame.status), list(frame.month)) == (["ok", "error"], ["2020-11"] * 2)


@pytest.mark.parametrize(
    ("use_header", "use_format", "yen_header", "yen_format"),
    [
        ("使用量", '#,##0"kWh/月"', "燃料費調整額", '#,##0"円/月"'),
        ("使用量", '#,##0,"千kWh"', "燃料費調整額", '#,##0,"千円"'),
        ("使用量(MWh)", r"0.0,\M\W\h", "燃料費調整額(千円)", '#,##0,"千円";"▲"#,##0,"千円"'),
    ],
)
def test_a_unit_in_a_number_format(tmp_path, prices, use_header, use_format, yen_header, yen_format):
    yen = float(prices["2020-11"] * 12345)
    bills = [["甲", "2020年11月", 12345, yen], ["乙", "2020年11月", 12345, yen + 100]]
    table = [*WHO, ["事業所", "請求月", use_header, yen_header], *bills]
    book = openpyxl.load_workbook(path := workbook(tmp_path, {"一覧": table}))
    for row in (5, 6):
        book.active[f"C{row}"].number_format, book.active[f"D{row}"].number_format = use_format, yen_format
    book.save(path)
    assert sorted(audit(path).status) == ["discrepancy", "ok"]


OTHER_WORDS = {
    "roles in brackets": "年月,燃料費調整額【金額】,燃料費調整額【使用量】\n2026/2,-12220,1000",
    "a unit for a role": "計上月,燃料費調整_金額,燃料費調整_kWh\n2026/2,-12220,1000",
    "kWh on each charge": "年月,費目,使用量,金額\n2026/2,基本料金,,900\n2026/2,内、燃料費調整額,1000,-12220",
    "kWh on the energy charge": "年月,明細,kWh,金額\n2026/2,電力量料金,1000,30000\n2026/2,燃料費調整額,,-12220",
    "day and night": "年月,昼間(kWh),夜間(kWh),燃料費調整額\n2026/2,600,400,-12220",
    "relief by its scheme's name": "年月,使用量,燃料費調整額,電気・ガス料金支援\n2026/2,1000,-7720,-4500",
    "months as bare numbers": "2025年度\n内容,12,1,2\n使用量,,,1000\n燃料費調整額,,,-12220",
}


@pytest.mark.parametrize("name", OTHER_WORDS)
def test_other_words_for_the_same_bill(tmp_path, name):
    above = "小売電気事業者,東京電力エナジーパートナー(株),,契約,従量電灯B"
    (tmp_path / "bills.csv").write_text(f"{above}\n{OTHER_WORDS[name]}", "utf-8")
    frame = audit(tmp_path / "bills.csv")
    assert list(zip(frame.month, frame.billed, frame.status, strict=True)) == [("2026-02", -12220, "ok")]
