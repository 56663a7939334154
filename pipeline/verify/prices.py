"""A notice's rows of `unit_prices.csv`: its printed prices side by side, with what each rests on."""

import re
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from parsers.model import Figure
from parsers.notation.characters import fold
from parsers.notation.dates import shift
from parsers.quantities import (
    AFTER_RELIEF,
    AVERAGE,
    BASE,
    BASE_UNIT,
    CAP,
    FUEL_PRICE,
    ISLAND_PRICE,
    MARKET_PRICE,
    METERED,
    RELIEF,
    SURCHARGE,
    TOTAL,
    TOTAL_BEFORE_RELIEF,
    YEN,
    CheckCode,
    Formula,
    Fuel,
    Quantity,
)
from parsers.wording.facets import Stage
from parsers.wording.topics import Says, Topic
from pipeline.results.identifiers import code_of
from pipeline.results.records import PROBLEMS, Check, Finding, Lack, Price, UnitPrice, plain, terms_label, worst
from pipeline.verify.formula import ADJUSTMENT, CAPPED, MARKET, SAME_UNIT_PRICE, Calc, Node, Slot, uses
from pipeline.verify.national import national_relief
from pipeline.verify.notes import notes_on, saying, unsoundness
from pipeline.verify.proof import weakest
from pipeline.verify.questions import Questions
from pipeline.verify.rows import Rows
from pipeline.verify.sums import WITHOUT_RELIEF

_COLUMNS = {
    FUEL_PRICE: "fuel_before_relief",
    RELIEF: "relief",
    AFTER_RELIEF: "fuel_after_relief",
    ISLAND_PRICE: "island",
    MARKET_PRICE: "market",
    TOTAL_BEFORE_RELIEF: "total_before_relief",
    TOTAL: "total",
}
_MAKES_A_ROW = (FUEL_PRICE, AFTER_RELIEF, TOTAL, TOTAL_BEFORE_RELIEF)

_CAP_RATIO = Decimal("1.5")
_LATE = re.compile(r"500kW以上|(?<!\d)1日検針|繰上検針")
"""Large contracts, whose meters are read on the 1st, get the relief a month later."""

Parts = dict[Quantity, Slot]


def _adjustment(way: Node | None) -> Calc | None:
    """The fuel formula in a way to a price or to a sum."""
    while isinstance(way, Calc) and way.operation not in (ADJUSTMENT, SAME_UNIT_PRICE):
        way = way.args[0]
    return way if isinstance(way, Calc) else None


def _is_capped(adjustment: Calc) -> bool:
    return isinstance(average := adjustment.args[0], Calc) and average.operation is CAPPED


