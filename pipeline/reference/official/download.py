"""Fetching the trade statistics into an input folder. Nothing else in nencho goes online."""

import os
import ssl
import threading
from concurrent.futures import Future
from contextlib import suppress
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError

import truststore

from parsers.model import UnreadableError
from parsers.notation.dates import WINDOW_LAG, shift
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.loader import load
from pipeline.reference.official.rows import FOLDER, kind_of
from pipeline.reference.official.trade import ADDRESS, has_its_end, read_trade, region_of

SECONDS = 30
MOST_BYTES = 5_000_000


class Download(NamedTuple):
    path: Path
    is_new: bool
    last_month: str

    @property
    def bill_month(self) -> str:
        return shift(self.last_month, WINDOW_LAG)

    def words(self, say: Messages) -> str:
        code = "update_saved" if self.is_new else "update_nothing_new"
        return say(code, path=self.path, last=self.last_month, month=self.bill_month)


def update(folder: Path) -> Download:
    """Raises RunError, and writes nothing, unless a whole table comes.

    Of two copies that end with one month the first is kept, since utilities use the first release.
    """
    if not folder.is_dir():
        raise RunError("update_no_folder", path=folder)
    address = os.environ.get("NENCHO_TRADE_URL") or ADDRESS
    data, copies = _fetched(address), _copies_in(folder)
    last_month = _last_month(data)
    if not last_month or not _is_whole(data, last_month, copies):
        raise RunError("update_no_table", address=address)
    if last_month in copies:
        return Download(copies[last_month], False, last_month)
    path = folder / FOLDER / f"d61ma-{last_month}.csv"
    _write(path, data)
    return Download(path, True, last_month)


def _last_month(data: bytes) -> str:
    """Empty for anything but a sound table of the whole world's trade."""
    with suppress(UnreadableError):
        if kind_of(data) == "trade" and not region_of(data) and (windows := read_trade(data)[0]):
            return shift(max(windows), -WINDOW_LAG)
    return ""


def _is_whole(data: bytes, last_month: str, copies: dict[str, Path]) -> bool:
    """A table that is cut between two rows reads as an earlier copy, so one without its usual end must be no older."""
    if has_its_end(data):
        return True
    latest = max([*copies, shift(max(load().trade_prices), -WINDOW_LAG)])
    return data.endswith(b"\n") and last_month >= latest


def _copies_in(folder: Path) -> dict[str, Path]:
    """By their last months, with those that were downloaded by hand."""
    copies = {}
    for path in sorted(folder.rglob("*.[cC][sS][vV]")):
        with suppress(OSError):
            if path.is_file() and path.stat().st_size <= MOST_BYTES and (month := _last_month(path.read_bytes())):
                copies[month] = path
    return copies


def _write(path: Path, data: bytes) -> None:
    """By way of a hidden name, so that no run meets half a file."""
    aside = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(exist_ok=True)
        aside.write_bytes(data)
        aside.replace(path)
    except OSError as error:
        with suppress(OSError):
            aside.unlink()
        raise RunError("update_cannot_write", path=path, reason=error.strerror) from error


def _fetched(address: str) -> bytes:
    """The time limit is on the whole, which a socket's is not: a server may send a byte now and then."""
    reply: Future[bytes] = Future()

    def fetch() -> None:
        try:
            reply.set_result(_get(address))
        except Exception as error:
            reply.set_exception(error)

    threading.Thread(target=fetch, daemon=True).start()
    try:
        return reply.result(SECONDS)
    except TimeoutError:
        raise RunError("update_too_slow", address=address, seconds=SECONDS) from None
    except IncompleteRead as error:
        raise RunError("update_no_table", address=address) from error
    except HTTPError as error:
        error.close()
        raise RunError("update_failed", address=address, reason=f"HTTP {error.code}") from error
    except (OSError, HTTPException, ValueError) as error:
        raise RunError("update_failed", address=address, reason=getattr(error, "reason", error)) from error


def _get(address: str) -> bytes:
    with _opener(address).open(request.Request(address, headers={"User-Agent": "nencho"}), timeout=SECONDS) as reply:
        data: bytes = reply.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise RunError("update_too_large", address=address, megabytes=MOST_BYTES // 1_000_000)
        if reply.length:
            raise IncompleteRead(data, reply.length)
        return data


def _opener(address: str) -> request.OpenerDirector:
    """With the system's proxy and certificates. A redirect can lead neither off the web nor out of HTTPS."""
    handlers = [
        request.ProxyHandler(),
        request.HTTPSHandler(context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)),
        request.HTTPRedirectHandler(),
        request.HTTPErrorProcessor(),
        request.HTTPDefaultErrorHandler(),
        request.UnknownHandler(),
    ]
    if address.startswith("http:"):
        handlers.append(request.HTTPHandler())
    opener = request.OpenerDirector()
    for handler in handlers:
        opener.add_handler(handler)
    return opener
