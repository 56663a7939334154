"""The search for what an id meant, for a row that gives only an id which nothing has now.

The files may have been moved since, or their issuer or area named, or a newer release may name things otherwise.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from parsers.grouping import grouped
from parsers.lexicon.facets import Area, Contract
from parsers.model import Notice
from parsers.quantities import CheckCode, Voltage
from pipeline.pricing.account import Account, Summary, price_id
from pipeline.pricing.holds import Stock, with_holds
from pipeline.pricing.parts import missing_parts, with_parts_missed
from pipeline.pricing.versions import differing
from pipeline.record.issuers import WHICH_ISSUER, Issuers
from pipeline.record.matching import OldIds
from pipeline.reference.decisions import About, Decision
from pipeline.results.findings import Finding
from pipeline.results.identifiers import LENGTH, TAG_LENGTH, code_of, tag
from pipeline.results.kinds import kind_of
from pipeline.results.owners import ANY_FOLDER, Filed, at_top, is_signed
from pipeline.verify.formula import SEN
from pipeline.verify.sources import Context

_NEAR_SEN = 5
PriceIds = list[list[str]]
"""For each price of a notice."""


class _Candidate(NamedTuple):
    """A finding or a price that an id may mean."""

    id: str
    publisher: str
    is_certain: bool = True
    """The id can have been no other publisher's."""
    is_price: bool = False
    is_in_place: bool = False
    """It has not been moved since it had the id, unless another took its place."""


def search(sought: dict[str, Decision], findings: list[Finding], accounts: list[Account], issuers: Issuers) -> OldIds:
    """Where an id could mean several things, a rejection holds them all, and a typed price goes to none."""
    old, keys = OldIds(), {name[:LENGTH] for name in sought}
    candidates: dict[str, list[_Candidate]] = {}
    for key, candidate in _other_ids(findings, accounts, issuers):
        if key in keys:
            candidates.setdefault(key, []).append(candidate)
    tagged = _Tagged(issuers)
    for name, row in sought.items():
        meant, doubtful = _meant(name, candidates.get(name[:LENGTH], []), tagged)
        if not meant and row.review == "rejected":
            meant = doubtful
        elif not meant and row.price is not None and not row.adds:
            old.unclear[name] = doubtful
        elif not meant:
            meant = {each.id for each in candidates.get(name, ()) if each.is_in_place}
        if meant:
            old.meant[name] = meant
    return old


class _Tagged:
    """The notices that the tags of an id point to."""

    def __init__(self, issuers: Issuers) -> None:
        unsigned = [each for each in issuers.notices if not is_signed(each.origin)]
        self._issuers, self._by_origin = issuers, grouped(unsigned, lambda each: each.origin)
        self._by_file = grouped(unsigned, lambda each: tag(each.digest))
        self._by_folder = grouped(unsigned, lambda each: tag(each.origin))

    def notices(self, name: str) -> list[Filed]:
        """The file comes first, since another issuer may have been given the folder's name."""
        return self._by_file.get(name[-TAG_LENGTH:]) or self._by_folder.get(name[LENGTH:-TAG_LENGTH], [])

    def among(self, name: str, candidates: list[_Candidate]) -> set[str]:
        """The ids of that issuer's; or else of those in its folder and title, which were once one issuer."""
        tagged = self.notices(name)
        beside = [each for origin in {each.origin for each in tagged} for each in self._by_origin[origin]]
        for notices in (tagged, beside):
            publishers = {self._issuers.owner_of(each).publisher for each in notices}
            if ids := {each.id for each in candidates if each.publisher in publishers}:
                return ids
        return set()


def _meant(name: str, candidates: list[_Candidate], tagged: _Tagged) -> tuple[set[str], set[str]]:
    """The ids that it surely means, and those that it may mean."""
    possible = {each.id for each in candidates}
    if len(name) > LENGTH and candidates:
        ids = tagged.among(name, candidates)
        return (set() if len(ids) > 1 and candidates[0].is_price else ids), ids or possible
    certain = {each.id for each in candidates if each.is_certain}
    return certain or (possible if len(possible) == 1 else set()), possible


def with_names_in_full(rows: list[Decision], issuers: Issuers) -> list[Decision]:
    """The rows, where each that names an issuer by an id alone says which files it is about."""
    known = {row.id for row in rows if row.about}
    tagged, full = _Tagged(issuers), []
    for row in rows:
        if row.id not in known and len(row.id) > LENGTH:
            its = {
                each for each in tagged.notices(row.id) if code_of(at_top(each.origin), WHICH_ISSUER) == row.id[:LENGTH]
            }
            for household in [each for each in issuers.households if not its.isdisjoint(each.notices)][:1]:
                files = [each.file for each in household.notices]
                publisher = issuers.owner_of(household.notices[0]).publisher
                row = row._replace(
                    about=issuers.described(
                        About(WHICH_ISSUER, file=files[-1], facts=code_of(WHICH_ISSUER)), publisher, files
                    )
                )
        full.append(row)
    return full


def _other_ids(findings: list[Finding], accounts: list[Account], issuers: Issuers) -> Iterator[tuple[str, _Candidate]]:
    """Each id that a finding or a price may have had."""
    origins: dict[str, set[str]] = {}
    for notice in issuers.notices:
        origins.setdefault(issuers.owner_of(notice).publisher, set()).add(notice.origin)
    for finding in findings:
        publisher = finding.subject.owner.publisher
        yield from ((former, _Candidate(finding.id, publisher)) for former in _former_ids(finding))
        for origin in origins.get(publisher, ()) if finding.words else ():
            for place in {origin, *_earlier_places(origin)}:
                yield code_of(place, *finding.words), _Candidate(finding.id, publisher, is_certain=place == origin)
    for account in accounts:
        yield from _price_ids(account)


