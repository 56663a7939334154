"""Cutting a text into labels, amounts and operators, and summing up what its labels say."""

from functools import lru_cache
from typing import NamedTuple

import regex
from msgspec.structs import replace

from parsers import limits, vocabulary
from parsers.facets import NOTHING, PRECEDENCE, SEVERAL, Facets, nearest_first
from parsers.model import VOLTAGES
from parsers.notation.amounts import AMOUNT, Amount, amount_from
from parsers.notation.characters import fold
from parsers.notation.dates import DATE, Period, has_year, ordinal, period_from, year_of

_ENTRIES = [*((pattern, NOTHING) for pattern in vocabulary.IDLE), *vocabulary.LABELS]
_TOKEN = regex.compile(
    "|".join(
        [
            rf"(?P<date>{DATE})",
            *(rf"(?P<label{index}>{pattern})" for index, (pattern, _) in enumerate(_ENTRIES)),
            rf"(?P<amount>{AMOUNT})",
            r"(?P<operator>[=≒→×÷+。-])",
        ]
    )
)
_NEUTRAL = regex.compile(vocabulary.NEUTRAL)
_UNKNOWN_MEASURE = regex.compile(vocabulary.UNKNOWN_MEASURE)
_LIST = regex.compile(r"及び|および|並びに|ならびに|[、・/と]")
_LONGEST_WINDOW = 5


class Token(NamedTuple):
    start: int
    end: int
    facets: Facets = NOTHING
    amount: Amount | None = None
    operator: str = ""


class Scan(NamedTuple):
    text: str
    """The folded text, which the tokens index."""
    tokens: tuple[Token, ...]
    amounts: tuple[Amount, ...]
    facets: Facets
    rest: str
    """The words that are neither labels, amounts nor neutral."""
    has_money: bool
    is_value: bool
    """Holds amounts and little else, as the body of a table does."""


@lru_cache(maxsize=1 << 15)
def scan(raw: str) -> Scan:
    text = fold(raw)
    tokens = tuple(_token(match, raw) for match in _TOKEN.finditer(text, timeout=limits.SECONDS_A_PATTERN))
    edges = [0, *(edge for token in tokens for edge in (token.start, token.end)), len(text)]
    gaps = "|".join(text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    words = _NEUTRAL.sub("|", gaps)
    facets = combine(tokens, text)
    if not facets.measures and not facets.fuel and _UNKNOWN_MEASURE.search(words):
        facets = replace(facets, measures=("unknown",))
    amounts = tuple(token.amount for token in tokens if token.amount)
    rest = "".join(filter(str.isalpha, words))
    has_money = any(amount.looks_like_money for amount in amounts)
    is_value = bool(amounts) and len(rest) <= 2 and not facets.measures
    return Scan(text, tokens, amounts, facets, rest, has_money, is_value)


def _token(match: regex.Match[str], raw: str) -> Token:
    kind, (start, end) = match.lastgroup or "", match.span()
    if kind == "amount":
        return Token(start, end, amount=amount_from(match, raw))
    if kind == "operator":
        return Token(start, end, operator="=" if match[0] in "≒→" else match[0])
    if kind == "date":
        return Token(start, end, _date(match))
    return Token(start, end, _ENTRIES[int(kind.removeprefix("label"))][1])


def _date(match: regex.Match[str]) -> Facets:
    if match["day"]:
        return NOTHING
    if not match["month"]:
        year = year_of(match["year"])
        return Facets(fiscal_year=year) if match["fiscal"] else Facets(year=year)
    period = period_from(match)
    length = ordinal(period.last) - ordinal(period.first)
    if period.kind == "calendar" and match["joint"] not in (None, "・", "、", ",") and 0 < length < _LONGEST_WINDOW:
        return Facets(window=period)
    return Facets(months=period)


def combine(tokens: tuple[Token, ...], text: str) -> Facets:
    """What the labels of one text say together."""
    said = [token.facets for token in tokens if token.facets is not NOTHING]
    if len(said) < 2:
        return said[0] if said else NOTHING
    merged = nearest_first(said)
    items = {item for facets in said for item in facets.items}
    measures = _measures(tokens, text, staged=bool(merged.stage))
    return replace(
        merged,
        measures=measures,
        scope=_scope(said, measures),
        months=_months([facets.months for facets in said if facets.months]),
        items=("minimum_block",) if "minimum_block" in items else tuple(v for v in VOLTAGES if v in items),
        **{
            name: _only({getattr(f, name) for f in said})
            for name in ("fuel", "symbol", "area", "contract", "tax", "stage")
        },
    )


def _only(values: set[str]) -> str:
    values.discard("")
    return SEVERAL if len(values) > 1 else next(iter(values), "")


def _scope(said: list[Facets], measures: tuple[str, ...]) -> str:
    scope = _only({facets.scope for facets in said})
    return "island" if scope == SEVERAL and measures == ("island",) else scope


def _measures(tokens: tuple[Token, ...], text: str, staged: bool) -> tuple[str, ...]:
    """One measure, or several where the text lists them. What follows `=` only explains."""
    stop = next((token.start for token in tokens if token.operator == "="), len(text))
    named = [token for token in tokens if token.facets.measures]
    named = [token for token in named if token.start < stop] or named
    names = {token.facets.measures[0] for token in named} - ({"relief", "summed"} if staged else set())
    if len(names) > 1:
        names -= {"trade", "summed"}
    if len(names) > 1 and any(token.operator == "+" for token in tokens) and "fuel" in names:
        return ("sum",)
    ranked = tuple(sorted(names, key=PRECEDENCE.index))
    return ranked if len(ranked) > 1 and _LIST.search(text, named[0].end, named[-1].start) else ranked[:1]


def _months(periods: list[Period]) -> Period | None:
    """Billing months outrank months of use, which outrank plain months."""
    for kind in ("billing", "usage", "calendar"):
        if same := [period for period in periods if period.kind == kind]:
            same = [period for period in same if has_year(period.first)] or same
            return Period(min(period.first for period in same), max(period.last for period in same), kind)
    return None
