"""What the user's TOML files share: how they are opened, and a plain error for each way to get a key wrong."""

import glob
import re
import tomllib
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from parsers.model import UnreadableError
from parsers.readers.text.encoding import decode
from pipeline.errors import RunError
from pipeline.reference.typed import number_of

FORMAT = 1

Entry = dict[str, Any]

_PIECES = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)|[“”＂]([^“”＂"\n]*)[“”＂]|([^"'#“”＂]+)""")
_JAPANESE_KEY = re.compile(r"([^\x00-\x7f]+)(?= *=)")


class Field(NamedTuple):
    read: Callable[[Any], Any]
    """Gives the value in its standard form, or None if it cannot be right."""
    example: str
    required: bool = False


def text_key(example: str, required: bool = False) -> Field:
    return Field(lambda value: value if isinstance(value, str) and value.strip() else None, f'"{example}"', required)


def files_beside(file: str) -> str:
    """The `files` pattern for all that are in the same folder."""
    folder = file.rpartition("/")[0]
    return f"{glob.escape(folder)}/*" if folder else "*"


def text_of(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise RunError("terms_unreadable", file=path, reason=error.strerror) from error
    except UnreadableError as error:
        raise RunError("terms_encoding", file=path, line=error.problem.details.get("line", 1)) from error


def entries(text: str, file: str, sections: dict[str, dict[str, Field]]) -> dict[str, list[Entry]]:
    """Each section's entries, with their values in standard form."""
    data = _parsed(text, file)
    version = number_of(data.get("format"))
    if version != FORMAT:
        code = "terms_newer" if version and version > FORMAT else "terms_format"
        raise RunError(code, file=file, format=FORMAT, found=version)
    _known_keys(data, ["format", *sections], file, "")
    found = {}
    for section, keys in sections.items():
        listed = data.get(section, [])
        if not isinstance(listed, list) or not all(isinstance(entry, dict) for entry in listed):
            raise RunError("terms_not_a_list", file=file, key=section)
        found[section] = [_entry(entry, keys, file, f"{section}[{n}].") for n, entry in enumerate(listed, 1)]
    return found


def _parsed(text: str, file: str) -> Entry:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(_PIECES.sub(_in_half_width, text), parse_float=Decimal)
        raise RunError("terms_syntax", file=file, reason=error) from error


def _in_half_width(match: re.Match[str]) -> str:
    """What was typed with Japanese input on. Quoted text stays as it is."""
    kept, curly, bare = match.groups()
    if bare is None:
        return kept or f'"{curly}"'
    return _JAPANESE_KEY.sub(r'"\1"', unicodedata.normalize("NFKC", bare))


def _known_keys(entry: Entry, known: list[str], file: str, path: str) -> None:
    for key in entry:
        if key not in known:
            choices = get_close_matches(key, known, n=1) or known
            raise RunError("terms_unknown_key", file=file, key=path + key, choices=", ".join(choices))


def _entry(entry: Entry, keys: dict[str, Field], file: str, path: str) -> Entry:
    _known_keys(entry, list(keys), file, path)
    read = {name: keys[name].read(value) for name, value in entry.items()}
    for name, key in keys.items():
        if read.get(name) is None and (key.required or name in entry):
            code = "terms_bad_value" if name in entry else "terms_missing_key"
            code = "terms_not_filled_in" if re.search(r"'[?？]'", repr(entry.get(name))) else code
            raise RunError(code, file=file, key=path + name, example=f"{name} = {key.example}")
    return read


def quoted(text: str) -> str:
    """As a TOML string, with no control code left in it."""
    escaped = (char if char.isprintable() and char not in '"\\' else f"\\U{ord(char):08X}" for char in text)
    return f'"{"".join(escaped)}"'
