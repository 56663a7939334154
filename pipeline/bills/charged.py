"""What a bill charges: the ways to add its lines up, and how closely they must meet a price."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from pipeline.bills.bill import Bill
from pipeline.bills.dues import Due, Rate
from pipeline.bills.fields import LINES, PARTS, RATES, USES

_SEN = Decimal("0.011")
"""A line with sen may have been rounded either way."""
_YEN = Decimal(1)
"""Any other may have been cut to the yen, even if it is written as 1,234.00."""
_DAYS_OF_A_MONTH = range(28, 36)


class YenLine(NamedTuple):
    """A figure of a bill in yen, or a sum of them."""

    yen: Decimal
    leeway: Decimal
    """A difference of this much is too much."""
    is_rate: bool
    """It is a unit price times the kWh, and so knows no minimum block."""

    def plus(self, other: "YenLine") -> "YenLine":
        return YenLine(self.yen + other.yen, self.leeway + other.leeway, self.is_rate) if other.yen else self


class Charged:
    __slots__ = ("_bill", "_kwh_leeway", "_main", "kwh", "parts", "readings")

    def __init__(self, bill: Bill) -> None:
        self._bill, self._main, self.kwh = bill, bill.line, bill.kwh
        step = bill.steps.get(bill.use, 0)
        self._kwh_leeway = step if step > 1 else int(bool(self.kwh % 1))  # a bill counts whole kWh
        self.parts: dict[str, YenLine] = {}
        for part in PARTS if len(bill.amounts) > 2 else ():
            if name := next((name for name in (part, f"{part}_rate") if name in bill.amounts), ""):
                self.parts[part] = self._line(name)
        self.readings = self._readings()
        """The ways to add its lines up, the likeliest first."""

    def _line(self, name: str) -> YenLine:
        bill, amount = self._bill, self._bill.amounts[name]
        if name.startswith("relief"):
            amount = -abs(amount)
        if name in RATES:
            return YenLine(amount * self.kwh, _SEN, True)
        leeway = _SEN if amount % 1 else _YEN
        return YenLine(amount, max(leeway, bill.steps.get(name, leeway)), False)

    def _readings(self) -> list[YenLine]:
        """A relief on a line of its own is deducted, or is only shown for information."""
        bill, whole = self._bill, self._line(self._main)
        held = whole
        if not self.parts:
            return [whole]
        for name in (name for name in ("island", "market") if name in self.parts):
            whole = whole.plus(self.parts[name])
            if not self._main.startswith("total") and name not in bill.nested:
                held = held.plus(self.parts[name])
        sums = [held] if whole == held else [held, whole]
        if "relief" not in self.parts:
            return sums
        deducted = [each.plus(self.parts["relief"]) for each in sums]
        return sums + deducted if "relief" in bill.nested else deducted + sums

    def expected(self, line: YenLine, rate: Rate) -> Decimal:
        return rate.per_kwh * self.kwh if line.is_rate else rate.line(self.kwh)

    def fits(self, line: YenLine, rate: Rate) -> bool:
        leeway, days = max(line.leeway, rate.leeway), self._bill.days
        if self._kwh_leeway and not line.is_rate:
            leeway += abs(rate.per_kwh) * self._kwh_leeway
        if abs(line.yen - self.expected(line, rate)) < leeway:
            return True
        if not days or not rate.block_kwh:
            return False
        shares = (days / whole for whole in _DAYS_OF_A_MONTH if days < whole)
        return any(abs(line.yen - rate.line(self.kwh, share)) < leeway for share in shares)

    def fit(self, dues: list[Due]) -> tuple[YenLine, Due] | None:
        for due in dues:
            for line in self.readings:
                if self.fits(line, due.net):
                    return line, due
        return None

    def may_be_part_month(self, line: YenLine, rate: Rate) -> bool:
        """It lies between the whole block and none. In a known part month, the block's kWh may be rounded too."""
        bill = self._bill
        is_known = bill.is_part_month or bool(bill.days and bill.days < _DAYS_OF_A_MONTH[0])
        low, high = sorted((rate.line(self.kwh, 0), rate.line(self.kwh)))
        slack = abs(rate.per_kwh) if is_known else 0
        return bool(rate.block_kwh) and not line.is_rate and low - slack < line.yen < high + slack

    def odd_columns(self, due: Due) -> Iterator[tuple[str, YenLine, Decimal]]:
        """The bill's other figures that the price does not bear out, each with the yen that it should come to."""
        for name in (name for name in self._bill.amounts if name != self._main and name not in USES):
            part = name.removesuffix("_rate")
            if name in LINES:
                rates = list(_with_parts_apart(due))
            elif part in due.parts:
                rates = [due.parts[part]]
            else:
                continue
            line = self._line(name)
            if not any(
                self.fits(line, rate) or self.fits(line, Rate(rate.per_kwh, leeway=rate.leeway)) for rate in rates
            ):
                yield name, line, self.expected(line, rates[0])


def _with_parts_apart(due: Due) -> Iterator[Rate]:
    """The price itself, and what is left of it when any of its parts have lines of their own."""
    for count in range(len(due.parts) + 1):
        for parts in combinations(due.parts.values(), count):
            rate = due.net
            for part in parts:
                rate = rate.plus(part, -1)
            yield rate
