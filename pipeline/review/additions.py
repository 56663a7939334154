"""The sentences that the reviewer says change the price: by an amount, or in a way that takes a price each month."""

from typing import NamedTuple

from msgspec.structs import replace

from parsers.quantities import PER_KWH
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Charge
from pipeline.pricing.holds import Asked, on_price
from pipeline.reference.decisions import Decision
from pipeline.results.kinds import kind_of
from pipeline.review.results import Results

_Notice = tuple[str, int]


class _Acting(NamedTuple):
    text: str
    id: str
    decision: Decision
    ids: set[str]
    """Those under which it may hold a price."""


def with_sentences_applied(results: Results, say: Messages) -> tuple[list[Account], list[Asked]]:
    """The accounts with each amount that is plainly theirs, and a question for each price to be given by hand."""
    acting = _acting(results)
    if not acting:
        return results.accounts, []
    every = {each.id: each for same in acting.values() for each in same}
    accounts, asked = [], []
    for account in results.accounts:
        own, doubtful = _bearing_on(account, acting, every) if account.has_fuel else ([], [])
        is_plain = account.unit == PER_KWH and not account.series.is_untaxed
        for each in own:
            if is_plain and each.decision.price is not None:
                account = replace(
                    account, charges=(*account.charges, Charge(f"“{each.text}”", each.decision.price, each.id))
                )
            else:
                doubtful.append(each)
        accounts.append(account)
        for each in doubtful[:1]:
            asked.append(
                on_price(
                    account, "own_price", say("own_price_added" if each.decision.adds else "own_price", note=each.text)
                )
            )
    return accounts, asked


def _bearing_on(
    account: Account, acting: dict[_Notice, list[_Acting]], every: dict[str, _Acting]
) -> tuple[list[_Acting], list[_Acting]]:
    """Those in a notice of its month; and those that may reach back to it, from a list or by naming its month."""
    of_month = [source for source in account.sources if source.month <= account.month]
    theirs = {
        each.id: each for source in of_month or account.sources for each in acting.get((source.file, source.notice), ())
    }
    holding = {hold.question for hold in account.holds}
    naming = [each for each in every.values() if each.id not in theirs and not holding.isdisjoint(each.ids)]
    return (list(theirs.values()), naming) if of_month else ([], [*theirs.values(), *naming])


def _acting(results: Results) -> dict[_Notice, list[_Acting]]:
    """For each notice, its sentences that have such an answer. It may have been given to a finding that quotes one."""
    answers = {
        name: decision
        for name, decision in results.decisions.items()
        if not decision.is_implied
        and (decision.answer == "each_month" or (decision.adds and decision.price is not None))
    }
    if not answers:
        return {}
    sentences, tied = {}, set[str]()
    for entry in results.wording.entries:
        for name in [name for name in (entry.id, *entry.asked) if name in answers][:1]:
            sentences[entry.id] = _Acting(entry.text, name, answers[name], {entry.id, *entry.asked})
            tied.update(entry.asked)
    found = {
        notice: [sentences[name] for name in ids if name in sentences]
        for notice, ids in results.wording.of_notice.items()
    }
    for finding in results.findings:
        if finding.id in answers and kind_of(finding.kind).is_on_wording and finding.id not in (*sentences, *tied):
            subject = finding.subject
            found.setdefault((subject.file, subject.notice), []).append(
                _Acting(subject.printed, finding.id, answers[finding.id], {finding.id})
            )
    return found
