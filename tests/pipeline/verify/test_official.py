"""High voltage, and months past the reference, from the two official files. Their prices here are invented."""

import tomllib
from datetime import date, timedelta
from decimal import Decimal

import pytest

from parsers.lexicon.facets import Stage
from parsers.model import Figure, Notice, Spot
from pipeline import ingest
from pipeline.messages import catalogue
from pipeline.reference.loader import load
from pipeline.reference.official.files import OfficialFiles, content_of
from pipeline.results.report import report_row
from pipeline.verify.folder.knowledge import Folder
from pipeline.verify.notice import verify_notice
from pipeline.verify.sources import Context
from tests.helpers import NAMED, ROOT, folder, nencho, reference
from tests.pipeline.verify.test_proof import bare
from tests.tools import trade_prices

PUBLISHED = tomllib.loads((ROOT / "tests/notices/high_voltage.toml").read_text("utf-8"))["published"]
SHIPPED = tomllib.loads((ROOT / "pipeline/reference/high_voltage.toml").read_text("utf-8"))
REAL_FILES = sorted((ROOT.parent / "shared/reference/official").glob("spot_summary_*.csv"))


def recomputed(files):
    official = OfficialFiles(reference())
    for path in files:
        official.add(path.name, content_of(path.read_bytes()))
    for entry in PUBLISHED:
        area, month = entry["area"], entry["month"]
        context = Context(reference(), Folder(official=official.for_months((month,))), catalogue("en"))
        for result in entry["results"]:
            name, value = result.split(" = ")
            quantity, _, item = name.partition(" ")
            stage = Stage.AFTER if quantity == "total_adjustment" else Stage.BEFORE
            figure = Figure(NAMED[quantity], Decimal(value), value, Spot(), month, item, "", area, stage=stage)
            notice = Notice("generic", [], "", "見本でんき", area, month, 1, [figure])
            yield from (report_row(finding) for finding in verify_notice(notice, "", 1, context)[1])


def test_published_fuel_prices_are_recomputed_and_no_result_is_doubted():
    checks = list(recomputed([]))
    assert {check.status for check in checks if check.quantity == "fuel_adjustment"} == {"ok"}
    assert {check.status for check in checks} == {"ok", "unverified"}


@pytest.mark.skipif(not REAL_FILES, reason="JEPX's prices are the exchange's, so they are not in the repository")
def test_with_the_exchanges_files_every_shipped_set_of_terms_gives_published_results():
    checks = list(recomputed(REAL_FILES))
    assert ({check.status for check in checks}, len(checks) > 300) == ({"ok"}, True)
    for entry in (*SHIPPED["terms"], *SHIPPED["market"]):
        assert any(c.area == entry["area"] and f"{entry['from']} to {entry['to']}" in c.basis for c in checks), entry


def spot(first=date(2026, 3, 21), days=31, day_price="6.00", excel=False):
    """Kyushu's window for the bill of 2026-06. The means are 9.00 and 6.00, which give an average of 7.39."""
    lines = [
        "受渡日,時刻コード,約定総量(kWh),エリアプライス東京(円/kWh),エリアプライス九州(円/kWh),買いブロック約定総量(kWh)"
    ]
    for day in (first + timedelta(number) for number in range(days)):
        name = f"{day.year}/{day.month}/{day.day}" if excel else f"{day:%Y/%m/%d}"
        for slot in range(1, 49):
            price = day_price if 13 <= slot <= 36 else "12.00"
            lines.append(f"{name},{slot},1000,20.5,{f'{float(price):g}' if excel else price},500")
    return "".join(line + ",," * excel + "\r\n" for line in lines).encode("cp932" if excel else "utf-8")


def high(price, label="燃料費等調整単価", more=""):
    return bare("2026年6月", price, label=label, item="高圧", more=more)


TOTAL = high("▲1.19")  # fuel ▲0.91, market ▲0.24, island ▲0.04


def run(path, **files):
    data = ingest(folder(path, files), jobs=1)
    found = data.checks.query("status not in ('ok', 'skipped')")
    return [each and str(each) for each in data.unit_prices.net], list(found.status), " ".join(found.message)


