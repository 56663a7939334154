"""`report.html`: one file that works offline."""

from base64 import b64encode
from decimal import Decimal
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from pipeline.export.charts import charts
from pipeline.messages import Messages
from pipeline.results.records import STATUSES
from pipeline.results.results import Results

MOST_CROPS = 30
MOST_FINDINGS = 1000


def page(results: Results, say: Messages) -> bytes:
    def asset(name: str) -> str:
        return files(__package__).joinpath(name).read_text("utf-8")

    issuers = {(s.file, str(s.number)): s.issuer for s in results.summaries}
    notices = [
        (s.status, s.file, s.number, s.issuer, say.name(s.area), s.month, s.layout, s.verified, s.results)
        for s in results.summaries
    ] + [(status, file, 0, "", "", "", "", 0, 0) for file, status in results.unread]
    notices.sort(key=lambda notice: STATUSES.index(notice[0]))
    findings = [
        (finding.check, issuers.get((finding.check.file, finding.check.notice), ""), results.crops.get(index))
        for index, finding in enumerate(results.findings[:MOST_FINDINGS])
    ]
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    environment.filters["base64"] = lambda data: b64encode(data).decode()
    environment.filters["grouped"] = lambda number: format(Decimal(number), ",f")
    html = environment.from_string(asset("report.html")).render(
        say=say,
        results=results,
        verdict=verdict(results),
        statuses=STATUSES,
        findings=findings,
        crops_left_out=sum(bool(f.spot and f.spot.box) for f in results.findings) > MOST_CROPS,
        most_crops=MOST_CROPS,
        notices=notices,
        issuers=sorted(set(issuers.values()) - {""}),
        months=sorted({s.month for s in results.summaries} | {check.month for check, _, _ in findings}, reverse=True),
        charts=[
            chart._replace(svg=Markup(chart.svg)) for chart in charts([price.row for price in results.prices], say)
        ],
        style=Markup(asset("report.css")),
        script=Markup(asset("report.js")),
    )
    return html.encode()


def verdict(results: Results) -> str:
    """The worst status of the run, or `skipped` if it held no notice."""
    status = next((status for status in STATUSES[:3] if results.counts[status]), None)
    if status or not results.summaries:
        return status or "skipped"
    return "unverified" if any(summary.status == "unverified" for summary in results.summaries) else "ok"
