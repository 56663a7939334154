"""Verifying one notice."""

from msgspec.structs import replace

from parsers.model import Notice
from pipeline.results.findings import Finding
from pipeline.results.kinds import Holds, identified, kind_of
from pipeline.results.records import PROBLEMS, Lack
from pipeline.verify.checks import Checks
from pipeline.verify.diagnosis import diagnose
from pipeline.verify.formula import Node, Slot
from pipeline.verify.proof import Proof
from pipeline.verify.relation import Relation
from pipeline.verify.rows import Rows
from pipeline.verify.sources import Context, Sources


def verify_notice(notice: Notice, file: str, number: int, context: Context) -> tuple[Rows, list[Finding]]:
    """Returns its findings, and what wrote them, from which the accounts are drawn up."""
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
    findings = [identified(_with_cell(finding)) for finding in rows]
    return write, _in_their_roots_group(_with_stale_joined(findings, sources))


def _with_cell(finding: Finding) -> Finding:
    spot = finding.subject.spot
    if spot and spot.cell and finding.message:
        return replace(finding, message=f"{spot.cell}: {finding.message}")
    return finding


def _in_their_roots_group(findings: list[Finding]) -> list[Finding]:
    groups = {finding.id: finding.group for finding in findings}
    return [replace(finding, group=groups[finding.root]) if finding.root else finding for finding in findings]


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


def _with_stale_joined(findings: list[Finding], sources: Sources) -> list[Finding]:
    """Another month's window and its trade prices are one slip, so the later findings follow from the first."""
    stale = [each for each in findings if each.status in PROBLEMS and each.cause == "stale_month" and not each.root]
    if not stale:
        return findings
    first, month = stale[0], stale[0].subject.month
    name = sources.say.figure(month, first.subject.quantity or first.kind, first.subject.item)
    of_month = (each for each in stale if kind_of(each.kind).holds is Holds.ITS_MONTH and each.subject.month == month)
    ids = {each.id for each in of_month} - {first.id}

    def joined(finding: Finding) -> Finding:
        if finding.id in ids:
            return replace(finding, status="warning", follows_from=name, root=first.id)
        return replace(finding, root=first.id) if finding.root in ids else finding

    return list(map(joined, findings))
