"""What the routes share: the user's folder, the samples, and who is at the desk."""

import getpass
import shutil
import threading
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from secrets import token_urlsafe
from tempfile import TemporaryDirectory

from pipeline.desk.folder import WatchedFolder
from pipeline.desk.sources import Draughtsman
from pipeline.results.identifiers import code_of

_SAMPLES = (Path(__file__).parents[2] / "samples", Path("samples"))
"""They are in the checkout, and not in the wheel."""


class Desk:
    def __init__(self, folder: WatchedFolder) -> None:
        self.folder, self.say, self.key = folder, folder.say, token_urlsafe(24)
        self.draughtsman = Draughtsman(folder.options.passwords)
        self.shipped_samples = next((path for path in _SAMPLES if (path / "misprint.pdf").is_file()), None)
        self._samples: WatchedFolder | None = None
        self._copying, self._scratch = threading.Lock(), ExitStack()
        self._name_file, self.name = folder.out / f".reviewer-{code_of(_login())}", ""
        with suppress(OSError, UnicodeError):
            self.name = self._name_file.read_text("utf-8")

    def call(self, name: str) -> None:
        """The name is kept for each login, since several people may share the folders."""
        self.name = " ".join(name.split())
        with suppress(OSError):  # it is then asked for again next time
            self._name_file.write_text(self.name, "utf-8")

    def samples(self) -> WatchedFolder:
        """A copy with outputs of its own, which goes when the desk stops."""
        assert self.shipped_samples
        with self._copying:
            if not self._samples:
                scratch = Path(self._scratch.enter_context(TemporaryDirectory("-nencho", ignore_cleanup_errors=True)))
                path, out = scratch / "samples", scratch / "outputs"
                shutil.copytree(self.shipped_samples, path, ignore=shutil.ignore_patterns("review*", "closed"))
                options = replace(self.folder.options, out=out, cache=out / ".cache", month="", terms=())
                self._samples = WatchedFolder(path, out, options, xlsx=False)
                self._samples.start()
        return self._samples

    def close(self) -> None:
        for folder in filter(None, (self.folder, self._samples)):
            folder.stop()
        self.draughtsman.close()
        self._scratch.close()


def _login() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""
