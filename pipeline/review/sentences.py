"""Where each sentence stands with the reviewer, and how a new one differs from the notice before."""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from msgspec.structs import replace

from parsers.sentences.keys import family_of
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Hold
from pipeline.pricing.deciding import Decisions
from pipeline.pricing.wording.entries import FORMER, OF_ONE_MONTH, IssuerSentence, Wording
from pipeline.record.subjects import SENTENCE
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.results.findings import Finding
from pipeline.review.results import Results

_VARIES = "varies"


def implied(found: Results, decisions: Decisions, lapsed: list[Decision]) -> dict[str, Decision]:
    """What follows from the decisions for the sentences and findings that have none of their own."""
    following = _varying(found, decisions, lapsed)
    following |= _tied(found.wording, {**decisions, **following})
    return {name: decision._replace(adds=False, is_implied=True) for name, decision in following.items()}


def _of_cleared_notices(found: Results, rows: Iterable[Decision]) -> Iterator[tuple[str, str, Decision]]:
    """Each approval of a sentence that has left the folder, after its publisher and its text."""
    approved = [
        (row.about, row) for row in rows if row.about and row.about.about == SENTENCE and row.review == "accepted"
    ]
    owners = {summary.owner.publisher: summary.owner for summary in found.summaries} if approved else {}
    for about, row in approved:
        yield from ((name, about.printed, row) for name, owner in owners.items() if found.issuers.is_of(about, owner))


def _varying(found: Results, decisions: Decisions, lapsed: list[Decision]) -> dict[str, Decision]:
    """The issuer's sentences that differ from one which varies only in their numbers, dates or picture."""
    decided = [(entry, decisions.get(entry.id, UNDECIDED)) for entry in found.wording.entries]
    answered = [(entry.publisher, entry.text, decision) for entry, decision in decided if decision.answer == _VARIES]
    answered += _of_cleared_notices(found, (row for row in lapsed if row.answer == _VARIES))
    families = {(publisher, family_of(text)): decision for publisher, text, decision in answered}
    undecided = (entry for entry, decision in decided if families and not decision.review)
    return {each.id: row for each in undecided if (row := families.get((each.publisher, family_of(each.text))))}


def _tied(wording: Wording, decisions: Decisions) -> dict[str, Decision]:
    """Where a finding asks about a sentence, accepting either settles both."""
    ties = [(entry.id, list(entry.asked), _settled_by(entry), any) for entry in wording.entries if entry.asked]
    ties += [(finding, sentences, sentences, all) for finding, sentences in wording.listed_in.items()]
    found: dict[str, Decision] = {}
    for name, tied, settled, enough in ties:
        own, others = decisions.get(name, UNDECIDED), [decisions.get(each, UNDECIDED) for each in tied]
        accepted = [other.review == "accepted" for other in others]
        if own.review == "accepted":
            found |= {each: own for each in settled if not decisions.get(each, UNDECIDED).review}
        elif not own.review and enough(accepted):
            found[name] = others[accepted.index(True)]
    return found


def _settled_by(entry: IssuerSentence) -> list[str]:
    is_former = entry.finding.words[0] == FORMER
    return [name for name, hold in entry.asked.items() if is_former or hold.kind not in OF_ONE_MONTH]


def _with_closed_months(results: Results) -> set[str]:
    prices = (price for closing in results.closed.values() for price in closing.prices)
    return {publisher for price in prices for publisher in results.issuers.publishers_of(price.about)}


def _unapproved(results: Results, lapsed: list[Decision]) -> list[IssuerSentence]:
    """The sentences that are only listed, of the issuers that have been read."""
    listed = [entry for entry in results.wording.entries if not entry.is_new and entry.finding.status == "skipped"]
    reviews = [(entry, results.decisions.get(entry.id, UNDECIDED).review) for entry in listed]
    read = {entry.publisher for entry, review in reviews if review == "accepted" and not entry.asked}
    read.update(publisher for publisher, _, _ in _of_cleared_notices(results, lapsed))
    read |= _with_closed_months(results)
    return [entry for entry, review in reviews if entry.publisher in read and not review]


def held_once_read(
    results: Results, accounts: list[Account], lapsed: list[Decision], say: Messages
) -> tuple[list[Finding], list[Account]]:
    """Once a sentence that was only listed is approved, the issuer has been read, and all its other wording holds.

    People overwrite a list and clear old notices away, so its earliest month may be news too.
    """
    findings, by_id, by_month = [], dict[str, Hold](), dict[tuple[str, str], list[Hold]]()
    for entry in _unapproved(results, lapsed):
        message = say("unapproved_wording", note=entry.text)
        findings.append(replace(entry.finding, kind="new_wording", status="warning", message=message))
        by_id[entry.id] = Hold.by(findings[-1])
        for month in entry.months:
            by_month.setdefault((entry.publisher, month), []).append(by_id[entry.id])

    def held(account: Account) -> Account:
        holds = [by_id[name] for name in account.wording if name in by_id]
        holds += by_month.get((account.series.publisher, account.month), ())
        return replace(account, holds=tuple(dict.fromkeys((*account.holds, *holds)))) if holds else account

    return findings, list(map(held, accounts)) if findings else accounts


def state_of(entry: IssuerSentence, decisions: Decisions) -> str:
    """`approved`, `rejected`, `new` or `unread`."""
    review = decisions.get(entry.id, UNDECIDED).review
    if review:
        return "approved" if review == "accepted" else review
    return "new" if entry.is_new else "unread"


def redline(entry: IssuerSentence) -> Iterator[tuple[str, str]]:
    """Its text in pieces, each with its HTML element: `ins`, `del`, or `span` for what has not changed."""
    if not entry.is_new:
        yield "span", entry.text
        return
    before, now = entry.replaces, entry.text
    for change, start, end, new_start, new_end in SequenceMatcher(None, before, now).get_opcodes():
        if change in ("delete", "replace"):
            yield "del", before[start:end]
        if change != "delete":
            yield "span" if change == "equal" else "ins", now[new_start:new_end]
