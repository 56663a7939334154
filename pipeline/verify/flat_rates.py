"""What a table of flat-rate prices must look like, whatever its base unit prices are."""

import re
from decimal import Decimal

from parsers.model import Figure
from parsers.quantities import METERED, MINIMUM_BLOCK
from pipeline.verify.ledger import Ledger

_SIZED = re.compile(r"(?P<kind>[a-z_]+?)_(?:per_)?(?P<size>[\d.]+)(?P<kilo>k?)(?:w|va)")


def _sized(item: str) -> tuple[str, Decimal]:
    match = _SIZED.fullmatch(item)
    return (match["kind"], Decimal(match["size"]) * (1000 if match["kilo"] else 1)) if match else (item, Decimal(0))


def breaks_its_table(ledger: Ledger, like: Figure) -> bool:
    """All rows of a month have one sign, and of one kind of item, a larger size never has a smaller price."""
    rows = {
        figure.item: figure.value
        for figure, _ in ledger.every(like.quantity, like.month)
        if figure.item not in (*METERED, MINIMUM_BLOCK)
        and figure.value is not None
        and (figure.area, figure.contract, figure.tax) == (like.area, like.contract, like.tax)
    }
    if (value := rows.pop(like.item, None)) is None:
        return False
    kind, size = _sized(like.item)
    kin = [(_sized(item)[1], other) for item, other in rows.items() if _sized(item)[0] == kind]
    is_out_of_order = any((size - its_size) * (abs(value) - abs(other)) < 0 for its_size, other in kin)
    return is_out_of_order or (len(rows) > 1 and all(value * other < 0 for other in rows.values()))
