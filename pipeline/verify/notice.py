"""Verifying one notice."""

from msgspec.structs import replace

from parsers.model import Notice
from parsers.wording.places import issuer_key
from pipeline.results.identifiers import code_of, identify
from pipeline.results.records import PROBLEMS, Check, Finding, Lack, Price, Summary, worst
from pipeline.verify.checks import Checks
from pipeline.verify.diagnosis import diagnose
from pipeline.verify.formula import Node, Slot
from pipeline.verify.prices import Prices
from pipeline.verify.proof import Proof
from pipeline.verify.questions import Questions
from pipeline.verify.relation import Relation
from pipeline.verify.rows import Rows
from pipeline.verify.sources import Context, Sources

_INPUTS = ("trade_price", "terms", "relief", "surcharge")
"""Checks of figures that the notice takes as given, and does not work out."""


def verify_notice(notice: Notice, file: str, number: int, context: Context) -> tuple[list[Finding], Summary]:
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
    _link_followers(rows, sources)
    _group(rows, sources.publisher)
    questions = Questions(write)
    prices = list(Prices(write, rows, questions))
    rows += _group(list(questions.asked.values()), sources.publisher)
    for row in rows:
        if row.check.id and row.check.contract and not row.former:  # earlier releases read fewer contracts
            row.former = identify(replace(row.check, contract=""), issuer_key(notice.issuer))
        if row.spot and row.spot.cell and row.check.message:
            row.check.message = f"{row.spot.cell}: {row.check.message}"
    return rows, _summary([row.check for row in rows], prices, sources, number)


def _summary(checks: list[Check], prices: list[Price], sources: Sources, number: int) -> Summary:
    notice = sources.notice
    results = [check for check in checks if check.quantity and check.check not in (*_INPUTS, "repeat")]
    status = worst("ok", *(c.status for c in checks if c.check not in _INPUTS or c.status != "unverified"))
    verified = sum(check.status == "ok" for check in results)
    area = notice.area or sources.inferred_area
    which = sources.file, number, notice.page, notice.layout, notice.issuer, area, notice.month
    return Summary(*which, len(results), verified, status, prices, sources.publisher)


def _group(rows: list[Finding], publisher: str) -> list[Finding]:
    """One cause for one issuer is one question. Until here, `group` holds any finer name of the cause."""
    groups = {
        c.id: code_of(publisher, c.group or f"{c.status} {c.cause or c.check}") for row in rows if (c := row.check).id
    }
    for row in rows:
        row.check.group = groups.get(row.root or row.check.id, "")
    return rows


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


def _link_followers(rows: list[Finding], sources: Sources) -> None:
    """Give each row that follows from another its root. Another month's window and its prices are one slip."""
    problems = [row.check for row in rows if row.check.status in PROBLEMS]
    names = {check.id: sources.say.figure(check.month, check.quantity or check.check, check.item) for check in problems}
    stale = [check for check in problems if check.cause == "stale_month" and not check.follows_from]
    for check in stale[1:]:
        if check.check in ("window", "trade_price") and check.month == stale[0].month:
            check.status, check.follows_from = "warning", names[stale[0].id]
    roots = {(names[c.id], area): c.id for c in reversed(problems) if not c.follows_from for area in (c.area, None)}
    for row in rows if roots else ():
        row.root = roots.get((row.check.follows_from, row.check.area)) or roots.get((row.check.follows_from, None), "")
