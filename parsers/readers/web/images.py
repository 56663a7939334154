"""The pictures and frames of a web page. Nothing is fetched, so one that is not in the file is known by its words."""

from base64 import b64decode
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import unquote, unquote_to_bytes

from selectolax.lexbor import LexborHTMLParser

from parsers.document import Document, Picture
from parsers.model import Spot

_UNSEEN = ("0", "1", "2")
"""The width or height of a spacer or a counter."""


def add_image(document: Document, attributes: dict[str, str | None], files: Mapping[str, bytes]) -> None:
    source = (attributes.get("src") or "").strip()
    if _is_unseen(attributes):
        return
    if data := files.get(source) or _embedded(source):
        from parsers.readers.pictures import add_picture

        add_picture(document, data, Spot())
    elif source and not source.startswith("cid:") and not (attributes.get("alt") or "").strip():
        document.pictures.append(Picture(Spot(), b"", _file_name(source)))


def add_frame(document: Document, attributes: dict[str, str | None]) -> None:
    """Another document that is shown inside the page."""
    if _is_unseen(attributes):
        return
    inner = LexborHTMLParser(attributes.get("srcdoc") or "")
    inner.strip_tags(["script", "style"])
    name = _file_name(attributes.get("src") or attributes.get("data") or "")
    document.set_aside(f"[埋め込み] {attributes.get('title') or ''} {name}\n{inner.text(separator=' ')}", Spot())


def _is_unseen(attributes: dict[str, str | None]) -> bool:
    return attributes.get("width") in _UNSEEN or attributes.get("height") in _UNSEEN


def _file_name(address: str) -> str:
    return unquote(address.partition("?")[0].rpartition("/")[2])[:100]


def _embedded(source: str) -> bytes:
    kind, _, content = source.partition(",")
    if kind.startswith("data:"):
        with suppress(ValueError):
            return b64decode(unquote(content)) if kind.endswith("base64") else unquote_to_bytes(content)
    return b""
