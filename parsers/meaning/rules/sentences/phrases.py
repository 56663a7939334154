"""Parsing a text into its amounts, each with the subject that names it and the words that qualify it.

A bracket belongs to the word before it, and what is said inside stays inside. A subject goes on through a list
for as long as each amount has a qualifier of its own.
"""

from collections.abc import Iterator

import regex
from msgspec import Struct
from msgspec.structs import replace

from parsers.lazy import cached
from parsers.lexicon import grammar, units
from parsers.lexicon.facets import NOTHING, OF_ONE_FUEL, Change, Facets, Measure, opposite, over
from parsers.lexicon.text import Text, combine
from parsers.lexicon.tokens import Token
from parsers.meaning.rules.sentences.phrase import CLOSING, OPENING, TERMS, ParsedSentence, Phrase
from parsers.model import Reason
from parsers.notation.dates import Period
from parsers.precompiled import compiled

_BRACKETS = regex.escape("".join(sorted(OPENING | CLOSING)))
_FILLER = compiled(f"[{_BRACKETS}]|[^{_BRACKETS}]+")
_LONGEST_LABEL = 60
_LONGEST_NAME = 16
_DEEPEST = 8


class _Level(Struct):
    """What has been said so far in a sentence, or in one of its brackets."""

    label: Facets = NOTHING
    is_glued: bool = True
    """Only qualifiers and particles have followed the label, or the last amount."""
    is_spent: bool = False
    topic: Facets = NOTHING
    topics_months: Period | None = None
    standing: Facets = NOTHING
    fresh: Facets = NOTHING
    general: Facets = NOTHING
    """The qualifiers that came before the first label, and so speak for the whole sentence."""
    last: Phrase | None = None
    previous: Token | None = None
    """The word or amount right before this place."""
    opening: str = ""
    owner: Phrase | None = None
    """The amount that this bracket follows."""
    is_apposed: bool = False
    """This bracket follows a label."""


@cached
def phrases_of(text: Text) -> tuple[Phrase, ...]:
    return tuple(phrase for sentence in _sentences(text) for phrase in _Parser(text, sentence).parse())


def _with_fillers(text: Text) -> Iterator[Token]:
    position = 0
    for token in (*text.tokens, Token(len(text.folded), len(text.folded), operator="。")):
        for match in _FILLER.finditer(text.folded, position, token.start):
            yield Token(*match.span(), filler=match[0])
        yield token
        position = token.end


def _sentences(text: Text) -> Iterator[list[Token]]:
    """Those that have an amount. A full stop in brackets ends no sentence."""
    items: list[Token] = []
    depth = 0
    for token in _with_fillers(text):
        depth = max(depth + token.filler.count("(") - token.filler.count(")"), 0)
        if token.operator != "。" or (depth and ")" in text.folded[token.end : token.end + 80]):
            items.append(token)
            continue
        if any(item.amount for item in items):
            yield items
        items = []
        depth = 0


def _is_glue(item: Token) -> bool:
    return item.filler in ("", "と", "や") or bool(grammar.GLUE.fullmatch(item.filler))


