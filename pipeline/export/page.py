"""`report.html` and `audit.html`: each is one file that works offline."""

import os
from base64 import b64encode
from collections import defaultdict
from decimal import Decimal
from functools import cache, partial
from importlib.resources import files
from itertools import count
from pathlib import Path
from urllib.parse import quote

import msgspec
from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from pipeline.bills.totals import Total
from pipeline.export import price_list
from pipeline.export.charts import charts
from pipeline.export.price_list import Listed
from pipeline.export.remedies import remedies
from pipeline.messages import Messages
from pipeline.results.questions import Question, most_pressing, questions
from pipeline.results.records import STATUSES, AuditRow, Crop, plain
from pipeline.results.results import Results
from pipeline.results.verdict import Verdict, standing_of

MOST_QUESTIONS = 1000
MOST_PRICES = 10_000


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


@cache
def template(name: str = "report.html") -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_function"] = lambda data, **_: msgspec.json.encode(data).decode()
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    environment.filters["grouped"] = lambda number: format(Decimal(number), ",f")
    environment.tests["crop"] = lambda source: isinstance(source, Crop)
    return environment.from_string(_asset(name))


def page(results: Results, say: Messages, most_crops: int, out: Path) -> bytes:
    month, every = results.month_to_close, questions(results)
    kept = set(most_pressing(every, MOST_QUESTIONS))
    asked = sorted((question for question in every if question in kept), key=lambda question: not question.is_open)
    listed = price_list.price_list(results.prices, month, MOST_PRICES)
    months = {month, *(entry.price.row.month for entry in listed), *(m for q in asked for m in q.months)}
    html = template().render(
        say=say,
        results=results,
        verdict=Verdict(results),
        statuses=STATUSES,
        month=month,
        questions=asked,
        question_count=len(every),
        most_crops=most_crops,
        prices_shown=len(listed),
        remedies=partial(remedies, say=say),
        link=partial(_link, results.paths, out.resolve()),
        data=_data(results, listed, asked, say),
        issuers=sorted({summary.issuer for summary in results.summaries} - {""}),
        months=sorted(months - {""}, reverse=True),
        charts=[chart._replace(svg=Markup(chart.svg)) for chart in charts(results.prices, say)],
        style=Markup(_asset("report.css")),
        script=Markup("".join(map(_asset, ("decisions.js", "review.js", "report.js")))),
    )
    return html.encode()


def audit_page(rows: list[AuditRow], total: Total, columns: dict[str, str], remarks: list[str], say: Messages) -> bytes:
    differences = [row for row in rows if row.status == "discrepancy"]
    html = template("audit.html").render(
        say=say,
        total=total,
        differences=sorted(differences, key=lambda row: -abs(Decimal(row.difference))),
        others=[row for row in rows if row.status not in ("ok", "discrepancy")],
        most=MOST_QUESTIONS,
        columns=columns,
        remarks=remarks,
        style=Markup(_asset("report.css")),
    )
    return html.encode()


def _link(paths: dict[str, Path], out: Path, file: str) -> str:
    """Relative, so that it still works when both folders are moved together."""
    if file not in paths:
        return ""
    try:
        return "./" + quote(os.fsencode(os.path.relpath(paths[file].resolve(), out).replace(os.sep, "/")))
    except ValueError:  # on another drive
        return paths[file].resolve().as_uri()


def _data(results: Results, listed: list[Listed], asked: list[Question], say: Messages) -> dict[str, object]:
    """What the page's script draws. Prices repeat most of their texts, so each is given once, and then by number."""
    notices = [
        (s.status, s.file, s.number, s.issuer, say.name(s.area), s.month, s.verified, s.results)
        for s in results.summaries
    ] + [(status, file, 0, "", "", "", 0, 0) for file, status in results.unread]
    texts: defaultdict[str, int] = defaultdict(count().__next__)
    prices = [_fields(entry, say) for entry in listed]
    places = {id(entry.price): place for place, entry in enumerate(listed)}
    return {
        "notices": sorted(notices, key=lambda notice: STATUSES.index(notice[0])),
        "fields": list(prices[0]) if prices else [],
        "prices": [list(map(texts.__getitem__, fields.values())) for fields in prices],
        "texts": list(texts),
        "questions": [
            {
                "group": question.group,
                "kind": question.lead.check.check,
                "title": question.title(say),
                "issuer": question.lead.check.issuer,
                "isOpen": question.is_open,
                "ids": question.ids,
                "months": sorted(question.months),
                "count": len(question.prices),
                "prices": [places[id(price)] for price in question.prices if id(price) in places],
            }
            for question in asked
        ],
        "decisions": {
            name: {"decision": d.word, "note": d.note, "price": plain(d.price), "decided": d.decided or ""}
            for name, d in results.decisions.items()
        },
        "words": {code[3:]: text for code, text in say.templates.items() if code.startswith("js_")},
        "statuses": {status: say.name(status) for status in STATUSES},
    }


def _fields(entry: Listed, say: Messages) -> dict[str, str]:
    price, row = entry.price, entry.price.row
    return {
        "id": row.id,
        "series": row.series,
        "standing": standing_of(price),
        "issuer": row.issuer,
        "file": price.file,
        "area": say.name(row.area),
        "month": row.month,
        "item": price_list.item_name(row, say),
        "net": row.net,
        "offer": price.offer,
        "charges": " ".join(f"{charge.id}:{charge.value}" for charge in price.charges),
        "unit": say.name(row.unit),
        "parts": price_list.parts(row, say),
        "change": entry.change,
        "evidence": say.name(row.evidence or row.review),
        "account": row.working,
        "working": price.working.replace("; ", "\n"),
        "basis": price.basis.replace("; ", "\n"),
        "sources": row.sources.replace(" | ", "\n"),
        "asked": " ".join(price.asked),
    }
