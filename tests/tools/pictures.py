"""Takes the pictures of the desk that the READMEs and docs/desk.md show. The issuers are invented."""

from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browsing import chromium, served
from tests.helpers import ROOT, folder
from tests.tools import archive
from tests.tools.typeset import as_pdf

MONTH = "2021-06"
ISSUERS = {2: "見本でんき", 0: "あおば電力", 3: "こだまエナジー", 5: "みなと市民電力"}
"""By their numbers in the made-up archive."""


def notices():
    """A year of each issuer. In the last notice of the first, the price for high voltage has lost its sign."""
    numbers = [archive.MONTHS * issuer + each for issuer in ISSUERS for each in range(archive.MONTHS)]
    for number in (each for each in numbers if "2020-07" <= archive.month_of(each) <= MONTH):
        lines = archive.notice(number).splitlines()
        issuer = ISSUERS[number // archive.MONTHS]
        lines[1] = f"> {issuer}株式会社"
        if issuer == "見本でんき" and archive.month_of(number) == MONTH:
            at = next(index for index, line in enumerate(lines) if line.startswith("| 高圧"))
            name, before, now, change = lines[at].strip("| ").split(" | ")
            lines[at] = f"| {name} | {before} | {archive.yen(-Decimal(now[:-1].replace('▲', '-')))} | {change} |"
        yield f"{issuer} {archive.month_of(number)}.pdf", as_pdf("\n".join(lines))


def take(browser, scratch, files, language, reviewer):
    with served(folder(scratch / "inbox", files), scratch / "outputs", "--lang", language) as (_, address):
        tab = browser.new_page(viewport={"width": 1280, "height": 960})
        tab.goto(address)
        tab.fill("#naming input", reviewer)
        tab.keyboard.press("Enter")
        tab.wait_for_selector("#prices", timeout=120_000)
        while (approve := tab.locator(".card.open:has(.sentences) .ask > .control .accept")).count():
            version = tab.get_attribute("#shown", "data-version")
            approve.first.click()
            tab.wait_for_selector(f"#shown:not([data-version={version}])")
        tab.reload()
        tab.wait_for_selector(".card .mark")
        tab.evaluate("scrollTo(0, 0); document.querySelector('.place').textContent = 'inbox'")
        tab.screenshot(path=ROOT / "docs" / ("desk.png" if language == "en" else f"desk.{language}.png"))
        if language == "en":
            tab.locator("#prices tbody:last-of-type button.price").first.click()
            tab.wait_for_selector("#panel .mark")
            tab.locator("#panel").screenshot(path=ROOT / "docs" / "proof.png")


def main():
    files = dict(notices())
    with chromium() as browser:
        for language, reviewer in (("en", "Billing team"), ("ja", "経理課")):
            with TemporaryDirectory() as scratch:
                take(browser, Path(scratch), files, language, reviewer)


if __name__ == "__main__":
    main()
