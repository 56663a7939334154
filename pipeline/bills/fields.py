"""What a header or a row's label names: 使用量(kWh) is `kwh`, and 燃料費調整額(単価) is `unit_price`."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from parsers.notation.characters import fold

_FUEL = r"(?:(?:燃料費?|燃調費?)(?:調整)?|fuel(?:cost)?adj(?:ustment)?)"
_WHOLE = r"(?:燃料費?|燃調費?)等(?:調整)?"
_RELIEF = r".*(?:国の|国に|政府|激変緩和|負担軽減|支援|補助).*?"
_SURCHARGE = (
    r"(?:再エネ|再生可能エネルギー|再生エネ(?:ルギー)?)(?:発電)?(?:促進)?(?:賦課金?|付加金)?等?|(?:FIT)?賦課金"
    r"|renewable(?:energy)?(?:surcharge|levy)"
)
_ISLAND = r"離島(?:ユニバーサル(?:サービス)?|ユニバ|US)?(?:調整)?"
_MARKET = r"(?:卸(?:電力)?)?市場(?:価格)?(?:調整|連動)"
_YEN, _RATE = r"(?:金?額|費|料金?|分|amount)?(?:金額|合?計)?", r"(?:(?:金?額|費)?単価|rate|(?:unit)?price)"
_USE = r"(?:ご?(?:電力|電気)?[使利]用(?:電力|電気)?量|(?:消費|購入|買電|受電|請求)?電力量|電力消費量|買電量)"

FIELDS = {
    "site": (
        r"(?:事業[所場]|施設|拠点|店舗?|需要場所|ご?使用場所|物件|建物|サイト|現場)(?:名称?)?",
        r"(?:営業所|支店|工場|学校|設置場所|供給場所)名?|需要家名?|名称|場所",
    ),
    "meter": (
        r"(?:お客(?:さま|様)|ご?契約|顧客|需要家)(?:番号|No\.?|ID|コード)", r"(?:計量?器|メーター?)(?:番号|No\.?|ID)",
    ),
    "supply_point": (r"(?:供給)?地点(?:特定)?番号",),
    "issuer": (
        r"(?:ご?契約)?(?:小売(?:電気)?(?:事業者|会社)|電力会社|電気事業者)名?",
        r"(?:供給(?:事業)?者|供給(?:元|会社)|事業者|ご?契約先|請求元|購入先)名?",
    ),
    "area": (r"(?:供給|電力)?(?:エリア|区域)名?", r"地域|管内"),
    "plan": (r"ご?契約種別|(?:ご?契約|料金)?(?:プラン|メニュー)名?", r"契約(?:区分|名|形態)?|(?:料金)?種別"),
    "voltage": (r"(?:供給|受電|契約)?電圧(?:区分|種別)?",),
    "month": (
        r"ご?請求(?:対象)?年?月[分度]?|bill(?:ing)?month",
        r"(?:供給|料金|対象|検針|適用)?年月[分度]?|(?:供給|料金|対象|検針|適用)月[分度]?|月[分度]",
        r"(?:今回)?(?:検針|計量)(?:年月)?日", r"ご?[使利]用年?月[分度]?|月別?", r"計上年?月", r"請求(?:年月)?日",
        r"(?:ご?[使利]用|(?:料金)?算定|請求|検針|対象)期間",
        r"(?:お?支払い?|振替|引落し?)年?(?:月日?|日)|日付|年月日|date",
    ),
    "year": (r"(?:請求)?年度?|西暦",),
    "days": (r"ご?(?:使用|請求|検針|供給|日割り?)?日数",),
    "kwh": (rf"(?:当月|今月|月間|合計|総)?{_USE}(?:合?計)?", r"kWh|usage|consumption"),
    "kwh_part": (r"(?:電力量|従量)料金.*数量",),
    "kwh_billed": (rf"(?:{_FUEL}|{_WHOLE})(?:額|費)?(?:数量|対象電力量|使用量)",),
    "amount": (_FUEL + _YEN,),
    "unit_price": (_FUEL + _RATE,),
    "total": (_WHOLE + _YEN,),
    "total_rate": (_WHOLE + _RATE,),
    "surcharge": (f"(?:{_SURCHARGE}){_YEN}",),
    "surcharge_rate": (f"(?:{_SURCHARGE}){_RATE}",),
    "relief_rate": (_RELIEF + _RATE,),
    "relief": (rf"{_RELIEF}{_YEN}(?<!数量)",),
    "island": (_ISLAND + _YEN,),
    "island_rate": (_ISLAND + _RATE,),
    "market": (_MARKET + _YEN,),
    "market_rate": (_MARKET + _RATE,),
}  # fmt: skip
"""Each field's headers, the likeliest first. Two columns that fit the same one are ambiguous."""
NAMES = ("site", "meter", "supply_point", "issuer", "area", "plan", "voltage")
USES = ("kwh", "kwh_billed", "kwh_part")
LINES = ("total", "amount", "total_rate", "unit_price")
"""The adjustment itself. The first of these that a bill has is the one that is judged."""
PARTS = ("relief", "island", "market")
SURCHARGES = ("surcharge", "surcharge_rate")
RATES = ("unit_price", "total_rate", *(f"{part}_rate" for part in (*PARTS, "surcharge")))
MEASURES = frozenset((*USES, *LINES, *PARTS, *SURCHARGES, *RATES))

