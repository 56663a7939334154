"""What the words after an amount make of it."""

from collections.abc import Iterator

import regex
from msgspec.structs import replace

from parsers.lazy import once
from parsers.lexicon import grammar, topics
from parsers.lexicon.facets import ADJUSTMENTS, PRICES, Facets, Measure, Per, share_out
from parsers.meaning.resolver import Claim, Claims, Standing
from parsers.meaning.rules.sentences.phrase import CLOSING, TERMS, ParsedSentence, Phrase
from parsers.model import Reason

_LONGEST_LIST = 12


def _is_judged(phrase: Phrase) -> bool:
    """A list's predicate comes after its last amount, and a term holds whatever is said of it."""
    is_term = not phrase.unnamed and phrase.said.measure in (*TERMS, Measure.WEIGHT, Measure.COEFFICIENT)
    return not phrase.leads_on and not is_term


def _is_price(phrase: Phrase) -> bool:
    """Relief is deducted and lowered by its nature, so no such verb puts it in doubt."""
    is_relief = phrase.said.measure is Measure.RELIEF and not phrase.unnamed
    return _is_judged(phrase) and not (is_relief and not grammar.GIVES_WAY.match(phrase.after))


@Phrase.predicate.rule
def factor_of_a_product(phrase: Phrase) -> Claims:
    """In running text, an amount beside × or ÷ is a step of a bill."""
    if phrase.is_factor:
        yield Claim(Reason.BILL, phrase.words, standing=Standing.SPECIAL)


@Phrase.predicate.rule
def supposed_amount(phrase: Phrase) -> Claims:
    """…円を上回る場合 sets a condition, and states no figure."""
    if _is_judged(phrase) and (match := grammar.SUPPOSES.match(phrase.after)):
        yield Claim(Reason.CONDITION, match)


@Phrase.predicate.rule
def moved_or_deducted(phrase: Phrase) -> Claims:
    """…円の値上がり is a movement, and …円を減じます gives a sign in words."""
    if _is_price(phrase) and (match := grammar.MOVES.match(phrase.after) or grammar.DEDUCTS.match(phrase.after)):
        compares = phrase.said.change or grammar.COMPARES.search(phrase.words)
        is_movement = compares or grammar.UP_OR_DOWN.match(phrase.after)
        yield Claim(Reason.MOVEMENT if is_movement else Reason.UNSIGNED, match, standing=Standing.INFERRED)


@Phrase.predicate.rule
def not_asserted(phrase: Phrase) -> Claims:
    """A sentence states a price with です, となります or the like. One that is compared with needs its own month."""
    if not _is_price(phrase):
        return
    if match := grammar.COMPARED.match(phrase.after):
        if not (phrase.fresh.names_time and "月" in phrase.words[-6:]):
            yield Claim(Reason.MOVEMENT, match, standing=Standing.WEAK)
    elif not grammar.ASSERTS.match(phrase.after) and phrase.after and phrase.after[0] not in CLOSING:
        yield Claim(Reason.UNCLEAR, phrase.after[:12], standing=Standing.WEAK)


def _named(phrase: Phrase, measure: Measure) -> Facets:
    formulas = phrase.said.formulas if measure is not Measure.RELIEF else ()
    return replace(phrase.said, measures=(measure,), formulas=formulas, stages=(), fuels=())


def _unsigned_predicates(phrase: Phrase) -> Iterator[str]:
    """Its own, and those of the list that it is in. The members of a list each have a voltage, or each a month."""
    for other in phrase.sentence.phrases[phrase.index : phrase.index + _LONGEST_LIST]:
        if other is not phrase:
            ours = phrase.said
            theirs = other.fresh
            is_alike = (ours.items and theirs.items) or (ours.names_time and theirs.names_time)
            is_stated = ours.measure in PRICES - {Measure.RELIEF} and phrase.topic.names_quantity and not theirs.items
            if is_stated or not (is_alike and (phrase.leads_on or phrase.after.startswith("を、"))):
                return
        phrase = other
        if other.predicate is Reason.UNSIGNED:
            yield other.after


@Phrase.name.rule
def named_as_cap_or_base(phrase: Phrase) -> Claims:
    """…円を上限とし names the cap, as does an amount that is supposed and then taken. …円から変動 names the base."""
    number = phrase.amount.number
    if number is not None and number > 1000 and phrase.said.measure in (None, Measure.AVERAGE, Measure.TRADE):
        before = phrase.sentence.phrases[max(phrase.index - 3, 0) : phrase.index]
        supposed = any(p.amount.number == number and p.predicate is Reason.CONDITION for p in before)
        if match := grammar.IS_CAP.match(phrase.after) or (supposed and grammar.TAKEN_AS.match(phrase.after)):
            yield Claim(_named(phrase, Measure.CAP), match)
        elif match := grammar.IS_BASE.match(phrase.after):
            yield Claim(_named(phrase, Measure.BASE), match)


@Phrase.name.rule
def named_as_deducted(phrase: Phrase) -> Claims:
    """低圧…円、高圧…円を減じます makes each amount a deduction, and so does 上記から▲…円."""
    is_taken_off = phrase.amount.sign and grammar.FROM_THE_ABOVE.search(phrase.words)
    words = is_taken_off or next(filter(None, map(grammar.DEDUCTS.match, _unsigned_predicates(phrase))), None)
    if (
        words
        and (own := grammar.DISCOUNT.search(phrase.words))
        and not grammar.GOVERNMENT.search(phrase.words, own.end())
    ):
        yield Claim(
            replace(_named(phrase, Measure.FOREIGN), charge=own[0], is_discount=True),
            words,
            standing=Standing.INFERRED,
        )
    elif words and Measure.FOREIGN not in (phrase.said.measure, phrase.topic.measure):
        yield Claim(_named(phrase, Measure.RELIEF), words, standing=Standing.INFERRED)


