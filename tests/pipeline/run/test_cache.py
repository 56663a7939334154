import shutil

import pymupdf
import pytest

from pipeline.run import cache, confirming, reading, verifying
from pipeline.run.batch import Options, run
from pipeline.verify.folder.series import Learner
from tests.helpers import SAMPLES, folder, nencho, rows
from tests.pipeline.run.test_isolation import snapshot
from tests.pipeline.verify.test_across import notice
from tests.pipeline.verify.test_terms import OWN, TERMS
from tests.tools import archive


def entries(out):
    return sorted(path for path in (out / ".cache").rglob("*") if path.is_file())


def test_cached_cold_parallel_and_spawned_runs_write_the_same_bytes(outputs, tmp_path):
    for flags, env in ((["--jobs", 1], {}), (["--jobs", 3], {}), (["--no-cache"], {"NENCHO_START_METHOD": "spawn"})):
        assert nencho("ingest", SAMPLES, "--out", tmp_path, "--xlsx", *flags, env=env).returncode == 0
        assert snapshot(tmp_path) == snapshot(outputs)
        assert (tmp_path / "report.xlsx").read_bytes() == (outputs / "report.xlsx").read_bytes()


def _never(setup, job):
    raise AssertionError("the cache was not used")


def test_a_second_run_neither_reads_nor_verifies_again(tmp_path, monkeypatch):
    with run([SAMPLES], Options(cache=tmp_path, crops=9)) as results:
        first = b"".join(results.report_csv())
    monkeypatch.setattr(reading, "_read", _never)
    monkeypatch.setattr(verifying, "_verify", _never)
    monkeypatch.setattr(confirming, "_look", _never)
    with run([SAMPLES], Options(cache=tmp_path, crops=9)) as results:
        assert b"".join(results.report_csv()) == first


def test_damaged_or_misplaced_entries_are_rebuilt(outputs, tmp_path):
    nencho("ingest", SAMPLES, "--out", tmp_path)
    paths = entries(tmp_path)
    good = [path.read_bytes() for path in paths]
    damage = [
        lambda d: b"",
        lambda d: d[:-9],
        lambda d: d.replace(b"0.8", b"0.9"),
        lambda d: good[0],
        lambda d: b"cos\nsystem\n(S'false'\ntR." * 9,
    ]
    for number, (path, data) in enumerate(zip(paths, good, strict=True)):
        path.write_bytes(damage[number % len(damage)](data))
    assert nencho("ingest", SAMPLES, "--out", tmp_path).returncode == 0
    assert snapshot(tmp_path) == snapshot(outputs)
    assert [path.read_bytes() for path in entries(tmp_path)] == good


def test_no_cache_stores_nothing(tmp_path):
    nencho("ingest", SAMPLES, "--out", tmp_path, "--no-cache")
    assert (tmp_path / "figures.csv").exists()
    assert entries(tmp_path) == []


def test_other_reading_code_has_other_entries_and_the_old_ones_go(tmp_path, monkeypatch):
    cache.Cache(tmp_path).store("key", b"payload")
    assert cache.Cache(tmp_path).load("key", bytes) == b"payload"
    source = folder(tmp_path / "parsers", {"__init__.py": b"# changed"})
    monkeypatch.setattr(cache.parsers, "__file__", str(source / "__init__.py"))
    assert cache.Cache(tmp_path).load("key", bytes) is None
    assert list(tmp_path.rglob("key")) == []


@pytest.mark.parametrize("change", ["terms", "neighbour", "name", "language"])
def test_cached_checks_follow_everything_that_they_depend_on(tmp_path, change):
    inbox = folder(tmp_path / "in", {"a.html": OWN.format("1.20"), "b.html": notice("2026年9月", crude="70,000")})
    nencho("ingest", inbox, "--out", tmp_path / "warm")
    before = snapshot(tmp_path / "warm")
    folder(
        inbox,
        {
            "terms": {"terms.toml": TERMS.encode()},
            "neighbour": {"c.html": notice("2026年9月", "乙", crude="71,000")},
        }.get(change, {}),
    )
    if change == "name":
        (inbox / "a.html").rename(inbox / "z.html")
    for out in ("warm", "cold"):
        nencho("ingest", inbox, "--out", tmp_path / out, "--lang", "ja" if change == "language" else "en")
    assert before != snapshot(tmp_path / "warm") == snapshot(tmp_path / "cold")


def test_a_password_opens_a_file_and_the_cache_does_not_open_it_afterwards(tmp_path):
    locked = pymupdf.open(SAMPLES / "misprint.pdf").tobytes(
        encryption=pymupdf.PDF_ENCRYPT_AES_256, owner_pw="o", user_pw="open"
    )
    inbox = folder(tmp_path / "in", {"a.pdf": locked})
    for flags, first in (
        (["--password", "no", "--password", "open"], "unit_price"),
        ([], "needs_password"),
        (["--password", "no"], "wrong_password"),
    ):
        nencho("ingest", inbox, "--out", tmp_path, *flags)
        row = rows(tmp_path / "verification_report.csv")[0]
        assert (row["check"], row["status"]) == (first, "discrepancy" if first == "unit_price" else "error")


def test_a_new_issuers_notice_leaves_the_other_files_checks_in_the_cache(tmp_path):
    inbox = folder(tmp_path / "in", {f"{number:03}": archive.notice(number) for number in range(75)})

    def stored():
        nencho("ingest", inbox, "--out", tmp_path / "out")
        return {(path.name, path.stat().st_mtime_ns) for path in (tmp_path / "out/.cache").glob("*/*.checks")}

    before = stored()
    folder(inbox, {"075": archive.notice(80)})
    assert (len(before), len(stored() - before)) == (75, 1)


def test_terms_are_learnt_again_only_when_the_issuers_months_change(tmp_path, monkeypatch):
    start = next(n for n in range(0, 500, archive.MONTHS) if "基準単価" not in archive.notice(n))
    inbox = folder(tmp_path / "in", {f"{n:03}": archive.notice(n) for n in range(start, start + 9)})

    def report(cache):
        with run([inbox], Options(cache=cache)) as results:
            return b"".join(results.report_csv())

    first = report(tmp_path / "warm")
    assert b"fitted" in first
    with monkeypatch.context() as patched:
        patched.setattr(Learner, "terms_of", None)
        assert report(tmp_path / "warm") == first
    folder(inbox, {"later": archive.notice(start + 9)})
    assert report(tmp_path / "warm") == report(None) != first


def test_a_newer_copy_is_read_first_and_is_still_the_duplicate(tmp_path):
    inbox = folder(tmp_path / "in", {"a": archive.notice(0)})
    nencho("ingest", inbox, "--out", tmp_path / "warm")
    folder(inbox, {"b": archive.notice(0)})
    for out in ("warm", "cold"):
        nencho("ingest", inbox, "--out", tmp_path / out)
    assert snapshot(tmp_path / "warm") == snapshot(tmp_path / "cold")
    report = rows(tmp_path / "warm/verification_report.csv")
    assert [row["file"][0] for row in report if row["check"] == "duplicate"] == ["b"]


def test_one_newer_file_gets_more_workers_if_it_holds_several(tmp_path):
    inbox = folder(tmp_path / "in", {"a": archive.notice(0)})
    nencho("ingest", inbox, "--out", tmp_path / "warm")
    shutil.make_archive(inbox / "new", "zip", SAMPLES)
    for out in ("warm", "cold"):
        assert nencho("ingest", inbox, "--out", tmp_path / out, "--jobs", 2).returncode == 0
    assert snapshot(tmp_path / "warm") == snapshot(tmp_path / "cold")