ROLE = re.compile(r"数量|単価|(?:請求)?金額|額|値|数値|実績")
"""A header that needs a row's label to name a measure."""
LOOSE_MONTH = re.compile(r"[使利]用|計上|支払|振替|引落|期間|日")
"""In the header of a month that need not be the one by which the issuer prices the bill."""
OF_THE_ADJUSTMENT = re.compile(r"燃料|燃調|調整|離島|市場|支援|緩和")
DISCOUNT = re.compile(r"^(?!.*(?:力率|口座|契約)).*(?:値引|割引|軽減|還元|国)")
_OF_ANOTHER_CHARGE = re.compile(r"力率|端数|基本料金|口座|契約|計$")
_OF_NO_BAND = re.compile(
    r"指示|指針|検針値|発電|売電|余剰|太陽光|自家|契約|最大|無効|乗率|単価|再エネ|賦課|[料金]額|CO2|排出|/|あたり|当た?り|率"
)
OF_ANOTHER = re.compile(
    r"前年|前月|前回|昨年|翌月|(?<!電気・)(?<!電気)ガス|m3|累計|差|比|増減|予算|見込|計画|目標|平均"
    r"|水道(?![局部課施事])|灯油|[重軽]油|ガソリン|原料費"
)
_BRACKETS = re.compile(r"[(\[【<]([^)\]】>]*)[)\]】>]")
_KEPT = re.compile(r"数量|使用量|単価")
"""What counts in a header's brackets."""
_DECORATION = re.compile(
    r"^(?:[\W_①-⑳]|\d[.)]|うち|内(?=\W?[燃離市国]))+|[※*]\d*$|税[込抜別]き?|[()\[\]【】<>:_]|[▲△±]$"
    r"|(?<=[量額価費金月])[A-Za-z①-⑳](?:=.*)?$"
)
"""A bullet, a footnote's mark, the tax basis, or the letter by which a formula calls the column."""
_UNIT = re.compile(r"(?i)(?<=.)/?(?:[千万]?[円銭]/?(?:kWh)?|[千万]?kWh|MWh)$")


class Named(NamedTuple):
    field: str
    rank: int
    """0 for the likeliest of the field's headers, and -1 for one that the user gave."""


@lru_cache(maxsize=4096)
def stem(header: str) -> str:
    """Without its bullet, unit and remarks. A unit may give it a role: 燃料費調整(円/kWh) is a unit price."""
    text = fold(header)
    bare = _BRACKETS.sub(lambda inside: "".join(_KEPT.findall(inside[1])), text) or text
    bare = _UNIT.sub("", _DECORATION.sub("", bare))
    if bare and re.search("(?i)[円銭]/kWh", text):
        return bare.removesuffix("単価") + "単価"
    is_of_use = re.search("(?i)kWh", text) and re.fullmatch(f"(?:{_FUEL}|{_WHOLE})額?", bare)
    return f"{bare}数量" if is_of_use else bare


def qualifier(header: str) -> str:
    """What its brackets say, other than a unit: 昼間, of 使用量(昼間・kWh)."""
    return re.sub(r"(?i)単位|[千万kM]*Wh|\W", "", "".join(_BRACKETS.findall(fold(header))))


@lru_cache(maxsize=4096)
def is_band(header: str) -> bool:
    """A time band or a season, whatever it is called, is told by its unit."""
    text = fold(header)
    is_of_use = re.search(f"(?i)[kM]Wh|{_USE}(?!料)", text)
    return bool(is_of_use) and not _OF_NO_BAND.search(text) and not OF_ANOTHER.search(text)


@lru_cache(maxsize=4096)
def may_be_a_part(header: str) -> bool:
    """Of a figure that was not understood: it may be the adjustment, or a part of it."""
    text = fold(header)
    is_another = OF_ANOTHER.search(text) or _OF_ANOTHER_CHARGE.search(text) or re.search("(?i)(?<!/)kWh", text)
    return bool(OF_THE_ADJUSTMENT.search(text)) and not is_another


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
