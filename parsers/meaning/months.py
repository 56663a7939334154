"""The billing month of a figure, and the notice's own claims about which window feeds which month."""

from collections.abc import Iterator

from parsers.document import Block, Cell, Line
from parsers.facets import Facets
from parsers.meaning.mention import Mention, facets_of
from parsers.meaning.setting import Setting, billing_month
from parsers.model import Window
from parsers.notation.dates import WINDOW_LAG, Period, has_year, nearest, ordinal, shift
from parsers.tokens import scan

_OFFSETS = {"this": 0, "last": -1, "next": 1}
TERMS = ("base", "cap", "weight", "base_unit")
_FED_BY_WINDOW = ("trade", "average", "contribution")
_FURTHEST_BACK = 5
"""How many months before the notice's a month with no year may lie before it is too uncertain."""


def month_of(near: Facets, mention: Mention, setting: Setting, measure: str) -> str:
    """Empty if the labels leave the month in doubt."""
    outer = facets_of(mention.outer)
    if near.change and near.months and not mention.own.months:
        return setting.month  # "3月分との差" names the earlier month
    windowed = measure not in TERMS
    if near.months and not (near.window and near.months.kind == "calendar"):
        if (
            measure == "trade"
            and near.months.kind == "calendar"
            and any(scan(label).facets.window for label in mention.labels)
        ):
            return ""
        return _dated(near.months, near, outer, setting, measure)
    if near.window and windowed:
        return _fed(near.window, near, outer, setting)
    if near.offset and setting.month:
        return shift(setting.month, _OFFSETS[near.offset])
    for label in mention.outer:
        facets = scan(label).facets
        if facets.months and (facets.months.kind != "calendar" or not scan(label).rest):
            return _dated(facets.months, near, outer, setting, measure)
        if facets.window and measure in _FED_BY_WINDOW:
            return _fed(facets.window, near, outer, setting)
        if facets.offset and setting.month and not facets.change and not scan(label).rest:
            return shift(setting.month, _OFFSETS[facets.offset])
    return setting.month


def _with_year(month: str, near: Facets, outer: Facets, anchor: str) -> str:
    if has_year(month):
        return month
    fiscal, year = (near.fiscal_year, near.year) if near.fiscal_year or near.year else (outer.fiscal_year, outer.year)
    if fiscal or year:
        return f"{fiscal + (month[-2:] < '04') if fiscal else year:04d}{month[-3:]}"
    dated = nearest(month, anchor)
    return dated if dated and ordinal(anchor) - ordinal(dated) <= _FURTHEST_BACK else ""


def _dated(period: Period, near: Facets, outer: Facets, setting: Setting, measure: str) -> str:
    last = _with_year(period.last, near, outer, setting.month)
    month = billing_month(period._replace(last=last)) if last else ""
    length = ordinal(period.last) - ordinal(period.first)
    if not length or not month:
        return month
    return setting.month if shift(month, -length) <= setting.month <= month else ""


def _fed(window: Period, near: Facets, outer: Facets, setting: Setting) -> str:
    anchor = shift(setting.month, -WINDOW_LAG) if setting.month else ""
    last = _with_year(window.last, near, outer, anchor)
    return shift(last, WINDOW_LAG) if last else ""


def windows_of(blocks: list[Block], month: str) -> list[Window]:
    """Each window that stands with a billing month; and one that stands alone, for the notice's month."""
    claims = [claim for block in blocks for claim in _claims(block, month)]
    paired = {(window.month, window.first, window.last): window for window in reversed(claims) if window.month}
    alone = [window for window in claims if not window.month]
    if month and alone and not any(key[0] == month for key in paired):
        own = next(
            (window for window in alone if shift(window.last, WINDOW_LAG) == month),
            max(alone, key=lambda window: window.last),
        )
        paired[month, own.first, own.last] = Window(month, own.first, own.last, own.printed, own.spot)
    return [paired[key] for key in sorted(paired)]


def _claims(block: Block, anchor: str) -> Iterator[Window]:
    pieces: list[Line | Cell] = [block] if isinstance(block, Line) else list(block.cells)
    for piece in pieces:
        found = scan(piece.text)
        if not found.facets.window or {"base", "foreign", "relief", "market", "surcharge"} & set(found.facets.measures):
            continue
        if isinstance(piece, Line) and len(found.rest) > 3 and not found.facets.measures:
            continue
        said = list(found.tokens)
        if isinstance(piece, Cell) and not isinstance(block, Line) and not found.facets.months:
            row = [cell for cell in block.cells if cell.rows == piece.rows and scan(cell.text).facets.months]
            alone_in_row = (
                sum(bool(scan(cell.text).facets.window) for cell in block.cells if cell.rows == piece.rows) == 1
            )
            said += scan(row[0].text).tokens if len(row) == 1 and alone_in_row else ()
        months = list(
            dict.fromkeys(p for t in said if (p := t.facets.months) and p.kind == "billing" and p.first == p.last)
        )
        windows = [(t, t.facets.window) for t in found.tokens if t.facets.window and has_year(t.facets.window.last)]
        for index, (token, window) in enumerate(windows):
            month = nearest(months[index].last, anchor) if len(months) == len(windows) else ""
            yield Window(month, window.first, window.last, found.text[token.start : token.end], piece.spot)
