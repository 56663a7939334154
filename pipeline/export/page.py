"""`report.html`: one file that works offline."""

import os
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup

from parsers.lexicon.facets import Area
from parsers.notation.dates import span_of
from pipeline.export import price_list
from pipeline.export.charts import charts
from pipeline.export.page_data import page_data
from pipeline.export.remedies import remedies
from pipeline.export.templates import asset, template
from pipeline.messages import Messages
from pipeline.pricing.wording.entries import IssuerSentence
from pipeline.results.records import Check
from pipeline.results.report import report_row
from pipeline.review.questions import questions
from pipeline.review.results import Results
from pipeline.review.sentences import redline, state_of
from pipeline.review.verdict import Verdict

MOST_QUESTIONS = 1000
MOST_PRICES = 10_000


def page(results: Results, say: Messages, most_crops: int, out: Path) -> bytes:
    every, verdict = questions(results), Verdict(results)
    asked, listed = every[:MOST_QUESTIONS], price_list.price_list(results.prices, verdict.month_to_close, MOST_PRICES)
    months = {results.month, *(entry.price.account.month for entry in listed), *(m for q in asked for m in q.months)}
    entries = results.wording.entries
    sentence_of = {name: entry for entry in entries for name in entry.asked} | {entry.id: entry for entry in entries}
    html = template("report.html").render(
        say=say,
        results=results,
        verdict=verdict,
        questions=asked,
        question_count=len(every),
        most_crops=most_crops,
        prices_shown=len(listed),
        remedies=partial(remedies, say=say),
        link=cache(partial(_link, results.paths, out.resolve())),
        data=page_data(results, verdict, listed, asked, say),
        areas=list(Area),
        sentence_of=sentence_of,
        redline=redline,
        row_of=report_row,
        span_of=span_of,
        unread_beside=partial(_unread_beside, results, sentence_of),
        issuers=sorted({summary.owner.issuer for summary in results.summaries} - {""}),
        months=sorted(months - {""}, reverse=True),
        charts=[chart._replace(svg=Markup(chart.svg)) for chart in charts(results.prices, say)],
        style=Markup(asset("report.css")),
        script=Markup("".join(map(asset, ("decisions.js", "review.js", "report.js")))),
    )
    return html.encode()


def _unread_beside(results: Results, sentence_of: dict[str, IssuerSentence], check: Check) -> list[str]:
    """The sentences of a finding's notice that the reviewer has not approved."""
    entries = (sentence_of[name] for name in results.wording.of_notice.get((check.file, int(check.notice or 0)), ()))
    return [entry.text for entry in entries if state_of(entry, results.decisions) != "approved"]


def _link(paths: dict[str, Path], out: Path, file: str) -> str:
    """Relative, so that it still works when both folders are moved together."""
    if file not in paths:
        return ""
    try:
        return "./" + quote(os.fsencode(os.path.relpath(paths[file].resolve(), out).replace(os.sep, "/")))
    except ValueError:  # on another drive
        return paths[file].resolve().as_uri()


def load() -> None:
    """Compile the templates now, and not as the page is drawn."""
    for name in ("report.html", "question.html"):
        template(name)
