"""Totals that no label gives away. They are found by their arithmetic, among rows, among sites and among sheets."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from parsers.grouping import grouped
from pipeline.bills.bill import Bill, Omitted
from pipeline.bills.fields import RATES

_HINT = re.compile(r"(?i)計|全|総|まとめ|サマリ|一覧|all|sum|^$")
"""In a name that may be a total's. The arithmetic must bear it out."""
_SURE_HINT = re.compile(r"(?i)^(?:全[社体店館校]|全(?:施設|拠点|店舗|事業所)|総括|サマリー?|まとめ)|[合集総]計[表用]?$")
_Owner = tuple[str, ...]


class RunningSums:
    """Tells a row that names no site or no month: its figures are the sums of the rows just above it."""

    def __init__(self) -> None:
        self._sums: Counter[int] = Counter()
        self._earlier: set[int] = set()
        """The hash of the sums before each row."""

    def is_total(self, figures: dict[int, int]) -> bool:
        rest = self._sums.copy()
        rest.subtract(figures)
        return bool(figures) and _state(rest) in self._earlier

    def add(self, figures: dict[int, int]) -> None:
        self._earlier.add(_state(self._sums))
        for place, value in figures.items():
            self._sums[place] += value


def _state(sums: Counter[int]) -> int:
    return hash(frozenset([entry for entry in sums.items() if entry[1]]))


def without_totals(bills: list[Bill], omitted: Omitted) -> list[Bill]:
    while sheet := _summary_sheet(bills) or _copied_sheet(bills):
        omitted.name("", "summary", sheet)
        bills = [bill for bill in bills if bill.sheet != sheet]
    directions: set[int] = set()
    while totals := _totals(bills, directions):
        for bill in (bill for bill in bills if bill.owner in totals):
            omitted.name(bill.sheet, "sums", bill.site or str(bill.row))
        bills = [bill for bill in bills if bill.owner not in totals]
    sites = {bill.site for bill in bills}
    named = set(filter(_SURE_HINT.search, sites)) if len(sites) > 1 else set()
    for bill in (bill for bill in bills if bill.site in named):  # it does not add up, but nor is it a site
        bill.void = bill.void or bill.site
    return bills


def _kwh(bill: Bill) -> Decimal:
    return bill.amounts.get(bill.use, Decimal(0))


def _by_month(bills: Iterable[Bill]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = {}
    for bill in filter(_kwh, bills):
        sums[bill.month] = sums.get(bill.month, 0) + bill.kwh
    return sums


def _summary_sheet(bills: list[Bill]) -> str:
    """One that has half of every month's kWh. Of two that are equal, it is the one that says less."""
    sheets = grouped(bills, lambda bill: bill.sheet)
    if len(sheets) < 2:
        return ""
    whole = _by_month(bills)
    halves = [name for name, own in sheets.items() if {m: 2 * kwh for m, kwh in _by_month(own).items()} == whole]
    halves.sort(key=lambda name: (len(sheets[name]), not _SURE_HINT.search(name), not _HINT.search(name)))
    for name in halves[:1]:
        sites, others = ({bill.site for bill in bills if (bill.sheet == name) is own} for own in (True, False))
        is_lookalike = len(sheets) == 2 and len(sites) == len(others) and sites != others
        if _HINT.search(name) or (len(set(whole.values())) > 1 and not is_lookalike):
            return name
    return ""


def _copied_sheet(bills: list[Bill]) -> str:
    """An extract: each of its bills is in another sheet too."""

    def key(bill: Bill) -> tuple[object, ...]:
        return bill.site, bill.meter, bill.month, _kwh(bill), bill.amounts.get(bill.line)

    sheets = grouped(bills, lambda bill: bill.sheet)
    if len(sheets) < 2:
        return ""
    counts = Counter(each for own in sheets.values() for each in set(map(key, own)))
    copies = (name for name, own in sheets.items() if len(own) > 1 and all(counts[key(bill)] > 1 for bill in own))
    return next(copies, "")


class _Block(NamedTuple):
    """The bills of one month, next to a bill, whose kWh add up to its own."""

    size: int
    kwh: Decimal
    is_whole: bool
    """It reaches back to the table's edge or to another total, and its yen add up too."""


def _totals(bills: list[Bill], directions: set[int]) -> set[_Owner]:
    """`directions` keeps where totals have been found: 1 below their blocks, and -1 above."""
    used = [bill for bill in bills if bill.month and not bill.void and _kwh(bill)]
    for direction in (1, -1):
        sums, near = _sums_of(used, direction)
        if totals := {owner for owner, blocks in sums.items() if _is_total(owner[0], blocks, direction in directions)}:
            directions.add(direction)
            return totals
        by_chance = {owner for owner, blocks in sums.items() if all(b.is_whole and b.size > 1 for b in blocks)}
        _doubt(used, by_chance | near)
        if near:  # a wider total does not hold them
            return _totals([bill for bill in used if bill.owner not in near], directions)
    return set()


def _doubt(bills: list[Bill], owners: set[_Owner]) -> None:
    for bill in bills if owners else ():
        bill.may_be_total = bill.may_be_total or bill.owner in owners


def _sums_of(bills: list[Bill], direction: int) -> tuple[dict[_Owner, list[_Block]], set[_Owner]]:
    """Those that add up in every month, and those that nearly do."""
    blocks: dict[_Owner, list[_Block]] = {}
    for month in grouped(bills, lambda bill: bill.month).values():
        for bill, block in _blocks(month[::direction]):
            blocks.setdefault(bill.owner, []).append(block)
    sites = {owner[0] for owner in blocks}
    counts = Counter(bill.owner for bill in bills if bill.site in sites)
    sums = {owner: found for owner, found in blocks.items() if len(found) == counts[owner]}
    return sums, {owner for owner, found in blocks.items() if _is_near_total(found, counts[owner])}


def _is_near_total(blocks: list[_Block], months: int) -> bool:
    """It adds up in half its months or more, and not by chance. The others may be mistyped."""
    sums = [block for block in blocks if block.size > 1]
    is_telling = len({block.kwh for block in sums}) > 1 or any(block.is_whole and block.kwh % 50 for block in sums)
    return is_telling and len(blocks) < months <= 2 * len(sums)


def _blocks(bills: list[Bill]) -> Iterator[tuple[Bill, _Block]]:
    starts: dict[Decimal, tuple[int, Decimal]] = {}
    kwh, yen, edge = Decimal(0), Decimal(0), 0
    for index, bill in enumerate(bills):
        own_kwh, own_yen = bill.kwh, bill.amounts.get(bill.line, Decimal(0))
        if start := starts.get(kwh - own_kwh):
            size = index - start[0]
            is_whole = start[0] == edge and bill.line not in RATES and abs(yen - start[1] - own_yen) <= size
            edge = index + 1 if is_whole else edge
            yield bill, _Block(size, own_kwh, is_whole)
        starts[kwh] = index, yen
        kwh, yen = kwh + own_kwh, yen + own_yen


def _is_total(site: str, blocks: list[_Block], has_totals: bool) -> bool:
    """One month can add up by chance, above all in round numbers. A block of one is a total only among other totals."""
    sums = {block.kwh for block in blocks if block.size > 1}
    is_varied = len({block.kwh for block in blocks}) > 1
    if not sums:
        return is_varied and (has_totals or bool(_SURE_HINT.search(site)))
    if is_varied:
        return True
    is_round = not any(kwh % 50 for kwh in sums)
    return all(block.is_whole for block in blocks) and (not is_round or bool(_HINT.search(site)))
