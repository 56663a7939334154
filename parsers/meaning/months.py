"""The billing month of a figure."""

from parsers.meaning.mention import Mention, Place
from parsers.model import Reason
from parsers.notation.dates import MONTHLY_SINCE, WINDOW_LAG, Period, Sense, has_year, nearest, ordinal, shift
from parsers.quantities import PRICE_KINDS, TERM_KINDS, WINDOW_KINDS, Kind
from parsers.wording.facets import Facets

_FURTHEST_BACK = 5
"""How many months before the notice's a month with no year may lie before it is too uncertain."""
_QUARTER = 3


def billing_month(period: Period) -> str:
    """Electricity used in one month is billed in the next."""
    return shift(period.last, 1) if period.sense is Sense.USAGE else period.last


def fed_by(window_end: str) -> str:
    """The month that a window feeds; in the quarterly scheme, the last of the three."""
    month = shift(window_end, WINDOW_LAG)
    return month if month >= MONTHLY_SINCE else min(shift(month, _QUARTER), shift(MONTHLY_SINCE, -1))


class Dating:
    """Dates one amount. `anchor` is the notice's month, or empty."""

    def __init__(self, mention: Mention, kind: Kind, anchor: str) -> None:
        self._mention, self._kind, self._anchor = mention, kind, anchor

    def month(self) -> str | Reason:
        mention, near = self._mention, self._mention.near
        if self._kind in TERM_KINDS and mention.place is Place.SENTENCE:
            return self._anchor or Reason.NO_MONTH
        if near.change and near.months and not mention.own.months:
            return self._anchor or Reason.NO_MONTH  # "3月分との差" names the earlier month
        month = self._by(near, is_near=True)
        for label in mention.outer:
            facets = label.facets
            is_event = label.rest and (facets.offsets or (facets.months and facets.months.sense is Sense.CALENDAR))
            if month is None and not facets.change and not is_event:
                month = self._by(facets, is_near=False)
        return (self._anchor if month is None else month) or Reason.NO_MONTH

    def _by(self, facets: Facets, is_near: bool) -> str | Reason | None:
        """None if the label does not date such a figure."""
        kind, period, window = self._kind, facets.months, facets.window
        if period and not (window and period.sense is Sense.CALENDAR):
            return self._within(period)
        if window and kind in (Kind.RELIEF, Kind.SURCHARGE) and is_near:
            return self._within(window)
        if window and (kind in WINDOW_KINDS or (is_near and kind not in TERM_KINDS)):
            last = self._with_year(window.last, shift(self._anchor, -WINDOW_LAG) if self._anchor else "")
            return last and fed_by(last)
        if facets.during and facets.during.sense is not Sense.CALENDAR and (is_near or kind is Kind.SURCHARGE):
            return self._anchor if covers(facets.during, self._anchor, self._anchor) else Reason.OTHER_MONTHS
        if len(facets.offsets) == 1 and self._anchor:
            return shift(self._anchor, facets.offsets[0] * (_QUARTER if self._anchor < MONTHLY_SINCE else 1))
        if facets.fiscal_year and kind is Kind.SURCHARGE:
            return self._within(Period(f"{facets.fiscal_year}-05", f"{facets.fiscal_year + 1}-04", Sense.BILLING))
        return (
            ""
            if is_near and (facets.offsets or ((facets.year or facets.fiscal_year) and kind in PRICE_KINDS))
            else None
        )

    def _within(self, period: Period) -> str | Reason:
        """A figure for a run of months has the notice's month; one for a quarter has its last."""
        last = self._with_year(period.last, self._anchor)
        month = billing_month(period._replace(last=last)) if last else ""
        if period.length == 1 or not month or (period.length == _QUARTER and month < MONTHLY_SINCE):
            return month
        if shift(month, 1 - period.length) <= self._anchor <= month:
            return self._anchor
        return Reason.NO_MONTH if self._kind in PRICE_KINDS - {Kind.RELIEF} else Reason.OTHER_MONTHS

    def _with_year(self, month: str, anchor: str) -> str:
        if has_year(month):
            return month
        mention = self._mention
        outer = (label.facets for label in mention.outer if not label.rest or label is mention.outer[-1])
        said = next((facets for facets in (mention.near, *outer) if facets.fiscal_year or facets.year), None)
        if said and (said.fiscal_year or (mention.crosses_year and shift(month, mention.back).endswith("03"))):
            return f"{(said.fiscal_year or said.year) + (month[-2:] < '04'):04d}{month[-3:]}"
        if said:
            return "" if mention.crosses_year else f"{said.year:04d}{month[-3:]}"
        latest = nearest(f"0000{shift(month, mention.back)[-3:]}", anchor)
        return shift(latest, -mention.back) if latest and ordinal(anchor) - ordinal(latest) <= _FURTHEST_BACK else ""


def covers(period: Period, month: str, anchor: str) -> bool:
    """Whether a billing month lies in a period. Its ends take any missing year from `anchor`."""
    first, last = nearest(period.first, anchor), nearest(period.last, anchor)
    if not has_year(period.last) and not has_year(period.first) and last:
        first = shift(last, 1 - period.length)
    lag = period.sense is Sense.USAGE
    return bool(month and first and last) and first <= shift(month, -lag) <= last
