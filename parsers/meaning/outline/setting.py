"""What a notice says once for all its figures: its month, area, issuer and tax."""

from collections import Counter

from msgspec import Struct, field

from parsers.document import Line, Piece, parts
from parsers.lexicon import grammar, places
from parsers.lexicon.facets import NOTHING, Measure, only
from parsers.lexicon.text import Text
from parsers.lexicon.topics import Says
from parsers.meaning.outline.headings import Part, is_pointer
from parsers.meaning.outline.keys import without_key
from parsers.notation.dates import MONTHLY_SINCE, Period, Sense, fed_by, has_year, nearest, shift
from parsers.quantities import MINIMUM_BLOCK, Fuel


class Setting(Struct):
    lags: dict[Sense, int] = {}
    """From a month of use or of invoice to the month of the reading, which is the billing month."""
    month: str = ""
    area: str = ""
    item: str = ""
    """The only voltage that it names."""
    tax: str = ""
    fuels: dict[str, Fuel] = {}
    """The fuel of each of α, β and γ."""
    totalled: set[str] = set()
    """The voltages that a sentence gives 燃料費等調整単価."""
    marks: Counter[str] = field(default_factory=Counter)
    """How many notes open with each mark: one that several share points to nothing."""
    red_is_minus: bool = False
    all_minus: str = ""
    """The words by which it says that its prices are deductions."""
    layouts_item: str = ""
    layouts_contract: str = ""

    def billed(self, period: Period) -> str:
        return shift(period.last, self.lags.get(period.sense, 0))

    def covers(self, period: Period, month: str) -> bool:
        """Whether a billing month lies in a period. Its ends take any missing year from the notice's month."""
        first = nearest(period.first, self.month)
        last = nearest(period.last, self.month)
        if not has_year(period.last) and not has_year(period.first) and last:
            first = shift(last, 1 - period.length)
        return bool(month and first and last) and first <= shift(month, -self.lags.get(period.sense, 0)) <= last


def telling(part: Part) -> list[Text]:
    """The texts of a part that say something of it."""
    texts = (piece.said for piece in parts(part.blocks))
    return [without_key(text) for text in texts if text.facets is not NOTHING and not is_pointer(text)]


def _all_minus(pieces: list[Piece]) -> str:
    """The words that say that every price is a deduction."""
    found = (grammar.ALL_MINUS.search(piece.said.folded) for piece in pieces if "マイナス" in piece.said.folded)
    return next((match[0] for match in found if match), "")


def _totalled(texts: list[Text]) -> set[str]:
    return {item for t in texts if t.is_sentence and Measure.TOTAL in t.facets.measures for item in t.facets.items}


def setting_of(part: Part, window_title: Text, said: set[Says]) -> Setting:
    """`said` is what its notes say. Its month is only the title's, if that has one; its area comes later."""
    texts = telling(part)
    pieces = parts(part.blocks)
    setting = Setting(
        {Sense.USAGE: 0 if Says.SAME_MONTH in said else 1, Sense.INVOICE: -1 if Says.LATE_INVOICE in said else 0},
        item=only(item for text in texts for item in text.facets.items if item != MINIMUM_BLOCK) or "",
        tax=only(tax for text in texts for tax in text.facets.taxes) or "",
        fuels=_fuels(texts),
        totalled=_totalled(texts),
        marks=Counter(min(piece.said.marks, default="") for piece in pieces if piece.said.is_note),
        red_is_minus=any(p.red for p in pieces) and any(grammar.RED_IS_MINUS.search(p.said.folded) for p in pieces),
        all_minus=_all_minus(pieces),
    )
    in_window = [window_title.facets.months] if window_title.names_adjustment else []
    setting.month = _titled_month(part, texts, setting) or _dated(in_window, texts, setting)
    return setting


def _titled_month(part: Part, texts: list[Text], setting: Setting) -> str:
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
    return _dated(periods, texts, setting)


def _dated(periods: list[Period | None], texts: list[Text], setting: Setting, issued: str = "") -> str:
    """The latest of the periods. One with no year is near the date of issue, which may be only a month."""
    short = [text for text in texts if len(text.rest) < 20 and not text.is_sentence]
    days = (text.facets.day for text in short if text.facets.day)
    months = (p.last for text in short[:3] if (p := text.facets.months) and p.is_plain)
    issued = next(days, "") or next(filter(has_year, months), issued)
    dated = [setting.billed(period) for period in periods if period and has_year(period.last)]
    bare = [nearest(setting.billed(period), shift(issued, 4)) for period in periods if period and issued]
    return max(dated or bare, default="")


def announced_month(part: Part, setting: Setting) -> str:
    """The first billing month that a sentence or heading on this adjustment names."""
    for text in telling(part):
        period = text.facets.months
        is_single = period and period.is_single and not period.is_plain and not text.facets.change
        if is_single and (text.names_adjustment or not text.rest) and (month := _dated([period], [], setting)):
            return month
    return ""


def _first_billed(texts: list[Text]) -> Period | None:
    stated = (token.facets.months for text in texts for token in text.tokens)
    return next((p for p in stated if p and not p.is_plain and p.is_single), None)


def implied_month(part: Part, setting: Setting) -> str:
    """Any billing month that it names, or the only month in its headings; else the one that its latest window feeds.

    With no date of issue, a page is taken to be from the only month since which it says that something holds.
    """
    texts = telling(part)
    windows = [text.facets.window.last for text in texts if text.facets.window and has_year(text.facets.window.last)]
    headed = only(t.facets.months for t in texts if t.facets.months and not t.is_sentence and len(t.rest) < 5)
    since = only(p.first for text in texts if (p := text.facets.during) and p.first > "1900") if not windows else ""
    return _dated([_first_billed(texts) or headed], texts, setting, since or "") or (
        fed_by(max(windows)) if windows else ""
    )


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
    homes = (home for facets in (*titles, *texts) for home in facets.homes)
    return places.home_of(issuer) or only(homes) or ""


def _fuels(texts: list[Text]) -> dict[str, Fuel]:
    """The symbols take the fuels that the notice names, in order: with two fuels, β is the second."""
    symbols = {symbol for text in texts for symbol in text.facets.symbols}
    fuels = [fuel for fuel in Fuel if any(fuel in text.facets.fuels for text in texts)]
    if "γ" in symbols or (not symbols and len(fuels) != 2):
        return dict(zip("αβγ", Fuel, strict=True))
    return dict(zip("αβ", fuels, strict=True)) if len(fuels) == 2 else {}
