"""A piece of text, analysed once: its tokens, what its labels say together, and how it looks."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from parsers.lazy import cached, lazy
from parsers.lexicon import customers, grammar, units
from parsers.lexicon.entries import Cue
from parsers.lexicon.facets import ADJUSTMENTS, NOTHING, Facets, Measure, nearest_first, of, only
from parsers.lexicon.tokens import Lexicon, Token, lone_amount
from parsers.notation.amounts import Amount, as_printed
from parsers.notation.characters import fold, tidy
from parsers.notation.dates import Period, has_year
from parsers.precompiled import compiled
from parsers.quantities import MINIMUM_BLOCK, Formula

KNOWN = Lexicon({})

_COMPOUND = compiled(r"[\p{Han}\p{Katakana}ー]")
_COMPOUND_END = compiled(r"[\p{Han}\p{Katakana}ー]+$")
_NAME_RUN = compiled(
    r"(?r)(?:[\p{Han}\p{Katakana}ーA-Za-z\d]|[^\Wのはがをにでとも]|(?<=\p{Hiragana})[とも]|[とも](?=\p{Hiragana})"
    r"|[のはがにで](?=[んっゃゅょー])|(?<=(?:^|[(「『【、。・:/])(?:\p{Hiragana}*(?=[がにで]))?)[のはがにで](?=\p{Hiragana}))+"
)
"""A kana that may be a particle ends a name, unless no word could begin after it, or none stands before it."""
_PARTICLE = compiled(r"(?<!\p{L})[のはがをにで](?!\p{L})")
BRACKETED = compiled(r"\([^()]*\)")
_NUMBERING = compiled(r"[\d①-⑳ア-ン]+")
_LISTED = ("fuels", "symbols", "formulas", "stages", "offsets", "items", "contracts", "areas", "homes", "taxes")
_listed = attrgetter(*_LISTED)
_MOST_COMBINED = 400


class Text(Struct, eq=False, dict=True):
    raw: str
    folded: str
    """What the tokens index."""
    tokens: tuple[Token, ...]
    amounts: tuple[Amount, ...]
    facets: Facets = NOTHING
    rest: str = ""
    """The letters that belong to no label, amount or neutral word."""
    has_money: bool = False
    is_value: bool = False
    """Holds amounts and little else, as the body of a table does."""
    is_sentence: bool = False
    is_note: bool = False
    is_formula: bool = False
    named: frozenset[Measure | None] = frozenset()
    """The measure of each of its words."""
    marker: str = ""
    """The kind of bullet or number that opens it. Sibling headings share one."""
    lexicon: Lexicon = KNOWN

    def __repr__(self) -> str:
        return f"Text({self.raw!r})"

    def __str__(self) -> str:
        return tidy(self.raw)

    @lazy
    def printed(self) -> str:
        return tidy(self.raw)

    @property
    def names_adjustment(self) -> bool:
        return not self.named.isdisjoint(ADJUSTMENTS)

    @property
    def is_taught(self) -> bool:
        return self.lexicon.is_users and any(token.is_taught for token in self.tokens)

    @property
    def opens_paragraph(self) -> bool:
        return bool(self.marker) or self.is_note

    @lazy
    def is_unit_note(self) -> bool:
        """Such as (単位:銭/kWh) or (円、税込): it speaks for the whole table, wherever it stands."""
        return not self.has_money and bool(grammar.UNIT_NOTE.search(self.folded))

    @lazy
    def marks(self) -> frozenset[str]:
        """The footnote marks in it: their numbers, or an empty string for one with none."""
        found = grammar.FOOTNOTE_MARK.re.finditer(self.folded)
        return frozenset(number for match in found for number in (match[1] or match[2] or "").split(","))

    def part(self, folded: str) -> "Text":
        return analysed(folded, self.lexicon)

    def saying(self, facets: Facets) -> "Text":
        """The same text, where its place gives it another meaning."""
        return replace(self, facets=facets, rest="")


Labels = tuple[Text, ...]
"""Texts that bear on an amount, nearest first."""


@lru_cache(maxsize=1 << 14)
def facets_of(labels: Labels) -> Facets:
    return labels[0].facets if len(labels) == 1 else nearest_first(label.facets for label in labels)


def any_matches(cue: Cue, texts: Iterable[Text]) -> bool:
    return any(cue.search(text.folded) for text in texts)


def analyse(raw: str, lexicon: Lexicon = KNOWN) -> Text:
    """A cache tells an argument from its default, so both are always passed to it."""
    return analysed(raw, lexicon)


@lru_cache(maxsize=1 << 14)
def analysed(raw: str, lexicon: Lexicon) -> Text:
    folded = fold(raw)
    if amount := lone_amount(folded):
        amount.printed = tidy(raw)
        return Text(raw, folded, (Token(0, len(folded), amount=amount),), (amount,), has_money=True, is_value=True)
    found = _in_context(lexicon.tokens(folded), folded)
    tokens = tuple(_with_arrows(found) if "→" in folded else found)
    words = units.NEUTRAL.re.sub("|", "|".join(_gaps(tokens, folded)))
    text = Text(raw, folded, tokens, tuple(token.amount for token in tokens if token.amount), lexicon=lexicon)
    _keep_as_printed(text)
    text.is_sentence = bool(grammar.SENTENCE.search(folded))
    text.is_note = bool(grammar.NOTE.match(folded))
    text.is_formula = any(token.operator in ("=", "×") for token in tokens)
    text.named = frozenset(token.facets.measure for token in tokens)
    text.facets = combine(tokens[:_MOST_COMBINED], folded)
    if text.facets.plan:
        text.facets = replace(text.facets, plan=_as_spaced(text.facets.plan, raw))
    text.rest = "".join(filter(str.isalpha, _PARTICLE.sub("", words)))
    if text.rest and _names_unknown_quantity(text, words):
        text.facets = replace(text.facets, measures=(Measure.UNKNOWN,))
    text.has_money = any(amount.looks_like_money for amount in text.amounts)
    text.is_value = bool(text.amounts) and len(text.rest) <= 2 and not text.facets.measures
    if marker := grammar.MARKER.match(folded):
        text.marker = _NUMBERING.sub("1", marker[0]).strip()
    return text


def _as_spaced(plan: str, raw: str) -> str:
    """A plan's name begins after the last space. In a list with the standard tariffs, it is no contract's."""
    words = [word for word in map(fold, raw.split()) if plan.endswith(word) and customers.PLAN.search(word, 1)]
    return "" if customers.STANDARD_TARIFF.search(fold(raw)) else words[0] if words else plan


def _gaps(tokens: Sequence[Token], folded: str) -> list[str]:
    """The text before each token, and last the text after them all."""
    ends = [0, *[token.end for token in tokens]]
    starts = [*[token.start for token in tokens], len(folded)]
    return [folded[end:start] for end, start in zip(ends, starts, strict=True)]


def _names_unknown_quantity(text: Text, words: str) -> bool:
    if text.facets.names_quantity or text.facets.topic or text.facets.is_name or text.is_sentence or len(words) > 200:
        return False
    return bool(units.UNKNOWN_MEASURE.search(BRACKETED.sub("", words).rstrip("|")))


def _in_context(tokens: list[Token], folded: str) -> list[Token]:
    """A word inside a plan's name, or inside an unknown compound, labels nothing."""
    if not any(token.alone or token.facets.is_name or token.amount or token.facets.charge for token in tokens):
        return tokens
    between = _gaps(tokens, folded)
    plans = {token.start: _plan(token, tokens, folded) for token in [t for t in tokens if t.facets.is_name][:50]}
    has_coefficient = any(token.facets.measures == (Measure.COEFFICIENT,) for token in tokens)
    kept = []
    for index, token in enumerate(tokens):
        if plans and _is_in_a_name(token, plans):
            continue
        token = _with_its_name(token, plans, folded)
        if _is_a_percentage(token, folded) and not has_coefficient:
            kept.append(Token(token.start, token.end))
        elif token.alone and _is_compounded(token, between[index], between[index + 1], folded):
            kept += _as_another_discount(token)
        elif not (plans and index and _ends_a_name(token, tokens[index - 1], folded)):
            kept.append(token)
    return kept


