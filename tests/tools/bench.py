"""The benchmark behind docs/performance.md. Run it with `make bench`; `ARGS=--help` lists its options."""

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
CORE = ROOT.parent / "shared" / "acceptance" / "core" / "notices"
NENCHO = [str(Path(sys.executable).with_name("nencho")), "ingest"]

LOOP = "import sys, pathlib, {0}\nfor path in sorted(pathlib.Path(sys.argv[1]).iterdir()):\n with {0}.open(path) as pdf:\n  for page in {1}: {2}"
BASELINE = LOOP.format("pdfplumber", "pdf.pages", "page.extract_tables(); page.extract_text()")
FLOOR = LOOP.format("pymupdf", "pdf", "page.get_text('rawdict'); page.get_cdrawings()")


def fill(folder, seeds, count, start=0):
    """A PDF may end in a comment, so a numbered one gives each copy its own bytes."""
    folder.mkdir(exist_ok=True)
    for number in range(start, start + count):
        (folder / f"{number:05}.pdf").write_bytes(seeds[number % len(seeds)] + b"\n%% %d\n" % number)
    return folder


def seconds(*command):
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True, cwd=ROOT)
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seeds", type=Path, default=CORE if CORE.is_dir() else ROOT / "samples", help="a folder of PDFs to multiply"
    )
    parser.add_argument("--misprints", action="store_true", help="keep a seed named misprint.pdf")
    parser.add_argument("--rounds", type=int, default=3, help="each time is the median of this many")
    parser.add_argument("--quick", action="store_true", help="leave out the run of 10,000 files")
    options = parser.parse_args()
    seeds = [
        path.read_bytes()
        for path in sorted(options.seeds.glob("*.pdf"))
        if options.misprints or path.stem != "misprint"
    ]
    if not seeds:
        sys.exit(f"{options.seeds} holds no PDFs")
    print(
        f"{len(seeds)} seed PDFs from {options.seeds.name}/; {os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    )

    def medians(*measures):
        """The measures take turns, so that a busy spell slows them all."""
        rounds = [[measure() for measure in measures] for _ in range(options.rounds)]
        return map(statistics.median, zip(*rounds, strict=True))

    def show(measure, result, detail):
        print(f"| {measure} | {result} | {detail} |", flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        out = work / "out"

        def ingest(folder, *flags):
            shutil.rmtree(out, ignore_errors=True)
            return seconds(*NENCHO, folder, "--out", out, *flags)

        small = fill(work / "small", seeds, 400)
        ours, baseline, floor = medians(
            lambda: ingest(small, "--jobs", 1, "--no-cache"),
            lambda: seconds(sys.executable, "-c", BASELINE, small),
            lambda: seconds(sys.executable, "-c", FLOOR, small),
        )
        each = f"{ours * 2.5:.1f} ms a file; baseline {baseline * 2.5:.1f} ms; floor {floor * 2.5:.1f} ms"
        show("`--jobs 1 --no-cache` against the baseline", f"{baseline / ours:.1f}×", each)

        medium = fill(work / "medium", seeds, 1000)

        def rerun():
            fill(medium, seeds, 1, start=1000)
            taken = seconds(*NENCHO, medium, "--out", out, "--jobs", 2)
            (medium / "01000.pdf").unlink()
            return taken

        one, two, again = medians(lambda: ingest(medium, "--jobs", 1), lambda: ingest(medium, "--jobs", 2), rerun)
        show("Two cores against one, 1,000 files", f"{one / two:.2f}×", f"{two:.1f} s against {one:.1f} s")
        show("Re-run with one file added", f"{two / again:.1f}×", f"{again:.1f} s against {two:.1f} s")

        if not options.quick:
            large = fill(work / "large", seeds, 10_000)
            megabytes, taken = peak_megabytes(*NENCHO, large, "--out", work / "out_large", "--jobs", 2)
            show("Time a file, 10,000 against 1,000", f"{taken / 10 / two:.2f}×", f"{taken:.0f} s for 10,000")
            show("Peak memory at 10,000 files", f"{megabytes:.0f} MB", "all processes together")

        def make():
            shutil.rmtree(out, ignore_errors=True)
            return seconds("make", "ingest", "IN=samples", f"OUT={out}", "ARGS=")

        show("`make ingest` on the samples", f"{next(medians(make)):.2f} s", "empty cache")


if __name__ == "__main__":
    main()