@Phrase.name.rule
def named_as_levied(phrase: Phrase) -> Claims:
    """…費として1kWhあたり…円を申し受けます states another charge, whether or not its name is known."""
    said = phrase.said
    if phrase.is_factor or said.measure not in (None, Measure.FOREIGN, Measure.UNKNOWN) or said.is_discount:
        return
    if Per.KWH in (phrase.amount.per, said.per) and (verb := grammar.LEVIES.match(phrase.after)):
        unknown = None if phrase.topic.names_quantity else grammar.NAME_OF_A_CHARGE.search(phrase.words)
        name = said.charge or phrase.topic.charge or (unknown and unknown[0])
        if name and not grammar.ON_EVERY_BILL.search(name):
            yield Claim(replace(_named(phrase, Measure.FOREIGN), charge=name), verb, standing=Standing.INFERRED)


@Phrase.name.rule
def put_right(phrase: Phrase) -> Claims:
    """低圧は正しくは…円です needs no subject of its own: it corrects the price that its title names."""
    is_bare = phrase.unnamed is Reason.NO_LABEL and phrase.said.items and not phrase.predicate
    if is_bare and (match := topics.RIGHTLY.search(phrase.words)):
        yield Claim(phrase.said, match, standing=Standing.WEAK)


@Phrase.sign.rule
def adjusted_by(phrase: Phrase) -> Claims:
    """…円のマイナス調整 gives its sign to each adjustment of the list before it."""
    if not phrase.amount.sign and phrase.said.measure in (None, *ADJUSTMENTS):
        for match in filter(None, map(grammar.ADJUSTS_BY.match, _unsigned_predicates(phrase))):
            yield Claim(-1 if match["minus"] else 1, match)
            return


@once
def _lists(sentence: ParsedSentence) -> dict[Phrase, list[Phrase]]:
    """Each amount that has a subject, with the bare amounts after it."""
    runs: list[list[Phrase]] = []
    for phrase in sentence.phrases:
        if phrase.doubt is Reason.TWO_VALUES and runs:
            runs[-1].append(phrase)
        else:
            runs.append([phrase])
    return {phrase: run for run in runs if len(run) > 1 and not run[0].doubt for phrase in run}


@Phrase.share.rule
def each_with_its_own_bracket(phrase: Phrase) -> Claims:
    """In …円(4月分)→…円(5月分), the bracket after each amount gives it a month, or a voltage, of its own."""
    if run := _lists(phrase.sentence).get(phrase):
        said = [(p.said.months or p.said.offsets, p.said.items, p.said.areas, p.said.stages) for p in run[:50]]
        if any(all(values) and len(set(values)) == len(run) for values in zip(*said, strict=True)):
            yield Claim(phrase.said, phrase.words)


@Phrase.share.rule
def respectively(phrase: Phrase) -> Claims:
    """低圧、高圧はそれぞれ…円、…円 has an amount for each thing, and a band two. Other bare lists are in doubt."""
    if run := _lists(phrase.sentence).get(phrase):
        first = run[0].name or run[0].said
        is_band = len(run) == 2 and run[1].words.endswith("~") and first.measure is Measure.MARKET_BASE
        shares = [first] * 2 if is_band else share_out(first, len(run))
        yield Claim(shares[run.index(phrase)] if shares else Reason.TWO_VALUES, run[0].words, standing=Standing.WEAK)


@Phrase.share.rule
def from_the_old_price_to_the_new(phrase: Phrase) -> Claims:
    """An arrow between two bare amounts leads from an earlier price to this one."""
    run = _lists(phrase.sentence).get(phrase, [])
    if len(run) == 2 and run[1].words.endswith("→") and not share_out(run[0].said, 2):
        yield Claim(Reason.MOVEMENT if phrase is run[0] else phrase.said, "→", standing=Standing.INFERRED)


@Phrase.unread.rule
def in_an_example(phrase: Phrase) -> Claims:
    """After 例えば, only the terms are the notice's own."""
    sentence = phrase.sentence
    match = grammar.EXAMPLE.search(sentence.folded, sentence.start, sentence.phrases[-1].end)
    if match and phrase.facets.measure not in TERMS:
        yield Claim(Reason.CONDITION, match, standing=Standing.SPECIAL)


@Phrase.unread.rule
def sign_beside_it(phrase: Phrase) -> Claims:
    """(マイナス) after an amount may be its sign, and a dash that stands apart after a label may be none."""
    sentence = phrase.sentence
    amount = phrase.amount
    if not amount.sign and not phrase.doubt and (match := grammar.MINUS_AFTER.match(sentence.folded, phrase.end)):
        yield Claim(Reason.UNSIGNED, match)
    is_apart = amount.sign in ("-", "―", "ー") and amount.printed[1:2] == " " and not phrase.doubt
    if is_apart and regex.search(rf"[\p{{L}})）](?<![はがでを])\s+{regex.escape(amount.printed[0])}\s", sentence.raw):
        yield Claim(Reason.UNCLEAR, amount.printed)
