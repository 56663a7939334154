"""The reference's terms are presumed to go on. They have probably ended if the utility, or most issuers, miss them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from parsers.grouping import grouped
from parsers.lexicon.facets import only
from parsers.lexicon.places import home_of
from parsers.notation.dates import shift
from parsers.quantities import METERED, MINIMUM_BLOCK, CheckCode, Formula, Fuel, Kind, Quantity
from pipeline.pricing.holds import Asked, Stock
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.identifiers import code_of
from pipeline.results.records import PROBLEMS, plain

_ON_TERMS = (CheckCode.TERMS, CheckCode.AVERAGE, CheckCode.UNIT_PRICE, CheckCode.AFTER_RELIEF, CheckCode.TOTAL)
_NO_SLIP = ("", "wrong_terms")
_Printed = dict[tuple[str, str], set[Decimal]]
"""The values of terms, by quantity and item."""


class _Tariff(NamedTuple):
    area: str
    is_high_voltage: bool
    is_island: bool


def terms_revised(stock: Stock) -> Iterator[Asked]:
    """One finding for each area and run of months. It holds nothing, since each miss holds its own price."""
    presumed = stock.say("basis_presumed")
    misses = (each for each in stock.findings if _is_a_miss(each) and presumed in each.basis)
    by_tariff = grouped(misses, lambda finding: (_tariff_of(finding), finding.subject.month))
    telling = (
        each
        for (tariff, _), found in by_tariff.items()
        if any(map(_is_utilitys_term, found)) or _most_miss(stock, tariff, found)
        for each in found
    )
    by_month = grouped(telling, lambda finding: (finding.subject.area, finding.subject.month))
    for (area, first), found in sorted(by_month.items()):
        if (area, shift(first, -1)) not in by_month:
            last = first
            while (area, shift(last, 1)) in by_month:
                last = shift(last, 1)
            yield Asked(_finding(stock, found, last))


def _is_a_miss(finding: Finding) -> bool:
    return finding.status in PROBLEMS and finding.kind in _ON_TERMS and finding.cause in _NO_SLIP


def _is_utilitys_term(finding: Finding) -> bool:
    """The utility prints it itself, and does not go on to reckon with the old one."""
    subject = finding.subject
    return finding.kind == CheckCode.TERMS and home_of(subject.owner.issuer) == subject.area and not finding.is_refuted


def _is_high_voltage(item: str) -> bool:
    return item in ("high", "extra_high")


def _tariff_of(finding: Finding) -> _Tariff:
    subject = finding.subject
    return _Tariff(subject.area, _is_high_voltage(subject.item), subject.quantity.startswith("island_"))


def _most_miss(stock: Stock, tariff: _Tariff, misses: list[Finding]) -> bool:
    """Of the issuers that were checked on those terms. One alone may have slipped, or have its own."""
    missing = {finding.subject.owner.publisher for finding in misses}
    if len(missing) < 2:
        return False
    where, presumed = (tariff.area, misses[0].subject.month, tariff.is_high_voltage), stock.say("basis_presumed")
    checked = {
        account.series.publisher
        for account in stock.accounts
        if (account.series.area, account.month, _is_high_voltage(account.series.item)) == where
        and presumed in account.checked.basis
    }
    return len(missing) > len(checked - missing)


def _finding(stock: Stock, misses: list[Finding], last: str) -> Finding:
    misses = sorted(misses, key=lambda finding: (not _is_utilitys_term(finding), finding.subject.file))
    say, first = stock.say, misses[0].subject
    code = "terms_revised_in_print" if _is_utilitys_term(misses[0]) else "terms_revised"
    printed = _printed_by_utility(stock, first.area, first.month)
    count = len({finding.subject.owner.publisher for finding in misses})
    marks = "terms_revised", first.area, first.month
    return Finding(
        "terms_revised",
        "warning",
        FindingSubject(first.file, area=first.area, month=last),
        say(code, area=say.name(first.area), month=first.month, count=count),
        working="\n\n".join(_entry(*each, printed) for each in sorted(grouped(misses, _tariff_of).items())),
        basis=misses[0].basis,
        marks=marks,
        group=code_of(*marks),
    )


def _printed_by_utility(stock: Stock, area: str, month: str) -> _Printed:
    printed: _Printed = {}
    for summary in stock.summaries:
        if summary.month == month and home_of(summary.owner.issuer) == area:
            for quantity, item, value in summary.terms:
                printed.setdefault((quantity, item), set()).add(value)
    return printed


def _entry(tariff: _Tariff, misses: list[Finding], printed: _Printed) -> str:
    """For `terms.toml`, with a "?" for each figure that the utility's notices do not print, or print two of."""
    month, missed = misses[0].subject.month, {finding.subject.item for finding in misses}
    items = [item for item in (*METERED, MINIMUM_BLOCK) if item and item in missed] or ["low"]
    formula = Formula.ISLAND if tariff.is_island else Formula.FUEL

    def figure(kind: Kind, item: str = items[0], fuel: Fuel | None = None) -> str:
        name = Quantity(kind, formula, fuel).name
        values = printed.get((name, item)) or printed.get((name, ""), set())
        return plain(only(values)) or '"?"'

    lines = [
        "[[terms]]",
        f'area = "{tariff.area}"',
        *(['formula = "island"'] if tariff.is_island else []),
        f'from = "{month}"',
        f'to = "{month}"',
        "open = true",
        f"base = {figure(Kind.BASE)}",
        "weights = { " + ", ".join(f"{fuel} = {figure(Kind.WEIGHT, fuel=fuel)}" for fuel in Fuel) + " }",
        "unit_prices = { " + ", ".join(f"{item} = {figure(Kind.BASE_UNIT, item)}" for item in items) + " }",
    ]
    return "\n".join(lines)
