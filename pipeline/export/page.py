"""`report.html`: one file that works offline."""

from base64 import b64encode
from collections import defaultdict
from decimal import Decimal
from functools import cache
from importlib.resources import files
from itertools import count

import msgspec
from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from pipeline.export import price_list
from pipeline.export.charts import charts
from pipeline.export.price_list import Listed
from pipeline.export.remedies import remedies
from pipeline.messages import Messages
from pipeline.results.records import STATUSES
from pipeline.results.results import Results
from pipeline.results.verdict import Verdict

MOST_FINDINGS = 1000
MOST_PRICES = 10_000
MOST_REMEDIES = 40


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


@cache
def template() -> Template:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_function"] = lambda data, **_: msgspec.json.encode(data).decode()
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    environment.filters["grouped"] = lambda number: format(Decimal(number), ",f")
    return environment.from_string(_asset("report.html"))


def page(results: Results, say: Messages, most_crops: int) -> bytes:
    issuers = {(s.file, str(s.number)): s.issuer for s in results.summaries}
    accepted_last = sorted(enumerate(results.findings), key=lambda entry: entry[1].check.review == "accepted")
    findings = [
        (finding, issuers.get((finding.check.file, finding.check.notice), ""), results.crops.get(index))
        for index, finding in accepted_last[:MOST_FINDINGS]
    ]
    listed = price_list.price_list(results.prices, MOST_PRICES)
    months = {s.month for s in results.summaries} | {f.check.month for f, _, _ in findings}
    html = template().render(
        say=say,
        results=results,
        verdict=Verdict(results),
        statuses=STATUSES,
        findings=findings,
        crops_left_out=sum(bool(f.spot and f.spot.box) for f in results.findings) > most_crops,
        most_crops=most_crops,
        prices_shown=len(listed),
        remedies=remedies(results.prices, say),
        most_remedies=MOST_REMEDIES,
        data=_data(results, listed, say),
        issuers=sorted(set(issuers.values()) - {""}),
        months=sorted(months | {entry.price.row.month for entry in listed}, reverse=True),
        charts=[chart._replace(svg=Markup(chart.svg)) for chart in charts([p.row for p in results.prices], say)],
        style=Markup(_asset("report.css")),
        script=Markup(_asset("review.js") + _asset("report.js")),
    )
    return html.encode()


def _data(results: Results, listed: list[Listed], say: Messages) -> dict[str, object]:
    """What the page's script draws. Prices repeat most of their texts, so each is given once, and then by number."""
    notices = [
        (s.status, s.file, s.number, s.issuer, say.name(s.area), s.month, s.verified, s.results)
        for s in results.summaries
    ] + [(status, file, 0, "", "", "", 0, 0) for file, status in results.unread]
    messages = {finding.check.id: finding.check.message for finding in results.findings}
    texts: defaultdict[str, int] = defaultdict(count().__next__)
    prices = []
    for price, age, change in listed:
        row = price.row
        reasons = [messages[hold] for hold in price.holds[:3]]
        if price.lack:
            reasons.append(say("unverified", missing=price.lack.words(say)))
        fields = {
            "status": row.status,
            "issuer": row.issuer,
            "area": say.name(row.area),
            "month": row.month,
            "item": price_list.item_name(row, say),
            "net": row.net,
            "unit": say.name(row.unit),
            "parts": price_list.parts(row, say),
            "change": change,
            "evidence": say.name(row.review or row.evidence),
            "isLatest": "" if age else "yes",
            "working": price.working.replace("; ", "\n"),
            "basis": price.basis.replace("; ", "\n"),
            "sources": row.sources.replace(" | ", "\n"),
            "reasons": "\n".join(reasons),
            "unchecked": " ".join(price.unchecked),
        }
        prices.append(list(map(texts.__getitem__, fields.values())))
    return {
        "notices": sorted(notices, key=lambda notice: STATUSES.index(notice[0])),
        "fields": list(fields) if prices else [],
        "prices": prices,
        "texts": list(texts),
        "decisions": [(name, d.review.removesuffix("ed"), d.note) for name, d in results.decisions.items()],
    }
