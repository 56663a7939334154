"""`nencho audit`. The bills are invented, and the answers are model-labelled."""

from datetime import datetime

import openpyxl
import pytest

from pipeline import RunError, audit, ingest
from tests.helpers import ROOT, folder, nencho, rows
from tests.pipeline.pricing.test_account import ISLAND, table
from tests.pipeline.verify.test_proof import bare, before_relief

HEADER = "事業所,電力会社,契約種別,請求年月,使用量(kWh),燃料費調整額"
NOTICES = {
    "april": bare("2020年4月", "▲0.84"),
    "may": bare("2020年5月", "▲0.87").replace("円 |\n", "円 |\n| 高圧 | ▲0.83円 |\n"),
    "june": bare("2020年6月", "▲0.90"),
    "relief": before_relief("2023年6月", "6.19"),
    "island": table("2020年5月", 燃料費調整単価="▲0.87円", **{ISLAND: "▲0.01円"}).replace("甲", "乙"),
    "block": before_relief("2026年8月", "3.47", "関西", "丙", item="15kWhをこえる1kWhにつき").replace(
        "円 |\n", "円 |\n| 最初の15kWhまで | 51.98円 |\n"
    ),
    "kyushu": bare("2026年7月", "1.41", issuer="丁"),
    "tokyo": bare("2026年7月", "▲7.19", "東京", "丁"),
    "safe": before_relief("2023年6月", "1.86", issuer="戊").replace("分 燃料", "分 安心プラン 燃料"),
    "cheap": before_relief("2023年6月", "6.19", issuer="戊").replace("分 燃料", "分 お得プラン 燃料"),
    "held": bare("2020年5月", "▲0.78", issuer="己"),
}


@pytest.fixture
def run(tmp_path):
    inbox = folder(tmp_path / "in", NOTICES)

    def audited(*lines, header=HEADER, encoding="utf-8", **options):
        (tmp_path / "bills.csv").write_bytes("\r\n".join([header, *lines]).encode(encoding))
        return audit(tmp_path / "bills.csv", inbox, jobs=1, **options)

    return audited


def verdicts(frame):
    return [" ".join(filter(None, (row.status, row.cause, str(row.difference or "")))) for row in frame.itertuples()]


def test_each_slip_is_named_and_under_a_yen_is_none(run):
    bills = {
        "甲でんき㈱,従量電灯B,2020年5月,1001,▲870": "ok 0.87",
        "甲でんき,従量電灯B,2020年5月,1000,▲869": "discrepancy 1.00",
        "甲でんき,従量電灯B,2020年5月,1000,870": "discrepancy sign 1740.00",
        "甲でんき,従量電灯B,2020年5月,1000,▲840": "discrepancy stale_month 30.00",
        "甲でんき,高圧電力,2020年5月,1000,▲870": "discrepancy wrong_terms -40.00",
        "甲でんき,従量電灯B,2023年6月,100,619": "discrepancy relief_omitted 700.00",
        "甲でんき,従量電灯B,2023年6月,100,▲781": "discrepancy relief_twice -700.00",
        "乙でんき,従量電灯B,2020年5月,1000,▲870": "warning 10.00",
        "丙でんき,従量電灯A,2026年8月,4,▲0.52": "ok",
        "丙でんき,従量電灯A,2026年8月,1015,▲30.52": "ok",
        "戊でんき,安心プラン,2023年6月,100,▲514": "ok",
        "戊でんき,安心プラン,2023年6月,100,▲81": "discrepancy wrong_terms 433.00",
    }
    assert verdicts(run(*(f"店{n},{bill}" for n, bill in enumerate(bills)))) == list(bills.values())


def test_a_bill_with_no_one_price_is_unverified_and_says_why(run):
    bills = {
        "甲でんき,,2020年5月": "low voltage; 甲でんき株式会社 Kyushu high voltage",
        "丁でんき,従量電灯B,2026年7月": "Several prices",
        "戊でんき,従量電灯B,2023年6月": "お得プラン",
        "己でんき,従量電灯B,2020年5月": "The utility's terms give -0.87",
        "甲でんき,従量電灯B,2020年7月": "in 2020-07",
        "甲でんき販売,従量電灯B,2020年5月": "No notice of 甲でんき販売",
    }
    frame = run(*(f"店{n},{bill},100,1" for n, bill in enumerate(bills)))
    assert set(frame.status) == {"unverified"}
    assert [words for words, message in zip(bills.values(), frame.message, strict=True) if words not in message] == []


