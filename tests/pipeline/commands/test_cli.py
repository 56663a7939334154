import re
import string

import openpyxl
import pytest
from PIL import Image

from pipeline.messages import catalogue
from tests.helpers import ROOT, SAMPLES, changed, folder, nencho, rows
from tests.parsers.readers.test_pdf import SMALL
from tests.pipeline.verify.test_official import trade
from tests.pipeline.verify.test_terms import TERMS
from tests.tools.typeset import as_pdf


def test_progress_then_the_problems_and_where_the_report_is(tmp_path):
    done = nencho("ingest", SAMPLES, "--out", tmp_path)
    assert (done.returncode, done.stderr.strip()) == (0, "Reading 6/6")
    assert all(
        text in done.stdout
        for text in ("misprint.pdf", "it should be -0.83", str(tmp_path / "verification_report.csv"))
    )


@pytest.mark.parametrize(("name", "status"), [("misprint.pdf", 1), ("kyushu_low_voltage.pdf", 0)])
def test_strict_fails_on_a_discrepancy_but_not_on_a_warning(tmp_path, name, status):
    assert nencho("ingest", SAMPLES / name, "--out", tmp_path, "--strict").returncode == status
    assert (tmp_path / "figures.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["nowhere"], "nowhere: no such file"), ([SAMPLES, "--out", "file/out"], "Cannot write to file/out"), ([SAMPLES, "--jobs", 0], "--jobs"),
        ([SAMPLES, "--terms", "file"], "file: `format` is missing"), ([".", "--out", "."], "both the input and the output"), ([], "PATH"),
    ],
)  # fmt: skip
def test_a_run_that_cannot_be_done_exits_2_with_no_traceback(tmp_path, arguments, said):
    done = nencho("ingest", *arguments, cwd=folder(tmp_path, {"file": b"a = 1"}))
    assert done.returncode == 2
    assert said in done.stderr
    assert "Traceback" not in done.stderr


def test_an_empty_inbox_reads_the_samples_and_says_so(tmp_path):
    inbox = folder(tmp_path / "inbox", {".DS_Store": b""})
    assert "holds no notices" in nencho("ingest", inbox, "--if-empty", SAMPLES, "--out", tmp_path / "out").stdout
    folder(inbox, {"a.html": SMALL})
    assert "verified: 1 of 1." in nencho("ingest", inbox, "--if-empty", SAMPLES, "--out", tmp_path / "out").stdout


def test_the_samples_never_join_a_closed_month_whose_notices_are_gone(tmp_path):
    inbox = folder(tmp_path / "in", {"a.html": SMALL})
    assert nencho("close", inbox, "--month", "2020-05", "--out", tmp_path).returncode == 0
    (inbox / "a.html").unlink()
    nencho("ingest", inbox, "--if-empty", SAMPLES, "--out", tmp_path)
    assert [row["month"] for row in rows(tmp_path / "to_bill.csv")] == ["2020-05"] * 2


def test_decisions_in_the_empty_inbox_count_for_the_samples(outputs, tmp_path):
    [slip] = [row["id"] for row in rows(outputs / "verification_report.csv") if row["status"] == "discrepancy"]
    files = {"review.csv": f"id,decision\n{slip},accept".encode(), "official/d61ma-2027-03.csv": trade()}
    done = nencho("ingest", folder(tmp_path / "in", files), "--if-empty", SAMPLES, "--out", tmp_path, "--strict")
    assert (done.returncode, "wrong figure" in done.stdout, "verified: 6 of 7." in done.stdout) == (0, False, True)


def test_outputs_inside_the_input_folder_are_not_read(tmp_path):
    folder(tmp_path, {"a.html": SMALL})
    for _ in range(2):
        assert "verified: 1 of 1." in nencho("ingest", tmp_path, "--out", tmp_path / "out").stdout


def test_a_japanese_locale_changes_messages_but_no_column_or_code(outputs, tmp_path):
    done = nencho("ingest", SAMPLES, "--out", tmp_path, "--xlsx", env={"LC_ALL": "ja_JP.UTF-8", "PYTHONUTF8": "1"})
    assert "不一致" in done.stdout
    assert openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames[1] == "指摘事項"
    assert (tmp_path / "figures.csv").read_bytes() == (outputs / "figures.csv").read_bytes()
    for ours, theirs in zip(*(rows(out / "verification_report.csv") for out in (tmp_path, outputs)), strict=True):
        assert {column for column in theirs if ours[column] != theirs[column]} <= {"basis", "message"}


def test_both_languages_have_every_message_with_the_same_blanks():
    def blanks(language):
        return {
            code: {field for _, field, _, _ in string.Formatter().parse(text) if field}
            for code, text in catalogue(language).templates.items()
        }

    assert blanks("en") == blanks("ja")
    assert set(catalogue("en").names) <= set(catalogue("ja").names)