@pytest.mark.parametrize(
    "files",
    [{"x": spot()}, {"x": spot(excel=True)}, {"x": spot(days=11), "y": spot(date(2026, 3, 30), 40)}],
    ids=["as downloaded", "saved by Excel", "two that overlap"],
)
def test_the_download_that_the_message_names_releases_a_total(tmp_path, files):
    nets, statuses, said = run(tmp_path, a=TOTAL)
    assert (nets, statuses) == ([None], ["unverified"])
    assert "spot_summary_2025.csv, spot_summary_2026.csv from https://www.jepx.jp/" in said
    assert run(tmp_path, **files) == (["-1.19"], [], "")
    assert "recalled by a model" in ingest(tmp_path, jobs=1).checks.query("status == 'ok'").basis.iloc[0]


@pytest.mark.parametrize(
    "notice",
    [high("▲0.95"), high("0.24", "市場価格調整単価"), high("▲0.08", "市場価格調整単価", "平均市場価格：7.93円/kWh")],
    ids=["market forgotten", "sign", "average"],
)
def test_recalled_terms_warn_and_never_convict_even_the_utility(tmp_path, notice):
    nets, statuses, _ = run(tmp_path, a=notice.replace("甲でんき", "九州電力"), x=spot())
    assert (nets, set(statuses) - {"unverified"}) == ([None], {"warning"})


def test_an_incomplete_window_names_its_missing_days(tmp_path):
    nets, statuses, said = run(tmp_path, a=TOTAL, x=spot(days=28))
    assert (nets, statuses, "2026-04-18 – 2026-04-20" in said) == ([None], ["unverified"], True)


@pytest.mark.parametrize(
    ("files", "status", "words"),
    [
        ({"x": spot().replace(b"03/22,2,1000,20.5,12.00", b"03/22,2,1000,20.5,12.OO")}, "error", "Row 51 "),
        ({"x": spot()[:-8]}, "error", "Row 1489 "),
        ({"x": b"".join(spot().splitlines(True)[:100])}, "error", "at row 100"),
        ({"x": spot(), "y": spot(date(2026, 4, 1), 1, "6.01")}, "warning", "different prices for 2026-04-01"),
    ],
    ids=["damaged", "cut in a row", "cut in a day", "copies differ"],
)
def test_a_bad_spot_file_is_reported_and_the_run_goes_on(tmp_path, files, status, words):
    nets, statuses, said = run(tmp_path, a=TOTAL, b=bare("2020年5月", "▲0.87"), **files)
    assert (nets, statuses, words in said) == (["-0.87", None], [status, "unverified"], True)


def test_a_terms_file_gives_an_issuers_own_weights_hours_and_window(tmp_path):
    terms = """format = 1
        [[market]]
        issuer = "甲でんき"
        from = "2026-04"
        to = "2027-03"
        base = 8.00
        coefficients = { high = 0.5 }
        weights = { all_day = 0.5, daytime = 0.5 }
        daytime = [4, 8]
        window = { first_month = -2, last_month = -2, last_day = 10 }
    """
    assert run(tmp_path, a=high("▲0.45"), x=spot(), **{"terms.toml": terms.encode()}) == (["-0.45"], [], "")


def test_no_recalled_terms_are_presumed_past_the_next_march():
    recalled = [terms for terms in reference().terms if terms.is_recalled]
    assert any(terms.holds_in("2027-03") for terms in recalled)
    assert not any(terms.holds_in("2027-04") for terms in recalled)


def trade(last=3, coal=24_100, names="2027/{:02d}", encoding="cp932"):
    """Each month's prices are 104,000, 103,500 and `coal`, which give Kyushu 2.49."""
    lines = [
        "《世界》  【月別】  （輸入）,,,,,,,,",
        "概況品コード,'30301',,'3050103',,'30101',,'3010105',",
        "Years/Months,KL,,MT,,MT,,MT,",
    ]
    for month in range(1, 7):
        cells = (1000, 104_000, 2000, 207_000, 1000, 99_000, 1000, coal) if month <= last else "-" * 8
        lines.append(",".join([names.format(month, date(2027, month, 1)), *(f"{cell} " for cell in cells)]))
    return "".join(f"{line}\r\n" for line in lines).encode(encoding)


