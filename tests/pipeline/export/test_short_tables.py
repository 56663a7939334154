"""`summary.csv`, `to_bill.csv`, and the same story in the terminal."""

import re

import frictionless
import pytest

from pipeline.export.short_tables import summary_csv
from pipeline.messages import catalogue
from pipeline.review.standings import standings, story
from pipeline.review.steps import next_step
from pipeline.review.verdict import Verdict
from pipeline.run.batch import Options, run
from pipeline.run.own_outputs import is_own_output
from tests.helpers import ROOT, SAMPLES, folder, in_this_process, nencho, ran, rows
from tests.pipeline.verify.test_proof import bare

SAY = catalogue("en")
RIGHT, ODD = bare("2020年5月", "▲0.87"), bare("2020年5月", "▲0.78", issuer="乙")
WRONG = bare("2020年5月", "0.87").replace("甲でんき", "九州電力")


def test_the_samples_have_one_wrong_notice_which_comes_first(outputs):
    summary, prices = rows(outputs / "summary.csv"), rows(outputs / "unit_prices.csv")
    assert ",".join(summary[0]) == "verdict,file,issuer,month,figures,checked,to_bill,held,action"
    assert [row["verdict"] for row in summary] == ["discrepancy", *["verified"] * 6]
    assert (summary[0]["file"], "should be -0.83" in summary[0]["action"]) == ("misprint.pdf", True)
    assert (summary[1]["held"], "island adjustment for 2019-05 – 2019-06" in summary[1]["action"]) == ("47", True)
    assert [row["action"][:8] for row in summary if row["file"] == "retailer_formula.pdf"] == ["Notice 1", "Notice 2"]
    assert sum(int(row["figures"]) for row in summary) == len(rows(outputs / "figures.csv"))
    to_bill = rows(outputs / "to_bill.csv")
    assert ",".join(to_bill[0]) == "series,issuer,area,month,item,contract,tax,net,unit"
    assert to_bill == [{name: row[name] for name in to_bill[0]} for row in prices if row["net"]]


def test_each_file_gets_its_verdict_and_the_users_own_get_none():
    files = {"right": RIGHT, "same": RIGHT, "odd": ODD, "wrong": WRONG, "empty": b"", "other": "請求書"}
    files |= {"nowhere": bare("2020年5月", "▲0.87", "", "丙"), "terms.toml": b"format = 1"}
    with ran(files) as results:
        found = standings(results, SAY)
    assert [(each.file, each.verdict, each.to_bill, each.held) for each in found] == [
        ("wrong", "discrepancy", 0, 1),
        ("empty", "unreadable", 0, 0),
        ("odd", "question", 0, 1),
        ("nowhere", "unchecked", 0, 1),
        ("right", "verified", 1, 0),
        ("same", "verified", 0, 0),
        ("other", "not_a_notice", 0, 0),
    ]
    assert found[3].action == "Choose this issuer's area in report.html."
    assert story(found, "", SAY).startswith("Notices verified: 1 of 4. With a wrong figure: 1.")


def test_a_decision_ends_the_count_and_verifies_nothing():
    files = {"odd": ODD, "wrong": WRONG}
    with ran(files) as results:
        names = [finding.id for finding in results.findings]
    with ran(files, decisions=[f"{name},accept" for name in names]) as results:
        found = standings(results, SAY)
        assert next_step(results, SAY) == "Bill from to_bill.csv."
    assert [each.verdict for each in found] == ["discrepancy", "unchecked"]
    assert story(found, "", SAY) == "Notices verified: 0 of 2. Needing nothing more: 2."
    with ran(files, decisions=[f"{name},reject" for name in names]) as results:
        assert "corrected notice" in next_step(results, SAY)


def test_one_month_in_japanese(tmp_path):
    inbox = folder(tmp_path / "in", {"=a": RIGHT, "b": bare("2020年4月", "▲0.84")})
    done = nencho("ingest", inbox, "--out", tmp_path / "out", "--lang", "ja", "--month", "2020-05", "--jobs", 1)
    assert done.stdout.splitlines()[-1] == "次にすること：to_bill.csv の単価で請求してください。"
    assert [(row["判定"], row["ファイル"]) for row in rows(tmp_path / "out/summary.csv")] == [
        ("検算済み", "'=a"),
        ("検算済み", "b"),
    ]
    assert [row["net"] for row in rows(tmp_path / "out/to_bill.csv")] == ["-0.87"]
    assert frictionless.validate(tmp_path / "out/datapackage.json").valid
    summary = (tmp_path / "out/summary.csv").read_bytes()
    assert is_own_output(summary)
    assert is_own_output(summary.decode("utf-8-sig").encode("cp932"))


@pytest.mark.parametrize(("readme", "language"), [("README.md", "en"), ("README.ja.md", "ja")])
def test_each_readme_shows_the_samples_own_lines(readme, language):
    [shown] = re.findall(r"```csv\n(.*?)```", (ROOT / readme).read_text("utf-8"), re.DOTALL)
    say = catalogue(language)
    with in_this_process(), run([SAMPLES], Options(language=language)) as results:
        lines = b"".join(summary_csv(standings(results, say), say)).decode("utf-8-sig").splitlines()
    assert shown.splitlines() == lines[:4]


def test_a_letter_that_was_read_as_wording_is_not_counted_as_passed_over():
    letter = "# お客さま各位\n> 甲でんき株式会社\n燃料費調整単価のお知らせは、来月からメールでお送りします。"
    with ran({"a": RIGHT, "letter": letter, "other": "請求書"}) as results:
        actions = {each.file: each.action for each in standings(results, SAY)}
        assert "Files that are no notice: 1." in Verdict(results).remarks(SAY)
    assert ["wording" in actions[name] for name in ("letter", "other")] == [True, False]
