"""Builds `samples/` from `tests/notices/samples/`. Run it with `make samples`."""

from pathlib import Path

from tests.tools.typeset import as_pdf

ROOT = Path(__file__).parents[2]
SOURCES = ROOT / "tests" / "notices" / "samples"
STAMP = "見本：公表された数値から組み直したもので、発行された原本ではありません / Rebuilt sample, not an issued notice"
LAYOUTS = ("kyushu_low_voltage", "remote_island", "mitigation", "retailer_formula", "retailer_sen")


def markup(name):
    return (SOURCES / f"{name}.notice").read_text("utf-8")


def build(name, **style):
    return as_pdf(markup(name), stamp=STAMP, **style)


if __name__ == "__main__":
    for sample in (*LAYOUTS, "misprint"):
        (ROOT / "samples" / f"{sample}.pdf").write_bytes(build(sample))
