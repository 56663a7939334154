"""A printed difference is of the quantity beside it, and falls under the later of the months compared."""

from collections import defaultdict
from decimal import Decimal

from parsers.lazy import lazy, once
from parsers.lexicon.facets import NOT_OURS, Change
from parsers.lexicon.text import facets_of
from parsers.meaning.mention import Mention
from parsers.meaning.resolver import Claim, Claims, Facet, Standing, Subject
from parsers.meaning.rules.figures.subjects import Draft
from parsers.model import Reason
from parsers.notation.dates import MONTHLY_SINCE, ordinal
from parsers.quantities import AFTER_RELIEF, FUEL_PRICE, TERM_KINDS, Kind

Outcomes = dict[Mention, list[Draft] | Reason]


class Difference(Subject):
    mention: Mention
    outcomes: Outcomes
    """Of the amounts that it may be of. A difference has none, so nothing is read as a difference of one."""
    lane: list["Difference"]

    quantity = Facet[list[Draft] | Reason](Reason.FOR_COMPARISON)
    """The later month's figures."""

    @lazy
    def value(self) -> Decimal | None:
        return self.mention.amount.yen(self.mention.said.scale)

    @lazy
    def beside(self) -> list[list[Draft] | Reason]:
        """Nearest first. A term, the relief or an aside may stand between a price and its difference."""
        passed = () if self.mention.near.measures else (*TERM_KINDS, Kind.RELIEF, Kind.OTHER_CHARGE)
        found = (self.outcomes.get(other, Reason.FOR_COMPARISON) for other in self.mention.compared)
        return [
            o
            for o in found
            if o is not Reason.FOR_COMPARISON and (isinstance(o, Reason) or o[0].quantity.kind not in passed)
        ]

    @lazy
    def months(self) -> list[list[Draft]]:
        """The nearest figure and those like it, the latest month first."""
        if not self.beside or isinstance(first := self.beside[0], Reason):
            return []
        alike = {
            o[0].month: o for o in reversed(self.beside) if not isinstance(o, Reason) and _is_alike(o[0], first[0])
        }
        return [alike[month] for month in sorted(alike, reverse=True)]

    @lazy
    def gap(self) -> Decimal | None:
        later, earlier = [*(drafts[0].value for drafts in self.months), None, None][:2]
        return None if later is None or earlier is None else later - earlier


def differences_in(mentions: list[Mention], outcomes: Outcomes) -> dict[Mention, Difference]:
    found = {}
    lanes = defaultdict[object, list[Difference]](list)
    for mention in mentions:
        if mention.compared and not mention.reason:
            lane = lanes[mention.table, mention.row if facets_of(mention.row).change else mention.column]
            found[mention] = Difference(mention, outcomes, lane)
            lane.append(found[mention])
    return found


def _is_alike(ours: Draft, theirs: Draft) -> bool:
    """Relief may have begun or ended between the two months."""
    quantities = {ours.quantity, theirs.quantity}
    same = len(quantities) == 1 or (quantities == {FUEL_PRICE, AFTER_RELIEF} and None in (ours.stage, theirs.stage))
    return same and (ours.item, ours.area, ours.tax) == (theirs.item, theirs.area, theirs.tax)


@once
def _runs_the_other_way(first: Difference) -> bool:
    """Every difference in its lane is the earlier month less the later."""
    signs = [other.gap == -other.value for other in first.lane if other.gap and other.value is not None]
    return len(signs) > 1 and all(signs) and not any(d.mention.near.change is Change.OF_MONTH for d in first.lane)


@Difference.quantity.rule
def of_no_figure(difference: Difference) -> Claims:
    """A rate, last year's difference, or a difference beside an unread amount, is no figure either."""
    mention = difference.mention
    if mention.near.measure in NOT_OURS or mention.amount.scale == "%":
        yield Claim(Reason.FOR_COMPARISON, mention.labels, standing=Standing.SPECIAL)
    elif difference.beside and isinstance(difference.beside[0], Reason):
        yield Claim(difference.beside[0], mention.labels, standing=Standing.SPECIAL)


@Difference.quantity.rule
def between_two_months(difference: Difference) -> Claims:
    """Beside two months in a row it is the later less the earlier, unless its whole lane runs the other way."""
    if len(difference.months) > 1:
        later, earlier = (drafts[0].month for drafts in difference.months[:2])
        is_reversed = _runs_the_other_way(difference.lane[0])
        if ordinal(later) - ordinal(earlier) == 1 or later < MONTHLY_SINCE:
            yield Claim(Reason.REVERSED if is_reversed else difference.months[0], difference.mention.labels)


@Difference.quantity.rule
def from_last_month(difference: Difference) -> Claims:
    """Beside one month it is the change from the month before, if its label says so or nothing else is there."""
    if len(difference.months) != 1:
        return
    mention = difference.mention
    near = difference.mention.near
    first = difference.months[0][0]
    if near.months and first.month >= MONTHLY_SINCE and (ordinal(first.month) - ordinal(near.months.last)) % 12 > 1:
        return  # 1月分からの上昇幅
    if any(isinstance(other, Reason) and other.is_doubt for other in difference.beside[:2]):
        yield Claim(Reason.NO_MONTH, mention.labels)
    elif near.change is Change.OF_MONTH or near.names_time or (first.quantity.is_price and len(mention.compared) == 1):
        yield Claim(difference.months[0], mention.labels)
