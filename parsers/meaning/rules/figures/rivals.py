"""Two values for one thing: a label parts them, or one gives way, or both are left unread."""

from collections.abc import Callable, Iterable

from parsers.grouping import grouped
from parsers.lazy import once
from parsers.lexicon import grammar
from parsers.lexicon.customers import kinds_in
from parsers.lexicon.facets import Contract, agree
from parsers.lexicon.text import Text
from parsers.meaning.resolver import Claim, Claims, Scope
from parsers.meaning.rules.figures.subjects import Draft, Drafts
from parsers.model import Reason
from parsers.notation.characters import fold
from parsers.quantities import NATIONAL_KINDS, Kind

_BULLETS = "■□●○◆◇・ "
_MOST_COMPARED = 60


def _rivals(drafts: Iterable[Draft], contract: Callable[[Draft], str]) -> dict[Draft, list[Draft]]:
    """Each listed figure whose labels also have another value, with all that share those labels."""
    listed = (draft for draft in drafts if draft.mention.is_listed and not draft.mention.bill)
    groups = grouped(listed, lambda d: (d.quantity, d.month, d.item, d.area, d.tax, contract(d)))
    differing = (group for group in groups.values() if len(group) > 1 and len({draft.value for draft in group}) > 1)
    return {draft: group for group in differing for draft in group}


@once
def _by_labels(notice: Drafts) -> dict[Draft, list[Draft]]:
    return _rivals(notice.standing, lambda draft: draft.contract)


@once
def _unparted(notice: Drafts) -> dict[Draft, list[Draft]]:
    return _rivals((draft for draft in _by_labels(notice) if not draft.outranked), lambda draft: draft.contract)


@once
def _by_plans(notice: Drafts) -> dict[Draft, list[Draft]]:
    return _rivals(_unparted(notice), lambda draft: draft.plan or draft.contract)


@once
def _named_prices(notice: Drafts) -> dict[object, list[Draft]]:
    named = (draft for draft in notice.standing if draft.candidate.is_named and draft.quantity.is_price)
    return grouped(named, lambda draft: (draft.month, draft.item, draft.value))


@Draft.outranked.rule
def less_fully_labelled(weak: Draft) -> Claims:
    """Beside a figure whose own labels name its quantity and month, one that only inherits them is something else."""
    for strong in _by_labels(weak.notice).get(weak, [])[:_MOST_COMPARED]:
        is_beside = strong.table == weak.table
        if strong.candidate.is_named and not weak.candidate.is_named:
            named = _named_prices(weak.notice).get((weak.month, weak.item, weak.value), [])
            gives_way = is_beside or any(other.quantity != weak.quantity for other in named)
        else:
            gives_way = is_beside and strong.mention.near.names_time and not weak.mention.near.names_time
        if gives_way and strong.value != weak.value and not weak.mention.near.is_name:
            yield Claim(Reason.NO_LABEL, strong.mention.labels, Scope.TABLE)


def _names(draft: Draft) -> list[str]:
    """Those of its labels that may name its customers, the outermost first."""

    def may_name(label: Text) -> bool:
        is_unknown = label.rest and not grammar.RESTATES.search(label.folded)
        return bool(label.facets.is_name or label.facets.items or is_unknown) and not label.is_sentence

    mention = draft.mention
    own = (mention.text.part(mention.phrase.strip(":")),) if mention.own.is_name else ()
    labels = filter(may_name, reversed((*own, *mention.labels, *mention.outer)))
    return list(dict.fromkeys(label.printed.lstrip(_BULLETS) for label in labels))


@once
def _parting(notice: Drafts) -> set[str]:
    names: set[str] = set()
    for draft, group in _unparted(notice).items():
        if draft is group[0] and draft.quantity.kind is not Kind.TRADE_PRICE:
            chains = [set(_names(member)) for member in group]
            names |= set.union(*chains) - set.intersection(*chains)
    return names - {""}


@Draft.plan.rule
def label_that_alone_parts_them(draft: Draft) -> Claims:
    """A label that alone parts two values names their contracts, throughout the notice."""
    parting = _parting(draft.notice)
    kind = draft.plain.kind
    if not parting or kind is Kind.TRADE_PRICE:
        return
    said = [name for name in sorted(parting) if draft.mention.phrase.rstrip(":は").endswith(fold(name))]
    if own := [name for name in _names(draft) if name in parting] or said:
        is_coded = draft.contract in (Contract.REGULATED, Contract.FREE)
        if draft in _unparted(draft.notice) or not (is_coded or kind in NATIONAL_KINDS):
            yield Claim(" ".join([draft.contract, *own] if is_coded else own), " / ".join(own), Scope.LANE)


@Draft.plan.given(Kind.RELIEF)
def relief_for_some_customers(draft: Draft) -> Claims:
    """A relief in a sentence is only for the customers whom it names, if the notice prices them apart."""
    named = kinds_in(draft.mention.phrase) if draft.mention.in_sentence else None
    if named and any(named <= kinds_in(name) for name in _parting(draft.notice)):
        yield Claim(" ".join(sorted(named)), draft.mention.phrase)


@Draft.rival.rule
def nothing_parts_them(draft: Draft) -> Claims:
    """Two values in one table that no label parts are both in doubt."""
    for other in _by_plans(draft.notice).get(draft, [])[:_MOST_COMPARED]:
        if other.table == draft.table and other.value != draft.value:
            yield Claim(Reason.TWO_VALUES, other.mention.amount.printed, Scope.TABLE)
            return


@once
def _listed(notice: Drafts) -> dict[str, list[Draft]]:
    return grouped((d for d in notice.standing if d.mention.is_listed and not d.reason), lambda draft: draft.month)


def _whose(draft: Draft) -> tuple[str, str, str]:
    return draft.item, draft.plan or draft.contract, draft.area


def repeats(ours: tuple[str, ...], our_tax: str | None, theirs: tuple[str, ...], their_tax: str | None) -> bool:
    """Whether a figure says of its customers and its tax only what another says."""
    is_theirs = all(a in ("", b) for a, b in zip(ours, theirs, strict=True))
    return is_theirs and agree(our_tax, their_tax)


@Draft.rival.rule
def sentence_against_a_table(draft: Draft) -> Claims:
    """Prose adds to a table. Where it differs, it stays beside the table only if it is as fully labelled."""
    if not draft.mention.in_sentence:
        return
    listed = _listed(draft.notice).get(draft.month, [])
    same = [d for d in listed if d.quantity == draft.quantity and repeats(_whose(draft), draft.tax, _whose(d), d.tax)]
    if same and all(other.value != draft.value for other in same):
        is_as_full = draft.mention.own.qualifies and _whose(draft) in map(_whose, same)
        is_other_price = draft.quantity.is_price and any(d.quantity.is_price and d.value == draft.value for d in listed)
        if is_other_price or not is_as_full:
            yield Claim(Reason.TWO_VALUES, same[0].mention.amount.printed, Scope.NOTICE)
