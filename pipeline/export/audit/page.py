"""Drawing `audit.html`. The verdict and the cards are drawn here; the script lists the sites and the bills."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

import msgspec
from markupsafe import Markup

from parsers.grouping import grouped
from pipeline.bills.findings import AuditFinding
from pipeline.bills.supply import names_of
from pipeline.bills.totals import Total, total_of
from pipeline.bills.verdicts import Judgement
from pipeline.export.templates import asset, template
from pipeline.messages import Messages
from pipeline.results.records import STATUSES

MOST_CARDS = 200
_DATA = "\0"
"""Stands for the bills, which are written piece by piece since there may be a great many."""


class AuditPage(NamedTuple):
    verdicts: list[Judgement]
    findings: list[AuditFinding]
    total: Total
    notes: list[str]
    """How the table was read, and what was left out."""
    issuer: str
    """The one to whom it is a statement, if any."""

    def chunks(self, say: Messages) -> Iterator[bytes]:
        html = template("audit/page.html").render(
            self._asdict(),
            say=say,
            figure=_figure,
            month_of=lambda month: month and say("statement_month", year=month[:4], month=int(month[5:])),
            most_cards=MOST_CARDS,
            statuses={status: say(f"audit_{status}") for status in STATUSES if self.total.counts[status]},
            issuers=sorted({verdict.row.issuer for verdict in self.verdicts} - {""}),
            months=sorted({verdict.row.month for verdict in self.verdicts} - {""}),
            meters=self._meters() if self.issuer else [],
            listed=list(filter(_is_listed, self.verdicts)) if self.issuer else [],
            style=Markup(asset("audit/page.css")),
            script=Markup(asset("audit/page.js")),
            data=_DATA,
        )
        before, _, after = html.rpartition(_DATA)
        yield before.encode()
        yield from self._data()
        yield after.encode()

    def _meters(self) -> list[tuple[Judgement, int, int]]:
        """The contracts that have a difference, each with how many of its bills were checked, and are listed."""
        meters = grouped(self.verdicts, lambda verdict: (verdict.row.site, verdict.row.meter, verdict.tag))
        differing = (own for own in meters.values() if any(map(_is_listed, own)))
        return [
            (next((each for each in own if each.contract), own[0]), total_of(own).checked, sum(map(_is_listed, own)))
            for own in differing
        ]

    def _data(self) -> Iterator[bytes]:
        """JSON. A text that many bills share is given once, and they have its index. page.js names the fields."""
        texts: dict[str, int] = {}
        cards: dict[int, list[int]] = {}
        for number, finding in enumerate(self.findings):
            for verdict in finding.verdicts:
                cards.setdefault(id(verdict), []).append(number)

        def listed(verdict: Judgement) -> list[object]:
            row = verdict.row
            product, price = row.working.partition("; ")[0], verdict.price_working
            shared = row.issuer, row.month, row.status, verdict.sheet, verdict.contract, price, row.sources, row.message
            own = row.row, verdict.name, row.meter, row.kwh, row.unit_price, row.billed, row.expected, row.difference
            faults = [(fault.status == "discrepancy", round(fault.yen * 100)) for fault in verdict.faults if fault.yen]
            indexes = [texts.setdefault(text, len(texts)) for text in shared]
            surcharge = sum(round(fault.yen * 100) for fault in verdict.faults if fault.figures)
            return [*indexes, *own, product, faults, cards.get(id(verdict), ()), surcharge]

        bills, comma = map(listed, self.verdicts), b""
        yield b'{"bills":['
        while some := list(islice(bills, 5000)):
            yield comma + _json(some)[1:-1]
            comma = b","
        names = {issuer: names_of(issuer) for issuer in {verdict.row.issuer: None for verdict in self.verdicts}}
        yield b'],"names":' + _json(names) + b',"texts":' + _json(list(texts)) + b"}"


def _is_listed(verdict: Judgement) -> bool:
    return any(fault.yen for fault in verdict.faults)


def _json(data: object) -> bytes:
    return msgspec.json.encode(data).replace(b"<", b"\\u003c")


def _figure(number: str | Decimal) -> str:
    return "" if number == "" else format(Decimal(number) + 0, ",f").replace("-", "▲")
