"""Verifying one notice."""

from parsers.model import Notice
from pipeline.results.records import Check, Finding, Summary
from pipeline.verify.checks import Checks
from pipeline.verify.diagnosis import diagnose
from pipeline.verify.formula import Node, Slot
from pipeline.verify.prices import unit_prices, worst
from pipeline.verify.relation import Relation
from pipeline.verify.rows import Rows
from pipeline.verify.sources import Context, Sources

_INPUTS = ("trade_price", "terms", "relief", "surcharge")
"""Checks of figures that the notice takes as given, and does not work out."""


def verify_notice(notice: Notice, file: str, number: int, context: Context) -> tuple[list[Finding], Summary]:
    sources = Sources(notice, file, context)
    write = Rows(sources, number)
    relations = Checks(sources).relations()
    rows = [
        write.malformed(slot.figure, way) for slot, way in _stand_in_for_malformed(sources, relations) if slot.figure
    ]
    checkable = [relation for relation in relations if relation.expectation.ways]
    diagnosis = diagnose(checkable, sources.ledger)
    rows += write.judged(checkable, diagnosis)
    rows += [
        write.unverified(r)
        for r in relations
        if not r.expectation.ways and r.target.figure and r.target.figure.value is not None
    ]
    rows += [*write.windows(), *write.remarks()]
    checks = [row.check for row in rows]
    _one_finding_for_a_stale_window(checks, sources)
    results = [check for check in checks if check.quantity and check.check not in (*_INPUTS, "repeat")]
    status = worst(
        *(check.status for check in checks if check.check not in _INPUTS or check.status != "unverified"), "ok"
    )
    verified = sum(check.status == "ok" for check in results)
    prices = unit_prices(sources, relations, diagnosis, checks)
    area = notice.area or sources.inferred_area
    return rows, Summary(
        file,
        number,
        notice.page,
        notice.layout,
        notice.issuer,
        area,
        notice.month,
        len(results),
        verified,
        status,
        prices,
    )


def _stand_in_for_malformed(sources: Sources, relations: list[Relation]) -> list[tuple[Slot, Node | None]]:
    """Let later checks go on with a malformed number's expected value; if it has none, they cannot be made."""
    ledger = sources.ledger
    malformed: dict[Slot, Node | None] = {
        s: None for s in ledger.slots if s.figure and s.figure.value is None and s not in ledger.rivals
    }
    for relation in relations if malformed else ():
        expectation = relation.expectation
        usable = [w for w in expectation.ways if not any(s in malformed and malformed[s] is None for s in w.leaves())]
        if expectation.ways and not usable:
            expectation.missing = sources.say("missing_malformed")
        expectation.ways = usable
        if relation.target in malformed and usable:
            malformed[relation.target], relation.target.value = usable[0], usable[0].value
            relation.target.basis = sources.say("basis_stand_in")
    return list(malformed.items())


def _one_finding_for_a_stale_window(checks: list[Check], sources: Sources) -> None:
    """Last month's window over last month's prices is one slip."""
    stale = [check for check in checks if check.status == "discrepancy" and check.cause == "stale_month"]
    for check in stale[1:]:
        if check.check == "window":
            leader = stale[0]
            check.status = "warning"
            check.follows_from = sources.say.figure(leader.month, leader.quantity or leader.check, leader.item)
