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


class Supply(NamedTuple):
    issuer: str
    area: str
    item: str
    plan: str
    tax: str

    @property
    def has_block(self) -> bool:
        return bool(_WITH_BLOCK.search(self.plan))

    @property
    def may_have_block(self) -> bool:
        return not _WITHOUT_BLOCK.search(self.plan)

    @property
    def may_be_untaxed(self) -> bool:
        """High-voltage bills often are, and do not say so."""
        return self.tax == "either" or (not self.tax and self.item in (Voltage.HIGH, Voltage.EXTRA_HIGH))

    @property
    def home(self) -> str:
        """The area whose utility the issuer is."""
        name = analyse(issuer_key(self.issuer))
        return "" if name.rest else str(only(name.facets.homes) or "")


def supply_of(bill: Bill) -> Supply:
    point = _SUPPLY_POINT.fullmatch(re.sub(r"[-']", "", fold(bill.meter))) if len(bill.meter) > 21 else None
    area = bill.area or (list(Area)[int(point[1]) - 1] if point else "")
    return _supply(bill.issuer, area, bill.plan, bill.voltage, bill.tax)


@cache
def _supply(issuer: str, area: str, plan: str, voltage: str, tax: str) -> Supply:
    item = only(analyse(f"{voltage} {plan}").facets.items)
    return Supply(issuer, area_of(area) or area, str(item or ""), fold(plan), tax)


@cache
def issuer_key_of(issuer: str) -> str:
    """A utility has one key, by whichever of its names it is called."""
    return Supply(issuer, "", "", "", "").home or issuer_key(issuer).casefold()
