"""Where each sentence stands with the reviewer, and how a new one differs from the notice before."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from pipeline.pricing.deciding import Decisions
from pipeline.pricing.wording import IssuerSentence, Wording
from pipeline.reference.decisions import UNDECIDED, Decision


def implied(wording: Wording, decisions: Decisions) -> dict[str, Decision]:
    """Where a finding asks about a sentence, accepting either settles both."""
    ties = [(entry.id, list(entry.asked), any) for entry in wording.entries if entry.asked]
    ties += [(finding, sentences, all) for finding, sentences in wording.listed_in.items()]
    found: dict[str, Decision] = {}
    for name, tied, enough in ties:
        own, others = decisions.get(name, UNDECIDED), {each: decisions.get(each, UNDECIDED) for each in tied}
        accepted = [other.review == "accepted" for other in others.values()]
        if own.review == "accepted":
            found |= {each: own for each, other in others.items() if not other.review}
        elif not own.review and enough(accepted):
            found[name] = list(others.values())[accepted.index(True)]
    return {name: decision._replace(adds=False, is_implied=True) for name, decision in found.items()}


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
