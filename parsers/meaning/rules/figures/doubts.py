"""An amount's sign, and what leaves it unread although its labels name it."""

from parsers.lazy import once
from parsers.lexicon import grammar, units
from parsers.lexicon.facets import Measure, Per
from parsers.lexicon.text import facets_of
from parsers.meaning.mention import Place
from parsers.meaning.resolver import Claim, Claims, Scope, Standing
from parsers.meaning.rules.figures.subjects import Candidate, Draft, Drafts
from parsers.model import Reason
from parsers.notation.dates import Period, nearest
from parsers.quantities import METERED, PER_KWH, PRICE_KINDS, Kind

_LARGEST_WHOLE_YEN = 9
_LEAST_TARIFF = 20
_LARGEST_FLAT_RATE = 10_000
_UNPLACED = (Reason.NO_ITEM, Reason.NO_LABEL, Reason.ADRIFT, Reason.MISSHAPEN)


def is_red(candidate: Candidate) -> bool:
    """Set in red with no sign, where it could be negative."""
    mention = candidate.mention
    what = candidate.what
    if not mention.piece.red or mention.amount.sign or not (what.is_change or what.is_price):
        return False
    return "".join(filter(str.isdecimal, mention.amount.printed)) in "".join(filter(str.isdecimal, mention.piece.red))


@Candidate.sign.rule
def deduction_however_signed(candidate: Candidate) -> Claims:
    """値引き単価 7.00円 is a deduction, with a minus or without."""
    what = candidate.what
    if not what.is_change and (what.kind is Kind.RELIEF or (what.label and candidate.mention.said.is_discount)):
        yield Claim(-1, candidate.mention.phrase or candidate.mention.labels)


@Candidate.sign.rule
def red_means_minus(candidate: Candidate) -> Claims:
    """A note may say that prices in red are negative."""
    if candidate.setting.red_is_minus and is_red(candidate):
        yield Claim(-1, candidate.mention.piece.red, Scope.NOTICE)


@Candidate.unread.rule
def not_this_programme(candidate: Candidate) -> Claims:
    """An add-on may be called 特別措置, and there were discounts and levies before relief and the surcharge began."""
    what = candidate.what
    mention = candidate.mention
    if what.kind is Kind.RELIEF and mention.amount.sign in ("+", "プラス") and not what.is_change:
        yield Claim(Reason.OTHER_CHARGE, mention.amount.printed, standing=Standing.SPECIAL)
    elif (
        what.shape.since
        and not isinstance(month := candidate.month, Reason)
        and (month.last if isinstance(month, Period) else month) < what.shape.since
    ):
        yield Claim(Reason.OTHER_CHARGE, mention.phrase or mention.labels, standing=Standing.WEAK)


@Candidate.unread.rule
def not_for_one_kwh(candidate: Candidate) -> Claims:
    """A unit price has sen. A whole number is a count of 銭 with no unit, a bill's line, or the price of many kWh."""
    mention = candidate.mention
    what = candidate.what
    value = candidate.value
    amount = candidate.mention.amount
    if not value or amount.number is None or mention.step or what.line or what.unit() != PER_KWH:
        return
    if many := mention.find(units.PER_MANY):
        yield Claim(Reason.MISSHAPEN, many)
    elif amount.number.same_quantum(1) and (amount.scale or mention.said.scale) not in ("銭", "厘"):
        if not amount.scale and (abs(value) > _LARGEST_WHOLE_YEN or not (candidate.is_named and mention.is_listed)):
            yield Claim(Reason.MISSHAPEN, amount.printed)
        elif not candidate.is_per_kwh and candidate.items[0] in METERED and not candidate.says_unit_price:
            yield Claim(Reason.BILL, amount.printed)


@Candidate.unread.rule
def wrong_shape(candidate: Candidate) -> Claims:
    """Under its own clear label, an amount of the wrong size is a misprint. Elsewhere it is something else."""
    mention = candidate.mention
    what = candidate.what
    value = candidate.value
    is_metered = candidate.items[0] in METERED
    if value is None or mention.step or what.line:
        return
    if what.is_price and is_metered and value > _LEAST_TARIFF and not mention.in_table and not candidate.is_named:
        yield Claim(Reason.MISSHAPEN, mention.amount.printed, standing=Standing.INFERRED)  # a plan's own rate
    elif not what.shape.fits(value) and (is_metered or abs(value) >= _LARGEST_FLAT_RATE):
        is_clear = candidate.is_named and mention.near.measure is not Measure.CHARGE and mention.is_listed
        is_price = what.kind in PRICE_KINDS and (candidate.is_per_kwh or candidate.says_unit_price)
        if not (
            is_clear or (mention.in_table and is_price and value == round(value, 2)) or mention.place is Place.FORMULA
        ):
            yield Claim(
                Reason.MISSHAPEN if mention.is_listed else Reason.UNRELATED,
                mention.amount.printed,
                standing=Standing.INFERRED,
            )


