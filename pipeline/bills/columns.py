"""Finding the header of a table of bills, and which column is what."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from parsers.notation.characters import fold

_FUEL = r"(?:燃料費?|燃調費?)等?(?:調整)?"
_RELIEF = r"(?:.*(?:国の|政府|激変緩和|負担軽減|支援|補助).*?|値引き?(?:金?額)?)"
FIELDS = {
    "site": (r"(?:事業所|施設|拠点|店舗|需要場所|ご?使用場所|物件|建物|サイト)(?:名称?)?", r"需要家名?|名称|場所"),
    "meter": (r"供給地点(?:特定)?番号", r"(?:お客(?:さま|様)|ご?契約|顧客|需要家)(?:番号|No\.?)"),
    "issuer": (r"(?:小売(?:電気)?事業者|電力会社|電気事業者)名?", r"(?:供給(?:事業)?者|事業者|ご?契約先|請求元)名?"),
    "area": (r"(?:供給|電力)?(?:エリア|区域)名?", r"地域|管内"),
    "plan": (r"ご?契約種別|(?:ご?契約|料金)?(?:プラン|メニュー)名?", r"契約(?:区分|名)|種別"),
    "voltage": (r"(?:供給|受電|契約)?電圧(?:区分|種別)?",),
    "month": (
        r"ご?請求(?:対象)?年?月分?", r"(?:供給|料金|対象|検針)?年月分?|(?:供給|料金|対象|検針)月|月分",
        r"(?:今回)?検針(?:年月)?日", r"ご?使用年?月|月",
    ),
    "year": (r"(?:請求)?年度?|西暦",),
    "kwh": (r"(?:当月|今月|月間|合計)?ご?(?:電力|電気)?使用(?:電力)?量(?:合?計)?", r"電力量|kWh"),
    "amount": (rf"{_FUEL}(?:金?額|費|料金?)?",),
    "unit_price": (rf"{_FUEL}額?単価",),
    "relief": (rf"{_RELIEF}(?<!単価)",),
    "relief_rate": (rf"{_RELIEF}単価",),
    "island": (r"離島(?:ユニバーサルサービス)?調整額",),
    "market": (r"(?:卸)?市場(?:価格)?調整額",),
}  # fmt: skip
"""Each field's headers, the likeliest first. Two columns that fit the same one are ambiguous."""
_REMARK = re.compile(r"[(\[【][^)\]】]*[)\]】]|[※*]\d*$")
_OF_ANOTHER = re.compile(r"前年|前月|前回|昨年|ガス|m3|累計|差|千円|千kWh|MWh")
_FIRST_ROWS = 30


class Header(NamedTuple):
    row: int
    """From 0."""
    names: list[str]
    candidates: dict[str, list[int]]

    @property
    def missing(self) -> list[str]:
        found = {*self.candidates, *["amount"] * ("unit_price" in self.candidates)}
        return [field for field in ("month", "kwh", "amount") if field not in found]


def header_of(rows: list[list[str]], given: Mapping[str, str]) -> Header:
    """The row that names the most fields. A header may take two rows, as 燃料費調整 over 単価 and 額."""
    headers = [Header(0, [], {})]
    for index, row in enumerate(rows[:_FIRST_ROWS]):
        headers.append(Header(index, row, _candidates(row, given)))
        if index and not any(cell.strip()[-1:].isdecimal() for cell in row):
            both = _joined(rows[index - 1], row)
            headers.append(Header(index, both, _candidates(both, given)))
    return max(headers, key=lambda header: (-len(header.missing), len(header.candidates)))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    names, over = [], ""
    for top, bottom in zip(upper, lower, strict=False):
        over = top or (over if bottom else "")
        names.append(over if over == bottom else over + bottom)
    return names


def _candidates(names: list[str], given: Mapping[str, str]) -> dict[str, list[int]]:
    folded = [fold(name) for name in names]
    named = {field: [n for n, name in enumerate(folded) if name == fold(header)] for field, header in given.items()}
    taken = {place for places in named.values() for place in places}
    stems = {n: _stem(name) for n, name in enumerate(folded) if n not in taken and not _OF_ANOTHER.search(name)}
    found: dict[str, list[int]] = {}
    for field, patterns in FIELDS.items():
        fitting = ([n for n, stem in stems.items() if stem == field or re.fullmatch(p, stem)] for p in patterns)
        if places := named[field] if field in named else next(filter(None, fitting), []):
            found[field] = places
            stems = {place: stem for place, stem in stems.items() if place not in places}
    return found


def _stem(name: str) -> str:
    """Without its unit. An amount's header that is in yen per kWh names a unit price."""
    stem = _REMARK.sub("", name)
    return f"{stem}単価" if "/kWh" in name and not stem.endswith("単価") else stem
