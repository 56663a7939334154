"""labels.toml."""

import pytest

from pipeline import RunError, ingest
from tests.helpers import folder, nencho, rows
from tests.pipeline.verify.test_proof import bare

NOTICE = "# 2020年5月分 燃料費調整単価のお知らせ\n{}\n| 区分 | ねんりょうスライド額（円/kWh） | 離島ユニバーサルサービス調整単価 |\n| 低圧 | ▲0.87 | ▲0.01 |\n"
NAMED = NOTICE.format("> 甲でんき株式会社\n九州エリア")
LESSON = 'format = 1\n[[labels]]\ntext = "ねんりょうスライド額"\nmeans = "燃料費調整単価"\n'


def run(tmp_path, labels, **files):
    return ingest(folder(tmp_path, {"labels.toml": labels.encode("cp932"), **files}), jobs=1)


def test_the_entry_that_the_report_and_explain_show_teaches_the_label_and_the_cache_notices(tmp_path):
    inbox, out = folder(tmp_path / "in", {"x/a.html": NAMED}), tmp_path / "out"
    nencho("ingest", inbox, "--out", out)
    [entry] = [row["working"] for row in rows(out / "verification_report.csv") if row["check"] == "unexplained"]
    assert 'text = "ねんりょうスライド額"' in entry
    assert 'text = "ねんりょうスライド額"' in nencho("explain", inbox / "x/a.html").stdout
    (inbox / "labels.toml").write_text(f"format = 1\n{entry}", "utf-8")
    assert nencho("ingest", inbox, "--out", out, "--fail-on", "unverified").returncode == 0
    [row] = [row for row in rows(out / "verification_report.csv") if row["quantity"] == "fuel_adjustment"]
    assert (row["status"], "labels.toml" in row["basis"]) == ("ok", True)
    assert "taught by labels.toml" in nencho("explain", inbox / "x/a.html").stdout


def test_a_taught_figure_is_verified_like_any_other(tmp_path):
    assert list(run(tmp_path, LESSON, a=NAMED.replace("▲0.87", "0.87")).unit_prices.status) == ["warning"]


def test_a_label_can_be_ignored(tmp_path):
    data = run(tmp_path, LESSON.replace("燃料費調整単価", "ignore"), a=NAMED)
    assert (set(data.checks.status), list(data.figures.quantity)) == ({"ok", "skipped"}, ["island_adjustment"])


@pytest.mark.parametrize("narrowing", ['issuer = "甲でんき"', 'files = "a*"'])
def test_an_entry_can_be_narrowed(tmp_path, narrowing):
    figures = run(tmp_path, LESSON + narrowing, a=NAMED, b=NAMED.replace("甲", "乙")).figures
    assert list(figures[figures.quantity == "fuel_adjustment"].file) == ["a"]


def test_the_issuer_and_area_behind_a_logo(tmp_path):
    labels = LESSON + '[[notices]]\nfiles = "mihon/*"\nissuer = "見本でんき"\narea = "九州"\n'
    prices = run(tmp_path, labels, **{"mihon/a": NOTICE.format(""), "other/a": NOTICE.format("")}).unit_prices
    assert [(row.issuer, row.area, row.status) for row in prices.itertuples()] == [
        ("見本でんき", "kyushu", "ok"),
        ("", "", "unverified"),
    ]


@pytest.mark.parametrize(
    ("labels", "said"),
    [
        (LESSON.replace("燃料費調整単価", "ほにゃらら"), "`labels[1].means`"), (LESSON.replace("ねんりょうスライド額", "0.87円"), "`labels[1].text`"),
        ('format = 1\n[[notices]]\nissuer = "甲"', "`notices[1].files`"), (LESSON.replace("format = 1", "format = 2"), "Upgrade"),
    ],
)  # fmt: skip
def test_a_mistake_names_the_file_and_the_key(tmp_path, labels, said):
    with pytest.raises(RunError, match=r"labels\.toml") as error:
        run(tmp_path, labels)
    assert said in str(error.value)


@pytest.mark.parametrize(
    "entry",
    [
        '[[labels]]\ntext = "ねんりょうスライト"\nmeans = "燃料費調整単価"',
        '[[notes]]\ntext = "※国の値引きは従来どおりです。"\nmeans = "ignore"',
        '[[notices]]\nfiles = "b*"\narea = "九州"',
        '[[notices]]\nissuer = "乙でんき"\narea = "九州"',
    ],
)
def test_an_entry_that_matches_nothing_is_a_warning(tmp_path, entry):
    files = {"a": bare("2020年5月", "▲0.87"), "labels.toml": f"format = 1\n{entry}".encode()}
    checks = ingest(folder(tmp_path, files), jobs=1).checks.query("status == 'warning'")
    assert list(zip(checks.file, checks.check, strict=True)) == [("labels.toml", "unused_label")]


@pytest.mark.parametrize(("price", "means"), [("6.19", "ignore"), ("▲0.81", "国の値引きを含みます。")])
def test_a_taught_note_releases_the_price(tmp_path, price, means):
    note = "※6月分の国の値引きの扱いは従来どおりです。"
    assert ingest(folder(tmp_path, {"a": bare("2023年6月", price, more=note)}), jobs=1).unit_prices.net[0] is None
    entry = f'format = 1\n[[notes]]\ntext = "{note.replace("6月", "5月")}"\nmeans = "{means}"'
    data = ingest(folder(tmp_path, {"labels.toml": entry.encode()}), jobs=1)
    assert (str(data.unit_prices.net[0]), set(data.checks.status)) == ("-0.81", {"ok", "skipped"})


@pytest.mark.parametrize("name", ["terms.toml", "labels.toml", "review.csv"])
def test_a_file_that_notepad_misnamed_is_a_warning(tmp_path, name):
    [check] = ingest(folder(tmp_path, {f"{name}.txt": b"format = 1"}), jobs=1).checks.itertuples()
    assert (check.status, check.message.endswith(f"Rename it to {name}.")) == ("warning", True)


@pytest.mark.parametrize(
    "entry",
    [
        "[[relief]]\nlow = 45\nhigh = 2.3", "[[surcharge]]\nprice = 398",
        '[[terms]]\narea = "kyushu"\nbase = 27400\nunit_prices = { low = 13.6 }',
        '[[terms]]\narea = "kyushu"\nbase = 274000\nunit_prices = { low = 0.136 }',
    ],
)  # fmt: skip
def test_an_implausible_amount_stops_the_run(tmp_path, entry):
    with pytest.raises(RunError, match="cannot be right"):
        ingest(
            folder(tmp_path, {"terms.toml": f'format = 1\n{entry}\nfrom = "2027-01"\nto = "2027-01"'.encode()}), jobs=1
        )