def _earlier_places(publisher: str) -> set[str]:
    """What it was if its notices have since been moved down: from `a/b`, those of `a`, `b` and the top."""
    if is_signed(publisher):
        return set()
    folder, _, title = publisher.partition("\t")
    names = folder.split("/")
    folders = {"/".join(part) for cut in range(len(names) + 1) for part in (names[:cut], names[cut:])}
    return {f"{each}\t{title}" for each in (*folders, ANY_FOLDER)} - {publisher}


def _once_read_as(item: str, plan: str) -> set[tuple[str, str]]:
    """Earlier releases gave a regulated price no item, and cut a plan's name short at either end."""
    if plan in tuple(Contract):
        return {(item, plan), ("" if plan == Contract.REGULATED and item == Voltage.LOW else item, plan)}
    names = plan, plan.partition("(")[0]
    return {(item, plan), *((item, name[cut:]) for name in names for cut in range(len(name) - 2))}


def _former_ids(finding: Finding) -> set[str]:
    subject = finding.subject
    if not subject.notice:
        return set()
    read_as = [(subject.item, ""), *_once_read_as(subject.item, subject.contract)]
    forms = [replace(finding, subject=replace(subject, item=item, contract=contract)) for item, contract in read_as]
    if finding.status == "unverified":  # once, nothing could be expected of it
        forms.append(replace(finding, expected=None))
    if finding.words:  # once, it was asked of each notice
        forms.append(replace(finding, subject=replace(subject, quantity="", item="", value=None)))
    if subject.owner.is_area_taught:
        forms += [replace(form, subject=replace(form.subject, area="")) for form in forms]
    return {kind_of(finding.kind).id(form, whose) for form in forms for whose in subject.owner.names}


def _price_ids(account: Account) -> Iterator[tuple[str, _Candidate]]:
    series = account.series
    for source in {source.owner.origin: source for source in reversed(account.sources)}.values():
        origin = source.owner.origin
        present = series.publisher if is_signed(series.publisher) else origin
        areas = {series.area} if source.is_area_printed else {"", *Area}
        # Naming an issuer may have joined this notice to another that prints more.
        printed = [account.amounts] if origin == series.publisher else [account.amounts, source.amounts]
        publishers, read_as = {present, origin, *_earlier_places(origin)}, _once_read_as(series.item, series.plan)
        for publisher, area, amounts, (item, plan) in product(publishers, areas, printed, read_as):
            is_own = (publisher, area, item, plan) == (present, series.area, series.item, series.plan)
            is_certain = is_own and (is_signed(publisher) or publisher != at_top(publisher))
            key = price_id(
                replace(series, publisher=publisher, area=area, item=item, plan=plan), account.month, amounts
            )
            yield key, _Candidate(account.id, series.publisher, is_certain, True, is_own)


def ids_on_prices(notice: Notice, file: str, number: int, contexts: list[Context]) -> PriceIds:
    """The ids of the findings that each price would have, if less were known.

    A finding goes when terms, an area, other notices or a newer release bear its figure out. Its id does not tell which
    figure that was, so the notice is verified again without those.
    """
    from pipeline.pricing.drawing import draw_up
    from pipeline.verify.notice import verify_notice

    versions = [notice]
    if notice.is_area_taught:
        figures = [replace(f, area="") if f.area == notice.area else f for f in notice.figures]
        versions.append(replace(notice, area="", figures=figures))
    ids: dict[int, set[str]] = {}
    for version, context in product(versions, contexts):
        findings, summary = draw_up(*verify_notice(version, file, number, context))
        accounts = with_parts_missed(summary.accounts)
        missing, accounts = with_holds(accounts, missing_parts(Stock([], [], accounts, [], {}, context.say)))
        for place, account in enumerate(accounts):
            ids.setdefault(place, set()).update(_ids_on(account, findings + missing))
    return list(map(sorted, ids.values()))


def _ids_on(account: Account, findings: list[Finding]) -> set[str]:
    """Those of its findings, and those that its checks would have if they could not be made, or just missed."""
    series, asked = account.series, {hold.question for hold in account.every_hold}
    asked |= {hold.follower for hold in account.holds} | {mention.question for mention in account.mentions}
    if account.calendar and account.calendar.is_asked:
        asked.add(account.calendar.question)
    ids = asked.union(*(_former_ids(finding) for finding in findings if finding.id in asked))
    for finding in findings:
        subject = finding.subject
        is_own = (subject.month, subject.area) == (account.month, series.area) and subject.item in (series.item, "")
        if is_own and subject.quantity and subject.contract in (series.plan, ""):
            ids = ids.union(*(_former_ids(replace(finding, expected=each)) for each in (None, *_near_misses(finding))))
    return ids


def _near_misses(finding: Finding) -> list[Decimal]:
    """What terms that were once solved from the issuer's months may have given. They cannot be solved again."""
    if finding.kind != CheckCode.UNIT_PRICE or finding.subject.value is None:
        return []
    return [finding.subject.value + SEN * by for by in range(-_NEAR_SEN, _NEAR_SEN + 1) if by]


def prices_once_held(
    lost: set[str], rechecked: Iterable[tuple[Summary, PriceIds]], accounts: list[Account]
) -> dict[str, set[str]]:
    """For each of the `lost` ids that was a finding's on some prices, their ids."""
    merged = grouped(accounts, lambda account: (replace(account.series, base=""), account.month))
    held: dict[str, set[str]] = {}
    for summary, ids in rechecked:
        for own, names in zip(summary.accounts, ids, strict=False):
            for name in lost.intersection(names):
                same = (account for account in merged[own.series, own.month] if not differing(own, account))
                held.setdefault(name, set()).update(account.id for account in same)
    return held
