"""A contract is one meter's run of bills. Its basis and its month offset are settled once, for all of them.

What the table says comes first, and narrows the prices on offer. Among the rest, it is what most of the bills fit.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache

from parsers.grouping import grouped
from parsers.notation.characters import fold
from parsers.notation.dates import shift
from parsers.quantities import Voltage
from pipeline.bills.bill import Bill
from pipeline.bills.charged import Charged, YenLine
from pipeline.bills.dues import Basis, Due, Match, Offer, Offers
from pipeline.bills.fields import DISCOUNT, is_band
from pipeline.bills.matching import PriceBook
from pipeline.bills.supply import Supply, supply_of
from pipeline.reference.typed import amount_of

MOST_AT_LOW_VOLTAGE = 50 * 24 * 31
"""The kWh of 50 kW, drawn day and night."""
_POWER = re.compile(r"(?i)契約(?:電力(?![量料])|kW(?!h))(?!.*(?:円|単価|料金))")
_AS_THE_OTHER = {"amount": "unit_price", "total": "total_rate", "unit_price": "amount", "total_rate": "total"}
_shift = cache(shift)


@dataclass(slots=True, eq=False)
class Case:
    """A bill that has its kWh and its adjustment."""

    bill: Bill
    charged: Charged
    offers: Offers
    left: list[Offer]
    """The month's offers on its contract's basis."""
    fit: tuple[Match, YenLine, Due] | None = None
    """Set if it fits every one of those."""

    @property
    def is_telling(self) -> bool:
        """It can bear witness for its contract."""
        return bool(self.charged.kwh) and not self.bill.void

    def fit_to(self, offers: list[Offer]) -> tuple[Match, YenLine, Due] | None:
        found = None
        for offer in offers:
            if not isinstance(offer, Match) or not (fit := self.charged.fit(offer.dues)):
                return None
            found = found or (offer, *fit)
        return found


class SupplyContract:
    """One contract, and what is settled about it."""

    __slots__ = ("_book", "bases", "cases", "choices", "fitting", "is_too_large", "offset", "supply", "telling")

    def __init__(self, supply: Supply, cases: list[Case], book: PriceBook) -> None:
        self.supply, self.cases, self._book = supply, cases, book
        self.telling = [case for case in cases if case.is_telling]
        self.choices = _choices(tuple(dict.fromkeys([case.offers for case in cases])))
        """The bases that the table leaves open."""
        self.is_too_large = False
        if not supply.item and any(_is_above_low_voltage(case.bill) for case in self.telling):
            above = tuple(basis for basis in self.choices if basis.item != Voltage.LOW)
            self.is_too_large, self.choices = 0 < len(above) < len(self.choices), above or self.choices
        self.bases = _presumed(self.choices)
        """One, unless its bills cannot tell them apart."""
        self.offset = self.fitting = 0

    @property
    def is_borne_out(self) -> bool:
        """Most of its bills, and more than one, fit what is settled."""
        return self.fitting > 1 and 2 * self.fitting > self._priced(self.offset)

    def offers(self, case: Case, by: int) -> Offers:
        return self._book.offers(self.supply, _shift(case.bill.month, by)) if by else case.offers

    def dues(self, case: Case, by: int) -> list[Due]:
        """On the contract's basis, so many months from the bill's."""
        return [due for offer in self.offers(case, by).on(self.bases) if isinstance(offer, Match) for due in offer.dues]

    def _priced(self, by: int) -> int:
        return sum(1 for case in self.telling if self.offers(case, by).matches)

    def count(self, bases: tuple[Basis, ...], by: int) -> int:
        return sum(1 for case in self.telling if case.fit_to(self.offers(case, by).on(bases)))

    def settle(self) -> None:
        """The usual contract has tax, and is priced by the month of its bills. Anything else needs two bills."""
        self.take(self.bases, 0)
        for by in self.offsets():
            if self.fitting == len(self.telling) or (by and self.is_borne_out):
                return
            odd = (case for case in self.telling if not case.fit)
            if any(case.charged.fit(match.dues) for case in odd for match in self.offers(case, by).matches):
                self._try(_presumed(self.choices), by, is_usual=not by)
                self._try(self.untaxed(), by, is_usual=False)

    def _try(self, bases: tuple[Basis, ...], by: int, is_usual: bool) -> None:
        counts = {basis: self.count((basis,), by) for basis in bases}
        most, priced = max(counts.values(), default=0), self._priced(by)
        is_enough = 2 * most >= priced if is_usual else most > 1 and 2 * most > priced
        if is_enough and most > self.fitting:
            self.take(tuple(basis for basis in bases if counts[basis] == most), by)
            self.fitting = most

    def take(self, bases: tuple[Basis, ...], offset: int) -> None:
        self.bases, self.offset = bases, offset
        for case in self.cases:
            case.left = case.offers.on(bases)
            case.fit = case.fit_to(case.left)
        self.fitting = self.count(bases, offset) if offset else sum(1 for case in self.telling if case.fit)

    def untaxed(self) -> tuple[Basis, ...]:
        return tuple(basis for basis in self.choices if basis not in _presumed(self.choices))

    def offsets(self) -> Iterable[int]:
        bill = self.cases[0].bill
        return (0, -1, 1, *((-2, 2) if bill.month_from else ()), *((-12, 12) if bill.year_from else ()))


def _is_above_low_voltage(bill: Bill) -> bool:
    """By its kWh, or by its 契約電力. A bare figure of up to 60 may be amperes."""
    for header, text in bill.beside:
        if _POWER.search(header) and (power := re.fullmatch(r"(?i)(\d[\d,]*)(?:\.\d+)?(?:kW)?", fold(text))):
            least = 50 if "kw" in fold(header + text).lower() else 61
            if int(power[1].replace(",", "")) >= least:
                return True
    return bill.kwh > MOST_AT_LOW_VOLTAGE


@cache
def _presumed(choices: tuple[Basis, ...]) -> tuple[Basis, ...]:
    """Published prices are with tax."""
    return tuple(basis for basis in choices if basis.tax == "included") or choices


@lru_cache(maxsize=1024)
def _choices(months: tuple[Offers, ...]) -> tuple[Basis, ...]:
    return tuple({basis: None for offers in months for basis in offers.bases})


def contracts_of(bills: list[Bill], book: PriceBook) -> list[SupplyContract]:
    contracts = []
    for (_, supply), own in grouped(bills, lambda bill: (bill.owner, supply_of(bill))).items():
        months = [book.offers(supply, bill.month) for bill in own]
        _read_by_value(own, months)
        cases = [Case(bill, Charged(bill), offers, []) for bill, offers in zip(own, months, strict=True)]
        contracts.append(contract := SupplyContract(supply, cases, book))
        contract.settle()
    for singles in grouped((each for each in contracts if len(each.telling) == 1), lambda each: each.supply).values():
        _settle_together(singles)
    return contracts


def _settle_together(singles: list[SupplyContract]) -> None:
    """In a table of one month, an issuer's contracts bear witness to each other's tax basis and offset."""
    odd = [contract for contract in singles if not contract.fitting]
    if 2 * len(odd) <= len(singles):
        return
    for by, is_untaxed in ((0, True), (-1, False), (1, False)):
        fitted = {
            each: tuple(b for b in (each.untaxed() if is_untaxed else each.bases) if each.count((b,), by))
            for each in odd
        }
        count = sum(map(bool, fitted.values()))
        if count > 1 and 2 * count > len(singles):
            for each, bases in fitted.items():
                each.take(bases or (is_untaxed and each.untaxed()) or each.bases, by)
            return


def _read_by_value(bills: list[Bill], months: list[Offers]) -> None:
    """What a header leaves unsaid, a column's values may tell. No digit is changed."""
    swapped = [bill for bill, offers in zip(bills, months, strict=True) if is_misplaced(bill, offers)]
    if len(swapped) > 1 and 2 * len(swapped) > len(bills):
        for bill in bills:
            line, other = bill.line, _AS_THE_OTHER[bill.line]
            if other not in bill.amounts:
                bill.amounts[other] = bill.amounts.pop(line)
    for bill, offers in zip(bills, months, strict=True):
        if bill.beside and "relief" not in bill.amounts and "relief_rate" not in bill.amounts:
            _find_relief(bill, offers)


