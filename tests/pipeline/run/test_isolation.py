"""A bad file costs only its own row, and nothing leaves the outputs half written."""

import errno
import os
import resource
import signal
import subprocess
import time
import zlib
from pathlib import Path

import psutil
import pymupdf
import pytest

from parsers import limits, parse
from pipeline.errors import RunError
from pipeline.export.folder import replace_all
from pipeline.run.batch import Options, run
from tests.helpers import COMMAND, ENVIRONMENT, SAMPLES, folder, nencho, rows
from tests.parsers.readers.test_pdf import SMALL
from tests.pipeline.inputs.test_inputs import PDF, zipped
from tests.tools.typeset import as_html

FILES = ("figures.csv", "verification_report.csv", "unit_prices.csv", "datapackage.json", "report.html")


def snapshot(out):
    return {name: (out / name).read_bytes() for name in FILES}


def many(path, count, data=PDF):
    return folder(path, {f"{number:03}.pdf": data + b"\n%% %d" % number for number in range(count)})


def test_a_crash_a_hang_and_a_bug_each_cost_one_row(tmp_path, monkeypatch):
    real = parse.read_file
    faults = {
        b"crash": lambda: os.kill(os.getpid(), signal.SIGKILL),
        b"hang": lambda: time.sleep(600),
        b"bug": lambda: 1 / 0,
    }
    monkeypatch.setenv("NENCHO_START_METHOD", "fork")
    monkeypatch.setattr(parse, "read_file", lambda data, *more: faults[data]() if data in faults else real(data, *more))
    folder(many(tmp_path, 40, as_html(SMALL) + b"<!--"), {f"01{name.decode()}": name for name in faults})
    with run([tmp_path], Options(jobs=2, seconds=3)) as results:
        assert {f.subject.file: f.kind for f in results.findings if f.status == "error"} == {
            "01crash": "crashed",
            "01hang": "timed_out",
            "01bug": "bug",
        }
        assert [summary.status for summary in results.summaries] == ["ok"] * 40
        assert "ZeroDivisionError" in results.tracebacks[0]


def test_files_past_the_limits_are_refused_under_a_memory_cap(tmp_path):
    pages, picture = pymupdf.open(), pymupdf.open()
    for _ in range(limits.PAGES + 1):
        pages.new_page()
    page = picture.new_page()
    xref = page.insert_image(page.rect, pixmap=pymupdf.Pixmap(pymupdf.csGRAY, (0, 0, 8, 8)))
    for side in ("Width", "Height"):
        picture.xref_set_key(xref, side, "60000")
    spans = "<html>燃料費調整<table>" + "<tr><td rowspan=200 colspan=200>1<td>2" * 2000
    inbox = folder(tmp_path / "in", {
        "good.pdf": PDF, "pages.pdf": pages.tobytes(), "picture.pdf": picture.tobytes(), "spans.html": spans.encode(),
        "bomb.zip": zipped({"zeros.txt": bytes(limits.FILE_BYTES + 1)}), "huge.pdf": b"%PDF-",
    })  # fmt: skip
    os.truncate(inbox / "huge.pdf", 8 * 2**30)
    cap = 1200 * limits.MEGABYTE
    done = nencho(
        "ingest",
        inbox,
        "--out",
        tmp_path / "out",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
    )
    assert done.returncode == 0, done.stderr
    report = rows(tmp_path / "out/verification_report.csv")
    assert {row["file"]: row["check"] for row in report if row["status"] == "error"} == {
        "pages.pdf": "too_many_pages", "picture.pdf": "image_too_large", "spans.html": "table_too_large",
        "bomb.zip/zeros.txt": "file_too_large", "huge.pdf": "file_too_large",
    }  # fmt: skip
    assert {row["status"] for row in report if row["file"] == "good.pdf"} == {"ok", "skipped"}  # it is unsigned


def test_a_page_that_exhausts_memory_costs_only_its_file(tmp_path):
    bomb = pymupdf.open()
    page = bomb.new_page()
    page.insert_text((50, 50), "a")
    xref = page.get_contents()[0]
    bomb.update_stream(xref, zlib.compress(b"9 9 9 9 re f\n" * 4_000_000), compress=False)
    bomb.xref_set_key(xref, "Filter", "/FlateDecode")
    inbox, cap = folder(tmp_path / "in", {"bomb.pdf": bomb.tobytes(), "good.pdf": PDF}), 900 * limits.MEGABYTE
    done = nencho(
        "ingest",
        inbox,
        "--out",
        tmp_path / "out",
        "--timeout",
        20,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
    )
    assert done.returncode == 0, done.stderr
    assert {(row["file"], row["status"]) for row in rows(tmp_path / "out/verification_report.csv")} == {
        ("bomb.pdf", "error"),
        ("good.pdf", "ok"),
        ("good.pdf", "skipped"),  # it is unsigned
    }


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_leaves_the_earlier_outputs_and_no_workers(tmp_path, how):
    out = tmp_path / "out"
    nencho("ingest", SAMPLES, "--out", out)
    before = snapshot(out)
    command = [*COMMAND, "ingest", many(tmp_path / "in", 600), "--out", out]
    process = psutil.Popen(
        command,
        env=ENVIRONMENT,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    assert process.stderr.readline().startswith("Reading")
    workers = process.children(recursive=True)
    process.send_signal(how)
    errors = process.communicate(timeout=60)[1]  # returns only once the workers have let go of the pipe
    assert workers
    assert "Traceback" not in errors
    assert process.returncode == (130 if how == signal.SIGINT else -signal.SIGKILL)
    assert snapshot(out) == before


def test_a_full_disk_leaves_the_earlier_outputs(tmp_path):
    def fills_up():
        yield b"new"
        raise OSError(errno.ENOSPC, "No space left on device")

    replace_all(tmp_path, {"a": [b"old"], "b": [b"old"]})
    with pytest.raises(RunError, match="No space left"):
        replace_all(tmp_path, {"a": [b"new"], "b": fills_up()})
    assert {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")} == {"a": b"old", "b": b"old"}
    assert not (tmp_path / ".staging").exists()


def test_a_report_held_open_gets_a_plain_message_and_nothing_changes(tmp_path, monkeypatch):
    real = Path.replace

    def as_on_windows(source, target):
        if Path(target).name == "b":
            raise PermissionError(errno.EACCES, "Access is denied")
        return real(source, target)

    replace_all(tmp_path, {"a": [b"old"], "b": [b"old"]})
    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(RunError, match="open in another program, such as Excel"):
        replace_all(tmp_path, {"a": [b"new"], "c": [b"new"], "b": [b"new"]})
    assert {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")} == {"a": b"old", "b": b"old"}


def test_runs_at_once_do_not_mix_their_outputs(tmp_path):
    inboxes = [folder(tmp_path / name, {f"{name}.pdf": PDF}) for name in "abcd"]
    processes = [
        subprocess.Popen(
            [*COMMAND, "ingest", inbox, "--out", tmp_path / "out"], env=ENVIRONMENT, stdout=subprocess.DEVNULL
        )
        for inbox in inboxes
    ]
    assert [process.wait() for process in processes] == [0] * 4
    named = {row.get("file") or row["sources"] for name in FILES[:3] for row in rows(tmp_path / "out" / name)}
    assert len(named) == 1
    assert named.pop().encode() in (tmp_path / "out/report.html").read_bytes()
