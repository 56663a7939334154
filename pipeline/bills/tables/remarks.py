"""Words beside a figure that change what it means: an estimate, a cancellation, a settlement, a sign."""

import re
from functools import lru_cache

from parsers.notation.characters import fold

_VOID = re.compile(
    r"見込み?|見積|予[測想]|予算(?!科目|執行)|(?<!払)(?<!払い)(?<!振替)(?<!振込)(?<!落)(?<!落し)予定(?![地日])|概算|推[定計]"
    r"|(?<!都市)(?<!実行)計画(?![停課部係室])|試算|暫定|速報|想定|目安|未検針|[前昨]年(?:度|同月)?(?:の?実績|の?値|並)|未確定|未着|未請求|仮(?:計上|値|入力|置|の|$|\))"
    r"|取り?消し?|キャンセル|無効(?!電)|再掲|内数|削除|破棄|赤伝|重複|誤請求|誤り|差し?替え?前|[訂修]正前"
    r"|(?i:estimate|forecast|cancel|void)"
)
_EVERYDAY = re.compile(
    r"(?<=[^\W\d月度分])(?<!当初)(?<!請求)(?<!使用)(?:予算|予定|計画)|(?:予算|予定|計画)(?![額値分案書表量]|ベース)(?=\w)"
    r"|(?:見込み?|見積|予[測想]|想定)(?:より|[比内]|[通ど]お?り)|(?:検針|入力)誤り"
)
"""Such a word, said of something other than the row's figures: 経常予算, LED化予定, 見込みより多い."""
_PART_OF_ANOTHER = re.compile(r"再掲|内数|^\W*(?:うち(?![ぁ-ん])|内[)、,:]|内訳)")
_ROUTINE = re.compile(
    r"(?:経理|担当者?|課長)?(?:確認|承認|照合|入力|処理|検収)済み?|(?:お?支払い?|(?:口座)?振替|振込み?|引き?落と?し?|納付)(?:予定|期限)?[日済]?み?"
    r"|予算(?:科目.*|内)|実績値?|確定値?|通常|(?:特に|特記事項)?なし|(?i:ok)|\d+[/月]\d+日?|[\W済]"
)
_NOTES = re.compile(r"備考|摘要|メモ|注[記釈]|コメント|特記|補足|理由|(?i:note|remark|memo|comment)")
"""In the header of a column of free words."""
_SETTLEMENT = re.compile(
    r"[精清]算|[訂修更補]正|再[請発計]|返金|還付|追徴|追加請求|相殺|過[誤不]|差額|遡及|繰り?越|合算|按分|協定|まとめて"
    r"|調整(?![額単費課室池係制])|(?:[2-9二三]|1[0-2])[ヶヵかカケ]月|[前先翌]月分|月分.{0,3}(?:含|込)"
    r"|(?:メータ|計器|計量器).{0,2}(?:交換|取替|故障)|(?:契約|プラン|種別|料金|会社).{0,2}(?:変更|改定)|切り?替"
    r"|過(?:請求|払|[大小少])|不足[分額]|[をて](?:差し?引|[加減]算|控除|充当)"
)
_MINUS = r"[-▲△▼]|マイナス|減[額算]?|控除|差引き?|値引き?|割引き?|還元"
_PLUS = r"\+|プラス|加算|増額?"
_HEADER_SIGN = re.compile(rf"[(\[【・、,/](?:{_MINUS})(?:表[記示]|調整|[額分円値])?[)\]】・、,/]|[▲△]$|^[▲△]")
_UNSIGNED = re.compile(r"絶対値|符号[なを無省]|(?:マイナス|[▲△]|符号).{0,4}省略|(?:正|プラス)の?[数値]?で|赤字?[はが]")
_BEFORE_RELIEF = re.compile(r"(?:値引き?|割引|補助金?|支援|緩和|軽減)[^()]{0,5}(?:前|除[くき]|含ま[なず]|抜き|なし)")
OF_A_PRICE = re.compile(
    r"符号|マイナス|[▲△]|[値割]引|[加減]算|補助|支援|軽減|緩和|単価|燃[料調]|月分|[高低]圧|プラン|契約|特約"
)
"""In a remark that may be why a bill has another price, or another sign."""
RECKONED = re.compile(r"検算|計算|算定|想定|理論|正しい|本来|[当自弊]社")
"""In the header of the office's own figure, beside the issuer's."""
FOOTNOTE = ("※", "注", "*", "(注", "（注")


@lru_cache(maxsize=4096)
def void_in(words: str) -> str:
    """The word by which a row may be no bill."""
    found = _VOID.search(fold(words))
    return found[0] if found else ""


@lru_cache(maxsize=4096)
def is_void(words: str) -> bool:
    """They say that this row or sheet is no bill, and do not merely have such a word."""
    return bool(void_in(words) and _VOID.search(_EVERYDAY.sub("|", fold(words))))


@lru_cache(maxsize=4096)
def is_part_of_another(site: str) -> bool:
    """As （再掲）本庁舎 and うち食堂 are: their figures are in another row too."""
    return bool(_PART_OF_ANOTHER.search(fold(site)))


@lru_cache(maxsize=4096)
def is_a_clue(header: str, text: str) -> bool:
    """Any remark may explain an amount, unless it only says that the bill was checked or paid."""
    is_remark = _NOTES.search(header) or void_in(text)
    return bool(is_remark and _ROUTINE.sub("", fold(text)))


@lru_cache(maxsize=4096)
def speaks_of_settlement(words: str) -> bool:
    """The amount may then hold more than this month's price."""
    return bool(_SETTLEMENT.search(re.sub(r"燃料費?等?調整", "", fold(words))))


@lru_cache(maxsize=4096)
def remark_on(remarks: str, month: int) -> str:
    """The first of a table's remarks, one on each line, that names this month or no one month."""
    for remark in remarks.splitlines():
        text = fold(remark)
        named = re.findall(r"(\d\d?)(?=月|[・、,]\d\d?月)", text)
        if not named or month in map(int, named) or re.search("以降|以後|から|~", text):
            return remark
    return ""


@lru_cache(maxsize=4096)
def sign_of(cell: str) -> int:
    """Of a cell that is a sign and no more: -1 or 1. Otherwise 0."""
    text = fold(cell).strip("()")
    return -1 if re.fullmatch(_MINUS, text) else 1 if re.fullmatch(_PLUS, text) else 0


@lru_cache(maxsize=4096)
def is_minus_header(header: str) -> bool:
    """As in 燃料費調整額（△）. A legend, such as △はマイナス, is none."""
    return bool(_HEADER_SIGN.search(fold(header)))


@lru_cache(maxsize=4096)
def is_before_relief(header: str) -> bool:
    return bool(_BEFORE_RELIEF.search(fold(header)))


def says_unsigned(words: str) -> bool:
    return bool(_UNSIGNED.search(fold(words)))
