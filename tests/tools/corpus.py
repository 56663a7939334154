"""The benchmark's PDFs. No two in a folder have the same figures."""

import random
import shutil

import pymupdf

from parsers.notation.dates import shift
from tests.helpers import ROOT, figures
from tests.pipeline.verify.test_proof import bare
from tests.tools import archive
from tests.tools.generator import compose
from tests.tools.typeset import as_html, as_pdf, as_quick_pdf, scanned

SETS = ROOT.parent / "shared" / "acceptance"
PRINT_STYLE = "<style>body { font: 9pt 'Noto Sans CJK JP' } table { border-collapse: collapse } td { border: .6pt solid; padding: 2pt 8pt }</style>"


def has_type3(data):
    return any(font[2] == "Type3" for page in pymupdf.open(stream=data) for font in page.get_fonts())


def accepted(type3):
    """The acceptance sets' right notices that have a text layer, if the sets are there."""
    seen = []
    for path in sorted(
        path for name in ("core", "wider", "wild", "misreads") for path in SETS.glob(f"{name}/notices/*.pdf")
    ):
        data = path.read_bytes()
        if has_type3(data) == type3 and (found := figures(data)) and found not in seen:
            seen.append(found)
            yield data


def composed(number):
    """Its figures are random, so it gets an issuer of its own: another notice would contradict it."""
    notice = compose(number)
    return notice.markup().replace(notice.issuer, archive.issuer(random.Random(-number)))


def markups(count):
    """A third from the generator of layouts, and the rest from the archive."""
    return [*map(composed, range(count // 3)), *map(archive.notice, range(count - count // 3))]


def ordinary(count):
    found = list(accepted(type3=False))
    return found + [
        as_pdf(markup, rules=("grid", "fills")[n % 2]) for n, markup in enumerate(markups(count - len(found)))
    ]


def printed(count):
    """By Chromium, which writes Noto Sans CJK as Type 3 fonts."""
    from playwright.sync_api import sync_playwright

    found = list(accepted(type3=True))
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        for markup in markups(count - len(found)):
            tab.set_content(as_html(markup).decode() + PRINT_STYLE)
            found.append(tab.pdf(format="A4"))
    return list(filter(has_type3, found))


def scans(count):
    """A one-page notice, and full pages of Japanese and of English prose."""
    japanese = "事務所の移転にともない、窓口の場所と受付の時間が変わりますので、お越しの際はご注意ください。"
    english = "The office will move to the new building by the station, and its opening hours will change as well."
    return [scanned(as_pdf(markup)) for markup in (archive.notice(30), f"{japanese}\n" * 45, f"{english}\n" * 45)][
        :count
    ]


def wordy(count):
    """One issuer's months. Each has twenty sentences that all have, and one that no other has."""
    chance = random.Random(0)

    def sentence():
        return "".join(chance.choices(archive.KANA, k=24)) + "ます。"

    usual = [sentence() for _ in range(20)]
    markups = [
        bare(archive.dated(shift("2009-05", number)), f"{number / 100:.2f}", more="\n".join([*usual, sentence()]))
        for number in range(count)
    ]
    return quickly(markups)


def many(count):
    return quickly(list(map(archive.notice, range(count))))


def quickly(notices):
    blank = as_pdf("字" + "".join(sorted(set().union(*notices) - {"\n"})))
    return (as_quick_pdf(markup, blank) for markup in notices)


def folder(path, make, count):
    """Made once, and kept."""
    if not path.is_dir():
        (draft := path.with_suffix(".draft")).mkdir(parents=True, exist_ok=True)
        for number, data in enumerate(make(count)):
            (draft / f"{number:05}.pdf").write_bytes(data)
        draft.rename(path)
    return path
