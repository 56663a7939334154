"""`nencho close`, and a closed month in later runs."""

import errno
import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from pipeline import RunError
from pipeline.commands.close import NotReady
from pipeline.version import VERSION
from tests.helpers import COMMAND, ENVIRONMENT, nencho, rows
from tests.pipeline.pricing.test_account import table
from tests.pipeline.pricing.test_doubts import mail
from tests.pipeline.record.clerk import notice
from tests.pipeline.record.test_rows import OWN_TERMS
from tests.pipeline.verify.test_proof import bare, before_relief
from tests.tools.typeset import as_html

MAY = "2020-05"


@pytest.fixture
def ready(clerk):
    clerk.put(
        {"apr": notice("2020-04", "hill", True), "九州/5月 お知らせ.html": notice(MAY, "hill", True)}
    ).approve_wording()
    return clerk


def archives(clerk):
    return sorted(path.name for path in (clerk.path / "closed").glob("[!.]*"))


def of_may(clerk):
    return [row for row in clerk.prices().values() if row.month == MAY]


def test_a_month_that_would_fail_is_not_closed_and_the_reason_is_given(clerk):
    done = nencho("close", clerk.put({"a": notice(MAY, "hill", True)}).path, "--month", MAY)
    assert (done.returncode, "wording of 甲でんき株式会社" in done.stdout) == (1, True)
    with pytest.raises(NotReady, match="no price"):
        clerk.close("2019-01")
    with pytest.raises(NotReady, match=r"terms give -0\.87"):
        clerk.put({"a": notice(MAY, signed=True, price="▲0.78")}).close(MAY)
    assert not (clerk.path / "closed").exists()


def test_the_archive_shows_what_was_billed_by_whom_and_on_what(ready, tmp_path):
    other = notice(MAY, signed=True, price="▲0.78").replace("甲", "乙")
    ready.put({"m.eml": mail(as_html(other)), "terms.toml": OWN_TERMS.replace("甲", "乙").encode()}).approve_wording()
    assert nencho("close", ready.path, "--month", "2020年5月", "--by", "鈴木").returncode == 0
    shutil.unpack_archive(ready.path / f"closed/{MAY}.zip", out := tmp_path / "unpacked")
    assert (
        subprocess.run(["sha256sum", "--check", "--strict", "SHA256SUMS"], cwd=out, capture_output=True).returncode == 0
    )
    assert {path.name for path in out.glob("[nt]*/**/*.*")} == {"5月 お知らせ.html", "m.eml", "terms.toml"}
    facts, page = json.loads((out / "closing.json").read_bytes()), (out / "index.html").read_text("utf-8")
    assert (facts["closed_by"], facts["version"], VERSION in nencho("--version").stdout) == ("鈴木", VERSION, True)
    assert sorted(row["net"] for row in rows(out / "unit_prices.csv")) == ["-0.78", "-0.87"]
    assert {(row["about"], row["by"]) for row in rows(out / "decisions.csv")} == {("sentence", "佐藤")}
    assert all(text in page for text in ("▲0.87", "鈴木", "佐藤", "平素より", VERSION))


def test_a_closed_net_stays_whatever_the_folder_says_until_it_is_reopened(ready):
    ready.close(MAY)
    [before] = of_may(ready)
    assert (before.net, bool(before.closed), ready.findings("closed_differs"), ready.level(MAY)) == (
        "-0.87",
        True,
        [],
        "ok",
    )
    for decision in (("reject",), ("accept", "4.65")):
        ready.decide((before.id, *decision))
        [finding], [row] = ready.findings("closed_differs"), of_may(ready)
        assert (row.net, finding.status, "-0.87" in finding.message) == ("-0.87", "warning", True)
    assert "4.65" in finding.message
    with pytest.raises(NotReady, match="--reopen"):
        ready.close(MAY)
    first = (ready.path / f"closed/{MAY}.zip").read_bytes()
    ready.close(MAY, "訂正のため")
    assert ([row.net for row in of_may(ready)], ready.findings("closed_differs")) == (["4.65"], [])
    assert (ready.path / f"closed/{MAY}.earlier-1.zip").read_bytes() == first
    assert nencho("close", ready.path, "--month", MAY, "--reopen").returncode == 2


def test_it_needs_nothing_else_and_the_audit_uses_it(ready, tmp_path):
    ready.decide((of_may(ready)[0].id, "accept", "1.00"))
    ready.close(MAY)
    [before] = of_may(ready)
    shutil.copytree(ready.path / "closed", tmp_path / "alone/closed")
    bills = tmp_path / "bills.csv"
    bills.write_text("事業所,電力会社,請求年月,使用量,燃料費調整額\n本店,甲でんき,2020-05,100,100\n", "utf-8")
    assert (
        nencho("ingest", tmp_path / "alone", "--out", tmp_path / "out", "--fail-on", "unread", "--xlsx").returncode == 0
    )
    [row] = rows(tmp_path / "out/unit_prices.csv")
    assert (row["net"], row["series"], row["closed"]) == ("1.00", before.series, before.closed)
    nencho("audit", bills, tmp_path / "alone", "--out", tmp_path / "out")
    assert [row["status"] for row in rows(tmp_path / "out/audit.csv")] == ["ok"]


