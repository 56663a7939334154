"""The reasons not to accuse a bill that misses its price. The first one that holds is given."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import NamedTuple

from parsers.model import Status
from parsers.quantities import Voltage
from pipeline.bills.bill import Bill
from pipeline.bills.contracts import Case, SupplyContract, is_misplaced
from pipeline.bills.dues import Authority, Rate
from pipeline.bills.fields import DISCOUNT, USES, may_be_a_part
from pipeline.bills.misses import Miss
from pipeline.bills.tables.remarks import OF_A_PRICE, is_a_clue
from pipeline.reference.derived import tax_factor
from pipeline.reference.typed import amount_of
from pipeline.verify.formula import SEN

_TAX_ROUNDING = Decimal("0.025")
"""How far a price with tax may lie from the untaxed one with the tax put on."""
_FAR = Decimal("0.10")
"""A derived price that no other bill confirms may be this far out, beyond three times its known spread."""
_LEAST_KWH = 15
"""No minimum charge covers more."""


class Doubt(NamedTuple):
    reason: str
    words: str = ""
    """What it quotes from the table."""
    status: Status = "warning"


class Witnesses:
    """What the file's other bills show."""

    def __init__(self, cases: list[Case], misses: dict[Case, Miss]) -> None:
        self.misses = misses
        fitting = [case for case in cases if case.fit and case not in misses]
        self.fits = Counter(case.fit[0] for case in fitting if case.fit)
        self.unexplained = Counter(miss.match for miss in misses.values() if not miss.cause)
        explained = [case for case, miss in misses.items() if miss.cause not in ("", "stale_month")]
        self.years = {_inferred_year(case.bill) for case in fitting + explained if case.bill.year_from}
        """The inferred years that some bill bears out."""
        self.signed_sheets = {case.bill.sheet for case in cases if case.bill.amounts[case.bill.line] < 0}
        self.following = _following(cases, misses)


def _inferred_year(bill: Bill) -> tuple[str, str, bool]:
    """With the words that gave it. January to March stand apart, since a fiscal year may put them in the next."""
    return bill.year_from, bill.month[:4], bill.month[5:] < "04"


def _following(cases: list[Case], misses: dict[Case, Miss]) -> Counter[tuple[str, str]]:
    """For each retailer and area, how many more of its bills with no notice have the utility's price than not."""
    balance: Counter[tuple[str, str]] = Counter()
    for case in cases:
        match = misses[case].match if case in misses else case.fit and case.fit[0]
        if match and match.authority is Authority.ANOTHERS_TERMS:
            balance[match.issuer or case.bill.site, match.basis.area] += -1 if case in misses else 1
    return balance


