"""What each note does to an account. A topic and statement that `EFFECTS` does not list holds the price."""

import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from msgspec.structs import replace

from parsers.lexicon import grammar, topics
from parsers.lexicon.facets import Contract
from parsers.lexicon.text import analyse
from parsers.lexicon.topics import Says, Topic, wording
from parsers.model import Figure, Note, Sentence
from parsers.notation.characters import fold
from parsers.quantities import CAP, Formula, Voltage
from pipeline.pricing.account import (
    Absence,
    Absent,
    Account,
    Calendar,
    Charge,
    Column,
    Derived,
    Hold,
    Known,
    OpenMention,
    Printed,
    Said,
)
from pipeline.pricing.relief import by_calendar, is_in_the_price, is_unmentioned
from pipeline.pricing.row import Row
from pipeline.results.findings import Finding
from pipeline.results.kinds import identified
from pipeline.results.records import plain
from pipeline.verify.formula import Slot
from pipeline.verify.national import names_late_relief, national_relief
from pipeline.verify.notes import saying
from pipeline.verify.rows import Rows

_NAMES_A_MONTH = re.compile(r"[\d先前]月")
_BY_MARKET = (Contract.MARKET_LINKED, Contract.NOT_MARKET_LINKED)
"""A price for one of these has been sorted by its market part already."""


class Acts(Enum):
    """The account, or the checks under it, already follow the note."""

    STAGE = auto()
    PART = auto()
    CAP = auto()
    TAX = auto()
    MONTH = auto()


class Idle(NamedTuple):
    reason: str


class Asks(NamedTuple):
    code: str
    """Of the finding."""
    when: Callable[[Note, Row, Account], bool] = lambda note, row, account: True


def _relief_may_change(note: Note, row: Row, account: Account) -> bool:
    """It is neither printed nor in the price; and the month has some, or the note may mean another's."""
    if Column.RELIEF in account.amounts or is_in_the_price(row, account.amounts):
        return False
    offsets = (0,) if note.says is Says.GENERAL else (-1, 0, 1)
    near = [national_relief(row.sources, row.like, by) for by in offsets]
    return not all(slots and not slots[0].value for slots in near) or not grammar.GOVERNMENT.search(note.text)


def _part_may_change(note: Note, row: Row, account: Account) -> bool:
    part = account.parts[Column(note.topic)]
    if note.topic is Topic.ISLAND and account.series.area and not row.sources.terms(Formula.ISLAND, row.like):
        return False
    if note.says is Says.GENERAL:  # a part that is missing or denied has had its say
        is_sorted = note.topic is Topic.MARKET and account.series.plan in _BY_MARKET
        return part == Absent(Absence.NOT_CHARGED) and not is_sorted
    return not isinstance(part, Printed) and part != Absent(Absence.IN_THE_PRICE)


def _cap_may_change(note: Note, row: Row, account: Account) -> bool:
    ways = {is_capped for _, is_capped in account.fit.terms}
    if note.says is Says.OPEN:
        return not ways or (account.fit.is_over_cap and len(ways) == 1)
    if not account.fit.is_over_cap or len(ways) != 1:
        return False
    is_capped, plan = ways.pop(), account.series.plan
    if named := analyse(note.text).facets.contracts:  # 上限なし, or 上限あり
        is_for_others = plan in (Contract.REGULATED, Contract.FREE) and plan not in named
        return not is_for_others and (Contract.REGULATED if is_capped else Contract.FREE) not in named
    is_bound = saying(row.sources.notice, row.like, Topic.CAP, Says.APPLIES if is_capped else Says.NONE)
    return not (is_bound or (is_capped and (plan == Contract.REGULATED or row.sources.ledger.term(CAP, row.like))))


def _is_unconfirmed(note: Note, row: Row, account: Account) -> bool:
    return account.checked.evidence not in ("confirmed", "fitted")


def _tax_may_change(note: Note, row: Row, account: Account) -> bool:
    return _is_unconfirmed(note, row, account) or account.series.is_untaxed


def _has_relief(note: Note, row: Row, account: Account) -> bool:
    return isinstance(account.relief, Known) and bool(account.relief.value)


def _has_no_amount(note: Note, row: Row, account: Account) -> bool:
    """A charge that the notice prices is asked about as `other_charge`, or is in its total."""
    priced = [slot.figure.quantity.label for slot in row.sources.ledger.charges(row.like) if slot.figure]
    if grammar.DISCOUNT.search(note.text):
        return not priced
    named = topics.OTHER_CHARGE.re.findall(fold(note.text))
    return any(not any(name[:4] == label[:4] for label in priced) for name in named)


def _is_not_put_right(note: Note, row: Row, account: Account) -> bool:
    """A line marked 誤 gives no amount, or gives one that the price still has."""
    is_still_wrong = not note.replaces or any(value in note.replaces for value in account.amounts.values())
    return is_still_wrong and bool(topics.WRONG.search(fold(note.text)))


