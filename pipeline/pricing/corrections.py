"""A correction replaces what it corrects, even if that fitted the reference better."""

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.places import issuer_key
from pipeline.pricing.account import Account, Correction
from pipeline.pricing.versions import differing


def with_corrections(accounts: list[Account]) -> list[Account]:
    """Of two corrections that differ, one wins only if it shows the other's value as wrong."""
    months = grouped(accounts, lambda account: account.month)
    files: dict[int, str] = {}
    for ours in accounts:
        if not ours.correction:
            continue
        for theirs in _corrected(ours, ours.correction, months[ours.month]):
            is_shown_wrong = any(value in ours.correction.replaces for value in theirs.amounts.values())
            if is_shown_wrong or not theirs.correction:
                files.setdefault(id(theirs), ours.source.file)
    return [replace(each, superseded_by=files[id(each)]) if id(each) in files else each for each in accounts]


def _corrected(ours: Account, correction: Correction, accounts: list[Account]) -> list[Account]:
    """What the correction leaves unsaid must fit only one series."""
    meant = [theirs for theirs in accounts if _may_be_meant(ours, correction, theirs)]
    if len({(each.series.area, each.series.item, each.series.contract) for each in meant}) > 1:
        meant = [theirs for theirs in meant if theirs.series == ours.series]
    return [theirs for theirs in meant if differing(theirs, ours) or _restates(ours, theirs)]


def _may_be_meant(ours: Account, correction: Correction, theirs: Account) -> bool:
    """It is the issuer's price in another file, or that of a brand which the correction names."""
    said, series = ours.series, theirs.series
    is_named = bool(theirs.issuer) and issuer_key(theirs.issuer) in correction.words
    if theirs.source.file == ours.source.file or not (series.publisher == said.publisher or is_named):
        return False
    pairs = (said.area, series.area), (said.item, series.item), (said.contract, series.contract)
    return all(stated in ("", other) for stated, other in pairs) and said.is_untaxed == series.is_untaxed


def _restates(ours: Account, theirs: Account) -> bool:
    """It gives the price in another form, such as a total for the parts, and with another value."""
    return ours.has_fuel and theirs.has_fuel and set(ours.amounts.values()).isdisjoint(theirs.amounts.values())
