"""The desk's part of the benchmark: an answer's time in a real browser, and the size of the page."""

import statistics
import time

from tests.browsing import chromium, served

MONTH = "2021-06"
"""Every issuer of the made-up archive has a notice for it."""

_PRESS = """button => new Promise(done => {
  const start = performance.now(), painted = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
  new MutationObserver(painted).observe(document.querySelector("#desk"), { childList: true });
  button.click();
})"""


def at_the_desk(inbox, out, answers):
    """The page's size in bytes, and the median seconds from a click until the page is painted anew."""
    with served(inbox, out, "--jobs", "2") as (_, address), chromium() as browser:
        tab = browser.new_page()
        tab.goto(f"{address}&month={MONTH}")
        tab.fill("#naming input", "bench")
        tab.keyboard.press("Enter")
        tab.wait_for_selector("#prices", timeout=300_000)
        size, times = len(tab.reload().body()), []
        for _ in range(answers):
            time.sleep(3)  # the outputs are written meanwhile, as they are while a person reads
            times.append(tab.locator("#questions .ask > .control button").first.evaluate(_PRESS) / 1000)
        return size, statistics.median(times or [0])
