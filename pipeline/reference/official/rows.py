"""Telling the official files by their content, and opening them as downloaded or as Excel saves them again."""

import codecs
import csv
import io
from collections.abc import Iterator

from parsers.model import UnreadableError

FOLDER = "official"
"""Where `nencho update` puts its downloads, in the input folder."""
_ENCODINGS = ("utf-8", "cp932", "utf-16-le")
_SIGNS = {
    kind: (reach, [[word.encode(encoding) for word in words] for encoding in _ENCODINGS])
    for kind, reach, words in (
        ("spot", 1000, ("時刻コード", "エリアプライス")),
        ("trade", 16_000, ("品コード", "30301", "3050103")),
    )
}
"""The words of each file's header, and within how many bytes they come."""


def kind_of(data: bytes) -> str:
    """`spot`, `trade`, or empty for any other file."""
    for kind, (reach, spellings) in _SIGNS.items() if not data.startswith((b"%PDF", b"PK", b"<")) else ():
        if any(all(data.find(word, 0, reach) >= 0 for word in words) for words in spellings):
            return kind
    return ""


def rows_of(data: bytes) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with its number."""
    is_wide = data.startswith(codecs.BOM_UTF16_LE)
    is_utf8 = "コード".encode() in data[:16_000]
    text = data.decode("utf-16" if is_wide else "utf-8-sig" if is_utf8 else "cp932", errors="replace")
    delimiter = max(",\t", key=text[:4000].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        yield from ((reader.line_num, row) for row in reader if any(row))
    except csv.Error as error:
        raise UnreadableError("damaged_row", row=reader.line_num) from error
