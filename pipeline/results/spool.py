"""Bytes set aside until the outputs are written, so that memory does not grow with the folder."""

from tempfile import SpooledTemporaryFile, gettempdir
from threading import Lock

from parsers.limits import MEGABYTE
from pipeline.errors import RunError

Extent = tuple[int, int]


class Spool:
    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(max_size=48 * MEGABYTE)  # noqa: SIM115 - lives as long as the results
        self._reading = Lock()

    def put(self, data: bytes) -> Extent:
        try:
            start = self._file.seek(0, 2)
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise RunError("cannot_write", path=gettempdir(), reason=error.strerror) from error
        return start, len(data)

    def get(self, extent: Extent) -> bytes:
        with self._reading:
            self._file.seek(extent[0])
            return self._file.read(extent[1])

    def close(self) -> None:
        self._file.close()
