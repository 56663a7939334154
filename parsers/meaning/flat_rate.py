"""The flat-rate (定額制) items, named from their row labels."""

import unicodedata
from functools import lru_cache

import regex

from parsers.meaning.mention import Labels
from parsers.notation.characters import fold

UNKNOWN_ITEM = "?"

_SIZE = regex.compile(r"(\d+(?:\.\d+)?)(kVA|VA|kW(?!h)|W)(?!を|以上|超)", regex.IGNORECASE)
_EACH = regex.compile(r"ごと|毎|増す")
_FLAT_RATE = regex.compile(r"定額|臨時電[灯力]A?$|深夜電力A|農事用電力B|公衆街路灯A|小型機器|1灯|1機器|総容量")


@lru_cache(maxsize=4096)
def flat_rate_item(row: Labels) -> str:
    """The item of a flat-rate row; empty for any other row, UNKNOWN_ITEM for one that cannot be named."""
    texts = [unicodedata.normalize("NFKC", fold(label)) for label in row]
    whole = "|".join(texts)
    if "kWh" in whole or "キロワット時" in whole:
        return ""
    sized = [text for text in texts if _SIZE.search(text)]
    if not sized:
        if "深夜電力A" in whole:
            return "night_power_a"
        return UNKNOWN_ITEM if _FLAT_RATE.search(whole) else ""
    number, unit = _SIZE.findall(sized[0])[-1]
    size = f"{number}{unit.lower()}"
    each = "per_" if _EACH.search(sized[0]) else ""
    if unit.lower() == "w":
        return f"lamp_{each}{size}"
    if unit.lower() == "kw":
        group = regex.search(r"臨時電力|農事用電力", whole)
        if group and group[0] == "農事用電力":
            return f"farm_power_{each}{size}"
        if group:
            return f"temp_power_{'' if number == '0.5' else 'per_'}{size}"
    elif "総容量" not in sized[0] and "機器" in "|".join(texts[: texts.index(sized[0]) + 2]):
        return f"device_{each}{size}"
    elif "総容量" in whole or "臨時電灯" in whole:
        return f"temp_lamp_{each}{size}"
    elif unit.lower() == "va" or "まで" in sized[0]:
        return UNKNOWN_ITEM
    return UNKNOWN_ITEM if _FLAT_RATE.search(whole) or regex.match(r"契約電力[\d.]+kW(?:まで.*)?$", sized[0]) else ""
