"""Running in other people's programs, consoles and disks."""

import decimal
import io
import resource
import subprocess
import sys

import pymupdf
import pytest
from PIL import Image

from pipeline import RunError, ingest
from tests.helpers import ENVIRONMENT, ROOT, SAMPLES, folder, nencho, rows
from tests.parsers.readers.test_office import SMALL
from tests.pipeline.verify.test_terms import OWN, TERMS
from tests.tools.typeset import as_pdf


def test_a_full_disk_while_the_workbook_is_made_is_a_plain_error_and_leaves_nothing(tmp_path):
    (scratch := tmp_path / "tmp").mkdir()
    done = nencho(
        "ingest", SAMPLES, "--out", tmp_path / "out", "--xlsx", "--no-cache", env={"TMPDIR": str(scratch)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )  # fmt: skip
    assert (done.returncode, "Traceback" in done.stderr, f"Cannot write to {scratch}" in done.stderr) == (
        2,
        False,
        True,
    )
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("arguments", [["--help"], ["calc", "--help"]])
def test_help_on_a_western_console(arguments):
    done = nencho(*arguments, env={"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, "Usage" in done.stdout) == (0, True)


@pytest.mark.parametrize(("password", "setting"), [("open sesame", "open sesame"), ("two", "one two")])
def test_a_password_from_the_environment(tmp_path, password, setting):
    locked = pymupdf.open(stream=as_pdf(SMALL)).tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw=password)
    inbox = folder(tmp_path / "in", {"a.pdf": locked})
    assert (
        nencho("ingest", inbox, "--out", tmp_path / "out", "--strict", env={"NENCHO_PASSWORD": setting}).returncode == 0
    )


def script(tmp_path, code, **env):
    (tmp_path / "script.py").write_text(code)
    return subprocess.run(
        [sys.executable, tmp_path / "script.py"], capture_output=True, text=True, env=ENVIRONMENT | env
    )


def test_workers_that_cannot_start_are_not_blamed_on_a_file(tmp_path):
    done = script(
        tmp_path,
        f"import pipeline\npipeline.ingest({str(SAMPLES / 'misprint.pdf')!r}, jobs=1)",
        NENCHO_START_METHOD="spawn",
    )
    assert "RunError: The worker processes cannot start" in done.stderr


def test_the_callers_decimal_context_changes_nothing():
    expected = ingest(SAMPLES, jobs=1).checks
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN, traps=[decimal.Inexact]):
        assert ingest(SAMPLES, jobs=1).checks.equals(expected)
        assert decimal.getcontext().prec == 3


def test_terms_may_be_a_list_and_errors_speak_the_language(tmp_path):
    folder(tmp_path, {"a": OWN.format("1.20"), "t.toml": TERMS.encode()})
    assert list(ingest(tmp_path / "a", terms=[tmp_path / "t.toml"], jobs=1).checks.status) == ["ok"]
    with pytest.raises(RunError, match="ありません"):
        ingest(tmp_path / "none", lang="ja")


def test_empty_frames_have_the_same_types(tmp_path):
    for empty, full in zip(ingest(tmp_path, jobs=1), ingest(SAMPLES, jobs=1), strict=True):
        assert empty.empty
        assert empty.dtypes.equals(full.dtypes)


def test_its_own_outputs_are_not_read_as_notices(outputs, tmp_path):
    nencho("explain", SAMPLES / "misprint.pdf", "--png", "--out", tmp_path / "in")
    nencho("ingest", outputs, tmp_path / "in", "--out", tmp_path / "out")
    assert [row["check"] for row in rows(tmp_path / "out/verification_report.csv")] == ["own_output"] * 11


WATCHER = """
import os, sys

def watch(event, arguments):
    if event == "exec" and "/onnxruntime/" in getattr(arguments[0], "co_filename", ""):
        print("telemetry off:", os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)

sys.addaudithook(watch)
if __name__ == "__main__":
    import pipeline
    pipeline.ingest({!r}, jobs=1)
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_telemetry_is_off_before_onnxruntime_loads(tmp_path, method):
    pixmap = pymupdf.open(stream=as_pdf(SMALL))[0].get_pixmap(dpi=200, clip=(0, 0, 600, 200))
    Image.frombytes("RGB", (pixmap.width, pixmap.height), pixmap.samples).save(data := io.BytesIO(), "PNG")
    inbox = folder(tmp_path / "in", {"a.png": data.getvalue()})
    done = script(tmp_path, WATCHER.format(str(inbox)), ORT_DISABLE_TELEMETRY="0", NENCHO_START_METHOD=method)
    assert set(done.stdout.splitlines()) == {"telemetry off: 1"}


def test_make_goes_on_where_the_ocr_packages_cannot_be_installed(tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    (tmp_path / ".venv").mkdir()
    (tmp_path / "install").write_text('case "$*" in *ocr*) exit 1;; esac')
    done = subprocess.run(
        ["make", "setup", "PYTHON=true", "INSTALL=sh install"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, "Going on without it" in done.stdout) == (0, True)