_CHECKED = Idle("the price is billed only if the formula gives it all the same")
_NO_STATEMENT = (Says.OPEN, Says.GENERAL)
_MAY_CHANGE = {
    Topic.RELIEF: _relief_may_change,
    Topic.ISLAND: _part_may_change,
    Topic.MARKET: _part_may_change,
    Topic.CAP: _cap_may_change,
}
"""Whether a mention could matter is told by the account, whatever its verb."""
_UNLISTED = Asks("open_note")

EFFECTS: dict[tuple[Topic, Says], Acts | Idle | Asks] = {
    **{(topic, says): Asks("open_note", when) for topic, when in _MAY_CHANGE.items() for says in _NO_STATEMENT},
    (Topic.ESTIMATE, Says.GENERAL): Asks("open_note", _is_unconfirmed),
    (Topic.CHARGE, Says.GENERAL): Asks("open_note", _has_no_amount),
    (Topic.TAX, Says.OPEN): Asks("open_note", _tax_may_change),
    (Topic.ROUNDING, Says.OPEN): _CHECKED,
    (Topic.TERMS, Says.OPEN): _CHECKED,
    (Topic.RELIEF, Says.INCLUDED): Acts.STAGE,
    (Topic.RELIEF, Says.EXTRA): Acts.STAGE,
    (Topic.RELIEF, Says.APPLIES): Idle("the relief is deducted in any case"),
    (Topic.RELIEF, Says.NONE): Asks("relief_denied", _has_relief),
    (Topic.ISLAND, Says.INCLUDED): Acts.PART,
    (Topic.ISLAND, Says.EXTRA): Acts.PART,
    (Topic.ISLAND, Says.NONE): Acts.PART,
    (Topic.MARKET, Says.INCLUDED): Acts.PART,
    (Topic.MARKET, Says.EXTRA): Acts.PART,
    (Topic.MARKET, Says.NONE): Acts.PART,
    (Topic.CAP, Says.APPLIES): Acts.CAP,
    (Topic.CAP, Says.NONE): Acts.CAP,
    (Topic.TAX, Says.INCLUDED): Acts.TAX,
    (Topic.TAX, Says.EXTRA): Acts.TAX,
    (Topic.CHARGE, Says.INCLUDED): _CHECKED,
    (Topic.CHARGE, Says.EXTRA): Asks("further_charge", _has_no_amount),
    (Topic.CHARGE, Says.NONE): Idle("there is nothing to add"),
    (Topic.ROUNDING, Says.OWN): _CHECKED,
    (Topic.MONTH, Says.OWN): _CHECKED,
    (Topic.MONTH, Says.LATE_INVOICE): Acts.MONTH,
    (Topic.MONTH, Says.SAME_MONTH): Acts.MONTH,
    (Topic.TERMS, Says.OWN): _CHECKED,
    (Topic.TERMS, Says.UTILITYS): _CHECKED,
    (Topic.TERMS, Says.CHANGED): _CHECKED,
    (Topic.CORRECTION, Says.REPLACES): Asks("open_note", _is_not_put_right),
    (Topic.ESTIMATE, Says.ESTIMATE): Asks("estimate"),
}


def effect_of(note: Note) -> Acts | Idle | Asks:
    return EFFECTS.get((note.topic, note.says), _UNLISTED)


