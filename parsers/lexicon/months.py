"""Months named from the notice's own, and differences between months."""

from parsers.lexicon.entries import Cue, Word
from parsers.lexicon.facets import Change, Facets, Measure, of

_LAST = r"(?:前月|先月|前回|前期|現行)分?(?:単価)?"
_GAP = r"(?:単価)?(?:差[額異分引]?|比較?|増減[額幅]?|変動[額幅]?|変化)"
_LETTER = r"(?:\((?:[A-Ha-h]|\d|[ア-オ])\)|[A-Ha-h](?![A-Za-z])|[①-⑨])"
_MINUS = r"(?:[ー―-]|ひく)"
_NAMED = rf"(?<![A-Za-z×]|プラン|メニュー|タイプ|電灯|電力)(?:{_LETTER}?=)?"

LETTER = Cue("(A) ① B", rf"(?<![A-Za-z]){_LETTER}")
"""What a header is called in another's arithmetic."""
SUBTRACTION = Cue("(A)-(B) A-B (a)ひく(b) ①-②", rf"(?P<first>{_LETTER}){_MINUS}(?P<second>{_LETTER})")

WORDS = (
    Word("今月分 当月", r"(?:今回|今月|当月|今期)分?", Facets(offsets=(0,))),
    Word("前月分 現行単価", _LAST, Facets(offsets=(-1,))),
    Word("前々月", r"[前先]々月分?", Facets(offsets=(-2,))),
    Word("翌月分", r"(?:次回|翌月|来月|次月)分?", Facets(offsets=(1,))),
    Word("前月分との差 対前月 前月比 現行からの増減 前月差", rf"対?{_LAST}(?:との|と|からの)?{_GAP}|対{_LAST}", Facets(change=Change.OF_MONTH)),
    Word("増減 変動幅 値上げ幅", r"増減[額幅]?|変動[額幅]|^変動$|(?:値?[上下]げ|上昇|下落|改定|変化)幅", Facets(change=Change.OF_MONTH), alone=True),
    Word("との単価差 からの変動", rf"(?:との|からの){_GAP}", Facets(change=Change.OF_SOMETHING)),
    Word("単価差 差額 差引 差", r"単価差|価格差|差[額異分]|差し?引き?(?=$|[(A-Z①-⑨]|額)額?|差(?!し|引)|^比較$", Facets(change=Change.OF_SOMETHING), alone=True),
    Word("(B)-(A) (C)=A-B", rf"{_NAMED}{_LETTER}{_MINUS}{_LETTER}(?![×÷])", Facets(change=Change.OF_SOMETHING)),
    Word("①+②-③ (A)+(B) ①-②+③", rf"{_NAMED}{_LETTER}(?:{_MINUS}{_LETTER})*\+{_LETTER}(?:[+ー―-]{_LETTER})*(?![×÷])", of(Measure.SUM)),
)  # fmt: skip
