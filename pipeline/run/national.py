"""The stage that asks for the national figures which a run lacks, and checks those that were typed."""

from pipeline.pricing.holds import Asked, with_holds
from pipeline.review.national.asking import Asker, regrouped
from pipeline.review.national.doubting import AnswerDoubter, contradicting
from pipeline.run.state import Run
from pipeline.verify.folder.knowledge import FolderFacts, Survey


def ask_national(run: Run, survey: Survey, facts: FolderFacts) -> None:
    found, say, given = run.results, run.setup.say, run.given
    reference = run.setup.reference.with_official(survey.official.for_months())
    doubts: list[Asked] = []
    for typed in given.typed:
        others = list(contradicting(typed, given.loaded, survey.official))
        doubter = AnswerDoubter(typed, others, reference, found.findings, found.accounts, say)
        doubts += doubter.asked(given.answers)
        found.findings = doubter.reworded(found.findings)
    asker = Asker(reference, facts, say)
    doubts += asker.disputes(found.findings, found.accounts)
    doubted, accounts = with_holds(found.accounts, doubts)
    found.accounts = list(map(asker.with_needs, accounts))
    found.findings = regrouped([*found.findings, *doubted, *asker.questions(given.typed)], found.accounts)
