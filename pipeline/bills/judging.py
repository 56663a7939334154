"""Each bill's adjustment against `net` × kWh."""

import re
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import NamedTuple

from parsers.notation.characters import fold
from parsers.notation.dates import shift
from pipeline.billing.account import ADDED
from pipeline.bills.matching import PriceBook
from pipeline.bills.table import Bill
from pipeline.messages import Messages
from pipeline.results.records import AuditRow, plain
from pipeline.review.prices import Price
from pipeline.verify.formula import SEN, rounded, shown

_WITH_BLOCK = re.compile(r"従量電灯A?$|電灯A|最低料金")
_WITHOUT_BLOCK = re.compile(r"電灯[BC]|低圧電力|動力")


class _Rates(NamedTuple):
    per_kwh: Decimal
    block: Decimal | None = None
    block_kwh: Decimal = Decimal(0)

    def above(self, kwh: Decimal) -> Decimal:
        return max(kwh, self.block_kwh) - self.block_kwh

    def line(self, kwh: Decimal) -> Decimal:
        return (self.block or 0) + self.per_kwh * self.above(kwh)

    def working(self, kwh: Decimal) -> str:
        metered = f"{shown(self.per_kwh)} × {shown(self.above(kwh))} kWh"
        whole = metered if self.block is None else f"{shown(self.block)} + ({metered})"
        return f"{whole} = {shown(self.line(kwh))}"


class _Month:
    """One series' prices in one month, and what each slip would make of them."""

    def __init__(self, price: Price, book: PriceBook, block_kwh: Decimal | None) -> None:
        self.price, self._book, self.block_kwh = price, book, block_kwh
        self.block = book.block_of(price) if block_kwh else None

    def rates(self, sign: int = 1, reliefs: int = 0) -> list[_Rates]:
        """With the minimum-charge block first, if it has a price, and then without."""
        per_kwh, *block = (
            sign * price.net + reliefs * getattr(price.account.relief, "value", 0)
            for price in (self.price, self.block)
            if price and price.net is not None
        )
        return [*(_Rates(per_kwh, each, self.block_kwh or Decimal(0)) for each in block), _Rates(per_kwh)]

    def lacks_block(self, kwh: Decimal) -> bool:
        """Its price is held; or it is not printed, and the use is too small for the price per kWh to stand in."""
        return self.block.net is None if self.block else kwh < (self.block_kwh or 0)

    def _of(self, price: Price | None) -> list[_Rates]:
        return _Month(price, self._book, self.block_kwh).rates() if price and price.net is not None else []

    @cached_property
    def right(self) -> list[_Rates]:
        return self.rates()

    @cached_property
    def neighbours(self) -> dict[int, list[_Rates]]:
        return {by: self._of(self._book.price(self.price, shift(self.price.account.month, by))) for by in (-1, 1)}

    @cached_property
    def slips(self) -> dict[str, list[_Rates]]:
        row = self.price.account
        others = (price for price in self._book.beside(self.price) if price.account.unit == row.unit)
        parts = [row.amounts[column] for column in ADDED if column in row.amounts]
        return {
            "sign": self.rates(sign=-1),
            "relief_omitted": self.rates(reliefs=-1),
            "relief_twice": self.rates(reliefs=1),
            "stale_month": [*self.neighbours[-1], *self.neighbours[1]],
            "wrong_terms": [rates for price in others for rates in self._of(price)],
            "": [_Rates((self.price.net or 0) - part) for part in (*parts, sum(parts)) if part],
        }


class _Reading(NamedTuple):
    """One way to take what a bill charges."""

    billed: Decimal
    leeway: int
    """A yen for each line that may have been cut to the yen."""

    def fits(self, choices: list[_Rates], kwh: Decimal) -> bool:
        return any(abs(self.billed - rates.line(kwh)) < self.leeway for rates in choices)


def _readings(bill: Bill, rates: _Rates) -> list[_Reading]:
    """A relief on a line of its own is deducted, or is only shown for information."""
    amounts, kwh = bill.amounts, bill.amounts["kwh"]
    if "amount" in amounts:
        lines = [amounts[name] for name in ("amount", "island", "market") if name in amounts]
    else:
        lines = [rates._replace(per_kwh=amounts["unit_price"]).line(kwh)]
    relief = -abs(amounts.get("relief", amounts.get("relief_rate", Decimal(0)) * kwh))
    return [
        _Reading(sum(each, Decimal(0)), max(sum(bool(line) and not line % 1 for line in each), 1))
        for each in ([[*lines, relief], lines] if relief else [lines])
    ]


