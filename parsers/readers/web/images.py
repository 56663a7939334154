"""The pictures of a web page. Nothing is fetched, so one that was not saved in the file is known by its words."""

from base64 import b64decode
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import unquote, unquote_to_bytes

from parsers.document import Document, Picture
from parsers.model import Spot

_UNSEEN = ("0", "1", "2")
"""The width or height of a spacer or a counter."""


def add_image(document: Document, attributes: dict[str, str | None], files: Mapping[str, bytes]) -> None:
    source = (attributes.get("src") or "").strip()
    if attributes.get("width") in _UNSEEN or attributes.get("height") in _UNSEEN:
        return
    if data := files.get(source) or _embedded(source):
        from parsers.readers.pictures import add_picture

        add_picture(document, data, Spot())
    elif source and not source.startswith("cid:") and not (attributes.get("alt") or "").strip():
        name = unquote(source.partition("?")[0].rpartition("/")[2])
        document.pictures.append(Picture(Spot(), b"", name[:100]))


def _embedded(source: str) -> bytes:
    kind, _, content = source.partition(",")
    if kind.startswith("data:"):
        with suppress(ValueError):
            return b64decode(unquote(content)) if kind.endswith("base64") else unquote_to_bytes(content)
    return b""
