"""Finding what each row of `review.csv` is about, when files may have been moved or their issuer or area named."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon.facets import Area
from pipeline.pricing.account import Account, price_id
from pipeline.reference.decisions import Decision
from pipeline.results.findings import Finding
from pipeline.results.identifiers import LENGTH, TAG_LENGTH, code_of, tag
from pipeline.results.kinds import kind_of
from pipeline.results.owners import at_top, earlier_places, is_signed
from pipeline.verify.folder.knowledge import Origin


class _Subject(NamedTuple):
    """A finding or a price that an id may mean."""

    id: str
    origin: str = ""
    is_certain: bool = True
    """The id can have been no other publisher's."""
    is_price: bool = False
    is_in_place: bool = False
    """It has not been moved since it had the id, unless another took its place."""


class Matched(NamedTuple):
    decisions: dict[str, Decision]
    """By the id that each finding and price has in this run."""
    met: set[str]
    """The ids of the rows that met something."""
    unclear: dict[str, Decision]
    """The prices for which another may have been typed. That is never guessed."""


def match(
    written: Mapping[str, Decision],
    findings: Iterable[Finding],
    accounts: Iterable[Account],
    origins: Mapping[str, Origin],
) -> Matched:
    """Where an id could mean several things, a rejection holds them all, and a typed price goes to none."""
    matched = Matched({}, set(), {})
    if not written:
        return matched
    findings, accounts = list(findings), list(accounts)
    current = {finding.id for finding in findings} | {account.id for account in accounts}
    sought = {name[:LENGTH] for name in written if name not in current or len(name) > LENGTH}
    subjects: dict[str, list[_Subject]] = {}
    for key, subject in _other_ids(findings, accounts, origins) if sought else ():
        if key in sought:
            subjects.setdefault(key, []).append(subject)
    claims: dict[str, list[tuple[str, Decision]]] = {}
    for name, decision in written.items():
        meant, doubtful = _meant(name, subjects.get(name[:LENGTH], []), origins)
        meant |= {name} & current
        if not meant and decision.review == "rejected":
            meant = doubtful
        elif not meant and decision.price is not None:
            matched.unclear.update(dict.fromkeys(doubtful, decision))
        elif not meant:
            meant = {subject.id for subject in subjects.get(name, ()) if subject.is_in_place}
        for each in meant:
            claims.setdefault(each, []).append((name, decision))
            matched.met.add(name)
    matched.decisions.update({each: _last_word(each, rows) for each, rows in claims.items()})
    return matched


def _meant(name: str, subjects: list[_Subject], origins: Mapping[str, Origin]) -> tuple[set[str], set[str]]:
    """The ids that it surely means, and those that it may mean."""
    possible = {subject.id for subject in subjects}
    if len(name) > LENGTH:
        tagged = [s for s in subjects if s.origin and _bears_tags(s.origin, origins[s.origin], name[LENGTH:])]
        ids = {subject.id for subject in tagged}
        return (set() if len(ids) > 1 and tagged[0].is_price else ids), ids or possible
    certain = {subject.id for subject in subjects if subject.is_certain}
    return certain or (possible if len(possible) == 1 else set()), possible


def _bears_tags(name: str, origin: Origin, tags: str) -> bool:
    return tag(name) == tags[:TAG_LENGTH] or any(tag(digest) == tags[TAG_LENGTH:] for _, digest, _ in origin.files)


def _last_word(name: str, rows: list[tuple[str, Decision]]) -> Decision:
    """The latest. Where dates do not tell, the row with the present id, or else a rejection."""

    def rank(row: tuple[str, Decision]) -> tuple[bool, float, bool, bool]:
        is_present, decided = row[0] == name, row[1].decided
        return is_present and not decided, decided.timestamp() if decided else 0, is_present, row[1].word == "reject"

    return max(rows, key=rank)[1]


def _other_ids(
    findings: list[Finding], accounts: list[Account], origins: Mapping[str, Origin]
) -> Iterator[tuple[str, _Subject]]:
    """Each id that a finding or a price may have had."""
    by_publisher: dict[str, set[str]] = {}
    for name, origin in origins.items():
        for publisher in {name, *origin.publishers}:
            by_publisher.setdefault(publisher, set()).add(name)
    for finding in findings:
        yield from ((former, _Subject(finding.id)) for former in former_ids(finding))
        if finding.words:
            for name in by_publisher.get(finding.subject.owner.publisher, ()):
                for place in {name, *earlier_places(name)}:
                    yield code_of(place, *finding.words), _Subject(finding.id, name, is_certain=place == name)
    for account in accounts:
        yield from _price_ids(account)


def former_ids(finding: Finding) -> set[str]:
    """Those that it had before the user named its issuer or area, or in an earlier release."""
    subject = finding.subject
    if not subject.notice:
        return set()
    forms = [finding, replace(finding, subject=replace(subject, contract=""))]  # earlier releases read fewer contracts
    if finding.status == "unverified":  # once, nothing could be expected of it
        forms.append(replace(finding, expected=None))
    if finding.words:  # once, it was asked of each notice
        forms.append(replace(finding, subject=replace(subject, quantity="", item="", value=None)))
    if subject.owner.is_area_taught:
        forms += [replace(form, subject=replace(form.subject, area="")) for form in forms]
    return {kind_of(finding.kind).id(form, whose) for form in forms for whose in subject.owner.names}


def _price_ids(account: Account) -> Iterator[tuple[str, _Subject]]:
    series = account.series
    for source in {source.owner.origin: source for source in reversed(account.sources)}.values():
        origin = source.owner.origin
        publishers = {series.publisher, origin, *earlier_places(origin)}
        areas = {series.area} if source.is_area_printed else {"", *Area}
        # Naming an issuer may have joined this notice to another that prints more.
        printed = [account.amounts] if origin == series.publisher else [account.amounts, source.amounts]
        for publisher, area, amounts in product(publishers, areas, printed):
            is_own = publisher == series.publisher and area == series.area
            is_certain = is_own and (is_signed(publisher) or publisher != at_top(publisher))
            key = price_id(replace(series, publisher=publisher, area=area), account.month, amounts)
            yield key, _Subject(account.id, origin, is_certain, True, is_own)
