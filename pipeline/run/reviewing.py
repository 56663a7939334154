"""Bringing the reviewer's decisions to the report's rows."""

import re
from decimal import Decimal

from parsers.quantities import PER_KWH
from pipeline.errors import RunError
from pipeline.results import tables
from pipeline.results.records import Check, plain
from pipeline.results.results import Results
from pipeline.run.state import Run

_MOST_A_KWH = Decimal(30)
"""A plausible price is within this many yen of zero, or within twice what is printed."""
_UNDECIDED = re.compile(rb",([a-z0-9]{8}),(?=,[^\r\n]*,[a-z0-9]{8}\r\n)")
"""In a row that is already CSV: its id and an empty `review`, before the columns that end in its group."""


def review_all(run: Run) -> None:
    """A finding that follows from another shares its decision. A decision that meets no finding has lapsed."""
    results = run.results
    reviews = results.reviews
    if not reviews:
        return
    _check_uses(results)
    met = {finding.check.id for finding in results.findings}
    met.update(
        name
        for price in results.prices
        for name in (price.row.id, *(n for n in price.former if reviews.get(n) == "rejected"))
    )
    for finding in results.findings:
        if finding.former in reviews:
            met.add(finding.former)
            reviews.setdefault(finding.check.id, reviews[finding.former])
    for finding in results.findings:
        finding.check.review = reviews.get(finding.check.id) or reviews.get(finding.root, "")

    def decided(match: re.Match[bytes]) -> bytes:
        met.add(name := match[1].decode())
        return f",{name},{reviews.get(name, '')}".encode()

    unverified = results.settled.get("unverified", [])
    for index, (number, extent) in enumerate(unverified):
        rows = results.spool.get(extent)
        if (marked := _UNDECIDED.sub(decided, rows)) != rows:
            unverified[index] = number, results.spool.put(marked)
    results.lapsed = [name for name in results.reviews if name not in met]
    lapsed = [_lapsed(run, name) for name in results.lapsed]
    results.settled.setdefault("skipped", []).append((len(run.files), results.spool.put(tables.encode(lapsed))))
    results.counts["skipped"] += len(lapsed)


def _check_uses(results: Results) -> None:
    """A price goes with a price's id and must be plausible, and only a charge can be added."""
    rows = {price.row.id: price.row for price in results.prices if price.row.has_fuel}
    kinds = {finding.check.id: finding.check.check for finding in results.findings}
    for name, decision in results.decisions.items():
        where = {"file": decision.file, "line": decision.line, "found": name}
        if decision.adds and (name in rows or kinds.get(name, "other_charge") != "other_charge"):
            raise RunError("review_no_charge", **where)
        if decision.price is not None and name in kinds:
            raise RunError("review_no_price", **where)
        if decision.price is not None and (row := rows.get(name)):
            limit = max(_MOST_A_KWH if row.unit == PER_KWH else 100 * _MOST_A_KWH, 2 * abs(Decimal(row.leading[1])))
            if abs(decision.price) > limit:
                raise RunError("review_implausible", **where, price=plain(decision.price), limit=limit)


def _lapsed(run: Run, name: str) -> Check:
    decision = run.results.decisions[name]
    message = run.setup.say("lapsed", id=name, line=decision.line, note=decision.note)
    return Check("skipped", decision.file, check="lapsed", message=message.strip())
