"""The billing month of a figure."""

from collections.abc import Iterator
from enum import IntEnum, auto

from parsers.lexicon import grammar
from parsers.lexicon.facets import Facets
from parsers.lexicon.text import Text
from parsers.meaning.resolver import Claim, Claims, Scope
from parsers.meaning.rules.figures.subjects import Candidate
from parsers.model import Reason
from parsers.notation.dates import (
    MONTHLY_SINCE,
    QUARTER,
    WINDOW_LAG,
    Period,
    Sense,
    fed_by,
    has_year,
    nearest,
    ordinal,
    shift,
)
from parsers.quantities import PRICE_KINDS, TERM_KINDS, WINDOW_KINDS, Kind

_FURTHEST_BACK = 5
"""How many months before the notice's a month with no year may lie before it is too uncertain."""


class Dating(IntEnum):
    """How one label may date a figure, the surest first. A month's `Sense` stands between the first two."""

    ANOTHER_TIME = 0
    WINDOW = len(Sense) + 1
    SINCE_OR_UNTIL = auto()
    THIS_OR_LAST = auto()
    FISCAL_YEAR = auto()
    TOO_VAGUE = auto()


def _dating(candidate: Candidate, name: str) -> Iterator[tuple[Facets, Text | str, Scope, int]]:
    """A heading dates nothing if it is of a difference, or only tells when something happened."""
    for said, words, scope, distance in candidate.mention.stating(name):
        is_event = said.offsets or said.has_plain_month
        if scope <= Scope.LANE or not (said.change or (is_event and isinstance(words, Text) and words.rest)):
            yield said, words, scope, distance


def _with_year(candidate: Candidate, month: str, anchor: str) -> str:
    if has_year(month):
        return month
    mention = candidate.mention
    outer = (label.facets for label in mention.outer if not label.rest or label is mention.outer[-1])
    said = next((facets for facets in (mention.near, *outer) if facets.fiscal_year or facets.year), None)
    if said and (said.fiscal_year or (mention.crosses_year and shift(month, mention.back).endswith("03"))):
        year = said.fiscal_year or said.year
        return f"{year + 1 if month[-2:] < '04' else year:04d}{month[-3:]}"
    if said:
        return "" if mention.crosses_year else f"{said.year:04d}{month[-3:]}"
    latest = nearest(f"0000{shift(month, mention.back)[-3:]}", anchor)
    return shift(latest, -mention.back) if latest and ordinal(anchor) - ordinal(latest) <= _FURTHEST_BACK else ""


def _within(candidate: Candidate, period: Period) -> str | Period | Reason:
    """A figure for a run of months has the notice's month; one for a quarter has its last."""
    setting = candidate.setting
    kind = candidate.what.kind
    last = _with_year(candidate, period.last, setting.month)
    month = setting.billed(Period(period.first, last, period.sense)) if last else ""
    if period.is_single or not month or (period.length == QUARTER and month < MONTHLY_SINCE):
        return month or Reason.NO_MONTH
    run = Period(shift(month, 1 - period.length), month, Sense.BILLING)
    if kind is Kind.RELIEF:
        return run
    if run.first <= setting.month <= run.last:
        return setting.month
    return Reason.NO_MONTH if kind in PRICE_KINDS else Reason.OTHER_MONTHS


@Candidate.month.rule
def the_notices_month(candidate: Candidate) -> Claims:
    """What nothing else dates is for the notice's month."""
    if candidate.setting.month:
        yield Claim(candidate.setting.month, candidate.mention.outer[-1:], Scope.REST)


@Candidate.month.rule
def dated_by_another_time(candidate: Candidate) -> Claims:
    """A sentence dates a term by when it was set, and 3月分との差 names the earlier month. Both are this month's."""
    mention = candidate.mention
    near = candidate.mention.near
    is_term = mention.in_sentence and candidate.what.kind in TERM_KINDS
    if is_term or (near.change and near.months and not mention.own.months):
        yield Claim(
            candidate.setting.month or Reason.NO_MONTH, mention.phrase or mention.labels, standing=Dating.ANOTHER_TIME
        )


