"""Whether a page's text layer can be trusted."""

from parsers.document import Block, parts
from parsers.notation.characters import UNKNOWN, fold
from parsers.precompiled import compiled
from parsers.readers.geometry.runs import TextRun

_HIDES_A_FIGURE = compiled(rf"{UNKNOWN}[\d.,{UNKNOWN}]*\d(?:[円銭]|$)|\d[.,]?{UNKNOWN}+[.,]?[\d円銭]")
_STRAY_ACCENT = compiled(r"[\u0300-\u036f](?<![\p{Latin}\p{M}].)")
"""The engine moves a glyph with such a code onto the letter before, wherever it was drawn. It may be a sign."""
_KANA = compiled(r"[ぁ-んァ-ン]")
_KANJI = compiled(r"\p{Han}")
_NEVER_IN_JAPANESE = compiled(r"[^\p{Han}\p{Hiragana}\p{Katakana}\p{Common}\p{Greek}A-Za-zＡ-ｚ]|[\p{Cc}\ufffd]")
_COMMON_KANJI = "年月日円料電単価分会社金調整平均⽉⽇⾦"


def is_garbled(runs: list[TextRun]) -> bool:
    """True for a missing or wrong font map, whether or not the engine marks it."""
    text = "".join([run.text for run in runs])
    letters = "".join(set(text))
    if sum(map(text.count, _NEVER_IN_JAPANESE.findall(letters))) > 0.12 * len(text) + 2:
        return True
    if _STRAY_ACCENT.search(text):
        return True
    kanji = _KANJI.findall(letters)
    if len(kanji) > 40 and sum(map(text.count, _COMMON_KANJI)) < 0.015 * len(kanji):
        return True
    if kanji or _KANA.search(text):
        return False
    # Square glyphs that decode as narrow Latin letters are Japanese under a wrong map.
    latin = [run for run in runs if run.text.isascii() and len(run.text) > 3]
    return sum(run.right - run.left > 0.85 * run.size * len(run.text) for run in latin) > 0.3 * len(latin) + 1


def hides_a_figure(blocks: list[Block]) -> bool:
    """True if an undecodable glyph or a small picture touches an amount: it may be a sign or a digit."""
    return any(_HIDES_A_FIGURE.search(text) for part in parts(blocks) if UNKNOWN in (text := fold(part.text)))
