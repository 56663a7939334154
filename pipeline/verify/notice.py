"""Verifying one notice."""

from msgspec.structs import replace

from parsers.model import Notice
from pipeline.results.identifiers import code_of, ids_of
from pipeline.results.records import PROBLEMS, Finding, Lack
from pipeline.verify.checks import Checks
from pipeline.verify.diagnosis import diagnose
from pipeline.verify.formula import Node, Slot
from pipeline.verify.proof import Proof
from pipeline.verify.relation import Relation
from pipeline.verify.rows import Rows
from pipeline.verify.sources import Context, Sources


def verify_notice(notice: Notice, file: str, number: int, context: Context) -> tuple[Rows, list[Finding]]:
    """Returns the report's rows, and what wrote them, from which the accounts are drawn up."""
    sources = Sources(notice, file, context)
    relations = Checks(sources).relations()
    malformed = _stand_in_for_malformed(sources, relations)
    near = {r: way for r in relations if r.target not in sources.ledger.rivals and (way := r.near_miss())}
    checkable = [relation for relation in relations if relation.expectation.ways and relation not in near]
    diagnosis = diagnose(checkable, sources.ledger)

    write = Rows(sources, number, Proof(relations, diagnosis))
    rows = [write.malformed(slot.figure, way) for slot, way in malformed if slot.figure]
    rows += write.judged(checkable, diagnosis)
    rows += [
        write.unverified(r, near.get(r))
        for r in relations
        if r not in diagnosis.fitting and r.target.figure and r.target.figure.value is not None
    ]
    rows += [*write.windows(), *write.remarks()]
    _join_stale(rows, sources)
    _group(rows, sources.owner.publisher)
    for row in rows:
        check = row.check
        row.former += write.former.get(check.id, ())
        if check.status == "unverified" and check.expected:  # once, nothing could be expected of it
            row.former += ids_of(replace(check, expected=""), sources.owner)
        if check.id and check.contract:  # earlier releases read fewer contracts
            row.former += ids_of(replace(check, contract=""), sources.owner)
        if row.spot and row.spot.cell and check.message:
            check.message = f"{row.spot.cell}: {check.message}"
    return write, rows


def _group(rows: list[Finding], publisher: str) -> None:
    """One cause for one issuer is one question. Until here, `group` holds any finer name of the cause."""
    checks = [row.check for row in rows if row.check.id]
    groups = {c.id: code_of(publisher, c.group or f"{c.status} {c.cause or c.check}") for c in checks}
    for row in rows:
        if not row.lasting:
            row.check.group = groups.get(row.root or row.check.id, "")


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
            expectation.missing = Lack("missing_malformed")
        expectation.ways = usable
        if relation.target in malformed and usable:
            malformed[relation.target], relation.target.value = usable[0], usable[0].value
            relation.target.basis = sources.say("basis_stand_in")
    return list(malformed.items())


def _join_stale(rows: list[Finding], sources: Sources) -> None:
    """Another month's window and its trade prices are one slip, so the later findings follow from the first."""
    stale = [row for row in rows if row.check.status in PROBLEMS and row.check.cause == "stale_month" and not row.root]
    if not stale:
        return
    first = stale[0].check
    joined = [r.check for r in stale[1:] if r.check.check in ("window", "trade_price") and r.check.month == first.month]
    for check in joined:
        check.status = "warning"
        check.follows_from = sources.say.figure(first.month, first.quantity or first.check, first.item)
    ids = {check.id for check in joined} - {first.id}
    for row in rows:
        if row.check.id in ids or row.root in ids:
            row.root = first.id
