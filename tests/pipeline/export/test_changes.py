"""changes.csv: no net changes in silence."""

import pytest

from tests.helpers import changed, folder, nencho, rows
from tests.pipeline.verify.test_proof import bare, before_relief

JUNE = before_relief("2023年6月", "6.19")


@pytest.fixture
def run(tmp_path):
    def with_files(**files):
        done = nencho("ingest", folder(tmp_path / "in", files), "--out", tmp_path / "out")
        return [(row["was"], row["now"]) for row in rows(tmp_path / "out/changes.csv")], done.stdout

    return with_files


def test_a_changed_or_withdrawn_net_is_logged_and_named_and_earlier_rows_stay(run, tmp_path):
    assert run(a=JUNE)[0] == run(b=bare("2020年5月", "▲0.87"))[0] == []
    log, said = run(a=before_relief("2023年6月", "1.86"))
    assert (log, "2023-06 low voltage: -0.81 → -5.14" in said) == ([("-0.81", "-5.14")], True)
    path = tmp_path / "out/changes.csv"
    path.write_bytes(path.read_text("utf-8-sig").encode("cp932"))  # as Excel saves it
    assert run(c=JUNE)[0] == run()[0] == [("-0.81", "-5.14"), ("-5.14", "")]
    assert [row["issuer"] for row in rows(path)] == ["甲でんき株式会社"] * 2
    assert "gives a different price" in rows(path)[1]["reason"]


def test_a_price_that_goes_is_logged_with_the_reason(run, tmp_path):
    run(a=JUNE, b=bare("2020年5月", "▲0.87"))
    (tmp_path / "in/b").unlink()
    assert run(a=b"")[0] == [("-0.87", ""), ("-0.81", "")]
    assert ["removed" in row["reason"] for row in rows(tmp_path / "out/changes.csv")] == [True, False]


@pytest.mark.parametrize(("is_moved", "log"), [(False, []), (True, [("-0.81", "-5.14")])])
def test_another_folders_outputs_are_not_its_past_but_a_moved_folder_keeps_its_own(run, tmp_path, is_moved, log):
    may = bare("2020年5月", "▲0.87")
    nencho("ingest", folder(tmp_path / "other", {"a": JUNE, "b": may}), "--out", tmp_path / "out")
    if is_moved:
        (tmp_path / "other").rename(tmp_path / "in")
    assert run(a=before_relief("2023年6月", "1.86"), b=may)[0] == log


def test_the_outputs_of_a_release_with_no_series_are_compared_too(run, tmp_path):
    old = "issuer,area,month,item,contract,terms,tax,sources,net\r\n甲でんき株式会社,kyushu,{},low,,,,{}\r\n"
    text = old.format("2023-06", "a,6.19") + old.format("2020-05", "b,-0.87").partition("\n")[2]
    folder(tmp_path / "out", {"unit_prices.csv": text.encode("utf-8-sig")})
    assert run(a=JUNE, b=bare("2020年5月", "▲0.87"))[0] == [("6.19", "-0.81")]


@pytest.mark.parametrize("month", ["Jun-23", "2023/6/1", "2023年6月"])
def test_prices_that_excel_saved_again_have_not_changed(run, tmp_path, month):
    run(a=JUNE, b=bare("2020年3月", "▲0.80", label="燃料費等調整単価", item="高圧"))
    path = tmp_path / "out/unit_prices.csv"
    saved = changed(
        path.read_text("utf-8-sig"), (",2023-06,", f",{month},"), (",2020-03,", ",Mar-20,"), ("-0.80,", "-0.8,")
    )
    path.write_bytes(saved.encode("cp932"))
    assert run(a=before_relief("2023年6月", "1.86"))[0] == [("-0.81", "-5.14")]


def test_the_samples_are_no_past_of_the_first_real_notice(run, tmp_path):
    (tmp_path / "in").mkdir()
    nencho(
        "ingest", tmp_path / "in", "--if-empty", folder(tmp_path / "samples", {"a": JUNE}), "--out", tmp_path / "out"
    )
    assert run(a=before_relief("2023年6月", "1.86"))[0] == []