class Auditor:
    def __init__(self, prices: list[Price], blocks: Mapping[str, Decimal], say: Messages) -> None:
        """`blocks` has the kWh of each area's minimum charge."""
        self._book, self._blocks, self._say = PriceBook(prices, say), blocks, say
        self._months: dict[tuple[str, str], _Month] = {}

    def audit(self, bills: list[Bill]) -> list[AuditRow]:
        judged = [(bill, *self._judge(bill)) for bill in bills]
        sites: dict[tuple[str, ...], list[tuple[Bill, AuditRow, dict[int, bool]]]] = {}
        for entry in (entry for entry in judged if not entry[0].fault):
            bill = entry[0]
            sites.setdefault((bill.site, bill.meter, entry[1].issuer, bill.plan), []).append(entry)
        for entries in sites.values():
            self._allow_for_offset([(row, fits) for _, row, fits in entries])
            counts = Counter(row.month for _, row, _ in entries)
            for row in (row for _, row, _ in entries if counts[row.month] > 1):
                row.status, row.message = (
                    "warning",
                    f"{self._say('bill_twice', count=counts[row.month])} {row.message}".strip(),
                )
        for bill, row, _ in judged:
            row.message = f"{bill.sheet}: {row.message}" if bill.sheet and row.message else row.message
        return [row for _, row, _ in judged]

    def _allow_for_offset(self, entries: list[tuple[AuditRow, dict[int, bool]]]) -> None:
        """Two bills or more that all fit the neighbouring month show how the issuer counts months, and no slip."""
        for by in (-1, 1):
            known = [fits[by] for _, fits in entries if by in fits]
            for row, _ in entries if len(known) > 1 and all(known) else ():
                if row.status == "discrepancy":
                    row.status, row.cause, row.message = "warning", "", self._say("bill_offset", by=by)

    def _judge(self, bill: Bill) -> tuple[AuditRow, dict[int, bool]]:
        """Also tells whether it fits the month before and the month after, where those have a price."""
        row = AuditRow(str(bill.row), bill.site, self._book.issuer(bill.issuer), month=bill.month)
        if bill.fault:
            row.status, row.message = "error", self._say("bill_bad_cell", header=bill.fault[0], text=bill.fault[1])
            return row, {}
        kwh, plan = bill.amounts["kwh"], fold(bill.plan)
        row.kwh, row.billed = plain(kwh), _yen(_readings(bill, _Rates(SEN))[0].billed)
        month = self._month(bill, row)
        if isinstance(month, str):
            row.message = month
            return row, {}
        right = month.right[-1:] if _WITHOUT_BLOCK.search(plan) else month.right
        readings = _readings(bill, right[0])
        fitting = [(rates, each) for rates in right for each in readings if each.fits([rates], kwh)]
        if not fitting and month.lacks_block(kwh) and _WITH_BLOCK.search(plan):
            row.message = self._say("bill_no_block")
            return row, {}
        row.status = "ok"
        rates, reading = fitting[0] if fitting else (right[0], self._accuse(row, month, readings, kwh))
        row.billed, row.expected = _yen(reading.billed), _yen(rates.line(kwh))
        row.difference = _yen(reading.billed - rates.line(kwh))
        row.working = f"{rates.working(kwh)}; {month.price.working}"
        near = {by: rates for by, rates in month.neighbours.items() if rates and kwh}
        return row, {by: any(each.fits(rates, kwh) for each in readings) for by, rates in near.items()}

    def _month(self, bill: Bill, row: AuditRow) -> _Month | str:
        """Or why the bill has no price."""
        like = self._book.match(bill)
        if isinstance(like, str):
            return like
        row.area, row.item, price = (
            like.account.series.area,
            like.account.series.item,
            self._book.price(like, bill.month),
        )
        if not price:
            return self._say("bill_no_price", month=bill.month)
        row.sources, row.issuer = (
            " | ".join(dict.fromkeys(each.file for each in price.account.sources)),
            price.account.issuer or bill.issuer,
        )
        if price.net is None:
            return self._say("bill_price_held", reason=price.working)
        key = price.account.series.key, bill.month
        return self._months.get(key) or self._months.setdefault(
            key, _Month(price, self._book, self._blocks.get(row.area))
        )

    def _accuse(self, row: AuditRow, month: _Month, readings: list[_Reading], kwh: Decimal) -> _Reading:
        """Returns the reading that a slip explains, or else the nearest. A part may only be on a line of its own."""
        for reading, (cause, rates) in product(readings, month.slips.items()):
            if reading.fits(rates, kwh) and (reading is readings[0] or cause != "relief_omitted"):
                row.status, row.cause = "discrepancy" if cause else "warning", cause
                row.message = self._say(f"bill_{cause or 'part_apart'}")
                return reading
        row.status, row.message = "discrepancy", self._say("bill_differs")
        return min(readings, key=lambda reading: abs(reading.billed - month.right[0].line(kwh)))


def _yen(amount: Decimal) -> str:
    return plain(rounded(amount, SEN))
