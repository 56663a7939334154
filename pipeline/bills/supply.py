"""What a bill says of its supply, as far as that decides its price."""

import re
from functools import cache
from typing import NamedTuple

from parsers.lexicon.facets import Area, only
from parsers.lexicon.places import issuer_key
from parsers.lexicon.text import analyse
from parsers.notation.characters import fold
from parsers.quantities import Voltage
from pipeline.bills.bill import Bill
from pipeline.reference.typed import area_of

_SUPPLY_POINT = re.compile(r"(0[1-9]|10)\d{20}")
"""Its first two digits are the area, in the order of `Area`."""
_WITH_BLOCK = re.compile(r"従量電灯A?$|電灯A|最低料金")
_WITHOUT_BLOCK = re.compile(r"電灯[BC]|低圧電力|動力")
_UTILITIES = {
    Area.HOKKAIDO: "北海道電力?|北電|道電|ほくでん|HEPCO",
    Area.TOHOKU: "東北電力?",
    Area.TOKYO: "東京電力?|東電|TEPCO|テプコ",
    Area.CHUBU: "中部電力?|中電(?:ミライズ)?",
    Area.HOKURIKU: "北陸電力?|陸電|北電|りくでん",
    Area.KANSAI: "関西電力?|関電|かんでん|KEPCO",
    Area.CHUGOKU: "中国電力?|中電(?!ミライズ)|エネルギア",
    Area.SHIKOKU: "四国電力?|四電|よんでん|YONDEN",
    Area.KYUSHU: "九州電力?|九電|きゅうでん|KYUDEN",
    Area.OKINAWA: "沖縄電力?|沖電|おきでん",
}
"""As offices call them. 北電 and 中電 are each said of two."""
_SELLERS = {Area.TOKYO: "エナジーパートナー", Area.CHUBU: "ミライズ"}
"""What follows the utility's name in that of the company that sends its bills."""
_RETAIL_ARM = r"・?\(?(?:EP|エナジー(?:パートナー)?|ミライズ)?\)?"


class Supply(NamedTuple):
    issuer: str
    area: str
    item: str
    plan: str
    tax: str
    is_area_unread: bool
    """Its column has a name that is no area, such as a district of the company's own."""

    @property
    def has_block(self) -> bool:
        return bool(_WITH_BLOCK.search(self.plan))

    @property
    def may_have_block(self) -> bool:
        return not _WITHOUT_BLOCK.search(self.plan)

    @property
    def is_utilitys(self) -> bool:
        """The issuer is the utility of the supply's area."""
        return self.area in homes_of(self.issuer)

    @property
    def is_regulated(self) -> bool:
        """A utility's 従量電灯 is, and so has the cap."""
        return self.is_utilitys and "従量電灯" in self.plan


@cache
def homes_of(issuer: str) -> tuple[str, ...]:
    """The areas whose utility goes by this name."""
    key = issuer_key(issuer)
    homes = [area for area, names in _UTILITIES.items() if re.fullmatch(f"(?i)(?:{names}){_RETAIL_ARM}", key)]
    if not homes and "電力" in key and not (name := analyse(key)).rest:
        homes = list(name.facets.homes)
    return tuple(map(str, homes))


def names_of(issuer: str) -> list[str]:
    """A utility's name in full, and then its short ones. Any other issuer has the one that is given."""
    homes = homes_of(issuer)
    if len(homes) != 1 or re.search("グリッド|送配電|ネットワーク", issuer):
        return [issuer]
    names = re.findall(r"\w+", _UTILITIES[Area(homes[0])])
    return [f"{names[0]}{_SELLERS.get(Area(homes[0]), '')}株式会社", *names[1:]]


def supply_of(bill: Bill) -> Supply:
    number = bill.supply_point or bill.meter
    point = _SUPPLY_POINT.fullmatch(re.sub(r"[-' ]", "", fold(number))) if len(number) > 21 else None
    area = bill.area or (list(Area)[int(point[1]) - 1] if point else "")
    return _supply(bill.issuer, area, bill.plan, bill.voltage, bill.tax)


@cache
def _supply(issuer: str, area: str, plan: str, voltage: str, tax: str) -> Supply:
    known, item = area_of(area) or "", _voltage_in(voltage) or _voltage_in(plan)
    return Supply(issuer, known, item, fold(plan), tax, is_area_unread=bool(area and not known))


def _voltage_in(words: str) -> str:
    text = fold(words)
    if named := only([item for item in analyse(text).facets.items if item in tuple(Voltage)]):
        return str(named)
    if re.fullmatch(r"(?i)6,?[06]00V?|6(?:\.[06])?kV", text):
        return Voltage.HIGH
    if re.search("電灯|街路灯", text):
        return Voltage.LOW
    return Voltage.HIGH if re.search("(?:業務|産業)用.*電力|^(?:業務|産業)用$", text) else ""


@cache
def issuer_key_of(issuer: str) -> str:
    """A utility has one key, by whichever of its names it is called."""
    return " ".join(homes_of(issuer)) or issuer_key(issuer).casefold()
