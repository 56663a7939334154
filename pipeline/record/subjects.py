"""Each thing that can be decided, as the record names it."""

from typing import NamedTuple

from msgspec.structs import replace

from pipeline.pricing.account import QUANTITIES, Account, price_id
from pipeline.reference.decisions import About
from pipeline.results.findings import Finding
from pipeline.results.identifiers import code_of
from pipeline.results.kinds import kind_of
from pipeline.results.owners import NOBODY, Owner
from pipeline.results.records import plain

PRICE, SERIES, SENTENCE = "price", "series", "sentence"


class Target(NamedTuple):
    """What a row must say, to be about something in this run."""

    id: str
    facts: str
    owner: Owner
    areas: tuple[str, ...] = ()
    """Empty where any will do, since the notice prints none."""


def _printed_area(account: Account) -> tuple[str, ...]:
    return (account.series.area,) if any(source.is_area_printed for source in account.sources) else ()


def price_target(account: Account) -> Target:
    facts = price_id(replace(account.series, publisher="", area=""), account.month, account.amounts)
    return Target(account.id, facts, account.source.owner, _printed_area(account))


def series_target(account: Account) -> Target:
    facts = replace(account.series, publisher="", area="").key
    return Target(account.series.key, facts, account.source.owner, _printed_area(account))


def finding_target(finding: Finding) -> Target:
    subject = finding.subject
    if finding.words:
        return Target(finding.id, code_of(*finding.words), subject.owner)
    bare = replace(finding, subject=replace(subject, owner=NOBODY, area=""))
    areas = (subject.area, "") if subject.owner.is_area_taught else (subject.area,)
    return Target(finding.id, kind_of(finding.kind).id(bare, subject.digest), subject.owner, areas)


def hold_code(account: Account) -> str:
    """How a row on a finding lists a price that the finding holds."""
    return code_of(price_target(account).facts, *_printed_area(account))


def about_series(account: Account) -> About:
    series, tax = account.series, "excluded" if account.series.is_untaxed else account.tax
    about = About(SERIES, account.issuer, series.area, "", series.item, series.contract, tax)
    return about._replace(file=account.source.file, facts=series_target(account).facts)


def about_price(account: Account) -> About:
    column = account.billed_column if account.has_fuel else account.leading
    printed = {"quantity": QUANTITIES[column], "printed": plain(account.amounts[column])}
    return about_series(account)._replace(
        about=PRICE, month=account.month, facts=price_target(account).facts, **printed
    )


def about_finding(finding: Finding, is_sentence: bool) -> About:
    subject = finding.subject
    return About(
        about=SENTENCE if is_sentence else finding.kind,
        issuer=subject.owner.issuer,
        area=subject.area,
        month=subject.month,
        item=subject.item,
        contract=subject.contract,
        tax=subject.tax,
        quantity=subject.quantity,
        printed=subject.printed or plain(subject.value),
        expected=plain(finding.expected),
        file=subject.file,
        facts=finding_target(finding).facts,
    )
