"""What a notice says once for all its figures: its month, area, issuer and tax."""

from dataclasses import dataclass, field

from parsers.document import Line, parts
from parsers.meaning.brackets import without_key
from parsers.meaning.months import billing_month, fed_by
from parsers.meaning.outline import Part, is_pointer
from parsers.notation.dates import MONTHLY_SINCE, Period, Sense, has_year, nearest, shift
from parsers.quantities import MINIMUM_BLOCK, Fuel
from parsers.wording import grammar, places
from parsers.wording.facets import NOTHING, only
from parsers.wording.text import Text


@dataclass(slots=True)
class Setting:
    month: str = ""
    area: str = ""
    issuer: str = ""
    item: str = ""
    """The only voltage that it names."""
    tax: str = ""
    fuels: dict[str, Fuel] = field(default_factory=dict)
    """The fuel of each of α, β and γ."""
    red_is_minus: bool = False
    """A note says so."""


def telling(part: Part) -> list[Text]:
    """The texts of a part that say something of it."""
    texts = (piece.said for piece in parts(part.blocks))
    return [without_key(text) for text in texts if text.facets is not NOTHING and not is_pointer(text)]


def setting_of(part: Part, window_title: Text) -> Setting:
    """Its month is only the title's, if that has one; its issuer and area come later."""
    texts, pieces = telling(part), parts(part.blocks)
    return Setting(
        month=_titled_month(part, texts) or _dated([window_title.facets.months] * window_title.names_adjustment, texts),
        item=only(item for text in texts for item in text.facets.items if item != MINIMUM_BLOCK) or "",
        tax=only(tax for text in texts for tax in text.facets.taxes) or "",
        fuels=_fuels(texts),
        red_is_minus=any(piece.red for piece in pieces)
        and any(grammar.RED_IS_MINUS.re.search(p.said.folded) for p in pieces),
    )


def _titled_month(part: Part, texts: list[Text]) -> str:
    """From the title, and from lines of months right under it."""
    if not part.title:
        return ""
    said = part.title.said.facets
    if said.window and not said.months and has_year(said.window.last) and said.window.last < MONTHLY_SINCE:
        return said.window.last  # a quarter
    start = next((index for index, block in enumerate(part.blocks) if block is part.title), len(part.blocks))
    periods = [said.months]
    for block in part.blocks[start + 1 : start + 4]:
        if not isinstance(block, Line) or block.said.rest or block.said.facets.measures or not block.said.facets.months:
            break
        periods.append(block.said.facets.months)
    return _dated(periods, texts)


def _dated(periods: list[Period | None], texts: list[Text]) -> str:
    """The latest of the periods. One with no year is near the date of issue, which may be only a month."""
    short = [text for text in texts if len(text.rest) < 20 and not text.is_sentence]
    days = (text.facets.day for text in short if text.facets.day)
    months = (p.last for text in short[:3] if (p := text.facets.months) and p.sense is Sense.CALENDAR)
    issued = next(days, "") or next(filter(has_year, months), "")
    dated = [billing_month(period) for period in periods if period and has_year(period.last)]
    bare = [nearest(billing_month(period), shift(issued, 4)) for period in periods if period and issued]
    return max(dated or bare, default="")


def announced_month(part: Part) -> str:
    """The first billing month that a sentence or heading on this adjustment names."""
    for text in telling(part):
        period = text.facets.months
        is_single = period and period.length == 1 and period.sense is not Sense.CALENDAR and not text.facets.change
        if is_single and (text.names_adjustment or not text.rest) and (month := _dated([period], [])):
            return month
    return ""


def implied_month(part: Part) -> str:
    """Any billing month that it names, or the only month in its headings; else the one that its latest window feeds."""
    texts = telling(part)
    stated = (token.facets.months for text in texts for token in text.tokens)
    billed = next((p for p in stated if p and p.sense is not Sense.CALENDAR and p.length == 1), None)
    windows = [text.facets.window.last for text in texts if text.facets.window and has_year(text.facets.window.last)]
    headed = only(t.facets.months for t in texts if t.facets.months and not t.is_sentence and len(t.rest) < 5)
    return _dated([billed or headed], texts) or (fed_by(max(windows)) if windows else "")


def area_of(part: Part, window_title: Text, issuer: str, priced: set[str]) -> str:
    """The title's area; else the only one named, unless only some prices are for it; else the utility's own."""
    titles = [text.facets for text in (part.title.said if part.title else window_title, window_title)]
    if area := only(titles[0].areas or titles[1].areas):
        return area
    texts = [
        text.facets
        for text in telling(part)
        if not text.is_sentence or text.facets.homes or "エリア" in text.folded or "管内" in text.folded
    ]
    named = {area for facets in texts for area in facets.areas} | (priced - {""})
    if named:
        return (only(named) or "") if len(priced) < 2 else ""
    utility = places.UTILITY.re.match(issuer)
    return (
        places.AREAS[utility["area"]]
        if utility
        else only(home for facets in (*titles, *texts) for home in facets.homes) or ""
    )


def _fuels(texts: list[Text]) -> dict[str, Fuel]:
    """The symbols take the fuels that the notice names, in order: with two fuels, β is the second."""
    symbols = {symbol for text in texts for symbol in text.facets.symbols}
    fuels = [fuel for fuel in Fuel if any(fuel in text.facets.fuels for text in texts)]
    if "γ" in symbols or (not symbols and len(fuels) != 2):
        return dict(zip("αβγ", Fuel, strict=True))
    return dict(zip("αβ", fuels, strict=True)) if len(fuels) == 2 else {}
