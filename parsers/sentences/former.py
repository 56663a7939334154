"""The keys of release 0.1, from which users' stored ids were made. Nothing here may change.

They left out symbols, marks, dates and many amounts, so several sentences can share one.
"""

import re

from parsers.document import Cell
from parsers.lazy import cached
from parsers.model import Reason
from parsers.precompiled import compiled
from parsers.sentences.cutting import Span, whole
from parsers.sentences.understood import Understood, is_signature

_CHANGING = (
    r"https?://[!-~]+|[\d.,]{1,20}[KkM]B"
    r"|(?:令和|平成|(?<![A-Za-z])[RH]\.?)?(?:\d{1,9}|元|[〇一二三四五六七八九十]+)年度?"
    r"|\d{1,9}(?=[~・、,-]\d+月)|(?:\d{1,9}|[一二三四五六七八九十]+)月(?:(?:\d+|末)日(?:~\d+日)?)?"
    r"|(?:20\d\d|R\d+)[/.-]\d\d?(?:[/.-]\d\d?)?(?![\d円])|(?<![\d/])\d\d?/\d\d?(?![\d/円])|\d\d?:\d\d"
    r"|\([月火水木金土日](?:曜日?)?\)"
)
_FOOTNOTE_MARK = r"[★☆]|\((?:注|※|\*)\d{0,2}\)|(?:[※*]|注(?=\d))(?:\d{1,2}(?:,\d)*(?![\d.,円銭月])|\d(?=20\d\d年))?"
_COUNTS = r"[\d.,円銭年月日かヶカkKtWVA/~・%灯-]|契約に?(?:つき|あたり|$)|機器|キロ|トン"
_MARKER = (
    r"^(?:\(?(?:参考|別紙)\d\)?|\(\d{1,2}\)|[①-⑳]|[ア-ン]\."
    rf"|\d{{1,2}}(?:[.)](?![\d.,]*[円銭]|\d{{1,3}}(?!\d))| |(?!{_COUNTS}|$))|-(?![\d.,]+(?:[円銭/]|$)|$))"
)
_SAYS_NOTHING = (
    r"(?:お知らせ|ご案内|ご連絡|について|および|及び|[のとはが]|以上|上?記|分|まで|算定|計算|による|ほか|等"
    r"|[A-Za-z]{1,3}(?![A-Za-z]))*"
)
_PUNCTUATION = re.compile(r"(?![▲△+-]\d|(?<=\d)\.\d|%)\W")
_COMPARES = re.compile(r"比べ|比較|くらべ|[月分](?:より|から)|前月|先月")
_RATE = re.compile(r"[▲△+-]?[\d.]+%")
_NO_WORDING = (Reason.BILL, Reason.FOR_COMPARISON, Reason.MOVEMENT, Reason.IGNORED, Reason.NOT_FILLED_IN)


def former_key(spans: list[Span], understood: Understood | None) -> str:
    return _key("".join(_without_amounts(span, understood) if understood else span.folded for span in spans))


def former_key_of_row(row: list[Cell], understood: Understood) -> str:
    """It was made of the cells that seemed to say something, and of their labels if one was an amount."""
    cells = [cell for cell in row if not cell.said.is_sentence]
    telling = [cell for cell in cells if _was_telling(cell, understood)]
    has_amount = any(cell.said.is_value for cell in telling)
    shown = [cell for cell in cells if cell in telling or (has_amount and not cell.said.is_value)]
    return former_key(list(map(whole, shown)), understood)


def _was_telling(cell: Cell, understood: Understood) -> bool:
    text, said = cell.said, cell.said.facets
    reasons = (understood.strays.get((cell.spot, each.printed)) for each in text.amounts if each.looks_like_money)
    if any(reason and reason not in _NO_WORDING for reason in reasons):
        return True
    is_label = text.raw in understood.labels or bool(text.amounts)
    if understood.labels.get(text.raw):
        return False
    if cell.spot in understood.notes and (said.contracts or not is_label):
        return True
    if compiled(_SAYS_NOTHING).fullmatch(text.rest):
        return not is_label and bool(said.contracts or said.stages or said.taxes)
    return not is_signature(cell.text, understood.signature) and not (is_label and said.is_name)


@cached
def _key(words: str) -> str:
    if _COMPARES.search(words):
        words = _RATE.sub("", words)
    for pattern in (_CHANGING, _FOOTNOTE_MARK, _MARKER):
        words = compiled(pattern).sub("", words)
    return _PUNCTUATION.sub("", words)


def _without_amounts(span: Span, understood: Understood) -> str:
    text, kept, position = span.piece.said, [], 0
    for start, end, amount in span.amounts():
        reason = understood.strays.get((span.piece.spot, amount.printed))
        if reason in _NO_WORDING if reason else amount.looks_like_money or text.is_value:
            kept.append(span.folded[position:start])
            position = end
    return "|".join([*kept, span.folded[position:]])
