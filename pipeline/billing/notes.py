"""What each note does to an account. A topic and statement that `EFFECTS` does not list holds the price."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from parsers.model import Figure, Note
from parsers.quantities import AFTER_RELIEF, RELIEF, Formula
from parsers.wording import grammar
from parsers.wording.topics import Says, Topic, wording
from pipeline.billing.account import Absence, Absent, Account, Charge, Derived, Hold, Part, Printed
from pipeline.billing.row import Row
from pipeline.results.records import Finding, plain
from pipeline.verify.formula import Slot
from pipeline.verify.national import national_relief
from pipeline.verify.notes import notes_on
from pipeline.verify.rows import Rows


class Acts(Enum):
    """The account, or the checks under it, already follow the note."""

    STAGE = auto()
    PART = auto()
    CAP = auto()
    TAX = auto()
    MONTH = auto()
    CORRECTION = auto()


class Idle(NamedTuple):
    reason: str


class Asks(NamedTuple):
    code: str
    """Of the finding."""
    when: Callable[[Note, Row, Account], bool] = lambda note, row, account: True


def _is_settled(part: Part) -> bool:
    return isinstance(part, Printed) or part == Absent(Absence.IN_THE_PRICE)


def _relief_is_open(note: Note, row: Row) -> bool:
    """The relief is not printed; and there is some in or beside this month, or the note may mean another's."""
    if AFTER_RELIEF in row.slots or RELIEF in row.slots:
        return False
    near = [national_relief(row.sources, row.like, by) for by in (-1, 0, 1)]
    return not all(slots and not slots[0].value for slots in near) or not grammar.GOVERNMENT.re.search(note.text)


def may_change(note: Note, row: Row, account: Account) -> bool:
    """Whether a note on this topic could change the account, whatever it says."""
    match note.topic:
        case Topic.RELIEF:
            return _relief_is_open(note, row)
        case Topic.ISLAND:
            has_islands = not account.series.area or bool(row.sources.terms(Formula.ISLAND, row.like))
            return has_islands and not _is_settled(account.island)
        case Topic.MARKET:
            return not _is_settled(account.market)
        case Topic.CAP:
            is_alike_either_way = len({is_capped for _, is_capped in account.fit.terms}) > 1
            return not account.fit.terms or (account.fit.is_over_cap and not is_alike_either_way)
        case Topic.TAX:
            return account.checked.evidence not in ("confirmed", "fitted") or account.series.is_untaxed
    return note.topic not in (Topic.ROUNDING, Topic.TERMS)


def _has_relief(note: Note, row: Row, account: Account) -> bool:
    return isinstance(account.relief, Printed | Derived) and bool(account.relief.value)


def _has_no_amount(note: Note, row: Row, account: Account) -> bool:
    """A charge that the notice prices is asked about as `other_charge`, or is in its total."""
    named = [slot.figure.quantity.label for slot in row.sources.ledger.charges(row.like) if slot.figure]
    if grammar.DISCOUNT.re.search(note.text):
        return not named
    return not any(label[:4] in wording(note.text) for label in named)


_CHECKED = Idle("the price is billed only if the formula gives it all the same")
_UNLISTED = Asks("open_note")

EFFECTS: dict[tuple[Topic, Says], Acts | Idle | Asks] = {
    **{(topic, Says.OPEN): Asks("open_note", may_change) for topic in Topic},
    **{(topic, Says.GENERAL): Idle("it explains the scheme, or speaks of other figures") for topic in Topic},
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
    (Topic.CORRECTION, Says.REPLACES): Acts.CORRECTION,
    (Topic.ESTIMATE, Says.ESTIMATE): Asks("estimate"),
}


def effect_of(note: Note) -> Acts | Idle | Asks:
    return EFFECTS.get((note.topic, note.says), _UNLISTED)


class Questions:
    """One notice's findings on its notes and other charges. Each is made once, however many prices it holds."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self._notice, self._say = rows, rows.sources.notice, rows.say
        self._asked: dict[object, Finding] = {}

    def findings(self) -> list[Finding]:
        return list(self._asked.values())

    def charges(self, row: Row) -> tuple[Charge, ...]:
        return tuple(
            Charge(figure.quantity.label, slot.value, self._on_charge(slot, figure).check.id)
            for slot, figure in self._loose_charges(row)
        )

    def holds(self, row: Row, account: Account) -> Iterator[Hold]:
        for slot, figure in self._loose_charges(row):
            yield Hold.by(self._on_charge(slot, figure).check)
        for note in (note for figure in row.figures for note in notes_on(self._notice, figure)):
            effect = effect_of(note)
            if isinstance(effect, Asks) and effect.when(note, row, account):
                yield Hold.by(self._on_note(note, effect.code).check)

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
            check = finding.check
            check.month, check.quantity, check.item = figure.month, figure.quantity.name, figure.item
            check.value = plain(figure.value)
            self._asked[slot] = finding
        return self._asked[slot]

    def _on_note(self, note: Note, code: str) -> Finding:
        """An answer about wording holds for the issuer's later months. One on this month's figures does not."""
        if code == "further_charge" and grammar.DISCOUNT.re.search(note.text):
            code = "further_discount"
        words = wording(note.text)
        if (code, words) not in self._asked:
            message = self._say(code, note=note.text, topic=self._say(f"topic_{note.topic}"))
            is_of_month = note.topic in (Topic.ESTIMATE, Topic.CORRECTION) or note.rule == "blank_cell"
            is_lasting = not is_of_month and code != "relief_denied"
            check = "open_note" if code == "further_charge" else code
            self._asked[code, words] = self._rows.about_wording(check, words, message, note.spot, note.text, is_lasting)
        return self._asked[code, words]
