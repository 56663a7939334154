"""A notice's rows of `unit_prices.csv`: its printed prices side by side, with what each rests on."""

from collections.abc import Iterator

from msgspec.structs import replace

from parsers.model import Figure, Status
from parsers.quantities import (
    AFTER_RELIEF,
    BASE,
    BASE_UNIT,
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
    Quantity,
)
from parsers.wording.facets import Stage
from pipeline.results.records import PROBLEMS, Check, Finding, Price, UnitPrice, plain, terms_label, worst
from pipeline.verify.checks import WITHOUT_RELIEF
from pipeline.verify.formula import ADJUSTMENT, SAME_UNIT_PRICE, Calc, Node, Slot
from pipeline.verify.grounds import weakest
from pipeline.verify.national import national_relief
from pipeline.verify.rows import Rows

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

Parts = dict[Quantity, Slot]


class Prices:
    def __init__(self, rows: Rows, findings: list[Finding]) -> None:
        self._rows, self._sources, self._ledger, self._grounds = rows, rows.sources, rows.sources.ledger, rows.grounds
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
        own: list[Check] = []
        for quantity, slot in parts.items():
            assert slot.figure
            setattr(row, _COLUMNS.get(quantity, "surcharge"), plain(slot.figure.value))
            own += self._rows.of(slot.figure)
        row.evidence = weakest(*map(self._grounds.evidence, parts.values()))
        unchecked = [check.id for check in own if check.status == "unverified" and not check.follows_from]
        price = Price(row, self._keep_relief_apart(row, like, parts), self._holds(row, parts), unchecked)
        price.lack = next(filter(None, map(self._rows.lacks.get, unchecked)), None)
        price.working = "; ".join(dict.fromkeys(check.working for check in own if check.working))
        price.basis = "; ".join(dict.fromkeys(part for check in own for part in check.basis.split("; ") if part))
        statuses: list[Status] = [self._problems[hold].status for hold in price.holds]
        row.status = worst(*statuses, "unverified" if unchecked else "ok")
        return price

    def _holds(self, row: UnitPrice, parts: Parts) -> list[str]:
        """The findings on its parts, on what they were worked out from, and on its month."""
        figures = [figure for slot in parts.values() for figure in self._grounds.under(slot)]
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
                    yield replace(price, row=row, holds=list(price.holds), relief=None)

    def _way(self, slot: Slot | None) -> Node | None:
        relation = self._grounds.relations.get(slot) if slot else None
        return self._grounds.diagnosis.fitting.get(relation) if relation else None

    def _terms(self, like: Figure, parts: Parts) -> str:
        """The base and base unit price that give the row's price, or else the base that the notice prints."""
        for quantity in _MAKES_A_ROW:
            way = self._way(parts.get(quantity))
            while isinstance(way, Calc) and way.operation not in (ADJUSTMENT, SAME_UNIT_PRICE):
                way = way.args[0]
            if isinstance(way, Calc):
                return way.tag
        base, unit = self._ledger.term(BASE, like), self._ledger.term(BASE_UNIT, like)
        if like.month != self._sources.notice.month or not base:
            return ""
        return terms_label(base.value, unit.value if unit and like.item in METERED else None)

    def _keep_relief_apart(self, row: UnitPrice, like: Figure, parts: Parts) -> str | None:
        """In a month with relief, a price goes under before or after only if the notice or the formula says which.

        Returns the row's `Price.relief`.
        """
        deductions = national_relief(self._sources, like)
        if deductions and not any(slot.value or slot.spread for slot in deductions) and not row.relief:
            return plain(deductions[0].value)
        total_way = self._way(parts.get(TOTAL))
        adds_relief = isinstance(total_way, Calc) and total_way.tag != WITHOUT_RELIEF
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
        known = self._sources.reference.relief_in(like.month, row.area)
        if row.relief or (len(deductions) == 1 and not (known and known.is_presumed)):
            return row.relief or plain(deductions[0].value)
        return "" if row.fuel_after_relief or (row.total and is_after) else None

    def _fuel_column(self, slot: Slot) -> str:
        relation = self._grounds.relations.get(slot)
        if (slot.figure and slot.figure.stage is Stage.BEFORE) or self._way(slot):
            return "fuel_before_relief"
        holds_relief = relation and self._grounds.diagnosis.doubts.get(relation) == "holds_relief"
        return "fuel_after_relief" if holds_relief else "fuel_relief_unknown"
