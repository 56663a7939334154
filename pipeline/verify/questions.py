"""What a notice's words leave to be asked or added before one of its prices can be billed."""

from collections.abc import Iterator

from parsers.model import Figure, Note
from parsers.notation.dates import shift
from parsers.quantities import AFTER_RELIEF, RELIEF, VOLTAGES, Formula, Kind, Quantity
from parsers.wording import grammar
from parsers.wording.facets import Contract
from parsers.wording.topics import Says, Topic, wording
from pipeline.results.records import Charge, Finding, Price, plain
from pipeline.verify import market
from pipeline.verify.formula import Slot
from pipeline.verify.national import national_relief
from pipeline.verify.notes import notes_on, saying
from pipeline.verify.rows import Rows

ADDED = (Formula.ISLAND, Formula.MARKET)


class Questions:
    def __init__(self, rows: Rows) -> None:
        self._rows, self._sources, self._notice, self._say = rows, rows.sources, rows.sources.notice, rows.say
        self.asked: dict[object, Finding] = {}

    def on_notes(self, price: Price, figures: list[Figure], parts: dict[Quantity, Slot]) -> Iterator[str]:
        """The findings on the notes that could change its account."""
        for figure in figures:
            for note in notes_on(self._notice, figure):
                if note.says is Says.ESTIMATE or (
                    note.says is Says.OPEN and self._may_change(note, price, figure, parts)
                ):
                    yield self._ask(note, "estimate" if note.says is Says.ESTIMATE else "open_note")
                elif (
                    note.topic is Topic.CHARGE
                    and note.says is Says.EXTRA
                    and not price.charges
                    and self._is_unpriced(note, figure)
                ):
                    yield self._ask(note, "further_discount")
                elif note.topic is Topic.RELIEF and note.says is Says.NONE and price.relief and price.relief != "0.00":
                    yield self._ask(note, "relief_denied")

    def _is_unpriced(self, note: Note, figure: Figure) -> bool:
        return bool(grammar.DISCOUNT.re.search(note.text)) and not self._sources.ledger.charges(figure)

    def _may_change(self, note: Note, price: Price, figure: Figure, parts: dict[Quantity, Slot]) -> bool:
        """An open note holds nothing that the table or the formula has already settled."""
        row, sources = price.row, self._sources
        match note.topic:
            case Topic.RELIEF:
                near = [national_relief(sources, figure, by) for by in (-1, 0, 1)]
                is_due = not all(slots and not slots[0].value for slots in near)
                is_shown = AFTER_RELIEF in parts or RELIEF in parts
                return not is_shown and (is_due or not grammar.GOVERNMENT.re.search(note.text))
            case Topic.ISLAND:
                return "island" not in price.covered and (not row.area or bool(sources.terms(Formula.ISLAND, figure)))
            case Topic.MARKET:
                return "market" not in price.covered
            case Topic.CAP:
                return not price.fits or (len({fit.endswith("capped") for fit in price.fits}) < 2 and price.is_over_cap)
            case Topic.TAX:
                return row.evidence not in ("confirmed", "fitted") or row.is_untaxed
        return note.topic not in (Topic.ROUNDING, Topic.TERMS)

    def _ask(self, note: Note, code: str) -> str:
        """An answer about wording holds for the issuer's later months. One on an estimate or a correction does not."""
        key = code, wording(note.text)
        if key not in self.asked:
            message = self._say(code, note=note.text, topic=self._say(f"topic_{note.topic}"))
            is_lasting = (
                code == "open_note"
                and note.topic not in (Topic.ESTIMATE, Topic.CORRECTION)
                and note.rule != "blank_cell"
            )
            self.asked[key] = self._rows.about_wording(
                code, key[1], message, note.spot, note.text, is_lasting or code == "further_discount"
            )
        return self.asked[key].check.id

    def on_charges(self, like: Figure, held: set[Slot]) -> list[Charge]:
        """`held` are the figures that the printed total was worked out from."""
        charges = []
        for slot in self._sources.ledger.charges(like):
            if slot.figure and slot.value and slot not in held:
                figure, label = slot.figure, slot.figure.quantity.label
                if slot not in self.asked:
                    message = self._say("other_charge", label=label, value=plain(slot.value))
                    self.asked[slot] = self._rows.about_wording(
                        "other_charge", label, message, figure.spot, figure.printed, True, figure
                    )
                charges.append(Charge(label, plain(slot.value), self.asked[slot].check.id))
        return charges

    def parts_due(self, price: Price, like: Figure) -> dict[str, str]:
        """The island and market parts that it must have, each with a reason's code. An empty code denies the part."""
        due = {}
        for part in ADDED:
            topic = Topic(part)
            if saying(self._notice, like, topic, Says.NONE):
                due[str(part)] = ""
            elif self._may_have(part, like) and (why := self._why_due(part, price, like)):
                due[str(part)] = why
        return due

    def _may_have(self, part: Formula, like: Figure) -> bool:
        area = self._sources.area_of(like)
        if part is Formula.MARKET:
            return like.contract != Contract.NOT_MARKET_LINKED
        return not area or (area, part) in self._sources.reference.by_area

    def _why_due(self, part: Formula, price: Price, like: Figure) -> str:
        row, sources = price.row, self._sources
        is_total = row.total or row.total_before_relief or row.total_relief_unknown
        if saying(self._notice, like, Topic(part), Says.EXTRA):
            return "due_by_note"
        if is_total and not price.fits:
            return ""  # whatever a total holds, it is the issuer's whole price
        quantity = Quantity(Kind.PRICE, part)
        printed = [f for by in (-1, 0, 1) for f, _ in sources.ledger.every(quantity, shift(like.month, by))]
        for figure in (figure for figure in printed if figure.area in ("", like.area) and not is_total):
            is_named_apart = figure.item == like.item and not like.contract and figure.contract not in tuple(Contract)
            if is_named_apart or (
                part is Formula.ISLAND and (like.item not in VOLTAGES or figure.item in (like.item, ""))
            ):
                return "due_by_table"
        is_charged = sources.is_island_due(like) if part is Formula.ISLAND else market.is_due(sources, like, row.terms)
        return "due_by_utility" * is_charged