class _Parser:
    def __init__(self, text: Text, items: list[Token]) -> None:
        self._folded = text.folded
        self._items = items
        self._has_money = text.has_money
        """Then a small bare number only counts or numbers something."""
        self._levels = [_Level()]
        self._start = items[0].start
        self._sentence = ParsedSentence(text.raw, text.folded, self._start)
        self._phrases = self._sentence.phrases

    def parse(self) -> list[Phrase]:
        for index, item in enumerate(self._items):
            if item.filler in OPENING:
                self._open(item.filler)
            elif item.filler in CLOSING:
                self._close()
            elif item.filler:
                self._text(item, index)
            elif item.amount:
                if item.amount.looks_like_money or not self._has_money or len(item.amount.printed) > 3:
                    self._amount(item, index)
            elif item.facets.names_quantity:
                self._label(item)
            elif item.facets is not NOTHING:
                self._qualifier(item)
        level = self._levels[0]
        trailing = Facets(taxes=level.fresh.taxes[:1], stages=level.fresh.stages[:1])
        for phrase in self._phrases if level.is_spent and level.is_glued else ():  # 1.20円 税込
            phrase.said = over(phrase.said, trailing)
        return self._phrases

    def _part(self, text: str) -> None:
        """Words that are no glue end a label, and may begin a subject of their own."""
        level = self._levels[-1]
        level.is_glued = False
        if grammar.OWN_SUBJECT.search(units.NEUTRAL.re.sub("|", text)):
            level.topic = NOTHING
        if level.fresh.has_plain_month and not level.label.names_quantity:
            level.fresh = replace(level.fresh, months=None)  # 11月の統計が公表され、…

    def _text(self, item: Token, index: int) -> None:
        level = self._levels[-1]
        text = item.filler
        follows_label = bool(level.previous and level.previous.facets.names_quantity)
        if follows_label and grammar.TOPIC.match(text) and (text[0] != "が" or not level.topic.names_quantity):
            level.topic = level.label
            level.topics_months = level.fresh.months
        following = self._items[index + 1] if index + 1 < len(self._items) else item
        is_name = following.facets.is_name and len(text) <= _LONGEST_NAME
        is_its_amount = follows_label and level.label.measure is Measure.RELIEF and grammar.BY_WAY_OF.match(text)
        is_parted = (follows_label and grammar.OBJECT.match(text)) or not (is_name or _is_glue(item))
        if is_parted and not (is_its_amount and following.amount):
            self._part(text)
        if text not in "」』":
            level.previous = None

    def _open(self, bracket: str) -> None:
        level = self._levels[-1]
        if len(self._levels) < _DEEPEST:
            previous = level.previous
            owner = level.last if previous and previous.amount else None
            inner = replace(level, opening=bracket, owner=owner, last=None, previous=None, fresh=NOTHING)
            inner.is_apposed = bool(previous and previous.facets.names_quantity)
            inner.standing = owner.said if owner else over(level.fresh, level.standing)
            self._levels.append(inner)

    def _close(self) -> None:
        if len(self._levels) == 1:
            return
        inner = self._levels.pop()
        level = self._levels[-1]
        if inner.last:
            level.is_spent = level.is_spent or inner.is_apposed
            level.fresh, level.standing = NOTHING, over(level.fresh, level.standing)
            level.topic = NOTHING if inner.is_apposed and level.topic is level.label else level.topic
            return
        said = inner.fresh
        named = inner.label if inner.label is not level.label and inner.is_glued else NOTHING
        if inner.owner:  # 0.134円(低圧の場合), 0.0053(α)
            phrase = inner.owner
            if named.symbols or (named.measures and not phrase.said.names_quantity):
                phrase.said = over(replace(named, fuels=phrase.said.fuels), phrase.said)
                phrase.unnamed = None
            phrase.said = over(said if inner.is_glued else Facets(taxes=said.taxes), phrase.said)
        else:
            # A bracket after a month gives the same month in other words.
            stated = over(level.fresh, level.standing)
            said = replace(said, months=None) if stated.months else said
            said = said if inner.is_glued else Facets(stages=said.stages, taxes=said.taxes)
            level.fresh = over(Facets(items=said.items), over(level.fresh, said))
            if named.names_quantity and (not level.label.names_quantity or level.is_spent or named.symbols):
                level.label, level.is_glued, level.is_spent = named, True, False

    def _label(self, token: Token) -> None:
        level = self._levels[-1]
        said = token.facets
        before = level.label if level.is_glued else NOTHING
        if before.measure is Measure.FOREIGN and not level.is_spent:
            said = before  # 電源調達調整費の基準単価
        elif said.fuels and before.measure in OF_ONE_FUEL and not (before.symbols and level.is_spent):
            said = replace(before, fuels=said.fuels if level.is_spent else before.fuels + said.fuels)
        elif said.measure in OF_ONE_FUEL and not level.is_spent:
            said = replace(said, fuels=before.fuels[-1:])
        elif said.measure in TERMS and not said.formulas:
            said = replace(said, formulas=level.label.formulas)
        if not level.label.names_quantity and not level.opening and not level.last:
            level.general = _lasting(level.fresh)
        if level.is_spent and not said.fuels and not level.opening:
            level.standing = level.general
        if not level.is_glued:
            level.fresh = _lasting(level.fresh)
        level.label, level.is_glued, level.is_spent, level.previous = said, True, False, token

    def _qualifier(self, token: Token) -> None:
        level = self._levels[-1]
        said = token.facets
        after = self._folded[token.end : token.end + 12]
        if said.names_time and (grammar.COMPARED.match(after) or grammar.NOT_ITS_MONTH.match(after)):
            said = Facets(change=Change.OF_MONTH) if self._folded.startswith("比", token.end) else NOTHING
            level.is_glued = level.is_glued and said is not NOTHING
        elif said.change and level.fresh.months:
            level.fresh = replace(level.fresh, months=None)  # 4月分との差
        if said.stages and level.label.measure is Measure.RELIEF:
            level.label = level.topic if level.topic.measure is not Measure.RELIEF else NOTHING
        if level.is_glued and not (said.months and level.previous is None):
            level.fresh = combine([Token(0, 0, level.fresh), Token(0, 0, said)])
        else:
            level.fresh = over(said, level.fresh)
        if not (level.previous and not said.qualifies):
            level.previous = token

    def _amount(self, token: Token, index: int) -> None:
        level = self._levels[-1]
        amount = token.amount
        assert amount
        if level.fresh.change and not level.is_glued:
            level.fresh = replace(level.fresh, change=Change.NONE)
        standing = replace(level.standing, months=None, offsets=()) if level.fresh.names_time else level.standing
        said = over(level.fresh, replace(standing, measures=(), fuels=(), symbols=(), change=Change.NONE))
        words = self._folded[max(self._start, token.start - _LONGEST_LABEL) : token.start]
        around = self._items[max(index - 1, 0) : index + 2]
        is_factor = any(item.operator in ("×", "÷") for item in around)
        phrase = Phrase(
            self._sentence, len(self._phrases), token.end, amount, said, words, level.fresh,
            *self._what_follows(index), level.topic, is_factor,
        )  # fmt: skip
        self._give_subject(phrase, level)
        is_named = phrase.unnamed is not Reason.NO_LABEL
        if not grammar.COMPARED.match(phrase.after):
            level.standing = said
        self._phrases.append(phrase)
        self._start = token.end
        level.last, level.fresh, level.is_glued, level.is_spent, level.previous = phrase, NOTHING, is_named, True, token

    def _give_subject(self, phrase: Phrase, level: _Level) -> None:
        """Its own label, or its list's, or the sentence's topic. If all its words are known, it may have none."""
        is_new = not level.is_spent or level.fresh.qualifies
        if level.is_glued and is_new:
            phrase.said = over(level.label, phrase.said)
            if level.owner:
                # (税込2.20円) is the same price otherwise; (税込、うち値引き3.50円) is a part of it.
                of_part = over(opposite(level.label), Facets(taxes=level.fresh.taxes))
                level.owner.said = over(level.owner.said, opposite(level.fresh) if level.is_spent else of_part)
            elif level.opening and not level.last and not level.label.names_quantity and not level.fresh.qualifies:
                phrase.bracket = level.opening
        elif level.is_glued and level.opening and not level.last:
            phrase.said = over(level.label, phrase.said)
            phrase.bracket = level.opening
        elif level.topic.names_quantity and not level.opening and not self._has_read(level.topic):
            if level.label.measure is Measure.TRADE and level.fresh.months:  # 2月の貿易統計を反映して
                phrase.said = replace(phrase.said, months=level.topics_months)
            phrase.said = over(level.topic, phrase.said)
            level.label = level.topic
        else:
            phrase.said = over(level.label, phrase.said) if level.is_glued else phrase.said
            phrase.unnamed = Reason.TWO_VALUES if level.is_glued else Reason.NO_LABEL

    def _has_read(self, topic: Facets) -> bool:
        stated = (p for p in self._phrases[-20:] if not p.unnamed and p.said.measures == topic.measures)
        afters = ("" if p.leads_on else p.after for p in stated if not p.said.change)
        return any(grammar.ASSERTS.match(after) and not grammar.SUPPOSES.match(after) for after in afters)

    def _what_follows(self, index: int) -> tuple[str, bool]:
        """The text after the amount's unit and brackets, and whether it only leads on to another amount."""
        items = self._items[index : index + 40]
        word = next(filter(_is_word, _outside_brackets(items[1:])), None)
        position, rest = (word.start, items[items.index(word) :]) if word else (items[-1].end, [])
        count = next((n for n, item in enumerate(rest) if item.amount), None)
        is_predicate = rest and rest[0].filler.startswith(("の", "を"))
        between = list(_outside_brackets(rest[:count]))
        unknown = [item for item in between if not _is_glue(item)]
        is_name = len(unknown) == 1 and any(item.facets.is_name for item in between)
        leads_on = count is not None and not is_predicate and (is_name or not unknown)
        is_qualified = rest and rest[0].facets.qualifies
        if count is None and is_qualified and all(map(_is_glue, rest)):
            return "", False
        after = self._folded[position : position + 60]
        is_verb = grammar.COMPARED.match(after[:9]) or grammar.RISES_OR_FALLS.match(after)
        return after, leads_on and not is_verb


def _outside_brackets(items: list[Token]) -> Iterator[Token]:
    """A bracket that closes one opened before these items counts as outside."""
    depth = 0
    for item in items:
        if item.filler in OPENING:
            depth += 1
        if depth <= 0:
            yield item
        if item.filler in CLOSING:
            depth -= 1


def _lasting(facets: Facets) -> Facets:
    """The qualifiers that outlast the words after them: when, where and for whom."""
    return replace(facets, stages=(), change=Change.NONE, is_name=False)


def _is_word(item: Token) -> bool:
    """It is no part of an amount's unit."""
    if item.filler:
        return item.filler not in (*OPENING, "/") and not units.NEUTRAL.fullmatch(item.filler.strip("/"))
    return bool(item.amount or item.operator or item.facets.names_quantity or item.facets.qualifies)
