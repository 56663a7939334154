"""Two values for one thing: a label parts them, or one gives way, or both are left unread."""

from collections import Counter
from decimal import Decimal

from parsers.meaning.mention import Draft, Mention, Place
from parsers.model import Figure, Reason
from parsers.quantities import NATIONAL_KINDS, Kind
from parsers.wording import grammar
from parsers.wording.facets import Contract
from parsers.wording.text import Text, facets_of

_BULLETS = "■□●○◆◇・ "
_MOST_COMPARED = 60


def _clashes(drafts: list[Draft]) -> list[list[Draft]]:
    groups: dict[object, list[Draft]] = {}
    for draft in drafts:
        if draft.mention.is_listed and not draft.mention.reason and not draft.mention.bill:
            groups.setdefault(draft.figure.key, []).append(draft)
    return [group for group in groups.values() if len(group) > 1 and len({draft.figure.value for draft in group}) > 1]


def drop_unsupported(drafts: list[Draft], mentions: list[Mention]) -> None:
    """Beside an amount that could not be placed, one whose own labels say neither what nor when is no surer."""
    doubts = (Reason.NO_ITEM, Reason.NO_LABEL, Reason.ADRIFT, Reason.MISSHAPEN)
    doubted = {m.record for m in mentions if m.reason in doubts and m.record and not m.piece.said.facets.names_quantity}
    for draft in drafts if doubted else ():
        mention = draft.mention
        if mention.record in doubted and not draft.is_named and not facets_of(mention.column).qualifies:
            mention.leave(Reason.NO_LABEL)


def tell_apart(drafts: list[Draft]) -> None:
    clashes = _clashes(drafts)
    if not clashes:
        return
    prices = {
        (d.figure.month, d.figure.item, d.figure.value, d.figure.quantity)
        for d in drafts
        if d.is_named and d.figure.quantity.is_price
    }
    others = Counter(key[:3] for key in prices)
    for group in clashes:
        for draft in group:
            figure = draft.figure
            price = figure.month, figure.item, figure.value
            is_other_price = others[price] > ((*price, figure.quantity) in prices)
            if any(_outranks(other, draft, is_other_price) for other in group[:_MOST_COMPARED]):
                draft.mention.leave(Reason.NO_LABEL)
    _name_contracts(drafts, _clashes(drafts))
    for group in _clashes(drafts):
        tables = Counter(table for table, _ in {(draft.mention.table, draft.figure.value) for draft in group})
        for draft in group:
            if tables[draft.mention.table] > 1:
                draft.mention.leave(Reason.TWO_VALUES)


def _outranks(strong: Draft, weak: Draft, is_other_price: bool) -> bool:
    """Beside a figure whose own labels name its quantity and month, one that only inherits them is something else."""
    if strong.figure.value == weak.figure.value or weak.mention.near.is_name:
        return False
    is_beside = strong.mention.table == weak.mention.table
    if strong.is_named and not weak.is_named:
        return is_beside or is_other_price
    return is_beside and strong.mention.near.names_time and not weak.mention.near.names_time


def _name_contracts(drafts: list[Draft], clashes: list[list[Draft]]) -> None:
    """A label that alone parts two values becomes their `contract`."""
    names: set[str] = set()
    for group in clashes:
        if group[0].figure.quantity.kind is not Kind.TRADE_PRICE:
            chains = [{_name(label) for label in _chain(draft)} - {""} for draft in group]
            names |= set.union(*chains) - set.intersection(*chains)
    clashing = {draft for group in clashes for draft in group}
    for draft in drafts if names else ():
        figure = draft.figure
        own = list(dict.fromkeys(name for label in reversed(_chain(draft)) if (name := _name(label)) in names))
        if (
            not own
            or figure.quantity.kind is Kind.TRADE_PRICE
            or (figure.quantity.kind in NATIONAL_KINDS and draft not in clashing)
        ):
            continue
        if figure.contract not in (Contract.REGULATED, Contract.FREE):
            figure.contract = " ".join(own)
        elif draft in clashing:
            figure.contract = " ".join([figure.contract, *own])


def _chain(draft: Draft) -> tuple[Text, ...]:
    mention = draft.mention
    own = (mention.piece.said.part(mention.phrase.strip(":")),) if mention.own.is_name else ()
    return (*own, *mention.labels, *mention.outer)


def _name(label: Text) -> str:
    is_name = (
        label.facets.is_name or label.facets.items or (label.rest and not grammar.RESTATES.re.search(label.folded))
    )
    return label.printed.lstrip(_BULLETS) if is_name and not label.is_sentence else ""


def yield_to_tables(drafts: list[Draft]) -> None:
    """Prose adds to a table. Where it differs, it stays beside the table only if it is as fully labelled."""
    listed: dict[tuple[object, str], list[Figure]] = {}
    for draft in drafts:
        if draft.mention.is_listed and not draft.mention.reason:
            listed.setdefault((draft.figure.quantity, draft.figure.month), []).append(draft.figure)
    values = {
        (figure.month, figure.value) for figures in listed.values() for figure in figures if figure.quantity.is_price
    }
    for draft in drafts:
        if draft.mention.place is not Place.SENTENCE:
            continue
        figure = draft.figure
        rivals = [other for other in listed.get((figure.quantity, figure.month), ()) if _repeats(figure, other)]
        if not rivals or any(other.value == figure.value for other in rivals):
            continue
        is_as_full = draft.mention.own.qualifies and any(other.key[2:5] == figure.key[2:5] for other in rivals)
        if not is_as_full or (figure.quantity.is_price and (figure.month, figure.value) in values):
            draft.mention.leave(Reason.TWO_VALUES)


def distinct(figures: list[Figure]) -> list[Figure]:
    """One figure for each value of each thing. A repeat that leaves out the item or the tax joins the fuller one."""
    kept: dict[tuple[object, str, Decimal | str], list[Figure]] = {}
    order = {id(figure): index for index, figure in enumerate(figures)}
    for figure in sorted(figures, key=lambda f: (f.prose, not f.item, not f.tax)):
        twins = kept.setdefault(
            (figure.quantity, figure.month, figure.printed if figure.value is None else figure.value), []
        )
        is_loose = figure.prose and not figure.quantity.line
        twin = next((t for t in twins if (_repeats(figure, t) if is_loose else _is_twin(figure, t))), None)
        if twin:
            twin.times += 1
            twin.stage, twin.tax = twin.stage or figure.stage, twin.tax or figure.tax
            twin.beside_unread |= figure.beside_unread
        else:
            twins.append(figure)
    return sorted((figure for twins in kept.values() for figure in twins), key=lambda figure: order[id(figure)])


def _is_twin(figure: Figure, other: Figure) -> bool:
    return figure.key[2:5] == other.key[2:5] and figure.tax in ("", other.tax)


def _repeats(figure: Figure, other: Figure) -> bool:
    who = all(ours in ("", theirs) for ours, theirs in zip(figure.key[2:5], other.key[2:5], strict=True))
    return who and (figure.tax == other.tax or not figure.tax or not other.tax)
