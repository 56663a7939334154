"""The sentences that the reviewer says change the price: by an amount, or in a way that takes a price each month."""

from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon import scopes
from parsers.lexicon.text import analyse
from parsers.notation.characters import fold
from parsers.quantities import PER_KWH
from pipeline.messages import Messages
from pipeline.pricing.account import Account, Charge
from pipeline.pricing.deciding import Decisions
from pipeline.pricing.holds import Asked, on_price
from pipeline.record.subjects import finding_target
from pipeline.reference.decisions import UNDECIDED, Decision
from pipeline.results.findings import Finding
from pipeline.results.kinds import kind_of
from pipeline.review.results import Results
from pipeline.review.unseen import was_seen

_Notice = tuple[str, int]


class _Acting(NamedTuple):
    finding: Finding
    """The sentence's own."""
    id: str
    """Under which it was answered."""
    decision: Decision
    ids: set[str]
    """Those under which it may hold a price."""
    months: tuple[str, ...] = ()
    """Those that it names, in one notice."""

    @property
    def text(self) -> str:
        return self.finding.subject.printed

    @property
    def code(self) -> str:
        return finding_target(self.finding).facts


def with_sentences_applied(results: Results, say: Messages) -> tuple[list[Account], list[Asked]]:
    """The accounts with each amount that is plainly theirs, and a question for each price to be given by hand."""
    acting = _acting(results)
    if not acting:
        return results.accounts, []
    every = {each.id: each for same in acting.values() for each in same}
    accounts, asked = [], []
    for account in results.accounts:
        own, doubtful = _bearing_on(account, acting, every) if account.has_fuel else ([], [])
        for each in own:
            if each.decision.price is not None and _is_plain(each, account, results.decisions):
                charge = Charge(f"“{each.text}”", each.decision.price, each.id)
                account = replace(account, charges=(*account.charges, charge))
            else:
                doubtful.append(each)
        accounts.append(account)
        asked += [_own_price(each, account, say) for each in doubtful]
    return accounts, asked


def _own_price(acting: _Acting, account: Account, say: Messages) -> Asked:
    message = say("own_price_added" if acting.decision.adds else "own_price", note=acting.text)
    finding, held = on_price(account, "own_price", message)
    return Asked(replace(finding, marks=(acting.code,)), held)


def _is_plain(acting: _Acting, account: Account, decisions: Decisions) -> bool:
    """The price is per kWh with tax, and the sentence sets no limit that leaves it out."""
    series, facets = account.series, analyse(acting.text).facets
    is_typed_before = decisions.get(account.id, UNDECIDED).price is not None and not was_seen(
        acting.code, account, decisions
    )
    if account.unit != PER_KWH or series.is_untaxed or is_typed_before:
        return False
    plans = (*facets.contracts, *filter(None, [facets.plan]))
    limits = (series.item, facets.items), (series.area, facets.areas), (series.plan, plans)
    return all(own in named or not named for own, named in limits) and _is_in_time(acting, account.month)


def _is_in_time(acting: _Acting, month: str) -> bool:
    if not acting.months:
        return True
    text = fold(acting.text)
    has_start, has_end = scopes.FROM.search(text), scopes.UNTIL.search(text)
    is_begun = month >= min(acting.months) or (has_end and not has_start)
    return bool(is_begun and (month <= max(acting.months) or (has_start and not has_end)))


def _bearing_on(
    account: Account, acting: dict[_Notice, list[_Acting]], every: dict[str, _Acting]
) -> tuple[list[_Acting], list[_Acting]]:
    """Those in a notice of its month; and those that may reach back to it, from a list or by naming its month."""
    of_month = [source for source in account.sources if source.month <= account.month]
    notices = ((source.file, source.notice) for source in of_month or account.sources)
    theirs = {each.id: each for notice in notices for each in acting.get(notice, ())}
    holding = {hold.question for hold in account.holds}
    own = {each.text for each in theirs.values()}  # a later notice may only repeat it
    naming = [each for each in every.values() if each.text not in own and not holding.isdisjoint(each.ids)]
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
    sentences, taken = {}, set[str]()
    for entry in results.wording.entries:
        ids = (entry.id, *entry.asked)
        if name := next((name for name in ids if name in answers), None):
            sentences[entry.id] = entry, _Acting(entry.finding, name, answers[name], set(ids))
            taken.update(ids)
    found: dict[_Notice, list[_Acting]] = {
        ("", 0): [acting for _, acting in sentences.values()]
    }  # a letter has no notice
    for notice, ids in results.wording.of_notice.items():
        its = (sentences[name] for name in ids if name in sentences)
        found[notice] = [acting._replace(months=entry.named_in.get(notice, ())) for entry, acting in its]
    for finding in results.findings:
        if finding.id in answers and finding.id not in taken and kind_of(finding.kind).is_on_wording:
            acting = _Acting(finding, finding.id, answers[finding.id], {finding.id})
            found.setdefault((finding.subject.file, finding.subject.notice), []).append(acting)
    return found