def is_misplaced(bill: Bill, offers: Offers) -> bool:
    """Its amount is the month's unit price, or its unit price is the amount."""
    line, kwh = bill.line, bill.kwh
    figure = bill.amounts[line]
    if not figure or kwh < 10:
        return False
    dues = (due for match in offers.matches for due in match.dues)
    if line in ("amount", "total"):
        return abs(figure) < 50 and any(abs(figure) == abs(due.net.per_kwh) for due in dues)
    return any(abs(abs(figure) - abs(due.net.line(kwh))) < 1 for due in dues)


def _find_relief(bill: Bill, offers: Offers) -> None:
    """Under whatever name, it is the figure that equals the month's relief. A discount of another size is not."""
    reliefs = {due.parts["relief"] for match in offers.matches for due in match.dues if "relief" in due.parts}
    for header, text in bill.beside if any(relief.per_kwh for relief in reliefs) else ():
        figure = (
            Decimal(0) if is_band(header) or re.search("(?i)No|番号", header) else abs(amount_of(text) or Decimal(0))
        )
        for relief in (relief for relief in reliefs if figure and relief.per_kwh):
            is_rate = DISCOUNT.search(header) and figure == abs(relief.per_kwh)
            if is_rate or abs(figure - abs(relief.line(bill.kwh))) < 1:
                bill.amounts["relief_rate" if is_rate else "relief"] = figure
                bill.relief_from = header
                bill.beside = tuple(cell for cell in bill.beside if cell[0] != header)
                return
