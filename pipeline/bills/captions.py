"""What is written around a table or in its spare cells: the issuer, the plan, the year, the tax basis, the units."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from parsers.lexicon import customers, places
from parsers.notation.characters import fold
from pipeline.bills.fields import MEASURES, NAMES, field_of
from pipeline.bills.months import YEAR, full_month

Facts = dict[str, str]
"""By field. The other keys are `tax`, `measure`, `part_month`, and the kinds of unit in `_UNITS`."""

_UNITS = {
    "use_unit": re.compile(r"(?i)(?<![\d/])(?:[千万]?kWh|MWh)"),
    "yen_unit": re.compile(r"(?<![\d十百千万])(?:千|百?万)?円(?!/|未満|単位)"),
    "rate_unit": re.compile(r"(?<!\d)(?:銭(?!未満|単位|まで|以下)|円(?=/))"),
}
_SCALES = {"千": "1E3", "百万": "1E6", "万": "1E4", "M": "1E3", "銭": "0.01"}
_UNTAXED = re.compile(r"税[抜別]|外税|税[^。]{0,8}(?:含ま|含みま[^す]|除[くきい]|抜[きい]|別途)|本体価格")
_TAXED = re.compile(r"税込|内税|税[^。]{0,8}(?:含む|含みます|含んで?[いだ][^な]|込み)")
_BREAK = re.compile(r"[\s,、・/|()\[\]【】「」■□●◆※_:]+")
_SUPPLIER = re.compile(r"電力|でんき|デンキ|エナジー|エネルギー|パワー|ガス")
_VOLTAGE = re.compile(r"(?:特別高圧|特高|高圧|低圧)(?:電力.?|契約|分)?")
_MONTH = re.compile(rf"(?:{YEAR})年\d\d?月(?!\d)")
_YEAR = re.compile(rf"(?:{YEAR})年度?|FY20\d\d")
_OF_THE_FILE = re.compile(r"作成|出力|更新|現在|時点|印刷|改定")
_A_LIST = re.compile(r"(?:の?(?:一覧|推移|実績|明細|集計|管理)表?|表)$")


def scale_of(unit: str) -> Decimal:
    """What turns a number in this unit into kWh or yen."""
    return Decimal(next((scale for sign, scale in _SCALES.items() if unit.upper().startswith(sign)), 1))


@lru_cache(maxsize=4096)
def basis_in(words: str) -> Facts:
    """The tax basis and the units. Words that name both bases give `either`."""
    text = fold(words)
    facts = {kind: found[0] for kind, pattern in _UNITS.items() if (found := pattern.search(text))}
    if _UNTAXED.search(text):
        facts["tax"] = "either" if _TAXED.search(text) else "excluded"
    elif _TAXED.search(text):
        facts["tax"] = "included"
    return facts


@lru_cache(maxsize=4096)
def facts_in(words: str) -> Facts:
    """Those of a cell whose header is unknown."""
    facts = dict(basis_in(words))
    if re.search("日割|途中|月中", words):
        facts["part_month"] = words
    for word in _words(words):
        if _VOLTAGE.fullmatch(word):
            facts["voltage"] = word
        elif word.startswith(("従量", "低圧電")) and customers.STANDARD_TARIFF.search(word):
            facts["plan"] = word
        elif word.endswith(("エリア", "管内")):
            facts["area"] = word
        elif _SUPPLIER.search(word) and places.BRAND.match(places.issuer_key(word)):
            facts["issuer"] = word
    return facts


def _words(text: str) -> list[str]:
    return [fold(word) for word in _BREAK.split(text.replace("（", " ").replace("）", " ").replace("：", " ")) if word]


def caption_of(row: list[str], given: Mapping[str, str]) -> Facts:
    """Those of a line outside the table. It may be a title, a remark, or pairs such as 電力会社 | 見本でんき."""
    cells = list(dict.fromkeys(filter(None, row)))
    facts: Facts = {}
    for cell in cells:
        facts |= facts_in(cell) | _period_in(cell) | dict(_measure_in(cell, given))
    if facts.get("tax") == "either":  # it tells which customers have which
        facts.pop("voltage", None)
    pieces = [piece for cell in cells for piece in re.split(r"\s*[:：]\s*|[\s　]+(?=\S+[:：])", cell) if piece]
    for name, value in pairwise(pieces):
        named = field_of(name, given)
        if named and named.field in NAMES and not field_of(value, given):
            facts[named.field] = value
    return facts


def _period_in(words: str) -> Facts:
    text = fold(words)
    if _OF_THE_FILE.search(text):
        return {}
    months = _MONTH.findall(text)
    if month := full_month(text):
        return {"month": month}
    if months and re.search("[~〜-]|から", text):
        return {"since": full_month(months[0]) or ""}
    if len(months) == 1:
        return {"month": full_month(months[0]) or ""}
    years = _YEAR.findall(text)
    return {"year": years[0]} if len(years) == 1 and not re.search(r"\d日", text) else {}


def _measure_in(words: str, given: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for word in _words(words):
        bare = _A_LIST.sub("", re.sub(r"^.*(?:年度?|月分?|別)の?", "", word))
        named = field_of(bare, given)
        if named and named.field in MEASURES and named.rank < 1:
            yield "measure", bare
