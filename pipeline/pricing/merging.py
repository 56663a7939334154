"""One account where an issuer says the same thing in several notices."""

from msgspec.structs import replace

from parsers.quantities import VOLTAGES
from pipeline.pricing.account import (
    UNPLACED,
    Absence,
    Absent,
    Account,
    Amounts,
    Calendar,
    Checked,
    Column,
    Known,
    Missing,
    Part,
    Printed,
    Series,
)
from pipeline.pricing.versions import differing
from pipeline.results.owners import is_signed
from pipeline.results.records import EVIDENCE
from pipeline.verify.proof import weakest

_MOST_COMPARED = 20
_SHOWING_RELIEF = (Column.RELIEF, Column.FUEL_AFTER_RELIEF, Column.TOTAL)
_PLACES = {
    Column.FUEL_RELIEF_UNKNOWN: (Column.FUEL_BEFORE_RELIEF, Column.FUEL_AFTER_RELIEF),
    Column.TOTAL_RELIEF_UNKNOWN: (Column.TOTAL, Column.TOTAL_BEFORE_RELIEF),
}


def with_plans_parted(accounts: list[Account]) -> list[Account]:
    """Notices in one file that print different terms are for different plans. A later one's is named by its base."""
    first: dict[tuple[str, Series, str], str] = {}
    parted = []
    for account in accounts:
        base = account.terms.partition("/")[0] if account.fit.is_announced else ""
        is_other = base and first.setdefault((account.source.file, account.series, account.month), base) != base
        if is_other and not account.correction:
            account = replace(account, series=replace(account.series, base=base))
        parted.append(account)
    return parted


def merged(accounts: list[Account]) -> list[Account]:
    """In the order of `unit_prices.csv`. An account that a correction replaces stays by itself."""
    groups: dict[tuple[Series, str, str], list[Account]] = {}
    for account in accounts:
        versions = groups.setdefault((account.series, account.month, account.superseded_by), [])
        same = next((n for n, other in enumerate(versions[:_MOST_COMPARED]) if not differing(account, other)), None)
        if same is None:
            versions.append(account)
        else:
            versions[same] = _joined(versions[same], account)
    every = [
        replace(account, has_conflict=True) if len(versions) > 1 else account
        for versions in groups.values()
        for account in versions
    ]
    return sorted(every, key=_order)  # sorting is stable, so flat-rate items keep the order of the notice


def _order(account: Account) -> tuple[bool, str, str, str, int]:
    series = account.series
    voltage = VOLTAGES.index(series.item) if series.item in VOLTAGES else len(VOLTAGES)
    return not is_signed(series.publisher), series.publisher, series.area, account.month, voltage


def both_checked(ours: Checked, theirs: Checked) -> Checked:
    """For a price that needs the figures of both."""
    return replace(
        ours,
        evidence=weakest(ours.evidence, theirs.evidence),
        unchecked=ours.unchecked + theirs.unchecked,
        lacks=ours.lacks + theirs.lacks,
    )


def joined_wording(ours: Account, theirs: Account) -> tuple[str, ...]:
    return ours.wording if ours.wording == theirs.wording else tuple(dict.fromkeys(ours.wording + theirs.wording))


def _joined(ours: Account, theirs: Account) -> Account:
    """A finding on either source holds the price."""
    if theirs.has_fuel and not ours.has_fuel:
        ours, theirs = theirs, ours
    fit, amounts = ours.fit, _placed(theirs.amounts | ours.amounts)
    return replace(
        ours,
        tax=ours.tax or theirs.tax,
        terms=ours.terms or theirs.terms,
        amounts=amounts,
        sources=ours.sources + theirs.sources,
        checked=_checked(ours, theirs),
        relief=_relief(ours, theirs),
        island=_part(ours.island, theirs.island, theirs.source.file),
        market=_part(ours.market, theirs.market, theirs.source.file),
        charges=tuple({charge.question: charge for charge in theirs.charges + ours.charges}.values()),
        holds=tuple(dict.fromkeys(ours.holds + theirs.holds)),
        mentions=ours.mentions + theirs.mentions,
        calendar=_calendar(ours, theirs) if amounts.keys().isdisjoint(_SHOWING_RELIEF) else None,
        wording=joined_wording(ours, theirs),
        fit=replace(
            fit,
            terms=fit.terms or theirs.fit.terms,
            ended=fit.ended or theirs.fit.ended,
            folds_island=theirs.fit.folds_island if fit.folds_island is None else fit.folds_island,
            is_announced=fit.is_announced or theirs.fit.is_announced,
        ),
        has_conflict=ours.has_conflict or theirs.has_conflict,
    )


def _placed(amounts: Amounts) -> Amounts:
    """Without an unplaced price that the other notice puts before or after relief."""
    return {
        column: value
        for column, value in amounts.items()
        if not any(amounts.get(place) == value for place in _PLACES.get(column, ()))
    }


def _calendar(ours: Account, theirs: Account) -> Calendar | None:
    return theirs.calendar if theirs.calendar and theirs.calendar.is_asked else ours.calendar


def _relief(ours: Account, theirs: Account) -> Part:
    can_tell = not isinstance(theirs.relief, Missing) and (theirs.has_fuel or not ours.has_fuel)
    is_surer = isinstance(theirs.relief, Printed) or not isinstance(ours.relief, Known)
    return theirs.relief if can_tell and is_surer else ours.relief


def _part(ours: Part, theirs: Part, file: str) -> Part:
    """The more telling of two notices' words on an island or market part."""
    if isinstance(ours, Printed):
        return ours
    if isinstance(theirs, Printed):
        return Printed(theirs.value, file)
    return theirs if theirs == Absent(Absence.IN_THE_PRICE) or ours == Absent(Absence.NOT_CHARGED) else ours


def _says_more(account: Account, other: Account) -> bool:
    """A price that is not placed before or after relief says nothing new if the other account places it."""
    beyond = account.amounts.keys() - other.amounts.keys()
    return any(column not in UNPLACED or account.amounts[column] not in other.amounts.values() for column in beyond)


def _checked(ours: Account, theirs: Account) -> Checked:
    """A source that was verified vouches for one that says no more."""
    if _says_more(ours, theirs):
        return both_checked(ours.checked, theirs.checked) if _says_more(theirs, ours) else ours.checked
    if _says_more(theirs, ours):
        return theirs.checked
    return max(ours.checked, theirs.checked, key=lambda each: (not each.unchecked, EVIDENCE.index(each.evidence)))