class Doubter:
    """Weighs the misses of one contract."""

    def __init__(self, contract: SupplyContract, witnesses: Witnesses) -> None:
        self._contract, self._witnesses = contract, witnesses

    @cached_property
    def _misses(self) -> list[Miss]:
        misses = self._witnesses.misses
        return [misses[case] for case in self._contract.telling if case in misses]

    def doubt(self, miss: Miss) -> Doubt | None:
        rules = (self._of_row, self._of_month, self._of_price, self._of_columns, self._of_amount, self._of_contract)
        return next((doubt for rule in (*rules, self._of_remarks) for doubt in rule(miss)), None)

    def _of_remarks(self, miss: Miss) -> Iterator[Doubt]:
        """Words that the contract's right bills have too explain nothing.

        Where a slip reproduces the amount, only a remark on the price can be a better explanation.
        """
        for cell in (cell for cell in miss.case.bill.beside if is_a_clue(*cell)):
            may_bear = not miss.cause or OF_A_PRICE.search(cell[1])
            if may_bear and not any(case.fit and cell in case.bill.beside for case in self._contract.telling):
                yield Doubt("bill_remark", cell[1])

    def _of_row(self, miss: Miss) -> Iterator[Doubt]:
        bill = miss.case.bill
        if is_misplaced(bill, miss.case.offers):
            yield Doubt("bill_misplaced")
        expected = miss.line.yen - miss.yen
        if expected and any(abs(miss.line.yen.scaleb(power) / expected - 1) < SEN for power in (-3, -2, 3, 4)):
            yield Doubt("bill_seems_scaled")
        if bill.remark:
            yield Doubt("bill_remark", bill.remark)
        if miss.cause == "sign" and bill.sign_from:
            yield Doubt("bill_sign_clue", bill.sign_from)
        is_habit = len(self._misses) > 1 and all(each.cause == "sign" for each in self._misses)
        if is_habit and bill.sheet not in self._witnesses.signed_sheets:
            yield Doubt("bill_unsigned")

    def _of_month(self, miss: Miss) -> Iterator[Doubt]:
        case, bill, contract = miss.case, miss.case.bill, self._contract
        if miss.match.basis.item == Voltage.HIGH and self._has_neighbours_relief(miss):
            yield Doubt("bill_relief_month")
        if miss.cause not in ("", "stale_month"):
            return
        if bill.month_from and not contract.is_borne_out:
            yield Doubt("bill_loose_month", bill.month_from)
        if bill.year_from:
            fits_another = any(case.charged.fit(contract.dues(case, by)) for by in (-12, 12))
            if fits_another or _inferred_year(bill) not in self._witnesses.years:
                yield Doubt("bill_other_year", bill.year_from)

    def _has_neighbours_relief(self, miss: Miss) -> bool:
        """A meter that is read on the 1st may have the relief a month apart from its fuel price."""
        case, none = miss.case, Rate(Decimal(0))
        before_relief = miss.due.net.plus(miss.due.parts.get("relief", none), -1)
        reliefs = (due.parts.get("relief", none) for by in (-1, 1) for due in self._contract.dues(case, by))
        return any(case.charged.fits(miss.line, before_relief.plus(relief, 1)) for relief in reliefs)

    def _of_price(self, miss: Miss) -> Iterator[Doubt]:
        case, match, contract = miss.case, miss.match, self._contract
        if case.charged.fit(match.held):
            yield Doubt("bill_fits_held", status="unverified")
        if match.authority is Authority.ANOTHERS_TERMS:
            follows = self._witnesses.following[match.issuer or case.bill.site, match.basis.area] >= 0
            yield Doubt("bill_unlike_others") if follows else Doubt("bill_own_terms", status="unverified")
        if contract.supply.has_block and (match.is_block_held or case.charged.kwh < match.unknown_block):
            yield Doubt("bill_no_block", status="unverified")
        if "電灯A" in contract.supply.plan and case.charged.kwh < _LEAST_KWH and not miss.due.net.block_kwh:
            yield Doubt("bill_least_kwh")
        if match.basis.tax == "excluded" and not contract.is_borne_out and contract.supply.tax != "excluded":
            yield Doubt("bill_tax_unknown")
        if match.is_divided and not miss.cause:
            yield Doubt("bill_no_untaxed")
        if miss.cause != "sign" and _has_two_prices(miss):
            yield Doubt("bill_two_prices")

    def _of_columns(self, miss: Miss) -> Iterator[Doubt]:
        charged, bill = miss.case.charged, miss.case.bill
        figures = [(header, figure) for header, text in bill.beside if (figure := amount_of(text))]
        figures += [(name, bill.amounts[name]) for name in USES if name in bill.amounts and name != bill.use]
        has_relief = miss.due.parts.get("relief", Rate(Decimal(0))).per_kwh and miss.cause in ("", "relief_omitted")
        for header, figure in figures:
            may_be_relief = has_relief and DISCOUNT.search(header) and not self._is_fixed(header)
            if may_be_a_part(header) or may_be_relief or _explains(figure, miss):
                yield Doubt("bill_unread_part", header)
        if any(part.yen and name not in miss.due.parts for name, part in charged.parts.items() if name != "relief"):
            yield Doubt("bill_part_unknown")
        if any(charged.fits(line, rate) for line, rate in product(charged.readings, _without_parts(miss))):
            yield Doubt("bill_part_apart")

    def _is_fixed(self, header: str) -> bool:
        """It is the same on every bill, whatever the kWh."""
        cases = self._contract.telling
        return len({dict(case.bill.beside).get(header) for case in cases}) == 1 < len({c.charged.kwh for c in cases})

    def _of_amount(self, miss: Miss) -> Iterator[Doubt]:
        charged, bill, contract = miss.case.charged, miss.case.bill, self._contract
        if miss.cause:
            return
        if charged.may_be_part_month(miss.line, miss.due.net):
            yield Doubt("bill_part_month")
        if bill.use == "kwh_part" and not contract.fitting:
            yield Doubt("bill_kwh_added")
        with_tax = abs(miss.line.yen * (tax_factor(bill.month) - 1) + miss.yen)
        if bill.tax in ("", "either") and with_tax < min(abs(miss.yen), _TAX_ROUNDING * charged.kwh + 1):
            yield Doubt("bill_seems_untaxed")

    def _of_contract(self, miss: Miss) -> Iterator[Doubt]:
        contract = self._contract
        if miss.cause == "relief_omitted" and (miss.case.bill.is_before_relief or self._never_has_relief()):
            yield Doubt("bill_relief_apart")
        if contract.is_too_large and not contract.is_borne_out:
            yield Doubt("bill_too_large")
        if (miss.case.offers.is_choice or contract.supply.is_area_unread) and miss.cause != "sign":
            may_have_changed = miss.cause == "wrong_terms" and not self._is_enclosed(miss.case)
            if may_have_changed or not contract.is_borne_out:
                yield Doubt("bill_basis_unsure")
        if miss.match.authority is Authority.DERIVED_TERMS and not self._is_beyond_doubt(miss):
            yield Doubt("bill_derived")
        if not contract.fitting and not miss.cause and self._is_adrift():
            yield Doubt("bill_none_fits")

    def _never_has_relief(self) -> bool:
        fitted = (case.fit[2] for case in self._contract.telling if case.fit)
        has_it = any(due.parts["relief"].per_kwh for due in fitted if "relief" in due.parts)
        omitted = [each for each in self._misses if each.cause == "relief_omitted"]
        return len(omitted) > 1 and not has_it and not any("relief" in each.case.charged.parts for each in omitted)

    def _is_adrift(self) -> bool:
        """Its misses have nothing in common: neither their yen, nor their yen for each kWh."""
        yen, rates = [each.yen for each in self._misses], [each.per_kwh for each in self._misses]
        return len(yen) > 1 and max(yen) - min(yen) >= 1 and max(rates) - min(rates) >= SEN

    def _is_enclosed(self, case: Case) -> bool:
        """The bills just before and after it fit, so the contract did not change there."""
        month, others = case.bill.month, sorted(self._contract.telling, key=lambda each: each.bill.month)
        before = [each for each in others if each.bill.month < month]
        after = [each for each in others if each.bill.month > month]
        return bool(before and after and before[-1].fit and after[0].fit)

    def _is_beyond_doubt(self, miss: Miss) -> bool:
        """Other bills show that the derived price is this contract's, and the miss is far beyond its uncertainty."""
        contract, witnesses, size = self._contract, self._witnesses, abs(miss.per_kwh)
        is_confirmed = witnesses.fits[miss.match] > 0
        if size <= (2 * SEN + miss.due.spread if is_confirmed else _FAR + 3 * miss.due.spread):
            return False
        if is_confirmed and contract.supply.is_regulated:
            return True
        if not contract.is_borne_out:
            return False
        if miss.cause not in ("", "wrong_terms"):
            return True
        return (is_confirmed or witnesses.unexplained[miss.match] < 2) and self._is_enclosed(miss.case)