def _is_in_a_name(token: Token, plans: dict[int, int]) -> bool:
    """`plans` has where each plan's name begins, by where its last word does."""
    facets = token.facets
    is_count = token.amount and not token.amount.looks_like_money
    may_be_name = (facets.measures or facets.stages or facets.change or is_count) and not token.is_taught
    return bool(may_be_name) and any(start <= token.start < end for end, start in plans.items())


def _with_its_name(token: Token, plans: dict[int, int], folded: str) -> Token:
    facets = token.facets
    name = folded[plans.get(token.start, token.start) : token.end]
    if facets.charge:
        return replace(token, facets=replace(facets, charge=name))
    if facets.is_name and plans.get(token.start, token.end) < token.end:
        variant = customers.PLANS_VARIANT.match(folded, token.end)
        return replace(token, facets=replace(facets, plan=name + variant[0] if variant else name))
    return token


def _is_a_percentage(token: Token, folded: str) -> bool:
    """Among other words."""
    return bool(token.amount and token.amount.scale == "%") and len(folded) > token.end - token.start


def _as_another_discount(token: Token) -> list[Token]:
    """In an unknown compound, 値引き is not the relief, and any other word is nothing."""
    if token.facets.measures == (Measure.RELIEF,) or token.facets.stages:
        return [Token(token.start, token.end, of(Measure.FOREIGN if token.facets.measures else Measure.ASIDE))]
    return []