def test_a_site_a_month_apart_or_listed_twice_is_a_warning(run):
    late = ["寮,甲でんき,低圧,2020年5月,1000,▲840", "寮,甲でんき,低圧,2020年6月,1000,▲870"]
    frame = run(*late, *["店,甲でんき,低圧,2020年5月,1000,870"] * 2)
    assert (set(frame.status), "--month-offset=-1" in frame.message[0]) == ({"warning"}, True)
    assert verdicts(run(*late, month_offset=-1)) == ["ok", "ok"]


def test_a_relief_column_is_deducted_or_only_shown(run):
    lines = (f"店{n},甲でんき,低圧,2023年6月,100,{cells}" for n, cells in enumerate(("619,700", "▲81,▲700", "619,350")))
    assert verdicts(run(*lines, header=f"{HEADER},国の値引き額")) == ["ok", "ok", "discrepancy 350.00"]


def test_the_supply_point_gives_the_area_and_a_unit_price_is_enough(run):
    header = "供給地点特定番号,小売電気事業者,年,月,使用電力量,燃料費調整単価"
    frame = run(f"03{'1' * 20},丁でんき,令和8,7,100,△7.19", f"03{'2' * 20},丁でんき,2026,7月,100,7.19", header=header)
    assert (verdicts(frame), set(frame.area)) == (["ok", "discrepancy sign 1438.00"], {"tokyo"})


def test_the_table_is_taken_as_people_keep_it(run):
    months = (
        "2020/5",
        "202005",
        "令和2年5月分",
        "R2.5",
        "2020/5/14",
        "20200514",
        "May-20",
        "43965",
        "２０２０年５月ご請求分",
    )
    lines = [f'店{n},甲でんき㈱,低圧,{month},"1,000",▲870円' for n, month in enumerate(months)]
    lines += [
        "〃,〃,〃,2020年4月,1000kWh,(840)",
        ",,,,,",
        "小計,,,,2000,1",
        "店,甲でんき,低圧,2020年5月,未検針,0",
        "※注,,,,,",
        "店,甲でんき,低圧,13月,1,0",
    ]
    frame = run(*lines, header=f"電気料金一覧\r\n\r\n{HEADER}", encoding="cp932")
    assert verdicts(frame) == ["ok"] * 10 + ["error"] * 2
    assert (list(frame.row[-3:]), frame.site[9]) == ([13, 16, 18], "店8")


def test_a_workbook_with_merged_cells_and_a_header_of_two_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ("施設名", "電力会社", "電圧", "検針日", "使用量", "燃料費調整", None),
        (None, None, None, None, None, "単価", "額"),
        ("本店", "甲でんき", "低圧", datetime(2020, 4, 14), 1000, -0.84, -0.84 * 1000),
        ("支店", None, "低圧", datetime(2020, 5, 14), 1000, -0.87, 870),
    ):
        book.active.append(row)
    for cells in ("A1:A2", "B1:B2", "F1:G1", "B3:B4"):
        book.active.merge_cells(cells)
    book.save(folder(tmp_path, NOTICES) / "bills.xlsx")
    assert verdicts(audit(tmp_path / "bills.xlsx", tmp_path, jobs=1)) == ["ok", "discrepancy sign 1740.00"]


@pytest.mark.parametrize(
    ("header", "given"), [(HEADER.replace("使用量(kWh)", "数量"), "数量"), (f"{HEADER},使用電力量", "使用量(kWh)")]
)
def test_a_missing_or_ambiguous_column_stops_the_run_until_it_is_named(run, header, given):
    with pytest.raises(RunError, match=r"bills\.csv: .*The headers are: 事業所, .*--column kwh=HEADER"):
        run("店,甲でんき,低圧,2020年5月,100,▲87", header=header)
    assert verdicts(run("店,甲でんき,低圧,2020年5月,100,▲87", header=header, columns={"kwh": given})) == ["ok"]


