"""Starting the desk, and stopping it."""

import gc
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from waitress.server import create_server

from parsers import limits
from pipeline.commands.terminal import echo
from pipeline.desk.desk import Desk
from pipeline.desk.folder import WatchedFolder
from pipeline.desk.routes import application
from pipeline.errors import RunError
from pipeline.export import outputs
from pipeline.run.batch import Options
from pipeline.run.workers import START_METHOD

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8317
_THREADS = 12
"""A request may wait for a run, and the others must not wait for it."""


def serve(path: Path, options: Options, out: Path, xlsx: bool, port: int | None, opens_browser: bool) -> None:
    """Until Ctrl-C."""
    if not path.is_dir():
        raise RunError("desk_no_folder", path=path)
    if path.resolve() == out.resolve():
        raise RunError("out_is_input", path=out)
    outputs.prepare(out)
    _start_workers_safely()
    gc.set_threshold(5_000_000, 50, 100)  # the watcher collects, while nobody waits
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    folder = WatchedFolder(path, out, replace(options, crops=outputs.MOST_CROPS), xlsx)
    with _listening(port) as listener, closing(Desk(folder)) as desk:
        server = create_server(
            application(desk), sockets=[listener], threads=_THREADS, max_request_body_size=limits.FILE_BYTES + 2
        )
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/?key={desk.key}"
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        folder.start()
        echo(desk.say("desk_serving", folder=path, out=out))
        echo(address)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()
    if folder.unwritten:
        echo(folder.unwritten, "yellow", err=True)


def _start_workers_safely() -> None:
    """A fork of a process with threads can hang, and would keep the port open."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        os.environ.setdefault(START_METHOD, "forkserver")
        multiprocessing.set_forkserver_preload(["pipeline.run.batch", "parsers.parse"])


def _listening(port: int | None) -> socket.socket:
    """With no port given, the usual one, or any if that is taken."""
    if port is None:
        with suppress(OSError):
            return socket.create_server((_LOOPBACK, _USUAL_PORT))
    try:
        return socket.create_server((_LOOPBACK, port or 0))
    except OSError as error:
        raise RunError("desk_no_port", port=port, reason=error.strerror) from error