def _ends_a_name(token: Token, previous: Token, folded: str) -> bool:
    """Among names of plans, 東京割引 is one more."""
    return token.alone and folded[token.start : token.end] == "割引" and previous.end == token.start


def _plan(word: Token, tokens: list[Token], folded: str) -> int:
    """Where the name that ends in a word such as プラン begins; the word's end, if it is no plan's name."""
    kind = customers.PLAN.match(folded, word.start)
    if not kind or kind[0] == "でんき":
        return word.end
    known = (
        t.end
        for t in tokens
        if t.end <= word.start and (t.facets.names_time or t.facets.topic or t.facets.measure in ADJUSTMENTS)
    )
    run = _NAME_RUN.match(folded, max(word.start - 20, *known, 0), word.start)
    start = run.start() if run else word.start
    return word.end if customers.NO_PLANS_NAME.match(folded[start : word.start]) and kind.end() == word.end else start


def _is_compounded(token: Token, before: str, after: str, folded: str) -> bool:
    """A place's name opens a compound, and other words close one. A programme's name is part of no other."""
    if token.facets.areas:
        return bool(_COMPOUND.match(after)) and not units.NEUTRAL.match(after)
    run = _COMPOUND_END.search(before[-20:])
    if not run or not units.NEUTRAL.re.sub("", run[0]):
        return False
    return not grammar.GOVERNMENT.search(folded, max(token.start - 30, 0), token.end)


def _with_arrows(tokens: list[Token]) -> list[Token]:
    """An arrow is a step of a sum, as `=` is, unless it leads from one amount to another that is no rounding of it."""
    numbers = [
        (token.start, token.amount.number) for token in tokens if token.amount and token.amount.number is not None
    ]
    is_sum = any(token.operator in ("=", "×", "÷") for token in tokens)

    def is_step(arrow: Token) -> bool:
        place = bisect_left(numbers, (arrow.start,))
        if is_sum or not 0 < place < len(numbers):
            return True
        old = numbers[place - 1][1]
        new = numbers[place][1]
        step = Decimal(100) if new >= 1000 and not new % 100 else Decimal(1).scaleb(int(new.as_tuple().exponent))
        return abs(old - new) < step and (
            step > 1 or old == new or int(old.as_tuple().exponent) < int(new.as_tuple().exponent)
        )

    return [replace(t, operator="=") if t.operator == "→" and is_step(t) else t for t in tokens]