def june(price="2.49"):
    return bare("2027年6月", price, more="※今月は国の値引きはありません。")


@pytest.mark.parametrize(
    ("file", "evidence"),
    [(trade(), "confirmed"), (trade(names="{1:%b}-27", encoding="utf-8-sig"), "confirmed"), (trade(last=5), "fitted")],
    ids=["first release", "saved by Excel", "a later copy"],
)
def test_the_trade_statistics_price_a_month_past_the_reference(tmp_path, file, evidence):
    assert "https://www.customs.go.jp/toukei/suii/html/data/d61ma.csv" in run(tmp_path, a=june())[2]
    assert run(tmp_path, x=file) == (["2.49"], [], "")
    assert ingest(tmp_path, jobs=1).unit_prices.evidence[0] == evidence


@pytest.mark.parametrize(
    ("last", "price", "status"), [(3, "2.52", "warning"), (5, "2.52", "unverified"), (5, "2.94", "warning")]
)
def test_a_miss_is_a_warning_unless_a_later_copy_leaves_room_for_it(tmp_path, last, price, status):
    nets, statuses, _ = run(tmp_path, a=june(price), x=trade(last))
    assert (nets, statuses[0]) == ([None], status)


@pytest.mark.parametrize(
    ("files", "status", "words"),
    [
        ({"x": trade().replace(b"2027/02,1000", b"2027/02,1.0E+03")}, "error", "Row 5 "),
        ({"x": trade().partition(b"2027/04")[0][:-6]}, "error", "Row 6 "),
        ({"x": trade(coal=24_900), "y": trade()}, "warning", "different prices for 2027-01 – 2027-03"),
    ],
    ids=["damaged", "cut", "copies differ"],
)
def test_bad_trade_statistics_are_reported_and_not_relied_on(tmp_path, files, status, words):
    nets, statuses, said = run(tmp_path, a=june(), **files)
    assert (nets, statuses, words in said) == ([None], [status, "unverified", "unverified"], True)


def test_calc_shows_the_whole_high_voltage_working(tmp_path):
    inbox = folder(tmp_path, {"x": spot(), "y": trade()})
    shown = nencho("calc", "--month", "2026-06", "--item", "high", inbox).stdout
    steps = "÷ 1,488 = 9", "÷ 744 = 6", "(7.39 − 8.22) × 0.284", "-0.91 − 0.04 − 0.24 = -1.19"
    assert [step for step in steps if step not in shown] == []
    assert "fuel adjustment: 2.49" in nencho("calc", "--month", "2027-06", inbox / "y").stdout
    assert "total adjustment: -0.95" not in nencho("calc", "--month", "2026-06", "--item", "high").stdout


def test_the_shipped_trade_prices_can_be_refreshed(tmp_path):
    folder(tmp_path, {"x": trade(), "shipped.toml": b"format = 1\n"})
    trade_prices.add(tmp_path / "x", tmp_path / "shipped.toml")
    known = load([tmp_path / "shipped.toml"]).trade_prices["2027-06"]
    assert (known.values["coal"], known.is_first_release) == (24_100, True)


def test_the_exchanges_other_layout_is_read_alike(tmp_path):
    assert run(tmp_path, a=TOTAL, x=spot().replace("受渡日".encode(), "年月日".encode())) == (["-1.19"], [], "")


def test_a_regions_trade_statistics_stop_the_run(tmp_path):
    folder(tmp_path / "in", {"a": june(), "x.csv": trade().replace("世界".encode("cp932"), "中東".encode("cp932"))})
    stopped = nencho("ingest", tmp_path / "in", "--out", tmp_path / "out")
    assert stopped.returncode == 2
    assert [word for word in ("x.csv", "中東", "d61ma.csv") if word not in stopped.stderr] == []
