"""Positioned text, from any engine, and its assembly into lines and phrases."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from operator import attrgetter

from msgspec import Struct

from parsers.model import Box
from parsers.notation.characters import UNKNOWN
from parsers.precompiled import compiled

_SPACE_GAP = 0.2
_PHRASE_GAP = 1.25
"""Gaps, in font sizes, that make a space and that part two phrases."""

_LEADS_NUMBER = compiled(rf"[▲△▼▽＋+{UNKNOWN}]|マイナス")
_DASH = compiled(r"[−－‐–-]")
_NUMBER = compiled(r"[¥￥]?\d")
_SIGNS = frozenset("▲△−－‐–-＋+")
_WHOLE_AMOUNT = compiled(r"[▲△−－‐–＋+-]?\s?\d[\d.,．，\s円銭]*(?:[/／][a-zA-Z]+)?")
_ONE_LETTER = compiled(r"(?:^|\s)[\p{Han}\p{Hiragana}\p{Katakana}]$")
_MARKER = compiled(r"[●○◆◇■□・※＊*]\d?|\d{1,2}[.．]?|[(（]注?\d[)）]")
_UNIT = compiled(r"[円銭]")
_FOOTNOTE = compiled(r"[\d,)）(（]{1,4}")


class TextRun(Struct, gc=False):
    """Characters that touch, on one baseline. `middle` is half way up the letters."""

    text: str
    left: float
    right: float
    middle: float
    size: float
    edges: list[float] | None = None
    """Each character's left edge, where the engine gives it."""
    parts: list["TextRun"] | None = None
    """For a phrase, the runs that it was joined from."""

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def box(self) -> Box:
        return self.left, self.middle - self.size * 0.55, self.right, self.middle + self.size * 0.55

    def characters(self) -> list["TextRun"]:
        if not self.edges:
            return [self]
        rights = [*self.edges[1:], self.right]
        return [TextRun(*glyph, self.middle, self.size) for glyph in zip(self.text, self.edges, rights, strict=True)]


class Rule(Struct, frozen=True, gc=False):
    """A ruled line: `at` across its direction, from `start` to `end` along it."""

    at: float
    start: float
    end: float


@dataclass(slots=True)
class Marks:
    """Everything on one upright page."""

    runs: list[TextRun] = field(default_factory=list)
    horizontal: list[Rule] = field(default_factory=list)
    vertical: list[Rule] = field(default_factory=list)
    turn: float = 0.0
    landscape: bool = False
    hidden: list[TextRun] = field(default_factory=list)
    slanted: list[TextRun] = field(default_factory=list)
    """Stamps and watermarks."""
    struck: list[TextRun] = field(default_factory=list)
    crossed: list[TextRun] = field(default_factory=list)
    """Words with a line through them and no digit. They are read too, since the line may be a table's."""
    red: list[TextRun] = field(default_factory=list)
    """Those of `runs` that are set in red."""


def enclose(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def lines_of(runs: list[TextRun]) -> list[list[TextRun]]:
    """The phrases of each line, top to bottom and left to right, whatever the drawing order."""
    if len(runs) == 1:
        return [runs]
    lines: list[list[TextRun]] = []
    anchor = None
    for run in sorted(runs, key=attrgetter("middle")):
        if anchor is None or run.middle - anchor.middle > 0.5 * max(run.size, anchor.size):
            lines.append([run])
            anchor = run
        else:
            lines[-1].append(run)
            if run.size > anchor.size * 1.15:
                anchor = run
    return [_phrases(line) if len(line) > 1 else line for line in lines]


def text_of(lines: list[list[TextRun]]) -> str:
    return "\n".join(["\t".join([phrase.text for phrase in line]) for line in lines])


def _phrases(line: list[TextRun]) -> list[TextRun]:
    line.sort(key=attrgetter("left"))
    for before, run in pairwise(line):
        if before.right - run.left > 0.55 * min(run.right - run.left, run.size):
            line = _without_overprint(line)
            break
    phrases: list[TextRun] = []
    for run, following in zip_longest(line, line[1:]):
        last = phrases[-1] if phrases else None
        gap = (run.left - last.right) / max(run.size, last.size) if last else 0.0
        if last is None or (
            not _belong_together(last.text, run.text, gap)
            if gap > _PHRASE_GAP
            else _opens_cell(last, run, following, gap)
        ):
            phrases.append(TextRun(run.text, run.left, run.right, run.middle, run.size, parts=[run]))
            continue
        raised = run.size < 0.8 * last.size and run.middle < last.middle - 0.15 * last.size
        last.text += "※" if raised and _FOOTNOTE.fullmatch(run.text) else (" " if gap > _SPACE_GAP else "") + run.text
        last.right = max(last.right, run.right)
        assert last.parts
        last.parts.append(run)
        if run.size > last.size:
            last.size, last.middle = run.size, run.middle
    return phrases


def cut(phrase: TextRun, edges: list[float]) -> list[TextRun]:
    """The phrase, parted at each of its spaces that lies on one of the edges."""
    groups: list[list[TextRun]] = []
    for run in phrase.parts or [phrase]:
        end, slack = groups[-1][-1].right if groups else 0.0, 0.1 * run.size
        is_edge = run.left - end > _SPACE_GAP * run.size and any(end - slack < x < run.left + slack for x in edges)
        groups += [[]] if is_edge or not groups else []
        groups[-1].append(run)
    return [phrase] if len(groups) == 1 else [part for group in groups for part in _phrases(group)]


def _opens_cell(last: TextRun, run: TextRun, following: TextRun | None, gap: float) -> bool:
    """Where no rule parts them, a figure, or a sign at its cell's far edge, may all but touch the cell before."""
    if run.text in _SIGNS:
        is_far = following and following.left - run.right > run.left - last.right and _NUMBER.match(following.text)
        return bool(is_far) and (run.text in "▲△" or bool(_WHOLE_AMOUNT.fullmatch(last.text)))
    return (
        gap > 0.6
        and bool(_WHOLE_AMOUNT.fullmatch(last.text) and _WHOLE_AMOUNT.fullmatch(run.text))
        and not run.text.endswith("銭")
    )


def _belong_together(before: str, after: str, gap: float) -> bool:
    """A sign at its cell's far edge, a letter-spaced label, a bullet, a unit."""
    if _NUMBER.match(after):
        if _LEADS_NUMBER.fullmatch(before) or (gap < 2.5 and _DASH.fullmatch(before)):
            return True
    elif gap < 3 and before[-1].isdecimal() and _UNIT.match(after):
        return True
    if gap < 3 and _MARKER.fullmatch(before) and (not before.isdecimal() or not _NUMBER.match(after)):
        return len(after) > 1
    return gap < 8 and len(after) == 1 and bool(_ONE_LETTER.search(before) and _ONE_LETTER.match(after))


def _without_overprint(line: list[TextRun]) -> list[TextRun]:
    """Drop glyphs printed twice to look bold. Two different digits in one place cannot be read."""
    kept: list[TextRun] = []
    for glyph in sorted((glyph for run in line for glyph in run.characters()), key=attrgetter("left")):
        reach = min(0.6 * (glyph.right - glyph.left), 0.3 * glyph.size)
        under = [other for other in kept[-3:] if glyph.left - other.left < max(reach, 0.1 * glyph.size)]
        if any(other.text == glyph.text for other in under):
            continue
        if glyph.text.isdecimal() and any(other.text.isdecimal() for other in under):
            glyph = TextRun(UNKNOWN, glyph.left, glyph.right, glyph.middle, glyph.size)
        kept.append(glyph)
    return kept