def _keep_as_printed(text: Text) -> None:
    """Give each amount its text from before the folding."""
    spans = [(token.start, token.end) for token in text.tokens if token.amount]
    for amount, printed in zip(text.amounts, as_printed(spans, text.raw, text.folded), strict=False):
        amount.printed = printed


def combine(tokens: Sequence[Token], folded: str = "") -> Facets:
    """What the labels of one text say together."""
    said = tuple([token.facets for token in tokens if token.facets is not NOTHING])
    if not said or (len(said) == 1 and not said[0].measures):
        return said[0] if said else NOTHING
    return _together(said, _measures(tokens, folded, staged=any(facets.stages for facets in said)))


@cached
def _together(said: tuple[Facets, ...], measures: tuple[Measure, ...]) -> Facets:
    columns = zip(_LISTED, zip(*map(_listed, said), strict=True), strict=True)
    listed: dict[str, Any] = {name: tuple(dict.fromkeys(chain(*values))) for name, values in columns if any(values)}
    if MINIMUM_BLOCK in listed.get("items", ()) and not any(facets.items and facets.per for facets in said):
        listed["items"] = (MINIMUM_BLOCK,)
    if measures == (Measure.ISLAND,):
        listed["formulas"] = (Formula.ISLAND,)
    durings = [facets.during for facets in said if facets.during]
    return replace(
        nearest_first(said),
        measures=measures,
        plan=only(facets.plan for facets in said if facets.plan) or "",
        change=max(facets.change for facets in said),
        months=months_of(facets.months for facets in said if facets.months),
        during=durings[0]._replace(first=max(d.first for d in durings), last=min(d.last for d in durings))
        if durings
        else None,
        **listed,
    )


def _distinct(names: set[Measure], folded: str, staged: bool) -> set[Measure]:
    """Without those that only qualify another, as 値引き does in 値引き後の合計."""
    if staged:
        names.discard(Measure.RELIEF)
    if len(names) > 1:
        names -= {Measure.TRADE, Measure.ENERGY}
    if Measure.SUM in names and len(names) > 1:
        names.discard(Measure.SUM if staged and "計" not in folded else Measure.RELIEF)
    return names


def _measures(tokens: Sequence[Token], folded: str, staged: bool) -> tuple[Measure, ...]:
    """One measure, or several where the text lists them. What follows `=` only explains."""
    stop = next((token.start for token in tokens if token.operator == "="), len(folded))
    named = [token for token in tokens if token.facets.measures]
    named = [token for token in named if token.start < stop] or named
    if not named or (len(folded) < 100 and customers.NAMES_CUSTOMERS.match(folded, named[-1].end)):
        return ()
    names = _distinct({token.facets.measures[0] for token in named}, folded, staged)
    if len(names) > 1 and any(token.operator == "+" for token in tokens) and names & {Measure.FUEL, Measure.CHARGE}:
        return (Measure.SUM,) if Measure.SURCHARGE not in names and min(names) > Measure.UNKNOWN else (Measure.ASIDE,)
    ranked = tuple(sorted(names))
    return ranked if len(ranked) > 1 and grammar.LISTS.search(folded, named[0].end, named[-1].start) else ranked[:1]


def months_of(periods: Iterable[Period]) -> Period | None:
    """The months of the surest sense among `periods`."""
    periods = list(periods)
    sense = min((period.sense for period in periods), default=None)
    same = [period for period in periods if period.sense is sense]
    same = [period for period in same if has_year(period.first)] or same
    return (
        Period(min(period.first for period in same), max(period.last for period in same), same[0].sense)
        if same
        else None
    )
