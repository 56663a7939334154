"""The benchmark behind docs/performance.md. Run it with `make bench`; `ARGS=--help` lists its options."""

import argparse
import compileall
import os
import platform
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from unittest import mock

import pandas
import psutil

from pipeline.pricing import combining
from pipeline.run.batch import Options, run
from tests.helpers import ROOT
from tests.tools import archive, bench_desk, corpus

FILES = ROOT / ".bench"
RELEASE = "bc2fec1"
NENCHO = [sys.executable, "-m", "pipeline", "ingest"]
COLD = ["--jobs", 1, "--no-cache"]

LOOP = "import sys, pathlib, {0}\nfor path in sorted(pathlib.Path(sys.argv[1]).iterdir()):\n with {0}.open(path) as pdf:\n  for page in {1}: {2}"
BASELINE = LOOP.format("pdfplumber", "pdf.pages", "page.extract_tables(); page.extract_text()")
FLOOR = LOOP.format("pymupdf", "pdf", "page.get_text('rawdict'); page.get_cdrawings()")


def seconds(*command, cwd=ROOT, core=min):
    """Where the system allows, anything but a run with two jobs is held to one core, its main process too."""
    words, start = list(map(str, command)), time.perf_counter()
    is_held = hasattr(os, "sched_setaffinity") and words[-2:] != ["--jobs", "2"]
    hold = (lambda: os.sched_setaffinity(0, {core(os.sched_getaffinity(0))})) if is_held else None
    subprocess.run(words, check=True, capture_output=True, cwd=cwd, preexec_fn=hold)
    return time.perf_counter() - start


