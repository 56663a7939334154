"""Whom a price is for: a voltage, the minimum-charge block, or a flat-rate (定額制) item."""

from functools import lru_cache

from parsers.meaning.mention import Mention
from parsers.quantities import MINIMUM_BLOCK, Kind, Voltage
from parsers.wording import customers
from parsers.wording.facets import Per, only
from parsers.wording.text import Labels, facets_of

UNKNOWN_ITEM = "?"


def items_of(mention: Mention, kind: Kind) -> tuple[str, ...]:
    """One item for each figure that the amount gives. The empty item stands for none stated."""
    if kind is Kind.TRADE_PRICE:
        return ("",)
    if flat := {flat_rate_item(mention.row), flat_rate_item(mention.column)} - {""}:
        return (only(flat) or UNKNOWN_ITEM,)
    near = mention.near
    if mention.amount.per != Per.KWH and _is_block(mention):
        return (MINIMUM_BLOCK,)
    items = near.items or (() if kind is Kind.SURCHARGE else facets_of(mention.outer).items)
    if Per.CONTRACT in (mention.amount.per, near.per):
        return (MINIMUM_BLOCK if items in ((Voltage.LOW,), (MINIMUM_BLOCK,)) else UNKNOWN_ITEM,)
    return tuple(v for v in Voltage if v in items or (v is Voltage.LOW and MINIMUM_BLOCK in items)) or ("",)


def _is_block(mention: Mention) -> bool:
    """The block is named on either axis, with no nearer label there to say "for each kWh"."""
    if mention.own.items:
        return mention.own.items == (MINIMUM_BLOCK,)
    for axis in (mention.row, mention.column, mention.outer[:1] if not mention.labels else ()):
        nearest = next((t.facets for t in axis if t.facets.per is Per.KWH or MINIMUM_BLOCK in t.facets.items), None)
        if nearest and nearest.items == (MINIMUM_BLOCK,):
            return True
    return False


@lru_cache(maxsize=4096)
def flat_rate_item(labels: Labels) -> str:
    """The item of a flat-rate row; empty for any other row, UNKNOWN_ITEM for one that cannot be named."""
    texts = [label.folded for label in labels]
    whole = "|".join(texts)
    if facets_of(labels).per is Per.KWH or "kWh" in whole:
        return ""
    is_flat = bool(customers.FLAT_RATE.re.search(whole))
    sized = next((text for text in texts if customers.FLAT_SIZE.re.search(text)), None)
    if not sized:
        return "night_power_a" if customers.FLAT_NIGHT.re.search(whole) else UNKNOWN_ITEM * is_flat
    number, unit = customers.FLAT_SIZE.re.findall(sized)[-1]
    size, each = f"{number}{unit.lower()}", "per_" * bool(customers.FLAT_EACH.re.search(sized))
    if unit.lower() == "w":
        return f"lamp_{each}{size}"
    if unit.lower() == "kw":
        if group := customers.FLAT_GROUP.re.search(whole):
            return f"{group.lastgroup}_{each if group['farm_power'] else 'per_' * (number != '0.5')}{size}"
        return UNKNOWN_ITEM * bool(is_flat or customers.FLAT_POWER.re.match(sized))
    nearby = "|".join(texts[: texts.index(sized) + 2])
    if not customers.FLAT_CAPACITY.re.search(sized) and customers.FLAT_DEVICE.re.search(nearby):
        return f"device_{each}{size}"
    if customers.FLAT_TEMPORARY_LAMP.re.search(whole):
        return f"temp_lamp_{each}{size}"
    return UNKNOWN_ITEM * (is_flat or unit.lower() == "va" or "まで" in sized)
