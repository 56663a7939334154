"""The names of flat-rate (定額制) items, which a row gives in several labels."""

from parsers.lazy import cached
from parsers.lexicon import customers
from parsers.lexicon.facets import Per
from parsers.lexicon.text import Labels, facets_of

UNKNOWN_ITEM = "?"


@cached
def flat_rate_item(labels: Labels) -> str:
    """The item of a flat-rate row; empty for any other row, UNKNOWN_ITEM for one that cannot be named."""
    texts = [label.folded for label in labels]
    whole = "|".join(texts)
    if facets_of(labels).per is Per.KWH or "kWh" in whole:
        return ""
    is_flat = bool(customers.FLAT_RATE.search(whole))
    sized = next((text for text in texts if customers.FLAT_SIZE.search(text)), None)
    if not sized:
        return "night_power_a" if customers.FLAT_NIGHT.search(whole) else (UNKNOWN_ITEM if is_flat else "")
    number, unit = customers.FLAT_SIZE.re.findall(sized)[-1]
    size = f"{number}{unit.lower()}"
    each = "per_" if customers.FLAT_EACH.search(sized) else ""
    if unit.lower() == "w":
        return f"lamp_{each}{size}"
    if unit.lower() == "kw":
        if group := customers.FLAT_GROUP.search(whole):
            return f"{group.lastgroup}_{each if group['farm_power'] else ('per_' if number != '0.5' else '')}{size}"
        return UNKNOWN_ITEM if is_flat or customers.FLAT_POWER.match(sized) else ""
    nearby = "|".join(texts[: texts.index(sized) + 2])
    if not customers.FLAT_CAPACITY.search(sized) and customers.FLAT_DEVICE.search(nearby):
        return f"device_{each}{size}"
    if customers.FLAT_TEMPORARY_LAMP.search(whole):
        return f"temp_lamp_{each}{size}"
    return UNKNOWN_ITEM if is_flat or unit.lower() == "va" or "まで" in sized else ""