class Prices:
    def __init__(self, rows: Rows, findings: list[Finding], questions: Questions) -> None:
        self._questions = questions
        self._rows, self._sources, self._ledger, self._proof = rows, rows.sources, rows.sources.ledger, rows.proof
        self._problems = {f.check.id: f.check for f in findings if f.check.status in PROBLEMS}
        self._roots = {finding.check.id: finding.root for finding in findings if finding.root}

    def __iter__(self) -> Iterator[Price]:
        for like in self._row_keys():
            parts = {quantity: slot for quantity in _COLUMNS if (slot := self._ledger.component(quantity, like))}
            if like.unit != YEN and (surcharge := self._ledger.find(SURCHARGE, like)):
                parts[SURCHARGE] = surcharge
            price = self._price(like, parts)
            rivals = list(self._rivals(price, parts))
            for each in (price, *rivals) if rivals else ():
                each.row.conflict = "true"
            yield from (price, *rivals)

    def _row_keys(self) -> list[Figure]:
        """One figure for each row. A component stated for all voltages joins their rows and makes none."""
        figures = [slot.figure for slot in self._ledger.slots if slot.figure and slot.figure.quantity in _COLUMNS]
        rows = {figure.key[1:]: figure for figure in reversed(figures) if figure.quantity in _MAKES_A_ROW}
        months = {key[0] for key in rows}
        rows |= {f.key[1:]: f for f in figures if f.month not in months and f.quantity != RELIEF}
        with_tax = {key[:-1] for key in rows if key[-1]}
        keys = dict.fromkeys(figure.key[1:] for figure in figures)
        return [rows[key] for key in keys if key in rows and (key[-1] or key[:-1] not in with_tax)]

    def _price(self, like: Figure, parts: Parts) -> Price:
        sources = self._sources
        where = sources.notice.issuer, sources.area_of(like), like.month, like.item, like.contract
        row = UnitPrice(*where, self._terms(like, parts), like.tax, like.unit, sources=sources.file)
        row.series = code_of(sources.publisher, row.area, row.item, row.contract, like.tax or "included")
        own: list[Check] = []
        figures = [slot.figure for slot in parts.values() if slot.figure]
        for figure in figures:
            setattr(row, _COLUMNS.get(figure.quantity, "surcharge"), plain(figure.value))
            own += self._rows.of(figure)
        row.evidence = weakest(*map(self._proof.evidence, parts.values()))
        unchecked = [check for check in own if check.status == "unverified" and not check.follows_from]
        price = Price(
            row, sources.publisher, sources.file, str(like.spot.page), self._rows.number, self._holds(row, parts)
        )
        price.unchecked, price.unchecked_group = [c.id for c in unchecked], unchecked[0].group if unchecked else ""
        price.lacks, price.spot = self._lacks(price, like), like.spot
        price.working = "; ".join(dict.fromkeys(check.working for check in own if check.working))
        price.basis = "; ".join(dict.fromkeys(part for check in own for part in check.basis.split("; ") if part))
        row.status = worst(*(self._problems[hold].status for hold in price.holds), "unverified" if unchecked else "ok")
        self._keep_relief_apart(row, like, parts)
        price.relief, price.relief_source = self._relief(row, like, parts)
        self._note_terms(price, like, parts)
        self._note_words(price, like, parts, figures)
        return price

    def _lacks(self, price: Price, like: Figure) -> list[Lack]:
        """A check names the first thing that it misses. Terms are of no use without trade prices, so add those."""
        lacks = list(filter(None, map(self._rows.lacks.get, price.unchecked)))
        if lacks and price.row.has_fuel and not self._ledger.find(AVERAGE, like):
            lacks += [Lack("missing_trade_prices", like.month)] * (not self._sources.trade_price(Fuel.COAL, like))
        return list(dict.fromkeys(lacks))

    def _note_terms(self, price: Price, like: Figure, parts: Parts) -> None:
        """Which terms give it, for its series to be compared by."""
        sources = self._sources
        relations = (self._proof.relations.get(parts[quantity]) for quantity in _MAKES_A_ROW if quantity in parts)
        for relation in filter(None, relations):
            ways = [
                (way.value == relation.target.value, calc)
                for way in relation.expectation.ways
                if (calc := _adjustment(way))
            ]
            names = [
                (fits, calc.tag + " capped" * _is_capped(calc)) for fits, calc in ways if calc.operation is ADJUSTMENT
            ]
            price.fits = price.fits or tuple(dict.fromkeys(name for fits, name in names if fits))
            price.is_over_cap |= any(calc.args[0].value >= calc.args[1].value * _CAP_RATIO - 50 for _, calc in ways)
        in_force = sources.terms(Formula.FUEL, like)
        ended = {
            f"{t.base}/"
            for t in sources.terms(Formula.FUEL, like, any_month=True)
            if shift(like.month, -3) <= t.last < like.month
        } - {f"{t.base}/" for t in in_force}
        price.ended = tuple(sorted(ended))
        is_new = any(t.first >= shift(like.month, -2) and price.row.terms.startswith(f"{t.base}/") for t in in_force)
        is_said = any(
            n.topic in (Topic.TERMS, Topic.CAP, Topic.CORRECTION) and n.says is not Says.OPEN
            for n in notes_on(sources.notice, like)
        )
        is_printed = any(self._ledger.term(term, like) for term in (BASE, CAP)) or any(
            t.is_issuers_own for t in in_force
        )
        price.names_terms = is_new or is_said or is_printed

    def _note_words(self, price: Price, like: Figure, parts: Parts, figures: list[Figure]) -> None:
        notice, questions = self._sources.notice, self._questions
        sums = [way for quantity in _MAKES_A_ROW[1:] if (way := self._way(parts.get(quantity)))]
        tags = " ".join(way.tag for way in sums if isinstance(way, Calc)).split()
        tags += ["market" for way in (*sums, self._way(parts.get(FUEL_PRICE))) if way and uses(way, MARKET)]
        price.covered = tuple(part for part in ("island", "market") if getattr(price.row, part) or part in tags)
        if price.row.has_fuel:
            price.due = questions.parts_due(price, like)
            price.charges = questions.on_charges(like, {leaf for way in sums for leaf in way.leaves()})
        asked = [*(charge.id for charge in price.charges), *questions.on_notes(price, figures, parts)]
        price.holds = list(dict.fromkeys(price.holds + asked))
        corrections = [note for note in notes_on(notice, like) if note.says is Says.REPLACES]
        price.correction = " ".join(note.text for note in corrections)
        price.replaces = tuple(value for note in corrections for value in note.replaces)
        price.is_sound = not unsoundness(notice, figures, "", self._sources.say)

    def _holds(self, row: UnitPrice, parts: Parts) -> list[str]:
        """The findings on its parts, on what they were worked out from, and on its month."""
        figures = [figure for slot in parts.values() for figure in self._proof.under(slot)]
        ids = [check.id for figure in figures for check in self._rows.of(figure)] if self._problems else []
        for check in self._problems.values():
            is_of_month = check.month == row.month and check.check in ("window", CheckCode.TRADE_PRICE)
            is_beside = check.check == "unexplained" and any(figure.beside_unread for figure in figures)
            # The formula shows that the month is the right one only where something confirms the inputs.
            is_undated = check.check == "month_of_use" and row.evidence == "arithmetic"
            ids += [check.id] * (is_of_month or is_beside or is_undated)
        ids += [self._roots[each] for each in ids if each in self._roots]
        return [each for each in dict.fromkeys(ids) if each in self._problems]

    def _rivals(self, price: Price, parts: Parts) -> Iterator[Price]:
        """A further row for each other value that a table gives one of its prices."""
        columns = [
            name for name in price.row.__struct_fields__ if name.startswith(("fuel", "total", "island", "market"))
        ]
        for slot in parts.values():
            for figure in [slot.figure, *self._ledger.rivals[slot]] if slot in self._ledger.rivals else ():
                assert figure and slot.figure
                column = next((c for c in columns if getattr(price.row, c) == plain(slot.figure.value)), None)
                if column and figure is not slot.figure and not figure.prose and figure.value is not None:
                    row = replace(price.row, **{column: plain(figure.value)})
                    yield replace(price, row=row, holds=list(price.holds), missing={}, lent={}, due=dict(price.due))

    def _way(self, slot: Slot | None) -> Node | None:
        relation = self._proof.relations.get(slot) if slot else None
        return self._proof.diagnosis.fitting.get(relation) if relation else None

    def _terms(self, like: Figure, parts: Parts) -> str:
        """The base and base unit price that give the row's price, or else the base that the notice prints."""
        for quantity in _MAKES_A_ROW:
            if calc := _adjustment(self._way(parts.get(quantity))):
                return calc.tag
        base, unit = self._ledger.term(BASE, like), self._ledger.term(BASE_UNIT, like)
        if like.month != self._sources.notice.month or not base:
            return ""
        return terms_label(base.value, unit.value if unit and like.item in METERED else None)

    def _keep_relief_apart(self, row: UnitPrice, like: Figure, parts: Parts) -> None:
        """In a month with relief, a price goes under before or after only if the notice or the formula says which."""
        deductions = national_relief(self._sources, like)
        if deductions and not any(slot.value or slot.spread for slot in deductions) and not row.relief:
            return
        total_way = self._way(parts.get(TOTAL))
        adds_relief = isinstance(total_way, Calc) and WITHOUT_RELIEF not in total_way.tag
        if FUEL_PRICE in parts and not row.fuel_after_relief and not adds_relief:
            column = self._fuel_column(parts[FUEL_PRICE])
            row.fuel_before_relief, value = "", row.fuel_before_relief
            setattr(row, column, value)
        is_after = row.total_before_relief or row.fuel_after_relief or adds_relief or (row.relief and not total_way)
        is_before = total_way is not None and not row.fuel_relief_unknown
        # With no relief known for the month, the sum of its parts stays the total.
        if row.total and not is_after and (deductions or row.relief or not is_before):
            setattr(row, "total_before_relief" if is_before else "total_relief_unknown", row.total)
            row.total = ""

    def _relief(self, row: UnitPrice, like: Figure, parts: Parts) -> tuple[str | None, str]:
        """Its `Price.relief`, and the source of that."""
        sources, total_way = self._sources, self._way(parts.get(TOTAL))
        deductions, known = national_relief(sources, like), sources.reference.relief_in(like.month, row.area)
        adds_relief = isinstance(total_way, Calc) and WITHOUT_RELIEF not in total_way.tag
        is_held = row.fuel_after_relief or (
            row.total and (adds_relief or row.total_before_relief or like.stage is Stage.AFTER)
        )
        if row.relief:
            local = sources.reference.local_relief.get((row.area, like.month))
            is_part = (
                local and deductions and row.relief != plain(deductions[0].value) and not self._ledger.charges(like)
            )
            return (None, "relief_local") if is_part and not is_held and not row.total else (row.relief, "")
        is_sure = len(deductions) == 1 and not (known and known.is_presumed and deductions[0].value)
        if is_held:
            return plain(deductions[0].value) if is_sure else "", deductions[0].basis if is_sure else ""
        if not is_sure or deductions[0].spread:
            return (
                None,
                "relief_presumed" if deductions and like.item else "relief_by_item" if known else "relief_unknown",
            )
        if self._may_be_shifted(like, deductions[0]):
            return None, "relief_shifted"
        return plain(deductions[0].value), deductions[0].basis

    def _may_be_shifted(self, like: Figure, deduction: Slot) -> bool:
        """The notice gives cause to think that its relief runs a month apart from the state's."""
        notice, last = self._sources.notice, national_relief(self._sources, like, -1)
        if saying(notice, like, Topic.RELIEF, Says.NONE):
            return False
        if not deduction.value and saying(notice, like, Topic.RELIEF, Says.EXTRA, Says.APPLIES):
            return any(slot.value for slot in last)
        is_late = any(_LATE.search(fold(label)) for label in (*like.labels, like.contract, notice.title))
        if is_late and [slot.value for slot in last] != [deduction.value]:
            return True
        # Beside a price that holds the relief without saying so, one that does not may have none to come.
        return bool(deduction.value) and "holds_relief" in self._proof.diagnosis.doubts.values()

    def _fuel_column(self, slot: Slot) -> str:
        relation = self._proof.relations.get(slot)
        if (slot.figure and slot.figure.stage is Stage.BEFORE) or self._way(slot):
            return "fuel_before_relief"
        holds_relief = relation and self._proof.diagnosis.doubts.get(relation) == "holds_relief"
        return "fuel_after_relief" if holds_relief else "fuel_relief_unknown"
