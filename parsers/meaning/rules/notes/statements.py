"""What a clause says of its topic. One that no rule speaks for, or on which rules differ, is open."""

import regex

from parsers.lazy import once
from parsers.lexicon import grammar, places, topics
from parsers.lexicon.facets import Measure
from parsers.lexicon.topics import Says, Topic
from parsers.meaning.resolver import Claim, Claims, Standing
from parsers.meaning.rules.notes.remarks import Statement

_PARTS = (Topic.RELIEF, Topic.ISLAND, Topic.MARKET, Topic.TAX, Topic.CHARGE)
"""What a price may hold, or have added to it."""


@Statement.says.rule
def explains_the_scheme(note: Statement) -> Claims:
    """A definition, a key to brackets or a formula says nothing of what this month's prices hold."""
    is_key = grammar.BRACKET_NOTE.search(note.folded) or grammar.ROWS_NOTE.search(note.folded)
    if match := (note.topic is not Topic.TERMS and topics.DEFINES.search(note.folded)) or is_key:
        yield Claim(Says.GENERAL, match, standing=Standing.CERTAIN)
    elif (note.topic is Topic.RELIEF and len(note.text.facets.stages) > 1) or "=" in note.folded:
        yield Claim(Says.GENERAL, note.text, standing=Standing.CERTAIN)


@Statement.says.rule
def of_something_else(note: Statement) -> Claims:
    """A sentence may be about gas, a model bill, the island formula's own cap, or another supplier."""
    text = note.text
    match = topics.OTHER_GOODS.search(note.folded)
    others = [m.end() for m in places.OTHER_SUPPLIERS.re.finditer(note.folded)] + [
        t.end for t in text.tokens if t.facets.homes
    ]
    is_ours = places.OURSELVES.search(note.folded) or topics.SAME_AS.search(note.folded) or note.topic is not Topic.CAP
    is_others = not is_ours and any(topics.OF_A_CLASS.match(note.folded[end:]) for end in others)
    is_of_price = match and topics.THE_PRICE.search(note.folded, 0, match.start()) and note.topic in _PARTS
    if (match and not is_of_price) or is_others or (note.topic is Topic.CAP and "離島" in note.folded):
        yield Claim(Says.GENERAL, match or text, standing=Standing.CERTAIN)


@Statement.says.given(Topic.RELIEF)
def only_the_starting_point(note: Statement) -> Claims:
    """In 国の支援に加え、県の補助を差し引きます, the verb is not the relief's."""
    if (match := topics.IN_PASSING.match(note.tail)) and any(
        token.facets.charge for token in note.text.tokens if token.start > note.start
    ):
        yield Claim(Says.GENERAL, match, standing=Standing.CERTAIN)


@Statement.says.rule
def only_supposed(note: Statement) -> Claims:
    """A correction or a change that may happen has not happened. A price that is called an estimate is one."""
    if note.topic is Topic.ESTIMATE and topics.CALLED_AN_ESTIMATE.search(note.folded):
        return
    if (note.topic in (Topic.CORRECTION, Topic.TERMS, Topic.ESTIMATE, Topic.ROUNDING) or "税率" in note.folded) and (
        match := topics.MAY_HAPPEN.search(note.folded)
    ):
        yield Claim(Says.GENERAL, match, standing=Standing.CERTAIN)


@Statement.says.rule
def turned_round(note: Statement) -> Claims:
    """A question, a double negative, "only" or "may" can make a verb mean its opposite."""
    if note.topic in (*_PARTS, Topic.CAP, Topic.MONTH) and not _is_surcharge(note):
        tail = note.tail.removesuffix("対象ではありません")
        is_supposed = note.topic is not Topic.CAP and topics.MAY_HAPPEN.search(tail) and _verb(note)
        if match := topics.TURNS_ROUND.search(tail) or (is_supposed and topics.MAY_HAPPEN.search(tail)):
            yield Claim(Says.OPEN, match, standing=Standing.OVERRULING)


def _is_surcharge(note: Statement) -> bool:
    tokens = (token for token in note.text.tokens if token.start <= note.start < token.end)
    return note.topic is Topic.CHARGE and not any(token.facets.charge for token in tokens)