def _has_two_prices(miss: Miss) -> bool:
    """Where terms change within a month, a bill has the old price for some days and the new one for the rest."""
    if (miss.match.basis.area, miss.case.bill.month) == ("tokyo", "2023-06"):
        return True
    ends = {due.net.per_kwh * miss.case.charged.kwh for due in miss.match.dues if not due.net.is_divided}
    return len(ends) > 1 and min(ends) < miss.line.yen < max(ends)


def _explains(figure: Decimal, miss: Miss) -> bool:
    """It is what is missing, in yen or for each kWh; or the right amount; or kWh that would make the amount right."""
    charged, rate, off = miss.case.charged, miss.due.net, abs(miss.yen)
    if off < 2:
        return False
    if any(abs(abs(yen) - off) < 1 for yen in (figure, figure * charged.kwh)):
        return True
    uses = () if miss.line.is_rate else (figure, charged.kwh + figure, charged.kwh - figure, charged.kwh * figure)
    return any(kwh > 0 and abs(miss.line.yen - rate.line(kwh)) < miss.line.leeway for kwh in uses)


def _without_parts(miss: Miss) -> Iterator[Rate]:
    """An island or market part may be on a line that the table lacks."""
    for due in miss.match.dues:
        rest = due.net
        for name in ("island", "market"):
            if name in due.parts and name not in miss.case.charged.parts:
                rest = rest.plus(due.parts[name], -1)
                yield from (due.net.plus(due.parts[name], -1), rest)
