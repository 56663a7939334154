"""`labels.toml`: the labels and notes that a user teaches, and the issuers and areas behind logos."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from parsers.lexicon.teaching import IGNORE, Lesson, Teaching, meaning_of
from parsers.lexicon.text import analyse
from parsers.lexicon.topics import wording
from pipeline.errors import RunError
from pipeline.reference import toml_file
from pipeline.reference.schema import AREA, WHOSE
from pipeline.reference.toml_file import Entry, Field, quoted


def _wording(value: object) -> str | None:
    """One with an amount in it would hide that amount."""
    is_wording = isinstance(value, str) and any(map(str.isalpha, value)) and not analyse(value).has_money
    return str(value) if is_wording else None


def _known(value: object) -> str | None:
    return value if isinstance(value, str) and meaning_of(value) else None


def _note(value: object) -> str | None:
    return value if isinstance(value, str) and wording(value) else None


def _understood(value: object) -> str | None:
    from parsers.meaning import is_understood  # slow to load, and few files teach a note

    return value if value == IGNORE or (isinstance(value, str) and is_understood(value)) else None


_SECTIONS = {
    "labels": {
        "text": Field(_wording, '"ねんりょうスライド額"', required=True),
        "means": Field(_known, '"燃料費調整単価" | "低圧" | "ignore"', required=True),
        **WHOSE,
    },
    "notes": {
        "text": Field(_note, '"※国の値引きの扱いは従来どおりです。"', required=True),
        "means": Field(_understood, '"国の値引きを含みます。" | "上限はありません。" | "ignore"', required=True),
        **WHOSE,
    },
    "notices": {**WHOSE, "area": AREA},
}
_MOST_SUGGESTED = 5


@dataclass
class Labels:
    labels: list[Entry] = field(default_factory=list)
    notices: list[Entry] = field(default_factory=list)
    places: list[tuple[str, str, Entry]] = field(default_factory=list)
    """Every entry, with its file and its place there."""

    def for_file(self, name: str) -> Teaching:
        """Of two entries for one thing, the later holds."""
        labels, notices = (
            [e for e in each if fnmatchcase(name, e.get("files", "*"))] for each in (self.labels, self.notices)
        )
        return Teaching(
            tuple((e.get("issuer", ""), Lesson(e["text"], e["means"], True, "is_note" in e)) for e in labels),
            next((e["issuer"] for e in reversed(notices) if "issuer" in e and "files" in e), ""),
            tuple(("" if "files" in e else e["issuer"], e["area"]) for e in notices if "area" in e),
        )


def load_labels(paths: Iterable[Path]) -> Labels:
    found = Labels()
    for path in paths:
        entries = toml_file.entries(toml_file.text_of(path), str(path), _SECTIONS)
        for number, entry in enumerate(entries["notices"], 1):
            if len(entry) < 2:
                key, example = ("area", AREA.example) if "files" in entry else ("files", WHOSE["files"].example)
                raise RunError(
                    "terms_missing_key", file=path, key=f"notices[{number}].{key}", example=f"{key} = {example}"
                )
        for section, listed in entries.items():
            found.places += [(path.name, f"{section}[{n}]", entry) for n, entry in enumerate(listed, 1)]
        found.labels += entries["labels"] + [entry | {"is_note": True} for entry in entries["notes"]]
        found.notices += entries["notices"]
    return found


def entries_to_paste(labels: Iterable[str], remark: str) -> str:
    """An entry for each unknown label. `remark` tells the user to put `means` right."""
    wordings = [part for part in dict.fromkeys(map(_unknown_part, labels)) if _wording(part)]
    entry = '[[labels]]\ntext = {}\nmeans = "燃料費調整単価"  # {}'
    return "\n\n".join(entry.format(quoted(part), remark) for part in wordings[:_MOST_SUGGESTED])


def note_to_paste(text: str, remark: str) -> str:
    return f'[[notes]]\ntext = {quoted(text)}\nmeans = "{IGNORE}"  # {remark}'


def _unknown_part(label: str) -> str:
    """Without its month, voltage, tax or unit, which must go on meaning what they do."""
    text = analyse(label)
    letters = list(text.folded)
    for token in text.tokens:
        if token.amount or not token.facets.measures:
            letters[token.start : token.end] = "(" * (token.end - token.start)
    return max(re.split(r"[()\[\]【】※*:]+", "".join(letters)), key=len).strip("の・/")
