"""What the tests in a browser share."""

import os
import shlex
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from tests.helpers import COMMAND, ENVIRONMENT

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(shutil.which, ("chromium", "chromium-browser", "google-chrome")), ""
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PHONE = {"width": 390, "height": 800}


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("needs Chromium on PATH, or CHROMIUM set")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which(CHROMIUM), args=QUIET)


def watched(tab, trouble, *allowed):
    """Notes in `trouble` each error of the page's script, each breach of its policy, and each request to elsewhere."""
    tab.on("pageerror", lambda error: trouble.append(error))
    tab.on("console", lambda message: "Content Security Policy" in message.text and trouble.append(message.text))
    tab.on("request", lambda asked: asked.url.startswith(("data:", "blob:", *allowed)) or trouble.append(asked.url))
    return tab


@contextmanager
def served(inbox, out, *flags, env=None):
    """The process of `nencho review`, and its address. NENCHO names another command than the checkout's."""
    other = shlex.split(os.environ.get("NENCHO", ""))
    process = subprocess.Popen(
        [*(other or COMMAND), "review", inbox, "--out", out, "--port", "0", "--no-browser", *flags],
        env=ENVIRONMENT | ({"PYTHONPATH": ""} if other else {}) | (env or {}),
        cwd=inbox.parent,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )
    try:
        yield process, next(line.strip() for line in process.stdout if line.startswith("http://"))
    finally:
        process.terminate()
        process.communicate(timeout=60)
