"""Asking whose an unsigned notice is and which area an issuer is in, and reading again with the answers."""

from collections.abc import Iterator

from parsers.lexicon.teaching import Teaching
from parsers.model import Status
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.typed import area_of
from pipeline.results.findings import Finding, Subject
from pipeline.results.kinds import identified
from pipeline.results.owners import Owner, is_signed
from pipeline.review.matching import match
from pipeline.run.reading import Reader
from pipeline.run.state import Run
from pipeline.verify.folder.knowledge import Survey


def name_all(run: Run, reader: Reader) -> Survey:
    """An issuer's area is asked under its name, so the names come first."""
    survey = reader.survey()
    asked = list(_issuer_questions(survey, run.setup.say))
    run.results.findings += asked
    if answered := _answered(run, survey, asked):
        reader.read_again({file: _with_issuer(teaching, name) for file, teaching, name in answered})
        survey = reader.survey()
    asked = list(_area_questions(survey, run.setup.say))
    run.results.findings += asked
    if answered := _answered(run, survey, asked):
        reader.read_again({file: _with_area(teaching, area) for file, teaching, area in answered})
        survey = reader.survey()
    return survey


def _with_issuer(teaching: Teaching, name: str) -> Teaching:
    return teaching._replace(answer=name)


def _with_area(teaching: Teaching, area: str) -> Teaching:
    """An entry of `labels.toml` comes later, and so holds."""
    return teaching._replace(areas=(("", str(area_of(area))), *teaching.areas))


def _question(kind: str, status: Status, message: str, publisher: str, origin: str, survey: Survey) -> Finding:
    known = survey.origins[origin]
    owner = Owner(survey.publishers[publisher].issuer, publisher, origin, known.anchor)
    return identified(Finding(kind, status, Subject(max(known.files)[2], owner=owner), message, words=(kind,)))


def _issuer_questions(survey: Survey, say: Messages) -> Iterator[Finding]:
    for origin, known in survey.origins.items():
        if not is_signed(origin) and origin in known.publishers:
            message = say("which_issuer", count=len({file for _, _, file in known.files}))
            yield _question("which_issuer", "skipped", message, origin, origin, survey)


def _area_questions(survey: Survey, say: Messages) -> Iterator[Finding]:
    """One for every publisher. Only those that a price waits for, or that are answered, are reported."""
    origins = {publisher: origin for origin, known in survey.origins.items() for publisher in known.publishers}
    for publisher, origin in origins.items():
        yield _question("which_area", "unverified", say("which_area"), publisher, origin, survey)


def _answered(run: Run, survey: Survey, asked: list[Finding]) -> list[tuple[str, Teaching, str]]:
    """The key of each file that an answer is about, with what it is taught so far, and the answer."""
    answers = {}
    decisions = match(run.results.written, asked, (), survey.origins).decisions
    for finding in asked:
        if (decision := decisions.get(finding.id)) and decision.answer:
            if finding.kind == "which_area" and not area_of(decision.answer):
                raise RunError("review_bad_area", file=decision.file, line=decision.line, found=decision.answer)
            answers[finding.subject.owner.publisher] = decision.answer
    return [
        (file.key, file.teaching, answers[name]) for file in run.files for name in file.publishers if name in answers
    ]
