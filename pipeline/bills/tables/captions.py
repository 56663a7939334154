"""What is written around a table or in its spare cells: the issuer, the plan, the year, the tax basis, the units."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from parsers.lexicon import customers, places
from parsers.notation.characters import fold
from pipeline.bills.fields import MEASURES, NAMES, field_of
from pipeline.bills.supply import homes_of
from pipeline.bills.tables.months import YEAR, full_month
from pipeline.bills.tables.remarks import says_unsigned, void_in

Facts = dict[str, str]
"""By field. The other keys are `tax`, `measure`, `part_month`, `remark`, `void`, `unsigned` and the units in `_UNITS`.

Those of time are `months.CALENDAR`, `number` for a month with no year, `period` for the words that gave any of these,
and `month_from` for words by which the months are of use or of payment."""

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
_PLAN = re.compile(r"(?:低圧)?(?:電灯|動力)[A-C]?(?:契約|分)?|(?:業務|産業)用電力.{0,6}")
_MONTH = re.compile(rf"(?:{YEAR})(?:年\d\d?月|[./-]\d\d?(?![\d年]))")
_YEAR = re.compile(rf"FY20\d\d|(?:{YEAR})年度?|^(?:{YEAR})$")
_TWO_DIGITS = re.compile(r"(?<![\d和成RH第.])[23]\d(?=年)|(?<=FY)[23]\d(?!\d)")
_OF_USE = re.compile(r"[使利]用(?:分|月)|支払(?:分|月|ベース)|計上月")
_DATE = rf"(?:{YEAR})[年./-]\d\d?(?:月\d\d?日|[./-]\d\d?)"
_WRITING = r"作成|出力|更新|現在|時点|印刷|改定|提出|発行|報告"
_WHEN_WRITTEN = re.compile(rf"(?:{_WRITING})[年月日:]*{_MONTH.pattern}|{_MONTH.pattern}末?(?:{_WRITING})")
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
        elif _PLAN.fullmatch(word) or (word.startswith(("従量", "低圧電")) and customers.STANDARD_TARIFF.search(word)):
            facts["plan"] = word
        elif word.endswith(("エリア", "管内")):
            facts["area"] = word
        elif (_SUPPLIER.search(word) and places.BRAND.match(places.issuer_key(word))) or homes_of(word):
            facts["issuer"] = word
    return facts


@lru_cache(maxsize=4096)
def supply_in(site: str) -> Facts:
    """What a site's name adds, as in 本社（高圧）."""
    if not re.search("圧|電灯|動力|用電力", site):
        return {}
    return {name: text for name, text in facts_in(site).items() if name in ("voltage", "plan")}


def name_in(words: str) -> str:
    """What is left of a heading or a sheet's name, without the words that say something else: it may be a site."""
    words = words.strip("■□●◆【】[] ")
    rest = [word for word in _words(words) if not caption_of([word], {})]
    return words if len(rest) == len(_words(words)) else " ".join(rest)


def _words(text: str) -> list[str]:
    return [fold(word) for word in _BREAK.split(text.replace("（", " ").replace("）", " ").replace("：", " ")) if word]


def caption_of(row: list[str], given: Mapping[str, str]) -> Facts:
    """Those of a line outside the table. It may be a title, a remark, or pairs such as 電力会社 | 見本でんき."""
    cells = list(dict.fromkeys(filter(None, row)))
    facts: Facts = {}
    for before, cell in pairwise(["", *cells]):
        is_when_written = re.fullmatch(rf".{{0,2}}(?:{_WRITING})[年月日:]*", fold(before))
        facts |= facts_in(cell) | dict(_measure_in(cell, given)) | ({} if is_when_written else _period_in(cell))
        if void_in(cell):
            facts["remark"] = cell
        if of_use := _OF_USE.search(cell):
            facts["month_from"] = of_use[0]
        if says_unsigned(cell):
            facts["unsigned"] = cell
    if facts.get("tax") == "either":  # it tells which customers have which
        facts.pop("voltage", None)
    pieces = [piece for cell in cells for piece in re.split(r"\s*[:：]\s*|[\s　]+(?=\S+[:：])", cell) if piece]
    for name, value in pairwise(pieces):
        named = field_of(name, given)
        if named and named.field in NAMES and not field_of(value, given):
            facts[named.field] = value
        elif named and named.field == "year" and "度" in name and facts.get("year") == fold(value):
            facts["year"] = fold(value).removesuffix("度").removesuffix("年") + "年度"
    return facts


def _period_in(words: str) -> Facts:
    """A day that stands alone is the day of writing. 2026年3月期 is the year that ends in that month."""
    text = _TWO_DIGITS.sub(r"20\g<0>", fold(words))
    if re.search(rf"{_MONTH.pattern}.{{0,3}}(?:[~〜]|から|-(?:{YEAR}))", text) and (first := _MONTH.search(text)):
        return {"since": full_month(first[0]) or "", "period": words}
    text = _WHEN_WRITTEN.sub("", re.sub(_DATE, "", text))
    months = [month for each in _MONTH.findall(text) or [text] if (month := full_month(each))]
    numbers = re.findall(r"(?<![\d~-])(?:1[0-2]|0?[1-9])月(?![\d~期-]|から|末|現在)", _MONTH.sub("", text))
    years = _YEAR.findall(_MONTH.sub("", text))
    facts = {"number": numbers[0]} if len(numbers) == 1 else {}
    if len(months) == 1:
        facts |= {"month": months[0], "period": words}
        if re.search(r"月(?:期|決算|まで)", text):
            facts["until"] = months[0]
    if len({full_month(re.sub("FY|年度?", "", year) + "年1月") for year in years}) == 1:  # as 2025年度(令和7年度)
        facts |= {"year": years[0], "period": words}
    return facts


def _measure_in(words: str, given: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for word in _words(words):
        bare = _A_LIST.sub("", re.sub(r"^.*(?:年度?|月分?|別)の?", "", word))
        named = field_of(bare, given)
        if named and named.field in MEASURES and named.rank < 1:
            yield "measure", bare
