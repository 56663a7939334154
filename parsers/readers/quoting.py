"""Telling a mail's own text from the earlier mail that it quotes."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from parsers.lexicon import left_out
from parsers.lexicon.text import analyse
from parsers.lexicon.topics import TOPICS, Topic
from parsers.notation.characters import fold

_LINE_START = re.compile(r"(?i)(?=<(?:br|hr|/?p|/?div|tr|li|h[1-6]|/?blockquote)\b)|(?<=</blockquote>)")
_MARKUP = re.compile(r"(?is)<(style|title)\b.*?</\1>|<[^>]*>")
_WORD = re.compile(r"[▲△]?\d+(?:[.,]\d+)*|[^\W\d_]+")
_REPLY = re.compile(r"(?i)\b(?:re|fwd?)\s*[:：]|(?:返信|転送)\s*[:：]")
_FIELD = r"\W{0,2}(?:%s)\W{0,2}[:：】].*"
_SENDER = _FIELD % "from|差出人|送信者|送信元|発信者"
_DETAIL = _FIELD % "sent|date|to|cc|subject|送信日時?|送信済み|日時|日付|宛先|件名"
_OPENING = re.compile(
    rf"(?:{_SENDER}\n(?:.*\n)?{_DETAIL}|{_DETAIL}\n{_SENDER}"
    r"|[-_=―─]{2,} ?(?:original|forwarded|(?:元の|オリジナル ?)メ[ッー]|転送|引用).*"
    r"|.*(?:wrote|writes|forwarded message|書きました|のメール|のメッセージ|転送されたメッセージ) ?[:：]"
    r"|\d{4}[年/-].*\d:\d\d.*@.*[:：])$",
    re.IGNORECASE | re.MULTILINE,
)
"""How mailers introduce the earlier mail: with its header, a line that names it, or who wrote it and when."""


class _MailLine(NamedTuple):
    source: str
    shown: str
    is_marked: bool
    """As a quotation, by a > or a blockquote."""


def _lines(text: str, is_page: bool) -> Iterator[_MailLine]:
    depth = 0
    for source in _LINE_START.split(text) if is_page else text.splitlines(keepends=True):
        shown = " ".join((html.unescape(_MARKUP.sub("", source)) if is_page else source).split())
        depth += source.lower().startswith("<blockquote")
        yield _MailLine(source, shown, depth > 0 or shown.startswith((">", "＞")))
        depth -= source.lower().startswith("</blockquote")


def _start_of_unmarked_quote(lines: list[_MailLine]) -> int:
    """Outlook marks no line: all that follows its opening is quoted."""
    written = [(index, line) for index, line in enumerate(lines) if line.shown]
    for at, (index, _) in enumerate(written):
        ahead = [line for _, line in written[at : at + 3]]
        is_marked = any(line.is_marked for line in ahead[:2])
        if not is_marked and _OPENING.match("\n".join(line.shown for line in ahead)):
            return index
    return len(lines)


def not_on_page(plain: str, page: str) -> str:
    """The lines of a mail's plain text that have a word or a number which its web page lacks."""
    shown = fold(html.unescape(_MARKUP.sub("", page)))

    def is_shown(line: str) -> bool:
        phrases = (left_out.ADDRESS.re.sub("", fold(phrase)) for phrase in line.split())
        return all(word in shown for phrase in phrases for word in _WORD.findall(phrase))

    return "\n".join(line for line in plain.splitlines() if not is_shown(line))


def own_and_corrected(text: str, is_page: bool, subject: str) -> tuple[str, str]:
    """A mail that corrects is parted from what it quotes. Any other may be passing a notice on, and stays whole."""
    lines = list(_lines(text, is_page))
    end = _start_of_unmarked_quote(lines)
    own = [line for line in lines[:end] if not line.is_marked]
    quoted = [line for line in lines[:end] if line.is_marked] + lines[end:]
    said = "".join(line.shown for line in own)
    added_to_subject = _REPLY.split(subject)[0] if analyse(said).has_money else ""
    if not TOPICS[Topic.CORRECTION].search(f"{added_to_subject} {said}"):
        return text, ""
    return "".join(line.source for line in own), " ".join(line.shown for line in quoted)