def test_a_line_with_sen_is_compared_to_the_sen_and_a_part_month_shares_the_block_out(run):
    bills = {
        "1015,▲30.91,": "discrepancy -0.39",
        "1015,▲30,": "ok 0.52",
        "3,▲0.17,10": "ok 0.35",
        "3,▲0.17,": "warning 0.35",
    }
    lines = (f"店{n},丙でんき,従量電灯A,2026年8月,{cells}" for n, cells in enumerate(bills))
    assert verdicts(run(*lines, header=f"{HEADER},日数")) == list(bills.values())


def test_every_column_of_the_adjustment_is_checked(run):
    header = f"{HEADER},燃料費調整単価,離島ユニバーサルサービス調整単価,国の支援,独自の調整"
    bills = {
        "▲870,▲0.87,▲0.01,0,": "ok",
        "▲880,▲0.88,▲0.01,0,": "discrepancy -10.00",
        "▲870,▲0.78,▲0.01,0,": "warning",
        "▲870,▲0.87,▲0.01,▲9999,": "warning",
        "▲370,,▲0.01,,500": "warning 500.00",
    }
    lines = (f"店{n},乙でんき,低圧,2020年5月,1000,{cells}" for n, cells in enumerate(bills))
    assert verdicts(run(*lines, header=header)) == list(bills.values())


@pytest.mark.parametrize(
    ("title", "status"), [("金額は税抜", "ok"), ("電気料金", "warning"), ("金額は税込", "discrepancy")]
)
def test_a_bill_without_tax_is_accused_only_if_it_claims_to_have_it(run, title, status):
    assert run("店,甲でんき,低圧,2020年5月,1000,▲790", header=f"{title}\r\n{HEADER}").status.item() == status


def test_with_no_notice_a_utility_is_held_to_its_terms_and_a_retailer_to_its_habit(run):
    bills = {
        "九州電力,従量電灯B,2022年12月,100,194,": "ok",
        "九電,従量電灯B,2022年12月,100,763,": "discrepancy wrong_terms 569.00",
        "九州電力,低圧,2022年12月,100,763,": "ok",
        "庚でんき,低圧,2022年12月,100,763,九州": "ok",
        "庚でんき,低圧,2022年12月,100,863,九州": "warning 100.00",
        "辛でんき,低圧,2022年12月,100,863,九州": "unverified 100.00",
    }
    frame = run(*(f"店{n},{bill}" for n, bill in enumerate(bills)), header=f"{HEADER},エリア")
    assert (verdicts(frame), "follows the utility" in frame.working[3]) == (list(bills.values()), True)


def test_a_bill_that_fits_a_held_price_is_not_accused(tmp_path):
    notice = bare("2020年5月", "▲0.87").replace("円 |\n", "円 |\n| 高圧 | ▲0.38円 |\n")
    folder(tmp_path, {"a": notice, "bills.csv": f"{HEADER}\n店,甲でんき,低圧,2020年5月,1000,▲380".encode()})
    assert audit(tmp_path / "bills.csv", tmp_path, jobs=1).status.item() == "unverified"


def test_the_command_gives_the_verdict_first_and_keeps_text_as_text(tmp_path):
    bills = (ROOT / "examples/bills.csv").read_text("utf-8").replace("本店", "=<b>本店")
    path, out = folder(tmp_path, {"bills.csv": bills.encode()}) / "bills.csv", tmp_path / "out"
    done = nencho("audit", path, ROOT / "examples/notices", "--out", out, "--xlsx", "--fail-on", "discrepancy")
    assert (done.returncode, done.stdout[:21]) == (1, "Checked 9 of 9 bills.")
    assert "Confirmed: overcharged 1,914.00 yen, undercharged 3,240.00 yen." in done.stdout
    assert rows(out / "audit.csv")[0]["site"] == "'=<b>本店"
    assert [cell.data_type for cell in openpyxl.load_workbook(out / "audit.xlsx")["Bills"][2][:2]] == ["n", "s"]
    page = (out / "audit.html").read_text("utf-8")
    assert ("<b>本店" in page, "-0.87 × 1,100 kWh = -957.00" in page, "2020-05.txt" in page) == (False, True, True)
    assert page.count("<article") == 2  # the factory's two bills are one finding
    assert set(ingest(out, jobs=1).checks.check) == {"own_output"}