class Questions:
    """One notice's findings on its notes and other charges. Each is made once, however many prices it holds."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self._notice, self._say = rows, rows.sources.notice, rows.say
        self._asked: dict[object, Finding] = {}
        self._asking: dict[int, Hold] = {}
        """For each note that is asked about, by its number, the finding."""

    def findings(self) -> list[Finding]:
        return list(self._asked.values())

    def charges(self, row: Row) -> tuple[Charge, ...]:
        return tuple(
            Charge(figure.quantity.label, slot.value, self._on_charge(slot, figure).id)
            for slot, figure in self._loose_charges(row)
        )

    def asked_of(self, row: Row, account: Account) -> Account:
        """The account with what its notes, the charges beside it and its issuer's calendar ask."""
        holds = [*account.holds, *(Hold.by(self._on_charge(*charge)) for charge in self._loose_charges(row))]
        mentions = []
        for note, finding in self._on_notes(row, account):
            if finding.words:
                month = "" if _NAMES_A_MONTH.search(note.text) else self._notice.month
                mentions.append(OpenMention(finding.id, note.topic, month))
            else:
                holds.append(Hold.by(finding))
        calendar = self._calendar(row, account)
        return replace(account, holds=tuple(dict.fromkeys(holds)), mentions=tuple(mentions), calendar=calendar)

    def _calendar(self, row: Row, account: Account) -> Calendar | None:
        reliefs = by_calendar(row, account)
        if not reliefs:
            return None
        if "calendar" not in self._asked:
            finding = self._rows.about_wording("relief_calendar", "", self._say("relief_calendar"))
            self._asked["calendar"] = identified(finding)
        is_deducted = isinstance(account.relief, Derived) and bool(account.relief.value)
        return Calendar(self._asked["calendar"].id, reliefs, is_deducted and is_unmentioned(self._notice))

    def _on_notes(self, row: Row, account: Account) -> Iterator[tuple[Note, Finding]]:
        notes = {number: self._notice.notes[number] for figure in row.figures for number in figure.notes}
        for number, note in self._on_deducting(row, account, notes):
            notes[number] = replace(note, says=Says.GENERAL)
        asked = set()
        for number, note in sorted(notes.items(), key=lambda entry: entry[1].says is Says.GENERAL):
            effect = effect_of(note)
            if note.says is Says.GENERAL and note.text in asked:
                continue
            if isinstance(effect, Asks) and effect.when(note, row, account):
                finding = self._on_note(note, effect.code)
                self._asking[number] = Hold.by(finding)
                asked.add(note.text)
                yield note, finding

    def _on_deducting(self, row: Row, account: Account, own: dict[int, Note]) -> Iterator[tuple[int, Note]]:
        """A relief that is not printed is deducted unasked only if no note makes an exception for any customers."""
        is_deducted = isinstance(account.relief, Derived) and account.relief.value
        if not is_deducted or row.like.month != self._notice.month:
            return
        is_told = any(note.topic is Topic.RELIEF for note in own.values())
        for number, note in enumerate(self._notice.notes):
            if note.topic is not Topic.RELIEF or note.says is Says.IGNORED:
                continue
            is_for_others = number not in own and (note.rule == "of_other_figures" or not is_told)
            if is_for_others or (names_late_relief(note.text) and row.like.item != Voltage.LOW):
                yield number, note

    def said(self, sentence: Sentence) -> Said:
        """What the accounts made of a sentence. Call it once they are all drawn up."""
        notes = [self._notice.notes[number] for number in sentence.notes]
        asked = [self._asking[number] for number in sentence.notes if number in self._asking]
        asked += map(Hold.by, self._on_charges_in(sentence))
        statements = (note for note in notes if note.says not in (*_NO_STATEMENT, Says.IGNORED))
        reading = [f"{self._say(f'topic_{note.topic}')}: {self._say(f'says_{note.says}')}" for note in statements]
        return Said(sentence, "; ".join(dict.fromkeys(reading)), tuple(dict.fromkeys(asked)))

    def _on_charges_in(self, sentence: Sentence) -> list[Finding]:
        charges = (each for each in self._asked.values() if each.kind == "other_charge")
        return [
            each for each in charges if each.subject.spot == sentence.spot and each.subject.printed in sentence.text
        ]

    def _loose_charges(self, row: Row) -> list[tuple[Slot, Figure]]:
        """Those beside the price that its printed total was not worked out from."""
        charges = row.sources.ledger.charges(row.like) if row.has_fuel else []
        summed = {leaf for way in row.sums for leaf in way.leaves()} if charges else set()
        return [(slot, slot.figure) for slot in charges if slot.figure and slot.value and slot not in summed]

    def _on_charge(self, slot: Slot, figure: Figure) -> Finding:
        if slot not in self._asked:
            label = figure.quantity.label
            message = self._say("other_charge", label=label, value=plain(slot.value))
            finding = self._rows.about_wording("other_charge", label, message, figure.spot, figure.printed)
            what = {"month": figure.month, "quantity": figure.quantity.name, "item": figure.item, "value": figure.value}
            self._asked[slot] = identified(replace(finding, subject=replace(finding.subject, **what)))
        return self._asked[slot]

    def _on_note(self, note: Note, code: str) -> Finding:
        """An answer about wording holds for the issuer's later months. One on this month's figures does not."""
        if code == "further_charge" and grammar.DISCOUNT.search(note.text):
            code = "further_discount"
        words = wording(note.text)
        if (code, words) not in self._asked:
            message = self._say(
                "mention" if note.says is Says.GENERAL else code, note=note.text, topic=self._say(f"topic_{note.topic}")
            )
            if note.topic is Topic.RELIEF and code == "open_note":
                message += " " + self._say("relief_goes_on")
            is_of_figures = note.topic in (Topic.ESTIMATE, Topic.CORRECTION) and note.says is not Says.GENERAL
            is_of_month = is_of_figures or note.rule == "blank_cell"
            is_lasting = not is_of_month and code != "relief_denied"
            kind = "open_note" if code == "further_charge" else code
            finding = self._rows.about_wording(kind, words, message, note.spot, note.text, is_lasting)
            self._asked[code, words] = identified(finding)
        return self._asked[code, words]
