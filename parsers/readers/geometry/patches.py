"""The cells of a table that has few rules: its phrases, with the lines of a wrapped cell joined."""

from dataclasses import dataclass

from parsers.lexicon.text import analyse
from parsers.model import Box
from parsers.notation.characters import fold
from parsers.precompiled import compiled
from parsers.readers.geometry.runs import Rule, TextRun, enclose

_CONTINUES = compiled(r"\p{Hiragana}{1,5}$")


Row = list[TextRun]


Span = tuple[float, float]


@dataclass(slots=True)
class Patch:
    """The phrases of one cell. `band` is the gap between the rules above and below it."""

    phrases: list[TextRun]
    band: Span
    box: Box
    value: bool

    @property
    def text(self) -> str:
        return "\n".join(phrase.text for phrase in self.phrases)

    @property
    def middle(self) -> float:
        return (self.box[1] + self.box[3]) / 2

    @property
    def centre(self) -> float:
        return (self.box[0] + self.box[2]) / 2


def is_value(phrase: TextRun) -> bool:
    found = analyse(phrase.text)
    return found.is_value and (found.has_money or not found.rest) and not analyse(phrase.text).is_sentence


def is_dash(phrase: TextRun) -> bool:
    return fold(phrase.text) in ("-", "―")


def band_of(phrase: TextRun, rules: list[Rule]) -> Span:
    crossing = [rule.at for rule in rules if rule.start <= phrase.centre <= rule.end]
    above = max((at for at in crossing if at < phrase.middle), default=float("-inf"))
    return above, min((at for at in crossing if at > phrase.middle), default=float("inf"))


def patches_of(lines: list[Row], rules: list[Rule]) -> list[Patch]:
    """Join the lines of a wrapped cell."""
    bands = [[band_of(phrase, rules) for phrase in line] for line in lines]
    value_lines: dict[Span, set[int]] = {}
    for index, line in enumerate(lines):
        for phrase, band in zip(line, bands[index], strict=True):
            if is_value(phrase) and not _is_bracketed(phrase):
                value_lines.setdefault(band, set()).add(index)
    crowded = [band for band, indexes in value_lines.items() if len(indexes) > 1]
    patches: list[Patch] = []
    for line, line_bands in zip(lines, bands, strict=True):
        earlier = patches[-40:]
        for phrase, band in zip(line, line_bands, strict=True):
            one_row = band[1] < float("inf") and not any(
                band[0] <= top and bottom <= band[1] for top, bottom in crowded
            )
            above = next((p for p in reversed(earlier) if p.band == band and _wraps(p, phrase, one_row)), None)
            if above:
                above.phrases.append(phrase)
                above.box = enclose([above.box, phrase.box])
                above.value = analyse(above.text).is_value and not analyse(above.text).is_sentence
            else:
                patches.append(Patch([phrase], band, phrase.box, is_value(phrase)))
    return patches


def _is_bracketed(phrase: TextRun) -> bool:
    return fold(phrase.text)[:1] in "([<〔"


def _wraps(above: Patch, phrase: TextRun, one_row: bool) -> bool:
    last = above.phrases[-1]
    pitch = (phrase.middle - last.middle) / phrase.size
    aligned = min(abs(last.centre - phrase.centre), abs(last.left - phrase.left), abs(last.right - phrase.right))
    if not 0.5 < pitch < 1.7 or aligned > phrase.size:
        return False
    if (
        _is_bracketed(phrase)
        or (is_dash(phrase) and above.value and pitch < 1.4)
        or (len(last.text) == 1 == len(phrase.text) and not above.value)
    ):
        return True
    if above.value or is_value(phrase):
        return one_row and above.band[0] > last.middle - 3 * last.size and bool(analyse(phrase.text).facets.items)
    if one_row:
        return abs(last.centre - phrase.centre) < phrase.size or abs(last.left - phrase.left) < phrase.size
    return _runs_on(last.text, phrase.text)


def _runs_on(upper: str, lower: str) -> bool:
    """With no rule to go by, two lines are one label only where a word or a date runs across the break."""
    whole, first, second = analyse(upper + lower), analyse(upper), analyse(lower)
    if len(whole.rest) < len(first.rest) + len(second.rest) or len(whole.tokens) < len(first.tokens + second.tokens):
        return True
    if any(token.start < len(first.folded) < token.end for token in whole.tokens if token.facets.measures):
        return True
    if (second.is_sentence and not first.is_sentence) or _CONTINUES.match(lower):
        return True
    return fold(upper).endswith("~") or fold(lower).startswith("~")