def test_a_price_that_comes_late_is_not_billed_in_a_closed_month(ready):
    ready.close(MAY)
    assert ready.put({"late": notice(MAY, signed=True).replace("甲", "乙")}).nets()["late"] == ""
    assert [finding.subject.file for finding in ready.findings("closed_differs")] == ["late"]


@pytest.mark.parametrize("damage", ["edit", "add", "drop", "cut", "rename", "copy"])
def test_a_damaged_archive_holds_its_month_whatever_is_decided(ready, damage):
    ready.decide((of_may(ready)[0].id, "accept"))
    path = ready.close(MAY)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    edits = {
        "edit": {"unit_prices.csv": parts["unit_prices.csv"].replace(b"-0.87", b"0.87")},
        "add": {"more": b"1"},
        "drop": {"index.html": b""},
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (parts | edits.get(damage, {})).items():
            if data:
                archive.writestr(name, data)
    if damage == "cut":
        path.write_bytes(path.read_bytes()[:-900])
    if damage == "rename":
        ready.close("2020-04").replace(path)
    if damage == "copy":
        path.rename(path.with_name(f"{MAY} (1).zip"))
    [finding] = ready.findings("closed_damaged")
    assert (finding.status, [row.net for row in of_may(ready)], ready.nets()["apr"]) == ("error", [""], "-0.84")
    with pytest.raises(RunError, match="cannot be accepted"):
        ready.decide((finding.id, "accept"))
    ready.put({"review.csv": f"id,decision\n{finding.id},accept\n".encode()})
    assert ([row.net for row in of_may(ready)], ready.level(MAY)) == ([""], "error")
    ready.close(MAY, "壊れたため")
    assert [row.net for row in of_may(ready)] == ["-0.87"]


def test_a_full_disk_leaves_no_half_archive(ready, monkeypatch):
    first = ready.close(MAY).read_bytes()

    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)
    for month in (MAY, "2020-04"):
        with pytest.raises(RunError, match="was not closed"):
            ready.close(month, "やり直し")
    assert (
        {path.name for path in (ready.path / "closed").iterdir()} - {".lock"},
        (ready.path / f"closed/{MAY}.zip").read_bytes(),
    ) == ({f"{MAY}.zip"}, first)


KILLED = """
import os, sys
from pipeline.cli import main
left = int(sys.argv.pop(1))
def die(event, arguments):
    global left
    if event in ("open", "os.rename", "os.remove") and os.path.basename(str(arguments[0])) in (".draft", ".earlier"):
        left -= 1
        left or os._exit(9)
sys.addaudithook(die)
main()
"""


@pytest.mark.parametrize("step", range(1, 6))
def test_a_close_that_is_killed_at_any_step_leaves_whole_archives(ready, step):
    first = ready.close(MAY).read_bytes()
    command = [sys.executable, "-c", KILLED, str(step), "close", ready.path, "--month", MAY, "--reopen", "--note", "x"]
    assert subprocess.run(command, env=ENVIRONMENT).returncode == 9
    assert first in [(ready.path / "closed" / name).read_bytes() for name in archives(ready)]
    assert all(zipfile.ZipFile(ready.path / "closed" / name).testzip() is None for name in archives(ready))
    assert ([row.net for row in of_may(ready)], ready.level(MAY)) == (["-0.87"], "ok")


def test_of_two_at_once_one_closes_the_month(ready):
    running = [
        subprocess.Popen([*COMMAND, "close", ready.path, "--month", MAY], env=ENVIRONMENT, stdout=subprocess.DEVNULL)
        for _ in "12"
    ]
    assert (sorted(each.wait() for each in running), archives(ready)) == ([0, 1], [f"{MAY}.zip"])


def test_a_series_that_is_ignored_later_stays_in_the_months_that_were_closed_with_it(ready):
    ready.close(MAY)
    ready.put({"other": notice("2020-06", signed=True).replace("甲", "乙")}).decide((of_may(ready)[0].series, "ignore"))
    assert ([(row.net, row.review) for row in of_may(ready)], ready.level("2020-06")) == ([("-0.87", "")], "ok")


@pytest.mark.parametrize(
    ("closed", "then", "kind"),
    [
        (
            [table("2020年5月", 燃料費調整単価="▲0.87円", 離島ユニバーサルサービス調整単価="▲0.01円")],
            notice("2020-06", signed=True),
            "missing_island",
        ),
        ([bare("2025年12月", "0.98"), bare("2026年1月", "1.03")], before_relief("2026年2月", "1.06"), "terms_left"),
        ([notice(MAY, signed=True)], notice("2020-06", "このお知らせは取り下げます。", True), "new_wording"),
    ],
)
def test_a_closed_month_is_compared_with_after_its_notices_are_cleared(clerk, closed, then, kind):
    for markup in closed:
        clerk.put({"n": markup})
        with clerk.results() as results:
            month = results.month_to_close
        clerk.close(month)
    assert (clerk.put({"n": then}).nets()["n"], len(clerk.findings(kind))) == ("", 1)


def test_names_that_change_places_after_a_close_are_pointed_out(clerk):
    clerk.put({"a/n": notice(MAY, "hill"), "b/n": notice(MAY, "sea")}).approve_wording()
    for names, count in (("甲乙", 0), ("甲丙", 0), ("乙甲", 2)):
        clerk.name("a/n", names[0])
        clerk.name("b/n", names[1])
        if names == "甲乙":
            clerk.close(MAY)
        assert len(clerk.findings("closed_differs")) == count
