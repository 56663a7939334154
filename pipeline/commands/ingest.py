"""`nencho ingest`."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from parsers.lexicon.facets import Area
from pipeline.commands.terminal import COLOURS, Meter, echo
from pipeline.errors import RunError
from pipeline.export import outputs
from pipeline.inputs.listing import list_files
from pipeline.messages import Messages, catalogue
from pipeline.reference.official.rows import FOLDER
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.results.records import ChangeRow
from pipeline.results.report import report_row
from pipeline.review.national.typed import KINDS
from pipeline.review.questions import Question
from pipeline.review.results import Results
from pipeline.review.standings import standings, story
from pipeline.review.steps import next_step, rank
from pipeline.review.verdict import Verdict
from pipeline.run.batch import Options, run

_MOST_LISTED = 10
_MOST_CHANGES = 30


def ingest(paths: Sequence[Path], options: Options, out: Path, xlsx: bool, if_empty: Path | None) -> Verdict:
    """Write the outputs and sum them up."""
    say = catalogue(options.language)
    for path in paths:
        if not path.exists() and not path.is_symlink():
            raise RunError("no_such_path", path=path)
        if path.resolve() == out.resolve():
            raise RunError("out_is_input", path=out)
    if if_empty and _holds_no_notice(paths):
        echo(say("reading_samples", inbox=", ".join(map(str, paths)), samples=if_empty))
        paths = [*paths, if_empty]  # the user's own files count for the samples too
    outputs.prepare(out)
    options = replace(options, crops=outputs.MOST_CROPS, meanwhile=outputs.load_writers)
    with ExitStack() as stack:
        with Meter.shown(say("progress")) as meter:
            results = stack.enter_context(run(paths, options, meter))
        rows = standings(results, say)
        changes = outputs.write_outputs(results, out, say, xlsx, rows)
        verdict = Verdict(results)
        _list_questions(results, verdict, paths[0], say)
        _list_changes(changes, out, say)
        _say_where(out, say, xlsx)
        echo(story(rows, results.month, say))
        _sum_up(results, verdict, say)
        return verdict


def _holds_no_notice(paths: Sequence[Path]) -> bool:
    """Only the user's terms, labels and decisions, and what `nencho update` saved. A closed month is real work."""
    listing = list_files(paths)
    own = {path for each in listing.users.values() for path in each}
    return not listing.users["closed"] and all(
        path in own or name.startswith(f"{FOLDER}/") for name, path in listing.files
    )


def _list_questions(results: Results, verdict: Verdict, folder: Path, say: Messages) -> None:
    for line in (line for trace in sorted(set(results.tracebacks))[:3] for line in trace.splitlines()):
        echo(line, err=True)
    asked = sorted(verdict.questions, key=lambda each: rank(each[0].lead, results))
    for question, findings in asked[:_MOST_LISTED]:
        lead = question.lead
        if lead.kind in KINDS:
            echo(f"{say.name(lead.status)}  {lead.subject.month}  [{lead.id}]")
        else:
            echo(_heading(question, findings, say), COLOURS.get(lead.status))
        echo(f"    {lead.message}")
        if lead.kind in KINDS or f"answers_{lead.kind}" in say.templates:
            _say_how_to_answer(lead, folder, say)
    if len(asked) > _MOST_LISTED:
        echo(say("more_findings", count=len(asked) - _MOST_LISTED))
    if asked:
        echo()


def _say_how_to_answer(finding: Finding, folder: Path, say: Messages) -> None:
    place = f'"{folder}"' if " " in str(folder) else folder
    echo(f"    {say('how_to_answer', folder=place, id=finding.id)}")
    if finding.kind not in KINDS:  # their messages say it
        echo(f"    {say(f'answers_{finding.kind}', areas=', '.join(Area))}")


def _heading(question: Question, findings: list[Finding], say: Messages) -> str:
    """It has every id that it takes to settle the question. An answer that is typed needs only its own."""
    check, files = report_row(question.lead), [finding.subject.file for finding in question.findings]
    words = [say.name(check.status), _some_of(files, say)]
    if check.quantity:
        words.append(f"{say.figure(check.month, check.quantity, check.item)}: {check.printed or check.value}")
    others = [] if kind_of(question.lead.kind).takes_a_name else findings
    words.append(f"[{_some_of([each.question for each in (question.lead, *others)], say)}]")
    if len(question.prices) > 1:
        words.append(say("page_price_count", count=len(question.prices)))
    return "  ".join(words)


def _some_of(names: list[str], say: Messages) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_LISTED
    return ", ".join(distinct[:_MOST_LISTED]) + (say("and_more", count=more) if more > 0 else "")


def _list_changes(changes: list[ChangeRow], out: Path, say: Messages) -> None:
    if changes:
        echo(say("changed", count=len(changes), path=out / outputs.CHANGES), COLOURS["warning"])
        for change in changes[:_MOST_CHANGES]:
            names = change.issuer, say.name(change.area), change.month, say.name(change.item), say.name(change.contract)
            echo(f"    {' '.join(filter(None, names))}: {change.was} → {change.now or say('change_to_none')}")
        if len(changes) > _MOST_CHANGES:
            echo(say("and_more", count=len(changes) - _MOST_CHANGES))
        echo()


def _say_where(out: Path, say: Messages, xlsx: bool) -> None:
    echo(say("where_outputs", summary=out / outputs.SUMMARY, report=out / outputs.REPORT, page=out / outputs.PAGE))
    if (out / outputs.WORKBOOK).exists():
        echo(say("where_workbook" if xlsx else "stale_workbook", path=out / outputs.WORKBOOK))
    echo()


def _sum_up(results: Results, verdict: Verdict, say: Messages) -> None:
    echo(verdict.headline(say), COLOURS.get(verdict.status))
    for line in (verdict.tally(say), *verdict.remarks(say), say("next_step", step=next_step(results, say))):
        echo(line)