@once
def _priced(notice: Drafts) -> set[tuple[object, str]]:
    """The months that have a price: in each table, and under None in the whole notice."""
    prices = [draft for draft in notice.every if draft.what.is_price]
    return {(table, draft.month) for draft in prices for table in (draft.table, None)}


@Draft.doubt.given(Kind.TRADE_PRICE)
def statistic_of_a_plain_month(draft: Draft) -> Claims:
    """A fuel's price under a plain month is that month's statistic, unless a price for the bill stands beside it."""
    mention = draft.mention
    near = draft.mention.near
    if (
        near.has_plain_month
        and not near.window
        and not (mention.table and (mention.table, draft.month) in _priced(draft.notice))
    ):
        yield Claim(Reason.FOR_COMPARISON, mention.labels, Scope.TABLE)


@Draft.doubt.rule
def all_said_to_be_minus(draft: Draft) -> Claims:
    """Where a notice says that the adjustment is a deduction and signs no price, its prices lack their sign."""
    if (
        (words := draft.setting.all_minus)
        and draft.is_adjustment
        and (draft.value or 0) > 0
        and not any(other.mention.amount.sign for other in draft.notice.adjustments)
    ):
        yield Claim(Reason.UNSIGNED, words, Scope.NOTICE)


@once
def _flat_rate_tables(notice: Drafts) -> set[tuple[object, str]]:
    flat = [draft for draft in notice.every if draft.table and draft.named_item not in METERED]
    return {(draft.table, area) for draft in flat for area in (draft.named_area, "")}


@Draft.doubt.rule
def unnamed_among_flat_rates(draft: Draft) -> Claims:
    """Among flat-rate rows, a price with no item is the metered one only if it says "per kWh"."""
    mention = draft.mention
    if (
        not draft.named_item
        and draft.what.is_per_item
        and Per.KWH not in (mention.amount.per, mention.near.per)
        and (mention.table, draft.named_area) in _flat_rate_tables(draft.notice)
    ):
        yield Claim(Reason.NO_ITEM, mention.labels, Scope.TABLE)


@once
def _doubted_records(notice: Drafts) -> set[object]:
    unplaced = (candidate.mention for candidate in notice.candidates if candidate.reason in _UNPLACED)
    return {mention.record for mention in unplaced if not mention.text.facets.names_quantity} - {None}


@Draft.doubt.rule
def no_surer_than_its_neighbour(draft: Draft) -> Claims:
    """Beside an amount that could not be placed, one whose own labels say neither what nor when is no surer."""
    mention = draft.mention
    if (
        not draft.candidate.is_named
        and mention.record in _doubted_records(draft.notice)
        and not facets_of(mention.column).qualifies
    ):
        yield Claim(Reason.NO_LABEL, mention.labels, Scope.TABLE, Standing.INFERRED)


@Draft.doubt.rule
def form_not_filled_in(draft: Draft) -> Claims:
    """A year's form has 0.00 in the months that are still to come: after the notice's, or in all its last rows."""
    if draft.value == 0 and draft.is_adjustment and draft.table and draft.what.formula == "fuel":
        prices = [d for d in draft.notice.adjustments if d.table == draft.table]
        filled = max((other.month for other in prices if other.value), default="9999")
        zeros = {other.month for other in prices if other.month > filled}
        if draft.month in zeros and (len(zeros) > 1 or draft.month > draft.setting.month):
            yield Claim(Reason.NOT_FILLED_IN, draft.mention.labels, Scope.TABLE)


@Draft.doubt.given("note")
def only_in_a_footnote(draft: Draft) -> Claims:
    """A page whose every price stands in a footnote on some sum is no notice of them."""
    mention = draft.mention
    if (
        draft.what.is_price
        and grammar.USED_IN_A_SUM.search(mention.text.folded)
        and all(other.mention.text.is_note for other in draft.notice.adjustments)
    ):
        yield Claim(Reason.BILL, mention.text, Scope.NOTICE)


@Draft.doubt.given(Kind.RELIEF)
def relief_of_other_months(draft: Draft) -> Claims:
    """Relief from a month on lasts only until a later amount begins, and that in a key to brackets is theirs alone."""
    mention = draft.mention
    during = draft.mention.near.during
    if not mention.near.names_time and grammar.BRACKET_NOTE.search(mention.phrase):
        yield Claim(Reason.OTHER_MONTHS, mention.phrase, Scope.NOTICE)
    if not during:
        return
    for other in draft.notice.candidates:
        later = other.mention.near.during or other.mention.near.months
        if (
            later
            and other.what.kind is Kind.RELIEF
            and draft.named_item in other.items
            and nearest(during.first, draft.month) < nearest(later.first, draft.month) <= draft.month
        ):
            yield Claim(Reason.OTHER_MONTHS, other.mention.phrase, Scope.NOTICE)


@Draft.doubt.given(Kind.OTHER_CHARGE)
def charge_with_no_price(draft: Draft) -> Claims:
    """Another charge is read only beside this adjustment's price for the same month."""
    if (None, draft.month) not in _priced(draft.notice):
        yield Claim(Reason.OTHER_CHARGE, draft.what.label, Scope.NOTICE)