@once
def _verb(note: Statement) -> regex.Match[str] | None:
    """The first that tells where the topic is. 値引きを行い、…に反映しています has it second."""
    verbs = list(topics.VERB.re.finditer(note.tail)) if note.topic in _PARTS else []
    telling = (
        verb
        for verb in verbs
        if not verb["gives"] or topics.DENIED.search(verb["ending"]) or topics.DONE.search(verb["ending"])
    )
    return next(telling, verbs[0] if verbs else None)


def _polarity(note: Statement, verb: regex.Match[str]) -> Says:
    is_relief = note.topic is Topic.RELIEF
    if denied := topics.DENIED.search(verb["ending"]):
        return _when_denied(note, verb, is_not_yet=denied[0] == "前")
    if verb["lacks"] or (topics.APART.search(note.folded) and not verb["holds"]):
        return Says.EXTRA
    is_sum = topics.IS_A_SUM.search(note.folded) and verb["takes"] in ("合計", "合算")
    is_done = topics.DONE.search(verb["ending"]) and (verb["takes"] or is_relief)
    is_held = verb["holds"] or verb["inside"] or is_sum or is_done
    is_of_bill = topics.A_BILL.search(note.folded) and not topics.THE_PRICE.search(note.folded, 0, note.start)
    is_price = verb["holds"] or topics.THE_PRICE.search(note.folded) or note.topic not in (Topic.ISLAND, Topic.MARKET)
    if is_held and is_price and (note.topic is Topic.TAX or not is_of_bill):
        return Says.INCLUDED
    return Says.APPLIES if is_relief else Says.EXTRA


def _when_denied(note: Statement, verb: regex.Match[str], is_not_yet: bool) -> Says:
    if verb["lacks"]:
        return Says.OPEN
    if is_not_yet:
        return Says.EXTRA
    is_done = topics.DONE.search(verb["ending"])
    if verb["gives"]:  # 単価は値引きしておりません may mean not yet, or not at all
        return Says.OPEN if is_done and topics.THE_PRICE.search(note.folded) else Says.NONE
    return Says.NONE if verb["takes"] in ("加算", "上乗せ", "差し引") and not is_done else Says.EXTRA


@Statement.says.rule
def held_or_added(note: Statement) -> Claims:
    """含む, or a verb of adding or deducting that is done, puts a part in the price, unless it is denied."""
    if verb := _verb(note):
        says = _polarity(note, verb)
        after = note.tail[verb.end("ending") :]
        is_past = topics.WAS.search(verb["ending"]) and not note.text.facets.names_time
        describes = after and topics.NAMES_ANOTHER.match(after) and not grammar.INTRODUCES.search(after)
        is_idle = _is_surcharge(note) and not (
            says is Says.INCLUDED and topics.THE_PRICE.search(note.folded, 0, note.start)
        )
        is_attribute = (
            describes and verb["ending"][-1:] in "ただの前後るい" and (says is Says.INCLUDED or "前" in verb["ending"])
        )
        yield Claim(Says.GENERAL if is_idle or is_attribute else Says.OPEN if is_past else says, verb)


@Statement.says.rule
def there_is_or_is_not(note: Statement) -> Claims:
    """With no such verb, a part is said not to exist, to stand apart, or to apply."""
    if note.topic not in _PARTS or _is_surcharge(note):
        return
    verb = _verb(note)
    is_relief = note.topic is Topic.RELIEF
    absent = topics.ABSENT.search(note.tail) if note.topic is not Topic.TAX else None
    if absent and (not verb or verb["gives"] or absent.start() < verb.start()):
        yield Claim(Says.NONE, absent, standing=Standing.OVERRULING if verb and verb["gives"] else Standing.USUAL)
    elif (
        not verb and (apart := topics.APART.search(note.folded)) and not (is_relief and topics.POINTS.search(note.tail))
    ):
        yield Claim(Says.EXTRA, apart)
    elif not verb and note.topic is not Topic.TAX and (present := topics.PRESENT.search(note.tail)):
        yield Claim(Says.APPLIES if is_relief else Says.EXTRA, present, standing=Standing.LAST_RESORT)


