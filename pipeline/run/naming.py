"""Asking whose an unsigned notice is and which area an issuer is in, and reading again with the answers."""

from collections.abc import Iterator

from parsers.lexicon.teaching import Teaching
from pipeline.errors import RunError
from pipeline.messages import Messages
from pipeline.reference.typed import area_of
from pipeline.results.identifiers import code_of, lasting_id
from pipeline.results.owners import Owner, is_signed
from pipeline.results.records import Check, Finding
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
    run.latent = list(_area_questions(survey, run.setup.say))
    if answered := _answered(run, survey, run.latent):
        reader.read_again({file: _with_area(teaching, area) for file, teaching, area in answered})
        survey = reader.survey()
    return survey


def _with_issuer(teaching: Teaching, name: str) -> Teaching:
    return teaching._replace(answer=name)


def _with_area(teaching: Teaching, area: str) -> Teaching:
    """An entry of `labels.toml` comes later, and so holds."""
    return teaching._replace(areas=(("", str(area_of(area))), *teaching.areas))


def _question(check: Check, publisher: str, origin: str, survey: Survey) -> Finding:
    check.file = max(survey.origins[origin].files)[2]
    check.id = lasting_id(Owner(check.issuer, publisher, origin, survey.origins[origin].anchor), check.check)
    return Finding(check, lasting=(publisher, check.check))


def _issuer_questions(survey: Survey, say: Messages) -> Iterator[Finding]:
    for origin, known in survey.origins.items():
        if not is_signed(origin) and origin in known.publishers:
            message = say("which_issuer", count=len({file for _, _, file in known.files}))
            check = Check("skipped", "", check="which_issuer", message=message, group=code_of(origin, "which_issuer"))
            yield _question(check, origin, origin, survey)


def _area_questions(survey: Survey, say: Messages) -> Iterator[Finding]:
    """One for every publisher. Only those that a price waits for, or that are answered, are reported."""
    origins = {publisher: origin for origin, known in survey.origins.items() for publisher in known.publishers}
    for publisher, origin in origins.items():
        check = Check("unverified", "", check="which_area", message=say("which_area"))
        check.issuer, check.group = survey.publishers[publisher].issuer, code_of(publisher, "missing_terms")
        yield _question(check, publisher, origin, survey)


def _answered(run: Run, survey: Survey, asked: list[Finding]) -> list[tuple[str, Teaching, str]]:
    """The key of each file that an answer is about, with what it is taught so far, and the answer."""
    answers = {}
    decisions = match(run.results.written, asked, (), survey.origins).decisions
    for finding in asked:
        if (decision := decisions.get(finding.check.id)) and decision.answer:
            if finding.check.check == "which_area" and not area_of(decision.answer):
                raise RunError("review_bad_area", file=decision.file, line=decision.line, found=decision.answer)
            answers[finding.lasting[0]] = decision.answer
    return [
        (file.key, file.teaching, answers[name]) for file in run.files for name in file.publishers if name in answers
    ]