def test_every_code_in_the_source_has_a_message():
    source = "".join(
        path.read_text("utf-8") for package in ("parsers", "pipeline") for path in (ROOT / package).rglob("*.py")
    )
    used = set(re.findall(r'(?:say|RunError|UnreadableError)\(\s*"(\w+)"|Problem\(\s*"\w+",\s*"(\w+)"', source))
    assert len(used) > 80
    assert {first or second for first, second in used} <= set(catalogue("en").templates)


def test_explain_shows_the_layout_the_labels_and_what_is_left(tmp_path):
    assert (
        "Layout retailer_sen, because it says: 燃料費調整単価のお知らせ, 現行単価との差"
        in nencho("explain", SAMPLES / "retailer_sen.pdf").stdout
    )
    path = (
        folder(
            tmp_path,
            {"a.pdf": as_pdf(changed(SMALL, ("九州エリア", "手数料は330円です。\n| 高圧 | 謎の加算額 | 0.33円 |")))},
        )
        / "a.pdf"
    )
    shown = nencho("explain", path, "--png", "--out", tmp_path).stdout
    assert all(
        text in shown
        for text in (
            "Layout generic",
            "fuel_adjustment low = -0.87",
            "▲0.87円  ←  低圧 / 燃料費調整単価",
            "Unexplained: 0.33円\n       The label “謎の加算額” is not known.",
            "Set aside: 330円\n       It is another charge or discount.",
        )
    )
    colours = {colour for _, colour in Image.open(tmp_path / "a.pdf.1.png").getcolors(1 << 20)}
    assert {(0, 114, 178), (213, 60, 0)} <= colours


@pytest.mark.parametrize(
    ("arguments", "said", "unsaid"),
    [
        (
            "--month 2022-10 --item low",
            ["(69,600 − 27,400) × 0.136 ÷ 1,000 = 5.7392 → 5.74", "1.86 (with the cap", "1.94", "5.82"],
            "assumed",
        ),
        ("--month 2022-10 --contract regulated", ["total adjustment: 1.94"], "5.74"),
        ("--month 2020-06 --area chubu --lang ja", ["燃料費調整単価: -3.50"], "離島"),
        (
            "--month 2024-06 --contract free --crude 80000 --lng 100000 --coal 24200",
            ["2.41", "relief: -1.80", "options: trade prices"],
            "1.86",
        ),
        (
            "--month 2028-12 --crude 70000 --lng 83,000 --coal １８０００",
            ["only up to 2026-09", "fuel adjustment: 1.06", "No total"],
            "total adjustment",
        ),
        (
            "--month 令和6年10月 --area 九州 --item 低圧 --contract 自由料金",
            ["fuel adjustment: 2.26", "relief: -4.00"],
            "1.86",
        ),
        ("--month 2020/2 --area 関西エリア --item 最初の15kWhまで", ["fuel adjustment: -0.74"], "island"),
        ("--month 202607 --area tokyo", ["fuel adjustment: -7.19", "derived from results"], "island"),
        (
            "--month 2025-07 --area tokyo --item high --market-average 16.45 --market-base 7 --market-base 14 --market-coefficient 0.28",
            ["market adjustment: 0.69", "the terms for Tokyo"],
            "total adjustment",
        ),
        (
            "--month 2026-08 --issuer 見本でんき --terms terms.toml",
            ["fuel adjustment: 1.20", "total adjustment: -0.80"],
            "27,400",
        ),
    ],
)
def test_calc(tmp_path, arguments, said, unsaid):
    shown = nencho("calc", *arguments.split(), cwd=folder(tmp_path, {"terms.toml": TERMS.encode()})).stdout
    assert [text for text in said if text not in shown] == []
    assert unsaid not in shown


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--month 2027-06", "trade prices"),
        ("--month 2027-06 --crude 80000", "--lng --coal"),
        ("--month 2024-06 --market-base 9", "--market-average"),
        ("--month 2024-06 --area 東海道", "okinawa"),
        ("--month 10", "2022-10"),
    ],
)
def test_calc_names_what_it_lacks(arguments, said):
    done = nencho("calc", *arguments.split())
    assert done.returncode == 2
    assert said in done.stderr


@pytest.mark.parametrize(("language", "rule"), [("en", "stage_in_a_note"), ("ja", "（stage_in_a_note）")])
def test_explain_names_the_rule_behind_each_facet_and_what_became_of_each_note(tmp_path, language, rule):
    notice = changed(SMALL, ("2020年5月", "2023年6月")) + "※国の値引きを含みます。"
    shown = nencho("explain", folder(tmp_path, {"a": notice}) / "a", "--lang", language).stdout
    say = catalogue(language)
    assert f"{rule}{': ' if language == 'en' else ''}" in shown
    assert say("explain_understood", says=say("says_included")) in shown