@Statement.says.given(Topic.CAP)
def capped_or_not(note: Statement) -> Claims:
    """A cap is set, applied or passed; or it is denied or abolished. Not passing it says that there is one."""
    verb = topics.CAPS.search(note.tail)
    absent = topics.ABSENT.search(note.tail)
    denied = verb and not verb["passed"] and topics.DENIED.search(note.tail, verb.end(), verb.end() + 10)
    if match := absent or denied:
        yield Claim(Says.NONE, match)
    elif verb and not (verb["passed"] and "も" in note.tail[verb.end() : verb.end() + 6]):
        yield Claim(Says.APPLIES, verb)


@Statement.says.given(Topic.ROUNDING)
def rounded_otherwise(note: Statement) -> Claims:
    """Tariffs round a price to the nearest sen, and cut a bill to the yen. Anything else is the issuer's own way."""
    if (cut := topics.CUTS.search(note.folded)) and topics.IN_SEN.search(note.folded) and "1円" not in note.folded:
        yield Claim(Says.OWN, cut)
    elif cut or "四捨五入" in note.folded:
        yield Claim(Says.GENERAL, note.text)


@Statement.says.given(Topic.MONTH)
def which_month_is_meant(note: Statement) -> Claims:
    """An issuer may invoice a month after the reading, bill by calendar month, or use a window of its own."""
    if topics.DENIED.search(note.tail[-6:]):
        return
    if late := topics.LATE.search(note.folded):
        lag = (int(late["invoice"]) - int(late["reading"])) % 12 if late["invoice"] else 1
        yield Claim({0: Says.GENERAL, 1: Says.LATE_INVOICE}.get(lag, Says.OPEN), late)
    elif same := topics.CALENDAR.search(note.folded):
        yield Claim(Says.SAME_MONTH, same)
    elif back := list(topics.MONTHS_BACK.re.finditer(note.folded)):
        yield Claim(Says.GENERAL if all(m["back"] in ("3", "5") for m in back) else Says.OWN, back[0])


@Statement.says.given(Topic.CORRECTION)
def owns_to_a_mistake(note: Statement) -> Claims:
    """A sentence that tells of an error or a correction, and does not deny it, replaces what was published."""
    is_denied = topics.ABSENT.search(note.tail) or "ご注意" in note.tail
    if is_denied or note.text.is_sentence or len(note.tail) < 6:
        yield Claim(Says.GENERAL if is_denied else Says.REPLACES, note.tail[:12])


@Statement.says.given(Topic.ESTIMATE)
def not_yet_settled(note: Statement) -> Claims:
    """A price that is called a forecast, a trial sum or a figure for reference is not the one to bill."""
    is_price = topics.THE_PRICE.search(note.folded) or note.text.facets.names_time
    if called := topics.CALLED_AN_ESTIMATE.search(note.folded):
        yield Claim(Says.ESTIMATE, called)
    elif match := topics.IS_SETTLED.search(note.folded) or (not is_price and topics.A_BILL.search(note.folded)):
        yield Claim(Says.GENERAL, match)
    elif is_price:
        yield Claim(Says.ESTIMATE, note.tail[:6])


@Statement.says.given(Topic.TERMS)
def whose_terms(note: Statement) -> Claims:
    """The terms have changed, or are the utility's, or are the issuer's own. Being revised monthly is no change."""
    if match := topics.TOPICS[Topic.TERMS].search(note.folded):
        is_denied = topics.TURNS_ROUND.search(note.tail) or topics.DENIED.search(note.tail[-6:])
        if same := topics.SAME_AS.search(match[0]):
            yield Claim(Says.OPEN if is_denied else Says.UTILITYS, same)
        elif settled := topics.LONG_SET.search(note.folded):
            yield Claim(Says.GENERAL, settled)
        elif not is_denied:
            yield Claim(Says.CHANGED if topics.CHANGES.search(match[0]) else Says.OWN, match)


@Statement.says.rule
def gives_a_figure_or_a_pointer(note: Statement) -> Claims:
    """With no telling verb, a sentence that states an amount, or says where to look, needs nothing more."""
    named = note.text.named - {None, Measure.UNKNOWN}
    if match := topics.POINTS.search(note.tail):
        yield Claim(Says.GENERAL, match, standing=Standing.WEAK)
    elif _is_surcharge(note) or (named and note.text.has_money and grammar.STATES.search(note.folded)):
        yield Claim(Says.GENERAL, note.text, standing=Standing.WEAK)