def peak_megabytes(*command):
    """The largest sum of resident memory over the process and its workers, and the run's time."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children(recursive=True))))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"nencho ingest exited {process.returncode}")
    return peak / 2**20, time.perf_counter() - start


def show(measure, result, detail):
    print(f"| {measure} | {result} | {detail} |", flush=True)


class Timed:
    def __init__(self, function):
        self.function, self.seconds = function, 0.0

    def __call__(self, *arguments):
        start = time.perf_counter()
        result = self.function(*arguments)
        self.seconds += time.perf_counter() - start
        return result


class Bench:
    def __init__(self, work, rounds):
        self.work, self.out, self.rounds = work, work / "out", rounds

    def medians(self, *measures):
        """The measures take turns, so that a busy spell slows them all."""
        rounds = [[measure() for measure in measures] for _ in range(self.rounds)]
        return map(statistics.median, zip(*rounds, strict=True))

    def ingest(self, folder, *flags, cwd=ROOT):
        shutil.rmtree(self.out, ignore_errors=True)
        return seconds(*NENCHO, folder, "--out", self.out, *flags, cwd=cwd)

    def against_baseline(self, name, folder):
        ours, baseline, floor = self.medians(
            lambda: self.ingest(folder, *COLD),
            lambda: seconds(sys.executable, "-c", BASELINE, folder),
            lambda: seconds(sys.executable, "-c", FLOOR, folder),
        )
        count = len(list(folder.iterdir()))
        each = "{:.0f} ms a file; baseline {:.0f}; floor {:.0f}".format(
            *(1000 * t / count for t in (ours, baseline, floor))
        )
        show(f"One core against the baseline, {name}", f"{baseline / ours:.1f}×", f"{count} files; {each}")

    def text(self):
        self.against_baseline("ordinary fonts", corpus.folder(FILES / "ordinary", corpus.ordinary, 300))
        self.against_baseline("Type 3 fonts", corpus.folder(FILES / "type3", corpus.printed, 100))

    def scans(self):
        if (scans := corpus.SETS / "scans" / "notices").is_dir():
            (release := self.work / "release").mkdir()
            subprocess.run(f"git archive {RELEASE} | tar -x -C '{release}'", shell=True, check=True, cwd=ROOT)
            compileall.compile_dir(release, quiet=1)
            now, then = self.medians(lambda: self.ingest(scans, *COLD), lambda: self.ingest(scans, *COLD, cwd=release))
            show(
                f"OCR of the `scans` set against `{RELEASE}`", f"{then / now:.2f}×", f"{now:.1f} s against {then:.1f} s"
            )
        files = sorted(corpus.folder(FILES / "scans", corpus.scans, 3).iterdir())
        notice, *others = self.medians(*(partial(self.ingest, file, *COLD) for file in files))
        detail = "a notice {:.1f} s; Japanese prose {:.1f} s; English prose {:.1f} s".format(notice, *others)
        show("Time for a scan that is no notice, against one that is", f"{max(others) / notice:.2f}×", detail)

    def scale(self):
        files = sorted(corpus.folder(FILES / "archive", corpus.many, 10_001).iterdir())
        medium, large = self.work / "medium", self.work / "large"
        for folder, count in ((medium, 1000), (large, 10_000)):
            folder.mkdir()
            for file in files[:count]:
                shutil.copy(file, folder)

        def rerun():
            added = Path(shutil.copy(files[-1], medium))
            taken = seconds(*NENCHO, medium, "--out", self.out, "--jobs", 2)
            added.unlink()
            return taken

        def halves():
            """Two runs that share nothing, each on its own core: the most that this machine's second core gives."""

            def half(number, core):
                shutil.rmtree(out := self.work / f"out_{number}", ignore_errors=True)
                paths = sorted(medium.iterdir())[500 * number :][:500]
                return seconds(*NENCHO, *paths, "--out", out, "--jobs", 1, core=core)

            with ThreadPoolExecutor() as threads:
                return max(threads.map(half, (0, 1), (min, max)))

        one, apart, two, again = self.medians(
            lambda: self.ingest(medium, "--jobs", 1), halves, lambda: self.ingest(medium, "--jobs", 2), rerun
        )
        detail = f"{two:.1f} s against {one:.1f} s; two separate runs on half each, {one / apart:.2f}×"
        show("Two cores against one, 1,000 files", f"{one / two:.2f}×", detail)
        show("A re-run with one file added", f"{two / again:.1f}×", f"{again:.1f} s against {two:.1f} s")
        megabytes, taken = peak_megabytes(*NENCHO, large, "--out", self.work / "out_large", "--jobs", 2)
        show("Time a file at 10,000 against 1,000", f"{taken / 10 / two:.2f}×", f"{taken:.0f} s for 10,000")
        show("Peak memory at 10,000 files", f"{megabytes:.0f} MB", "all processes together")

    def wording(self):
        """One issuer's notices as PDFs, each with twenty usual sentences and one of its own."""
        for count in (250, 1000):
            folder = corpus.folder(FILES / f"wording{count}", corpus.wordy, count)
            with mock.patch.object(combining, "compare_wording", timed := Timed(combining.compare_wording)):
                start = time.perf_counter()
                with run([folder], Options(jobs=1)):
                    whole = time.perf_counter() - start
            detail = f"{1000 * timed.seconds / count:.2f} ms a notice"
            show(
                f"Comparing the wording of one issuer's {count:,} notices",
                f"{timed.seconds / whole:.1%} of the run",
                detail,
            )

    def desk(self):
        """Forty issuers, with six months each and then with twenty-five."""
        every, recent = corpus.folder(FILES / "desk", corpus.many, 1000), self.work / "recent"
        inbox = Path(shutil.copytree(every, self.work / "every"))
        recent.mkdir()
        for number, file in enumerate(sorted(every.iterdir())):
            if "2021-01" <= archive.month_of(number) <= bench_desk.MONTH:
                shutil.copy(file, recent)
        self.ingest(inbox, "--jobs", 2)
        [again] = self.medians(lambda: seconds(*NENCHO, inbox, "--out", self.out, "--jobs", 2))
        size, answer = bench_desk.at_the_desk(inbox, self.out, answers=3 * self.rounds)
        small, _ = bench_desk.at_the_desk(recent, self.work / "out_recent", answers=0)
        detail = f"{1000 * answer:.0f} ms against {again:.1f} s"
        show("An answer at the desk against a cached re-run, 1,000 files", f"{answer / again:.2f}×", detail)
        show("The desk's page at 1,000 files against 240", f"{size / small:.2f}×", f"{size / 1000:.0f} kB")

    def audit(self):
        command, notices = [*NENCHO[:-1], "audit"], ROOT / "examples" / "notices"
        for suffix in (".csv", ".xlsx"):
            tables = [bills(self.work / f"{count}{suffix}", count) for count in (10_000, 100_000)]
            (_, few), (megabytes, many) = (peak_megabytes(*command, t, notices, "--out", self.out) for t in tables)
            show(f"An audit of 100,000 bills, {suffix}", f"{many:.1f} s, {megabytes:.0f} MB", f"{few:.1f} s for 10,000")


def bills(path, count):
    """Every row differs, and one in ten has the wrong sign."""
    chance, rows = random.Random(count), [["事業所", "電力会社", "契約種別", "請求年月", "使用量", "燃料費調整額"]]
    for number in range(count):
        kwh, month, price = chance.randrange(50, 9000), *((4, -0.84), (5, -0.87))[number % 2]
        amount = round(kwh * price * chance.choices((1, -1), (9, 1))[0], 2)
        rows.append([f"第{number // 2}店", "見本でんき", "従量電灯B", f"2020年{month}月", kwh, amount])
    frame = pandas.DataFrame(rows[1:], columns=rows[0])
    (frame.to_csv if path.suffix == ".csv" else frame.to_excel)(path, index=False)
    return path


def main():
    parts = ("text", "scans", "scale", "wording", "desk", "audit")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, help="run one part")
    parser.add_argument("--rounds", type=int, default=5, help="each time is the median of this many")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for package in ("parsers", "pipeline"):  # as pip does for the libraries, whatever the environment says
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        for part in [options.only] if options.only else parts:
            getattr(Bench(Path(scratch), options.rounds), part)()


if __name__ == "__main__":
    main()
