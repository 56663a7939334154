"""What a header or a row's label names: 使用量(kWh) is `kwh`, and 燃料費調整額(単価) is `unit_price`."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from parsers.notation.characters import fold

_FUEL = r"(?:燃料費?|燃調費?)(?:調整)?"
_WHOLE = r"(?:燃料費?|燃調費?)等(?:調整)?"
_RELIEF = r"(?:.*(?:国の|国に|政府|激変緩和|負担軽減|支援|補助).*?|値引き?)"
_ISLAND = r"離島(?:ユニバーサル(?:サービス)?|ユニバ|US)?(?:調整)?"
_MARKET = r"(?:卸(?:電力)?)?市場(?:価格)?(?:調整|連動)"
_YEN, _RATE = r"(?:金?額|費|料金?|分)?(?:金額|合?計)?", r"(?:金?額|費)?単価"
_USE = r"(?:ご?(?:電力|電気)?[使利]用(?:電力|電気)?量|(?:消費|購入|買電|受電|請求)?電力量|電力消費量|買電量)"
_TIME = r"(?:昼間?|夜間?|深夜|朝晩|ピーク|重負荷|デイ|ナイト|リビング|平日|休日|夏季|その他季|第?[1-3]段階?)"
_TIME += r"(?:時間帯?|タイム)?"

FIELDS = {
    "site": (
        r"(?:事業所|施設|拠点|店舗?|需要場所|ご?使用場所|物件|建物|サイト|現場)(?:名称?)?", r"需要家名?|名称|場所",
    ),
    "meter": (r"供給地点(?:特定)?番号", r"(?:お客(?:さま|様)|ご?契約|顧客|需要家)(?:番号|No\.?)"),
    "issuer": (
        r"(?:ご?契約)?(?:小売(?:電気)?(?:事業者|会社)|電力会社|電気事業者)名?",
        r"(?:供給(?:事業)?者|供給(?:元|会社)|事業者|ご?契約先|請求元|購入先)名?",
    ),
    "area": (r"(?:供給|電力)?(?:エリア|区域)名?", r"地域|管内"),
    "plan": (r"ご?契約種別|(?:ご?契約|料金)?(?:プラン|メニュー)名?", r"契約(?:区分|名|形態)?|(?:料金)?種別"),
    "voltage": (r"(?:供給|受電|契約)?電圧(?:区分|種別)?",),
    "month": (
        r"ご?請求(?:対象)?年?月[分度]?",
        r"(?:供給|料金|対象|検針|適用)?年月[分度]?|(?:供給|料金|対象|検針|適用|計上)月|月[分度]",
        r"(?:今回)?検針(?:年月)?日", r"ご?[使利]用年?月|月", r"請求日",
    ),
    "year": (r"(?:請求)?年度?|西暦",),
    "days": (r"ご?(?:使用|請求|検針|供給|日割り?)?日数",),
    "kwh": (rf"(?:当月|今月|月間|合計|総)?{_USE}(?:合?計)?", r"kWh"),
    "kwh_part": (rf"{_TIME}(?:の?{_USE}|数量)|{_USE}{_TIME}|(?:電力量|従量)料金(?:{_TIME})?数量",),
    "kwh_billed": (rf"(?:{_FUEL}|{_WHOLE})(?:額|費)?(?:数量|対象電力量|使用量)",),
    "amount": (_FUEL + _YEN,),
    "unit_price": (_FUEL + _RATE,),
    "total": (_WHOLE + _YEN,),
    "total_rate": (_WHOLE + _RATE,),
    "relief_rate": (_RELIEF + _RATE,),
    "relief": (rf"{_RELIEF}{_YEN}(?<!数量)",),
    "island": (_ISLAND + _YEN,),
    "island_rate": (_ISLAND + _RATE,),
    "market": (_MARKET + _YEN,),
    "market_rate": (_MARKET + _RATE,),
}  # fmt: skip
"""Each field's headers, the likeliest first. Two columns that fit the same one are ambiguous."""
NAMES = ("site", "meter", "issuer", "area", "plan", "voltage")
USES = ("kwh", "kwh_billed", "kwh_part")
LINES = ("total", "amount", "total_rate", "unit_price")
"""The adjustment itself. The first of these that a bill has is the one that is judged."""
PARTS = ("relief", "island", "market")
RATES = ("unit_price", "total_rate", *(f"{part}_rate" for part in PARTS))
MEASURES = frozenset((*USES, *LINES, *PARTS, *RATES))

ROLE = re.compile(r"数量|単価|(?:請求)?金額|額|値|数値|実績")
"""A header that needs a row's label to name a measure."""
OF_THE_ADJUSTMENT = re.compile(r"燃料|燃調|調整|離島|市場|値引|支援|緩和")
OF_ANOTHER = re.compile(
    r"前年|前月|前回|昨年|翌月|(?<!電気・)(?<!電気)ガス|m3|累計|差|比|増減|予算|見込|計画|目標|平均"
)
_BRACKETS = re.compile(r"[(\[【<]([^)\]】>]*)[)\]】>]")
_KEPT = re.compile(rf"数量|使用量|単価|{_TIME}")
"""What counts in a header's brackets."""
_DECORATION = re.compile(r"^(?:[\W_]|\d[.)]|うち|内(?=\W?[燃離市国]))+|[※*]\d*$|税[込抜別]き?|[()\[\]【】<>:_]")
_UNIT = re.compile(r"(?i)(?<=.)/?(?:[千万]?[円銭]/?(?:kWh)?|[千万]?kWh|MWh)$")


class Named(NamedTuple):
    field: str
    rank: int
    """0 for the likeliest of the field's headers, and -1 for one that the user gave."""


def stem(header: str) -> str:
    """Without its bullet, unit and remarks. A unit may give it a role: 燃料費調整(円/kWh) is a unit price."""
    text = fold(header)
    bare = _BRACKETS.sub(lambda inside: "".join(_KEPT.findall(inside[1])), text) or text
    bare = _UNIT.sub("", _DECORATION.sub("", bare))
    if bare and re.search("(?i)[円銭]/kWh", text):
        return bare.removesuffix("単価") + "単価"
    is_of_use = re.search("(?i)kWh", text) and re.fullmatch(f"(?:{_FUEL}|{_WHOLE})額?|{_TIME}", bare)
    return f"{bare}数量" if is_of_use else bare


def field_of(header: str, given: Mapping[str, str]) -> Named | None:
    """`given` has the headers that the user named, by field. Those fields have no other."""
    for field, name in given.items():
        if fold(name) == fold(header):
            is_whole = field in ("amount", "unit_price") and "等" in header
            return Named({"amount": "total", "unit_price": "total_rate"}[field] if is_whole else field, -1)
    return _known(header)


@lru_cache(maxsize=4096)
def _known(header: str) -> Named | None:
    if header in FIELDS:
        return Named(header, 0)
    if len(header) > 60 or OF_ANOTHER.search(fold(header)):
        return None
    bare = stem(header)
    for field, patterns in FIELDS.items():
        for rank, pattern in enumerate(patterns):
            if re.fullmatch(pattern, bare, re.IGNORECASE):
                return Named(field, rank)
    return None