@Candidate.month.given("months")
def month_named(candidate: Candidate) -> Claims:
    """A label names the month. That of the meter's reading counts before an invoice's, a use's or a plain one."""
    for said, words, scope, distance in _dating(candidate, "months"):
        window = candidate.mention.near.window if scope <= Scope.LANE else said.window
        if said.months and not (window and said.has_plain_month):
            yield Claim(_within(candidate, said.months), words, scope, said.months.sense, distance)


@Candidate.month.given("window")
def fed_by_its_window(candidate: Candidate) -> Claims:
    """A window's figures are for the bill three months after it. Over relief or the surcharge, it is their run."""
    kind = candidate.what.kind
    anchor = candidate.setting.month
    for said, words, scope, distance in _dating(candidate, "window"):
        assert said.window
        last = _with_year(candidate, said.window.last, anchor and shift(anchor, -WINDOW_LAG))
        is_near = scope <= Scope.LANE
        if is_near and kind in (Kind.RELIEF, Kind.SURCHARGE):
            yield Claim(_within(candidate, said.window), words, scope, Dating.WINDOW)
        elif kind in WINDOW_KINDS or (is_near and kind not in TERM_KINDS):
            yield Claim(
                fed_by(last) if last else Reason.NO_MONTH, words, max(scope, Scope.LANE), Dating.WINDOW, distance
            )
        elif kind in PRICE_KINDS and last and fed_by(last) != anchor and grammar.PRICE_BY.search(str(words)):
            yield Claim(Reason.NO_MONTH, words, scope, Dating.WINDOW, distance)  # the heading and the title disagree


@Candidate.month.given("during")
def from_a_month_on(candidate: Candidate) -> Claims:
    """What holds from a month on, or up to one, is the notice's if that takes in its month."""
    setting = candidate.setting
    for said, words, scope, distance in _dating(candidate, "during"):
        if said.during and not said.during.is_plain and (scope <= Scope.LANE or candidate.what.kind is Kind.SURCHARGE):
            month = setting.month if setting.covers(said.during, setting.month) else Reason.OTHER_MONTHS
            yield Claim(month, words, max(scope, Scope.LANE), Dating.SINCE_OR_UNTIL, distance)


@Candidate.month.given("offsets")
def this_month_or_last(candidate: Candidate) -> Claims:
    """当月, 前月 and 翌月 count from the notice's month; before 2009-05, by quarters."""
    anchor = candidate.setting.month
    for said, words, scope, distance in _dating(candidate, "offsets"):
        if len(said.offsets) == 1 and anchor:
            months = said.offsets[0] * (QUARTER if anchor < MONTHLY_SINCE else 1)
            yield Claim(shift(anchor, months), words, max(scope, Scope.LANE), Dating.THIS_OR_LAST, distance)
        elif scope <= Scope.LANE:
            yield Claim(Reason.NO_MONTH, words, Scope.LANE, Dating.TOO_VAGUE)


@Candidate.month.rule
def for_a_year(candidate: Candidate) -> Claims:
    """A fiscal year's surcharge runs from May's bill to April's. A price beside only a year has no month."""
    kind = candidate.what.kind
    near = candidate.mention.near
    for said, words, scope, distance in _dating(candidate, "fiscal_year") if kind is Kind.SURCHARGE else ():
        year = Period(f"{said.fiscal_year}-05", f"{said.fiscal_year + 1}-04", Sense.BILLING)
        yield Claim(_within(candidate, year), words, max(scope, Scope.LANE), Dating.FISCAL_YEAR, distance)
    if (near.year or near.fiscal_year) and kind in PRICE_KINDS:
        yield Claim(Reason.NO_MONTH, candidate.mention.labels, Scope.LANE, Dating.TOO_VAGUE)
