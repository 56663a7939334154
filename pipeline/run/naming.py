"""Asking whose an unsigned notice is and which area an issuer is in, and reading again with the answers."""

from collections.abc import Iterator

from parsers.lexicon.teaching import Teaching
from pipeline.messages import Messages
from pipeline.record.issuers import WHICH_ISSUER, Issuers
from pipeline.record.matching import Matcher, OldIds
from pipeline.record.ranking import by_id
from pipeline.reference.decisions import Decision
from pipeline.reference.typed import area_of
from pipeline.results.findings import Finding, FindingSubject
from pipeline.results.identifiers import code_of
from pipeline.results.kinds import identified
from pipeline.run.reading import Reader
from pipeline.run.state import Run
from pipeline.verify.folder.knowledge import Survey

_MOST_LISTED = 5


def name_all(run: Run, reader: Reader) -> Survey:
    """An issuer's area is asked under its name, so the names come first."""
    found, say = run.results, run.setup.say
    found.issuers = issuers = Issuers(reader.filed(), found.rows)
    if any(row.answer and not row.about for row in found.rows):
        from pipeline.record.old_ids import with_names_in_full

        found.rows = with_names_in_full(found.rows, issuers)
        found.issuers = issuers = Issuers(issuers.notices, found.rows)
    owners = [(notice, issuers.owner_of(notice)) for notice in issuers.notices]
    files = {file.name: file for file in run.files}
    names = {notice.file: owner.issuer for notice, owner in owners if owner.issuer != notice.issuer}
    reader.read_again({files[file].key: files[file].teaching._replace(answer=name) for file, name in names.items()})
    for notice, owner in owners:
        if owner.anchor:
            files[notice.file].unsigned[notice.origin] = owner.publisher, owner.anchor
    survey = reader.survey()
    on_areas = list(_area_questions(issuers, say))
    found.findings += [*_issuer_questions(issuers, say), *on_areas]
    if areas := _areas(on_areas, found.rows, issuers):
        answered = ((file, areas[name]) for file in run.files for name in file.publishers if name in areas)
        reader.read_again({file.key: _with_area(file.teaching, area) for file, area in answered})
        survey = reader.survey()
    return survey


def _with_area(teaching: Teaching, area: str) -> Teaching:
    """An entry of `labels.toml` comes later, and so holds."""
    return teaching._replace(areas=(("", area), *teaching.areas))


def _issuer_questions(issuers: Issuers, say: Messages) -> Iterator[Finding]:
    for household in issuers.households:
        owner, name = issuers.owner_of(household.notices[0]), issuers.question_on(household)
        subject = FindingSubject(household.notices[-1].file, owner=owner)
        message = say(WHICH_ISSUER, count=len({each.file for each in household.notices}))
        if joined := issuers.joined_from_elsewhere(household):
            message += " " + say("issuer_joined", issuer=owner.issuer, files=", ".join(joined[-_MOST_LISTED:]))
        group = code_of(name if owner.issuer else owner.publisher, WHICH_ISSUER)  # two may have been given one name
        yield Finding(WHICH_ISSUER, "skipped", subject, message, words=(WHICH_ISSUER,), id=name, group=group)


def _area_questions(issuers: Issuers, say: Messages) -> Iterator[Finding]:
    """One for every publisher. Only those that a price waits for, or that are answered, are reported."""
    latest = {issuers.owner_of(each).publisher: each for each in sorted(issuers.notices, key=lambda each: each.month)}
    for notice in latest.values():
        subject = FindingSubject(notice.file, owner=issuers.owner_of(notice))
        yield identified(Finding("which_area", "unverified", subject, say("which_area"), words=("which_area",)))


def _areas(asked: list[Finding], rows: list[Decision], issuers: Issuers) -> dict[str, str]:
    """The answer of each publisher that has given one. One that is no area is reported with the other mistakes."""
    if not any(row.answer for row in rows):
        return {}
    old, present = OldIds(), {finding.id for finding in asked}
    if sought := {
        name: row for name, row in by_id(rows).items() if row.answer and not row.about and name not in present
    }:
        from pipeline.record.old_ids import search

        old = search(sought, asked, [], issuers)
    decisions = Matcher(rows, issuers, old).on_findings(asked)
    answers = {
        each.subject.owner.publisher: area_of(decisions[each.id].answer) for each in asked if each.id in decisions
    }
    return {publisher: area for publisher, area in answers.items() if area}
